"""What a block decodes to: the shapes of its trees, and its columns."""

import math
import struct
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from .conventions import must, signed


class Shapes:
    """Trees, built in preorder. The cached properties are for use once they are complete."""

    def __init__(self, arity: int, nodes: int) -> None:
        self.arity = arity
        self.nodes = nodes
        self.roots: list[int | None] = []
        self.tree: list[int] = []
        self.parent: list[int | None] = []
        self.position: list[int] = []
        self.earlier_siblings: list[int] = []
        self.depth: list[int] = []
        self.children: list[list[int]] = []
        # Only some shape codings give these.
        self.marks: list[int] = []
        self.clades: list[int] = []
        self.labels: list[int] = []

    def add_tree(self) -> None:
        self.roots.append(None)

    def add_node(self, parent: int | None, position: int | None = None) -> int:
        """Adds the last tree's root, or the parent's next child; by default with no gap."""
        node = len(self.parent)
        must(node < self.nodes, "the trees have more nodes than the block")
        earlier = 0 if parent is None else len(self.children[parent])
        position = earlier if position is None else position
        if self.arity:
            must(position < self.arity, "a position is beyond the arity")
        else:
            must(position == earlier, "an ordered tree has an empty position")
        if parent is None:
            self.roots[-1] = node
        else:
            self.children[parent].append(node)
        self.tree.append(len(self.roots) - 1)
        self.parent.append(parent)
        self.position.append(position)
        self.earlier_siblings.append(earlier)
        self.depth.append(0 if parent is None else self.depth[parent] + 1)
        self.children.append([])
        return node

    def siblings(self, node: int) -> list[int]:
        """With the node itself."""
        parent = self.parent[node]
        return [node] if parent is None else self.children[parent]

    def child_at(self, node: int, position: int) -> int | None:
        return next((c for c in self.children[node] if self.position[c] == position), None)

    def nodes_of(self, tree: int) -> range:
        root = self.roots[tree]
        return range(0) if root is None else range(root, root + self.size[root])

    @cached_property
    def size(self) -> list[int]:
        size = [1] * self.nodes
        for node in reversed(range(self.nodes)):
            size[node] += sum(size[child] for child in self.children[node])
        return size

    @cached_property
    def height(self) -> list[int]:
        height = [0] * self.nodes
        for node in reversed(range(self.nodes)):
            height[node] = max((height[child] + 1 for child in self.children[node]), default=0)
        return height

    @cached_property
    def level_place(self) -> list[int]:
        """Where each node comes when the trees are taken in turn, each in level order."""
        return places(sorted(range(self.nodes), key=lambda n: (self.tree[n], self.depth[n])))

    @cached_property
    def postorder(self) -> list[int]:
        return sorted(range(self.nodes), key=lambda node: (node + self.size[node], -node))

    @cached_property
    def inorder(self) -> list[int]:
        def last_before(node: int) -> int:
            left = self.child_at(node, 0)
            return node if left is None else left + self.size[left] - 1
        return sorted(range(self.nodes), key=lambda node: (last_before(node), -node))

    @cached_property
    def inorder_place(self) -> list[int]:
        return places(self.inorder)


def places(order: list[int]) -> list[int]:
    """The inverse of a permutation."""
    return sorted(range(len(order)), key=order.__getitem__)


class Type(IntEnum):
    BOOL = 0
    INT64 = 1
    UINT64 = 2
    FLOAT32 = 3
    FLOAT64 = 4
    DECIMAL = 5
    BYTES = 6


class Role(IntEnum):
    ORDINARY = 0
    HIDDEN = 1
    LABEL = 2
    TEMPLATES = 3


class Value(NamedTuple):
    word: int
    exponent: int = 0


@dataclass
class Spelling:
    style: int = 0
    literal: bytes | None = None
    precision: int = 0
    below: int = 255
    above: int = 255


@dataclass
class Column:
    """`rows`, `spellings` and `values` have an element for each value, by index."""

    number: int
    type: Type
    of_trees: bool
    role: Role
    is_list: bool
    name: bytes
    path: list[int]
    count: int
    rows: list[int] = field(default_factory=list)
    spellings: list[Spelling] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    strings: list[bytes] = field(default_factory=list)

    @cached_property
    def by_row(self) -> dict[int, list[int]]:
        """The indexes of the values in each row that has any."""
        by_row: dict[int, list[int]] = {}
        for index, row in enumerate(self.rows):
            by_row.setdefault(row, []).append(index)
        return by_row

    def number_of(self, index: int) -> float:
        word, exponent = self.values[index]
        if self.type in FLOAT_BITS:
            return as_float(word, self.type)
        return scale(float(signed(word)), exponent)


@dataclass
class Forest:
    shapes: Shapes
    columns: dict[int, Column] = field(default_factory=dict)

    def row_count(self, column: Column) -> int:
        return len(self.shapes.roots) if column.of_trees else self.shapes.nodes

    def decoded_column(self, number: int) -> Column:
        must(number in self.columns, "a column refers to one that has not been decoded")
        return self.columns[number]


FLOAT_BITS = {Type.FLOAT32: 32, Type.FLOAT64: 64}
LARGEST_EXPONENT = 9999


def as_float(word: int, kind: Type) -> float:
    data = word.to_bytes(FLOAT_BITS[kind] // 8, "little")
    return float(struct.unpack("<f" if kind == Type.FLOAT32 else "<d", data)[0])


def float_word(number: float, kind: Type) -> int:
    return int.from_bytes(struct.pack("<f" if kind == Type.FLOAT32 else "<d", number), "little")


def scale(number: float, exponent: int) -> float:
    if abs(exponent) > 22:
        return math.nan
    power = float(10 ** abs(exponent))
    return number * power if exponent >= 0 else number / power
