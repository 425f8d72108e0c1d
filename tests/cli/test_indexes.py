"""rank, unrank, list, count and random on binary, ordered and k-ary trees."""

import json
import math
import subprocess

from harness import DATA, TREEPACK, ToolTest, read_table, small_stack

ORDERS = ["preorder", "split", "level"]
NOTATIONS = ["shape", "bits", "inversion", "cipher", "codeword", "combination"]


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


class RankAndUnrank(ToolTest):
    def test_known_indexes(self):
        rows = read_table(DATA / "ranks.tsv")
        shapes = "".join(row["shape"] + "\n" for row in rows)
        for order in ORDERS:
            indexes = "".join(f"{row['nodes']} {row[order]}\n" for row in rows)
            self.assertEqual(self.output("rank", "--order", order, stdin=shapes), indexes)
            self.assertEqual(self.output("unrank", "--order", order, stdin=indexes), shapes)

    def test_every_notation_round_trips(self):
        indexes = "0 0\n1 0\n2 0\n5 9\n80 123456789012345678901234567890\n"
        for family in ["binary", "ordered"]:
            for notation in NOTATIONS:
                flags = ["--family", family, "--notation", notation]
                text = self.output("unrank", *flags, stdin=indexes)
                self.assertEqual(self.output("rank", *flags, stdin=text), indexes)

    def test_tableaux_are_parted_by_blank_lines(self):
        self.assertEqual(
            self.output("unrank", "--order", "level", "--notation", "tableau", stdin="1 0\n2 1\n"),
            "A . .\n\nA . B\nB . .\n")
        self.refusal("rank", "--notation", "tableau", code=2)

    def test_line_ends_blank_lines_and_leading_zeros(self):
        self.assertEqual(self.output("rank", stdin="\ufeff(..)\r\n\n \n ((..) .)"), "1 0\n2 1\n")
        self.assertEqual(self.output("unrank", stdin=" 04\t010 \r\n"), "(((..).)(..))\n")
        self.assertEqual(self.output("rank"), "")

    def test_a_fault_is_reported_at_its_place_and_leaves_no_file(self):
        self.write("shapes", "(..)\n\n((..)x)\n")
        self.assertRegex(self.refusal("rank", "shapes", "-o", "out"), r"^shapes:3:6: expected")
        self.assertEqual(self.files(), ["shapes"])
        self.assertIn(":1:5: entry 3 must be from 2 to 4",
                      self.refusal("rank", "--notation", "cipher", stdin="0 1 5"))

    def test_bad_requests(self):
        for line, message in [("3 5", ":1:3: the index is out of range"), ("3 5", "0 to 4"),
                              ("3", ":1:2: expected an index"), ("3 -1", ":1:3: expected an index"),
                              ("x 1", ":1:1: expected a size"), ("3 1 1", ":1:5: expected the end"),
                              ("1000 " + "9" * 700, "out of range"),
                              ("4000000000 0", ":1:1: needs more than the limit"),
                              ("9" * 30 + " 0", ":1:1: needs more than the limit")]:
            self.assertIn(message, self.refusal("unrank", stdin=line))

    def test_lines_before_a_fault_are_answered(self):
        self.assertEqual(self.run_tool("unrank", stdin="1 0\n1 1\n", code=1).stdout, b"(..)\n")

    def test_limits(self):
        self.assertIn("at most 100000 nodes",
                      self.refusal("unrank", "--order", "split", stdin="100001 0"))
        self.assertIn("memory", self.refusal("unrank", "--memory-limit", "1M", stdin="1000000 0"))

    def test_each_line_is_answered_before_the_next_is_read(self):
        with subprocess.Popen([TREEPACK, "rank"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              bufsize=0) as process:
            process.stdin.write(b"((..).)\n")
            self.assertEqual(process.stdout.readline(), b"2 1\n")

    def test_a_deep_tree_on_a_small_stack(self):
        for order, nodes in [("preorder", 200_000), ("level", 100_000), ("split", 20_000)]:
            path = "(" * nodes + "." + ".)" * nodes + "\n"
            index = self.output("rank", "--order", order, stdin=path, preexec_fn=small_stack)
            back = self.output("unrank", "--order", order, stdin=index, preexec_fn=small_stack)
            self.assertTrue(back == path)


class CountAndList(ToolTest):
    def test_counts(self):
        for nodes in [0, 1, 2, 36, 37, 500, 4096, 4097]:
            self.assertEqual(int(self.output("count", "binary", nodes)), catalan(nodes))
            self.assertEqual(int(self.output("count", "ordered", nodes + 1)), catalan(nodes))

    def test_a_list_is_in_index_order(self):
        for family, count in [("binary", 132), ("ordered", 42)]:
            for order in ORDERS:
                shapes = self.output("list", family, 6, "--order", order)
                self.assertEqual(
                    self.output("rank", "--family", family, "--order", order, stdin=shapes),
                    "".join(f"6 {index}\n" for index in range(count)))

    def test_an_endless_list_streams_and_ends_quietly_with_its_reader(self):
        with subprocess.Popen([TREEPACK, "list", "binary", "100"], stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            self.assertEqual(process.stdout.readline(), b"(." * 100 + b"." + b")" * 100 + b"\n")
            process.stdout.close()
            self.assertEqual(process.stderr.read(), b"")

    def test_other_formats(self):
        trees = self.output("list", "ordered", 3, "--to", "json").splitlines()
        self.assertEqual([len(json.loads(tree)["children"]) for tree in trees], [2, 1])
        self.assertEqual(self.output("list", "ordered", 3, "--to", "newick"), "(,);\n(());\n")
        self.refusal("list", "binary", 3, "--to", "json", "--notation", "bits", code=2)

    def test_mistakes(self):
        self.assertIn("did you mean 'binary'", self.refusal("count", "binry", 3, code=2))
        self.refusal("list", "binary", code=2)
        self.refusal("count", "binary", -1, code=2)
        for command in ["count", "list", "random"]:
            self.assertIn("limit", self.refusal(command, "binary", 10**12))


class RandomTrees(ToolTest):
    def test_a_seed_fixes_the_trees(self):
        draws = [self.output("random", "binary", 50, "--trees", 3, *seed)
                 for seed in [["--seed", 1], ["--seed", 1], ["--seed", 2], [], []]]
        self.assertEqual(draws[0], draws[1])
        self.assertEqual(len(set(draws)), 4)
        self.assertEqual([line.count("(") for line in draws[0].splitlines()], [50] * 3)

    def test_kary_trees(self):
        tree = self.output("random", "kary:3", 10)
        self.assertEqual((tree.count("("), tree.count(".")), (10, 21))
        self.refusal("random", "kary:0", 10, code=2)
        self.refusal("random", "kary:3", 10, "--notation", "cipher", code=2)
