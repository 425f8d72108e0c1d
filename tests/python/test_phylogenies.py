"""Trees to and from DendroPy and Biopython."""

import io
from unittest import mock

import dendropy
import numpy
from Bio import Phylo
from harness import needs_corpus
from support import PackageTest, columns_of, corpus_files, forest_of

import treepack

NEXUS = """#NEXUS
begin trees;
tree first [&lnP=-5.5] = [&R] (('Homo sapiens'[&rate=2,range={1,3}]:0.5,Pan[odd]:0.25)95:1,pan:2);
tree second = [&U] (pan,(Pan,'it''s')inner);
end;
"""
# DendroPy reads some 35,000 nodes a second, so a larger file is sampled.
MOST_NODES = 200_000


def outline(tree):
    """Of a DendroPy tree: each node's parent, label and length, in preorder."""
    places = {id(node): place for place, node in enumerate(tree.preorder_node_iter())}
    return [(places.get(id(node.parent_node)), node.taxon.label if node.taxon else node.label,
             node.edge.length) for node in tree.preorder_node_iter()]


def own_outline(tree):
    columns = [tree[name] if name in tree else [None] * len(tree) for name in ("label", "length")]
    return list(zip(tree.parent, *columns))


def read_dendropy(text, **options):
    return dendropy.TreeList.get(
        data=text, schema="nexus" if text.upper().startswith("#NEXUS") else "newick",
        taxon_namespace=dendropy.TaxonNamespace(is_case_sensitive=True),
        case_sensitive_taxon_labels=True, preserve_underscores=True, **options)


class Conversions(PackageTest):
    def written(self, trees):
        treepack.write_trees(self.folder / "out.trpk", trees, level="fast")
        return treepack.open(self.folder / "out.trpk")

    def assert_same_forest(self, made, expected):
        for table in ("nodes", "trees"):
            self.assertEqual(columns_of(getattr(made, table)()),
                             columns_of(getattr(expected, table)()))

    def test_dendropy_gets_what_it_would_have_read(self):
        trees = forest_of(NEXUS).to_dendropy()
        for made, read in zip(trees, read_dendropy(NEXUS), strict=True):
            self.assertEqual((outline(made), made.label, made.is_rooted),
                             (outline(read), read.label, read.is_rooted))
        human, chimpanzee, _ = trees[0].leaf_nodes()
        self.assertEqual(human.annotations.values_as_dict(), {"rate": 2, "range": [1, 3]})
        self.assertEqual(chimpanzee.comments, ["odd"])
        self.assertEqual(trees[0].annotations.get_value("lnP"), -5.5)

    def test_trees_share_taxa(self):
        forest = forest_of(NEXUS)
        trees = forest.to_dendropy(slice(None, None, -1))
        self.assertEqual(trees.taxon_namespace.labels(), ["pan", "Pan", "it's", "Homo sapiens"])
        again = forest[0].to_dendropy(trees.taxon_namespace)
        self.assertEqual(dendropy.calculate.treecompare.symmetric_difference(again, trees[1]), 0)
        self.assertEqual(len(trees.taxon_namespace), 4)

    def test_trees_come_back_from_dendropy(self):
        forest = forest_of(NEXUS)
        self.assert_same_forest(self.written(forest.to_dendropy()), forest)
        tree = treepack.Tree.from_dendropy(forest[0].to_dendropy())
        self.assertEqual(own_outline(tree), own_outline(forest[0]))
        self.assertEqual(tree.values, forest[0].values)

    def test_biopython_gets_what_it_would_have_read(self):
        text = "((a:0.5,007[odd]:0.25)95:1,(c,d)inner:2,(e,f)0.5);"
        made, read = forest_of(text)[0].to_biopython(), Phylo.read(io.StringIO(text), "newick")
        self.assertEqual(made.format("newick"), read.format("newick"))
        self.assertEqual([clade.confidence for clade in made.root], [95, None, 0.5])

    def test_trees_come_back_from_biopython(self):
        forest = forest_of(NEXUS.replace("[&U]", ""))
        trees = [tree.to_biopython() for tree in forest]
        self.assertEqual((trees[0].name, trees[0].rooted, trees[1].rooted), ("first", True, False))
        self.assertEqual(trees[0].root[0, 0].annotations, {"rate": 2, "range": [1, 3]})
        self.assert_same_forest(self.written(trees), forest)

    def test_biopython_s_comments_become_columns(self):
        newick = "(a[&rate=2.5,range={1,3}]:1,b[&&NHX:S=human]:2,c[plain]:3);"
        tree = treepack.Tree.from_biopython(Phylo.read(io.StringIO(newick), "newick"))
        expected = forest_of(newick)[0]
        self.assertEqual({name: tree[name].to_list() for name in tree},
                         {name: expected[name].to_list() for name in expected})
        nexus = "#NEXUS\nbegin trees;\ntree t = (a[&rate=2.5]:1,b:2);\nend;\n"
        tree = treepack.Tree.from_biopython(Phylo.read(io.StringIO(nexus), "nexus"))
        self.assertEqual(tree["rate"].to_list(), [None, 2.5, None])

    def test_depth_is_no_limit(self):
        tree = forest_of("(" * 5000 + "a" + ",b)" * 5000 + ";")[0]
        for again in (treepack.Tree.from_dendropy(tree.to_dendropy()),
                      treepack.Tree.from_biopython(tree.to_biopython())):
            self.assertTrue(own_outline(again) == own_outline(tree))

    def test_annotations_of_any_kind_are_stored_or_refused(self):
        tree = dendropy.Tree.get(data="(a,b);", schema="newick")
        given = {"mixed": (1, 0.5), "text": ("a]b,'\"", 2), "huge": (2**64 - 1, 0),
                 "numpy": (numpy.int8(3), numpy.int64(4)), "flags": (True, False),
                 "nested": ([(1, 2), [3]], [[4]]), "parent": ("x", "y"), "slot": (9, 9)}
        for name, values in given.items():
            for leaf, value in zip(tree.leaf_nodes(), values):
                leaf.annotations.add_new(name, value)
        made = self.written(tree)[0]
        self.assertEqual({name: made[name].to_list()[1:] for name in made}, {
            "label": ["a", "b"], "mixed": [1.0, 0.5], "text": ["a]b,'\"", "2"],
            "huge": [2**64 - 1, 0], "numpy": [3, 4], "flags": [True, False],
            "nested": [[[1, 2], [3]], [[4]]], "parent_2": ["x", "y"], "slot_2": [9, 9]})
        tree.seed_node.annotations.add_new("odd", {1})
        self.assertRaisesRegex(treepack.MisuseError, "'odd' has a set", self.written, tree)
        self.assertRaisesRegex(TypeError, "not str", self.written, ["(a,b);"])

    def test_later_trees_may_bring_new_columns(self):
        forest = forest_of("(a,b);\n(a,b);\n(a:0.5,b);\n")
        with mock.patch("treepack._writing.NODES_AT_ONCE", 1):
            self.assert_same_forest(self.written(tree.to_dendropy() for tree in forest), forest)
        self.assertEqual(len(self.written([])), 0)

    @needs_corpus
    def test_the_corpus_agrees_with_dendropy(self):
        for path in corpus_files("phylo"):
            with self.subTest(path.name):
                # DendroPy does not take the lines that stand between the trees of the NHX file.
                forest, text = treepack.open(path), path.read_text().replace("\n//\n", "\n")
                trees = list(forest)
                if sum(forest.trees()["nodes"]) > MOST_NODES:
                    trees, text = trees[::50], "".join(text.splitlines(keepends=True)[::50])
                # Its search of a namespace would take minutes on the largest trees.
                options = {"suppress_leaf_node_taxa": True} if len(forest) == 1 else {}
                expected = read_dendropy(text, extract_comment_metadata=False, **options)
                for tree, read in zip(trees, expected, strict=True):
                    self.assertTrue(own_outline(tree) == outline(read), tree.index)
                made = trees[-1].to_dendropy()
                self.assertTrue(outline(made) == outline(expected[-1]))
                self.assertEqual((made.label, made.is_rooted),
                                 (expected[-1].label, expected[-1].is_rooted))
