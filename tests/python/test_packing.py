"""`pack` and `unpack`: their options, errors, warnings and progress."""

import contextlib
import fcntl
import gzip
import io
import lzma
import pickle
import random
import re
import subprocess

from harness import ROOT, random_newick
from support import WOOD, PackageTest, numbered, packed

import treepack


def unpacked(data, **options):
    text = io.BytesIO()
    treepack.unpack(io.BytesIO(data), text, **options)
    return text.getvalue().decode()


class Packing(PackageTest):
    def test_each_level_writes_what_the_tool_writes(self):
        text = "".join(random_newick(random.Random(1), 1500)).encode()
        self.assertNotEqual(self.pack(text), self.pack(text, "--compatible", "0.1"))
        for level in (None, "default"):
            self.assertEqual(packed(text, level), self.pack(text))
        self.assertEqual(packed(text, None, compatible="0.1"),
                         self.pack(text, "--compatible", "0.1"))
        self.assertEqual(packed(text, "best"), self.pack(text, "--best"))
        self.assertEqual(packed(text, "fast", block_size=500, threads=3),
                         self.pack(text, "--fast", "--block-size", 500))
        self.assertEqual(packed(text, "navigable"), self.pack(text, "--navigable"))

    def test_repack_writes_what_pack_would(self):
        copy = io.BytesIO()
        log = packed(b"(a,b);\n") * 30
        self.assertEqual(treepack.repack(io.BytesIO(log), copy, level="fast", block_size=70), 30)
        self.assertEqual(copy.getvalue(), packed(b"(a,b);\n" * 30, "fast", block_size=70))

    def test_repack_replaces_a_log_under_its_lock(self):
        path = self.file("log.trpk", packed(b"(a,b);\n") * 30)
        with open(path) as held, self.assertRaisesRegex(treepack.Error, "another writer"):
            fcntl.flock(held, fcntl.LOCK_EX)
            treepack.repack(path, path)
        self.assertEqual(treepack.repack(path, path), 30)
        self.assertEqual(self.read("log.trpk"), self.pack("(a,b);\n" * 30))

    def test_text_comes_back_through_paths(self):
        self.assertEqual(treepack.pack(self.file("a.nwk", WOOD), str(self.folder / "a.trpk")), 3)
        self.assertEqual(treepack.unpack(str(self.folder / "a.trpk"), self.folder / "b.nwk"), 3)
        self.assertEqual(self.read("b.nwk").decode(), WOOD)

    def test_output_of_several_megabytes_comes_back(self):
        text = numbered(150_000)
        self.assertTrue(unpacked(packed(text)) == text)

    def test_trees_and_columns_are_chosen(self):
        data = packed(WOOD)
        self.assertEqual(unpacked(data, trees=slice(1, 2)), "(ash,(yew,fir));\n")
        self.assertEqual(unpacked(data, to="newick", columns=["label"], trees=slice(2, None, -2)),
                         "(oak,elm);\n((ash,yew)95,fir);\n")
        self.assertEqual(unpacked(data, trees=slice(-10**30, 10**30)), WOOD)

    def test_formulas_are_guarded_unless_refused(self):
        data = packed("('=1+1',b);")
        with self.assertWarnsRegex(treepack.TreepackWarning, "formula"):
            self.assertIn("'=1+1", unpacked(data, to="csv"))
        self.assertNotIn("'", unpacked(data, to="csv", guard_formulas=False))

    def test_a_table_s_columns_can_be_named(self):
        data = packed("a,b,c\nx,,\ny,x,\nz,y,x\n", dialect="csv", id_column="a", parent_column="b")
        self.assertEqual(unpacked(data, to="newick", columns=[]), "(());\n")

    def test_compressed_text_is_read(self):
        zstd = subprocess.run(["zstd"], input=WOOD.encode(), capture_output=True).stdout
        for data in (gzip.compress(WOOD.encode()), zstd, lzma.compress(WOOD.encode())):
            self.assertEqual(unpacked(packed(data + data)), WOOD * 2)
            self.assertEqual(len(treepack.open(io.BytesIO(data))), 3)
            self.assertRaises(treepack.TruncatedError, packed, data[:-6])
            self.assertWarnsRegex(treepack.TreepackWarning, "padding", packed, data + b"\n")

    def test_wrong_arguments_are_named(self):
        for options, message in [({"level": "quick"}, "level must be one of"),
                                 ({"compatible": "0.0"}, "compatible must be one of '0.1'"),
                                 ({"compatible": "0.1", "level": "navigable"}, "cannot read"),
                                 ({"dialect": "nwk"}, "dialect must be one of 'newick'"),
                                 ({"threads": 0}, "threads"), ({"block_size": -1}, "block_size")]:
            self.assertRaisesRegex(treepack.MisuseError, message, packed, WOOD, **options)
        self.assertRaisesRegex(TypeError, "memory_limit", packed, WOOD, memory_limit="4G")
        self.assertRaisesRegex(TypeError, "progress", packed, WOOD, progress="yes")
        for options, message in [({"to": "xls"}, "format"), ({"columns": ["label"]}, "needs to="),
                                 ({"trees": slice(0, 1, 0)}, "step"),
                                 ({"trees": slice(None, None, -1)}, "with to=")]:
            self.assertRaisesRegex(ValueError, message, unpacked, packed(WOOD), **options)


class Errors(PackageTest):
    def test_bad_text_has_a_place_and_advice(self):
        path = self.file("run.nwk", "(a,b);\n(a,(b,c")
        with self.assertRaises(treepack.ParseError) as caught:
            treepack.pack(path, io.BytesIO())
        error = caught.exception
        self.assertEqual((error.filename, error.line, error.column), (str(path), 2, 8))
        self.assertRegex(str(error), r"run\.nwk: line 2, column 8: .*lenient=True")

    def test_a_warning_points_at_the_caller(self):
        with self.assertWarnsRegex(treepack.TreepackWarning, "line 2") as caught:
            treepack.pack(io.BytesIO(b"(a,b);\n(a,(b,c"), io.BytesIO(), lenient=True)
        self.assertEqual(caught.filename, __file__)

    def test_the_wrong_kind_of_input_is_refused(self):
        self.assertRaisesRegex(treepack.ParseError, r"unpack\(\)", packed, packed(WOOD))
        self.assertRaises(treepack.NotTreepackError, unpacked, WOOD.encode())
        self.assertRaisesRegex(treepack.ParseError, "dialect=", packed, "hello there")

    def test_a_limit_is_kept_and_warned_of(self):
        with self.assertWarnsRegex(treepack.TreepackWarning, "memory_limit="):
            data = packed(numbered(20_000), memory_limit=50_000)
        with self.assertRaisesRegex(treepack.LimitError, "memory_limit="):
            unpacked(data, memory_limit=50_000)

    def test_a_message_cannot_drive_a_terminal(self):
        with self.assertRaises(treepack.ParseError) as caught:
            treepack.open(self.file("\x1b[2J\udcff", "(a,"))
        self.assertTrue(str(caught.exception).isprintable())

    def test_every_kind_of_error_has_a_class_that_pickles(self):
        header = (ROOT / "libcodec" / "include" / "treepack" / "error.h").read_text()
        kinds = re.findall(r"^  (\w+)", re.search(r"ErrorKind \{(.*?)\}", header, re.S)[1], re.M)
        errors = {kind: treepack._errors.from_library(number, 0, "why", "f", 7, 0, 0)
                  for number, kind in enumerate(kinds, 1)}
        self.assertEqual(set(map(type, errors.values())), set(treepack.Error.__subclasses__()))
        for kind, base in [("no_memory", MemoryError), ("misuse", ValueError), ("io", OSError)]:
            self.assertIsInstance(errors[kind], base)
        for error in errors.values():
            copy = pickle.loads(pickle.dumps(error))
            self.assertEqual((type(copy), str(copy), copy.filename, copy.offset),
                             (type(error), "f: offset 7: why", "f", 7))


class Reports(PackageTest):
    def test_a_function_hears_the_totals(self):
        text, reports = numbered(1000), []
        data = packed(text, block_size=1000, progress=reports.append)
        self.assertEqual(reports[-1], treepack.Progress(1000, len(text)))
        unpacked(data, progress=reports.append)
        self.assertEqual(reports[-1].trees, 1000)
        self.assertLess(reports[-1].bytes, len(data))

    def test_a_function_stops_endless_work_by_raising(self):
        class Endless:
            def read(self, size):
                return (b"(a,b);\n" * (size // 7)) or b"\n"

        calls = []

        def stop(progress):
            calls.append(progress)
            raise ZeroDivisionError

        with self.assertRaises(ZeroDivisionError):
            treepack.pack(Endless(), self.folder / "out.trpk", level="fast", progress=stop)
        self.assertEqual((len(calls), self.files()), (1, []))

    def test_true_draws_one_line(self):
        with contextlib.redirect_stderr(io.StringIO()) as stderr:
            treepack.pack(self.file("a.nwk", numbered(1200)), io.BytesIO(), progress=True)
        self.assertRegex(stderr.getvalue(), r"\A\r[^\n]*a\.nwk: 1,200 trees, [^\n]*\n\Z")
