"""Trains each kind of boosted model, and predicts from the node table by the manual's rules."""

import json
import math

import lightgbm
import numpy
import pyarrow
import xgboost
from support import PackageTest, forest_of

CATEGORICAL = 3


def training_data(outputs=1):
    random = numpy.random.default_rng(7)
    rows = random.normal(size=(400, 4))
    rows[:, CATEGORICAL] = random.integers(40, size=len(rows))
    signal = rows[:, 0] * 2 + rows[:, 1] * rows[:, 2] + rows[:, CATEGORICAL] % 3
    rows[random.random(len(rows)) < 0.1, 0] = numpy.nan
    rows[random.random(len(rows)) < 0.1, 1] = 0
    targets = signal if outputs == 1 else numpy.outer(signal, range(1, outputs + 1))
    return rows.astype(numpy.float32), targets


def trees_in(text):
    """Each tree's own values, with its root under "root", and each node's "children"."""
    forest = forest_of(text)
    trees = pyarrow.table(forest.trees()).to_pylist()
    nodes = {}
    for node in pyarrow.table(forest.nodes()).to_pylist():
        nodes[node["tree"], node["node"]] = node = {**node, "children": []}
        if node["parent"] is None:
            trees[node["tree"]]["root"] = node
        else:
            nodes[node["tree"], node["parent"]]["children"].append(node)
    return trees


def leaf_of(tree, row, goes_left):
    node = tree["root"]
    while node["children"]:
        node = node["children"][0 if goes_left(node, row) else 1]
    return node


def xgboost_goes_left(node, row):
    value = row[node["split_indices"]]
    if math.isnan(value):
        return node["default_left"]
    if node.get("split_type") == 1:
        return value not in node["categories"]
    return value < numpy.float32(node["split_conditions"])


def xgboost_output(tree, row):
    leaf = leaf_of(tree, row, xgboost_goes_left)
    vectors = [leaf[name] for name in ("leaf_weights", "base_weights")
               if isinstance(leaf.get(name), list)]
    output = vectors[0] if vectors else leaf["split_conditions"]
    return numpy.array(output) * tree.get("weight_drop", 1)


def lightgbm_goes_left(node, row):
    value, kind = float(row[node["split_feature"]]), node["decision_type"]
    if isinstance(kind, str):
        if kind == "==":
            return str(int(value)) in str(node["threshold"]).split("||")
        missing = ["None", "Zero", "NaN"].index(node["missing_type"])
        default_left = node["default_left"]
    elif kind & 1:
        words = node["cat_threshold"]
        return value < 32 * len(words) and words[int(value) // 32] >> int(value) % 32 & 1
    else:
        missing, default_left = kind >> 2 & 3, kind & 2
    if math.isnan(value) and missing != 2:
        value = 0
    if math.isnan(value) or (missing == 1 and value == 0):
        return default_left
    return value <= float(node["threshold"])


def lightgbm_output(tree, row):
    leaf = leaf_of(tree, row, lightgbm_goes_left)
    features = row[leaf.get("leaf_features") or []].astype(float)
    if leaf.get("leaf_const") is None or numpy.isnan(features).any():
        return leaf["value"]
    return leaf["leaf_const"] + features @ (leaf.get("leaf_coeff") or [])


class Predictions(PackageTest):
    def check(self, text, output, rows, expected):
        trees = trees_in(text)
        found = [sum(output(tree, row) for tree in trees) for row in rows]
        numpy.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-5)

    def test_xgboost(self):
        kinds = {"plain": {}, "categories": {}, "dart": {"booster": "dart", "rate_drop": 0.5},
                 "pruned": {"tree_method": "exact", "gamma": 20},
                 "vectors": {"multi_strategy": "multi_output_tree"}}
        for kind, options in kinds.items():
            with self.subTest(kind):
                rows, targets = training_data(3 if kind == "vectors" else 1)
                types = ["q", "q", "q", "c" if kind == "categories" else "q"]
                data = xgboost.DMatrix(rows, targets, feature_types=types, enable_categorical=True,
                                       nthread=1)
                model = xgboost.train({"base_score": 0, "max_depth": 4, "nthread": 1,
                                       "verbosity": 0, **options}, data, 6)
                self.check(bytes(model.save_raw("json")), xgboost_output, rows,
                           model.predict(data, output_margin=True))

    def test_lightgbm(self):
        kinds = {"plain": {}, "categories": {}, "dart": {"boosting": "dart", "drop_rate": 0.5},
                 "zeros": {"zero_as_missing": True}, "no missing": {"use_missing": False},
                 "linear": {"linear_tree": True}}
        rows, targets = training_data()
        for kind, options in kinds.items():
            data = lightgbm.Dataset(
                rows, targets, categorical_feature=[CATEGORICAL] if kind == "categories" else [])
            model = lightgbm.train({"num_leaves": 9, "num_threads": 1, "verbose": -1,
                                    "min_data_per_group": 5, "cat_smooth": 1, **options}, data, 6)
            for form, text in {"text": model.model_to_string(),
                               "dump": json.dumps(model.dump_model())}.items():
                with self.subTest(kind, form=form):
                    self.check(text, lightgbm_output, rows, model.predict(rows, raw_score=True))
