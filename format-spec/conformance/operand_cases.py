"""Cases for columns.md: walks, operands and formulas.

An operand is made visible by a packed column whose formula is that operand. Keys are made visible
by modelled columns, in model_cases.py.
"""

import math
from dataclasses import replace
from typing import Sequence

from decoder.forest import Type
from decoder.recipes import (CHILD_SUM, INORDER, LINKS, ONE_BACK, OWN, PLACE_IN_ROW, POSTORDER,
                             PREORDER, SAME_KEY, SPINE_SUM, Coding)

from .column_cases import ZEROS, with_recipe
from .fields import LIST, OF_TREES, Block, Column, blob, integers, varint
from .parts import (BINARY, CHERRY, ORDERED, TERNARY, Cases, at_rows, bad, constant, displayed,
                    distinct_strings, fetch, floats, forest, good, listed, listing, numbers,
                    of_column, operand, operation, recipe, unsupported)

DEGREE, NODE_NUMBER = 2, 11
FORESTS = {"ordered": ORDERED, "binary": BINARY, "ternary": TERNARY}
WALKS = {"preorder": PREORDER, "postorder": POSTORDER, "inorder": INORDER}
RELATIONS = range(SAME_KEY + 1)

# Rows of ORDERED's nodes and trees, with gaps and repeats.
NODE_ROWS = (0, 1, 1, 2, 4, 5, 6, 6, 6, 7, 8, 10, 11, 13, 13, 15, 16, 18, 19)
TREE_ROWS = (0, 0, 1, 1, 3, 3)


def probe(line: bytes, residuals: Sequence[int], walk: int = PREORDER, flags: int = 0,
          presence: bytes = b"\x0F") -> Column:
    """Each value is the line's, or −99 if that is NaN, plus its residual."""
    return Column(Type.INT64, len(residuals), integers(residuals), flags,
                  recipe(walk=walk, formula=[line, constant(-99), operation("?", 0, 1)]), presence)


def features() -> Cases:
    for name, block in FORESTS.items():
        zeros = [0] * block.nodes
        yield good(f"features-{name}", displayed(block.but(
            *(probe(fetch(feature), zeros) for feature in range(1, 17)))))
        for walk_name, walk in WALKS.items():
            yield good(f"relations-{name}-{walk_name}", displayed(block.but(
                *(probe(fetch(NODE_NUMBER, r, key=DEGREE), zeros, walk) for r in RELATIONS))))
    for name, order in {"postorder": b"(3(1(0))(2))\n", "inorder": b"(2(0(1))(3))\n"}.items():
        yield good(f"walk-{name}", displayed(forest(2, "((.(..))(..))").but(
            probe(constant(0), range(4), WALKS[name])), order))
    yield good("feature-place-in-row", displayed(CHERRY.but(
        probe(fetch(PLACE_IN_ROW), [0] * 5, POSTORDER, LIST, at_rows(0, 0, 2, 2, 2))),
        b"(0 1()(0 1 2))\n"))
    yield good("relations-from-trees", displayed(ORDERED.but(*(
        probe(fetch(NODE_NUMBER, r, key=DEGREE), [0] * 6, 0, OF_TREES + LIST, at_rows(*TREE_ROWS))
        for r in RELATIONS))))


def columns() -> Cases:
    scopes = {"nodes": (LIST, NODE_ROWS), "trees": (LIST + OF_TREES, TREE_ROWS)}
    for own_name, (flags, rows) in scopes.items():
        presence = at_rows(*rows)
        for name, (other_flags, other_rows) in scopes.items():
            other = numbers([10 + place % 7 for place in range(len(other_rows) - 2)], other_flags,
                            at_rows(*other_rows[2:]))
            yield good(f"operand-{name}-from-{own_name}", displayed(ORDERED.but(other, *(
                probe(fetch(of_column(0), r, key=of_column(0)), [0] * len(rows), 0, flags, presence)
                for r in ((0, *LINKS) if name == "trees" else RELATIONS)))))
    for name, walk in WALKS.items():
        yield good(f"operand-own-{name}", displayed(ORDERED.but(*(
            probe(fetch(OWN, r, key=DEGREE), range(len(NODE_ROWS)), walk, LIST, at_rows(*NODE_ROWS))
            for r in RELATIONS))))
    yield good("operand-own-trees", displayed(ORDERED.but(*(
        probe(fetch(OWN, r, key=DEGREE), range(6), 0, LIST + OF_TREES, at_rows(*TREE_ROWS))
        for r in (0, *LINKS)))))
    sources = [numbers([1, 0, 1], kind=Type.BOOL), numbers([2**53 + 1, -3, 2**63 - 1]),
               numbers([2**64 - 1, 2**63, 5], kind=Type.UINT64),
               Column(Type.FLOAT32, 3, floats([0.1, math.inf, math.nan], Type.FLOAT32)),
               Column(Type.DECIMAL, 3, integers([-22, 22, 23]) + integers([2**60 + 1, -7, 1])),
               Column(Type.BYTES, 3, distinct_strings(b"x", b"y", b"z"))]
    yield good("operand-numbers", displayed(CHERRY.but(*sources, *(
        replace(probe(fetch(of_column(number), view=1), [0] * 3), type=Type.FLOAT64)
        for number in range(len(sources))))))


def sums() -> Cases:
    count = len(NODE_ROWS)
    cycle = [0.1, 1e16, 0.7, -1e16, math.nan, 3.0, 2.0**900, 0.3, -0.0, -math.inf, 0.2]
    terms = Column(Type.FLOAT64, count, floats((cycle * 2)[:count]), LIST,
                   presence=at_rows(*NODE_ROWS))
    lines = [(0, CHILD_SUM), *((relation, SPINE_SUM) for relation in (0, 1, 3, 5, ONE_BACK))]
    yield good("sums-of-a-column", displayed(ORDERED.but(terms, *(
        replace(probe(fetch(of_column(0), *line), [0] * ORDERED.nodes), type=Type.FLOAT64)
        for line in lines))))
    yield good("sums-of-the-own-column", displayed(ORDERED.but(*(
        probe(fetch(OWN, *line), range(100, 100 + count), POSTORDER, LIST, at_rows(*NODE_ROWS))
        for line in lines))))


def predicted(kind: Type, predictions: Sequence[float], residuals: Sequence[int],
              exponents: Sequence[int] = ()) -> Block:
    """Empty trees, whose column 0 is predicted by their column 1."""
    count = len(predictions)
    return forest(0, *[""] * count).but(
        Column(Type.FLOAT64, count, floats(predictions), OF_TREES, number=1),
        Column(kind, count, integers(exponents) + integers(residuals), OF_TREES,
               recipe(formula=[fetch(of_column(1))]), number=0))


def formulas() -> Cases:
    def lines(block: Block, text: str) -> Block:
        return block.shown(b"\xF9\x00", b"\xFC \xFF\x00", text=text.encode())

    def result(*formula: bytes) -> Block:
        return listing(Type.FLOAT64, 1, integers([0]), recipe(formula=formula))

    for name, symbol, text in [("add", "+", "3.1"), ("subtract", "-", "-2.9"),
                               ("multiply", "*", "0.30000000000000004"), ("either", "?", "0.1"),
                               ("divide", "/", "0.03333333333333333")]:
        yield good(f"formula-{name}",
                   listed(result(constant(0.1), constant(3), operation(symbol, 0, 1)), text))
    yield good("formula-divide-by-zero", listed(result(
        constant(7), constant(-0.0), operation("/", 0, 1), operation("?", 2, 0)), 7))
    yield good("formula-not-fused", listed(result(
        constant(0.1), constant(10), constant(1), operation("*", 0, 1), operation("-", 3, 2)), 0))
    yield good("formula-subnormal", listed(result(
        constant(5e-324), operation("+", 0, 0), operation("/", 1, 0)), 2))
    yield good("nearest-integer", lines(predicted(
        Type.INT64, [2.5, -2.5, 0.49999999999999994, math.nan, 2.0**63, -2.0**63, 2.0**62, 1],
        [0, 0, 0, 4, 5, 6, 2**62, -3]), "3 -3 1 4 5 6 -9223372036854775808 -2"))
    yield good("nearest-decimal", lines(predicted(
        Type.DECIMAL, [1.256, 1250, 1, -0.004], [0, 1, 7, 0], [-2, 2, -23, -2]),
        "1.26 1400 0.00000000000000000000007 0.00"))
    yield good("nearest-float32", lines(predicted(
        Type.FLOAT32, [0.1, 1, -1, 0, 3.4028235e38, math.inf, 16777217], [0, 1, 1, -1, 0, 0, 0]),
        "0.1 1.0000001 -0.99999994 -0 0 0 16777216"))
    yield good("nearest-float64", lines(predicted(
        Type.FLOAT64, [1, -1, math.nan, -0.0, -math.inf], [1, -1, 0, 1, 0]),
        "1.0000000000000002 -1.0000000000000002 0 0 -Infinity"))
    yield bad("ordinal-float32-high", predicted(Type.FLOAT32, [0], [2**31]))
    yield bad("ordinal-float32-low", predicted(Type.FLOAT32, [0], [-2**31 - 1]))
    yield bad("ordinal-bool", predicted(Type.BOOL, [1], [1]))
    yield unsupported("formula-line", result(constant(1), bytes([7, 0, 0])))
    yield bad("formula-later-line", result(constant(1), operation("+", 0, 1)))


def faults() -> Cases:
    def using(line: bytes) -> Block:
        return CHERRY.but(numbers([1, 2, 3]), numbers([4], OF_TREES), probe(line, [0] * 3))

    for name, line in {"origin-17": fetch(17), "origin-23": fetch(23), "relation": fetch(1, 13),
                       "view": fetch(1, view=4), "key-17": fetch(1, SAME_KEY, key=17)}.items():
        yield unsupported(f"operand-{name}", using(line))
    lines = {"origin-too-large": fetch(2**32 - 1), "no-such-column": fetch(of_column(3)),
             "own-column-by-number": fetch(of_column(2)), "key-own": fetch(1, SAME_KEY, key=OWN),
             "key-no-such-column": fetch(1, SAME_KEY, key=of_column(3)),
             "place-in-row-relation": fetch(PLACE_IN_ROW, 1),
             "trees-relation": fetch(of_column(1), 1), "sum-of-feature": fetch(1, view=CHILD_SUM),
             "sum-of-trees": fetch(of_column(1), view=SPINE_SUM),
             "own-sum-in-preorder": fetch(OWN, view=CHILD_SUM),
             "child-sum-relation": fetch(of_column(0), 1, CHILD_SUM)}
    for name, line in lines.items():
        yield bad(f"operand-{name}", using(line))
    yield bad("operand-later-column",
              CHERRY.but(probe(fetch(of_column(1)), [0] * 3), numbers([1, 2, 3])))
    yield bad("operand-own-strings-view", with_recipe(
        recipe(Coding.MODELLED, contexts=[[operand(OWN, 1, view=1)]]),
        varint(3) + ZEROS + b"\x01" + blob(b"a\0b\0c\0"), Type.BYTES))


GROUPS = [features, columns, sums, formulas, faults]
