"""layout.md: templates, and the text that they make."""

from dataclasses import dataclass, field
from typing import Iterator

from .conventions import Corrupt, Reader, checksum, defined, must, signed
from .forest import Column, Forest, Role, Type
from .spellings import spell

SWAP, ESCAPE, VALUE, RELATIVE, VALUES, CHILDREN, NODES, BLANKS, END = range(0xF7, 0x100)
TEXT = 0
IN_BODY = {CHILDREN: {TEXT, BLANKS}, NODES: {TEXT, VALUE, RELATIVE, VALUES}}
ENCODINGS = [None, "utf-16-le", "utf-16-be"]


@dataclass
class Layout:
    encoding: str | None
    text_size: int
    text_checksum: int
    templates: list[bytes]


def read_layout(head: Reader, encoding: int) -> Layout:
    head.byte()  # The dialect, which changes nothing.
    layout = Layout(ENCODINGS[encoding], head.varint(), head.u32(), [])
    must(layout.text_size < 2**32, "the text is too large")
    while head.left():
        layout.templates.append(head.sized())
    must(layout.templates, "a layout has no templates")
    return layout


def restore_text(forest: Forest, layout: Layout) -> bytes:
    text = Shower(forest, layout).show_block()
    must(len(text) == layout.text_size, "the text is shorter than stated")
    must(checksum(text) == layout.text_checksum, "text checksum")
    if layout.encoding is None:
        return text
    try:
        return text.decode("utf-8", "surrogatepass").encode(layout.encoding, "surrogatepass")
    except UnicodeDecodeError as error:
        raise Corrupt("text for UTF-16 is not UTF-8") from error


@dataclass
class Step:
    """`number` is the r, n, d or k of the steps that have one."""

    kind: int
    column: int = 0
    number: int = 0
    text: bytes = b""
    body: list["Step"] = field(default_factory=list)


def read_template(data: bytes, forest: Forest) -> list[Step]:
    template = Reader(data, "a template")
    steps = []
    while template.left():
        step = read_step(template, forest)
        must(step.kind != END, "the end of a body stands outside one")
        if step.kind in IN_BODY:
            while (inner := read_step(template, forest)).kind != END:
                must(inner.kind in IN_BODY[step.kind], "a step is not allowed in its body")
                step.body.append(inner)
        if step.kind == CHILDREN:
            step.number = template.varint()
            must(step.number < 2**32 - 1, "a number of children is too large")
        steps.append(step)
    return steps


def read_step(template: Reader, forest: Forest) -> Step:
    """Up to its body, if it has one."""
    step = Step(template.byte())
    if step.kind < SWAP:
        return Step(TEXT, text=bytes([step.kind]))
    if step.kind == ESCAPE:
        byte = template.byte()
        must(byte >= SWAP, "a byte is escaped needlessly")
        return Step(TEXT, text=bytes([byte]))
    if step.kind in (VALUE, RELATIVE, VALUES, NODES):
        step.column = template.varint()
        must(step.column in forest.columns, "a template's column does not exist")
    if step.kind in (RELATIVE, NODES, BLANKS):
        step.number = template.byte()
        defined(step.number <= {RELATIVE: 3, NODES: 1, BLANKS: 2}[step.kind], "kind of step")
    if step.kind in (RELATIVE, VALUES, NODES):
        step.text = template.sized()
    if step.kind == NODES:
        column = forest.columns[step.column]
        must(column.type == Type.INT64 and not column.of_trees and not column.is_list,
             "nodes are not listed by one int64 each")
    return step


@dataclass
class Item:
    """A node; or with no node, a tree; or with neither, the block."""

    tree: int | None = None
    node: int | None = None
    start: int = 0
    first_child_start: int | None = None


class Shower:
    def __init__(self, forest: Forest, layout: Layout) -> None:
        self.forest = forest
        self.shapes = forest.shapes
        self.size = layout.text_size
        self.templates = [read_template(template, forest) for template in layout.templates]
        self.numbering = {column.of_trees: column for column in forest.columns.values()
                          if column.role == Role.TEMPLATES}
        self.text = bytearray()

    def show_block(self) -> bytes:
        showing = [self.show(Item())]
        while showing:
            if child := next(showing[-1], None):
                showing.append(self.show(child))
            else:
                showing.pop()
        return bytes(self.text)

    def template_of(self, item: Item) -> list[Step]:
        if item.tree is None:
            return self.templates[-1]
        column = self.numbering.get(item.node is None)
        number = column.values[item.tree if item.node is None else item.node].word if column else 0
        must(number < len(self.templates), "a template does not exist")
        return self.templates[number]

    def children_of(self, item: Item) -> list[Item]:
        if item.tree is None:
            return [Item(tree) for tree in range(len(self.shapes.roots))]
        if item.node is None:
            return [Item(item.tree, root) for root in self.shapes.nodes_of(item.tree)[:1]]
        return [Item(item.tree, child) for child in self.shapes.children[item.node]]

    def show(self, item: Item) -> Iterator[Item]:
        """Carries out a template, and yields each child at the point where it is to be shown."""
        item.start = len(self.text)
        children = self.children_of(item)
        shown = 0
        for step in self.template_of(item):
            if step.kind == SWAP:
                if item.node is not None and len(children) == 2 and shown == 0:
                    children = self.children_of(item)[::-1]
            elif step.kind == CHILDREN:
                must(step.number <= len(children) - shown, "too few children are left")
                for place in range(step.number or len(children) - shown):
                    self.carry_out(step.body if place else [], item)
                    if shown == 0:
                        item.first_child_start = len(self.text)
                    yield children[shown]
                    shown += 1
            elif step.kind == NODES:
                self.list_nodes(step, item)
            else:
                self.carry_out([step], item)

    def write(self, data: bytes) -> None:
        must(len(self.text) + len(data) <= self.size, "the text is longer than stated")
        self.text += data

    def carry_out(self, steps: list[Step], item: Item) -> None:
        """For steps that only write."""
        for step in steps:
            if step.kind == TEXT:
                self.write(step.text)
            elif step.kind == BLANKS:
                self.write(self.blanks(step.number, item))
            else:
                column = self.forest.columns[step.column]
                indexes = self.values_at(column, item, step.number)
                if step.kind == VALUES:
                    self.write(step.text.join(spell(column, index) for index in indexes))
                else:
                    self.write(spell(column, indexes[0]) if indexes else step.text)

    def values_at(self, column: Column, item: Item, relative: int) -> list[int]:
        node = item.node
        if relative:
            if node is None:
                return []
            relatives = [self.shapes.parent[node], *self.shapes.children[node][:2], None, None]
            if (node := relatives[relative - 1]) is None:
                return []
        row = item.tree if column.of_trees else node
        return [] if row is None else column.by_row.get(row, [])

    def list_nodes(self, step: Step, item: Item) -> None:
        must(item.node is None, "a node's template lists nodes")
        column = self.forest.columns[step.column]
        nodes = range(self.shapes.nodes) if item.tree is None else self.shapes.nodes_of(item.tree)
        direction = -1 if step.number else 1
        listed = sorted((direction * signed(column.values[index].word), node)
                        for node in nodes for index in column.by_row.get(node, []))
        for place, (_, node) in enumerate(listed):
            self.write(step.text if place else b"")
            here = Item(self.shapes.tree[node], node)
            body = step.body or self.template_of(here)
            must(all(inner.kind in IN_BODY[NODES] for inner in body),
                 "a listed node's template has a step that a list does not allow")
            self.carry_out(body, here)

    def line_before(self, point: int) -> bytes:
        start = self.text.rfind(b"\n", 0, point) + 1
        return bytes(self.text[max(start, self.text.rfind(b"\r", start, point) + 1):point])

    def blanks(self, kind: int, item: Item) -> bytes:
        if kind == 0:
            line = self.line_before(item.start)
            return line[:len(line) - len(line.lstrip(b" \t"))]
        if item.first_child_start is None:
            raise Corrupt("blanks align with a child, but none has been shown")
        width = 0
        for byte in self.line_before(item.first_child_start):
            width += 8 - width % 8 if byte == ord("\t") else not 0x80 <= byte <= 0xBF
        return b" " * width if kind == 1 else b"\t" * (width // 8) + b" " * (width % 8)
