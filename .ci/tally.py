"""Prints how many test cases passed and how many failed, from a Meson testlog.json."""

import json
import re
import sys
from pathlib import Path

DOCTEST_TOTALS = re.compile(r"^\[doctest\] test cases:.*?(\d+) passed \| +(\d+) failed", re.M)
TAP_PASS = re.compile(r"^ok \d+(?!.*# SKIP)", re.M)
TAP_FAILURE = re.compile(r"^not ok \d+", re.M)


def count_cases(result: str, output: str) -> tuple[int, int]:
    """A program that reports no cases of its own counts as one; a skipped one, as none."""
    if result == "SKIP":
        return 0, 0
    if totals := DOCTEST_TOTALS.search(output):
        passed, failed = int(totals[1]), int(totals[2])
    else:
        passed, failed = len(TAP_PASS.findall(output)), len(TAP_FAILURE.findall(output))
    if result in ("OK", "EXPECTEDFAIL"):
        return max(passed, 1), failed
    return passed, max(failed, 1)


def main() -> None:
    programs = [json.loads(line) for line in Path(sys.argv[1]).read_text().splitlines()]
    counts = [count_cases(program["result"], program.get("stdout", "")) for program in programs]
    print(sum(passed for passed, _ in counts), sum(failed for _, failed in counts))


if __name__ == "__main__":
    main()
