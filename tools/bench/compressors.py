"""The compressors that are compared, and one round trip through each."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from running import Command, Job, check_same, run_filter

PACK, PACK_FAST, PACK_BEST = LEVELS = ["treepack", "treepack --fast", "treepack --best"]
ZPAQ, BZIP3, PPMD = "zpaq -m5", "bzip3", "PPMd"
# A file's ratio is against the smallest of these.
GENERAL = ["gzip -9", "bzip2 -9", "xz -9e", "zstd -19 --long=27"]
TIMED_PEERS = ["gzip -6", "bzip2 -9", "xz -6", "zstd -3"]
LARGE_INPUT_PEERS = ["gzip -6", "xz -1", "zstd -3"]
ONE_THREAD = {"xz": ["-T1"], "zstd": ["-q", "--single-thread"]}
# 7-Zip cannot write its own format to a pipe.
PPMD_FILTER = ('folder=$(mktemp -d) && 7zz a -m0=PPMd -mx9 -mmt1 -si "$folder/a.7z" >/dev/null '
               '&& cat "$folder/a.7z" && rm -r "$folder"')


def stronger_peers() -> list[str]:
    """Those that are installed."""
    return [name for name, program in ((BZIP3, "bzip3"), (PPMD, "7zz")) if shutil.which(program)]


@dataclass(frozen=True)
class Filters:
    pack: Command
    unpack: Command


def filters_for(name: str, tool: Path) -> Filters:
    program, *flags = name.split()
    if program == "treepack":
        common = ["-q", "--threads", "1"]
        return Filters([tool, "pack", *common, *flags], [tool, "unpack", *common])
    if name == PPMD:
        return Filters(["sh", "-c", PPMD_FILTER], ["7zz", "e", "-so", "-t7z", "/dev/stdin"])
    return Filters([program, "-c", *flags, *ONE_THREAD.get(program, [])], [program, "-dc"])


def zpaq_round_trip(source: Path, scratch: Path) -> int:
    """zpaq is an archiver and no filter. Its size includes an index of about a kilobyte."""
    archive, restored = scratch / "archive.zpaq", scratch / "restored"
    archive.unlink(missing_ok=True)
    for command in (["add", archive, source, "-to", "f", "-m5", "-t1"],
                    ["extract", archive, "f", "-to", restored, "-force", "-t1"]):
        Job(["zpaq", *map(str, command)], stderr=subprocess.DEVNULL).finish()
    check_same(source, restored, ZPAQ)
    restored.unlink()
    return archive.stat().st_size


def round_trip(name: str, tool: Path, source: Path, scratch: Path) -> int:
    """Returns the packed size. A filter's output is left in `scratch`, under its name."""
    if name == ZPAQ:
        return zpaq_round_trip(source, scratch)
    filters = filters_for(name, tool)
    packed, restored = scratch / name, scratch / "restored"
    run_filter(filters.pack, source, packed)
    run_filter(filters.unpack, packed, restored)
    check_same(source, restored, name)
    restored.unlink()
    return packed.stat().st_size
