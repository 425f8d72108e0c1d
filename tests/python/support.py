"""What the package's tests share, beyond the command-line tests' harness."""

import io
import subprocess
import sys
import textwrap
import unittest
import warnings
from pathlib import Path

import pyarrow
from harness import CORPUS, ToolTest, as_bytes, read_table

import treepack

WOOD = "((ash:0.1,yew:0.25)95:0.3,fir:1e-3);\n(ash,(yew,fir));\n[&R] (oak[&age=300],elm);\n"

needs_counts_of_reads = unittest.skipUnless(Path("/proc/self/io").exists(),
                                            "the system does not count what is read")


def bytes_read():
    return int(Path("/proc/self/io").read_text().split()[1])


def numbered(count, first=0):
    """Tree `n` has the leaves `an` and `b`, and the first has the length `n`.5."""
    return "".join(f"(a{n}:{n}.5,b:1.25);\n" for n in range(first, first + count))


def packed(text, level="fast", **options):
    file = io.BytesIO()
    treepack.pack(io.BytesIO(as_bytes(text)), file, level=level, **options)
    return file.getvalue()


def forest_of(text, **options):
    return treepack.open(io.BytesIO(packed(text, **options)))


def columns_of(table):
    return pyarrow.table(table).to_pydict()


def corpus_files(group=None):
    return [CORPUS / row["name"] for row in read_table(CORPUS / "manifest.tsv")
            if group in (None, row["group"])]


class Trickle(io.RawIOBase):
    """Reads and writes at most `most` bytes at a time."""

    def __init__(self, data=b"", can_seek=False, most=3):
        self.inner, self.can_seek, self.most = io.BytesIO(data), can_seek, most

    def read(self, size):
        return self.inner.read(min(size, self.most))

    def write(self, data):
        return self.inner.write(data[:self.most])

    def seekable(self):
        return self.can_seek

    def seek(self, *place):
        return self.inner.seek(*place) if self.can_seek else super().seek(*place)


class PackageTest(ToolTest):
    """A warning of the package's fails a test that does not expect it."""

    def setUp(self):
        super().setUp()
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", treepack.TreepackWarning)

    def file(self, name, data):
        return self.folder / self.write(name, data)

    def run_python(self, program):
        """What a new interpreter prints. It must end well, and say nothing on standard error."""
        result = subprocess.run([sys.executable, "-c", textwrap.dedent(program)], cwd=self.folder,
                                capture_output=True, text=True, timeout=600)
        self.assertEqual((result.returncode, result.stderr), (0, ""), result.stderr)
        return result.stdout
