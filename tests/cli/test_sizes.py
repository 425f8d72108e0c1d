"""What the default mode must beat."""

import math

from harness import CORPUS, ToolTest, needs_corpus, not_under_sanitizers, read_table

PEERS = ("gzip_9", "zstd_19_long", "xz_9e", "bzip2_9")
GROUP_TARGETS = {"phylo": 1.45, "boosted": 2.0, "treebank": 1.35, "json": 2.0, "table": 1.15}
TOPOLOGY_TARGETS = {"topo_525taxa.nwk": 7188, "boot_topo_pythons.nwk": 6500}


def geometric_mean(ratios):
    return math.exp(sum(map(math.log, ratios)) / len(ratios))


class Sizes(ToolTest):
    def test_a_line_costs_under_100_bytes_more_than_its_text(self):
        lines = [
            "x;",
            "((..)(..))",
            "(fox:2.5e-07,(owl:-0.031,hen:4E+2)88:-0.0,yak:7);",
            "((kea,tui)[&region=nz,!color=#102030,span={1.5,2.5}],emu);",
            "(ROOT (ADVP (RB Well)) (. !))",
            '{"a":1,"b":"x","c":true,"d":2.5,"e":[1,2,3],"f":null,"g":"hello"}',
        ]
        for line in lines:
            with self.subTest(line):
                self.assertLess(len(self.pack(line + "\n")), len(line) + 1 + 100)

    @needs_corpus
    @not_under_sanitizers
    def test_real_dumps_beat_the_general_compressors(self):
        ratios = {group: [] for group in GROUP_TARGETS}
        for row in read_table(CORPUS / "manifest.tsv"):
            size = len(self.run_tool("pack", "-c", CORPUS / row["name"]).stdout)
            best = min(int(row[peer]) for peer in PEERS)
            self.assertLess(size, TOPOLOGY_TARGETS.get(row["name"], best), row["name"])
            ratios[row["group"]].append(best / size)
        for group, target in GROUP_TARGETS.items():
            self.assertGreaterEqual(geometric_mean(ratios[group]), target, group)
        self.assertGreaterEqual(geometric_mean(sum(ratios.values(), [])), 1.65)
