"""Markdown tables, and the marked places in a page that they are written to."""

import argparse
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from running import BenchmarkError


def escaped(text: str) -> str:
    """Text of a user's, such as a file's name, as a table's cell."""
    return re.sub(r"[\\`*\[\]<>|&]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    """The columns after the first `text_columns` hold numbers."""
    rule = ["---" if column < text_columns else "--:" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows])


def parser_of_parts(description: str | None, parts: Iterable[str]) -> argparse.ArgumentParser:
    """For a script whose parts each measure generated input, and fill one place in a page."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", choices=parts, action="append", help="a part to run")
    parser.add_argument("--page", type=Path, help="a Markdown page whose tables are replaced")
    parser.add_argument("--fraction", type=float, default=1,
                        help="shrinks every input, to try the script; the headings do not change")
    return parser


def publish(parts: Mapping[str, str], page: Path | None) -> None:
    """Prints the parts. In `page`, each replaces what is between <!-- NAME --> and <!-- end -->."""
    print("\n\n".join(parts.values()))
    if page is None:
        return
    text = page.read_text("utf-8")
    for name, part in parts.items():
        before, start, rest = text.partition(f"<!-- {name} -->\n")
        _, end, after = rest.partition("<!-- end -->")
        if not end:
            raise BenchmarkError(f"{page} has no place marked for '{name}'")
        text = f"{before}{start}\n{part}\n\n{end}{after}"
    page.write_text(text, "utf-8")
