"""families.md: grammars, their counts, and the two ways of picking a tree from one."""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Callable, Iterator

from .arithmetic import Decoder
from .conventions import Corrupt

HEIGHTS = 48

# Adds a node, given its parent, its position and whether it is red, and returns its number.
AddNode = Callable[[int | None, int, bool], int]


class Sequence:
    """A list of `length` choices. This base class is the list of none."""

    length = 0

    def __init__(self) -> None:
        self.nonzero: dict[int, int] = {}
        self.sizes_counted = 0

    def count(self, size: int) -> int:
        """N(this, size)."""
        while self.sizes_counted <= size:
            if members := self.work_out(self.sizes_counted):
                self.nonzero[self.sizes_counted] = members
            self.sizes_counted += 1
        return self.nonzero.get(size, 0)

    def work_out(self, size: int) -> int:
        return int(size == 0)


class Pair(Sequence):
    def __init__(self, left: Sequence, right: Sequence) -> None:
        super().__init__()
        self.left = left
        self.right = right
        self.length = left.length + right.length

    def terms(self, size: int) -> Iterator[tuple[int, int]]:
        """Each size of the left half, rising, with the members that it accounts for."""
        self.left.count(size)
        self.right.count(size)
        for left_size, members in self.left.nonzero.items():
            yield left_size, members * self.right.nonzero.get(size - left_size, 0)

    def work_out(self, size: int) -> int:
        return sum(members for _, members in self.terms(size))


@dataclass
class Option:
    positions: Sequence
    weight: int = 1
    is_node: bool = True
    is_red: bool = False


class Choice(Sequence):
    length = 1

    def __init__(self, *options: Option) -> None:
        super().__init__()
        self.options = list(options)

    def work_out(self, size: int) -> int:
        return sum(option.positions.count(size - option.weight) for option in self.options)


def repeater(choice: Choice) -> Callable[[int], Sequence]:
    """The function from k to `choice` × k. It recurses only as deep as the logarithm of k."""
    @cache
    def repeat(times: int) -> Sequence:
        if times <= 1:
            return choice if times else Sequence()
        return Pair(repeat(times // 2), repeat(times - times // 2))
    return repeat


def empty() -> Option:
    return Option(Sequence(), weight=0, is_node=False)


def kary(arity: int) -> list[Choice]:
    """Like the other families, this returns the root choices by rising height."""
    tree = Choice()
    tree.options = [empty(), Option(repeater(tree)(arity))]
    return [tree]


def degrees(allowed: list[int]) -> list[Choice]:
    tree = Choice()
    repeat = repeater(tree)
    tree.options = [Option(repeat(degree)) for degree in allowed]
    return [tree]


def avl() -> list[Choice]:
    roots = [Choice(empty())]
    roots.append(Choice(Option(Pair(roots[0], roots[0]))))
    while len(roots) < HEIGHTS:
        low, high = roots[-2:]
        roots.append(Choice(*map(Option, [Pair(low, high), Pair(high, high), Pair(high, low)])))
    return roots


def red_black() -> list[Choice]:
    roots = []
    black = empty()
    for _ in range(HEIGHTS):
        roots.append(Choice(black))
        either = Choice(black, Option(Pair(roots[-1], roots[-1]), is_red=True))
        black = Option(Pair(either, either))
    return roots


def btree(least: int, most: int) -> list[Choice]:
    inner = Choice(Option(Sequence()))
    roots = [inner]
    while len(roots) < HEIGHTS:
        repeat = repeater(inner)
        options = [Option(repeat(degree), weight=0) for degree in range(2, most + 1)]
        roots.append(Choice(*options))
        inner = Choice(*options[least - 2:])
    return roots


def family_count(roots: list[Choice], size: int) -> int:
    # Counting by rising height keeps each count from recursing through the heights below it.
    return sum(root.count(size) for root in roots)


def locate(terms: Iterator[tuple[int, int]], index: int) -> tuple[int, int]:
    """Given (name, members) for each run of indexes: the run of `index`, and its place there."""
    for name, members in terms:
        if index < members:
            return name, index
        index -= members
    raise Corrupt("a family index is too large")


def build(roots: list[Choice], size: int, index: int, add_node: AddNode) -> None:
    height, index = locate(enumerate(root.count(size) for root in roots), index)
    pending: list[tuple[Sequence, int, int, int | None, int]]
    pending = [(roots[height], size, index, None, 0)]
    while pending:
        part, size, index, parent, position = pending.pop()
        if isinstance(part, Choice):
            counts = (option.positions.count(size - option.weight) for option in part.options)
            number, index = locate(enumerate(counts), index)
            option = part.options[number]
            if option.is_node:
                node = add_node(parent, position, option.is_red)
                pending.append((option.positions, size - option.weight, index, node, 0))
        elif isinstance(part, Pair):
            left_size, index = locate(part.terms(size), index)
            left_index, right_index = divmod(index, part.right.count(size - left_size))
            pending += [(part.right, size - left_size, right_index, parent,
                         position + part.left.length),
                        (part.left, left_size, left_index, parent, position)]


class LinearCoding:
    def __init__(self, roots: list[Choice], decoder: Decoder) -> None:
        self.roots = roots
        self.decoder = decoder
        self.ones: Counter[tuple[Choice, int]] = Counter()
        self.all: Counter[tuple[Choice, int]] = Counter()

    def tree(self, add_node: AddNode) -> int:
        """Decodes a tree, and returns its size."""
        height = self.decoder.uniform(HEIGHTS) if len(self.roots) > 1 else 0
        size = 0
        pending: list[tuple[Sequence, int | None, int]] = [(self.roots[height], None, 0)]
        while pending:
            part, parent, position = pending.pop()
            if isinstance(part, Pair):
                pending += [(part.right, parent, position + part.left.length),
                            (part.left, parent, position)]
            elif isinstance(part, Choice) and (option := self.pick(part)).is_node:
                size += option.weight
                pending.append((option.positions, add_node(parent, position, option.is_red), 0))
        return size

    def pick(self, choice: Choice) -> Option:
        low, end = 0, len(choice.options)
        while end - low > 1:
            cut = low + (end - low) // 2
            tally = choice, cut
            chance = max(1, (2 * self.ones[tally] + 1) * 65536 // (2 * self.all[tally] + 2))
            answer = self.decoder.bit(chance)
            self.ones[tally] += answer
            self.all[tally] += 1
            low, end = (cut, end) if answer else (low, cut)
        return choice.options[low]
