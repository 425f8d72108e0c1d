"""Paths and file objects, as input and as output."""

import gzip
import io
import os
import tempfile
import threading
import traceback
from unittest import mock

import pyarrow
from support import WOOD, PackageTest, Trickle, columns_of, forest_of, numbered, packed

import treepack


class Broken(Exception):
    pass


class Failing(io.BytesIO):
    """Raises once `fails` is set."""

    fails = True

    def read(self, size):
        return self.refuse() or super().read(size)

    def write(self, data):
        return self.refuse() or super().write(data)

    def refuse(self):
        if self.fails:
            raise Broken("the cable is out")


class FileObjects(PackageTest):
    def test_short_reads_and_writes_lose_nothing(self):
        for can_seek in (False, True):
            with self.subTest(can_seek=can_seek):
                data, text = Trickle(), Trickle()
                treepack.pack(Trickle(gzip.compress(WOOD.encode()), can_seek), data, level="fast")
                self.assertEqual(data.inner.getvalue(), packed(WOOD))
                treepack.unpack(Trickle(packed(WOOD), can_seek), text)
                self.assertEqual(text.inner.getvalue().decode(), WOOD)
                for given in (packed(WOOD), WOOD.encode()):
                    self.assertEqual(columns_of(treepack.open(Trickle(given, can_seek)).nodes()),
                                     columns_of(forest_of(WOOD).nodes()))

    def test_a_file_is_read_from_where_it_stands_and_left_open(self):
        file = io.BytesIO(b"junk" + packed(WOOD))
        file.seek(4)
        with treepack.open(file) as forest:
            self.assertEqual(forest[2]["label"].to_list(), [None, "oak", "elm"])
        self.assertFalse(file.closed)

    def test_a_file_that_only_claims_to_seek_is_streamed(self):
        file = gzip.GzipFile(fileobj=Trickle(gzip.compress(packed(WOOD))))
        self.assertEqual(treepack.open(file)[2]["label"][1], "oak")

    def test_a_writer_need_not_count(self):
        pieces = []
        treepack.unpack(io.BytesIO(packed(WOOD)), mock.Mock(["write"], write=pieces.append))
        self.assertEqual(b"".join(pieces).decode(), WOOD)

    def test_a_non_blocking_file_does_not_pass_for_an_empty_one(self):
        reading, writing = os.pipe2(os.O_NONBLOCK)
        with open(reading, "rb", 0) as source, open(writing, "wb", 0) as target:
            self.assertRaises(BlockingIOError, treepack.open, source)
            with self.assertRaises(BlockingIOError):
                treepack.unpack(io.BytesIO(packed(numbered(100_000))), target)

    def test_text_mode_is_explained(self):
        with open(self.file("a.nwk", WOOD)) as source, tempfile.NamedTemporaryFile("w") as target:
            self.assertRaisesRegex(TypeError, "text mode.*'rb'", treepack.open, source)
            with self.assertRaisesRegex(TypeError, "text mode.*'wb'"):
                treepack.pack(self.folder / "a.nwk", target)
        self.assertRaisesRegex(TypeError, "BytesIO", treepack.open, WOOD.encode())

    def test_a_file_s_exception_comes_out_as_itself(self):
        table = pyarrow.table(forest_of(WOOD).nodes())
        self.assertRaises(Broken, treepack.pack, io.BytesIO(WOOD.encode()), Failing())
        self.assertRaises(Broken, treepack.unpack, io.BytesIO(packed(WOOD)), Failing())
        self.assertRaises(Broken, treepack.write, Failing(), table)

        file = Failing(packed(WOOD, block_size=1))
        file.fails = False
        forest = treepack.open(file)
        file.fails = True
        self.assertRaises(Broken, lambda: forest.nodes()["label"])
        self.assertRaisesRegex(OSError, "the cable is out", pyarrow.table, forest.nodes())
        with self.assertRaisesRegex(Broken, "in refuse"):
            try:
                forest[1]
            except Broken:
                raise Broken(traceback.format_exc())
        file.fails = False
        self.assertEqual(len(forest[1]), 5)

    def test_an_exception_passes_through_decompression(self):
        data = io.BytesIO(gzip.compress(numbered(1000).encode())[:500])
        source = mock.Mock(["read"], read=lambda size: data.read(size) or Failing().read(size))
        self.assertRaises(Broken, treepack.pack, source, io.BytesIO())


class Paths(PackageTest):
    def test_a_missing_file_is_named(self):
        missing = str(self.folder / "no" / "file")
        for call in (lambda: treepack.open(missing), lambda: treepack.unpack(missing, io.BytesIO()),
                     lambda: treepack.pack(io.BytesIO(WOOD.encode()), missing)):
            with self.assertRaises(FileNotFoundError) as caught:
                call()
            self.assertEqual(caught.exception.filename, missing)
        self.assertRaises(IsADirectoryError, treepack.open, self.folder)
        self.assertRaises(IsADirectoryError, treepack.pack, io.BytesIO(), self.folder)

    def test_an_error_or_a_refused_warning_keeps_the_old_output(self):
        path = self.file("out", "precious")
        for lenient, raised in ((False, treepack.ParseError), (True, treepack.TreepackWarning)):
            with self.assertRaises(raised):
                treepack.pack(io.BytesIO(b"(a,b);\n(a,(b"), path, lenient=lenient)
            self.assertEqual((self.files(), self.read("out")), (["out"], b"precious"))

    def test_the_input_may_be_the_output(self):
        path = self.file("same", WOOD)
        treepack.pack(path, path)
        treepack.unpack(path, path)
        self.assertEqual(self.read("same").decode(), WOOD)
        treepack.pack(path, path)
        forest = treepack.open(path)
        treepack.write(path, forest.nodes(trees=slice(2)))
        self.assertEqual((len(treepack.open(path)), len(forest[2])), (2, 3))

    def test_a_link_and_a_mode_are_kept(self):
        self.file("private", "").chmod(0o640)
        (self.folder / "link").symlink_to("private")
        treepack.unpack(io.BytesIO(packed(WOOD)), self.folder / "link")
        self.assertEqual(self.read("private").decode(), WOOD)
        self.assertEqual((self.folder / "private").stat().st_mode & 0o777, 0o640)

    def test_a_named_pipe_is_written_and_read_in_place(self):
        pipe = self.folder / "pipe"
        os.mkfifo(pipe)
        writer = threading.Thread(target=treepack.pack, args=(io.BytesIO(WOOD.encode()), pipe))
        writer.start()
        self.assertEqual(len(treepack.open(pipe)), 3)
        writer.join()
        self.assertTrue(pipe.is_fifo())

    def test_a_file_that_shrinks_is_an_error(self):
        path = self.file("a.trpk", packed(WOOD, block_size=1))
        with open(path, "rb", 0) as file:
            forests = treepack.open(path), treepack.open(file)
            os.truncate(path, 10)
            for forest in forests:
                self.assertRaisesRegex(treepack.InputOutputError, "a.trpk.*shrank", list, forest)

    def test_closing_gives_the_descriptor_back(self):
        path = self.file("a.trpk", packed(WOOD))
        before = len(os.listdir("/dev/fd"))
        with treepack.open(path) as forest:
            lengths = forest[0]["length"]
            self.assertEqual(len(os.listdir("/dev/fd")), before + 1)
        self.assertEqual((len(os.listdir("/dev/fd")), lengths[1]), (before, 0.3))
