"""The SQLite extension, in the real sqlite3 shell."""

import json
import random
import re

from harness import ROOT, random_newick
from sqlite_harness import ShellTest

NEWICK = "((oak:1.50,elm:2)inner,ash);"


class Extension(ShellTest):
    def test_text_comes_back_and_nodes_are_counted(self):
        for text, nodes in ((NEWICK, 5), ('{"name":"é","children":[{"name":"b"}]}', 2), ("", 0)):
            for encoding in ("UTF-8", "UTF-16"):
                sql = (f"pragma encoding = '{encoding}'; with t(b) as (select treepack('{text}'))"
                       "select typeof(b), treepack_text(b), treepack_count(b) from t;")
                self.assertEqual(self.rows(sql), [("blob", text, nodes)])

    def test_a_dialect_and_a_format_can_be_named(self):
        sql = "select treepack_text(treepack('(S (NP it))', 'brackets'), 'newick');"
        self.assertEqual(self.rows(sql), [("(NP[&word=it])S;\n",)])

    def test_each_level_writes_what_the_tool_writes(self):
        text = "".join(random_newick(random.Random(1), 1500))
        for arguments, flags in [("null", ["--fast"]), ("'default'", []), ("'best'", ["--best"]),
                                 ("'navigable'", ["--navigable"]),
                                 ("'default', '0.1'", ["--compatible", "0.1"])]:
            [(blob,)] = self.rows(f"select hex(treepack('{text}', null, {arguments}));")
            self.assertEqual(bytes.fromhex(blob), self.pack(text, *flags), arguments)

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

    def test_values_keep_their_spelling_and_words_in_strings(self):
        text = r'{"NaN":"\"Infinity\\","v":[NaN,1.50,[Infinity,"NaN"]],"children":[]}'
        self.assertEqual(self.rows(f"""select "values" from treepack_nodes(treepack('{text}'));"""),
                         [(r'{"NaN":"\"Infinity\\","v":[null,1.50,[9e999,"NaN"]]}',)])

    def test_values_hold_long_lists_and_large_maps(self):
        values = {"v": [[n, n] for n in range(5000)]} | {f"key{n}": n for n in range(5000)}
        self.write("in.trpk", self.pack(json.dumps(values | {"children": []})))
        (found,), = self.rows("select [values] from treepack_nodes(readfile('in.trpk'));")
        self.assertTrue(json.loads(found) == values)

    def test_the_hidden_column_is_the_argument(self):
        sql = """create table t(b); insert into t values (treepack('(a);')), (treepack('(b);'));
                 insert into t select cast(b as text) from t limit 1;
                 select typeof(packed), packed = b, count(*) from t, treepack_nodes(b)
                 group by t.rowid;"""
        self.assertEqual(self.rows(sql), [("blob", 1, 2), ("blob", 1, 2), ("text", 1, 2)])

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
        page = (ROOT / "docs" / "sql.md").read_text("utf-8")
        sql = re.search(r"^```sql\n.load .*?\n(.*?)^```", page, re.M | re.S)[1]
        self.assertEqual(self.shell(sql).stdout.splitlines(), re.findall(r"^-- (.*)", sql, re.M))

    def test_text_that_is_not_utf8_comes_back_as_a_blob(self):
        text = "(é,b);".encode("utf-16").hex().upper()
        sql = f"select typeof(t), hex(t) from (select treepack_text(treepack(x'{text}')) as t);"
        self.assertEqual(self.rows(sql), [("blob", text)])

    def test_only_well_formed_utf8_is_text(self):
        for label, kind in (("c3a9", "text"), ("e0a080", "text"), ("f48fbfbf", "text"),
                            ("eda080", "text"), ("e9", "blob"), ("c080", "blob"), ("80", "blob"),
                            ("e09fbf", "blob"), ("f08fbfbf", "blob"), ("f4908080", "blob")):
            sql = f"select typeof(treepack_text(treepack(x'2861{label}293b', 'newick')));"
            self.assertEqual(self.rows(sql), [(kind,)], label)

    def test_null_gives_null(self):
        sql = "select treepack(null), treepack_text(null), treepack_count(null);"
        self.assertEqual(self.rows(sql), [(None, None, None)])

    def test_mistakes_are_errors_that_say_why(self):
        for sql, message in (("select treepack('(a,b));');", "line 1, column 6"),
                             ("select treepack_count('text');", "not a treepack file"),
                             ("select treepack_text(42);", "not a treepack file"),
                             ("select * from treepack_nodes;", "needs a blob")):
            self.assertIn(message, self.shell(sql).stderr)

    def test_advice_is_in_terms_of_sql(self):
        for sql, advice in (
                ("select treepack('plain words');", "treepack(text, 'newick')"),
                ("select treepack('a,b\nx,y\nz,w\n', 'csv');", "columns id and parent"),
                ("select treepack_count('(a,b);');", "treepack(text)"),
                ("select treepack('(a,b));');", "column 6"),
                ("select treepack_limit('nodes', 2); select treepack_count(treepack('(a,b);'));",
                 "; treepack_limit(name, value) can raise it")):
            message = self.shell(sql).stderr
            self.assertIn(advice, message)
            self.assertNotRegex(message, "--[a-z]")

    def test_each_limit_is_read_set_and_obeyed(self):
        self.write("in.trpk", self.pack("(a:1,b:2);\n" * 20))
        defaults = dict(trees=24, nodes=24, columns=20, text_bytes=30, memory=30, work=33)
        for name, bits in defaults.items():
            readers = ["treepack_text(readfile('in.trpk')) is null"]
            if name != "text_bytes":
                readers.append("count(*) from treepack_nodes(readfile('in.trpk'))")
            result = self.shell(f"select treepack_limit('{name}');\n"
                                f"select treepack_limit('{name}', 1);\n"
                                + "".join(f"select {reader};\n" for reader in readers)
                                + f"select treepack_limit('{name}');")
            self.assertEqual(result.stdout.split(), [str(1 << bits), "1", "1"], name)
            self.assertEqual(result.stderr.count("limit of 1 "), len(readers), name)

    def test_a_wrong_limit_is_refused(self):
        for arguments in ("'bytes'", "'nodes', -1", "'nodes', 1.5", "'nodes', 'x'",
                          "'nodes', null"):
            result = self.shell(f"select treepack_limit({arguments});\n"
                                "select treepack_limit('nodes');")
            self.assertIn("treepack: ", result.stderr)
            self.assertEqual(result.stdout, f"{1 << 24}\n")

    def test_a_schema_cannot_set_a_limit(self):
        call = "treepack_limit('nodes', 7)"
        for schema in (f"view v as select {call}; select * from v",
                       f"trigger g after insert on t begin select {call}; end;"
                       "insert into t values (1)",
                       f"table u(a check ({call})); insert into u values (1)",
                       f"table u(a default ({call})); insert into u default values",
                       f"table u(a, b as ({call})); insert into u values (1); select b from u",
                       f"index i on t(a + {call}); insert into t values (1)"):
            result = self.shell(f"create table t(a); create {schema};\n"
                                "select treepack_limit('nodes');")
            self.assertIn("unsafe use", result.stderr, schema)
            self.assertEqual(result.stdout, f"{1 << 24}\n", schema)

    def test_long_results_are_refused_before_they_are_built(self):
        self.write("in.trpk", self.pack(json.dumps({"v": ["x" * 1000] * 3000, "children": []})))
        for query in ("treepack_text(readfile('in.trpk'))",
                      "treepack_text(readfile('in.trpk'), 'json')",
                      "[values] from treepack_nodes(readfile('in.trpk'))"):
            self.assertIn("SQLite's limit of 100000 ",
                          self.shell(f".limit length 100000\nselect {query};").stderr)
        # With too little memory to build it, it is still the length that stops it.
        self.assertIn("SQLite's limit of 100000 ", self.shell(
            ".limit length 100000\nselect treepack_limit('memory', 2500000);"
            "select treepack_text(readfile('in.trpk'));").stderr)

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
