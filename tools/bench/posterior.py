"""Generated trees that are alike, as those of a posterior sample are."""

import random
from collections.abc import Iterator

MOVES_BETWEEN_TREES = 2
# The chain then goes back to its start, since it would otherwise lose every clade in the end.
TREES_IN_EXCURSION = 50
# Lengths are taken from a pool, since spelling each anew would take minutes for a gigabyte.
POOL_SIZE = 1 << 17


class Topology:
    """A random binary tree. Leaves are numbered first, and the root last."""

    def __init__(self, rng: random.Random, leaves: int) -> None:
        self.root = 2 * leaves - 2
        self.parents = [self.root] * (self.root + 1)
        self.children: list[list[int]] = [[] for _ in self.parents]
        # The Newick of each subtree, with a hole for each length.
        self.texts = [b"taxon_%d:%%b" % node for node in range(self.root + 1)]
        waiting = list(range(leaves))
        for node in range(leaves, self.root + 1):
            self.children[node] = [waiting.pop(rng.randrange(len(waiting))) for _ in range(2)]
            for child in self.children[node]:
                self.parents[child] = node
            self.respell(node)
            waiting.append(node)

    def respell(self, node: int) -> None:
        left, right = self.children[node]
        end = b";\n" if node == self.root else b":%b"
        self.texts[node] = b"(%b,%b)%b" % (self.texts[left], self.texts[right], end)

    def interchange(self, node: int, side: int) -> None:
        """Swaps a child of an inner node with that node's sibling. Doing it again undoes it."""
        parent = self.parents[node]
        below, beside = self.children[node], self.children[parent]
        other = 1 - beside.index(node)
        below[side], beside[other] = beside[other], below[side]
        self.parents[below[side]], self.parents[beside[other]] = node, parent
        self.respell(node)
        while node != self.root:
            node = self.parents[node]
            self.respell(node)


def posterior_like(rng: random.Random, leaves: int) -> Iterator[bytes]:
    """Lines of Newick without end, each a few nearest-neighbour interchanges from the last."""
    tree = Topology(rng, leaves)
    branches = tree.root
    pool = tuple(b"%.6f" % rng.expovariate(20) for _ in range(POOL_SIZE + branches))
    while True:
        moves = []
        for _ in range(TREES_IN_EXCURSION):
            for _ in range(MOVES_BETWEEN_TREES):
                moves.append((rng.randrange(leaves, tree.root), rng.randrange(2)))
                tree.interchange(*moves[-1])
            start = rng.randrange(POOL_SIZE)
            yield tree.texts[tree.root] % pool[start:start + branches]
        for move in reversed(moves):
            tree.interchange(*move)
