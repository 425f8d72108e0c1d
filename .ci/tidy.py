"""Runs clang-tidy on C++ files: tidy.py BUILD_FOLDER FILE...

clang-tidy spends most of its time in the standard headers, once for each file. So files that are
compiled alike are checked in batches, as one translation unit, which is several times as fast.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BATCH_SIZE = 16
ROOT = Path(__file__).resolve().parents[1]
TIDY = ["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]

Flags = tuple[str, ...]


def run(command: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=folder, text=True, errors="replace",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def flags_by_file(build: Path) -> dict[Path, Flags]:
    """Without the flags for warnings, which the build itself checks."""
    return {
        (build / entry["file"]).resolve(): tuple(
            word for word in shlex.split(entry["command"])
            if word.startswith(("-I", "-isystem", "-D", "-std")))
        for entry in json.loads((build / "compile_commands.json").read_text())
    }


def check_alone(build: Path, file: Path) -> bool:
    result = run([*TIDY, "-p", ".", str(file)], build)
    if result.returncode != 0:
        print(result.stdout, end="", flush=True)
    return result.returncode == 0


def blamed(output: str, files: list[Path]) -> list[Path]:
    """The files that have errors in them, or all if the errors are elsewhere."""
    places = set(re.findall(r"^(.+?):\d+:\d+: error: ", output, re.M))
    named = [file for file in files if str(file) in places]
    return named if len(named) == len(places) > 0 else files


def check_batch(build: Path, flags: Flags, files: list[Path]) -> bool:
    """Only a file checked alone can fail, so a clash within the batch is never a finding."""
    alone: list[Path] = []
    with tempfile.NamedTemporaryFile(dir=build, suffix=".cpp") as unit:
        compile_unit = ["clang++-19", "-fsyntax-only", "-ferror-limit=0", "-w", *flags, unit.name]
        tidy_unit = [*TIDY, f"--header-filter=^({ROOT}|\\.\\.)/", unit.name, "--", "-w", *flags]
        while len(files) > 1:
            Path(unit.name).write_text("".join(f'#include "{file}"  // NOLINT\n' for file in files))
            compiled = run(compile_unit, build)
            result = compiled if compiled.returncode != 0 else run(tidy_unit, build)
            suspects = blamed(result.stdout, files) if result.returncode != 0 else []
            alone += suspects
            files = [file for file in files if file not in suspects and compiled.returncode != 0]
    return all([check_alone(build, file) for file in alone + files])


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    known = flags_by_file(build)
    groups: dict[Flags, list[Path]] = {}
    for name in sys.argv[2:]:
        file = Path(name).resolve()
        groups.setdefault(known.get(file, ()), []).append(file)
    # clang-tidy works out the flags of a file that the build lacks, but only when it is alone.
    batches = [(flags, files[start:start + size]) for flags, files in groups.items()
               for size in [BATCH_SIZE if flags else 1] for start in range(0, len(files), size)]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(lambda batch: check_batch(build, *batch), batches))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
