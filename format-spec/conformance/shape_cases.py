"""Cases for shapes.md and families.md."""

from dataclasses import replace
from typing import Sequence

from decoder.container import BLOCK
from decoder.families import AVL, BINARY, BTREE, DEGREES, FULL, KARY, ORDERED, RED_BLACK
from decoder.forest import Type
from decoder.sequences import ZSTANDARD_MAGIC
from decoder.shapes import LEVEL, PREORDER, SPLIT, catalan, index_width

from .answers import coded
from .fields import Block, Column, Frame, bit_fields, coded_blob, integers, stream, u32, varint
from .parts import (CHERRY, Cases, bad, constant, displayed, fetch, forest, good, operation, recipe,
                    tree_sizes, unsupported)

POSITION, MARK = 6, 14


def drawn(block: Block, text: bytes | None = None, feature: int = POSITION) -> Block:
    """Shows each node with a feature, so that the text tells positions apart."""
    formula = [fetch(feature), constant(-1), operation("?", 0, 1)]
    column = Column(Type.INT64, block.nodes, integers([0] * block.nodes),
                    recipe=recipe(formula=formula))
    return displayed(block.but(column), text)


def indexed(arity: int, order: int, trees: Sequence[tuple[int, int]], limit: int = 31) -> Block:
    """Each tree is a size and an index."""
    sizes = [size for size, _ in trees]
    fields = [(index, index_width(size if arity else max(size - 1, 0))) for size, index in trees]
    return Block(len(trees), sum(sizes), arity,
                 bytes([order + 4 * limit]) + tree_sizes(sizes) + bit_fields(*fields))


def shapes() -> Cases:
    for name, order in {"preorder": PREORDER, "split": SPLIT, "level": LEVEL}.items():
        trees = [(0, 0), (1, 0), *((4, index) for index in range(14)), (50, catalan(50) // 3)]
        yield good(f"shapes-{name}-binary", drawn(indexed(2, order, trees)))
        trees = [(0, 0), (1, 0), (2, 0), *((4, index) for index in range(5)), (40, 3**40)]
        yield good(f"shapes-{name}-ordered", displayed(indexed(0, order, trees)))
    example = b"(0(0)(1))\n(0)\n(0(0(0))(1(1)))\n"
    yield good("shapes-example-indexes", drawn(Block(3, 9, 2, bytes.fromhex("7C220101E200")),
                                               example))
    yield good("shapes-example-natural", drawn(Block(3, 9, 2, bytes.fromhex("00220101B28A03")),
                                               example))
    mixed = b"\x04" + tree_sizes([2, 3]) + bit_fields((1, 1), (0b110010, 6))
    yield good("shapes-above-limit", drawn(Block(2, 5, 2, mixed), b"(0(0))\n(0(0)(1))\n"))
    yield good("shapes-arity-255", drawn(forest(255, "(" + "." * 254 + "(" + "." * 255 + "))"),
                                         b"(0(254))\n"))
    yield good("shapes-deep", displayed(forest(0, "(" * 2000 + ")" * 2000)))
    yield unsupported("shapes-order", indexed(2, 3, [(3, 0)]))
    yield unsupported("shapes-coding", indexed(2, 128, [(3, 0)], limit=1))
    yield bad("shapes-order-without-limit", replace(CHERRY, shapes=b"\x01" + CHERRY.shapes[1:]))
    yield bad("shapes-limit-with-arity-3", indexed(3, PREORDER, [(1, 0)]))
    yield bad("shapes-index", indexed(2, PREORDER, [(3, 5)]))
    for name, word in {"too-few-ones": 0b1000, "too-many-ones": 0b1110, "late-one": 0b1001}.items():
        yield bad(f"shapes-word-{name}", Block(1, 2, 2, bytes([0, word])))
    yield bad("shapes-padding", Block(1, 2, 2, bytes([0, 0b11100])))
    yield bad("shapes-missing", Block(1, 1000, 2, b"\x7C\x00"))
    yield bad("shapes-byte-left-over", replace(CHERRY, shapes=CHERRY.shapes + b"\x00"))
    yield bad("shapes-split-over-limit", large_split_index(), "over limit")


def large_split_index() -> bytes:
    """The index is 0. So that the file is small, the head is a Zstandard frame with a run."""
    head = indexed(2, SPLIT, [(100_001, 0)]).parts()[0]
    start = head.rstrip(b"\x00")
    frame = (ZSTANDARD_MAGIC + b"\xA0" + u32(len(head)) + u32(8 * len(start))[:3] + start
             + u32(8 * (len(head) - len(start)) + 3)[:3] + b"\x00")
    return stream(Frame(BLOCK, coded_blob(1, len(head), frame), trees=1))


def sizes() -> Cases:
    yield good("sizes-all-equal", displayed(Block(3, 6, 0, b"\x7C\x00"), b"(())\n" * 3))
    yield good("sizes-all-empty", displayed(Block(2, 0, 2, b"\x00\x00"), b"\n\n"))
    yield bad("sizes-nodes-without-trees", Block(0, 1, 0, b"\x00"))
    yield bad("sizes-shift-without-width", Block(2, 2, 0, b"\x00\x20"))
    yield bad("sizes-do-not-divide", Block(2, 3, 0, b"\x7C\x00"))
    yield bad("sizes-last-below-least", Block(2, 3, 0, b"\x7C\x01\x02\x00"))
    yield bad("sizes-above-total", Block(2, 1, 0, b"\x7C\x02\x00\x02"))
    yield bad("sizes-padding", Block(2, 2, 0, b"\x7C\x01\x01\x02"))


def family(code: int, mode: int, arity: int, trees: int, nodes: int, rest: bytes,
           marks: bool = False) -> Block:
    return Block(trees, nodes, arity, bytes([code + 8 * marks + 16 * mode]) + rest, shape_coding=1)


def plain_families() -> Cases:
    left = forest(2, "((..).)").shapes
    yield good("family-binary", drawn(family(BINARY, 0, 2, 1, 2, left), b"(0(0))\n"))
    yield good("family-ordered", displayed(family(ORDERED, 0, 0, 1, 3, CHERRY.shapes), b"(()())\n"))
    yield unsupported("family-binary-mode", family(BINARY, 1, 2, 1, 2, left))
    yield unsupported("family-mode", family(AVL, 3, 2, 1, 1, b""))
    yield unsupported("family-marks", family(AVL, 0, 2, 1, 1, b"", marks=True))
    yield bad("family-binary-arity", family(BINARY, 0, 0, 1, 3, CHERRY.shapes))
    yield bad("family-ordered-arity", family(ORDERED, 0, 2, 1, 2, left))


def full_trees() -> Cases:
    def skeletons(*trees: str) -> bytes:
        return forest(2, *trees).shapes

    for arity in (0, 2, 3):
        yield good(f"full-odd-arity-{arity}", drawn(
            family(FULL, 0, arity, 2, 6, skeletons("((..).)", ".")), b"(0(0(0)(1))(1))\n(0)\n"))
    yield good("full-even", displayed(family(FULL, 1, 0, 2, 4, skeletons(".", "(.(..))")),
                                      b"\n(()()())\n"))
    yield good("full-example", displayed(Block(2, 9, 0, bytes.fromhex("22017C21010100"), 1),
                                         b"(()()(()()))\n(()())\n"))
    yield bad("full-nodes", family(FULL, 0, 0, 1, 4, skeletons("(..)")))
    yield bad("full-fewer-nodes-than-trees", family(FULL, 0, 0, 2, 0, skeletons(".", ".")))
    yield bad("full-three-way-arity", family(FULL, 1, 3, 1, 4, skeletons("(.(..))")))
    yield bad("full-three-way-leaf", family(FULL, 1, 0, 1, 4, skeletons("((..).)")))
    yield bad("full-parities-padding", family(FULL, 2, 0, 1, 3, b"\x02" + skeletons("(..)")))


def every_index(count: int) -> bytes:
    """The sizes and indexes of all the trees of one size."""
    return b"\x00" + bit_fields(*((index, (count - 1).bit_length()) for index in range(count)))


def grammar_indexes() -> Cases:
    yield good("kary-indexes", drawn(family(KARY, 0, 3, 12, 36, b"\x03" + every_index(12))))
    yield good("kary-1-ordered", displayed(family(KARY, 0, 0, 1, 3, b"\x01"), b"((()))\n"))
    yield good("kary-in-wider-block", drawn(family(KARY, 0, 4, 2, 4, b"\x02" + every_index(2)),
                                            b"(0(1))\n(0(0))\n"))
    yield good("degrees-indexes", displayed(
        family(DEGREES, 0, 0, 13, 65, varint(3, 1, 2, 3) + every_index(13))))
    yield good("degrees-only-0", displayed(
        family(DEGREES, 0, 0, 2, 1, varint(0) + tree_sizes([0, 1])), b"\n()\n"))
    yield good("avl-indexes", drawn(family(AVL, 0, 2, 17, 17 * 7, every_index(17))))
    yield good("red-black-indexes", drawn(
        family(RED_BLACK, 0, 2, 16, 16 * 6, every_index(16), marks=True), feature=MARK))
    yield good("red-black-no-marks", drawn(family(RED_BLACK, 0, 2, 1, 3, b"\x01"),
                                           b"(-1(-1)(-1))\n", MARK))
    yield good("btree-indexes", displayed(
        family(BTREE, 0, 0, 2, 19, varint(2, 3, 12) + every_index(2)),
        b"((()()())(()()()))\n((()())(()())(()()))\n"))
    yield good("family-no-trees", family(AVL, 0, 2, 0, 0, b"").shown(b"none", text=b"none"))
    example = b"(0(1))\n(0(1(0)(0))(0(1)))\n"
    for name, section in {"indexes": "0E41020015", "linear": "1E410200075E2C"}.items():
        yield good(f"red-black-example-{name}",
                   drawn(Block(2, 8, 2, bytes.fromhex(section), 1), example, MARK))


def grammar_faults() -> Cases:
    for name, code, parameters in [
            ("kary-0", KARY, [0]), ("kary-256", KARY, [256]), ("degrees-0", DEGREES, [1, 0]),
            ("degrees-falling", DEGREES, [2, 3, 2]), ("degrees-4097", DEGREES, [1, 4097]),
            ("btree-a-1", BTREE, [1, 3, 1]), ("btree-a-above-b", BTREE, [3, 2, 1]),
            ("btree-b-4097", BTREE, [2, 4097, 1]), ("btree-leaves", BTREE, [2, 3, 2])]:
        yield bad(name, family(code, 0, 0, 1, 1, varint(*parameters)))
    yield bad("btree-too-few-nodes", family(BTREE, 0, 0, 1, 4, varint(2, 3, 2)))
    yield bad("btree-too-many-nodes", family(BTREE, 0, 0, 1, 2, varint(2, 3, 2)))
    yield bad("family-index", family(KARY, 0, 3, 1, 2, varint(3, 3)))
    yield bad("family-no-tree-of-size", family(DEGREES, 0, 0, 1, 2, varint(1, 2)))
    yield bad("family-position-beyond-arity", family(KARY, 0, 2, 1, 2, varint(3, 0)))
    yield bad("family-gap-in-ordered-tree", family(KARY, 0, 0, 1, 2, varint(2, 0)))
    yield bad("family-red-without-marks", family(RED_BLACK, 0, 2, 1, 2, b"\x00"))
    yield bad("family-limit-too-large", family(KARY, 0, 0, 1, 10_001, varint(1)))
    yield bad("family-needless-code", family(AVL, 0, 2, 1, 1, b"\x01"))


def linear_coding() -> Cases:
    def paths(limit: int, answers: list[int]) -> Block:
        """Trees of `kary:1`, with 1 and 3 nodes."""
        start = varint(1) + tree_sizes([1, 3]) + varint(limit)
        return coded(answers, lambda code: family(KARY, 2, 0, 2, 4, start + code))

    def linear(code: int, parameters: bytes, nodes: int, answers: list[int]) -> Block:
        arity = 2 if code == AVL else 0
        return coded(answers, lambda data: family(code, 1, arity, 1, nodes, parameters + data))

    yield good("linear-above-limit", displayed(paths(1, [1, 1, 1, 0]), b"()\n((()))\n"))
    yield good("linear-avl", drawn(linear(AVL, b"", 4, [3, 1, 1, 0]), b"(0(0(1))(1))\n"))
    yield good("linear-degrees", displayed(
        linear(DEGREES, varint(2, 1, 3), 5, [1, 1, 0, 1, 0, 0, 0]), b"(()(())())\n"))
    yield good("linear-btree", displayed(linear(BTREE, varint(3, 4, 7), 10, [2, 0, 0, 1]),
                                         b"((()()())(()()()()))\n"))
    for name, limit in {"zero": 0, "no-size": 2, "largest": 3}.items():
        yield bad(f"linear-limit-{name}", paths(limit, []))
    yield bad("linear-tree-too-small", paths(1, [1, 1, 0]))
    yield bad("linear-tree-too-large", paths(1, [1, 1, 1, 1]))
    yield bad("linear-height", family(AVL, 1, 2, 1, 1, b"\xFF" * 7 + b"\xFE"))


GROUPS = [shapes, sizes, plain_families, full_trees, grammar_indexes, grammar_faults, linear_coding]
