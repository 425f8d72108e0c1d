"""blocks.md: a block's head, and the order in which its parts are decoded."""

from dataclasses import dataclass

from .clade_model import decode_clade_model
from .columns import decode_column
from .container import block_frames
from .conventions import Corrupt, Reader, affordable, bit, bits, defined, must
from .families import decode_family_section
from .forest import Column, Forest, Role, Shapes, Type
from .layout import Layout, read_layout, restore_text
from .navigable import decode_navigable_column, decode_navigable_shapes
from .pages import Section, read_body
from .sequences import read_blob
from .shape_model import decode_shape_model
from .shapes import decode_shape_section

SHAPE_CODINGS = [decode_shape_section, decode_family_section, decode_shape_model,
                 decode_clade_model]
NAVIGABLE = 4


@dataclass
class Block:
    forest: Forest
    text: bytes | None


def decode_file(data: bytes) -> list[Block]:
    """Every block of a file, or a FormatError."""
    blocks = []
    for frame in block_frames(data):
        forest, layout = decode_payload(frame.payload, frame.trees)
        blocks.append(Block(forest, restore_text(forest, layout) if layout else None))
    return blocks


def decode_payload(data: bytes, trees: int) -> tuple[Forest, Layout | None]:
    payload = Reader(data, "the payload")
    head = Reader(read_blob(payload), "the head")
    flags = head.varint()
    defined(flags >> 2 <= 2, "text encoding")
    must(bit(flags, 0) or flags == 0, "a block without a layout has flags")
    arity = head.byte()
    must(arity != 1, "the arity is 1")
    nodes = head.varint()
    must(nodes < 2**31, "a block has too many nodes")
    shape_coding = head.byte()
    defined(shape_coding <= NAVIGABLE, "shape coding")
    body = read_body(payload) if shape_coding == NAVIGABLE else None
    outside = payload if body is None else None
    shape_section = read_section(head, outside)
    entries = [(read_entry(head), read_section(head, outside)) for _ in range(head.varint())]
    layout = read_layout(head, flags >> 2) if bit(flags, 0) else None
    head.finish()
    payload.finish()
    check_entries([column for column, _ in entries], trees, nodes, layout)

    shapes = Shapes(arity, affordable(nodes, "nodes"))
    affordable(trees, "trees")
    if body is None:
        SHAPE_CODINGS[shape_coding](shape_section, shapes, trees)
    else:
        decode_navigable_shapes(Section(shape_section, body), shapes, trees)
    shape_section.finish()
    must(len(shapes.parent) == nodes, "the trees have fewer nodes than the block")
    forest = Forest(shapes)
    for column, section in entries:
        if body is None:
            decode_column(section, column, forest, b"".join(layout.templates) if layout else b"")
        else:
            decode_navigable_column(Section(section, body), column, forest)
        forest.columns[column.number] = column
    return forest, layout


def read_section(head: Reader, outside: Reader | None) -> Reader:
    """`outside` holds the sections that are not inline. A navigable block has none."""
    size, inline = divmod(head.varint(), 2)
    source = head if inline else outside
    if source is None:
        raise Corrupt("a section of a navigable block is not inline")
    return Reader(source.take(size), "a section")


def read_entry(head: Reader) -> Column:
    number = head.varint()
    flags = head.varint()
    defined(flags <= 255 and bits(flags, 0, 2) != 7, "column flags")
    role = Role(bits(flags, 4, 5))
    name = b"" if role == Role.TEMPLATES else head.sized()
    path = []
    if bit(flags, 6):
        path = [head.varint() for _ in range(head.varint())]
        must(path, "a path is empty")
        must(max(path) < 2**31 - 1, "a path has too large a number")
    count = head.varint()
    must(count < 2**31, "a column has too many values")
    return Column(number, Type(bits(flags, 0, 2)), bit(flags, 3), role, bit(flags, 7), name, path,
                  count)


def check_entries(columns: list[Column], trees: int, nodes: int, layout: Layout | None) -> None:
    must(sorted(column.number for column in columns) == list(range(len(columns))),
         "the columns' numbers do not each occur once")
    template_scopes = set()
    for column in columns:
        rows = trees if column.of_trees else nodes
        must(column.is_list or column.count <= rows, "a column has more values than rows")
        affordable(column.count, "values")
        if column.role == Role.TEMPLATES:
            must(layout, "there is a column of templates, but no layout")
            must(column.of_trees not in template_scopes, "a scope has two columns of templates")
            must(column.type == Type.UINT64 and not column.is_list and column.count == rows,
                 "a column of templates is not one uint64 a row")
            template_scopes.add(column.of_trees)
