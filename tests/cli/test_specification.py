"""The file that the specification explains is the one that the tool reads and writes."""

import re

from harness import ROOT, ToolTest


class ExampleFile(ToolTest):
    def setUp(self):
        super().setUp()
        self.page = (ROOT / "format-spec" / "example.md").read_text(encoding="utf-8")
        self.text = re.search(r"^    (.*\n)", self.page, re.M).group(1).encode()
        self.packed = b""
        for offset, digits in re.findall(r"^\| (\d+) \| `([0-9A-F ]+)` \|", self.page, re.M):
            self.assertEqual(int(offset), len(self.packed))
            self.packed += bytes.fromhex(digits)

    def test_it_unpacks_to_its_line(self):
        self.assertIn(f"the {len(self.packed)} bytes", self.page)
        self.assertEqual(self.unpack(self.packed), self.text)

    def test_it_is_what_pack_writes(self):
        self.assertEqual(self.pack(self.text, "--fast"), self.packed)
