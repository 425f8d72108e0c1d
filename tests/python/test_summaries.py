"""Clades and consensus trees. The library's own tests judge the arithmetic."""

import gzip
import io
import pickle

from support import PackageTest, forest_of, packed

import treepack

AB = "[&R] (((a:1,b:1):1,c:2):1,d:3);\n"
TALL_AB = "[&R] (((a:4,b:4):1,c:5):1,d:6);\n"
AC = "[&R] (((a:1,c:1):1,b:2):1,d:3);\n"
RUN = AC + AB + AB + TALL_AB


def counts(sources, **options):
    return {"".join(clade.labels): clade.count for clade in treepack.clades(sources, **options)}


class Clades(PackageTest):
    def setUp(self):
        super().setUp()
        self.forest = forest_of(RUN)

    def test_records_come_most_frequent_first(self):
        found = treepack.clades(self.forest)
        self.assertEqual(found, [(4, 1, ("a", "b", "c")), (3, 0.75, ("a", "b")),
                                 (1, 0.25, ("a", "c"))])
        self.assertEqual(repr(pickle.loads(pickle.dumps(found[1]))),
                         "Clade(count=3, frequency=0.75, labels=('a', 'b'))")
        self.assertEqual(treepack.clades(self.forest, min_frequency=0.75), found[:2])

    def test_any_source_serves_alone_or_pooled(self):
        def sources():
            return [self.forest, self.file("run.nwk", RUN), str(self.file("run.trpk", packed(RUN))),
                    io.BytesIO(gzip.compress(RUN.encode())), io.BytesIO(packed(RUN, "navigable"))]

        for source in sources():
            self.assertEqual(counts(source), {"abc": 4, "ab": 3, "ac": 1})
        self.assertEqual(counts(iter(sources()), threads=2), {"abc": 20, "ab": 15, "ac": 5})
        self.assertEqual(len(self.forest[0]), 7)

    def test_the_burnin_and_then_the_slice_apply_to_each_source(self):
        both = [self.forest, self.forest]
        for burnin in (1, "25%", "49.9%"):
            self.assertEqual(counts(both, burnin=burnin), {"abc": 6, "ab": 6})
        self.assertEqual(counts(both, burnin=1, trees=slice(1)), {"abc": 2, "ab": 2})

    def test_weights_count(self):
        self.assertEqual(counts(forest_of(f"[&W 0.5] {AB}[&W 2] {AC}")),
                         {"abc": 2.5, "ac": 2, "ab": 0.5})

    def test_only_an_assumed_rooting_draws_a_warning(self):
        bare = forest_of("((a,b),(c,(d,e)));\n")
        self.assertEqual(counts(bare, rooted=True), {"ab": 1, "cde": 1, "de": 1})
        self.assertEqual(counts(bare, rooted=False), {"ab": 1, "de": 1})
        for call in (treepack.clades, treepack.consensus):
            with self.assertWarnsRegex(treepack.TreepackWarning, "unrooted.*rooted=") as caught:
                call(bare)
            self.assertEqual([warning.filename for warning in caught.warnings], [__file__])

    def test_labels_may_be_in_another_column(self):
        forest = forest_of("[&R] (a[&taxon=x],(b[&taxon=y],c[&taxon=é]));\n")
        self.assertEqual(counts(forest, label_column="taxon"), {"yé": 1})

    def test_progress_is_reported_and_may_raise(self):
        for call in (treepack.clades, treepack.consensus):
            reports = []
            call(self.forest, progress=reports.append)
            self.assertGreaterEqual(reports[-1].trees, 4)
            self.assertRaises(ZeroDivisionError, call, self.forest, progress=lambda _: 1 / 0)

    def test_an_error_names_the_source_and_the_label(self):
        other = AB.replace("d", "oak")
        for source, name in ((self.file("odd.nwk", other), "odd.nwk"),
                             (forest_of(other), r"sources\[1\]")):
            with self.assertRaisesRegex(treepack.MisuseError, f"(?=.*{name}).*oak"):
                treepack.clades([self.forest, source])

    def test_the_memory_limit_bounds_the_clades(self):
        self.assertRaises(treepack.LimitError, treepack.clades, self.forest, memory_limit=10)

    def test_wrong_arguments_raise(self):
        for wrong in ({"burnin": -1}, {"burnin": "ten%"}, {"burnin": "101%"}, {"burnin": 4},
                      {"burnin": 1 << 70}, {"min_frequency": 50}, {"min_frequency": float("nan")},
                      {"label_column": "taxon"}):
            self.assertRaises(treepack.MisuseError, treepack.clades, self.forest, **wrong)
        for wrong in ({"burnin": 0.1}, {"burnin": True}, {"rooted": "no"}, {"trees": 2}):
            self.assertRaises(TypeError, treepack.clades, self.forest, **wrong)
        self.assertRaisesRegex(TypeError, "BytesIO", treepack.clades, RUN.encode())
        self.assertRaisesRegex(treepack.MisuseError, "no sources", treepack.clades, [])
        self.forest.close()
        self.assertRaisesRegex(treepack.MisuseError, "closed", treepack.clades, self.forest)


class Consensus(PackageTest):
    def setUp(self):
        super().setUp()
        self.forest = forest_of(RUN)

    def of_first_leaf(self, tree, name):
        return tree[name][tree["label"].to_list().index("a")]

    def test_majority_rule_is_the_default_and_gives_a_tree(self):
        tree = treepack.consensus(self.forest)
        self.assertIsInstance(tree, treepack.Tree)
        self.assertEqual(sorted(filter(None, tree["support"].to_list()))[:2], [0.75, 1])
        self.assertEqual((self.of_first_leaf(tree, "length"), tree.values["rooting"]), (1.75, "R"))

    def test_a_strict_consensus_depends_on_the_trees_chosen(self):
        self.assertEqual(len(treepack.consensus(self.forest, "strict")), 6)
        self.assertEqual(len(treepack.consensus(self.forest, "strict", burnin=1)), 7)

    def test_lengths_may_come_from_heights(self):
        for heights, length in ((None, 1.75), ("mean", 2), ("median", 1)):
            tree = treepack.consensus(self.forest, method="mcc", heights=heights)
            self.assertEqual(self.of_first_leaf(tree, "length"), length)
            self.assertEqual(tree["height_range"][0], [3, 6])

    def test_odd_labels_survive(self):
        forest = forest_of("[&R] (('a b',c_d),('it''s','(é)'));\n")
        self.assertLessEqual(set(filter(None, forest[0]["label"].to_list())),
                             set(treepack.consensus(forest)["label"].to_list()))

    def test_wrong_arguments_raise(self):
        for wrong, words in (({"method": "greedy"}, "'strict'"), ({"heights": "mean"}, "'mcc'"),
                             ({"method": "mcc", "heights": "ca"}, "'median'")):
            with self.assertRaisesRegex(treepack.MisuseError, words):
                treepack.consensus(self.forest, **wrong)
