"""`write`, with the tables of several libraries, and with bad ones."""

import io

import duckdb
import polars
import pyarrow
from support import WOOD, PackageTest, columns_of, forest_of

import treepack

FOREST = {"tree": [0, 0, 0], "node": [0, 1, 2], "parent": [None, 0, 0]}


class Writing(PackageTest):
    def written(self, table, trees=None):
        treepack.write(self.folder / "out.trpk", table, trees)
        return treepack.open(self.folder / "out.trpk")

    def test_each_library_s_table_comes_back(self):
        rows = forest_of(WOOD).nodes()
        arrow = pyarrow.table(rows)
        for table in (rows, arrow, arrow.to_batches()[0], arrow.to_reader(1),
                      polars.DataFrame(rows), duckdb.sql("from rows"), arrow.to_pandas()):
            with self.subTest(type(table)):
                self.assertEqual(columns_of(self.written(table).nodes()), arrow.to_pydict())

    def test_values_of_trees_and_positions_come_back(self):
        for forest in map(forest_of, ["[&R] (a:0.5,b);", '{"left":null,"right":{"key":3}}\nnull']):
            again = self.written(forest.nodes(), forest.trees())
            self.assertEqual(again.schema, forest.schema)
            self.assertEqual([tree.to("json") for tree in again],
                             [tree.to("json") for tree in forest])

    def test_written_files_can_be_joined(self):
        def root_with(value, kind=None):
            out = io.BytesIO()
            treepack.write(out, pyarrow.table({"tree": [0], "node": [0], "parent": [None],
                                               "x": pyarrow.array([value], kind)}))
            return out.getvalue()

        numbers = pyarrow.list_(pyarrow.int64())
        for parts, expected in [
                ([root_with([], numbers), root_with([0.5])], [[], [0.5]]),
                ([root_with([], numbers), root_with(1)], ["[]", "1"]),
                ([root_with([[]], pyarrow.list_(numbers)), root_with([1])], ["[[]]", "[1]"]),
                ([root_with(None, pyarrow.binary()), root_with("a")], [None, "a"]),
                ([root_with(b"\xff"), root_with("a")], [b"\xff", b"a"])]:
            joined = treepack.open(io.BytesIO(b"".join(parts)))
            self.assertEqual(joined.nodes()["x"].to_list(), expected)

    def test_nodes_may_be_in_any_order(self):
        table = pyarrow.table({"tree": [0, 0, 0], "node": [30, 10, 20], "parent": [10, 20, None],
                               "label": ["leaf", "inner", "root"]})
        self.assertEqual(self.written(table)[0].to("newick"), "((leaf)inner)root;\n")

    def test_a_bad_table_raises_and_writes_nothing(self):
        for change, message in [({"parent": [None, 2, 1]}, "row .*cycle"),
                                ({"parent": [None, 0, 7]}, "row 2"),
                                ({"node": [0, 1, 1]}, "row"), ({"tree": [0, None, 0]}, "row"),
                                ({"parent": None}, "parent"), ({"odd": [{"a": 1}] * 3}, "odd")]:
            with self.subTest(change):
                table = pyarrow.table({name: cells for name, cells in (FOREST | change).items()
                                       if cells})
                self.assertRaisesRegex(treepack.MisuseError, message, self.written, table)
                self.assertEqual(self.files(), [])

    def test_a_stream_that_fails_raises(self):
        table = pyarrow.table(FOREST)

        def batches():
            yield from table.to_batches()
            raise RuntimeError("the query failed")

        stream = pyarrow.RecordBatchReader.from_batches(table.schema, batches())
        self.assertRaisesRegex(treepack.Error, "the query failed", self.written, stream)
        self.assertEqual(self.files(), [])

    def test_what_is_not_a_table_is_refused(self):
        class Giving:
            def __init__(self, capsule):
                self.__arrow_c_stream__ = lambda: capsule

        table = pyarrow.table(FOREST)
        self.assertRaisesRegex(TypeError, "Arrow table", self.written, FOREST)
        self.assertRaises(treepack.MisuseError, self.written, table["node"])
        for wrong in (3, table.schema.__arrow_c_schema__()):
            self.assertRaises(ValueError, self.written, Giving(wrong))
        once = Giving(table.__arrow_c_stream__())
        self.written(once)
        self.assertRaisesRegex(ValueError, "consumed", self.written, once)
