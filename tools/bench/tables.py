#!/usr/bin/env python3
"""Measures reading trees into Python: against other readers, a column at a time, as a stream, and
with Dask. It needs the package, and those of requirements.txt beside this file."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import pyarrow
import pyarrow.parquet
import treepack

from page import escaped, parser_of_parts, publish, table
from random_newick import random_tree
from running import BenchmarkError, describe_machine

PEERS = ("CompactTree", "phyloframe", "DendroPy")
LEVELS = {"--fast": "fast", "default": None}
MOST_RUNS, ENOUGH_SECONDS = 7, 30
ONE_THREAD = {"POLARS_MAX_THREADS": "1", "NUMBA_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
CHOSEN_COLUMNS = {"beast1_flu_geo.trees": "length", "xgb_energy_v3.1.json": "split_conditions"}


@dataclass(frozen=True)
class Reading:
    seconds: float
    growth: int  # Of the resident set, at its peak.
    peak: int
    nodes: int


@dataclass
class Bench:
    scratch: Path
    fraction: float  # Of the full sizes.
    peers: list[str]
    corpus: Path | None

    def scaled(self, count: int) -> int:
        return max(2, round(count * self.fraction))

    def newick(self, name: str, trees: int, leaves: int) -> Path:
        rng = random.Random(1)
        with (self.scratch / name).open("w") as file:
            for _ in range(trees):
                file.writelines(random_tree(rng, leaves))
        return self.scratch / name

    def packed(self, text: Path, level: str) -> Path:
        path = self.scratch / f"{text.name}.{level}.trpk"
        treepack.pack(text, path, level=LEVELS[level])
        return path

    def gigabyte(self, level: str | None) -> tuple[Path, int]:
        """A piece of 10 MB, a hundred times over, as text or packed; and its number of nodes."""
        trees = self.scaled(1701)
        text = self.newick("piece", trees, 200)
        piece = (self.packed(text, level) if level else text).read_bytes()
        with (self.scratch / "gigabyte").open("wb") as file:
            file.writelines([piece] * 100)
        return self.scratch / "gigabyte", 100 * trees * 399


def read_once(reader: str, small: Path, path: Path, nodes: int) -> Reading:
    script = Path(__file__).with_name("table_readers.py")
    done = subprocess.run([sys.executable, "-B", script, reader, small, path],
                          env=os.environ | ONE_THREAD, stdout=subprocess.PIPE)
    if done.returncode != 0:
        raise BenchmarkError(f"{reader} failed on {path.name}")
    reading = Reading(**json.loads(done.stdout))
    if reading.nodes != nodes:
        raise BenchmarkError(f"{reader} found {reading.nodes} nodes, not {nodes}")
    return reading


def forms_of(bench: Bench, text: Path) -> dict[str, tuple[str, Path]]:
    """For each row of the comparison, its reader and the file that it reads."""
    fast, parquet = bench.packed(text, "--fast"), text.with_suffix(".parquet")
    pyarrow.parquet.write_table(pyarrow.table(treepack.open(fast).nodes()), parquet,
                                compression="zstd")
    return {"treepack, `--fast` file": ("treepack", fast),
            "treepack, default file": ("treepack", bench.packed(text, "default")),
            "treepack, Newick": ("treepack", text),
            "Parquet with zstd": ("Parquet", parquet),
            **{f"{peer}, Newick": (peer, text) for peer in bench.peers}}


def compare_readers(bench: Bench, trees: int, leaves: int) -> str:
    small = forms_of(bench, bench.newick("small", 2, 5))
    forms = forms_of(bench, bench.newick("large", trees, leaves))
    runs: dict[str, list[Reading]] = {name: [] for name in forms}
    for name in list(forms) * (MOST_RUNS if bench.fraction == 1 else 1):
        if sum(run.seconds for run in runs[name]) < ENOUGH_SECONDS:
            reader, path = forms[name]
            runs[name].append(read_once(reader, small[name][1], path, trees * (2 * leaves - 1)))
    best = {name: min(runs[name], key=lambda run: run.seconds) for name in forms}
    peer = best.get("CompactTree, Newick")
    return table(["Reader", "Time, s", "Speed against CompactTree", "Memory, MB", "File, MB"],
                 [[name, f"{run.seconds:.3f}",
                   f"{peer.seconds / run.seconds:.2f}×" if peer else "", f"{run.growth / 1e6:,.0f}",
                   f"{forms[name][1].stat().st_size / 1e6:.1f}"] for name, run in best.items()])


def measure_one_tree(bench: Bench) -> str:
    return compare_readers(bench, 1, bench.scaled(1_000_000))


def measure_many_trees(bench: Bench) -> str:
    return compare_readers(bench, bench.scaled(10_000), 200)


def time_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def column_row(path: Path, name: str, chosen: str) -> list[str]:
    def read(columns: list[str] | None) -> float:
        return time_of(lambda: pyarrow.table(treepack.open(path, threads=1).nodes(columns=columns)))

    values = list(treepack.open(path).nodes())
    values = [column for column in values if column not in ("tree", "node", "parent", "slot")]
    rounds = [[read(None), *(read([column]) for column in values)] for _ in range(100)]
    whole, *alone = (min(times) for times in zip(*rounds))
    share = {column: seconds / whole for column, seconds in zip(values, alone)}
    return [escaped(name), f"`{chosen}`", f"{whole * 1000:.2f}", f"{share[chosen]:.2f}",
            f"{min(share.values()):.2f} to {max(share.values()):.2f}"]


def measure_columns(bench: Bench) -> str:
    if bench.corpus is None:
        raise BenchmarkError("the part 'columns' needs --corpus")
    return table(["File", "Column", "All columns, ms", "That column's share", "Any one column's"],
                 [column_row(bench.packed(bench.corpus / name, "--fast"), name, chosen)
                  for name, chosen in CHOSEN_COLUMNS.items()], 2)


def measure_iteration(bench: Bench) -> str:
    small = bench.newick("small", 2, 5)
    rows = []
    for level in (*LEVELS, None):
        path, nodes = bench.gigabyte(level)
        for reader in ("trees", "batches"):
            run = read_once(reader, small, path, nodes)
            rows.append([level or "Newick", reader, f"{run.seconds:.1f}", f"{run.peak / 1e6:.0f}"])
    return table(["File", "Loop over", "Time, s", "Peak memory, MB"], rows, 2)


def time_on_workers(path: Path, nodes: int, workers: int) -> float:
    import distributed

    def count_lengths() -> None:
        frame = treepack.dask.read_nodes(path, blocksize=path.stat().st_size // 24 + 1)
        if frame["length"].count().compute() != nodes:
            raise BenchmarkError("Dask did not find every length")

    with (distributed.LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1",
                                   dashboard_address=None) as cluster,
          distributed.Client(cluster)):
        return min(time_of(count_lengths) for _ in range(4))


def measure_dask(bench: Bench) -> str:
    rows = []
    for level in LEVELS:
        path, nodes = bench.gigabyte(level)
        one, two = (time_on_workers(path, nodes, workers) for workers in (1, 2))
        rows.append([level, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}×"])
    return table(["File", "One worker, s", "Two workers, s", "Speed-up"], rows)


PARTS: dict[str, Callable[[Bench], str]] = {
    "one-tree": measure_one_tree, "many-trees": measure_many_trees, "columns": measure_columns,
    "iteration": measure_iteration, "dask": measure_dask}


def main() -> None:
    parser = parser_of_parts(__doc__, PARTS)
    parser.add_argument("--peers", choices=PEERS, nargs="*", default=PEERS,
                        help="the readers of Newick to compare with")
    parser.add_argument("--corpus", type=Path, help="the folder of real dumps")
    options = parser.parse_args()
    for name in options.only or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            result = PARTS[name](Bench(Path(scratch), options.fraction, options.peers,
                                       options.corpus))
        publish({name: result}, options.page)
    versions = ", ".join(f"{name} {metadata.version(name)}"
                         for name in ("pyarrow", "dask", *options.peers))
    python = f"Python {sys.version.split()[0]}, {versions}."
    publish({"python-machine": f"{describe_machine()} {python}"}, options.page)


if __name__ == "__main__":
    try:
        main()
    except (BenchmarkError, OSError) as error:
        sys.exit(f"tables.py: {error}")
