"""unpack --columns."""

import json

from harness import CORPUS, DATA, ToolTest, needs_corpus

ANNOTATED = "[&R] (('a b'[&rate=0.5,host=bat]:1.0,c[&rate=2]:2)90:3,d_e[&range={1,2}]:4e-1);\n"
STRUCTURE = ("children", "left", "right")


def nodes_of(json_lines):
    """Each node's values, with its number of children under None."""
    pending = [json.loads(line) for line in reversed(json_lines.split("\n")) if line]
    nodes = []
    while pending:
        node = pending.pop() or {}
        below = node.get("children") or [node[key] for key in ("left", "right") if key in node]
        nodes.append({None: len(below),
                      **{name: repr(node[name]) for name in node if name not in STRUCTURE}})
        pending += reversed(below)
    return nodes


class Columns(ToolTest):
    def chosen(self, packed, to, columns, *flags):
        """The output, which must be the same from a file and from a pipe."""
        flags = ("--to", to, "--columns", columns, *flags)
        text = self.output("unpack", self.write("t.trpk", packed), *flags)
        self.assertEqual(self.unpack(packed, *flags).decode(), text)
        return text

    def test_labels_and_lengths_are_plain_newick(self):
        self.assertEqual(self.chosen(self.pack(ANNOTATED), "newick", "label,length"),
                         "(('a b':1.0,c:2)90:3,d_e:4e-1);\n")

    def test_columns_come_in_the_order_given_and_once(self):
        lines = self.chosen(self.pack(ANNOTATED), "csv", "rate,label,rate").splitlines()
        self.assertEqual(lines[0], "tree,id,parent,rate,label")
        self.assertEqual(lines[3], "0,3,2,0.5,a b")

    def test_a_name_may_hold_a_comma(self):
        packed = self.pack('{"a,b":1,"a":2,"b":3,"children":[]}\n')
        self.assertEqual(self.chosen(packed, "json", r"a\,b,b"), '{"a,b":1,"b":3,"children":[]}\n')

    def test_a_name_may_be_in_only_one_of_joined_files(self):
        packed = self.pack("(a,b);\n") + self.pack("(a:1,b:2);\n")
        self.assertEqual(self.chosen(packed, "newick", "length"), "(,);\n(:1,:2);\n")
        self.assertEqual(self.chosen(packed, "newick", "length", "--trees", "0"), "(,);\n")

    def test_an_unknown_name_is_an_error_that_lists_the_known(self):
        packed = self.pack(ANNOTATED)
        flags = ("--to", "json", "--columns", "label,rat")
        from_file = self.run_tool("unpack", self.write("t.trpk", packed), *flags, code=1)
        self.assertEqual(from_file.stdout, b"")
        for message in (from_file.stderr, self.refusal("unpack", *flags, stdin=packed)):
            self.assertRegex(message, "no column 'rat'.*'rate'")

    def test_a_name_that_cannot_be_checked_ahead_is_warned_of(self):
        flags = ("unpack", "--to", "json", "--columns")
        sliced = self.run_tool(*flags, "rat", "--trees", "0", stdin=self.pack(ANNOTATED))
        self.assertIn("no column 'rat'", sliced.stderr)
        self.write("map.trpk", self.pack(json.dumps({f"k{n}": n for n in range(5000)})))
        result = self.run_tool(*flags, "k4999,k5000", "map.trpk")
        self.assertEqual(json.loads(result.stdout), {"k4999": 4999, "children": []})
        self.assertIn("no column 'k5000'", result.stderr)
        self.assertNotIn("k4999", result.stderr)

    def test_a_damaged_name_is_reported_as_damage(self):
        packed = self.pack("(a[&rate=1],b);\n", "--fast")
        self.assertIn(b"rate", packed)
        self.write("t.trpk", packed.replace(b"rate", b"rase"))
        for name in ("rate", "rase"):
            self.assertIn("checksum",
                          self.refusal("unpack", "t.trpk", "--to", "json", "--columns", name))

    def test_the_original_text_has_no_columns_to_leave_out(self):
        self.assertIn("--to", self.refusal("unpack", "--columns", "label", code=2,
                                           stdin=self.pack(ANNOTATED)))

    def check_columns_alone(self, path, most):
        with self.subTest(path.name):
            self.run_tool("pack", "--lenient", "-f", path, "-o", "t.trpk")
            flags = ("unpack", "t.trpk", "--to", "json", "--trees", ":20")
            whole = nodes_of(self.output(*flags))
            columns = self.info(self.read("t.trpk"))["columns"]
            # A name that nodes and trees share is changed for the trees.
            of_trees = {column["name"] for column in columns if column["scope"] == "tree"}
            names = sorted(({column["name"] for column in columns} - of_trees - {""})
                           & set().union(*whole))
            for name in names[::len(names) // most + 1]:
                alone = nodes_of(self.output(*flags, "--columns", name.replace(",", r"\,")))
                expected = [{key: node[key] for key in (None, name) if key in node}
                            for node in whole]
                self.assertTrue(alone == expected, name)

    def test_a_column_alone_is_as_it_is_among_all(self):
        for path in sorted((DATA / "quirks").iterdir()):
            if "deep" not in path.name:  # Python's JSON reader recurses.
                self.check_columns_alone(path, most=6)

    @needs_corpus
    def test_so_are_those_of_real_dumps_that_depend_on_others(self):
        for name in ("beast1_flu_geo.trees", "xgb_energy_v3.1.json"):
            self.check_columns_alone(CORPUS / name, most=6)
