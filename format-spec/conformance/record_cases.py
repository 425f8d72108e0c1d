"""Cases for records.md. A record is given as its node count and its bit fields."""

from dataclasses import dataclass
from typing import Iterator

from decoder.conventions import checksum
from decoder.forest import Type, float_word
from decoder.records import SCHEMA_MAGIC
from decoder.shapes import index_width

from .fields import bit_fields, sized, u32, varint, zigzag

OF_TREE, NULLABLE, SORTED, HAS_DICTIONARY = 1, 2, 4, 8

# A value and its width.
Field = tuple[int, int]

# The index of three nodes: a binary root with two children.
CHERRY = (2, 3)


@dataclass
class RecordCase:
    name: str
    result: str
    schema: bytes
    record: bytes


Cases = Iterator[RecordCase]


def good(name: str, schema: bytes, record: bytes) -> RecordCase:
    return RecordCase(f"good-{name}", "good", schema, record)


def bad(name: str, schema: bytes, record: bytes = b"\x00", result: str = "corrupt") -> RecordCase:
    return RecordCase(f"bad-{name}", result, schema, record)


def column(kind: int, flags: int = 0, width: int = 0, name: bytes = b"a") -> bytes:
    return bytes([kind, flags, width]) + sized(name)


def schema(*columns: bytes, arity: int = 2, flags: int = 0, version: int = 1,
           count: int | None = None) -> bytes:
    data = SCHEMA_MAGIC + bytes([version, flags, arity])
    data += varint(len(columns) if count is None else count) + b"".join(columns)
    return data + u32(checksum(data))


def record(nodes: int, *fields: Field) -> bytes:
    return varint(nodes) + bit_fields(*fields)


def each(width: int, *values: int) -> list[Field]:
    return [(value, width) for value in values]


def run(width: int, *spellings: int) -> list[Field]:
    return [(width, 7), *each(width, *spellings)]


def sized_number(number: int) -> list[Field]:
    return run(number.bit_length(), number)


def offset_run(least: int, width: int, *offsets: int) -> list[Field]:
    return [(65 + width, 7), *sized_number(least), *each(width, *offsets)]


def gaps(low_width: int, *values: int) -> list[Field]:
    highs = [(1 << (gap >> low_width), (gap >> low_width) + 1) for gap in values]
    return [(low_width + 1, 7), *each(low_width, *(gap % 2**low_width for gap in values)), *highs]


def cherry(*fields: Field) -> bytes:
    return record(3, CHERRY, *fields)


def schemas() -> Cases:
    plain = schema(column(Type.INT64))
    yield bad("schema-magic", b"\x89TPK" + plain[4:], result="not treepack")
    yield bad("schema-empty", b"", result="not treepack")
    yield bad("schema-cut-in-magic", plain[:2], result="truncated")
    yield bad("schema-cut", schema()[:11], result="truncated")
    faults = {
        "checksum": plain[:4] + b"\x02" + plain[5:], "arity-1": schema(arity=1),
        "missing-column": schema(count=1), "byte-left-over": schema(b"\x00", count=0),
        "width-65": schema(column(Type.INT64, width=65)),
        "width-of-float": schema(column(Type.FLOAT32, width=32)),
        "width-of-bool": schema(column(Type.BOOL, width=1)),
        "sorted-float": schema(column(Type.FLOAT64, SORTED)),
        "sorted-of-tree": schema(column(Type.INT64, SORTED + OF_TREE)),
        "sorted-nullable": schema(column(Type.INT64, SORTED + NULLABLE)),
        "sorted-arity": schema(column(Type.INT64, SORTED), arity=0)}
    for name, data in faults.items():
        yield bad(f"schema-{name}", data)
    for name, data in {"version": schema(version=2), "flag": schema(flags=4),
                       "type": schema(column(7)), "column-flag": schema(column(0, 16))}.items():
        yield RecordCase(f"unsupported-schema-{name}", "unsupported", data, b"\x00")


def shapes() -> Cases:
    checked = schema(flags=1)
    sealed = cherry() + u32(checksum(cherry(), checksum(checked[:-4])))
    yield good("empty", schema(column(Type.BYTES, NULLABLE)), record(0))
    yield good("binary", schema(), record(5, (28, 6)))
    yield good("ordered", schema(arity=0), record(4, (2, 3)))
    yield good("ternary", schema(arity=3), record(2, (0b101000, 6)))
    yield good("largest-index", schema(), record(2048, (0, index_width(2048))))
    yield good("ordered-natural", schema(arity=0), record(2049, (int("10" * 2048, 2), 4096)))
    yield good("checksum", checked, sealed)
    yield bad("checksum-of-another-schema", schema(flags=1, arity=0), sealed)
    yield bad("checksum-missing", checked, bytes(4), "truncated")
    yield bad("no-bytes", schema(), b"", "truncated")
    yield bad("shape-cut", schema(), record(3), "truncated")
    yield bad("nodes", schema(), record(2**31))
    yield bad("index", schema(), record(3, (5, 3)))
    yield bad("word", schema(arity=3), record(2, (0b100010, 6)))
    yield bad("padding", schema(), cherry((1, 1)))
    yield bad("byte-left-over", schema(), cherry() + b"\x00")


def natural_shapes() -> Cases:
    binary, ordered = schema(flags=2), schema(flags=2, arity=0)
    checked = schema(column(Type.BOOL), flags=3)
    data = record(3, (0b110010, 6), (0b011, 3))
    yield good("natural-empty", binary, record(0))
    yield good("natural-one-node", binary, record(1, (0b10, 2)))
    yield good("natural-binary", binary, record(4, (0b11100010, 8)))
    yield good("natural-lone-root", ordered, record(1))
    yield good("natural-ordered", ordered, record(4, (0b110010, 6)))
    yield good("natural-ternary", schema(flags=2, arity=3), record(2, (0b101000, 6)))
    yield good("natural-checksum", checked, data + u32(checksum(data, checksum(checked[:-4]))))
    yield bad("natural-late-node", binary, record(3, (0b100110, 6)))
    yield bad("natural-extra-node", binary, record(3, (0b111010, 6)))
    yield bad("natural-missing-node", ordered, record(4, (0b110000, 6)))
    yield bad("natural-cut", binary, record(5, (28, 6)), "truncated")


def columns() -> Cases:
    yield good("example", schema(column(Type.UINT64, SORTED, name=b"key"),
                                 column(Type.BYTES, NULLABLE, name=b"tag")),
               bytes.fromhex("03222841572D30616263"))
    yield good("bools", schema(column(Type.BOOL)), cherry(*each(1, 1, 0, 1)))
    yield good("declared-width", schema(column(Type.INT64, width=5)), cherry(*each(5, 0, 31, 30)))
    for kind, width in {Type.FLOAT32: 32, Type.FLOAT64: 64}.items():
        words = [float_word(number, kind) for number in (1.5, -0.0, 0.1)]
        yield good(kind.name.lower(), schema(column(kind)), cherry(*each(width, *words)))
    decimal = schema(column(Type.DECIMAL, OF_TREE))
    yield good("decimal-of-empty-tree", decimal, record(0, *run(5, zigzag(15)), *run(1, 1)))
    yield bad("exponent", decimal, record(0, *run(2, 2), *run(15, zigzag(10_000))))
    nullable = schema(column(Type.BOOL, NULLABLE))
    yield good("present-nowhere", nullable, cherry((0, 2)))
    yield good("present-everywhere", nullable, cherry((1, 2), (0b110, 3)))
    yield bad("presence-code", nullable, cherry((3, 2)))
    yield bad("presence-all-ones", nullable, cherry((2, 2), (7, 3), (0, 3)))
    yield bad("presence-all-zeros", nullable, cherry((2, 2), (0, 3)))
    text = schema(column(Type.BYTES, OF_TREE))
    yield bad("bytes-cut", text, record(0, *run(2, 3)) + b"ab", "truncated")
    yield bad("bytes-padding", text, record(0, *run(2, 2), (1, 1)) + b"ab")


def runs() -> Cases:
    signed, unsigned = schema(column(Type.INT64)), schema(column(Type.UINT64))
    yield good("run-zeros", signed, cherry(*run(0)))
    yield good("run-widest", signed, cherry(*run(64, 2**64 - 1, 0, 2**64 - 2)))
    yield good("run-offsets", signed, cherry(*offset_run(zigzag(-1000), 2, 3, 0, 1)))
    yield good("run-constant", unsigned, cherry(*offset_run(2**64 - 1, 0)))
    yield bad("run-too-wide", unsigned, cherry(*run(3, 1, 2, 3)))
    yield bad("run-should-be-offsets", unsigned, cherry(*run(10, 1000, 1000, 1000)))
    yield bad("run-should-be-plain", unsigned, cherry(*offset_run(1, 1, 0, 1, 1)))
    yield bad("run-least", unsigned, cherry(*offset_run(1000, 2, 1, 2, 3)))
    yield bad("run-range", signed, cherry(*offset_run(zigzag(2**63 - 1), 1, 0, 1, 0)))
    yield bad("sized-too-long", unsigned, cherry((65, 7), *run(65, 2**64)))
    yield bad("sized-leading-zero", unsigned, cherry((65, 7), *run(11, 1000)))


def sorted_keys() -> Cases:
    keys = schema(column(Type.INT64, SORTED))
    narrow = schema(column(Type.INT64, SORTED, width=4))
    yield good("sorted-one", keys, record(1, *sized_number(zigzag(-5))))
    yield good("sorted-equal", keys, cherry(*sized_number(zigzag(9)), (0, 7)))
    yield good("sorted-small-gaps", keys, cherry(*sized_number(0), *gaps(0, 0, 1)))
    yield good("sorted-whole-range", keys,
               cherry(*sized_number(2**64 - 1), *gaps(62, 2**64 - 2, 1)))
    yield good("sorted-declared-width", narrow, cherry((zigzag(-8), 4), *gaps(2, 10, 5)))
    yield bad("sorted-beyond-width", narrow, cherry((zigzag(-8), 4), *gaps(3, 10, 6)))
    yield bad("sorted-range", keys, cherry(*sized_number(2**64 - 2), *gaps(0, 0, 1)))
    yield bad("sorted-code", keys, cherry(*sized_number(0), *gaps(1, 0, 1)))
    yield bad("sorted-code-for-no-gaps", keys, cherry(*sized_number(0), *gaps(0, 0, 0)))
    yield bad("sorted-code-too-large", keys, cherry(*sized_number(0), *gaps(64, 0, 1)))


GROUPS = [schemas, shapes, natural_shapes, columns, runs, sorted_keys]
