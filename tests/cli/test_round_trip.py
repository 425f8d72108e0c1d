"""pack, unpack, info, dump and verify on whole files, sound and damaged."""

import json
import math
import random
import re

from harness import CORPUS, DATA, ToolTest, needs_corpus, random_newick, read_table, small_stack

FOREST = "".join(random_newick(random.Random(2), 300)).encode()
FORMATS = ["newick", "nexus", "json", "csv", "brackets", "shape", "dot", "svg"]


class RoundTrip(ToolTest):
    @needs_corpus
    def test_the_corpus_comes_back_with_its_counts(self):
        for row in read_table(CORPUS / "manifest.tsv"):
            with self.subTest(row["name"]):
                source = CORPUS / row["name"]
                packed = self.run_tool("pack", "-c", source).stdout
                self.assertTrue(self.unpack(packed) == source.read_bytes())
                info = self.info(packed)
                self.assertEqual(info["trees"], int(row["trees"]))
                if row["nodes"] != "-":
                    self.assertEqual(info["nodes"], int(row["nodes"]))
                if row["group"] == "phylo":
                    types = {c["type"] for c in info["columns"] if c["name"] == "length"}
                    self.assertNotIn("bytes", types)

    def test_nothing_an_empty_tree_and_a_lone_node(self):
        for text, trees, nodes in [("", 0, 0), ("\n", 0, 0), (".\n", 1, 0), ("(..)\n", 1, 1),
                                   ("a;", 1, 1), ('{"children":[]}', 1, 1)]:
            with self.subTest(text):
                packed = self.pack(text)
                self.assertEqual(self.unpack(packed).decode(), text)
                info = self.info(packed)
                self.assertEqual((info["trees"], info["nodes"]), (trees, nodes))
                self.run_tool("verify", stdin=packed)
                json.loads(self.output("dump", "--draw", "--json", stdin=packed))
                for name in FORMATS:
                    self.unpack(packed, "--to", name)

    def test_a_ladder_a_million_deep_on_a_small_stack(self):
        depth = 1_000_000
        text = ("(" * depth + "tip" + ")" * depth + ";\n").encode()

        def run(*arguments):
            return self.run_tool(*arguments, preexec_fn=small_stack).stdout

        run("pack", self.write("ladder", text))
        run("verify", "ladder.trpk")
        self.assertEqual(json.loads(run("info", "--json", "ladder.trpk"))["nodes"], depth + 1)
        self.assertTrue(run("unpack", "-c", "ladder.trpk") == text)
        self.assertIn(b"[depth 1000000]", run("dump", "--draw", "ladder.trpk")[-1000:])
        for name, node in zip(FORMATS, b"(({\n((["):
            with self.subTest(name):
                converted = run("unpack", "--to", name, "ladder.trpk")
                self.assertGreaterEqual(converted.count(node), depth)
                self.assertEqual(b"tip" in converted, name != "shape")

    def test_the_bytes_do_not_depend_on_the_threads(self):
        for mode in ([], ["--fast"]):
            packs = {self.pack(FOREST, "--block-size", "8K", "--threads", threads, *mode)
                     for threads in (1, 2, 7)}
            self.assertEqual(len(packs), 1)
            packed = packs.pop()
            self.assertGreater(self.info(packed)["blocks"], 5)
            self.assertEqual(self.unpack(packed, "--threads", 5), FOREST)
            self.assertEqual(self.unpack(packed, "--threads", 5, "--to", "nexus"),
                             self.unpack(packed, "--threads", 1, "--to", "nexus"))

    def test_malformed_text_is_placed_and_leaves_no_file(self):
        self.write("bad.nwk", "(a,b);\n(é,(b,c)(d,e));\n")
        message = self.refusal("pack", "bad.nwk")
        self.assertRegex(message, r"^bad.nwk:2:9: missing comma.*--lenient")
        self.assertEqual(self.files(), ["bad.nwk"])
        self.assertRegex(self.run_tool("pack", "--lenient", "bad.nwk").stderr,
                         r"^bad.nwk:2:\d+: warning: ")
        self.assertEqual(self.unpack(self.read("bad.nwk.trpk")), self.read("bad.nwk"))

    def test_the_dialect_and_a_tables_columns_can_be_named(self):
        table = "a,b,c\n1,,2\n2,1,\n3,1,2\n"
        for parent, shape in [("b", "(()())\n"), ("c", "(()())\n")]:
            packed = self.pack(table, "--from", "csv", "--id", "a", "--parent", parent)
            self.assertEqual(self.unpack(packed, "--to", "shape").decode(), shape)
            root = json.loads(self.unpack(packed, "--to", "json"))
            self.assertEqual(root["a"], "1" if parent == "b" else "2")

    def test_a_tree_outside_the_named_family_is_refused(self):
        self.assertEqual(self.info(self.pack("((..)(..))\n", "--family", "avl"))["family"], "avl")
        self.assertIn("avl", self.refusal("pack", "--family", "avl", stdin="(((..).).)\n"))


class Damage(ToolTest):
    def test_is_never_a_success_and_points_to_recover(self):
        packed = self.pack(FOREST, "--fast", "--block-size", "8K")
        middle = len(packed) // 2
        flipped = packed[:middle] + bytes([packed[middle] ^ 4]) + packed[middle + 1:]
        for damaged in (flipped, packed[:middle], packed[:-1], packed + b"x", b"x" + packed[1:]):
            self.write("t.trpk", damaged)
            for command in (["unpack"], ["unpack", "--to", "csv"], ["verify"], ["info"], ["dump"]):
                with self.subTest(command):
                    self.assertRegex(self.refusal(*command, "t.trpk"),
                                     r"^treepack: t.trpk: offset \d+: .*treepack recover")
            self.assertEqual(self.files(), ["t.trpk"])

    def test_text_is_not_a_packed_file(self):
        self.assertIn("not a treepack", self.refusal("info", self.write("t.nwk", FOREST)))

    def test_the_memory_limit_is_kept(self):
        packed = self.pack(FOREST, "--fast")
        for command in ("unpack", "verify", "info", "dump"):
            self.assertIn("--memory-limit",
                          self.refusal(command, "--memory-limit", "4K", stdin=packed))
        self.assertEqual(self.unpack(packed, "--memory-limit", "64M"), FOREST)


class Reports(ToolTest):
    def dumped_trees(self, packed, *flags):
        dump = json.loads(self.output("dump", "--json", *flags, stdin=packed))
        return [tree for frame in dump["frames"] for tree in frame["trees"]]

    def test_stored_indexes_are_the_published_ones(self):
        vectors = read_table(DATA / "ranks.tsv")
        text = "".join(row["shape"] + "\n" for row in vectors)
        for order in ("preorder", "split", "level"):
            packed = self.pack(text, "--shape", "index", "--order", order)
            self.assertEqual(self.info(packed)["shape_bits"], sum(int(r["bits"]) for r in vectors))
            self.assertEqual(
                [(t["nodes"], t["width"], t["index"]) for t in self.dumped_trees(packed)],
                [(int(row["nodes"]), int(row["bits"]), row[order]) for row in vectors])
        self.assertEqual([tree["index"] for tree in self.dumped_trees(packed, "--order", "split")],
                         [row["split"] for row in vectors])

    def test_random_binary_trees_take_their_minimal_widths(self):
        sizes = [1, 2, 19, 36, 37, 70, 500, 5000]
        text = "".join(self.output("random", "binary", n, "--trees", 3, "--seed", n) for n in sizes)
        widths = [(math.comb(2 * n, n) // (n + 1) - 1).bit_length() for n in sizes]
        self.assertEqual(self.info(self.pack(text, "--shape", "index"))["shape_bits"],
                         3 * sum(widths))

    def test_dump_gives_the_index_within_a_family(self):
        shapes = self.output("list", "full", 7)
        trees = self.dumped_trees(self.pack(shapes, "--family", "full", "--shape", "index"))
        self.assertEqual([(tree["family_index"], tree["family_width"]) for tree in trees],
                         [(str(index), 3) for index in range(5)])

    def test_info_accounts_for_every_byte_of_several_streams(self):
        packed = self.pack(FOREST, "--block-size", "16K") + self.pack('{"length":"x","left":null}')
        info = self.info(packed)
        self.assertEqual((info["trees"], info["nodes"]), (301, 300 * 23 + 1))
        self.assertEqual((info["bytes"], info["dialect"]), (len(packed), "newick, json"))
        self.assertEqual([(c["name"], c["type"], c["values"]) for c in info["columns"]],
                         [("label", "bytes", 3600), ("length", "decimal", 6600),
                          ("length", "bytes", 1)])
        frames = json.loads(self.output("dump", "--json", stdin=packed))["frames"]
        payloads = sum(int(field["value"]) for frame in frames if frame["kind"] == "block"
                       for field in frame["fields"] if field["name"] == "payload size")
        self.assertEqual(info["shape_bytes"] + info["layout_bytes"] +
                         sum(column["bytes"] for column in info["columns"]), payloads)
        self.assertEqual(info["container_bytes"], len(packed) - payloads)

    def test_dump_places_every_byte(self):
        packed = self.pack(FOREST, "--block-size", "16K") + self.pack("")
        fields = re.findall(r"^ +(\d+) +(\d+)  ", self.output("dump", stdin=packed), re.M)
        end = 0
        for offset, size in fields:
            self.assertEqual(int(offset), end)
            end += int(size)
        self.assertEqual(end, len(packed))

    def test_dump_draws_the_chosen_trees(self):
        packed = self.pack("(x,y);((a:1,b)c,d);")
        [tree] = self.dumped_trees(packed, "--draw", "--trees", "-1")
        self.assertEqual(tree["drawing"], ['•', '├─ • label="c"', '│  ├─ • label="a" length=1',
                                           '│  └─ • label="b"', '└─ • label="d"'])
