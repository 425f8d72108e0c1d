"""Checks that includes point one way: each folder of the library uses only those before it.

The order is that of the table in docs/architecture.md, which therefore cannot go out of date. Also
checks that each frozen file names a section that the specification has.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ROOT / "libcodec" / "src"
INCLUDE = re.compile(r'^\s*#\s*include "([^"]+)"', re.M)
FROZEN = re.compile(r'// Format: ([\w.-]+), "([^"]+)"\.\n')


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


def unknown_sections() -> Iterator[str]:
    pages = {page.name: page.read_text() for page in (ROOT / "format-spec").glob("*.md")}
    for file in sorted([*SOURCES.rglob("*.h"), *SOURCES.rglob("*.cpp")]):
        named = FROZEN.match(file.read_text())
        if named and f"# {named[2]}\n" not in pages.get(named[1], ""):
            yield f"{file.relative_to(ROOT)} names a section that {named[1]} does not have"


def main() -> int:
    found = [*faults(), *unknown_sections()]
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
