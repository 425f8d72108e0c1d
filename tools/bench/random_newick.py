"""Generated input for the benchmarks."""

import random
from array import array
from collections.abc import Callable, Iterator
from pathlib import Path


def uniform_length(rng: random.Random) -> str:
    return f"{rng.random():.6f}"


def exponential_length(rng: random.Random) -> str:
    return f"{rng.expovariate(10):.8f}"


def random_tree(rng: random.Random, leaves: int,
                length: Callable[[random.Random], str] = uniform_length) -> Iterator[str]:
    """The parts of a binary tree in Newick, with a label at each leaf and a length at each node."""
    waiting: list[int | str] = [leaves]
    taxa = array("I", range(leaves))
    rng.shuffle(taxa)
    while waiting:
        part = waiting.pop()
        if isinstance(part, str):
            yield part
        elif part == 1:
            yield f"taxon_{taxa.pop()}:{length(rng)}"
        else:
            left = rng.randrange(1, part)
            waiting += [f"):{length(rng)}", part - left, ",", left, "("]
    yield ";\n"


def write_large_input(path: Path, size: float) -> None:
    """Unrelated trees over one set of 200 taxa, up to the first that reaches `size` bytes."""
    rng = random.Random(1)
    with path.open("w") as file:
        while file.tell() < size:
            file.write("".join(random_tree(rng, 200, exponential_length)))
