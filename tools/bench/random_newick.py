"""Generated input for the benchmarks."""

import random
from array import array
from collections.abc import Iterator


def random_tree(rng: random.Random, leaves: int) -> Iterator[str]:
    """The parts of a binary tree in Newick, with a label at each leaf and a length at each node."""
    waiting: list[int | str] = [leaves]
    taxa = array("I", range(leaves))
    rng.shuffle(taxa)
    while waiting:
        part = waiting.pop()
        if isinstance(part, str):
            yield part
        elif part == 1:
            yield f"taxon_{taxa.pop()}:{rng.random():.6f}"
        else:
            left = rng.randrange(1, part)
            waiting += [f"):{rng.random():.6f}", part - left, ",", left, "("]
    yield ";\n"
