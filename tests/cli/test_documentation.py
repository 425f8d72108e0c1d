"""Runs the `console` examples of the manual, each page's in order in one folder."""

import os
import re
import shutil
import subprocess

from harness import ROOT, TREEPACK, ToolTest


def examples(page):
    """Each command after a `$ `, with the text shown under it. There, `...` stands for anything."""
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            yield example.split("\n", 1)


class Documentation(ToolTest):
    def run_shell(self, command):
        path = os.path.dirname(TREEPACK) + os.pathsep + os.environ["PATH"]
        return subprocess.run(["bash", "-c", command], cwd=self.folder, encoding="utf-8",
                              env=os.environ | {"PATH": path}, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def test_the_readme_shows_what_happens(self):
        (self.folder / "tools").mkdir()
        shutil.copy(ROOT / "tools" / "sample.nwk", self.folder / "tools")
        self.check_examples("README.md", more_than=2)
        self.assertEqual(self.read("sample.svg"), (ROOT / "docs" / "sample.svg").read_bytes())

    def test_the_command_line_page_shows_what_happens(self):
        self.check_examples("docs/command-line.md", more_than=10)

    def test_the_dialects_page_shows_what_happens(self):
        self.check_examples("docs/dialects.md", more_than=4)

    def test_the_summaries_page_shows_what_happens(self):
        self.check_examples("docs/summaries.md", more_than=3)
        page = (ROOT / "docs" / "summaries.md").read_text("utf-8")
        for command in ("clades", "consensus"):
            for flag in re.findall(r"--[a-z-]+", self.output(command, "--help")):
                self.assertIn(flag, page + (ROOT / "docs" / "command-line.md").read_text("utf-8"))

    def check_examples(self, page, more_than):
        shown = list(examples(ROOT / page))
        self.assertGreater(len(shown), more_than)
        for command, expected in shown:
            with self.subTest(command):
                pattern = ".*".join(map(re.escape, expected.split("...")))
                self.assertRegex(self.run_shell(command).stdout, rf"(?s)\A{pattern}\Z")

    def test_the_library_pages_quote_the_compiled_examples(self):
        sources = "".join((ROOT / "libcodec" / "examples" / name).read_text("utf-8")
                          for name in ("tour.cpp", "tree_log.c"))
        for page in ("library.md", "embedding.md", "tables.md", "navigation.md", "schemas.md"):
            text = (ROOT / "docs" / page).read_text("utf-8")
            blocks = re.findall(r"^```c(?:pp)?\n(.*?)^```", text, re.M | re.S)
            self.assertTrue(blocks)
            for paragraph in "\n".join(blocks).split("\n\n"):
                self.assertTrue("".join(paragraph.split()) in "".join(sources.split()), paragraph)

    def test_the_command_line_page_names_every_option(self):
        page = (ROOT / "docs" / "command-line.md").read_text("utf-8")
        for command in ("pack", "unpack", "repack", "extract", "info", "dump", "verify", "recover"):
            for flag in re.findall(r"--[a-z-]+", self.output(command, "--help")):
                self.assertIn(flag, page)

    def test_the_examples_in_help_work(self):
        shutil.copy(ROOT / "tools" / "sample.nwk", self.folder / "trees.nwk")
        self.write("leaves.txt", "human\ngibbon\n")
        self.write("regions.csv", "code,above\nEU,\nFR,EU\n")
        self.write("run.trees.trpk", self.pack("(a:1,b:2);\n" * 1100))
        for command in ("pack", "unpack", "repack", "extract", "clades", "consensus",
                        "info", "dump", "verify", "recover"):
            for example in re.findall(r"^  (treepack .*)", self.output(command, "--help"), re.M):
                result = self.run_shell(example)
                self.assertEqual(result.returncode, 0, result.stdout)
            if command == "pack":
                os.remove(self.folder / "trees.nwk")
