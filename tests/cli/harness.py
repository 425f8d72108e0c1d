"""What the command-line tests share.

TREEPACK names the program under test, and TREEPACK_CORPUS the folder of real dumps. A folder
named more-dumps beside that one has dumps in further dialects.
"""

import csv
import importlib.util
import json
import os
import resource
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
TREEPACK = str(Path(os.environ.get("TREEPACK", ROOT / "build" / "tools" / "treepack")).resolve())
CORPUS = os.environ.get("TREEPACK_CORPUS") and Path(os.environ["TREEPACK_CORPUS"]).resolve()
MORE_DUMPS = CORPUS and CORPUS.parent / "more-dumps"

needs_corpus = unittest.skipUnless(CORPUS, "TREEPACK_CORPUS is not set")
needs_more_dumps = unittest.skipUnless(MORE_DUMPS and MORE_DUMPS.is_dir(),
                                       "there is no more-dumps beside TREEPACK_CORPUS")
# For slow tests that take the tool through no code that other tests do not.
not_under_sanitizers = unittest.skipIf(os.environ.get("TREEPACK_SANITIZER_RUNTIME"),
                                       "the ordinary build runs it")


def needs_module(name):
    return unittest.skipUnless(importlib.util.find_spec(name), f"Python has no module {name}")


def needs_program(name):
    return unittest.skipUnless(shutil.which(name), f"{name} is not installed")


def read_table(path):
    """The rows of a tab-separated file, as dictionaries."""
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def small_stack():
    """For `preexec_fn`: a 256 KB stack, which threads inherit."""
    resource.setrlimit(resource.RLIMIT_STACK, (256 * 1024, 256 * 1024))


def as_bytes(data):
    return data.encode() if isinstance(data, str) else data


class ToolTest(unittest.TestCase):
    """Runs the program in `self.folder`, which is empty at the start of each test."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="treepack-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, data):
        (self.folder / name).write_bytes(as_bytes(data))
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def files(self):
        return sorted(os.listdir(self.folder))

    def run_tool(self, *arguments, stdin=b"", code=0, **options):
        """Checks the exit code. The result has `stdout` as bytes and `stderr` as text."""
        options.setdefault("stdout", subprocess.PIPE)
        result = subprocess.run([TREEPACK, *map(str, arguments)], input=as_bytes(stdin),
                                stderr=subprocess.PIPE, cwd=self.folder, timeout=600, **options)
        result.stderr = result.stderr.decode()
        self.assertEqual(result.returncode, code, f"{arguments}: {result.stderr}")
        return result

    def output(self, *arguments, **options):
        """Standard output, as text."""
        return self.run_tool(*arguments, **options).stdout.decode()

    def refusal(self, *arguments, code=1, **options):
        """The message of a run that must fail."""
        return self.run_tool(*arguments, code=code, **options).stderr

    def pack(self, text, *flags):
        return self.run_tool("pack", *flags, stdin=text).stdout

    def unpack(self, packed, *flags):
        return self.run_tool("unpack", *flags, stdin=packed).stdout

    def info(self, packed):
        return json.loads(self.output("info", "--json", "-", stdin=packed))


def random_newick(rng, trees, leaves=12):
    """Lines of Newick with labels and lengths."""
    lines = []
    for _ in range(trees):
        parts = [f"taxon{number}" for number in range(leaves)]
        while len(parts) > 1:
            pair = [f"{parts.pop(rng.randrange(len(parts)))}:{rng.random():.6f}" for _ in range(2)]
            parts.append(f"({','.join(pair)})")
        lines.append(parts[0] + ";\n")
    return lines
