"""Clades and pruned trees, as text."""

import io
import json

from support import PackageTest, forest_of

import treepack

TREES = "((ash:0.10,yew:0.25):0.3,fir:1);\n((fir:2,yew:1):1,(ash:1,elm:3):0.5);\n"


class Extracting(PackageTest):
    def setUp(self):
        super().setUp()
        self.forest = forest_of(TREES)

    def test_each_level_and_text_give_the_same(self):
        forests = [forest_of(TREES, level=level) for level in ("default", "fast", "navigable")]
        for forest in [*forests, treepack.open(io.BytesIO(TREES.encode()))]:
            self.assertEqual(forest.extract(under=["ash", "yew"], trees=slice(1)),
                             "(ash:0.10,yew:0.25):0.3;\n")
            self.assertEqual(forest.extract(keep=iter(["ash", "fir"])),
                             "(ash:0.40,fir:1);\n(fir:3,ash:1.5);\n")

    def test_the_format_and_the_columns_are_chosen(self):
        self.assertEqual(self.forest.extract(under=["fir", "yew"], columns=["label"]),
                         "((ash,yew),fir);\n(fir,yew);\n")
        text = self.forest.extract(under=["fir"], trees=slice(-1, None), to="json")
        self.assertEqual(json.loads(text), {"label": "fir", "length": 2, "children": []})

    def test_labels_may_be_integers_in_another_column(self):
        forest = forest_of("(a[&taxon=7],(b[&taxon=8],c[&taxon=9]));\n")
        self.assertEqual(forest.extract(under=[8, 9], label_column="taxon", columns=["label"]),
                         "(b,c);\n")

    def test_a_path_or_a_file_is_written(self):
        file, reports = io.BytesIO(), []
        for target in (file, self.folder / "out.nwk"):
            self.assertEqual(self.forest.extract(target, under=["ash"], progress=reports.append), 2)
        self.assertEqual([file.getvalue(), self.read("out.nwk")], [b"ash:0.10;\nash:1;\n"] * 2)
        self.assertGreater(reports[-1].trees, 0)

    def test_a_label_of_only_some_trees_draws_a_warning(self):
        with self.assertWarnsRegex(treepack.TreepackWarning, "elm") as caught:
            self.assertEqual(self.forest.extract(under=["elm"]), "elm:3;\n")
        self.assertEqual(caught.filename, __file__)

    def test_an_unknown_label_leaves_the_target_as_it_was(self):
        path = self.file("out.nwk", "before")
        with self.assertRaisesRegex(treepack.MisuseError, "oak"):
            self.forest.extract(path, keep=["ash", "oak"])
        self.assertEqual((self.files(), self.read("out.nwk")), (["out.nwk"], b"before"))

    def test_wrong_arguments_raise(self):
        extract = self.forest.extract
        self.assertRaisesRegex(treepack.MisuseError, "either", extract)
        self.assertRaisesRegex(treepack.MisuseError, "either", extract, under=["ash"], keep=["ash"])
        self.assertRaisesRegex(treepack.MisuseError, "keep has no labels", extract, keep=[])
        self.assertRaisesRegex(TypeError, "list of labels", extract, under="ash")
        self.assertRaisesRegex(treepack.MisuseError, "format", extract, under=["ash"], to="gif")
        self.forest.close()
        self.assertRaisesRegex(treepack.MisuseError, "closed", extract, under=["ash"])
