"""Arrays, as Python objects, in Arrow and in NumPy."""

import gc
import io

import numpy
import pyarrow
from numpy.testing import assert_array_equal
from support import WOOD, PackageTest, forest_of

import treepack

SAMPLES = {
    "bool": (pyarrow.bool_(), [True, None, False]),
    "int64": (pyarrow.int64(), [-5, None, 0]),
    "uint64": (pyarrow.uint64(), [2**64 - 1, None, 0]),
    "float32": (pyarrow.float32(), [0.5, None, -2.0]),
    "float64": (pyarrow.float64(), [0.1, None, 1e300]),
    "string": (pyarrow.string(), ["ä", None, ""]),
    "binary": (pyarrow.binary(), [b"\xff\0", None, b""]),
    "list<int64>": (pyarrow.list_(pyarrow.int64()), [[1, 2], None, [3, 4]]),
    "list<list<string>>": (pyarrow.list_(pyarrow.list_(pyarrow.string())),
                           [[["a", None, "b"], ["c"]], None, [["d"]]]),
}


def array_of(cells, kind, block_size=None):
    """Each cell is a tree, so small blocks give the array many pieces."""
    count, file = len(cells), io.BytesIO()
    table = pyarrow.table({"tree": range(count), "node": [0] * count,
                           "parent": pyarrow.nulls(count, "int32"),
                           "cells": pyarrow.array(cells, kind)})
    treepack.write(file, table, level="fast", block_size=block_size)
    return treepack.open(io.BytesIO(file.getvalue())).nodes()["cells"]


class Arrays(PackageTest):
    def test_every_type_reads_alike_in_one_piece_and_in_many(self):
        for name, (kind, sample) in SAMPLES.items():
            for block_size in (None, 1):
                with self.subTest(name, block_size=block_size):
                    cells = sample * 7
                    array = array_of(cells, kind, block_size)
                    self.assertEqual(len(array._pieces) > 1, block_size == 1)
                    self.assertEqual((array.type, len(array), array.null_count), (name, 21, 7))
                    self.assertEqual([array[row] for row in range(-21, 21)], cells * 2)
                    for part in (slice(None), slice(4, 15), slice(9, 2), slice(None, None, -4)):
                        self.assertEqual(list(array[part]), cells[part])
                        exported = pyarrow.array(array[part])
                        exported.validate(full=True)
                        self.assertEqual(exported, pyarrow.array(cells[part], kind))

    def test_a_long_array_iterates_whole(self):
        self.assertEqual(list(array_of(range(10_000), "int64", 30_000)), list(range(10_000)))

    def test_it_is_read_only_and_bounded(self):
        array = forest_of(WOOD)[2]["label"]
        self.assertEqual(repr(array), "<treepack.Array of 3 string: [None, 'oak', 'elm']>")
        self.assertRaises(IndexError, array.__getitem__, 3)
        with self.assertRaises(TypeError):
            array[0] = "ash"


class ToNumPy(PackageTest):
    def test_numbers_are_shared_and_outlive_the_forest(self):
        tree = forest_of(WOOD)[0]
        parent, length = numpy.asarray(tree.parent), numpy.asarray(tree["length"], copy=False)
        self.assertTrue(numpy.shares_memory(length, numpy.asarray(tree["length"])))
        self.assertEqual(pyarrow.array(tree["length"]).buffers()[1].address, length.ctypes.data)
        self.assertFalse(numpy.shares_memory(length, numpy.array(tree["length"])))
        self.assertRaises(ValueError, length.setflags, write=True)
        del tree
        gc.collect()
        forest_of(WOOD.replace("0.", "9."))[0]["length"]
        assert_array_equal(parent, numpy.array([-1, 0, 1, 1, 0], "int32"), strict=True)
        assert_array_equal(length, [numpy.nan, 0.3, 0.1, 0.25, 0.001])

    def test_pieces_are_joined_by_a_copy(self):
        array = array_of([1, 2, 3], "int64", block_size=1)
        assert_array_equal(numpy.asarray(array), numpy.array([1, 2, 3]), strict=True)
        assert_array_equal(numpy.asarray(array[:0]), numpy.empty(0, "int64"), strict=True)
        self.assertRaises(ValueError, numpy.asarray, array, copy=False)

    def test_a_null_never_passes_for_a_value(self):
        integers, flags = array_of([7, None], "int64"), array_of([True, None], "bool")
        assert_array_equal(numpy.asarray(integers), numpy.array([7, numpy.nan]), strict=True)
        assert_array_equal(numpy.asarray(flags, float), [1, numpy.nan])
        self.assertEqual(numpy.asarray(flags).tolist(), [True, None])
        self.assertEqual(numpy.asarray(integers, object).tolist(), [7, None])
        self.assertEqual(numpy.asarray(array_of([2**53 + 1, None], "int64")).tolist(),
                         [2**53 + 1, None])
        parent = forest_of(WOOD)[0].parent
        for array, dtype in [(integers, int), (flags, bool), (parent, "uint32"), (parent, bool),
                             (array_of([0.5, None], "float64"), int)]:
            self.assertRaisesRegex(ValueError, "nulls", numpy.asarray, array, dtype)

    def test_other_types_have_a_cell_for_each_row(self):
        self.assertEqual(numpy.asarray(array_of([True, False], "bool")).dtype, bool)
        lists = numpy.asarray(array_of([[1, 2], [3, 4]], pyarrow.list_(pyarrow.int64())))
        self.assertEqual((lists.shape, lists[1]), ((2,), [3, 4]))
