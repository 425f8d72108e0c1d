"""What the tests of the SQLite extension share."""

import json
import os
import subprocess
import unittest
from pathlib import Path

from harness import TREEPACK, ToolTest, needs_program

EXTENSION = Path(TREEPACK).parent / "sqlite" / "treepack.so"


def over_file(*arguments, name="t"):
    """The statement that makes a treepack_file table."""
    quoted = ", ".join(f"'{argument}'" for argument in arguments)
    return f"create virtual table temp.{name} using treepack_file({quoted});\n"


@needs_program("sqlite3")
@unittest.skipUnless(EXTENSION.exists(), "the extension was not built")
class ShellTest(ToolTest):
    def shell(self, sql):
        # An extension built with a sanitizer needs its runtime, which the shell lacks.
        runtime = os.environ.get("TREEPACK_SANITIZER_RUNTIME")
        extra = {"LD_PRELOAD": runtime, "LSAN_OPTIONS": "detect_leaks=0"} if runtime else {}
        result = subprocess.run(["sqlite3", "-batch", "-init", os.devnull, ":memory:"],
                                input=f".load '{EXTENSION}'\n{sql}\n", capture_output=True,
                                encoding="utf-8", cwd=self.folder, env=os.environ | extra)
        self.assertIn(result.returncode, (0, 1), result.stderr)
        return result

    def rows(self, sql):
        result = self.shell(".mode json\n" + sql)
        self.assertEqual(result.stderr, "")
        return [tuple(row.values()) for row in json.loads(result.stdout or "[]")]

    def check_same_answers(self, setup, pairs):
        """The two queries of each pair must agree, and most must have rows."""
        script = [f"select '#';\n{query};" for pair in pairs for query in pair]
        result = self.shell("\n".join([setup, ".mode quote", *script]))
        self.assertEqual(result.stderr, "")
        answers = result.stdout.split("'#'\n")[1:]
        self.assertEqual(len(answers), len(script))
        for (query, _), found, expected in zip(pairs, answers[::2], answers[1::2]):
            self.assertEqual(found, expected, query)
        self.assertGreater(sum(map(bool, answers)), len(answers) // 2)
