"""How much the SQLite extension does for a query, and that it can be stopped. No clock is read.

The extension looks for an interrupt by preparing an empty statement: after each block that it reads
or packs, and now and then inside one. Counting those calls measures its work.
"""

import ctypes
import ctypes.util
import os
import random
import sqlite3
import unittest

from harness import ToolTest, random_newick
from sqlite_harness import EXTENSION, over_file

POINTER = ctypes.c_void_p
PREPARE = ctypes.CFUNCTYPE(ctypes.c_int, POINTER, POINTER, ctypes.c_int, POINTER, POINTER)
ENTRY = ctypes.CFUNCTYPE(ctypes.c_int, POINTER, POINTER, POINTER)
# These blocks use the mixer, which takes much work and memory to decode.
MIXED = ("--compatible", "0.1")


@unittest.skipUnless(EXTENSION.exists(), "the extension was not built")
@unittest.skipIf(os.environ.get("TREEPACK_SANITIZER_RUNTIME"), "Python lacks the sanitizer")
class Effort(ToolTest):
    def setUp(self):
        super().setUp()
        self.looks = 0
        self.interrupt_at = None
        self.database = self.connect()

    def connect(self):
        """Loads the extension with a copy of SQLite's routines in which `prepare` is watched."""
        library = ctypes.CDLL(ctypes.util.find_library("sqlite3"))
        prepare = ctypes.cast(library.sqlite3_prepare_v2, POINTER).value
        loaded = []

        @PREPARE
        def watched(*arguments):
            self.looks += 1
            if self.looks == self.interrupt_at:
                self.database.interrupt()
            return PREPARE(prepare)(*arguments)

        @ENTRY
        def load(database, error, api):
            # Every version since 3.40 has at least this many.
            routines = (POINTER * 266)(*ctypes.cast(api, ctypes.POINTER(POINTER))[:266])
            routines[routines[:].index(prepare)] = ctypes.cast(watched, POINTER).value
            loaded.extend([routines, watched])
            entry = ENTRY(("sqlite3_treepack_init", ctypes.CDLL(str(EXTENSION))))
            return entry(database, error, routines)

        library.sqlite3_auto_extension(load)
        database = sqlite3.connect(":memory:")
        library.sqlite3_cancel_auto_extension(load)
        self.addCleanup(lambda: (database.close(), loaded.clear()))
        if not loaded:
            self.skipTest("Python has a SQLite of its own")
        return database

    def measure(self, sql, parameters=()):
        """The one value of a query, SQLite's steps to the nearest hundred, and the looks."""
        steps = []
        self.looks = 0
        self.database.set_progress_handler(lambda: steps.append(100), 100)
        (value,), = self.database.execute(sql, parameters)
        self.database.set_progress_handler(None, 0)
        return value, sum(steps), self.looks

    def test_a_self_join_is_linear_and_decodes_once(self):
        text, = random_newick(random.Random(1), 1, leaves=1501)
        blob = self.pack(text, "--fast")
        self.database.execute("create table t as select ? as b, ? as text", (blob, text))
        queries = ["select count(*) from t, {0} p join {0} c on c.parent = p.id",
                   "select count(*) from t, {0} p cross join {0} c on c.parent = p.id",
                   "select count(*) from t, {0} c cross join {0} p on c.parent = p.id",
                   "select count(p.id) from t, {0} c left join {0} p on c.parent = p.rowid",
                   "select sum((select count(*) from {0} c where c.parent = p.id)) from t, {0} p"]
        for argument in (f"x'{blob.hex()}'", ":blob", "t.b", f"treepack('{text}')",
                         "treepack(:text)", "treepack(t.text)"):
            table = f"treepack_nodes({argument})"
            parameters = {"blob": blob, "text": text}
            _, _, once = self.measure(f"select count(*) from t, {table}", parameters)
            self.assertGreater(once, 0)
            for query in queries:
                with self.subTest(argument=argument[:20], query=query):
                    edges, steps, looks = self.measure(query.format(table), parameters)
                    self.assertEqual(edges, 3000)
                    self.assertLess(steps, 60 * edges)
                    self.assertLessEqual(looks, 2 * once)

    def test_lookups_decode_only_their_blocks_and_few_times(self):
        blob = self.pack("".join(random_newick(random.Random(2), 200)), "--block-size", "4096",
                         *MIXED)
        _, _, opening = self.measure("select treepack_count(?)", [blob])
        self.assertGreater(opening, 10)
        for condition, rows in (("id = 2000", 1), ("parent = 2300", 2), ("tree = 150", 23),
                                ("id between 100 and 102", 3), ("tree = 9 and parent is null", 1)):
            found, steps, looks = self.measure(
                f"select count(*) from treepack_nodes(?) where {condition}", [blob])
            self.assertEqual((found, looks), (rows, opening + 1), condition)
            self.assertLess(steps, 300, condition)

        scattered = """with recursive k(n) as (select 1 union all select n + 1 from k limit 2000)
                       select count(*) from k cross join treepack_nodes(?) on id = n * 997 % 4600"""
        found, _, looks = self.measure(scattered, [blob])
        self.assertEqual(found, 2000)
        self.assertLessEqual(looks, 3 * opening)
        # With room for one block and not for all, they are decoded again.
        self.database.execute("select treepack_limit('memory', 1000000)")
        found, _, looks = self.measure(scattered, [blob])
        self.assertEqual(found, 2000)
        self.assertGreater(looks, 1000)

    def test_values_are_computed_only_when_read(self):
        blob = self.pack("(" + "x" * 5000 + ",b);")
        self.database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 1000)
        self.assertEqual(self.measure("select sum(depth) from treepack_nodes(?)", [blob])[0], 2)
        sql = "select [values] from treepack_nodes(?) where id = ?"
        self.assertEqual(self.measure(sql, [blob, 2])[0], '{"label":"b"}')
        self.assertRaises(sqlite3.DataError, self.measure, sql, [blob, 1])

    def test_parameters_of_one_size_are_told_apart(self):
        blobs = [self.pack(f"({name});", "--fast") for name in "ab"]
        self.assertEqual(len(blobs[0]), len(blobs[1]))
        sql = """with t(b) as (values (?1), (?2), (?1))
                 select group_concat([values] ->> 'label') from t, treepack_nodes(b)"""
        self.assertEqual(self.measure(sql, blobs)[0], "a,b,a")

    def test_logs_that_differ_only_in_an_early_stream_are_told_apart(self):
        later = self.pack(";") * 20
        blobs = [self.pack(f"({name});", "--fast") + later for name in "ab"]
        sql = """with t(b) as (values (?1), (?2), (?1))
                 select group_concat([values] ->> 'label') from t, treepack_nodes(b)"""
        self.assertEqual(self.measure(sql, blobs)[0], "a,b,a")

    def test_limits_belong_to_a_connection_and_reach_blobs_in_use(self):
        blob = self.pack("(a,b,c,d);")
        other = self.connect()
        unfinished = self.database.execute("select id from treepack_nodes(?)", [blob])
        self.database.execute("select treepack_limit('nodes', 2)")
        sql = "select count(*) from treepack_nodes(?)"
        with self.assertRaisesRegex(sqlite3.OperationalError, "limit of 2 nodes"):
            self.database.execute(sql, [blob])
        self.assertEqual(other.execute(sql, [blob]).fetchall(), [(5,)])
        self.assertEqual(len(unfinished.fetchall()), 5)

    def test_an_interrupt_stops_a_call_inside_a_block(self):
        blob = self.pack("".join(random_newick(random.Random(3), 1, leaves=60000)), *MIXED)
        self.assertEqual(self.measure("select treepack_count(?)", [blob])[2], 1)
        for sql in ("select length(treepack_text(?))", "select count(*) from treepack_nodes(?)"):
            self.interrupt_at = None
            answer, _, looks = self.measure(sql, [blob])
            # The last look follows the block, and at most one comes before it.
            self.assertGreater(looks, 10)
            self.interrupt_at = 2
            with self.assertRaisesRegex(sqlite3.OperationalError, "^interrupted$"):
                self.measure(sql, [blob])
            self.assertEqual(self.looks, 2)
            self.interrupt_at = None
            self.assertEqual(self.measure(sql, [blob])[0], answer)

    def open_file(self, packed):
        path = self.folder / self.write("in.trpk", packed)
        self.database.execute("drop table if exists t")
        self.database.execute(over_file(path))

    def test_joins_on_a_file_are_linear_and_keep_their_block(self):
        text, = random_newick(random.Random(4), 1, leaves=501)
        for level in ([], ["--navigable"]):
            self.open_file(self.pack(text, *level))
            self.assertEqual(self.measure("select parent from t where node = 1")[::2], (0, 1))
            self.assertEqual(self.measure("select parent from t where node = 1")[::2], (0, 0))
            for query, rows in (
                    ("select count(*) from t p cross join t c on c.parent = p.node", 1000),
                    ("select count(*) from t c cross join t p on c.parent = p.node", 1000),
                    ("select count(*) from t a join t b using (label)", 501),
                    ("select count(*) from t a cross join t b on b.label = a.node", 0),
                    ("select sum((select count(*) from t where parent = p.node)) from t p", 1000)):
                found, steps, looks = self.measure(query)
                self.assertEqual(found, rows)
                self.assertLess(steps, 60_000, query)
                self.assertLessEqual(looks, 2, query)
            # No lookup serves this one, and each of its 50 passes could decode the block again.
            found, _, looks = self.measure("""select sum((select count(*) from t where length
                                              = a.length)) from t a where node between 1 and 50""")
            self.assertEqual((found, looks), (50, 1))

    def test_blocks_of_a_file_stay_open_while_they_fit(self):
        packed = self.pack("".join(random_newick(random.Random(5), 200)), "--block-size", "4096",
                           *MIXED)
        blocks = self.info(packed)["blocks"]
        self.assertGreater(blocks, 10)
        self.open_file(packed)
        scattered = """with recursive k(n) as (select 1 union all select n + 1 from k limit 500)
                       select count(*) from k cross join t on tree = n * 67 % 200 and node = 3"""
        found, _, looks = self.measure(scattered)
        self.assertEqual(found, 500)
        self.assertLessEqual(looks, 3 * blocks)
        self.assertEqual(self.measure(scattered)[2], 0)
        self.database.execute("select treepack_limit('memory', 1000000)")
        found, _, looks = self.measure(scattered)
        self.assertEqual(found, 500)
        self.assertGreater(looks, 400)

    def test_an_interrupt_stops_a_search_through_the_trees_of_one_block(self):
        self.open_file(self.pack("(a,b);\n" * 20000, "--navigable"))
        sql = "select count(*) from t where label = 'c'"
        self.assertEqual(self.measure(sql)[0], 0)
        self.interrupt_at = 2
        with self.assertRaisesRegex(sqlite3.OperationalError, "^interrupted$"):
            self.measure(sql)
        self.assertEqual(self.looks, 2)
