#!/usr/bin/env python3
"""Measures how treepack scales, on generated Newick: threads, long streams, one huge tree, and
start-up."""

import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from page import parser_of_parts, publish, table
from random_newick import random_tree, write_large_input
from running import (DEFAULT_TOOL, BenchmarkError, Command, Job, Usage, check_same,
                     describe_machine, run_filter)

MODES: dict[str, list[str]] = {"default": [], "--fast": ["--fast"]}
STEPS = ("pack", "unpack")
# Longer inputs repeat a piece of this size. That gains nothing, as it is longer than a block.
PIECE_BYTES = 10_000_000
MOST_RUNS, ENOUGH_SECONDS = 5, 10


def best_run(command: Command, source: Path, target: Path) -> Usage:
    """Short runs are noisy, so they are repeated."""
    runs: list[Usage] = []
    while len(runs) < MOST_RUNS and sum(run.wall for run in runs) < ENOUGH_SECONDS:
        runs.append(run_filter(command, source, target))
    return min(runs, key=lambda run: run.wall)


@dataclass
class Bench:
    tool: Path
    scratch: Path
    fraction: float  # Of the full sizes.

    def command(self, step: str, mode: str, threads: int) -> Command:
        flags = MODES[mode] if step == "pack" else []
        return [self.tool, step, "-q", "--threads", str(threads), *flags]

    def round_trip(self, text: Path, mode: str, threads: int) -> dict[str, Usage]:
        packed, restored = self.scratch / "packed", self.scratch / "restored"
        used = {"pack": best_run(self.command("pack", mode, threads), text, packed),
                "unpack": best_run(self.command("unpack", mode, threads), packed, restored)}
        check_same(text, restored, "treepack")
        return used

    def dump(self, megabytes: int) -> Command:
        """A command that prints about so many megabytes of trees."""
        piece = self.scratch / "piece"
        if not piece.exists():
            write_large_input(piece, PIECE_BYTES * self.fraction)
        return ["cat", *[piece] * (megabytes * 1_000_000 // PIECE_BYTES)]

    def piped_round_trip(self, dump: Command, mode: str) -> dict[str, Usage]:
        packed = self.scratch / "packed"
        with packed.open("wb") as file:
            source = Job(dump, stdout=subprocess.PIPE)
            pack = source.into(self.command("pack", mode, 2), file)
            used = {"pack": pack.finish()}
            source.finish()
        source = Job(["cat", packed], stdout=subprocess.PIPE)
        unpack = source.into(self.command("unpack", mode, 2), subprocess.PIPE)
        restored = checksum_of(unpack)
        used["unpack"] = unpack.finish()
        source.finish()
        again = Job(dump, stdout=subprocess.PIPE)
        if restored != checksum_of(again):
            raise BenchmarkError("treepack did not restore a stream")
        again.finish()
        return used


def checksum_of(job: Job) -> bytes:
    with job.output() as stream:
        return subprocess.run(["cksum"], stdin=stream, capture_output=True, check=True).stdout


def measure_threads(bench: Bench) -> str:
    text = bench.scratch / "text"
    with text.open("wb") as file:
        Job(bench.dump(100), stdout=file).finish()
    rows = []
    for mode in MODES:
        one, two = (bench.round_trip(text, mode, threads) for threads in (1, 2))
        rows += [[mode, step, f"{one[step].wall:.2f}", f"{two[step].wall:.2f}",
                  f"{one[step].wall / two[step].wall:.2f}×"] for step in STEPS]
    return table(["Mode", "Step", "One thread, s", "Two threads, s", "Speed-up"], rows, 2)


def growth_rows(mode: str, small: dict[str, Usage], large: dict[str, Usage],
                memory_unit: float) -> list[list[str]]:
    return [[mode, step, f"{small[step].cpu:.2f}", f"{large[step].cpu:.2f}",
             f"{large[step].cpu / small[step].cpu:.1f}×",
             f"{large[step].peak_bytes / memory_unit:.0f}"] for step in STEPS]


def measure_stream(bench: Bench) -> str:
    rows = []
    for mode in MODES:
        small, large = (bench.piped_round_trip(bench.dump(size), mode) for size in (100, 1000))
        rows += growth_rows(mode, small, large, 1e6)
    return table(["Mode", "Step", "100 MB, s", "1 GB, s", "Growth", "Peak memory, MB"], rows, 2)


def measure_tree(bench: Bench) -> str:
    nodes = round(10_000_000 * bench.fraction)
    small, large = bench.scratch / "small", bench.scratch / "large"
    for path, size in ((small, nodes // 10), (large, nodes)):
        with path.open("w") as file:
            file.writelines(random_tree(random.Random(2), size // 2 + 1))
    rows = []
    for mode in MODES:
        rows += growth_rows(mode, bench.round_trip(small, mode, 1),
                            bench.round_trip(large, mode, 1), nodes)
    return table(["Mode", "Step", "10⁶ nodes, s", "10⁷ nodes, s", "Growth", "Bytes a node"],
                 rows, 2)


def measure_start(bench: Bench) -> str:
    text, packed = bench.scratch / "line", bench.scratch / "line.trpk"
    text.write_text("((a:0.1,b:0.2):0.05,c:0.3);\n")
    run_filter([bench.tool, "pack", "-q"], text, packed)
    cases: dict[str, tuple[Command, Path]] = {"--version": ([bench.tool, "--version"], text),
                                              "pack": ([bench.tool, "pack", "-q"], text),
                                              "unpack": ([bench.tool, "unpack", "-q"], packed)}
    times: dict[str, list[float]] = {name: [] for name in cases}
    for name in list(cases) * max(3, round(200 * bench.fraction)):
        times[name].append(run_filter(*cases[name]).cpu)
    medians = {name: sorted(runs)[len(runs) // 2] for name, runs in times.items()}
    return table(["Command", "Time, ms", "Against --version"],
                 [[name, f"{seconds * 1000:.2f}", f"{seconds / medians['--version']:.2f}×"]
                  for name, seconds in medians.items()])


PARTS: dict[str, Callable[[Bench], str]] = {"threads": measure_threads, "stream": measure_stream,
                                            "tree": measure_tree, "start": measure_start}


def main() -> None:
    parser = parser_of_parts(__doc__, PARTS)
    parser.add_argument("--treepack", type=Path, default=DEFAULT_TOOL, help="the program")
    options = parser.parse_args()
    for name in options.only or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            result = PARTS[name](Bench(options.treepack.resolve(), Path(scratch), options.fraction))
        publish({name: result}, options.page)
    publish({"machine": describe_machine()}, options.page)


if __name__ == "__main__":
    try:
        main()
    except (BenchmarkError, OSError) as error:
        sys.exit(f"scale.py: {error}")
