#!/usr/bin/env python3
"""Measures consensus trees: against RAxML and TreeAnnotator on real dumps, and on a long generated
run. It needs raxmlHPC and treeannotator for the first two."""

import itertools
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from page import escaped, parser_of_parts, publish, table
from posterior import posterior_like
from running import DEFAULT_TOOL, BenchmarkError, Job, Usage, describe_machine, run_filter

LEVELS: dict[str, list[str]] = {"default": [], "--fast": ["--fast"]}
BOOTSTRAPS = ("topo_525taxa.nwk", "boot_topo_pythons.nwk", "boot_len_primates.nwk")
POSTERIORS = ("beast1_pythons_rates.trees", "beast1_flu_geo.trees")
# These make 2 GB.
LONG_RUN_TREES, LONG_RUN_LEAVES = 134_500, 500
MOST_TURNS, ENOUGH_SECONDS = 7, 40


@dataclass
class Bench:
    tool: Path
    scratch: Path
    fraction: float  # Of the full sizes.
    corpus: Path | None

    def made(self, name: str, fill: Callable[[Path], object]) -> Path:
        """A file of the scratch folder, which gets its name only once it is whole."""
        path, unfinished = self.scratch / name, self.scratch / "unfinished"
        if not path.exists():
            fill(unfinished)
            unfinished.rename(path)
        return path

    def forms(self, text: Path) -> dict[str, Path]:
        packed = {level: self.made(f"{text.name}.{level.lstrip('-')}.trpk",
                                   partial(run_filter, [self.tool, "pack", "-q", *flags], text))
                  for level, flags in LEVELS.items()}
        return packed | {"text": text}

    def long_run(self, trees: int) -> Path:
        def fill(path: Path) -> None:
            with path.open("wb") as file:
                lines = posterior_like(random.Random(1), LONG_RUN_LEAVES)
                file.writelines(itertools.islice(lines, trees))

        return self.made(f"run{trees}.nwk", fill)


class Consensus:
    """Runs the tool on the forms of one dump, which must all give the same tree."""

    def __init__(self, bench: Bench, text: Path, *flags: str) -> None:
        self.command: list[str | Path] = [bench.tool, "consensus", "-q", "-T", "1", *flags]
        self.tree: bytes | None = None
        self.forms = bench.forms(text)
        self.runs = {form: partial(self.run, path) for form, path in self.forms.items()}

    def run(self, path: Path) -> Usage:
        job = Job([*self.command, path], stdout=subprocess.PIPE)
        with job.output() as stream:
            tree = stream.read()
        used = job.finish()
        if self.tree not in (None, tree):
            raise BenchmarkError(f"{path.name} gave another tree than the other forms of its dump")
        self.tree = tree
        return used


def run_raxml(dump: Path) -> Usage:
    # It refuses to write over an earlier run's files. Debian's build needs two threads.
    with tempfile.TemporaryDirectory() as folder:
        return Job(["raxmlHPC", "-T", "2", "-J", "MR", "-m", "GTRCAT", "-z", dump, "-w", folder,
                    "-n", "run"]).finish()


def run_treeannotator(dump: Path) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder) / "tree"
        used = Job(["treeannotator", "-heights", "mean", dump, tree],
                   stderr=subprocess.DEVNULL).finish()
        # Its exit code is 0 even if it could not read the trees.
        if not tree.exists():
            raise BenchmarkError(f"TreeAnnotator wrote no tree for {dump.name}")
    return used


def take_turns(bench: Bench, runs: Mapping[str, Callable[[], Usage]]) -> dict[str, list[Usage]]:
    used: dict[str, list[Usage]] = {name: [] for name in runs}
    for name in list(runs) * (MOST_TURNS if bench.fraction == 1 else 1):
        if sum(run.cpu for run in used[name]) < ENOUGH_SECONDS:
            used[name].append(runs[name]())
    return used


def compare(bench: Bench, names: Sequence[str], flags: Sequence[str], peer: str,
            run_peer: Callable[[Path], Usage]) -> str:
    if bench.corpus is None:
        raise BenchmarkError(f"the comparison with {peer} needs --corpus")
    rows = []
    for name in names:
        dump = bench.corpus.resolve() / name
        ours = Consensus(bench, dump, *flags).runs
        used = take_turns(bench, {peer: partial(run_peer, dump), **ours})
        # RAxML's second thread spins, and Java's others compile. Neither counts against them.
        theirs = min(min(run.cpu, run.wall) for run in used.pop(peer))
        least = [min(run.cpu for run in runs) for runs in used.values()]
        rows.append([escaped(name), f"{theirs * 1000:,.0f}",
                     *(f"{seconds * 1000:.1f} ({theirs / seconds:.1f}×)" for seconds in least)])
    return table(["File", f"{peer}, ms", "Default file, ms", "`--fast` file, ms", "Text, ms"], rows)


def measure_majority(bench: Bench) -> str:
    return compare(bench, BOOTSTRAPS, ["--unrooted"], "RAxML", run_raxml)


def measure_mcc(bench: Bench) -> str:
    return compare(bench, POSTERIORS, ["--method", "mcc", "--heights", "mean"], "TreeAnnotator",
                   run_treeannotator)


def measure_long_run(bench: Bench) -> str:
    tenth = max(1, round(LONG_RUN_TREES * bench.fraction / 10))
    short, long = (Consensus(bench, bench.long_run(trees), "--unrooted")
                   for trees in (tenth, 10 * tenth))
    rows = []
    for form, path in long.forms.items():
        used = take_turns(bench, {"short": short.runs[form], "long": long.runs[form]})
        brief, whole = (min(run.cpu for run in runs) for runs in used.values())
        rows.append([form, f"{path.stat().st_size / 1e6:,.0f}", f"{brief:.2f}", f"{whole:.2f}",
                     f"{whole / brief:.1f}×",
                     f"{max(run.peak_bytes for run in used['long']) / 1e6:.0f}"])
    return table(["File", "Size, MB", "A tenth, s", "All, s", "Growth", "Peak memory, MB"], rows)


PARTS: dict[str, Callable[[Bench], str]] = {"majority": measure_majority, "mcc": measure_mcc,
                                            "long-run": measure_long_run}


def main() -> None:
    parser = parser_of_parts(__doc__, PARTS)
    parser.add_argument("--treepack", type=Path, default=DEFAULT_TOOL, help="the program")
    parser.add_argument("--corpus", type=Path, help="the folder of real dumps")
    parser.add_argument("--keep", type=Path,
                        help="a folder where generated and packed files are kept for later runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.treepack.resolve(), options.keep or Path(scratch), options.fraction,
                      options.corpus)
        bench.scratch.mkdir(exist_ok=True)
        for name in options.only or PARTS:
            publish({name: PARTS[name](bench)}, options.page)
    publish({"summaries-machine": describe_machine()}, options.page)


if __name__ == "__main__":
    try:
        main()
    except (BenchmarkError, OSError) as error:
        sys.exit(f"summaries.py: {error}")
