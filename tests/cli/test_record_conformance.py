"""The conformance records, through the C interface of the shared library beside the tool."""

import ctypes
import json
import unittest
from collections import Counter
from ctypes import POINTER, byref, c_char_p, c_size_t, c_void_p
from pathlib import Path

from harness import ROOT, TREEPACK, read_table

LIBRARY = Path(TREEPACK).parents[1] / "libcodec" / "libtreepack.so"
RECORDS = read_table(ROOT / "format-spec" / "conformance" / "records.tsv")
ELEMENTS = {"bool": ctypes.c_uint8, "int64": ctypes.c_int64, "uint64": ctypes.c_uint64,
            "float32": ctypes.c_uint32, "float64": ctypes.c_uint64}


class Column(ctypes.Structure):
    _fields_ = [("values", c_void_p), ("present", c_void_p)]


class Tree(ctypes.Structure):
    _fields_ = [("nodes", c_size_t), ("child_counts", POINTER(ctypes.c_uint32)),
                ("slots", POINTER(ctypes.c_uint8)), ("columns", POINTER(Column))]


@unittest.skipUnless(LIBRARY.exists() and b"__asan_" not in LIBRARY.read_bytes(),
                     "there is no shared library that Python can load")
class Records(unittest.TestCase):
    def setUp(self):
        self.library = ctypes.CDLL(str(LIBRARY))
        self.library.treepack_context_new.restype = c_void_p
        self.library.treepack_status_name.restype = c_char_p
        self.context = c_void_p(self.library.treepack_context_new())
        self.addCleanup(self.library.treepack_context_free, self.context)

    def decode(self, stored, record):
        """The status's name, and the tree."""
        library, context = self.library, self.context
        schema, codec, tree = c_void_p(), c_void_p(), Tree()
        self.addCleanup(library.treepack_schema_free, schema)
        self.addCleanup(library.treepack_codec_free, codec)
        status = (
            library.treepack_schema_decode(context, stored, c_size_t(len(stored)), byref(schema))
            or library.treepack_codec_new(context, schema, byref(codec))
            or library.treepack_record_decode(context, codec, record, c_size_t(len(record)),
                                              byref(tree)))
        return library.treepack_status_name(status).decode(), tree

    def encode(self, stored, tree, capacity):
        """With a codec of its own, so that the one that holds the tree is left alone."""
        library, context = self.library, self.context
        schema, codec, size = c_void_p(), c_void_p(), c_size_t()
        record = ctypes.create_string_buffer(capacity)
        self.addCleanup(library.treepack_schema_free, schema)
        self.addCleanup(library.treepack_codec_free, codec)
        status = (
            library.treepack_schema_decode(context, stored, c_size_t(len(stored)), byref(schema))
            or library.treepack_codec_new(context, schema, byref(codec))
            or library.treepack_record_encode(context, codec, byref(tree), record,
                                              c_size_t(capacity), byref(size)))
        self.assertEqual(library.treepack_status_name(status), b"ok")
        return record.raw[:size.value]

    def assert_is_forest(self, tree, forest):
        """Compares the shape, and the values of fixed size."""
        children = Counter(forest["parents"])
        self.assertEqual(tree.child_counts[:tree.nodes],
                         [children[node] for node in range(len(forest["parents"]))])
        if forest["arity"]:
            self.assertEqual(tree.slots[:tree.nodes], forest["positions"])
        for number, column in enumerate(forest["columns"]):
            if element := ELEMENTS.get(column["type"]):
                values = ctypes.cast(tree.columns[number].values, POINTER(element))
                expected = [int(v, 16) if isinstance(v, str) else v for v in column["values"]]
                self.assertEqual([values[row] for row in column["rows"]], expected)

    def test_each_record_has_its_result(self):
        for row in RECORDS:
            with self.subTest(row["name"]):
                record = bytes.fromhex(row["record"])
                status, tree = self.decode(bytes.fromhex(row["schema"]), record)
                self.assertEqual(status, "ok" if row["result"] == "forest" else row["result"])
                if row["detail"].startswith("{"):
                    self.assert_is_forest(tree, json.loads(row["detail"]))

    def test_each_good_record_is_what_its_tree_encodes_to(self):
        for row in (row for row in RECORDS if row["result"] == "forest"):
            with self.subTest(row["name"]):
                stored, record = bytes.fromhex(row["schema"]), bytes.fromhex(row["record"])
                status, tree = self.decode(stored, record)
                self.assertEqual(status, "ok")
                self.assertEqual(self.encode(stored, tree, len(record)).hex(), record.hex())
