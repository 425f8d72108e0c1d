"""Runs programs, and measures what they use."""

import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

ROOT = Path(__file__).resolve().parents[2]
DEFAULT_TOOL = ROOT / "build" / "tools" / "treepack"

Command = Sequence[str | Path]


class BenchmarkError(Exception):
    """A program failed, or did not give back what it was given."""


@dataclass(frozen=True)
class Usage:
    cpu: float  # Seconds, user and system.
    wall: float
    peak_bytes: int  # Never less than this script's own, which a new process starts from.


class Job:
    """A program, started."""

    def __init__(self, command: Command, stdin: IO[bytes] | int = subprocess.DEVNULL,
                 stdout: IO[bytes] | int = subprocess.DEVNULL,
                 stderr: int | None = None) -> None:
        self.command = command
        self.started = time.perf_counter()
        self.process = subprocess.Popen(command, stdin=stdin, stdout=stdout, stderr=stderr)

    def output(self) -> IO[bytes]:
        """The pipe that it was started with."""
        assert self.process.stdout is not None
        return self.process.stdout

    def into(self, command: Command, stdout: IO[bytes] | int) -> "Job":
        """Starts the next program of a pipeline."""
        with self.output() as stream:
            return Job(command, stream, stdout)

    def finish(self) -> Usage:
        _, status, used = os.wait4(self.process.pid, 0)
        wall = time.perf_counter() - self.started
        self.process.returncode = os.waitstatus_to_exitcode(status)
        if self.process.returncode != 0:
            words = " ".join(map(str, self.command))
            raise BenchmarkError(f"{words}: exit code {self.process.returncode}")
        return Usage(used.ru_utime + used.ru_stime, wall, used.ru_maxrss * 1024)


def run_filter(command: Command, source: Path, target: Path = Path(os.devnull)) -> Usage:
    with source.open("rb") as stdin, target.open("wb") as stdout:
        return Job(command, stdin, stdout).finish()


def check_same(original: Path, restored: Path, who: str) -> None:
    if subprocess.run(["cmp", "-s", original, restored]).returncode != 0:
        raise BenchmarkError(f"{who} did not restore {original}")


def describe_machine() -> str:
    cpu_info = Path("/proc/cpuinfo")
    lines = cpu_info.read_text().splitlines() if cpu_info.exists() else []
    models = [line.split(":", 1)[1].strip() for line in lines if line.startswith("model name")]
    system = os.uname()
    return (f"Measured on {models[0] if models else system.machine}, {os.cpu_count()} cores, "
            f"{system.sysname} {system.release.split('-')[0]}.")
