"""The `recover` command. The library's tests try more kinds of damage."""

import json
import random

from harness import ToolTest, random_newick


class Recover(ToolTest):
    def setUp(self):
        super().setUp()
        self.lines = random_newick(random.Random(1), 50, leaves=4)
        self.packed = self.pack("".join(self.lines), "--fast", "--block-size", 1)
        frames = json.loads(self.output("dump", "--json", "-", stdin=self.packed))["frames"]
        self.blocks = [frame["offset"] for frame in frames if frame["kind"] == "block"]
        self.assertEqual(len(self.blocks), 50)

    def zeroed(self, begin, end):
        return self.packed[:begin] + bytes(end - begin) + self.packed[end:]

    def test_it_names_the_lost_trees_and_exits_3(self):
        damaged = self.zeroed(self.blocks[7] + 20, self.blocks[9] + 3)
        self.write("t.nwk.trpk", damaged)
        self.assertIn("treepack recover", self.refusal("unpack", "t.nwk.trpk"))
        self.assertEqual(self.refusal("recover", "t.nwk.trpk", code=3),
                         "treepack: t.nwk.trpk: lost trees 7 to 9\n"
                         "t.nwk.trpk -> t.nwk.recovered.trpk: 47 trees kept, some lost\n")
        self.assertEqual(self.read("t.nwk.trpk"), damaged)
        self.assertEqual(self.unpack(self.read("t.nwk.recovered.trpk")).decode(),
                         "".join(self.lines[:7] + self.lines[10:]))
        self.assertIn("already exists", self.refusal("recover", "t.nwk.trpk"))

    def test_a_destroyed_header_loses_nothing(self):
        result = self.run_tool("recover", stdin=self.zeroed(0, self.blocks[0]))
        self.assertEqual((result.stdout, result.stderr), (self.packed, ""))

    def test_a_cut_is_reported_even_when_quiet(self):
        result = self.run_tool("recover", "-q", stdin=self.packed[:self.blocks[20]], code=3)
        self.assertIn("after tree 19 are lost", result.stderr)
        self.assertEqual(self.unpack(result.stdout).decode(), "".join(self.lines[:20]))

    def test_it_never_replaces_its_input(self):
        self.write("t.trpk", self.packed[:-1])
        self.refusal("recover", "t.trpk", "-f", "-o", "t.trpk")
        self.assertEqual(self.read("t.trpk"), self.packed[:-1])

    def test_other_bytes_leave_no_output(self):
        self.assertIn("no trace", self.refusal("recover", self.write("t.nwk", self.lines[0])))
        self.assertEqual(self.files(), ["t.nwk"])

    def test_a_damaged_nexus_file_can_still_be_converted(self):
        trees = "".join(f"tree t{number} = (1,2);\n" for number in range(3))
        text = f"#NEXUS\nbegin trees;\ntranslate 1 ash, 2 yew;\n{trees}end;\n"
        packed = bytearray(self.pack(text, "--block-size", 1))
        packed[30] ^= 1
        saved = self.run_tool("recover", stdin=bytes(packed), code=3).stdout
        self.assertIn(b"(ash,yew);\n(ash,yew);\n", self.unpack(saved, "--to", "newick"))
