"""`clades` and `consensus`, against plain sets and lists."""

import json
import math
import os
import random
import statistics
from collections import defaultdict
from fractions import Fraction

from harness import ToolTest

LEAVES = [f"t{number}" for number in range(8)]


def random_tree(rng):
    """Nested (length, label or children), with chains and polytomies, and clades that recur."""
    parts = [(rng.randrange(1, 99) / 8, label) for label in LEAVES]
    while len(parts) > 1 or rng.random() < 0.2:
        if rng.random() < 0.15:
            rng.shuffle(parts)
        count = rng.choice([1, 2, 2, 2, 2, 2, 2, 3])
        children = rng.sample(parts[:count], len(parts[:count]))
        parts = parts[count:] + [(rng.randrange(1, 99) / 8, children)]
    return parts[0]


def newick(node):
    length, below = node
    return (below if isinstance(below, str) else f"({','.join(map(newick, below))})") + f":{length}"


def from_json(node):
    return node.get("length", 0), [*map(from_json, node["children"])] or node["label"]


def nodes_of(node, depth=0):
    """Each node's leaves, length and depth, with the node itself last."""
    length, below = node
    if isinstance(below, str):
        return [(frozenset([below]), length, depth)]
    found = [each for child in below for each in nodes_of(child, depth + child[0])]
    return found + [(frozenset().union(*(leaves for leaves, _, _ in found)), length, depth)]


def side(leaves, rooted):
    return leaves if rooted or "t0" not in leaves else frozenset(LEAVES) - leaves


def branches(tree, rooted):
    lengths = defaultdict(float)
    for leaves, length, _ in nodes_of(tree):
        lengths[side(leaves, rooted)] += length
    return {leaves: length for leaves, length in lengths.items() if leaves}


def gathered(dictionaries):
    lists = defaultdict(list)
    for dictionary in dictionaries:
        for key, value in dictionary.items():
            lists[key].append(value)
    return lists


def heights(tree):
    deepest = max(depth for _, _, depth in nodes_of(tree))
    return {leaves: deepest - depth for leaves, _, depth in reversed(nodes_of(tree))}


def by_leaves(node):
    found = {}
    for child in node["children"]:
        found |= by_leaves(child)
    return found | {frozenset().union(*found) or frozenset([node["label"]]): node}


def text_of(trees, marks=lambda number: ""):
    return "".join(f"{marks(number)}{newick(tree)};\n" for number, tree in enumerate(trees))


def flag(rooted):
    return "--rooted" if rooted else "--unrooted"


class Summaries(ToolTest):
    def samples(self):
        for seed, count in enumerate((1, 2, 10, 30, 61)):
            rng = random.Random(seed)
            trees = [random_tree(rng) for _ in range(count)]
            level = ([], ["--fast"], ["--navigable"])[seed % 3]
            yield trees, self.pack(text_of(trees), "--block-size", "1K", *level)

    def clades(self, data, *flags):
        lines = self.output("clades", "--json", *flags, stdin=data).splitlines()
        return [(line["count"], line["labels"]) for line in map(json.loads, lines)]

    def consensus(self, data, *flags):
        return json.loads(self.output("consensus", "--to", "json", *flags, stdin=data))

    def test_clades_and_splits_are_counted(self):
        for trees, packed in self.samples():
            for rooted in (True, False):
                found = self.clades(packed, flag(rooted))
                expected = gathered(branches(tree, rooted) for tree in trees)
                self.assertCountEqual(
                    [(side(frozenset(labels), rooted), count) for count, labels in found],
                    [(leaves, len(lengths)) for leaves, lengths in expected.items()
                     if 1 < len(leaves) < (8 if rooted else 7)])
                self.assertEqual(found, sorted(found, key=lambda clade: -clade[0]))
                for _, labels in found:
                    self.assertTrue(labels == sorted(labels) and (rooted or len(labels) <= 4))
                self.assertEqual(self.clades(packed, flag(rooted), "--min-frequency", "30%", "-T1"),
                                 [clade for clade in found if 10 * clade[0] >= 3 * len(trees)])

    def test_each_method_has_its_clades_with_their_support_and_mean_lengths(self):
        for trees, packed in self.samples():
            for rooted in (True, False):
                each = [branches(tree, rooted) for tree in trees]
                lengths = gathered(each)
                share = {leaves: Fraction(len(lengths[leaves]), len(trees)) for leaves in lengths}
                for method, kept in {
                        "majority": [leaves for leaves in share if 2 * share[leaves] > 1],
                        "strict": [leaves for leaves in share if share[leaves] == 1],
                        "mcc": max(each, key=lambda tree: math.prod(map(share.get, tree)))}.items():
                    tree = self.consensus(packed, flag(rooted), "--method", method)
                    found = branches(from_json(tree), rooted)
                    self.assertCountEqual(found, kept)
                    for leaves, length in found.items():
                        self.assertAlmostEqual(length, statistics.mean(lengths[leaves]))
                    for leaves, node in by_leaves(tree).items():
                        if node["children"]:
                            expected = float(share.get(side(leaves, rooted), 1))
                            also = node["posterior" if method == "mcc" else "label"]
                            self.assertEqual((node["support"], float(also)), (expected, expected))

    def test_heights(self):
        for trees, packed in self.samples():
            known = gathered(map(heights, trees))
            tree = self.consensus(packed, "--rooted", "--method", "mcc", "--heights", "median")
            for leaves, node in by_leaves(tree).items():
                values = sorted(known[leaves])
                held = math.floor(0.95 * len(values) + 0.5)
                window = min(zip(values, values[held - 1:]), key=lambda ends: ends[1] - ends[0])
                self.assertAlmostEqual(node["height"], statistics.mean(values))
                self.assertEqual(node["height_median"], statistics.median(values))
                self.assertEqual(node["height_95%_HPD"], list(window))
                self.assertEqual(node["height_range"], [values[0], values[-1]])
                for child in node["children"]:
                    self.assertEqual(child["length"],
                                     node["height_median"] - child["height_median"])

    def test_heights_need_every_length(self):
        text = "[&R] ((a:1,b:1):1,c:2);[&R] ((a:1,b):1,c:2);"
        result = self.run_tool("consensus", "--method", "mcc", stdin=text)
        self.assertIn("so there are no heights", result.stderr)
        self.assertNotIn(b"height", result.stdout)
        self.assertIn("heights need", self.refusal("consensus", "--method=mcc", "--heights=mean",
                                                   stdin=text))

    def test_whole_weights_are_repeats(self):
        rng = random.Random(7)
        trees = [random_tree(rng) for _ in range(40)]
        weighted = text_of(trees, lambda number: f"[&W {(number + 1) % 4}] ")
        repeated = text_of(tree for number, tree in enumerate(trees)
                           for _ in range((number + 1) % 4))
        self.assertEqual(self.clades(weighted), self.clades(repeated))
        for method in ("majority", "mcc"):
            self.assertEqual(*(self.consensus(text, "--rooted", "--method", method)
                               for text in (weighted, repeated)))

    def test_fractions_of_weight_tie_as_decimals_would(self):
        text = "[&W 0.1] ((a,b),c);[&W 1/5] ((a,b),c);[&W 0.3] ((a,c),b);"
        self.assertEqual(self.clades(text, "--rooted"), [(0.3, ["a", "b"]), (0.3, ["a", "c"])])
        self.assertEqual(len(self.consensus(text, "--rooted")["children"]), 3)
        for weight in ("-1", "heavy", "1/0"):
            self.assertIn("tree 1 has a weight that is not",
                          self.refusal("clades", stdin=f"(a,b);[&W {weight}] (a,b);"))
        self.assertIn("add up to 0", self.refusal("clades", stdin="[&W 0] (a,b);"))

    def test_files_are_pooled_after_their_own_burn_in_and_slice(self):
        rng = random.Random(8)
        runs = [[random_tree(rng) for _ in range(count)] for count in (50, 21)]
        self.write("one", self.pack(text_of(runs[0]), "--block-size", "700"))
        self.write("two", text_of(runs[1]))
        for flags, choose in [(["--burnin", "11"], lambda run: run[11:]),
                              (["--burnin", "58%"], lambda run: run[len(run) * 58 // 100:]),
                              (["--trees", "-9::2"], lambda run: run[-9::2]),
                              (["--burnin=7", "--trees=::-3"], lambda run: run[7:][::-3])]:
            pooled = text_of(tree for run in runs for tree in choose(run))
            self.assertEqual(self.clades("", "one", "two", *flags), self.clades(pooled))
        self.assertIn("two: no tree is chosen, of 21 less a burn-in of 21",
                      self.refusal("consensus", "one", "two", "--burnin", "30"))

    def test_odd_leaves_are_named_with_their_tree(self):
        self.write("first", "(a,b,c);")
        for tree, message in [("(a,b,c,d);", "has the leaf 'd', which tree 0 of first lacks"),
                              ("(a,c)b;", "lacks the leaf 'b', which tree 0 of first has"),
                              ("(a,b,c,b);", "has the leaf 'b' more than once"),
                              ("(a,b,c,);", "has a leaf with no label")]:
            self.write("second", self.pack("(c,a,b);\n" * 3 + tree, "--block-size", "1"))
            self.assertIn(f"second: tree 3 {message}", self.refusal("clades", "first", "second"))
        self.assertIn("tree 0 has the leaf 'a' more", self.refusal("consensus", stdin="(a,a);"))

    def test_rooting_follows_the_marks_and_is_reported(self):
        for mark, said in [("[&R]", "as rooted\n"), ("[&U]", "as unrooted\n"), ("", "no mark")]:
            result = self.run_tool("clades", stdin=f"{mark}((a,b),(c,d));")
            self.assertIn(said, result.stderr)
            self.assertEqual(result.stdout.count(b"\n"), 3 if mark == "[&R]" else 2)
        mixed = "[&R](a,b);(a,b);[&U](a,b);"
        self.assertIn("tree 2 is marked unrooted, and the first tree is not; choose --rooted",
                      self.refusal("clades", stdin=mixed))
        self.assertEqual(self.run_tool("clades", "-q", "--rooted", stdin=mixed).stderr, "")

    def test_labels_stay_what_they_were(self):
        text = "[&R]((a_b,'c_d'),('it''s, \x1b',007),(7,=x));\n"
        self.assertEqual(self.output("consensus", "--columns", "label", stdin=text),
                         "((a_b,'c_d')1,('it''s, \x1b',007)1,(7,'=x')1)1;\n")
        self.assertCountEqual(self.output("clades", stdin=text).splitlines()[1:],
                              ["1\t1\ta_b,c_d", "1\t1\t007,'it''s, \\x1b'", "1\t1\t7,'=x'"])
        self.assertIn((1, ["007", "it's, \x1b"]), self.clades(text))

    def test_the_smallest_trees_and_a_deep_one(self):
        self.assertEqual(self.output("consensus", stdin="((a:1):2);"), "[&U] a;\n")
        for text, expected in [("(a:1,b:2);", "(a,b:3)1;\n"),
                               ("((a:1,b:2):3,c:4);", "(a:1,b:2,c:7)1;\n")]:
            self.assertEqual(self.output("consensus", "--columns=label,length", stdin=text),
                             expected)
        ladder = "(" * 50000 + "a" + "".join(f",b{number})" for number in range(50000)) + ";\n"
        self.assertTrue(self.output("consensus", "--rooted", "--method=mcc", "--columns=label",
                                    stdin=ladder * 2) == ladder)

    def test_memory_follows_clades_and_not_trees(self):
        rng = random.Random(9)
        labels = [f"t{number}" for number in range(100)]
        lines = []
        for _ in range(300):
            rng.shuffle(labels)
            lines.append("(" * 100 + "x" + "".join(f",{label})" for label in labels) + ";\n")
        limited = ("consensus", "--memory-limit", "1M")
        self.run_tool(*limited, stdin=self.pack(lines[0] * 300, "--fast", "--block-size=4K"))
        self.assertIn("a higher --memory-limit", self.refusal(
            *limited, stdin=self.pack("".join(lines), "--fast", "--block-size=4K")))

    def test_large_pipes_go_through_a_temporary_file(self):
        self.write("small", "(a,(b,c));")
        # Each of many inputs has a small share of the memory.
        arguments = ("clades", "--rooted", "-", *["small"] * 400)
        rng = random.Random(1)
        text = "".join(f"((a:{rng.random()},b),c);\n" for _ in range(10000))
        found = self.output(*arguments, stdin=text, env=os.environ | {"TMPDIR": str(self.folder)})
        self.assertRegex(found, r"10000\t.*\ta,b\n400\t")
        self.assertEqual(self.files(), ["small"])
        self.assertIn("a temporary file in nowhere",
                      self.refusal(*arguments, stdin=text, env=os.environ | {"TMPDIR": "nowhere"}))

    def test_wrong_usage(self):
        for flags in (["--burnin", "0.1"], ["--burnin", "101%"], ["--burnin", "-1"], ["-", "-"],
                      ["--rooted", "--unrooted"], ["--heights", "mean"], ["--method", "greedy"]):
            self.refusal("consensus", *flags, stdin="(a,b);", code=2)
        for frequency in ("2", "nan", "half"):
            self.refusal("clades", "--min-frequency", frequency, stdin="(a,b);", code=2)
