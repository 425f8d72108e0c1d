"""The SQLite extension, in the real sqlite3 shell."""

import json
import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import ROOT, TREEPACK, ToolTest, needs_program

EXTENSION = Path(TREEPACK).parent / "sqlite" / "treepack.so"
NEWICK = "((oak:1.50,elm:2)inner,ash);"


@needs_program("sqlite3")
@unittest.skipUnless(EXTENSION.exists(), "the extension was not built")
class Extension(ToolTest):
    def shell(self, sql):
        # An extension built with a sanitizer needs its runtime, which the shell lacks.
        runtime = os.environ.get("TREEPACK_SANITIZER_RUNTIME")
        extra = {"LD_PRELOAD": runtime, "LSAN_OPTIONS": "detect_leaks=0"} if runtime else {}
        result = subprocess.run(["sqlite3", "-batch", "-init", os.devnull, ":memory:"],
                                input=f".load '{EXTENSION}'\n{sql}\n", capture_output=True,
                                encoding="utf-8", cwd=self.folder, env=os.environ | extra)
        self.assertIn(result.returncode, (0, 1), result.stderr)
        return result

    def rows(self, sql):
        result = self.shell(".mode json\n" + sql)
        self.assertEqual(result.stderr, "")
        return [tuple(row.values()) for row in json.loads(result.stdout or "[]")]

    def test_text_comes_back_and_nodes_are_counted(self):
        for text, nodes in ((NEWICK, 5), ('{"name":"é","children":[{"name":"b"}]}', 2), ("", 0)):
            for encoding in ("UTF-8", "UTF-16"):
                sql = (f"pragma encoding = '{encoding}'; with t(b) as (select treepack('{text}'))"
                       "select typeof(b), treepack_text(b), treepack_count(b) from t;")
                self.assertEqual(self.rows(sql), [("blob", text, nodes)])

    def test_a_dialect_and_a_format_can_be_named(self):
        sql = "select treepack_text(treepack('(S (NP it))', 'brackets'), 'newick');"
        self.assertEqual(self.rows(sql), [("(NP[&word=it])S;\n",)])

    def test_a_row_for_each_node(self):
        sql = f"""select id, parent, depth, position, "values" ->> 'label', "values" ->> 'length'
                  from treepack_nodes(treepack('{NEWICK}'));"""
        self.assertEqual(self.rows(sql), [
            (0, None, 0, 0, None, None), (1, 0, 1, 0, "inner", None), (2, 1, 2, 0, "oak", 1.5),
            (3, 1, 2, 1, "elm", 2), (4, 0, 1, 1, "ash", None)])

    def test_values_are_json_that_sqlite_reads(self):
        text = r'{"a \"b":[1,[2]],"x":NaN,"y":-Infinity,"children":[]}'
        (values, valid), = self.rows(
            f"""select "values", json_valid("values") from treepack_nodes(treepack('{text}'));""")
        self.assertEqual(valid, 1)
        self.assertEqual(json.loads(values), {'a "b': [1, [2]], "x": None, "y": float("-inf")})

    def test_the_table_joins_with_a_column_of_blobs(self):
        sql = """create table t(name, tree);
                 insert into t values ('one', treepack('(a,b);')), ('none', null),
                                      ('two', treepack('((a,b),c);'));
                 select name, count(*), max(depth) from t, treepack_nodes(t.tree) group by name;"""
        self.assertEqual(self.rows(sql), [("one", 3, 1), ("two", 5, 2)])

    def test_blobs_are_files_of_the_tool(self):
        self.write("in.trpk", self.pack("(a,b);\n" * 50, "--block-size", "64") + self.pack("(c);"))
        sql = """select count(*), max(id), max(parent), max(tree)
                 from treepack_nodes(readfile('in.trpk'));"""
        self.assertEqual(self.rows(sql), [(152, 151, 150, 50)])
        self.rows(f"select writefile('out.trpk', treepack('{NEWICK}'));")
        self.assertEqual(self.unpack(self.read("out.trpk")).decode(), NEWICK)

    def test_the_manual_shows_what_happens(self):
        page = (ROOT / "docs" / "embedding.md").read_text("utf-8")
        sql = re.search(r"^```sql\n.load .*?\n(.*?)^```", page, re.M | re.S)[1]
        self.assertEqual(self.shell(sql).stdout.splitlines(), re.findall(r"^-- (.*)", sql, re.M))

    def test_text_that_is_not_utf8_comes_back_as_a_blob(self):
        text = "(é,b);".encode("utf-16").hex().upper()
        sql = f"select typeof(t), hex(t) from (select treepack_text(treepack(x'{text}')) as t);"
        self.assertEqual(self.rows(sql), [("blob", text)])

    def test_null_gives_null(self):
        sql = "select treepack(null), treepack_text(null), treepack_count(null);"
        self.assertEqual(self.rows(sql), [(None, None, None)])

    def test_mistakes_are_errors_that_say_why(self):
        for sql, message in (("select treepack('(a,b));');", "line 1, column 6"),
                             ("select treepack_count('text');", "not a treepack file"),
                             ("select treepack_text(42);", "not a treepack file"),
                             ("select * from treepack_nodes;", "needs a blob")):
            self.assertIn(message, self.shell(sql).stderr)

    def test_text_stops_at_the_length_limit(self):
        blob = self.pack("(a,b);\n" * 1000).hex()
        self.assertIn("limit of 2000", self.shell(
            f".limit length 2000\nselect treepack_text(x'{blob}');").stderr)

    def test_every_flipped_bit_and_every_cut_is_an_error(self):
        blob = self.pack(NEWICK, "--fast")
        damaged = [blob[:size] for size in range(len(blob))]
        for bit in range(8 * len(blob)):
            damaged.append(bytearray(blob))
            damaged[-1][bit // 8] ^= 1 << bit % 8
        queries = [query.format(bad.hex()) for bad in damaged for query in (
            "select treepack_text(x'{}');", "select treepack_count(x'{}');",
            "select id from treepack_nodes(x'{}') limit 1;")]
        result = self.shell("\n".join(queries))
        self.assertEqual(result.stdout, "")
        self.assertEqual(result.stderr.count("treepack: "), len(queries))
