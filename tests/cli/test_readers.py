"""The readers on what is too large for a unit test, and beside XGBoost itself."""

import json
import math
import struct

from harness import ToolTest, needs_module, small_stack

DEPTH = 1_000_000


def ladder_links():
    """The children of a ladder's splits, in LightGBM's numbering."""
    left = [*range(1, DEPTH), -1]
    return " ".join(map(str, left)), " ".join(str(-split - 2) for split in range(DEPTH))


def lightgbm_ladder():
    left, right = ladder_links()
    return (f"tree\nnum_class=1\nTree=0\nnum_leaves={DEPTH + 1}\nleft_child={left}\n"
            f"right_child={right}\nleaf_value={'1 ' * DEPTH}1\n")


def xgboost_ladder():
    slots = range(2 * DEPTH + 1)
    left = [slot + 1 if slot % 2 == 0 and slot < 2 * DEPTH else -1 for slot in slots]
    right = [child + 1 if child > 0 else -1 for child in left]
    return json.dumps({"learner": {"trees": [{"left_children": left, "right_children": right}]}})


LADDERS = [
    ("nexus", lambda: "#NEXUS\nbegin trees; tree t = " + "(" * DEPTH + "a" + ")" * DEPTH + ";", 1),
    ("brackets", lambda: "(S " * DEPTH + "(N a" + ")" * (DEPTH + 1), 1),
    ("json", lambda: '{"a":' * DEPTH + "{}" + "}" * DEPTH, 1),
    ("json", lambda: "[" * DEPTH + "[1" + "]" * (DEPTH + 1), 2),
    ("json", lambda: '{"right":' * DEPTH + "{}" + ',"left":{}}' * DEPTH, DEPTH + 1),
    ("csv", lambda: "id,parent\n" + "".join(f"{n},{n + 1}\n" for n in range(DEPTH + 1)), 1),
    ("xgboost-dump", lambda: '{"nodeid":0,"yes":0,"children":[' * DEPTH + "{}" + "]}" * DEPTH, 1),
    ("lightgbm", lightgbm_ladder, DEPTH + 1),
    ("xgboost", xgboost_ladder, DEPTH + 1),
]


class Depth(ToolTest):
    def test_a_ladder_a_million_deep_in_each_dialect_on_a_small_stack(self):
        for dialect, make, extra_nodes in LADDERS:
            with self.subTest(dialect):
                text = make().encode()
                packed = self.run_tool("pack", "--fast", stdin=text, preexec_fn=small_stack).stdout
                info = self.info(packed)
                self.assertEqual((info["dialect"], info["nodes"]), (dialect, DEPTH + extra_nodes))
                self.assertTrue(self.unpack(packed) == text)


def float32(number):
    return struct.unpack("f", struct.pack("f", number))[0]


def model_output(node, row):
    """Walks a tree of a saved model, as docs/dialects.md describes."""
    while node["left"] is not None:
        value = row[node["split_indices"]]
        if math.isnan(value):
            goes_left = node["default_left"]
        elif node["split_type"] == 1:
            goes_left = value not in node["categories"]
        else:
            goes_left = value < float32(node["split_conditions"])
        node = node["left" if goes_left else "right"]
    return node["split_conditions"]


def dump_output(node, row):
    while "leaf" not in node:
        value, condition = row[int(node["split"][1:])], node["split_condition"]
        if math.isnan(value):
            side = node["missing"]
        elif value in condition if isinstance(condition, list) else value < float32(condition):
            side = node["yes"]
        else:
            side = "left" if node["yes"] == "right" else "right"
        node = node[side]
    return node["leaf"]


@needs_module("xgboost")
class XGBoostAgrees(ToolTest):
    def train(self, parameters, categorical=False):
        import numpy
        import xgboost

        random = numpy.random.default_rng(6)
        rows = random.normal(size=(300, 4)).astype("float32")
        rows[:, 3] = random.integers(0, 14, len(rows))
        labels = (rows[:, 0] * rows[:, 1] > 0) * 1 + (rows[:, 3] % 3 == 0)
        rows[random.random(rows.shape) < 0.1] = numpy.nan
        data = xgboost.DMatrix(rows, labels, nthread=1, enable_categorical=categorical,
                               feature_types=["q", "q", "q", "c"] if categorical else None)
        booster = xgboost.train({"base_score": 0, "nthread": 1, **parameters}, data, 6)
        booster.save_model(self.folder / "model.json")
        booster.dump_model(self.folder / "dump.json", dump_format="json", with_stats=True)
        margins = booster.predict(data, output_margin=True).reshape(len(rows), -1)
        return rows.tolist(), margins.tolist()

    def trees(self, name, dialect):
        packed = self.pack(self.read(name))
        self.assertEqual(self.info(packed)["dialect"], dialect)
        self.assertEqual(self.unpack(packed), self.read(name))
        return [json.loads(line) for line in self.unpack(packed, "--to", "json").splitlines()]

    def check(self, parameters, categorical=False):
        """Compares predictions, and returns the model's trees as XGBoost saved them."""
        rows, margins = self.train(parameters, categorical)
        model, dump = self.trees("model.json", "xgboost"), self.trees("dump.json", "xgboost-dump")
        for row, expected in zip(rows, margins):
            from_model, from_dump = [0.0] * len(expected), [0.0] * len(expected)
            for saved, dumped in zip(model, dump, strict=True):
                from_model[saved.get("tree_info", 0)] += model_output(saved, row)
                from_dump[saved.get("tree_info", 0)] += dump_output(dumped, row)
            for found in from_model, from_dump:
                for ours, theirs in zip(found, expected):
                    self.assertAlmostEqual(ours, theirs, places=4)
        return json.loads(self.read("model.json"))["learner"]["gradient_booster"]["model"]["trees"]

    def test_pruned(self):
        trees = self.check({"tree_method": "exact", "gamma": 1.5, "max_depth": 7})
        self.assertTrue(any(tree["tree_param"]["num_deleted"] != "0" for tree in trees))

    def test_categorical(self):
        trees = self.check({"tree_method": "hist", "max_cat_to_onehot": 1}, categorical=True)
        self.assertTrue(any(max(tree["categories_sizes"], default=0) > 1 for tree in trees))

    def test_multi_class_grown_best_first(self):
        trees = self.check({"objective": "multi:softprob", "num_class": 3, "tree_method": "hist",
                            "grow_policy": "lossguide", "max_leaves": 12})
        self.assertEqual(len(trees), 18)

    def test_one_leaf(self):
        trees = self.check({"min_child_weight": 1e6, "tree_method": "hist"})
        self.assertEqual(trees[0]["left_children"], [-1])
