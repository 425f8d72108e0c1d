"""Writes the conformance files and their tables. It never replaces a good file, or a good row."""

import argparse
import sys
from pathlib import Path

from . import (block_cases, column_cases, container_cases, dictionary_cases, layout_cases,
               model_cases, navigable_cases, operand_cases, record_cases, shape_cases,
               spelling_cases, tabled_cases, tool_cases, tree_model_cases)
from .results import file_outcome, record_outcome

PAGES = [container_cases, block_cases, shape_cases, column_cases, operand_cases, layout_cases,
         spelling_cases, model_cases, tree_model_cases, tabled_cases, navigable_cases, tool_cases]
RECORD_PAGES = [record_cases, dictionary_cases]


class Table:
    """Starts with the good rows that are already in the file."""

    def __init__(self, path: Path, *more_headings: str) -> None:
        self.path = path
        self.header = "\t".join(["name", "result", "detail", *more_headings]) + "\n"
        lines = path.read_text().splitlines(keepends=True) if path.exists() else []
        self.rows = {line.split("\t")[0]: line for line in lines if line.startswith("good-")}
        self.kept = set(self.rows)
        self.complaints: list[str] = []

    def add(self, name: str, intended: str, result: str, detail: str, *more: str) -> bool:
        if name in self.rows:
            self.complaints.append(f"{name}: two cases have this name")
        elif intended != ("good" if result in ("text", "forest") else result):
            self.complaints.append(f"{name}: should be {intended}, but is {result}: {detail}")
        else:
            self.rows[name] = "\t".join([name, result, detail, *more]) + "\n"
            return True
        return False

    def save(self) -> list[str]:
        self.path.write_text(self.header + "".join(sorted(self.rows.values())))
        return self.complaints


def write_files(folder: Path) -> list[str]:
    table = Table(folder / "files.tsv")
    (folder / "files").mkdir(parents=True, exist_ok=True)
    for case in (case for page in PAGES for group in page.GROUPS for case in group()):
        path = folder / "files" / f"{case.name}.trpk"
        if case.result == "good" and path.exists() != (path.name in table.kept):
            table.complaints.append(f"{path.name}: the file or its row is lost; restore it")
        elif path.name not in table.kept:
            data = case.make()
            if table.add(path.name, case.result, *file_outcome(data)):
                path.write_bytes(data)
    return table.save()


def write_records(folder: Path) -> list[str]:
    table = Table(folder / "records.tsv", "schema", "record")
    for case in (case for page in RECORD_PAGES for group in page.GROUPS for case in group()):
        if case.name not in table.kept:
            table.add(case.name, case.result, *record_outcome(case.schema, case.record),
                      case.schema.hex(), case.record.hex())
    return table.save()


def main() -> int:
    parser = argparse.ArgumentParser(prog="conformance", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parent)
    folder = parser.parse_args().folder
    complaints = write_files(folder) + write_records(folder)
    for complaint in complaints:
        print(complaint, file=sys.stderr)
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
