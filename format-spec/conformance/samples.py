"""Made-up text in the tool's dialects, as their usual writers would spell it."""

import json
from random import Random
from typing import Callable

WORDS = "ash beech cedar elm fir hazel larch maple oak pine rowan willow yew".split()


def joined(random: Random, parts: list[str], join: Callable[[list[str]], str]) -> str:
    """Joins neighbours until one is left. Earlier ones are likelier, so clades recur."""
    while len(parts) > 1:
        start = min(int(random.expovariate(1.2)), len(parts) - 2)
        end = start + random.choice([2, 2, 2, 3])
        parts[start:end] = [join(parts[start:end])]
    return parts[0]


def topologies(random: Random) -> str:
    lines: list[str] = []
    for _ in range(60):
        taxa = [word for word in WORDS if random.random() < 0.98]
        line = joined(random, taxa, lambda parts: "(" + ",".join(
            parts if random.random() < 0.9 else parts[::-1]) + ")") + ";\n"
        lines.append(lines[-1] if lines and random.random() < 0.3 else line)
    return "".join(lines)


def newick(random: Random) -> str:
    def length() -> str:
        number = random.expovariate(20)
        return random.choice([f"{number:.6f}", f"{number:.3e}", f"{number:.2E}", repr(number), "0",
                              "-0.0", ".5", "+1", "1.", "007", "1e400"])

    names = WORDS + ["'it''s'", "'caf\u00e9 noir'", "12"]
    return "".join(joined(random, list(names), lambda parts: "(" + ",".join(
        f"{part}:{length()}" for part in parts) + f"){random.randrange(50, 101)}") + ";\r\n"
        for _ in range(4))


def nexus(random: Random) -> str:
    """Trees whose leaves are all as far from the root, with annotations."""
    text = "#NEXUS\nBegin trees;\n\tTranslate\n" + ",\n".join(
        f"\t\t{number} {word}" for number, word in enumerate(WORDS, 1)) + "\n;\n"
    for state in range(8):
        parts = [(str(number + 1), 0.0) for number in range(len(WORDS))]
        while len(parts) > 1:
            start = random.randrange(min(3, len(parts) - 1))
            pair = parts[start:start + 2]
            height = max(below for _, below in pair) + random.random()
            parts[start:start + 2] = [("(" + ",".join(
                f'{part}[&site="{random.choice(WORDS[:3])}",range={{0.5,{below:.2f}}}]'
                f":{height - below!r}" for part, below in pair) + ")", height)]
        text += f"tree STATE_{1000 * state} [&lnP={-random.random():.4f}] = [&R] {parts[0][0]};\n"
    return text + "End;\n"


def profile(random: Random) -> str:
    """Indented JSON, in which a node's value is the sum of its children's."""
    def join(parts: list[str]) -> str:
        nodes = [json.loads(part) for part in parts]
        return json.dumps({"name": random.choice(WORDS) + random.choice(["/\u00e9", "\n", "()"]),
                           "value": sum(node["value"] for node in nodes), "children": nodes})

    leaves = [json.dumps({"name": f"lib.{word}", "value": random.randrange(10**6), "hot": False,
                          "at": [1, [2.5, None]], "children": []}) for word in WORDS * 3]
    random.shuffle(leaves)
    groups = [joined(random, leaves[start::6], join) for start in range(6)]
    return json.dumps(json.loads(join(groups)), indent=1)


def treebank(random: Random) -> str:
    def join(parts: list[str]) -> str:
        return f"({random.choice(['NP', 'VP', 'PP'])} " + "\n".join(parts).replace(
            "\n", "\n    ") + ")"

    return "".join(joined(random, [f"({word[0].upper()} {word})" for word in
                                   random.choices(WORDS, k=7)], join) + "\n\n" for _ in range(12))


def table(random: Random) -> str:
    rows = [f'{100 + row};{100 + random.randrange(row) if row else ""};'
            f'"{" ".join(random.sample(WORDS, 3))} \u20ac";{random.randrange(100)},5\n'
            for row in range(60)]
    random.shuffle(rows)
    return "id;parent;name;share\n" + "".join(rows)


def boosted(random: Random) -> list[dict[str, list[float]]]:
    """Trees of three splits, 0 to 2, and four leaves, 3 to 6."""
    trees: list[dict[str, list[float]]] = []
    for _ in range(12):
        covers: list[float] = [0, 0, 0, *random.choices(range(1, 500), k=4)]
        for node in (2, 1, 0):
            covers[node] = covers[2 * node + 1] + covers[2 * node + 2]
        features = random.choices(range(4), k=3)
        leaves = [round(random.gauss(0, 1), 6) for _ in range(4)]
        trees.append({"feature": list(features), "cover": covers,
                      "value": [feature + 0.25 for feature in features] + leaves})
    return trees


def lightgbm(random: Random) -> str:
    text = "tree\nversion=v3\nnum_class=1\nmax_feature_idx=3\n\n"
    for number, tree in enumerate(boosted(random)):
        arrays: dict[str, list[float]] = {
            "split_feature": tree["feature"], "threshold": tree["value"][:3],
            "decision_type": [2, 2, 2], "left_child": [1, -1, -3], "right_child": [2, -2, -4],
            "leaf_value": tree["value"][3:], "leaf_count": tree["cover"][3:],
            "internal_count": tree["cover"][:3]}
        text += f"Tree={number}\nnum_leaves=4\nnum_cat=0\n" + "".join(
            f"{name}={' '.join(f'{x:.17g}' for x in array)}\n"
            for name, array in arrays.items()) + "shrinkage=1\n\n\n"
    return text + "end of trees\n"


def xgboost(random: Random) -> str:
    trees = [{"id": number, "left_children": [1, 3, 5] + [-1] * 4,
              "parents": [2**31 - 1, 0, 0, 1, 1, 2, 2], "right_children": [2, 4, 6] + [-1] * 4,
              "split_conditions": tree["value"], "split_indices": tree["feature"] + [0] * 4,
              "sum_hessian": [float(cover) for cover in tree["cover"]],
              "tree_param": {"num_nodes": "7"}} for number, tree in enumerate(boosted(random))]
    return json.dumps({"learner": {"gradient_booster": {"model": {"trees": trees}}}},
                      separators=(",", ":"))


def xgboost_dump(random: Random) -> str:
    dumps = []
    for tree in boosted(random):
        nodes: dict[int, object] = {
            node: {"nodeid": node, "leaf": tree["value"][node]} for node in range(3, 7)}
        for node in (2, 1, 0):
            yes, no = 2 * node + 1, 2 * node + 2
            nodes[node] = {"nodeid": node, "depth": int(node > 0),
                           "split": f"f{tree['feature'][node]}",
                           "split_condition": tree["value"][node], "yes": yes, "no": no,
                           "missing": random.choice([yes, no]), "children": [nodes[yes], nodes[no]]}
        dumps.append(json.dumps(nodes[0]))
    return "[\n" + ",\n".join(dumps) + "\n]"


SAMPLES = [topologies, newick, nexus, profile, treebank, table, lightgbm, xgboost, xgboost_dump]
