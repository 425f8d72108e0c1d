"""The benchmark scripts, on tiny inputs. No time is judged here."""

import json
import random
import shutil
import subprocess
import sys
from xml.etree import ElementTree

from harness import ROOT, TREEPACK, ToolTest, needs_program, not_under_sanitizers, random_newick


@not_under_sanitizers
class BenchmarkTest(ToolTest):
    def setUp(self):
        super().setUp()
        shutil.copy(ROOT / "docs" / "benchmarks.md", self.folder / "page.md")

    def run_script(self, name, *arguments, tool=TREEPACK):
        return subprocess.run([sys.executable, "-B", ROOT / "tools" / "bench" / name, *arguments,
                               "--treepack", tool, "--page", "page.md"],
                              cwd=self.folder, capture_output=True, encoding="utf-8")

    def rows(self, first_cell):
        lines = self.read("page.md").decode().splitlines()
        return [line[2:-2].split(" | ") for line in lines if line.startswith(f"| {first_cell} |")]

    def lossy_tool(self):
        """Packs as the real one does, and unpacks a byte too many."""
        script = f'#!/bin/sh\n"{TREEPACK}" "$@"\n[ "$1" = pack ] || echo\n'
        (self.folder / self.write("lossy", script)).chmod(0o755)
        return "lossy"


@needs_program("bzip2")
@needs_program("xz")
@needs_program("zstd")
class Corpus(BenchmarkTest):
    def setUp(self):
        super().setUp()
        (self.folder / "dumps").mkdir()
        self.text = "".join(random_newick(random.Random(1), 20))
        self.write("dumps/a|b.nwk", self.text)

    def run_corpus(self, **options):
        return self.run_script("corpus.py", "dumps", "--runs=1", "--large=0.01",
                               "--sizes=sizes.json", **options)

    def test_the_page_gets_true_sizes_and_a_chart_and_slow_sizes_are_reused(self):
        self.assertEqual(self.run_corpus().returncode, 0)
        [row] = self.rows(r"a\|b.nwk")
        sizes = [int(cell.replace(",", "")) for cell in row[1:-1]]
        self.assertEqual(sizes[0], len(self.text))
        self.assertEqual(sizes[-3:], [len(self.pack(self.text, *level))
                                      for level in (["--fast"], ["--best"], [])])
        self.assertEqual(row[-1], f"{min(sizes[1:5]) / sizes[-1]:.2f}")
        self.assertIn("treepack --fast", ElementTree.fromstring(self.read("page.svg")).itertext())

        [(digest, known)] = json.loads(self.read("sizes.json")).items()
        self.write("sizes.json", json.dumps({digest: known | {"xz -9e": sizes[-1] // 2}}))
        self.write("dumps/manifest.tsv", "name\tgroup\na|b.nwk\tmine\n")
        self.assertEqual(self.run_corpus().returncode, 0)
        self.assertEqual(self.rows("mine")[0][-1], "0.50")

    def test_a_failed_round_trip_stops_it(self):
        result = self.run_corpus(tool=self.lossy_tool())
        self.assertEqual(result.returncode, 1)
        self.assertIn("treepack did not restore", result.stderr)


class Scale(BenchmarkTest):
    def test_every_part_is_written_to_the_page(self):
        self.write("page.md", "".join(f"<!-- {part} -->\nstale\n<!-- end -->\n"
                                      for part in ("threads", "stream", "tree", "start",
                                                   "machine")))
        self.assertEqual(self.run_script("scale.py", "--fraction=0.0001").returncode, 0)
        self.assertNotIn(b"stale", self.read("page.md"))
        self.assertEqual([row[1] for row in self.rows("--fast")], ["pack", "unpack"] * 3)

    def test_a_failed_round_trip_stops_it(self):
        for part in ("threads", "stream", "tree"):
            result = self.run_script("scale.py", "--fraction=0.0001", f"--only={part}",
                                     tool=self.lossy_tool())
            self.assertEqual(result.returncode, 1)
            self.assertIn("treepack did not restore", result.stderr)


class Summaries(BenchmarkTest):
    def run_long(self, **options):
        return self.run_script("summaries.py", "--fraction=0.0001", "--only=long-run", **options)

    def test_each_form_of_a_long_run_is_written_to_the_page(self):
        self.write("page.md", "".join(f"<!-- {part} -->\nstale\n<!-- end -->\n"
                                      for part in ("long-run", "summaries-machine")))
        self.assertEqual(self.run_long().returncode, 0)
        self.assertNotIn(b"stale", self.read("page.md"))
        self.assertEqual([len(self.rows(form)) for form in ("default", "--fast", "text")], [1] * 3)

    def test_forms_that_disagree_stop_it(self):
        script = f'#!/bin/sh\n"{TREEPACK}" "$@"\n[ "$1" = pack ] || echo "$@"\n'
        (self.folder / self.write("unsteady", script)).chmod(0o755)
        result = self.run_long(tool="unsteady")
        self.assertEqual(result.returncode, 1)
        self.assertIn("gave another tree", result.stderr)
