"""What each level must beat."""

import math

from harness import (CORPUS, MORE_DUMPS, ToolTest, needs_corpus, needs_more_dumps,
                     not_under_sanitizers, read_table)

PEERS = ("gzip_9", "zstd_19_long", "xz_9e", "bzip2_9")
GROUP_TARGETS = {"phylo": 1.45, "boosted": 2.0, "treebank": 1.3, "json": 2.0, "table": 1.15}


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

    def ratios(self, folder, *flags):
        """By the row of the folder's manifest."""
        return [(row, min(int(row[peer]) for peer in PEERS) /
                 len(self.run_tool("pack", "-c", *flags, folder / row["name"]).stdout))
                for row in read_table(folder / "manifest.tsv")]

    def assert_beats(self, ratios, each, mean):
        for row, ratio in ratios:
            self.assertGreater(ratio, each, row["name"])
        self.assertGreaterEqual(geometric_mean([ratio for _, ratio in ratios]), mean)

    @needs_corpus
    @not_under_sanitizers
    def test_real_dumps_beat_the_general_compressors(self):
        ratios = self.ratios(CORPUS)
        self.assert_beats(ratios, each=1.15, mean=1.68)
        for group, target in GROUP_TARGETS.items():
            self.assert_beats([pair for pair in ratios if pair[0]["group"] == group], 1, target)
        self.assert_beats([pair for pair in ratios if "topo_" in pair[0]["name"]], 2, 2)
        self.assert_beats(self.ratios(CORPUS, "--best"), each=1.3, mean=1.88)
        self.assert_beats(self.ratios(CORPUS, "--fast"), each=0.6, mean=1)

    @needs_more_dumps
    @not_under_sanitizers
    def test_dumps_in_other_dialects_beat_them_too(self):
        self.assert_beats(self.ratios(MORE_DUMPS), each=1, mean=1.25)
        self.assert_beats(self.ratios(MORE_DUMPS, "--best"), each=1, mean=1.35)
