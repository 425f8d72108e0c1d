"""count, list, random, rank and unrank on families, and count on equations."""

from harness import DATA, ToolTest, read_table

FAMILIES = ["full", "kary:3", "degrees:0,1,2", "degrees:0,2,3", "avl", "red-black", "btree:2,3",
            "btree:3,5"]


class Counts(ToolTest):
    def rows(self, *arguments):
        return [[int(word) for word in line.split()]
                for line in self.output("count", *arguments).splitlines()]

    def test_known_counts(self):
        known = read_table(DATA / "counts.tsv")
        for family in {row["family"] for row in known}:
            counts = dict(self.rows(family, 500, "--upto"))
            for row in known:
                if row["family"] == family:
                    self.assertEqual(counts[int(row["size"])], int(row["count"]), row)
            self.assertEqual(self.rows(family, 101), [[counts[101]]])
            for modulus in [10, 10**9 + 7, 10**30]:
                self.assertEqual(self.rows(family, 499, "--mod", modulus),
                                 [[counts[499] % modulus]])

    def test_by_height(self):
        self.assertEqual(self.rows("avl", 7, "--by", "height"), [[3, 1], [4, 16]])
        totals = [0] * 7
        for _, height, count in self.rows("avl", 31, "--by", "height", "--upto"):
            totals[height] += count
        self.assertEqual(totals[:6], [1, 1, 3, 15, 315, 108675])

    def test_by_strahler_number(self):
        self.assertEqual(self.rows("binary", 8, "--by", "strahler"), [[1, 128], [2, 1288], [3, 14]])

    def test_increasing_trees(self):
        self.assertEqual(self.rows("increasing", 9), [[7936]])

    def test_equations(self):
        self.assertEqual(self.rows("--equation", "A = x + A(x^2+x^3)", 16), [[97]])
        self.assertEqual(self.rows("--equation", "A = x + A(x^2+x^3)", 2000, "--upto", "--mod", 97),
                         self.rows("btree:2,3", 2000, "--upto", "--mod", 97))
        self.assertEqual(self.output("count", "--equation", "A = x + A^2/3", 3), "2/9\n")

    def test_bad_equations(self):
        self.assertIn("no unique solution", self.refusal("count", "--equation", "A = x + A", 5))
        self.assertIn("column 9: expected", self.refusal("count", "--equation", "A = x + ?", 5))

    def test_mistakes(self):
        for arguments in [[], ["avl"], ["avl", 5, "--mod", 1], ["avl", 5, "--mod", "p"],
                          ["avl", 5, "--by", "strahler"], ["full", 5, "--by", "height"],
                          ["btree:1,2", 5], ["--equation", "A = x"],
                          ["avl", 5, "--equation", "A = x"]]:
            self.refusal("count", *arguments, code=2)
        self.assertIn("did you mean 'red-black'", self.refusal("count", "redblack", 5, code=2))
        self.assertIn("--mod", self.refusal("count", "avl", 1_000_000))


class Shapes(ToolTest):
    def test_a_list_is_in_index_order(self):
        for family in FAMILIES:
            count = int(self.output("count", family, 7))
            indexes = "".join(f"7 {index}\n" for index in range(count))
            shapes = self.output("list", family, 7)
            self.assertEqual(self.output("rank", "--family", family, stdin=shapes), indexes)
            self.assertEqual(self.output("unrank", "--family", family, stdin=indexes), shapes)

    def test_red_nodes_have_square_brackets(self):
        self.assertEqual(self.output("list", "red-black", 3), "([..][..])\n((..)(..))\n")

    def test_random_trees_belong_to_their_family(self):
        for family in FAMILIES:
            shapes = self.output("random", family, 301, "--trees", 3, "--seed", 1)
            indexes = self.output("rank", "--family", family, stdin=shapes)
            self.assertEqual([line.split()[0] for line in indexes.splitlines()], ["301"] * 3)
            self.assertEqual(self.output("unrank", "--family", family, stdin=indexes), shapes)

    def test_large_trees_need_no_tables(self):
        for family in ["full", "kary:3", "degrees:0,1,2"]:
            self.assertEqual(self.output("random", family, 20_001, "--seed", 1).count("("), 20_001)

    def test_refusals(self):
        self.assertIn("no tree of 4 nodes", self.refusal("random", "full", 4))
        self.assertEqual(self.output("list", "full", 4), "")
        self.assertIn("up to size 10000", self.refusal("random", "avl", 10_001))
        self.assertRegex(self.refusal("rank", "--family", "avl", stdin="(((..).).)"),
                         "node 0 .* heights differ")
        self.assertIn("0 to 16", self.refusal("unrank", "--family", "avl", stdin="7 17"))
        self.refusal("list", "avl", 5, "--order", "level", code=2)
