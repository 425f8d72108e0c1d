"""Writes the fields and regions of a navigable block, so that a case can get any one wrong."""

from dataclasses import dataclass, field, replace
from itertools import accumulate
from os.path import commonprefix
from typing import Callable, Sequence

from decoder.blocks import NAVIGABLE
from decoder.container import BLOCK
from decoder.conventions import WORD, checksum, signed

from .fields import (Block, Column, Frame, bit_fields, blob, given, sized, stream, u32, varint,
                     zigzag)


@dataclass(frozen=True)
class Part:
    """Some of a section's fields, and the regions that they take."""

    fields: bytes = b""
    regions: bytes = b""

    def __add__(self, other: "Part") -> "Part":
        return Part(self.fields + other.fields, self.regions + other.regions)


def fields(*values: int) -> Part:
    return Part(varint(*values))


def region(data: bytes) -> Part:
    return Part(regions=data + bytes(-len(data) % 8))


def sized_region(data: bytes) -> Part:
    return fields(len(data)) + region(data)


def word_region(words: Sequence[int]) -> Part:
    return region(b"".join(word.to_bytes(8, "little") for word in words))


def flat(words: Sequence[int]) -> Part:
    words = [signed(word % WORD) for word in words]
    base = min(words, default=0)
    width = (max(words, default=0) - base).bit_length()
    return fields(zigzag(base), width) + region(bit_fields(*((w - base, width) for w in words)))


def groups(bases: Sequence[int], starts: Sequence[int], data: bytes = b"") -> Part:
    return flat(bases) + flat(starts) + fields((len(data) + 7) // 8) + region(data)


def grouped(words: Sequence[int]) -> Part:
    bases, starts, data = [], [0], b""
    for first in range(0, len(words), 64):
        group = words[first:first + 64]
        base = min(group)
        width = (max(group) - base).bit_length()
        bases.append(base)
        starts.append(starts[-1] + width)
        data += bit_fields(*((word - base, width) for word in group))
    return groups(bases, starts, data)


def from_bits(digits: str) -> int:
    return int(digits[::-1], 2)


@dataclass
class Trees:
    nodes: int
    starts: list[int]
    samples: list[int]
    chunks: list[int]
    levels: list[int]
    arity: int = 0
    positions: Sequence[int] = ()

    def part(self) -> Part:
        return (grouped(self.starts) + (flat(self.positions) if self.arity else Part())
                + flat(self.samples) + word_region(self.chunks + self.levels))


def trees(*texts: str, padding: str = "(") -> Trees:
    """From each tree's parentheses. The index is true to them, whether or not they balance."""
    *starts, nodes = accumulate((len(text) // 2 for text in texts), initial=0)
    text = "".join(texts) + padding * (-2 * nodes % 512)
    digits = text.translate(str.maketrans("()", "10"))
    heights = list(accumulate((1 if step == "(" else -1 for step in text), initial=0))
    chunks, levels, least = [], [], []
    for first in range(0, len(text), 512):
        places = range(first, first + 512, 64)
        chunks += [from_bits(digits[p:p + 64]) for p in places]
        chunks.append(int.from_bytes([heights[p] - min(heights[p:p + 65]) for p in places],
                                     "little"))
        least.append(min(heights[first:first + 513]) % 2**32)
        levels.append(heights[first] + (least[-1] << 32))
    while len(least) > 16:
        least = [min(least[first:first + 16]) for first in range(0, len(least), 16)]
        levels += [height << 32 for height in least]
    opening = [p for p, step in enumerate(text) if step == "("][:nodes]
    samples = [p // 512 for p in opening[::256]] + [max(len(text) // 512 - 1, 0)]
    return Trees(nodes, starts, samples, chunks, levels)


def bitmap(rows: Sequence[int], row_count: int, miscount: int = 0) -> Part:
    """`miscount` is added to the last count of values in earlier rows."""
    words = []
    for first in range(0, row_count, 512):
        words.append(sum(row < first for row in rows))
        words += [sum(1 << row - start for row in rows if start <= row < start + 64)
                  for start in range(first, first + 512, 64)]
    words[-9] += miscount
    return fields(1) + word_region(words)


def listed_rows(*rows: int) -> Part:
    return fields(2) + grouped(rows)


def entry(shared: int, *codes: int) -> bytes:
    return varint(shared) + sized(bytes(codes))


def dictionary(count: int, symbols: Sequence[bytes], *buckets: bytes,
               starts: Sequence[int] | None = None) -> Part:
    starts = list(accumulate(map(len, buckets), initial=0))[:-1] if starts is None else starts
    return (fields(count, len(symbols)) + Part(b"".join(map(sized, symbols))) + grouped(starts)
            + sized_region(b"".join(buckets)))


def dictionary_of(strings: Sequence[bytes], *long_symbols: bytes) -> Part:
    """Its symbols are `long_symbols`, and then each byte that the strings have."""
    symbols = [*long_symbols, *(bytes([byte]) for byte in sorted(set(b"".join(strings))))]
    buckets = []
    for first in range(0, len(strings), 16):
        bucket = before = b""
        for string in strings[first:first + 16]:
            shared = len(commonprefix([before, string]))
            codes, rest = [], string[shared:]
            while rest:
                codes.append(next(c for c, symbol in enumerate(symbols) if rest.startswith(symbol)))
                rest = rest[len(symbols[codes[-1]]):]
            bucket += entry(shared, *codes)
            before = string
        buckets.append(bucket)
    return dictionary(len(strings), symbols, *buckets)


@dataclass
class Values:
    """A column. `words` is all of its section between the spellings and the index."""

    type: int
    count: int
    words: Part
    flags: int = 0
    rows: Part = fields(0)
    spellings: Part = fields(0)
    index: Part = fields(0)
    first_word: int | None = None


@dataclass
class Navigable:
    """`head` gives the layout, and whether sections are inline. The rest of it is replaced."""

    trees: Trees
    columns: list[Values] = field(default_factory=list)
    head: Block = field(default_factory=lambda: Block(0, 0, 0, b""))
    after_shapes: bytes = b""
    after_body: bytes = b""

    def but(self, *columns: Values) -> "Navigable":
        return replace(self, columns=list(columns))

    def shown(self, *templates: bytes, text: bytes) -> "Navigable":
        return replace(self, head=self.head.shown(*templates, text=text))

    def parts(self) -> tuple[bytes, bytes]:
        """The head's blob, and the body."""
        body = bytearray()

        def section(part: Part, first_word: int | None = None) -> bytes:
            first_word = given(first_word, len(body) // 8)
            body.extend(part.regions)
            return varint(first_word) + part.fields

        shapes = section(self.trees.part()) + self.after_shapes
        columns = [Column(c.type, c.count,
                          section(c.rows + c.spellings + c.words + c.index, c.first_word),
                          c.flags, recipe=b"", presence=b"", spellings=b"") for c in self.columns]
        head, _ = replace(self.head, nodes=self.trees.nodes, arity=self.trees.arity,
                          shape_coding=NAVIGABLE, shapes=shapes, columns=columns).parts()
        return blob(head), bytes(body) + self.after_body

    def file(self, change: Callable[[bytes], bytes] = bytes) -> bytes:
        """`change` is made to the payload, within the frame's checksum."""
        return stream(Frame(BLOCK, change(paged(*self.parts())), len(self.trees.starts)))


def paged(head: bytes, body: bytes) -> bytes:
    seed = checksum(head)
    return head + u32(seed) + body + b"".join(
        u32(checksum(body[start:start + 4096], seed + start // 4096))
        for start in range(0, len(body), 4096))
