"""Repacks logs that were synced after every tree, and kills repacks at random moments.

Usage: repack_log.py BUILD_FOLDER
"""

import hashlib
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

TREES = 100_000
KILLS = 200


def run_measured(*command: str | Path) -> tuple[float, float]:
    """Its seconds, and its peak memory in MB."""
    start = time.monotonic()
    # A child of this process would start with this one's peak as its own.
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], check=True, capture_output=True)
    return time.monotonic() - start, int(done.stderr.split()[-1]) / 1000


def digest_of_trees(tool: Path, file: Path) -> bytes:
    text = subprocess.run([tool, "unpack", "-qc", file], check=True, capture_output=True).stdout
    return hashlib.sha256(text).digest()


def report_sizes(tool: Path, log: Path, at_once: Path) -> None:
    print(f"{TREES:,} trees written at once: {at_once.stat().st_size:,} bytes")
    print("| Synced trees | Log, bytes | Repacked, bytes | Time, s | Peak memory, MB |")
    work = log.with_name("work.trpk")
    for copies in (1, 10, 40, 100):
        with work.open("wb") as file:
            for _ in range(copies):
                file.write(log.read_bytes())
        before = work.stat().st_size
        seconds, peak = run_measured(tool, "repack", "-qT1", "--in-place", work)
        print(f"| {TREES * copies:,} | {before:,} | {work.stat().st_size:,} | {seconds:.1f} "
              f"| {peak:.0f} |")
    work.unlink()


def wait_for_output(process: subprocess.Popen[bytes], size: int) -> None:
    """Returns once it has written so many bytes, or has ended."""
    while process.poll() is None:
        counts = Path(f"/proc/{process.pid}/io").read_text().split()
        if int(counts[counts.index("wchar:") + 1]) >= size:
            return
        time.sleep(0.0002)


def report_kills(tool: Path, log: Path) -> None:
    folder = log.with_name("kills")
    folder.mkdir()
    work = folder / "work.trpk"
    command: list[str | Path] = [tool, "repack", "-qT1", "--in-place", "--fast", "--block-size=32K",
                                 work]
    expected = digest_of_trees(tool, log)
    original = log.read_bytes()
    shutil.copy(log, work)
    seconds, _ = run_measured(*command)
    size = work.stat().st_size
    moments = random.Random(1)
    outcomes: Counter[str] = Counter()
    while outcomes.total() < KILLS:
        shutil.copy(log, work)
        with subprocess.Popen(command) as process:
            if outcomes.total() % 2 == 0:
                time.sleep(seconds * moments.random())
            else:
                # The steps that replace the file take only a few milliseconds.
                wait_for_output(process, size)
                time.sleep(moments.random() ** 2 / 100)
            process.kill()
        if process.returncode == 0:
            continue
        if work.read_bytes() == original:
            outcomes["the old file" + (" and a spare" if len(os.listdir(folder)) > 1 else "")] += 1
        else:
            outcomes["the new file" if digest_of_trees(tool, work) == expected else "LOSS"] += 1
    print(f"{KILLS} kills left: {dict(outcomes)}")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    tools = Path(sys.argv[1]) / "tools"
    with tempfile.TemporaryDirectory() as folder:
        for manner in ("synced", "at-once"):
            subprocess.run([tools / "bench" / "write_log", Path(folder, manner), str(TREES),
                            manner], check=True)
        report_sizes(tools / "treepack", Path(folder, "synced"), Path(folder, "at-once"))
        report_kills(tools / "treepack", Path(folder, "synced"))


if __name__ == "__main__":
    main()
