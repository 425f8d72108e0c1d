#!/usr/bin/env python3
"""Compares treepack with general compressors in size and in speed: on a folder of dumps, and on one
large generated file."""

import argparse
import csv
import hashlib
import json
import shutil
import sys
import tempfile
from pathlib import Path

import corpus_report
from compressors import (GENERAL, LARGE_INPUT_PEERS, LEVELS, TIMED_PEERS, ZPAQ, filters_for,
                         round_trip, stronger_peers)
from corpus_report import FileResult
from page import publish
from random_newick import write_large_input
from running import DEFAULT_TOOL, BenchmarkError, run_filter

MANIFEST = "manifest.tsv"

# By a file's SHA-256, then by compressor.
KnownSizes = dict[str, dict[str, int]]


def list_files(folder: Path) -> list[dict[str, str]]:
    """The manifest's rows, or without one a row for each file."""
    if (folder / MANIFEST).exists():
        with (folder / MANIFEST).open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    return [{"name": path.name} for path in sorted(folder.iterdir()) if path.is_file()]


def measure(source: Path, entry: dict[str, str], names: list[str], options: argparse.Namespace,
            scratch: Path) -> FileResult:
    print(entry["name"], file=sys.stderr)
    tool = options.treepack.resolve()
    result = FileResult(entry, source.stat().st_size)
    for name in names:
        result.sizes[name] = round_trip(name, tool, source, scratch)
    # The compressors take turns, so that a change in the machine's load falls on them all.
    for name in names * options.runs:
        filters = filters_for(name, tool)
        for times, command, given in ((result.pack_times, filters.pack, source),
                                      (result.unpack_times, filters.unpack, scratch / name)):
            seconds = run_filter(command, given).cpu
            times[name] = min(seconds, times.get(name, seconds))
    return result


def measure_dump(entry: dict[str, str], options: argparse.Namespace, known: KnownSizes,
                 scratch: Path) -> FileResult:
    source = (options.folder / entry["name"]).resolve()
    result = measure(source, entry, [*LEVELS, *TIMED_PEERS, *stronger_peers()], options, scratch)
    slow = known.setdefault(hashlib.sha256(source.read_bytes()).hexdigest(), {})
    for name in GENERAL + ([ZPAQ] if shutil.which("zpaq") else []):
        if name not in slow and name not in result.sizes:
            slow[name] = round_trip(name, options.treepack, source, scratch)
    result.sizes |= slow
    return result


def measure_large_input(options: argparse.Namespace, scratch: Path) -> FileResult:
    source = scratch / "large"
    write_large_input(source, options.large * 1e6)
    return measure(source, {"name": "the large input"}, [*LEVELS, *LARGE_INPUT_PEERS], options,
                   scratch)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"the dumps, with or without a {MANIFEST}")
    parser.add_argument("--treepack", type=Path, default=DEFAULT_TOOL, help="the program")
    parser.add_argument("--runs", type=int, default=3, help="timed runs, of which the best counts")
    parser.add_argument("--large", type=float, default=100, help="the generated file's MB")
    parser.add_argument("--page", type=Path, help="a Markdown page whose tables are replaced; "
                        "the chart goes beside it, as an .svg of the same name")
    parser.add_argument("--sizes", type=Path, help="a JSON file that remembers the sizes reached "
                        "by the slow compressors, which then run only on files new to it")
    options = parser.parse_args()
    if options.runs < 1 or options.large <= 0:
        parser.error("--runs and --large must be above 0")
    return options


def main() -> None:
    options = parse_arguments()
    remembers = options.sizes is not None and options.sizes.exists()
    known: KnownSizes = json.loads(options.sizes.read_text()) if remembers else {}
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        for entry in list_files(options.folder):
            results.append(measure_dump(entry, options, known, Path(scratch)))
            if options.sizes is not None:
                options.sizes.write_text(json.dumps(known, indent=1, sort_keys=True) + "\n")
        if not results:
            raise BenchmarkError(f"{options.folder} has no files")
        large = measure_large_input(options, Path(scratch))
    publish(corpus_report.tables(results, large), options.page)
    if options.page is not None:
        options.page.with_suffix(".svg").write_text(corpus_report.chart(results, large), "utf-8")


if __name__ == "__main__":
    try:
        main()
    except (BenchmarkError, OSError) as error:
        sys.exit(f"corpus.py: {error}")
