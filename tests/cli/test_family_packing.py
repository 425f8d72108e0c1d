"""pack on trees that belong to a family."""

import json

from harness import ToolTest
from search_trees import search_tree


def json_lines(family, sizes):
    return "".join(json.dumps(search_tree(family, size, seed)) + "\n"
                   for seed, size in enumerate(sizes))


class Packing(ToolTest):
    def packed_info(self, text, *flags):
        packed = self.pack(text, *flags)
        self.assertTrue(self.unpack(packed) == text.encode())
        return self.info(packed)

    def width(self, family, size):
        return (int(self.output("count", family, size)) - 1).bit_length()

    def test_an_index_takes_the_bit_length_of_the_count(self):
        sizes = [1, 21, 7, 301]
        for family in ["binary", "ordered", "full", "kary:3", "degrees:0,1,2", "avl", "red-black",
                       "btree:2,3", "btree:3,5"]:
            text = "".join(self.output("random", family, size, "--trees", 2, "--seed", 1)
                           for size in sizes)
            info = self.packed_info(text, "--shape", "index", "--family", family)
            self.assertEqual(info["shape_bits"], 2 * sum(self.width(family, n) for n in sizes),
                             family)

    def test_large_search_trees_stay_near_their_bound(self):
        for family, bound, free_column in [("red-black", 1.15, "color"), ("avl", 0.97, "height")]:
            text = json_lines(family, [100_000])
            for flags in [[], ["--fast"]]:
                info = self.packed_info(text, *flags)
                sizes = {column["name"]: column["bytes"] for column in info["columns"]}
                self.assertLess(sizes[free_column], 32, (family, flags))
                self.assertLessEqual(info["shape_bits"], bound * 100_000, (family, flags))

    def test_a_column_of_subtree_sizes_is_free(self):
        def count(node, offset):
            if node is None:
                return 0
            size = 1 + count(node["left"], offset) + count(node["right"], offset)
            node["size"] = size + offset
            return size

        tree = search_tree("avl", 20_000)
        for offset, flags in [(0, []), (0, ["--fast"]), (-1, ["--fast"])]:
            count(tree, offset)
            columns = self.packed_info(json.dumps(tree), *flags)["columns"]
            sizes = {column["name"]: column["bytes"] for column in columns}
            self.assertLess(sizes["size"], 16, (offset, flags))

    def test_a_uniform_forest_is_never_larger_than_its_indexes(self):
        for family, size, trees in [("binary", 4096, 24), ("ordered", 4096, 24), ("binary", 9, 500),
                                    ("binary", 600, 200), ("ordered", 40, 3), ("full", 4095, 8)]:
            text = self.output("random", family, size, "--trees", trees, "--seed", 1)
            self.assertLessEqual(len(self.pack(text)), len(self.pack(text, "--shape", "index")),
                                 (family, size))

    def test_twenty_node_trees_reach_their_exact_width(self):
        for family in ["avl", "red-black"]:
            for trees in [1, 200]:
                for flags in [[], ["--fast"]]:
                    info = self.packed_info(json_lines(family, [20] * trees), *flags)
                    self.assertLessEqual(info["shape_bits"], trees * self.width(family, 20),
                                         (family, trees, flags))

    def test_a_three_way_root_costs_one_bit_a_node(self):
        parts = self.output("random", "full", 2001, "--trees", 3, "--seed", 1).split()
        newick = [part.replace("(..)", "a").replace(")(", "),(").replace("a(", "a,(")
                  .replace(")a", "),a").replace("aa", "a,a") for part in parts]
        text = "(" + ",".join(newick) + ");\n" + newick[0] + ";\n"
        info = self.packed_info(text, "--fast")
        self.assertEqual(info["nodes"], 4 * 2001 + 1)
        self.assertLessEqual(info["shape_bits"], info["nodes"])

    def test_trees_with_one_position_pack_like_any_others(self):
        text = self.run_tool("random", "kary:1", 3).stdout
        for flags in ((), ("--family", "kary:1")):
            self.assertEqual(self.unpack(self.pack(text, *flags)), b"(((.)))\n")

    def test_a_tree_outside_the_family_is_refused(self):
        self.write("trees.nwk", "(a,b);\n(a,(b,c,d));\n")
        self.assertRegex(self.refusal("pack", "--family", "full", "trees.nwk"),
                         r"tree 1 is not in the family full: node 2 .* has 3 children")
        self.assertEqual(self.files(), ["trees.nwk"])
        self.refusal("pack", "--family", "splay", "trees.nwk", code=2)

    def test_a_miscoloured_tree_is_refused_for_its_own_fault(self):
        red_leaf = {"color": "red", "left": None, "right": None}
        tree = {"color": "black", "left": {**red_leaf, "left": red_leaf}, "right": red_leaf}
        self.assertRegex(self.refusal("pack", "--family", "red-black", stdin=json.dumps(tree)),
                         "node 2 .* is red and has a red parent")
