"""Real dumps as earlier releases packed them. TREEPACK_RELEASED names a folder for each release."""

import hashlib
import os
import unittest
from pathlib import Path

from harness import ToolTest, read_table

RELEASED = os.environ.get("TREEPACK_RELEASED")


@unittest.skipUnless(RELEASED, "TREEPACK_RELEASED is not set")
class Released(ToolTest):
    def test_every_file_gives_the_text_and_the_trees_that_it_gave(self):
        manifests = sorted(Path(RELEASED).resolve().glob("*/manifest.tsv"))
        self.assertTrue(manifests)
        for manifest in manifests:
            rows = read_table(manifest)
            self.assertEqual({row["name"] for row in rows},
                             {file.name for file in manifest.parent.glob("*.trpk")})
            for row in rows:
                file = manifest.parent / row["name"]
                for key, flags in (("text_sha256", ["-c"]), ("json_sha256", ["--to", "json"])):
                    with self.subTest(str(file), key=key):
                        output = self.run_tool("unpack", *flags, file).stdout
                        self.assertEqual(hashlib.sha256(output).hexdigest(), row[key])
