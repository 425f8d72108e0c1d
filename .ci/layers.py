"""Checks that includes point one way: each folder of the library uses only those before it.

The order is that of the table in docs/architecture.md, which therefore cannot go out of date.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ROOT / "libcodec" / "src"
INCLUDE = re.compile(r'^\s*#\s*include "([^"]+)"', re.M)


def listed_folders() -> list[str]:
    page = (ROOT / "docs" / "architecture.md").read_text()
    library = page.partition("## The library")[2].partition("\n## ")[0]
    return re.findall(r"^\| `(\w+)/` \|", library, re.M)


def includes_under(folder: Path) -> Iterator[tuple[Path, str]]:
    for file in sorted([*folder.rglob("*.h"), *folder.rglob("*.cpp")]):
        for header in INCLUDE.findall(file.read_text()):
            yield file.relative_to(ROOT), header


def faults() -> Iterator[str]:
    order = listed_folders()
    present = {folder.name for folder in SOURCES.iterdir() if folder.is_dir()}
    for name in sorted(present ^ set(order)):
        yield f"docs/architecture.md and libcodec/src disagree on whether there is a {name}/"

    allowed = {SOURCES / name: ["treepack", *order[:place + 1]] for place, name in enumerate(order)}
    allowed[ROOT / "libcodec" / "include"] = ["treepack"]
    for folder, usable in allowed.items():
        for file, header in includes_under(folder):
            if header.partition("/")[0] not in usable or ".." in header:
                yield f"{file} must not include {header}"

    # The build denies the tools a path to src/, but could not stop one that is spelled out.
    for file, header in includes_under(ROOT / "tools"):
        if "libcodec/" in header or "tests/" in header:
            yield f"{file} must not include {header}"


def main() -> int:
    found = list(faults())
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
