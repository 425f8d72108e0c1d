"""columns.md: walks, and what operands and formulas come to at each step of one."""

import math
from typing import Callable

from .conventions import WORD, mix, must, signed
from .forest import (FLOAT_BITS, Column, Forest, Shapes, Type, Value, as_float, float_word, places,
                     scale)
from .recipes import (CHILD_SUM, LINKS, ONE_BACK, OWN, PLACE_IN_ROW, POSTORDER, PREORDER, SAME_KEY,
                      SPINE_SUM, Line, Operand, Operation, origin_column)

ABSENT = 0x8000000000000001
LARGEST_FLOAT32 = as_float(0x7F7FFFFF, Type.FLOAT32)

OfNode = Callable[[Shapes, int], int | None]


def element(items: list[int], place: int) -> int | None:
    return items[place] if 0 <= place < len(items) else None


def grandparent(shapes: Shapes, node: int) -> int | None:
    parent = shapes.parent[node]
    return None if parent is None else shapes.parent[parent]


def in_same_tree(shapes: Shapes, node: int, other: int | None) -> int | None:
    return other if other is not None and other in shapes.nodes_of(shapes.tree[node]) else None


def form(shapes: Shapes, node: int) -> int:
    children = shapes.children[node]
    first_position = shapes.position[children[0]] if children else 0
    return (shapes.parent[node] is None) + 2 * min(len(children), 2) + 8 * first_position


def balance(shapes: Shapes, node: int) -> int:
    sides = [shapes.child_at(node, position) for position in (0, 1)]
    left, right = (0 if child is None else shapes.height[child] + 1 for child in sides)
    return right - left


RELATIONS: dict[int, OfNode] = {
    0: lambda s, n: n,
    1: lambda s, n: s.parent[n],
    2: grandparent,
    3: lambda s, n: element(s.siblings(n), s.earlier_siblings[n] - 1),
    4: lambda s, n: element(s.siblings(n), s.earlier_siblings[n] + 1),
    5: lambda s, n: element(s.children[n], 0),
    6: lambda s, n: element(s.children[n], len(s.children[n]) - 1),
    7: lambda s, n: in_same_tree(s, n, n - 1),
    8: lambda s, n: in_same_tree(s, n, n + s.size[n]),
    9: lambda s, n: in_same_tree(s, n, element(s.inorder, s.inorder_place[n] - 1)),
}

FEATURES: dict[int, OfNode] = {
    1: form,
    2: lambda s, n: len(s.children[n]),
    3: lambda s, n: s.depth[n],
    4: lambda s, n: s.height[n],
    5: lambda s, n: s.size[n],
    6: lambda s, n: s.position[n],
    7: lambda s, n: len(s.siblings(n)) - 1 - s.earlier_siblings[n],
    8: balance,
    9: lambda s, n: n - s.nodes_of(s.tree[n]).start,
    10: lambda s, n: s.level_place[n] - s.nodes_of(s.tree[n]).start,
    11: lambda s, n: n,
    12: lambda s, n: s.tree[n],
    13: lambda s, n: None if s.children[n] else 1,
    14: lambda s, n: element(s.marks, n),
    15: lambda s, n: element(s.clades, n),
}


class Walk:
    """A column's values in the order of a walk. Methods take the index of the current value."""

    def __init__(self, forest: Forest, own: Column, walk: int) -> None:
        self.forest = forest
        self.shapes = forest.shapes
        self.own = own
        self.order = list(range(own.count))
        if walk != PREORDER:
            nodes = self.shapes.postorder if walk == POSTORDER else self.shapes.inorder
            self.order = [index for node in nodes for index in own.by_row.get(node, [])]
        self.step = places(self.order)
        self.same_key: dict[int, dict[int, int | None]] = {}
        self.spines: dict[tuple[int, int], float] = {}

    def linked(self, operand: Operand, current: int) -> int | None:
        if operand.relation != SAME_KEY:
            back = 1 if operand.relation == ONE_BACK else 2
            return element(self.order, self.step[current] - back)
        if operand.key not in self.same_key:
            latest: dict[int, int] = {}
            links = {}
            for index in self.order:
                key = self.key(Operand(operand.key), index)
                links[index] = latest.get(key)
                latest[key] = index
            self.same_key[operand.key] = links
        return self.same_key[operand.key][current]

    def target(self, operand: Operand, current: int) -> int | None:
        if operand.relation in LINKS:
            linked = self.linked(operand, current)
            return None if linked is None else self.node_of(linked)
        node = self.node_of(current)
        return None if node is None else RELATIONS[operand.relation](self.shapes, node)

    def node_of(self, index: int) -> int | None:
        row = self.own.rows[index]
        return self.shapes.roots[row] if self.own.of_trees else row

    def feature(self, operand: Operand, current: int) -> int | None:
        if operand.origin == PLACE_IN_ROW:
            return current - self.own.by_row[self.own.rows[current]][0]
        target = self.target(operand, current)
        return None if target is None else FEATURES[operand.origin](self.shapes, target)

    def find(self, column: Column, operand: Operand, current: int) -> int | None:
        """The index of the value that an operand gives from its column."""
        if operand.origin == OWN and operand.relation in LINKS:
            return self.linked(operand, current)
        if column.of_trees and self.own.of_trees:
            index = self.linked(operand, current) if operand.relation in LINKS else current
            return None if index is None else self.first_in(column, self.own.rows[index], current)
        target = self.target(operand, current)
        if target is None:
            return None
        row = self.shapes.tree[target] if column.of_trees else target
        return self.first_in(column, row, current)

    def first_in(self, column: Column, row: int, current: int) -> int | None:
        if row not in column.by_row:
            return None
        index = column.by_row[row][0]
        return None if column is self.own and self.step[index] >= self.step[current] else index

    def number(self, operand: Operand, current: int) -> float:
        column = origin_column(operand.origin, self.own, self.forest)
        if column is None:
            feature = self.feature(operand, current)
            return math.nan if feature is None else float(feature)
        if operand.view == CHILD_SUM:
            return self.child_sum(column, self.target(operand, current), current)
        if operand.view == SPINE_SUM:
            return self.spine_sum(column, self.target(operand, current), current)
        index = self.find(column, operand, current)
        return math.nan if index is None else column.number_of(index)

    def term(self, column: Column, node: int, current: int) -> float:
        index = self.first_in(column, node, current)
        number = 0.0 if index is None else column.number_of(index)
        return number if abs(number) < 2.0**900 else 0.0

    def child_sum(self, column: Column, node: int | None, current: int) -> float:
        if node is None or not self.shapes.children[node]:
            return math.nan
        # Not sum(), which later versions of Python round only once.
        total = 0.0
        for child in self.shapes.children[node]:
            total += self.term(column, child, current)
        return total

    def spine_sum(self, column: Column, top: int | None, current: int) -> float:
        if top is None or self.first_in(column, top, current) is None:
            return math.nan
        # A node's first child is the next node in preorder.
        bottom = top
        while (column.number, bottom) not in self.spines and self.shapes.children[bottom]:
            bottom += 1
        self.spines.setdefault((column.number, bottom), self.term(column, bottom, current))
        for node in reversed(range(top, bottom)):
            below = self.spines[column.number, node + 1]
            self.spines[column.number, node] = self.term(column, node, current) + below
        return self.spines[column.number, top]

    def key(self, operand: Operand, current: int) -> int:
        column = origin_column(operand.origin, self.own, self.forest)
        if operand.view == 0 and column is None:
            feature = self.feature(operand, current)
            return ABSENT if feature is None else feature % 2**32
        if column and (operand.view == 0 or (operand.view == 1 and column.type == Type.BYTES)):
            index = self.find(column, operand, current)
            if index is None:
                return ABSENT
            word, exponent = column.values[index]
            if operand.view == 1:
                return int.from_bytes(column.strings[word][:3], "little")
            return (word + (exponent << 48)) % WORD
        number = self.number(operand, current)
        return ABSENT if math.isnan(number) else float_word(number, Type.FLOAT64) >> 51

    def context_key(self, context: list[Operand], current: int) -> int:
        key = 0
        for operand in context:
            key = mix(key, self.key(operand, current))
        return key

    def predict(self, formula: list[Line], current: int) -> float:
        results: list[float] = []
        for line in formula:
            if isinstance(line, Operand):
                results.append(self.number(line, current))
            elif isinstance(line, Operation):
                results.append(operate(line.kind, results[line.first], results[line.second]))
            else:
                results.append(line)
        return results[-1] if results else math.nan


def operate(kind: int, a: float, b: float) -> float:
    return {2: a + b, 3: a - b, 4: a * b, 5: a / b if b != 0 else math.nan,
            6: b if math.isnan(a) else a}[kind]


def nearest(prediction: float, exponent: int, kind: Type) -> int:
    """The ordinal, as a signed number."""
    if math.isnan(prediction) or (kind == Type.FLOAT32 and abs(prediction) > LARGEST_FLOAT32):
        return 0
    if kind in FLOAT_BITS:
        sign, magnitude = divmod(float_word(prediction, kind), 1 << (FLOAT_BITS[kind] - 1))
        return -1 - magnitude if sign else magnitude
    scaled = scale(prediction, -exponent)
    return int(scaled + (-0.5 if scaled < 0 else 0.5)) if abs(scaled) < 2.0**63 else 0


def corrected(prediction: float, exponent: int, residual: int, kind: Type) -> Value:
    """The value whose ordinal is the predicted one plus the residual."""
    return with_ordinal((nearest(prediction, exponent, kind) + residual) % WORD, exponent, kind)


def with_ordinal(word: int, exponent: int, kind: Type) -> Value:
    ordinal = signed(word)
    if kind not in FLOAT_BITS:
        return Value(word, exponent)
    sign = 1 << (FLOAT_BITS[kind] - 1)
    must(-sign <= ordinal < sign, "an ordinal is not that of a float32")
    return Value(ordinal if ordinal >= 0 else sign + (-1 - ordinal))
