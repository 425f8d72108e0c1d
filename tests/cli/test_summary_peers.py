"""Clades and consensus trees of real dumps, against those of DendroPy and TreeAnnotator.

DendroPy is slow, so it is given a few trees of each dump unless TREEPACK_WHOLE_DUMPS is set.
"""

import json
import os
import re
import statistics
import subprocess

from harness import (CORPUS, ToolTest, needs_corpus, needs_module, needs_program,
                     not_under_sanitizers)


def thinned(text, step):
    """Each tree of these dumps has a line to itself."""
    lines = text.splitlines(keepends=True)
    trees = [at for at, line in enumerate(lines) if re.match(r"\s*(\(|tree )", line)]
    dropped = set(trees) - set(trees[::step])
    return "".join(line for at, line in enumerate(lines) if at not in dropped)


class PeerTest(ToolTest):
    def consensus(self, *arguments):
        """The values of each node, by the set of labels under it."""
        nodes = [json.loads(self.output("consensus", "--to=json", *arguments))]
        for node in nodes:
            nodes.extend(node["children"])
        for node in reversed(nodes):
            below = [child["leaves"] for child in node["children"]]
            node["leaves"] = frozenset().union(*below) if below else frozenset([str(node["label"])])
        found = {node["leaves"]: node for node in nodes}
        self.assertEqual(len(found), len(nodes))
        return found

    def assert_close(self, ours, theirs, what):
        self.assertAlmostEqual(ours, theirs, delta=1e-9 * max(1, abs(theirs)), msg=what)


@needs_corpus
@needs_module("dendropy")
@not_under_sanitizers
class DendroPy(PeerTest):
    def check(self, name, schema, step):
        import dendropy
        step = 1 if os.environ.get("TREEPACK_WHOLE_DUMPS") else step
        trees = dendropy.TreeList.get(data=thinned((CORPUS / name).read_text(), step),
                                      schema=schema, preserve_underscores=True,
                                      extract_comment_metadata=False)
        self.taxa = trees.taxon_namespace
        self.bits = {taxon.label: self.taxa.taxon_bitmask(taxon) for taxon in self.taxa}
        self.run_tool("pack", "--fast", "--block-size=100000", CORPUS / name, "-o", "dump.trpk")
        # In this order, since DendroPy takes the root out of a tree that is unrooted.
        for self.rooted, source in ((True, "dump.trpk"), (False, CORPUS / name)):
            theirs = dendropy.SplitDistribution(self.taxa)
            for tree in trees:
                tree.is_rooted = self.rooted
                theirs.count_splits_on_tree(tree)
            arguments = [source, f"--trees=::{step}", "--rooted" if self.rooted else "--unrooted"]
            with self.subTest(rooted=self.rooted):
                self.check_clades(theirs, arguments)
                self.check_consensus(theirs, arguments, "majority", len(trees) // 2 + 1)
                self.check_consensus(theirs, arguments, "strict", len(trees))

    def split_of(self, labels):
        """DendroPy names an unrooted split by the side without the first taxon."""
        mask = sum(self.bits[label] for label in labels)
        return mask if self.rooted or not mask & 1 else mask ^ self.taxa.all_taxa_bitmask()

    def inner_counts(self, theirs):
        most = len(self.taxa) - (1 if self.rooted else 2)
        return {split: count for split, count in theirs.split_counts.items()
                if 2 <= split.bit_count() <= most}

    def check_clades(self, theirs, arguments):
        ours = map(json.loads, self.output("clades", "--json", *arguments).splitlines())
        self.assertCountEqual([(self.split_of(clade["labels"]), clade["count"]) for clade in ours],
                              self.inner_counts(theirs).items())

    def check_consensus(self, theirs, arguments, method, least_count):
        nodes = self.consensus(f"--method={method}", *arguments)
        branches = [(self.split_of(leaves), node) for leaves, node in nodes.items()
                    if len(leaves) < len(self.taxa)]
        self.assertCountEqual(
            [split for split, node in branches if node["children"]],
            [split for split, count in self.inner_counts(theirs).items() if count >= least_count])
        for split, node in branches:
            if node["children"]:
                self.assert_close(node["support"], theirs[split], "support")
            lengths = theirs.split_edge_lengths[split]
            if None in lengths:
                self.assertNotIn("length", node)
            else:
                self.assert_close(node["length"], statistics.fmean(lengths), "length")

    def test_a_run_of_mrbayes(self):
        self.check("mrbayes_pythons.t", "nexus", 15)

    def test_a_run_of_beast(self):
        self.check("beast1_pythons_rates.trees", "nexus", 25)

    def test_a_run_of_beast_with_dated_leaves(self):
        self.check("beast1_flu_geo.trees", "nexus", 4)

    def test_bootstrap_shapes(self):
        self.check("boot_topo_pythons.nwk", "newick", 15)

    def test_large_shapes_with_polytomies(self):
        self.check("topo_525taxa.nwk", "newick", 125)

    def test_bootstrap_trees_with_lengths(self):
        self.check("boot_len_primates.nwk", "newick", 10)


@needs_corpus
@needs_module("dendropy")
@needs_program("treeannotator")
@not_under_sanitizers
class TreeAnnotator(PeerTest):
    def annotated(self, dump, burnin, heights):
        """Its tree, as DendroPy reads it."""
        import dendropy
        subprocess.run(["treeannotator", "-burninTrees", str(burnin), "-heights", heights, dump,
                        "mcc.tree"], cwd=self.folder, capture_output=True, check=True)
        tree = dendropy.Tree.get(path=self.folder / "mcc.tree", schema="nexus",
                                 preserve_underscores=True)
        return {frozenset(leaf.taxon.label for leaf in node.leaf_iter()): node for node in tree}

    def check(self, name, burnin, heights):
        theirs = self.annotated(CORPUS / name, burnin, heights)
        ours = self.consensus(CORPUS / name, "--method=mcc", f"--burnin={burnin}",
                              f"--heights={heights}")
        self.assertEqual(set(ours), set(theirs))
        for leaves, node in theirs.items():
            values = node.annotations.values_as_dict()
            for key in ["height", "height_median", *["posterior"] * node.is_internal()]:
                self.assert_close(ours[leaves][key], float(values[key]), key)
            for key in ("height_95%_HPD", "height_range"):
                for our_end, their_end in zip(ours[leaves][key], values[key], strict=True):
                    self.assert_close(our_end, float(their_end), key)
            if node.parent_node:
                self.assert_close(ours[leaves]["length"], node.edge_length, "length")

    def test_a_whole_run_with_mean_heights(self):
        self.check("beast1_pythons_rates.trees", 0, "mean")

    def test_a_burnin_with_median_heights(self):
        self.check("beast1_pythons_rates.trees", 251, "median")
