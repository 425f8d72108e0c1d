"""What each level of `pack` chooses."""

import random

from harness import ToolTest, not_under_sanitizers, random_newick

TEXT = "".join(random_newick(random.Random(1), 3000))


def balanced_tree(leaves, leaf):
    parts = [leaf(number) for number in range(leaves)]
    while len(parts) > 1:
        parts = [f"({','.join(parts[at:at + 2])})" for at in range(0, len(parts), 2)]
    return parts[0] + ";\n"


class Levels(ToolTest):
    def codings(self, text, *flags):
        packed = self.pack(text, *flags)
        self.assertTrue(self.unpack(packed) == text.encode())
        return self.output("dump", "-", stdin=packed)

    def test_the_default_uses_tables_but_not_for_release_0_1(self):
        self.assertIn("label: tabled", self.codings(TEXT))
        for flags in (["--fast"], ["--compatible", "0.1"], ["--best", "--compatible", "0.1"]):
            self.assertNotIn("tabled", self.codings(TEXT, *flags))

    def test_each_level_is_smaller_than_the_one_before(self):
        fast, default, best = (len(self.pack(TEXT, *flags))
                               for flags in (["--fast"], [], ["--best"]))
        self.assertGreater(fast, default)
        self.assertGreaterEqual(default, best)

    def test_flags_that_contradict_each_other_are_refused(self):
        for flags in (["--best", "--fast"], ["--best", "--navigable"],
                      ["--compatible", "0.1", "--navigable"], ["--compatible", "0.0"]):
            self.assertIn(flags[0], self.refusal("pack", *flags, stdin="(a,b);", code=2))

    def test_fast_stores_large_trees_that_hardly_differ_in_a_few_bytes_each(self):
        names = [f"t{number}" for number in range(128)]
        rng = random.Random(2)
        text = ""
        for _ in range(200):
            at = rng.randrange(0, 128, 2)
            names[at], names[at + 1] = names[at + 1], names[at]
            text += balanced_tree(128, names.__getitem__)
        self.assertIn("clades", self.codings(text, "--fast"))
        self.assertLess(len(self.pack(text, "--fast")), 200 * 8)

    @not_under_sanitizers
    def test_a_huge_tree_has_the_same_bytes_on_any_number_of_threads(self):
        rng = random.Random(3)
        text = balanced_tree(1 << 18, lambda number: f"name_{rng.randrange(1 << 30)}"
                                                     f"[&n={number % 97}]:{rng.random():.8f}")
        self.assertGreater(len(text), 8 << 20)
        packed = self.pack(text, "--threads", 1)
        self.assertTrue(self.pack(text, "--threads", 3) == packed)
        self.assertTrue(self.unpack(packed) == text.encode())
