"""The tables and the chart that show a run of corpus.py."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import geometric_mean
from urllib.parse import quote

from chart import Panel, bar_chart
from compressors import GENERAL, PACK, PACK_FAST, TIMED_PEERS, ZPAQ
from page import escaped, table
from running import describe_machine


@dataclass
class FileResult:
    entry: dict[str, str]  # Its row in the manifest.
    size: int
    # By compressor: bytes, and seconds of CPU.
    sizes: dict[str, int] = field(default_factory=dict)
    pack_times: dict[str, float] = field(default_factory=dict)
    unpack_times: dict[str, float] = field(default_factory=dict)

    def ratio(self, name: str) -> float:
        return min(self.sizes[peer] for peer in GENERAL) / self.sizes[name]


Results = Sequence[FileResult]


def measured(results: Results, names: Sequence[str]) -> list[str]:
    return [name for name in names if all(name in result.sizes for result in results)]


def total_size(results: Results, name: str) -> int:
    return sum(result.sizes[name] for result in results)


def speeds(results: Results, name: str) -> tuple[float, float]:
    """Of packing and unpacking, in MB of text a second."""
    megabytes = sum(result.size for result in results) / 1e6
    return (megabytes / sum(result.pack_times[name] for result in results),
            megabytes / sum(result.unpack_times[name] for result in results))


def files_table(results: Results) -> str:
    names = measured(results, [*GENERAL, ZPAQ, PACK_FAST, PACK])
    rows = [[escaped(result.entry["name"]), f"{result.size:,}",
             *(f"{result.sizes[name]:,}" for name in names), f"{result.ratio(PACK):.2f}"]
            for result in results]
    rows.append(["Total", f"{sum(result.size for result in results):,}",
                 *(f"{total_size(results, name):,}" for name in names), ""])
    return table(["File", "Text", *names, "Ratio"], rows)


def groups_table(results: Results) -> str:
    names = measured(results, [ZPAQ, PACK_FAST, PACK])
    groups: dict[str, list[FileResult]] = {}
    for result in results:
        if "group" in result.entry:
            groups.setdefault(result.entry["group"], []).append(result)
    rows = [[escaped(group), str(len(members)),
             *(f"{geometric_mean(member.ratio(name) for member in members):.2f}" for name in names)]
            for group, members in [*groups.items(), ("All", list(results))]]
    return table(["Group", "Files", *names], rows)


def speed_tables(results: Results) -> str:
    rates = {name: speeds(results, name) for name in [PACK, PACK_FAST, *TIMED_PEERS]}
    absolute = [[name, f"{total_size(results, name):,}", f"{pack:.1f}", f"{unpack:.1f}"]
                for name, (pack, unpack) in rates.items()]
    relative = [[ours, peer, f"{total_size(results, ours) / total_size(results, peer):.2f}",
                 *(f"{rates[ours][way] / rates[peer][way]:.2f}×" for way in (0, 1))]
                for ours, peer in [(PACK, "xz -6"), (PACK, "bzip2 -9"),
                                   (PACK_FAST, "gzip -6"), (PACK_FAST, "zstd -3")]]
    return (table(["Compressor", "Total bytes", "Pack, MB/s", "Unpack, MB/s"], absolute) + "\n\n" +
            table(["Mode", "Against", "Size", "Pack speed", "Unpack speed"], relative, 2))


def source_of(entry: dict[str, str]) -> str:
    """A path with blanks in it is a recipe for the file, and cannot be linked to."""
    repository, commit, path = entry["repo"], entry["commit"], entry["path"]
    address = f"https://github.com/{quote(repository)}/tree/{quote(commit)}"
    if " " in path:
        return f"[{escaped(repository)}]({address}): {escaped(path)}"
    return f"[{escaped(repository)}]({address}/{quote(path)})"


def sources_table(results: Results) -> str:
    needed = {"repo", "commit", "path", "licence"}
    rows = [[escaped(entry["name"]), source_of(entry), escaped(entry["licence"])]
            for entry in (result.entry for result in results) if needed <= entry.keys()]
    return table(["File", "Source", "Licence"], rows, 3) if rows else "No sources are listed."


def peer_versions() -> str:
    """bzip2 is left out, since it has no way to print only its version."""
    outputs = {program: subprocess.run([program, "--version"], capture_output=True, text=True)
               for program in ("gzip", "xz", "zstd")}
    return ", ".join(
        f"{program} {next(word for word in output.stdout.split() if '.' in word).strip('v,')}"
        for program, output in outputs.items())


def tables(results: Results) -> dict[str, str]:
    return {"machine": describe_machine(),
            "peers": f"Peers: {peer_versions()}.",
            "groups": groups_table(results), "files": files_table(results),
            "speed": speed_tables(results), "sources": sources_table(results)}


def chart(results: Results) -> str:
    names = measured(results, [PACK, PACK_FAST, *dict.fromkeys([ZPAQ, *GENERAL, *TIMED_PEERS])])
    names.sort(key=lambda name: total_size(results, name))
    rates = [speeds(results, name) if name in results[0].pack_times else None for name in names]
    text = sum(result.size for result in results) / 1e6
    return bar_chart(names, [
        Panel(f"Size in MB, from {text:.1f}", [total_size(results, name) / 1e6 for name in names],
              ".2f"),
        Panel("Packing, MB/s", [rate[0] if rate else None for rate in rates], ".0f"),
        Panel("Unpacking, MB/s", [rate[1] if rate else None for rate in rates], ".0f")])
