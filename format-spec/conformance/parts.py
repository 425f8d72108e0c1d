"""Parts that many cases share: forests from shape text, recipes, and simple layouts."""

from dataclasses import dataclass, replace
from typing import Callable, Iterator, Sequence

from decoder.forest import Type, float_word
from decoder.recipes import FIRST_COLUMN, SAME_KEY, Coding

from .fields import (LIST, OF_TREES, Block, Column, bit_fields, blob, integers, sized, stream,
                     template_numbers, varint)


@dataclass
class Case:
    """`make` is called only when the file is to be written."""

    name: str
    result: str
    make: Callable[[], bytes]


Cases = Iterator[Case]


def case(name: str, result: str, file: Block | bytes) -> Case:
    return Case(name, result, lambda: file if isinstance(file, bytes) else stream(file.frame()))


def good(name: str, file: Block | bytes) -> Case:
    return case(f"good-{name}", "good", file)


def bad(name: str, file: Block | bytes, result: str = "corrupt") -> Case:
    return case(f"bad-{name}", result, file)


def unsupported(name: str, file: Block | bytes) -> Case:
    return case(f"unsupported-{name}", "unsupported", file)


def tree_sizes(sizes: Sequence[int]) -> bytes:
    if len(sizes) < 2:
        return b""
    width = max((max(sizes) - min(sizes)).bit_length(), 1)
    return varint(width, min(sizes)) + bit_fields(*((s - min(sizes), width) for s in sizes[:-1]))


def forest(arity: int, *trees: str) -> Block:
    """A block of trees, given as shape text, in the natural form."""
    to_steps = str.maketrans("(.", "10", ")") if arity else str.maketrans("()", "10")
    words = [(tree if arity else tree[1:-1] + ")").translate(to_steps)[:-1] for tree in trees]
    sizes = [tree.count("(") for tree in trees]
    fields = bit_fields(*((int("0" + word, 2), len(word)) for word in words))
    return Block(len(trees), sum(sizes), arity, b"\x00" + tree_sizes(sizes) + fields)


CHERRY = forest(0, "(()())")
ORDERED = forest(0, "((()()())()((())()))", "", "()", "((()())(()(()())))")
BINARY = forest(2, "(((..)(.(..)))((..).))", ".", "(..)", "(.((..)((..).)))")
TERNARY = forest(3, "((.(...).).((...)(...)(..(...))))", ".", "(.(...)(...))")


def children(between: bytes = b"", count: int = 0) -> bytes:
    return b"\xFC" + between + b"\xFF" + varint(count)


def value(column: int) -> bytes:
    return b"\xF9" + varint(column)


def all_values(column: int, between: bytes = b" ") -> bytes:
    return b"\xFB" + varint(column) + sized(between)


def displayed(block: Block, text: bytes | None = None) -> Block:
    """Gives a block a layout with a line for each tree and brackets for each node.

    Each starts with its values: commas stand between columns, and spaces within a list.
    """
    def values(scope: int) -> bytes:
        return b",".join(all_values(number) for number, column in enumerate(block.columns)
                         if column.flags & OF_TREES == scope)

    block = block.but(*block.columns, template_numbers([1] * block.trees, OF_TREES)).shown(
        b"(" + values(0) + children() + b")", values(OF_TREES) + children() + b"\n", children())
    return replace(block, text=text)


def listing(kind: int, count: int, values: bytes, recipe: bytes = b"\x00",
            spellings: bytes = b"\x00") -> Block:
    """One empty tree, which has a list of values."""
    return forest(0, "").but(Column(kind, count, values, OF_TREES + LIST, recipe,
                                    b"\x13" + integers([count]), spellings))


def listed(block: Block, *words: object) -> Block:
    """Gives a `listing` a layout, whose text must be `words` with spaces between them."""
    text = b" ".join(word if isinstance(word, bytes) else str(word).encode() for word in words)
    return block.shown(all_values(0), children(), text=text)


def numbers(values: Sequence[int], flags: int = 0, presence: bytes = b"\x0F",
            kind: int = Type.INT64) -> Column:
    return Column(kind, len(values), integers(values), flags, presence=presence)


def floats(values: Sequence[float], kind: Type = Type.FLOAT64) -> bytes:
    return integers([float_word(number, kind) for number in values])


def distinct_strings(*strings: bytes) -> bytes:
    """The end of the section of a packed column of bytes that has one string for each value."""
    return (varint(len(strings), 0) + integers([len(string) for string in strings])
            + blob(b"".join(strings)))


def at_rows(*rows: int) -> bytes:
    return b"\x12" + integers([row - before for before, row in zip((0, *rows), rows)])


def of_column(number: int) -> int:
    return FIRST_COLUMN + number


def operand(origin: int, relation: int = 0, view: int = 0, key: int = 0) -> bytes:
    return (varint(origin) + bytes([relation + 32 * view])
            + (varint(key) if relation == SAME_KEY else b""))


def fetch(origin: int, relation: int = 0, view: int = 0, key: int = 0) -> bytes:
    """A formula's line."""
    return b"\x00" + operand(origin, relation, view, key)


def constant(number: float) -> bytes:
    return b"\x01" + varint(int.from_bytes(float_word(number, Type.FLOAT64).to_bytes(8, "big"),
                                           "little"))


def operation(symbol: str, first: int, second: int) -> bytes:
    """`?` is the first, unless that is NaN."""
    return bytes([2 + "+-*/?".index(symbol), first, second])


def recipe(coding: int = 0, walk: int = 0, formula: Sequence[bytes] | None = None,
           contexts: Sequence[Sequence[bytes]] | None = None, guess: bytes = b"", repeats: int = 0,
           trailing_zeros: bool = False, relative_exponents: bool = False) -> bytes:
    def counted(items: Sequence[bytes]) -> bytes:
        return bytes([len(items)]) + b"".join(items)

    flags = ((1024 if coding == Coding.TABLED else coding) + 4 * walk + 16 * (formula is not None)
             + 32 * (contexts is not None) + 64 * bool(guess) + 128 * repeats
             + 512 * trailing_zeros + 2048 * relative_exponents)
    return (varint(flags) + (b"" if formula is None else counted(formula))
            + (b"" if contexts is None else counted([counted(c) for c in contexts])) + guess)
