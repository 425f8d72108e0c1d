"""The benchmark of reading into Python, on tiny inputs. No time is judged here."""

import subprocess
import sys

from harness import ROOT
from support import PackageTest


class Benchmark(PackageTest):
    def test_each_reader_finds_every_node_and_gets_a_row(self):
        page = self.folder / "page.md"
        page.write_text((ROOT / "docs" / "benchmarks.md").read_text("utf-8"), "utf-8")
        subprocess.run([sys.executable, "-B", ROOT / "tools" / "bench" / "tables.py",
                        "--fraction=0.0001", "--only=many-trees", "--peers=DendroPy",
                        "--page", page], check=True, stdout=subprocess.DEVNULL)
        table = page.read_text("utf-8").split("<!-- many-trees -->")[1].split("<!-- end -->")[0]
        self.assertEqual([row.split(" | ")[0] for row in table.strip().splitlines()[2:]],
                         ["| treepack, `--fast` file", "| treepack, default file",
                          "| treepack, Newick", "| Parquet with zstd", "| DendroPy, Newick"])
