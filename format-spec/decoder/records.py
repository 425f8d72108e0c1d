"""records.md: schemas, and the records that are read with them."""

from dataclasses import dataclass
from itertools import accumulate

from .conventions import (WORD, NotTreepack, Reader, Truncated, affordable, bit, checksum, defined,
                          must, unzigzag)
from .dictionaries import Dictionary, read_coded_rows, read_coded_values, read_dictionary
from .forest import FLOAT_BITS, Column, Forest, Role, Shapes, Spelling, Type, Value
from .record_bits import Bits
from .shapes import add_word, index_width, indexed_word, natural_word

SCHEMA_MAGIC = b"\x89TPS"
LARGEST_INDEXED = 2048
INTEGERS = (Type.INT64, Type.UINT64)


@dataclass
class Field:
    """A column of a schema."""

    type: Type
    of_tree: bool
    nullable: bool
    sorted: bool
    width: int
    name: bytes
    dictionary: Dictionary | None = None


@dataclass
class Schema:
    has_checksums: bool
    has_natural_shapes: bool
    arity: int
    fields: list[Field]
    checksum: int


def read_schema(data: bytes) -> Schema:
    if not data or not SCHEMA_MAGIC.startswith(data[:4]):
        raise NotTreepack("the schema does not begin with its magic")
    if len(data) < 12:
        raise Truncated("the schema is too short")
    own_checksum = checksum(data[:-4])
    must(int.from_bytes(data[-4:], "little") == own_checksum, "schema checksum")
    schema = Reader(data[4:-4], "the schema")
    version, flags, arity = schema.take(3)
    defined(version == 1, "schema version")
    defined(flags <= 3, "schema flags")
    must(arity != 1, "the schema's arity is 1")
    fields = [read_field(schema, arity) for _ in range(schema.varint())]
    schema.finish()
    return Schema(bit(flags, 0), bit(flags, 1), arity, fields, own_checksum)


def read_field(schema: Reader, arity: int) -> Field:
    kind, flags, width = schema.take(3)
    defined(kind <= Type.BYTES, "type in a schema")
    defined(flags <= 15, "column flags in a schema")
    field = Field(Type(kind), bit(flags, 0), bit(flags, 1), bit(flags, 2), width, schema.sized())
    must(width <= (64 if kind in INTEGERS else 0), "a declared width is not allowed")
    must(not field.sorted or (kind in INTEGERS and flags % 4 == 0 and arity == 2),
         "a column cannot be sorted")
    if bit(flags, 3):
        must(kind != Type.BOOL and not field.sorted and not width,
             "a column cannot have a dictionary")
        stored = schema.sized()
        must(stored, "a dictionary has no bytes")
        field.dictionary = read_dictionary(stored, field.type)
    return field


def decode_record(schema: Schema, data: bytes) -> Forest:
    if schema.has_checksums:
        if len(data) < 5:
            raise Truncated("the record is too short for its checksum")
        data, stored = data[:-4], int.from_bytes(data[-4:], "little")
        must(stored == checksum(data, schema.checksum), "record checksum")
    record = Reader(data, "the record", Truncated)
    nodes = record.varint()
    must(nodes < 2**31, "a record has too many nodes")
    bits = Bits(record.rest())
    forest = Forest(read_shape(bits, schema, nodes))
    # By scope and name, the symbol in each row of the first such column that has a dictionary.
    guides: dict[tuple[bool, bytes | None], dict[int, int]] = {}
    for number, field in enumerate(schema.fields):
        is_leaf = [False] if field.of_tree else [not below for below in forest.shapes.children]
        if field.dictionary and field.nullable:
            rows = read_coded_rows(bits, is_leaf)
        else:
            rows = read_rows(bits, field, len(is_leaf))
        column = Column(number, field.type, field.of_tree, Role.ORDINARY, False, field.name, [],
                        len(rows), rows, [Spelling()] * len(rows))
        if field.dictionary:
            guide = guides.get((field.of_tree, field.dictionary.guide_name), {})
            symbols = read_coded_values(bits, field.dictionary, column, is_leaf, guide)
            guides.setdefault((field.of_tree, field.name), symbols)
        elif rows:
            read_values(bits, field, column, forest.shapes)
        forest.columns[number] = column
    bits.align()
    must(bits.offset == 8 * len(bits.data), "bytes are left over in the record")
    return forest


def read_shape(bits: Bits, schema: Schema, nodes: int) -> Shapes:
    arity = schema.arity
    shapes = Shapes(arity, nodes)
    shapes.add_tree()
    if nodes:
        ones = nodes if arity else nodes - 1
        if arity in (0, 2) and nodes <= LARGEST_INDEXED and not schema.has_natural_shapes:
            word = indexed_word(bits.take(index_width(ones)), ones)
        else:
            field = bits.take((arity or 2) * ones)
            word = natural_word(field, affordable(ones, "nodes"), arity or 2)
        add_word(shapes, word)
    return shapes


def read_rows(bits: Bits, field: Field, count: int) -> list[int]:
    code = bits.take(2) if count and field.nullable else 1
    must(code <= 2, "a presence code is 3")
    if code < 2:
        return list(range(count * code))
    rows = [row for row in range(count) if bits.take(1)]
    must(0 < len(rows) < count, "a presence field is all the same")
    return rows


def read_values(bits: Bits, field: Field, column: Column, shapes: Shapes) -> None:
    count = column.count
    is_signed = field.type in (Type.INT64, Type.DECIMAL)
    exponents = [0] * count
    if field.sorted:
        keys = read_sorted(bits, count, is_signed, field.width)
        numbers = [keys[place] for place in shapes.inorder_place]
    elif width := field.width or FLOAT_BITS.get(field.type) or int(field.type == Type.BOOL):
        numbers = [from_spelling(bits.take(width), is_signed) for _ in range(count)]
    else:
        numbers = read_run(bits, count, is_signed)
    if field.type == Type.DECIMAL:
        exponents = read_run(bits, count, True)
        must(all(abs(e) <= 9999 for e in exponents), "a record's exponent is out of range")
    if field.type == Type.BYTES:
        bits.align()
        bits.need(8 * sum(numbers))
        column.strings = [bits.take(8 * size).to_bytes(size, "little") for size in numbers]
        numbers = list(range(count))
    column.values = [Value(number % WORD, exponent) for number, exponent in zip(numbers, exponents)]


def from_spelling(spelling: int, is_signed: bool) -> int:
    return unzigzag(spelling) if is_signed else spelling


def spelling_length(number: int, is_signed: bool) -> int:
    return ((2 * number if number >= 0 else -2 * number - 1) if is_signed else number).bit_length()


def read_run(bits: Bits, count: int, is_signed: bool) -> list[int]:
    code = bits.take(7)
    if code <= 64:
        numbers = [from_spelling(bits.take(code), is_signed) for _ in range(count)]
    else:
        least = from_spelling(bits.sized(), is_signed)
        numbers = [least + bits.take(code - 65) for _ in range(count)]
        must(min(numbers) == least, "a run does not have its least")
    widest = max(spelling_length(number, is_signed) for number in numbers)
    must(widest <= 64, "a run's value is out of range")
    spread = (max(numbers) - min(numbers)).bit_length()
    offset_cost = 7 + spelling_length(min(numbers), is_signed) + count * spread
    must(code == (65 + spread if spread <= 62 and offset_cost < count * widest else widest),
         "a run's values do not give its code")
    return numbers


def read_sorted(bits: Bits, count: int, is_signed: bool, width: int) -> list[int]:
    first = from_spelling(bits.take(width) if width else bits.sized(), is_signed)
    gaps = [0] * (count - 1)
    if gaps and (code := bits.take(7)):
        must(code <= 64, "a code of gaps is too large")
        lows = [bits.take(code - 1) for _ in gaps]
        gaps = [low + (bits.unary() << (code - 1)) for low in lows]
        must(any(gaps) and code == max((sum(gaps) // len(gaps)).bit_length(), 1),
             "the gaps do not give their code")
    keys = list(accumulate(gaps, initial=first))
    must(spelling_length(keys[-1], is_signed) <= (width or 64), "a key is out of range")
    return keys
