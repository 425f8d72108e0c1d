"""Damaged files raise, and never end the interpreter."""

import io
import warnings

import duckdb
import polars
import pyarrow
from harness import ROOT
from support import PackageTest, numbered, packed

import treepack

CONFORMANCE = ROOT / "format-spec" / "conformance" / "files"


def read_everything(data):
    forest = treepack.open(io.BytesIO(data))
    columns = [[table[name].to_list() for name in table]
               for table in (forest.nodes(), forest.trees())]
    return columns, [tree.to("json") for tree in forest]


class Damage(PackageTest):
    def test_a_changed_byte_raises_or_changes_nothing(self):
        data = packed(numbered(6), block_size=40)
        intact, refused = read_everything(data), 0
        for place in range(len(data)):
            try:
                damaged = data[:place] + bytes([data[place] ^ 0x41]) + data[place + 1:]
                self.assertEqual(read_everything(damaged), intact, place)
            except treepack.Error:
                refused += 1
        self.assertGreater(refused, 0.9 * len(data))

    def test_a_cut_file_raises(self):
        data = packed(numbered(6), block_size=40)
        for size in range(4, len(data)):
            self.assertRaises(treepack.TruncatedError, treepack.open, io.BytesIO(data[:size]))

    def test_conformance_files_raise_only_the_package_s_errors(self):
        warnings.simplefilter("ignore", treepack.TreepackWarning)
        files = [*CONFORMANCE.glob("bad-*.trpk"), *CONFORMANCE.glob("unsupported-*.trpk")]
        refused = 0
        for path in files:
            try:
                read_everything(path.read_bytes())
            except treepack.Error:
                refused += 1
        # The rest have their defects in the layout, which tables do not read.
        self.assertGreater(refused, len(files) / 2)

    def test_each_consumer_reports_damage_in_a_later_block(self):
        data = bytearray(packed(numbered(40_000), block_size=400_000))
        data[len(data) * 3 // 4] ^= 1
        rows = treepack.open(self.file("bad.trpk", data)).nodes()
        with self.assertRaises(treepack.CorruptError) as caught:
            rows["length"]
        self.assertEqual(caught.exception.filename, str(self.folder / "bad.trpk"))
        self.assertGreater(caught.exception.offset, 0)
        for consume in (pyarrow.table, polars.DataFrame,
                        lambda table: duckdb.from_arrow(table).fetchall()):
            self.assertRaisesRegex(Exception, r"bad\.trpk: .*checksum", consume, rows)
