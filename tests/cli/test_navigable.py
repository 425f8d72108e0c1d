"""`pack --navigable`, through the commands that read any file."""

import gzip

from harness import CORPUS, DATA, ToolTest, needs_corpus, read_table

TEXT = "((oak:1.50,elm:2)0.9[&r={1,2}],ash);\n(elm,oak);\n"


class Navigable(ToolTest):
    def check_as_any_other(self, text):
        packed = self.pack(text, "--navigable", "--lenient")
        self.assertTrue(self.unpack(packed) == text)
        self.assertTrue(self.unpack(packed, "--to", "json") ==
                        self.unpack(self.pack(text, "--fast", "--lenient"), "--to", "json"))
        return packed

    def test_awkward_files_come_back_and_convert(self):
        for row in read_table(DATA / "quirks" / "expected.tsv"):
            with self.subTest(row["file"]):
                self.check_as_any_other((DATA / "quirks" / row["file"]).read_bytes())

    @needs_corpus
    def test_real_dumps_come_back_and_huge_trees_are_within_twice_gzip(self):
        for row in read_table(CORPUS / "manifest.tsv"):
            with self.subTest(row["name"]):
                text = (CORPUS / row["name"]).read_bytes()
                packed = self.pack(text, "--navigable")
                self.assertTrue(self.unpack(packed) == text)
                if row["name"].startswith("huge_"):
                    self.assertLess(len(packed), 2 * len(gzip.compress(text)))

    def test_info_says_what_is_indexed(self):
        info = self.info(self.check_as_any_other(TEXT.encode()))
        self.assertEqual(info["shape_coding"], "navigable")
        self.assertEqual({column["name"] for column in info["columns"]
                          if "indexed" in column["coding"]}, {"label"})

    def test_it_excludes_the_other_ways_to_store_shapes(self):
        for flags in (["--fast"], ["--family", "avl"], ["--shape", "index"], ["--order", "split"]):
            self.assertIn("--navigable cannot",
                          self.refusal("pack", "--navigable", *flags, stdin=TEXT, code=2))
