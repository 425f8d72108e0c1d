"""Runs the Python examples of the manual, each page's in order in one folder."""

import contextlib
import doctest
import io
import re
import shutil

from harness import ROOT
from support import PackageTest


class Manual(PackageTest):
    def check_examples(self, page, more_than):
        (self.folder / "tools").mkdir()
        shutil.copy(ROOT / "tools" / "sample.nwk", self.folder / "tools")
        blocks = re.findall(r"^```pycon\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)
        examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
        report = io.StringIO()
        with contextlib.chdir(self.folder):
            runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
            failed, attempted = runner.run(examples, out=report.write)
        self.assertEqual(failed, 0, report.getvalue())
        self.assertGreater(attempted, more_than)

    def test_the_readme_shows_what_happens(self):
        self.check_examples("README.md", more_than=2)

    def test_the_python_page_shows_what_happens(self):
        self.check_examples("docs/python.md", more_than=20)
