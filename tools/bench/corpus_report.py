"""The tables and the chart that show a run of corpus.py."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import geometric_mean
from urllib.parse import quote

from chart import Panel, Point, scatter_plots
from compressors import BZIP3, GENERAL, PACK, PACK_BEST, PACK_FAST, PPMD, ZPAQ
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

    def ratio(self, name: str, peers: Sequence[str] = GENERAL) -> float:
        return min(self.sizes[peer] for peer in peers) / self.sizes[name]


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
    names = measured(results, [*GENERAL, BZIP3, PPMD, ZPAQ, PACK_FAST, PACK_BEST, PACK])
    rows = [[escaped(result.entry["name"]), f"{result.size:,}",
             *(f"{result.sizes[name]:,}" for name in names), f"{result.ratio(PACK):.2f}"]
            for result in results]
    rows.append(["Total", f"{sum(result.size for result in results):,}",
                 *(f"{total_size(results, name):,}" for name in names), ""])
    return table(["File", "Text", *names, "Ratio"], rows)


def groups_table(results: Results) -> str:
    names = measured(results, [ZPAQ, PACK_FAST, PACK_BEST, PACK])
    groups: dict[str, list[FileResult]] = {}
    for result in results:
        if "group" in result.entry:
            groups.setdefault(result.entry["group"], []).append(result)
    rows = [[escaped(group), str(len(members)),
             *(f"{geometric_mean(member.ratio(name) for member in members):.2f}" for name in names)]
            for group, members in [*groups.items(), ("All", list(results))]]
    if stronger := measured(results, [BZIP3, PPMD]):
        peers = [*GENERAL, *stronger]
        rows.append([f"All, against {' and '.join(stronger)} too", str(len(results)),
                     *(f"{geometric_mean(result.ratio(name, peers) for result in results):.2f}"
                       for name in names)])
    return table(["Group", "Files", *names], rows)


def speed_tables(results: Results, pairs: Sequence[tuple[str, str]]) -> str:
    rates = {name: speeds(results, name) for name in results[0].pack_times}
    absolute = [[name, f"{total_size(results, name):,}", f"{pack:.1f}", f"{unpack:.1f}"]
                for name, (pack, unpack) in rates.items()]
    relative = [[ours, peer, f"{total_size(results, ours) / total_size(results, peer):.2f}",
                 *(f"{rates[ours][way] / rates[peer][way]:.2f}×" for way in (0, 1))]
                for ours, peer in pairs]
    return (table(["Compressor", "Total bytes", "Pack, MB/s", "Unpack, MB/s"], absolute) + "\n\n" +
            table(["Level", "Against", "Size", "Pack speed", "Unpack speed"], relative, 2))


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


def tables(results: Results, large: FileResult) -> dict[str, str]:
    return {"machine": describe_machine(),
            "peers": f"Peers: {peer_versions()}.",
            "groups": groups_table(results), "files": files_table(results),
            "speed": speed_tables(results, [(PACK, "xz -6"), (PACK_BEST, "xz -6"),
                                            (PACK_FAST, "gzip -6")]),
            "large": speed_tables([large], [(PACK, "xz -1"), (PACK_FAST, "zstd -3")]),
            "sources": sources_table(results)}


def panel(title: str, results: Results) -> Panel:
    text = sum(result.size for result in results)
    return Panel(f"Packed size of {title}, {text / 1e6:.0f} MB",
                 [Point(name, speeds(results, name)[1], 100 * total_size(results, name) / text)
                  for name in results[0].unpack_times])


def chart(results: Results, large: FileResult) -> str:
    return scatter_plots([panel("the dumps", results), panel(large.entry["name"], [large])])
