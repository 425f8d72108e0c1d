"""Good files that the tool itself wrote, from made-up text. TREEPACK names the tool."""

import os
import subprocess
from functools import partial
from random import Random
from typing import Callable, Iterator

from .parts import Case, Cases
from .samples import SAMPLES, newick, nexus, table, topologies

FAMILIES = {"binary": 30, "ordered": 30, "full": 31, "kary:3": 20, "degrees:0,2,3": 30, "avl": 40,
            "red-black": 40, "btree:2,4": 30}

# A name, what makes the text, and the options to pack it with.
Input = tuple[str, Callable[[], bytes], list[str]]


def run_tool(*arguments: str, stdin: bytes = b"") -> bytes:
    return subprocess.run([os.environ.get("TREEPACK", "treepack"), *arguments], input=stdin,
                          stdout=subprocess.PIPE, check=True).stdout


def inputs(seed: int) -> Iterator[Input]:
    def text(sample: Callable[[Random], str], encoding: str = "utf-8") -> Callable[[], bytes]:
        return lambda: sample(Random(seed)).encode(encoding)

    def shapes(family: str) -> Callable[[], bytes]:
        return partial(run_tool, "random", family, str(FAMILIES[family]), "--trees", "4", "--seed",
                       str(seed))

    for sample in SAMPLES:
        name = sample.__name__.replace("_", "-")
        yield name, text(sample), []
        yield f"{name}-fast", text(sample), ["--fast"]
    yield "utf-16", text(newick, "utf-16"), []
    yield "windows-1252", text(table, "cp1252"), []
    yield "blocks", text(topologies), ["--block-size", "1K"]
    yield "nexus-navigable", text(nexus), ["--navigable"]
    yield "binary-navigable", shapes("binary"), ["--navigable"]
    for order in ("preorder", "split", "level"):
        yield f"order-{order}", shapes("binary"), ["--shape", "index", "--order", order]
    yield "natural", shapes("ordered"), ["--shape", "natural"]
    for family in FAMILIES:
        for coding in ("index", "natural"):
            yield (f"family-{family.split(':')[0]}-{coding}", shapes(family),
                   ["--family", family, "--shape", coding])


def pack(text: Callable[[], bytes], options: list[str]) -> bytes:
    return run_tool("pack", "--quiet", *options, stdin=text())


def packed() -> Cases:
    for name, text, options in inputs(seed=1):
        yield Case(f"good-tool-{name}", "good", partial(pack, text, options))


GROUPS = [packed]
