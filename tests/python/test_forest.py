"""Forests, their tables and their trees."""

import gzip
import io
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import duckdb
import polars
import pyarrow
from support import WOOD, PackageTest, Trickle, columns_of, forest_of, numbered, packed

import treepack


class Forests(PackageTest):
    def test_it_describes_itself(self):
        forest = treepack.open(self.file("wood.nwk", WOOD))
        self.assertEqual(forest.schema, treepack.Schema(
            {"tree": "int64", "node": "int32", "parent": "int32", "label": "string",
             "length": "float64", "age": "int64"},
            {"tree": "int64", "nodes": "int32", "rooting": "string"}, None))
        self.assertRegex(repr(forest), "3 trees from '.*wood.nwk'; nodes have label, length, age;")
        self.assertEqual(forest_of('{"left":{},"right":null}').schema.arity, 2)

    def test_indexing_and_iteration_cross_blocks(self):
        forest = forest_of(numbered(100), block_size=100)
        self.assertEqual([tree["label"][1] for tree in forest], [f"a{n}" for n in range(100)])
        self.assertEqual([forest[n]["length"][1] for n in (57, -1, 0, -100)], [57.5, 99.5, .5, .5])
        self.assertEqual(forest[-2].index, 98)
        for number in (100, -101):
            self.assertRaises(IndexError, forest.__getitem__, number)
        self.assertRaisesRegex(TypeError, "trees=", forest.__getitem__, slice(2))

    def test_a_block_is_read_once_for_all_its_trees(self):
        file = Trickle(packed(numbered(100)), can_seek=True, most=1 << 20)
        forest = treepack.open(file)
        forest[0]
        file.most = 0
        self.assertEqual(forest[99]["label"][1], "a99")

    def test_what_was_taken_outlives_closing(self):
        with forest_of(WOOD) as forest:
            rows, tree = forest.nodes(), forest[0]
        self.assertEqual((len(rows["node"]), tree["label"][1]), (13, "95"))
        for call in (forest.nodes, lambda: forest[0], lambda: list(forest)):
            self.assertRaisesRegex(ValueError, "closed", call)

    def test_a_forest_may_have_no_trees(self):
        for forest in (forest_of(""), treepack.open(io.BytesIO())):
            self.assertEqual((len(forest), list(forest)), (0, []))
            self.assertEqual(columns_of(forest.nodes()), {"tree": [], "node": [], "parent": []})

    def test_threads_share_a_forest(self):
        data = packed(numbered(600), block_size=2000)
        for source in (self.file("a.trpk", data), Trickle(data, can_seek=True, most=100)):
            forest = treepack.open(source)

            def work(start):
                numbers = range(start, 600, 7)
                rows = pyarrow.table(forest.nodes(trees=slice(start, None, 7)))
                return [f"a{n}" for n in numbers] == rows["label"].to_pylist()[1::3] == [
                    forest[n]["label"][1] for n in numbers]

            with ThreadPoolExecutor(6) as pool:
                self.assertTrue(all(pool.map(work, range(40))))

    def test_only_large_text_goes_to_a_temporary_file(self):
        text = numbered(300).encode()
        expected = columns_of(forest_of(text).nodes())
        for limit, spills in ((len(text), 0), (len(text) - 1, 1)):
            for source in (self.file("a", text), self.file("b", gzip.compress(text)),
                           Trickle(text, most=50)):
                with (mock.patch("treepack._opening.MOST_TEXT_IN_MEMORY", limit),
                      mock.patch("tempfile.TemporaryFile", wraps=tempfile.TemporaryFile) as made):
                    self.assertEqual(columns_of(treepack.open(source).nodes()), expected)
                self.assertEqual(made.call_count, spills)

    def test_text_that_was_kept_unread_is_warned_of(self):
        text = b"(a,b);\n(a,(b,c"
        with self.assertWarns(treepack.TreepackWarning):
            self.assertEqual(len(treepack.open(io.BytesIO(text), lenient=True)), 1)
        with self.assertWarns(treepack.TreepackWarning):
            treepack.open(io.BytesIO(self.pack(text, "--lenient")))

    def test_the_package_imports_no_framework(self):
        self.assertEqual(self.run_python("""
            import io, sys, treepack
            tree = treepack.open(io.BytesIO(b"(a:1,b:2);"))[0]
            print(tree["label"].to_list(), treepack.dask.read_nodes.__name__)
            print({"numpy", "pyarrow", "dask", "pandas", "dendropy", "Bio"} & set(sys.modules))
            """), "[None, 'a', 'b'] read_nodes\nset()\n")


class Tables(PackageTest):
    def test_columns_and_trees_are_chosen(self):
        rows = forest_of(WOOD).nodes(["depth", "label"], slice(-1, None))
        self.assertEqual(list(rows), ["tree", "node", "parent", "depth", "label"])
        self.assertEqual(columns_of(rows), {
            "tree": [2, 2, 2], "node": [0, 1, 2], "parent": [None, 0, 0], "depth": [0, 1, 1],
            "label": [None, "oak", "elm"]})
        self.assertEqual(columns_of(forest_of(WOOD).trees()),
                         {"tree": [0, 1, 2], "nodes": [5, 5, 3], "rooting": [None, None, "R"]})

    def test_bad_names_fail_at_the_call(self):
        forest = forest_of(WOOD)
        self.assertRaisesRegex(treepack.MisuseError, "lenght", forest.nodes, ["lenght"])
        self.assertRaisesRegex(treepack.MisuseError, "label", forest.trees, ["label"])
        self.assertRaisesRegex(TypeError, "list of names", forest.nodes, "label")
        self.assertRaisesRegex(TypeError, "slice", forest.nodes, trees=[1, 2])
        self.assertRaises(KeyError, forest.nodes(["label"]).__getitem__, "length")

    def test_each_reading_starts_anew(self):
        rows = forest_of(numbered(100), block_size=100).nodes()
        begun = pyarrow.RecordBatchReader.from_stream(rows)
        self.assertLess(len(begun.read_next_batch()), 300)
        self.assertEqual(pyarrow.schema(rows), begun.schema)
        self.assertEqual(polars.DataFrame(rows).height, 300)
        query = "select count(*) from rows a join rows b on a.tree = b.tree and a.parent = b.node"
        self.assertEqual(duckdb.sql(query).fetchall(), [(200,)])

    def test_progress_adds_up_over_batches(self):
        reports = []
        rows = forest_of(numbered(100), block_size=100).nodes(progress=reports.append)
        for read in (pyarrow.table, lambda table: table["label"]):
            reports.clear()
            read(rows)
            self.assertEqual(reports[-1].trees, 100)


class Trees(PackageTest):
    def test_it_has_columns_and_values(self):
        first, _, last = forest_of(WOOD)
        self.assertEqual((len(first), first.parent.to_list()), (5, [None, 0, 1, 1, 0]))
        self.assertEqual(first["subtree_size"].to_list(), [5, 3, 1, 1, 1])
        self.assertEqual((first.values, last.values), ({}, {"rooting": "R"}))
        self.assertEqual(list(last), ["label", "length", "age"])
        self.assertRaisesRegex(KeyError, "lenght", first.__getitem__, "lenght")

    def test_it_converts_to_text(self):
        tree = forest_of(WOOD)[2]
        self.assertEqual(tree.to("newick", columns=["label"]), "(oak,elm);\n")
        self.assertEqual(tree.to("json"),
                         self.unpack(packed(WOOD), "--to", "json", "--trees", 2).decode())
        self.assertWarns(treepack.TreepackWarning, tree.to, "brackets")
        self.assertRaises(treepack.MisuseError, tree.to, "xls")

    def test_a_notebook_shows_a_drawing_and_no_warning(self):
        tree = forest_of(WOOD)[2]
        with self.assertWarns(treepack.TreepackWarning):
            drawing = tree.to("svg")
        self.assertIn(">oak</text>", drawing)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            self.assertEqual(tree._repr_svg_(), drawing)

    def test_a_tree_may_be_empty(self):
        tree = forest_of('{"a":1,"children":[]}\nnull\n')[1]
        self.assertEqual((len(tree), tree["a"].to_list()), (0, []))
        self.assertRaisesRegex(treepack.MisuseError, "no nodes", tree.to_dendropy)
