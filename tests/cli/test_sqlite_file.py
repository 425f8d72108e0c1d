"""treepack_file: its columns and values, its errors, and who may make it read a file."""

import json
import math
import random
import re
import sys
from unittest.mock import patch

from harness import ROOT, needs_module, random_newick
from sqlite_harness import ShellTest, over_file

CONFORMANCE = ROOT / "format-spec" / "conformance" / "files"


class FileTable(ShellTest):
    def declared(self, *arguments):
        return self.rows(over_file(*arguments) +
                         "select name, type, hidden from pragma_table_xinfo('t');")

    def pack_root(self, values):
        return self.write("in.trpk", self.pack(json.dumps(values | {"children": [{}]})))

    def check_root(self, columns, expected):
        """Through a scan and through a lookup."""
        for clause in ("limit 1", "where node = 0"):
            self.assertEqual(self.rows(over_file("in.trpk") + f"select {columns} from t {clause};"),
                             [expected], clause)

    def test_the_table_of_nodes(self):
        self.write("it's.trpk", self.pack("((oak:1.50,elm:2)inner,ash);\nyew;\n"))
        self.assertEqual(self.declared("it''s.trpk"), [
            ("tree", "INTEGER", 0), ("node", "INTEGER", 0), ("parent", "INTEGER", 0),
            ("depth", "INTEGER", 1), ("is_leaf", "INTEGER", 1), ("subtree_size", "INTEGER", 1),
            ("label", "TEXT", 0), ("length", "REAL", 0)])
        for clause in ("", "where node < 9"):
            sql = f"select *, depth, is_leaf, subtree_size from t {clause};"
            self.assertEqual(self.rows(over_file("it''s.trpk") + sql), [
                (0, 0, None, None, None, 0, 0, 5), (0, 1, 0, "inner", None, 1, 0, 3),
                (0, 2, 1, "oak", 1.5, 2, 1, 1), (0, 3, 1, "elm", 2.0, 2, 1, 1),
                (0, 4, 0, "ash", None, 1, 1, 1), (1, 0, None, "yew", None, 0, 1, 1)])

    def test_the_table_of_trees(self):
        text = "#NEXUS\nbegin trees;\ntree one = (a,b);\ntree two = (a,(b,c));\nend;\n"
        self.write("in.trpk", self.pack(text))
        sql = over_file("in.trpk", "trees") + "select rowid as r, * from t "
        self.assertEqual(self.rows(sql + ";"), [(0, 0, 3, "one"), (1, 1, 5, "two")])
        self.assertEqual(self.rows(sql + "where tree = 1;"), [(1, 1, 5, "two")])

    def test_a_file_with_no_trees(self):
        self.write("in.trpk", self.pack(""))
        sql = "select * from t union all select * from t where node = 0;"
        self.assertEqual(self.rows(over_file("in.trpk") + sql), [])

    def test_values_have_their_types(self):
        self.pack_root({"b": True, "i": -2**63, "u": 2**64 - 1, "f": 0.25, "s": "", "n": math.nan,
                        "l": [[1, None, 3], [4]], "w": ['é"', "x"], "r": [2.0, -math.inf, 0.5]})
        self.check_root("b, i, u, f, s, n", (1, -2**63, str(2**64 - 1), 0.25, "", None))
        self.check_root("l, w ->> 0, r", ("[[1,null,3],[4]]", 'é"', "[2.0,-9e999,0.5]"))

    @needs_module("xxhash")
    @needs_module("zstandard")
    def test_binary_values_are_blobs(self):
        # No text makes them, so the file is put together as the conformance files are.
        with patch("sys.path", [str(ROOT / "format-spec"), *sys.path]):
            from conformance.fields import HIDDEN, LIST, Column, integers, stream
            from conformance.parts import CHERRY, at_rows, distinct_strings
            from decoder.forest import Type
        strings = distinct_strings(b"\xff\0", b"", b"a")
        block = CHERRY.but(
            Column(Type.BYTES, 3, strings),
            Column(Type.BYTES, 3, strings, LIST, presence=at_rows(0, 0, 0)),
            *(Column(Type.BOOL, 0, integers([]), HIDDEN, presence=at_rows(), name=b"binary " + name)
              for name in (b"a", b"b")))
        self.write("in.trpk", stream(block.frame()))
        self.check_root("quote(a), b", ("X'FF00'", '["FF00","","61"]'))
        self.assertEqual(self.rows(over_file("in.trpk") + "select node from t where a = x'';"),
                         [(1,)])

    def test_unsigned_integers_are_exact_even_in_a_copy(self):
        self.write("in.trpk", self.pack(json.dumps({"u": 2**63 + 1, "children": [{"u": 7}]})))
        sql = "create table c as select u from t; select u, u > 8 from c;"
        self.assertEqual(self.rows(over_file("in.trpk") + sql), [(str(2**63 + 1), 1), (7, 0)])

    def test_any_name_can_be_a_column(self):
        names = ['a" text, "b', "", "x\0y", "Parent", "size", "SIZE", "size_2", "Depth", "is_leaf"]
        self.pack_root({name: number for number, name in enumerate(names)})
        self.assertEqual([name for name, _, _ in self.declared("in.trpk")], [
            "tree", "node", "parent", "is_leaf", "subtree_size", 'a" text, "b', "", "x y",
            "Parent_2", "size", "SIZE_3", "size_2", "Depth", "is_leaf_2"])
        self.check_root("*", (0, 0, None, *range(len(names))))

    def test_many_columns(self):
        self.pack_root({f"c{number}": number for number in range(80)})
        for chosen in ([3], [56], [57], [58], [79, 2, 60]):
            self.check_root(", ".join(f"c{number}" for number in chosen), tuple(chosen))
        limit = ".limit column 50\n"
        self.assertIn("limit of 50 columns; name those",
                      self.shell(limit + over_file("in.trpk")).stderr)
        result = self.shell(limit + over_file("in.trpk", "nodes", "c70", "depth", "c1") +
                            "select *, is_leaf from t limit 1;")
        self.assertEqual(result.stdout.splitlines()[-1], "0|0||70|0|1|0")

    def test_lookups_agree_with_scans_on_every_kind_of_column(self):
        files = [path for kind in ("column", "navigable", "spelling", "block-no")
                 for path in sorted(CONFORMANCE.glob(f"good-{kind}-*.trpk"))]
        setup, pairs = [], []
        for number, path in enumerate(files):
            setup += [over_file(path, name=f"n{number}"),
                      over_file(path, "trees", name=f"t{number}")]
            pairs += [(f"select * from n{number} where node < 1e9 limit 600",
                       f"select * from n{number} limit 600"),
                      (f"select * from t{number} where tree in (0, 1, 2)",
                       f"select * from t{number} limit 3")]
        texts = self.rows("\n".join(setup) + """
            select m.name as t, c.name from temp.sqlite_master m, pragma_table_info(m.name) c
            where m.name like 'n%' and c.type = 'TEXT';""")
        self.assertGreater(len(texts), 10)
        for table, column in texts:
            wanted = f"[{column}] in (select [{column}] from {table} where [{column}] > '' limit 3)"
            pairs.append([f"select tree, node from {table} where {sign}{wanted}"
                          for sign in ("", "+")])
        self.check_same_answers("\n".join(setup), pairs)

    def test_the_manual_shows_what_happens(self):
        page = (ROOT / "docs" / "sql.md").read_text("utf-8").partition("## Files")[2]
        text = re.search(r"`(\(.*;)`", page)[1]
        self.write("woods.trpk", self.pack(text, "--navigable"))
        sql = "".join(re.findall(r"^```sql\n(.*?)^```", page.partition("\n## ")[0], re.M | re.S))
        result = self.shell(sql)
        self.assertEqual(result.stderr, "")
        self.assertEqual(result.stdout.splitlines(), re.findall(r"^-- (.*)", sql, re.M))

    def test_mistakes_are_errors_that_say_why(self):
        self.write("text.nwk", "(a,b);" * 20)
        self.write("in.trpk", self.pack("(a,b);"))
        self.write("cut.trpk", self.read("in.trpk")[:-5])
        for sql, message in (
                (over_file("none.trpk"), "none.trpk: No such file"),
                (over_file("."), "not a regular file"),
                (over_file("text.nwk"), "text.nwk: not a treepack file"),
                (over_file("cut.trpk"), "cut.trpk: "),
                (over_file(), "the arguments of treepack_file"),
                (over_file("in.trpk", "leaves"), "the arguments of treepack_file"),
                (over_file("in' '.trpk"), "the arguments of treepack_file"),
                (over_file("in.trpk", "nodes", "lable"), "lable"),
                (over_file("in.trpk") + "delete from t;", "may not be modified")):
            self.assertIn(message, self.shell(sql).stderr)

    def test_limits_reach_a_table_that_is_open(self):
        self.write("in.trpk", self.pack("(a,b,c);"))
        queries = "select count(*) from t;\nselect label from t where node = 1;\n"
        result = self.shell(over_file("in.trpk") + queries + "select treepack_limit('nodes', 2);\n"
                            + queries + "select treepack_limit('nodes', 9);\n" + queries)
        self.assertEqual(result.stdout.split(), ["4", "a", "2", "9", "4", "a"])
        self.assertEqual(result.stderr.count("limit of 2 nodes"), 2)

    def test_a_long_list_stops_at_the_length_limit(self):
        self.pack_root({"v": ["x" * 100] * 100})
        result = self.shell(over_file("in.trpk") + ".limit length 5000\nselect v from t;")
        self.assertIn("SQLite's limit of 5000 ", result.stderr)

    def test_lookups_do_not_read_a_damaged_page_that_is_far_away(self):
        rng = random.Random(1)
        text = "(" + ",".join(f"(a{n}:{rng.random():.9f},b{n}:1)" for n in range(20000)) + ");"
        packed = bytearray(self.pack(text, "--navigable"))
        packed[len(packed) * 3 // 4] ^= 1
        self.write("in.trpk", packed)
        lineage = """with recursive up(n) as (select node from t where label = 'b2' union all
                     select parent from t, up where node = n) select count(n) from up;"""
        queries = ["select label from t where node = 2;", lineage,
                   "select count(length) from t where parent = 4;",
                   "select count(length) from t where tree = 0 and node between 1 and 30;",
                   "select sum(node) from t where label in ('a0', 'b0');",
                   "select count(length) from t;", "select length from t where node = 3;"]
        result = self.shell(over_file("in.trpk") + "\n".join(queries))
        self.assertEqual(result.stdout.split(), ["a0", "3", "2", "20", "5", "1.0"])
        self.assertEqual(result.stderr.count("checksum"), 1, result.stderr)

    def test_a_scan_decodes_only_the_columns_that_it_uses(self):
        values = {"small": 1, "large": ["x" * 1000] * 3000}
        self.pack_root({f"c{number}": number for number in range(55)} | values | {"last": 2})
        result = self.shell(over_file("in.trpk") + """select treepack_limit('memory', 1000000);
            select sum(small), sum(depth) from t;\nselect count(large) from t;""")
        self.assertEqual(result.stdout.split(), ["1000000", "1|1"])
        self.assertIn("limit of 1000000 ", result.stderr)

    def test_a_condition_on_the_tree_skips_other_blocks(self):
        packed = bytearray(self.pack("".join(random_newick(random.Random(2), 300)), "--fast",
                                     "--block-size", "30000"))
        packed[-2000] ^= 1
        self.write("in.trpk", packed)
        conditions = ("tree = 7", "tree < 10", "tree in (1, 150) and node = 1", "tree > 9")
        result = self.shell(over_file("in.trpk") + "".join(
            f"select count(length) from t where {condition};\n" for condition in conditions))
        self.assertEqual(result.stdout.split(), ["22", "220", "2"])
        self.assertIn("checksum", result.stderr)


class UntrustedDatabase(ShellTest):
    def setUp(self):
        super().setUp()
        self.write("private.trpk", self.pack("(secret,b);"))

    def check_refused(self, sql, message):
        result = self.shell(sql)
        self.assertIn(message, result.stderr)
        self.assertNotIn("secret", result.stdout)

    def forge(self, kind, name, sql):
        """Adds to the schema of other.db what SQLite would not have agreed to."""
        result = self.shell(f""".dbconfig defensive off
            attach 'other.db' as other; pragma writable_schema = on;
            create table if not exists other.log(a); insert into other.sqlite_master
            values ('{kind}', '{name}', '{name}', 0, '{sql.replace("'", "''")}');""")
        self.assertEqual(result.stderr, "")

    def test_only_temp_may_have_the_table(self):
        for name in ("t", "main.t", "other.t"):
            self.check_refused(f"""attach 'other.db' as other;
                create virtual table {name} using treepack_file('private.trpk');
                select * from t;""", "must be in the temp schema")
        self.check_refused("select * from treepack_file('private.trpk');", "no such table")

    def test_a_stored_table_opens_no_file(self):
        for name, path in (("t", "private.trpk"), ("u", "missing.trpk")):
            self.forge("table", name, f"CREATE VIRTUAL TABLE {name} USING treepack_file('{path}')")
        for opening in ("attach 'other.db' as other;", ".restore other.db\n"):
            for sql in ("select * from t;", "select * from u;", "pragma table_info(t);"):
                self.check_refused(opening + sql, "must be in the temp schema")

    def test_a_stored_table_cannot_claim_to_be_temporary(self):
        self.forge("table", "t", "CREATE VIRTUAL TABLE temp.t USING treepack_file('private.trpk')")
        self.check_refused(".restore other.db\nselect * from t;", "malformed database schema")

    def test_stored_views_and_triggers_cannot_reach_the_users_table(self):
        opening = ".restore other.db\n" + over_file("private.trpk")
        self.forge("view", "v", "CREATE VIEW v AS SELECT label FROM t")
        self.check_refused(opening + "select * from v;", "no such table: main.t")
        self.check_refused(opening + """
            create trigger main.g after insert on log
            begin insert into log select label from t; end;
            insert into log values (1);\nselect * from log;""", "no such table: main.t")
        self.forge("view", "w", "CREATE VIEW w AS SELECT label FROM temp.t")
        self.check_refused(opening + "select * from w;", "malformed database schema")

    def test_the_users_own_temporary_view_can(self):
        sql = "create temp view v as select label from t where node = 1; select * from v;"
        self.assertEqual(self.rows(over_file("private.trpk") + sql), [("secret",)])
