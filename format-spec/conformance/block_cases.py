"""Cases for blocks.md, and for the conventions."""

from dataclasses import replace
from random import Random

import zstandard

from decoder.container import BLOCK
from decoder.conventions import WORD
from decoder.forest import Type
from decoder.sequences import ZSTANDARD_MAGIC

from .fields import (HAS_PATH, HIDDEN, LABEL, LIST, OF_TREES, Block, Column, Frame, blob,
                     coded_blob, integers, stream, template_numbers, u32, varint, zigzag)
from .parts import (BINARY, CHERRY, ORDERED, TERNARY, Cases, at_rows, bad, children, displayed,
                    distinct_strings, fetch, floats, forest, good, listed, listing, numbers,
                    of_column, recipe, unsupported)

COUNTED = CHERRY.but(numbers([1, 2, 3]))
HEAD = COUNTED.parts()[0]


def with_payload(payload: bytes) -> bytes:
    return stream(Frame(BLOCK, payload, trees=1))


def heads() -> Cases:
    for name, block in {"ordered": ORDERED, "binary": BINARY, "ternary": TERNARY}.items():
        yield good(f"block-no-layout-{name}", block.but(numbers(range(block.nodes))))
    yield good("block-no-trees", forest(0).shown(b"only text\n", text=b"only text\n"))
    yield good("block-sections-outside", replace(displayed(COUNTED, b"(1(2)(3))\n"), inline=False))
    yield good("block-separable", replace(displayed(COUNTED, b"(1(2)(3))\n"), flags=3))
    yield unsupported("block-encoding", replace(CHERRY.shown(b"", text=b""), flags=1 + 4 * 3))
    yield unsupported("block-shape-coding", replace(CHERRY, shape_coding=5))
    yield bad("block-flags-without-layout", replace(CHERRY, flags=2))
    yield bad("block-arity-1", forest(1, "((.))"))
    yield bad("block-nodes", replace(CHERRY, nodes=2**31))
    yield bad("block-nodes-over-limit", replace(CHERRY, nodes=2**31 - 1), "over limit")
    yield bad("block-head-cut", with_payload(blob(HEAD[:-1])))
    yield bad("block-head-byte-left-over", with_payload(blob(HEAD + b"\x00")))
    yield bad("block-payload-byte-left-over", with_payload(blob(HEAD) + b"\x00"))
    yield bad("block-payload-cut", with_payload(replace(COUNTED, inline=False).payload()[:-1]))
    yield bad("varint-ends-in-zero", with_payload(blob(b"\x80\x00" + HEAD[1:])))
    yield bad("varint-too-large", listing(Type.INT64, 1, b"\x00" + varint(2**64)))
    yield bad("varint-too-long", listing(Type.INT64, 1, b"\x00" + varint(2**70)))


def entries() -> Cases:
    column = numbers([1, 2, 3])
    yield good("column-types", CHERRY.but(
        numbers([1, 0, 1], kind=Type.BOOL), numbers([-2**63, 0, 2**63 - 1]),
        numbers([0, 2**63, 2**64 - 1], kind=Type.UINT64),
        Column(Type.FLOAT32, 3, floats([0.5, -2.25, 1024], Type.FLOAT32)),
        Column(Type.FLOAT64, 3, floats([0.1, -1e300, 5e-324])),
        Column(Type.DECIMAL, 3, integers([-2, 0, 3]) + integers([150, -7, 2])),
        Column(Type.BYTES, 3, distinct_strings(b"", b"ash", "\u00e9".encode()))))
    yield good("column-roles", CHERRY.but(column, numbers([4, 5, 6], HIDDEN),
                                          numbers([7, 8, 9], LABEL), numbers([10], OF_TREES)))
    yield good("column-list", CHERRY.but(numbers([1, 2, 3, 4], LIST, at_rows(0, 0, 0, 2))))
    yield good("column-paths", CHERRY.but(*(
        replace(column, name=b"a", flags=HAS_PATH, path=path) for path in ([0], [1, 0], [1, 1]))))
    yield good("column-one-name", CHERRY.but(
        numbers([1], presence=b"\x08"), replace(numbers([1, 0], 0, b"\x01", Type.BOOL), name=b"a")))
    copy = Column(Type.INT64, 3, integers([10] * 3), recipe=recipe(formula=[fetch(of_column(1))]))
    yield good("column-out-of-order", displayed(
        CHERRY.but(replace(column, number=1), replace(copy, number=0)), b"(11,1(12,2)(13,3))\n"))
    yield unsupported("column-type", CHERRY.but(replace(column, type=7)))
    yield unsupported("column-flags", CHERRY.but(replace(column, flags=256)))
    yield bad("column-number-twice", CHERRY.but(column, replace(column, number=0)))
    yield bad("column-number-too-large", CHERRY.but(replace(column, number=1)))
    yield bad("column-path-empty", CHERRY.but(replace(column, flags=HAS_PATH)))
    yield bad("column-path-number", CHERRY.but(replace(column, flags=HAS_PATH, path=[2**31 - 1])))
    yield bad("column-more-values-than-rows", CHERRY.but(numbers([1, 2, 3, 4])))
    yield bad("column-values", listing(Type.INT64, 2**31, integers([0])))
    yield bad("column-values-over-limit", listing(Type.INT64, 2**31 - 1, integers([0])),
              "over limit")


def template_columns() -> Cases:
    def shown(*columns: Column) -> Block:
        return CHERRY.but(*columns).shown(children(), text=b"")

    column = template_numbers([0, 0, 0])
    yield bad("templates-without-layout", CHERRY.but(column))
    yield bad("templates-twice", shown(column, column))
    yield bad("templates-type", shown(replace(column, type=Type.INT64)))
    yield bad("templates-list", shown(template_numbers([0, 0, 0], LIST)))
    yield bad("templates-missing-row", shown(replace(column, count=2, presence=b"\x01")))


def stored_frame(contents: bytes, header: bytes | None = None) -> bytes:
    """A Zstandard frame of one raw block. By default its header states its size."""
    header = bytes([0x20, len(contents)]) if header is None else header
    return ZSTANDARD_MAGIC + header + (8 * len(contents) + 1).to_bytes(3, "little") + contents


def blobs() -> Cases:
    def head_as(frame: bytes) -> bytes:
        return with_payload(coded_blob(1, len(HEAD), frame))

    line = b"so much the same, " * 8
    head = forest(0, "").shown(line, text=line).parts()[0]
    frame = zstandard.ZstdCompressor(write_checksum=True).compress(head)
    yield good("blob-zstandard", with_payload(coded_blob(1, len(head), frame)))
    yield good("blob-zstandard-stored", head_as(stored_frame(HEAD)))
    yield unsupported("blob-coding", with_payload(coded_blob(3, len(HEAD), HEAD)))
    skippable = u32(0x184D2A50) + u32(0)
    frames = {"skippable": skippable, "two-frames": stored_frame(HEAD) + stored_frame(b""),
              "cut": stored_frame(HEAD)[:-1], "other-size": stored_frame(HEAD + b"\x00"),
              "no-size": stored_frame(HEAD, b"\x00\x00"),
              "dictionary": stored_frame(HEAD, bytes([0x21, 7, len(HEAD)])),
              "checksum": stored_frame(HEAD, bytes([0x24, len(HEAD)])) + u32(0)}
    for name, frame in frames.items():
        yield bad(f"blob-zstandard-{name}", head_as(frame))


def words(count: int, sequence: bytes) -> Block:
    return listing(Type.UINT64, count, sequence)


def integer_sequences() -> Cases:
    random = Random(1)
    yield good("integers-none", listed(words(0, b"")))
    for width in (0, 1, 7, 8, 13, 32, 57, 63, 64):
        values = [-2**63 + field for field in (0, 2**width - 1, random.getrandbits(width))]
        yield good(f"integers-width-{width}",
                   listed(listing(Type.INT64, 3, integers(values, width)), *values))
    yield good("integers-wrap", listed(words(2, varint(8, zigzag(-1), 0, 3)), WORD - 1, 2))
    for size in (1, 2, 3, 8):
        values = [random.getrandbits(8 * size) for _ in range(3)]
        planes = [blob(bytes(v >> 8 * place & 255 for v in values)) for place in range(size)]
        yield good(f"integers-bytes-{size}", listed(
            words(3, varint(64 + size, zigzag(5)) + b"".join(planes)), *(v + 5 for v in values)))
    yield unsupported("integers-mode", words(1, varint(74, 0)))
    yield bad("integers-padding", words(1, varint(1, 0, 2)))
    yield bad("integers-cut", words(3, varint(8, 0, 1, 2)))
    yield bad("integers-short-blob", words(2, varint(65, 0) + blob(b"x")))


def dictionaries() -> Cases:
    def dictionary(count: int, entries: list[int], first_uses: bytes = b"") -> Block:
        return words(count, varint(73, len(entries)) + integers(entries) + first_uses)

    for form, stored in enumerate([[0, 1, 0, 2, 1], [0, 0, 1, 0, 2], [0, 0, 2, 0, 2]]):
        yield good(f"first-use-form-{form}", listed(
            dictionary(5, [70, 80, 90], varint(form) + integers(stored)), 70, 80, 70, 90, 80))
    yield good("first-use-all-distinct", listed(dictionary(2, [9, 4]), 9, 4))
    yield good("first-use-all-same", listed(dictionary(3, [9]), 9, 9, 9))
    nested = varint(73, 1) + integers([0])
    yield unsupported("dictionary-in-dictionary", words(1, varint(73, 1) + nested))
    yield unsupported("dictionary-in-first-use", dictionary(3, [1, 2], b"\x01" + nested))
    yield unsupported("first-use-form", dictionary(3, [1, 2], b"\x03" + integers([0, 1, 0])))
    yield bad("dictionary-too-large", dictionary(1, [1, 2]))
    yield bad("dictionary-empty", dictionary(2, [], b"\x00" + integers([0, 0])))
    yield bad("first-use-skips", dictionary(3, [1, 2], b"\x00" + integers([1, 0, 1])))
    yield bad("first-use-too-few", dictionary(3, [1, 2], b"\x00" + integers([0, 0, 0])))
    yield bad("first-use-too-many", dictionary(3, [1, 2], b"\x00" + integers([0, 1, 2])))


GROUPS = [heads, entries, template_columns, blobs, integer_sequences, dictionaries]
