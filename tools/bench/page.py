"""Markdown tables, and the marked places in a page that they are written to."""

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
