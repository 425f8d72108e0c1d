"""The command `repack`."""

import fcntl
import os

from harness import CORPUS, DATA, ROOT, ToolTest, needs_corpus, not_under_sanitizers, read_table

TEXT = b"(a:1,b:2);\n(c:0.5,d:3);\n"


class Repack(ToolTest):
    def setUp(self):
        super().setUp()
        self.log = self.pack(TEXT) * 20
        self.write("log.trpk", self.log)

    def repack(self, packed, *flags):
        return self.run_tool("repack", *flags, stdin=packed).stdout

    def test_writes_a_copy(self):
        summary = self.run_tool("repack", "log.trpk", "-o", "out.trpk").stderr
        self.assertRegex(summary, r"^log.trpk -> out.trpk: 40 trees, .* in 20 blocks -> .* 1 block")
        self.assertEqual(self.read("out.trpk"), self.pack(TEXT * 20))
        self.assertEqual(self.read("log.trpk"), self.log)

    def test_takes_the_flags_of_pack(self):
        for flags in (["--fast"], ["--best", "--compatible", "0.1"], ["--navigable"],
                      ["--block-size", "100", "-T", "3"], ["--shape", "natural"]):
            with self.subTest(flags):
                self.assertEqual(self.repack(self.log, *flags), self.pack(TEXT * 20, *flags))

    def test_replaces_each_file_that_it_can(self):
        self.write("cut.trpk", self.log[:-1])
        message = self.refusal("repack", "--in-place", "cut.trpk", "log.trpk")
        self.assertRegex(message, r"cut.trpk: offset \d+: the file ends.*'treepack recover'")
        self.assertEqual(self.read("cut.trpk"), self.log[:-1])
        self.assertEqual(self.read("log.trpk"), self.pack(TEXT * 20))
        self.assertEqual(self.files(), ["cut.trpk", "log.trpk"])

    def test_leaves_a_log_that_is_locked(self):
        with open(self.folder / "log.trpk") as log:
            fcntl.flock(log, fcntl.LOCK_EX)
            self.assertIn("another writer", self.refusal("repack", "--in-place", "log.trpk"))
        self.assertEqual(self.read("log.trpk"), self.log)

    def test_leaves_no_copy_of_a_damaged_file(self):
        self.write("log.trpk", self.log[:500] + b"oops" + self.log[504:])
        self.assertIn("treepack recover", self.refusal("repack", "log.trpk", "-o", "out.trpk"))
        self.assertEqual(self.files(), ["log.trpk"])

    def test_needs_to_be_told_where_to_write(self):
        for arguments in (["log.trpk"], ["--in-place"], ["--in-place", "-"],
                          ["--in-place", "log.trpk", "-o", "x"], ["--best", "--fast"]):
            self.refusal("repack", *arguments, code=2)
        self.assertIn("same file", self.refusal("repack", "-f", "log.trpk", "-o", "log.trpk"))
        self.assertEqual(self.read("log.trpk"), self.log)

    def test_advises_mixing_columns(self):
        files = ROOT / "format-spec" / "conformance" / "files"
        log = b"".join((files / f"good-column-{name}.trpk").read_bytes()
                       for name in ("list", "paths") * 5)
        self.assertIn("--mix-columns", self.run_tool("repack", stdin=log).stderr)
        mixed = self.repack(log, "--mix-columns")
        self.assertEqual((self.info(mixed)["blocks"], self.unpack(mixed)), (1, self.unpack(log)))

    def assert_survives(self, packed, *conversions):
        joined = self.repack(packed, "--fast")
        cut = self.repack(joined, "--fast", "--block-size", "1")
        for flags in ([], *conversions):
            expected = self.unpack(packed, *flags)
            self.assertEqual(self.unpack(joined, *flags), expected)
            self.assertEqual(self.unpack(cut, *flags), expected)

    def test_keeps_the_quirks(self):
        paths = [DATA / "quirks" / row["file"] for row in read_table(DATA / "quirks/expected.tsv")]
        twice = [path for path in paths if os.path.getsize(path) < 10_000 for _ in range(2)]
        packed = self.run_tool("pack", "--fast", "--lenient", "-c", *twice).stdout
        self.assert_survives(packed, ["--to", "json"])

    @not_under_sanitizers
    def test_keeps_every_good_conformance_file(self):
        files = sorted((ROOT / "format-spec" / "conformance" / "files").glob("good-*"))
        self.assert_survives(b"".join(path.read_bytes() * 2 for path in files))

    @needs_corpus
    @not_under_sanitizers
    def test_comes_close_to_pack_on_real_dumps(self):
        for name in ("mrbayes_pythons.t", "ptb_gum_academic.ptb", "xgbdump_diamonds.json"):
            with self.subTest(name):
                text = (CORPUS / name).read_bytes()
                copy = self.repack(self.pack(text, "--fast", "--block-size", "8K"))
                self.assertEqual(self.unpack(copy), text)
                self.assertLess(len(copy), len(self.pack(text)) * 1.02)
