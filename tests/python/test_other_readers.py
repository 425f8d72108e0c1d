"""Real dumps give the trees that Biopython, DendroPy and the conllu package read from them."""

import io
import json
import re

import conllu
import dendropy
import pyarrow
from Bio import Phylo
from harness import MORE_DUMPS, needs_more_dumps, not_under_sanitizers, read_table
from support import PackageTest

import treepack


def outline(root, children_of, values_of):
    """Each node's values and its number of children, in preorder."""
    nodes, stack = [], [root]
    while stack:
        children = children_of(node := stack.pop())
        nodes.append((*values_of(node), len(children)))
        stack.extend(reversed(children))
    return nodes


def own_outlines(name, *columns):
    trees = {}
    for node in pyarrow.table(treepack.open(MORE_DUMPS / name).nodes()).to_pylist():
        nodes = trees.setdefault(node["tree"], [])
        nodes.append([*map(node.get, columns), 0])
        if node["parent"] is not None:
            nodes[node["parent"]][-1] += 1
    return [list(map(tuple, nodes)) for nodes in trees.values()]


def biopython_outlines(source, form):
    return [outline(tree.root, lambda clade: clade.clades,
                    lambda clade: (clade.name, clade.branch_length))
            for tree in Phylo.parse(source, form)]


def dendropy_outlines(name, schema, **options):
    return [outline(tree.seed_node, lambda node: node.child_nodes(),
                    lambda node: (node.taxon.label if node.taxon else node.label, node.edge.length))
            for tree in dendropy.TreeList.get(path=MORE_DUMPS / name, schema=schema, **options)]


@needs_more_dumps
class OtherReaders(PackageTest):
    def test_counts_and_bytes(self):
        for row in read_table(MORE_DUMPS / "manifest.tsv"):
            with self.subTest(row["name"]):
                packed, text = self.folder / "dump.trpk", io.BytesIO()
                treepack.pack(MORE_DUMPS / row["name"], packed, level="fast")
                treepack.unpack(packed, text)
                self.assertTrue(text.getvalue() == (MORE_DUMPS / row["name"]).read_bytes())
                if row["trees"] != "-":
                    sizes = [len(tree) for tree in treepack.open(packed)]
                    self.assertEqual((len(sizes), sum(sizes)),
                                     (int(row["trees"]), int(row["nodes"])))

    def test_phyloxml(self):
        self.assertEqual(own_outlines("tree_of_life.phyloxml", "label", "length"),
                         biopython_outlines(MORE_DUMPS / "tree_of_life.phyloxml", "phyloxml"))

    def test_jplace(self):
        newick = json.loads((MORE_DUMPS / "epa.jplace").read_text())["tree"]
        self.assertEqual(own_outlines("epa.jplace", "label", "length"),
                         biopython_outlines(io.StringIO(re.sub(r"{\d+}", "", newick)), "newick"))

    def test_nexml(self):
        # DendroPy gives 0 where an edge has no length.
        [own] = own_outlines("treebase_record.nexml", "label", "length")
        [read] = dendropy_outlines("treebase_record.nexml", "nexml")
        self.assertEqual(*([(label, length or 0, degree) for label, length, degree in nodes]
                           for nodes in (own, read)))

    @not_under_sanitizers
    def test_nexus(self):
        for name in ("alignment_and_trees.nex", "plants_55k.nexus"):
            with self.subTest(name):
                self.assertTrue(own_outlines(name, "label", "length")
                                == dendropy_outlines(name, "nexus", preserve_underscores=True))

    def test_conllu(self):
        def values_of(node):
            word = node.token
            return (word["id"], word["form"], word["upos"], word["deprel"],
                    (word["feats"] or {}).get("Number"), (word["misc"] or {}).get("SpaceAfter"))

        roots = conllu.parse_tree((MORE_DUMPS / "en_pud.conllu").read_text(encoding="utf-8"))
        self.assertTrue(
            own_outlines("en_pud.conllu", "id", "form", "upos", "deprel", "Number",
                         "misc.SpaceAfter")
            == [outline(root, lambda node: node.children, values_of) for root in roots])
