"""Runs the test files named, or all of them, and reports in the Test Anything Protocol."""

import sys
import unittest
from pathlib import Path


class TapResult(unittest.TestResult):
    """Prints one line a test, however many of its subtests fail."""

    def startTest(self, test):
        super().startTest(test)
        self.problems_before = len(self.errors), len(self.failures)
        self.skipped_before = len(self.skipped)

    def stopTest(self, test):
        super().stopTest(test)
        failed = (len(self.errors), len(self.failures)) != self.problems_before
        skipped = not failed and len(self.skipped) > self.skipped_before
        note = f" # SKIP {self.skipped[-1][1]}" if skipped else ""
        print(f"{'not ok' if failed else 'ok'} {self.testsRun} {test.id()}{note}", flush=True)


def main():
    folder = Path(__file__).resolve().parent
    result = TapResult()
    for pattern in sys.argv[1:] or ["test_*.py"]:
        path = folder / pattern
        unittest.TestLoader().discover(str(path.parent), path.name).run(result)
    print(f"1..{result.testsRun}")
    for test, trace in result.errors + result.failures:
        print(f"{test}\n{trace}", file=sys.stderr)
    return 0 if result.wasSuccessful() and result.testsRun > 0 else 1


if __name__ == "__main__":
    sys.exit(main())
