"""Writes the format's fields as they are given, so that a case can get any one of them wrong."""

from dataclasses import dataclass, field, replace
from typing import Sequence

from decoder.blocks import decode_payload
from decoder.container import BLOCK, MAGIC, MARKER, TRAILER
from decoder.conventions import WORD, checksum, signed
from decoder.forest import Type
from decoder.layout import Shower

# A column's flags.
OF_TREES, HIDDEN, LABEL, TEMPLATES, HAS_PATH, LIST = 0x08, 0x10, 0x20, 0x30, 0x40, 0x80


def varint(*values: int) -> bytes:
    data = bytearray()
    for value in values:
        while value >= 0x80:
            data.append(0x80 + value % 0x80)
            value >>= 7
        data.append(value)
    return bytes(data)


def u32(value: int) -> bytes:
    return value.to_bytes(4, "little")


def sized(data: bytes) -> bytes:
    return varint(len(data)) + data


def zigzag(value: int) -> int:
    return 2 * value if value >= 0 else -2 * value - 1


def bit_fields(*fields: tuple[int, int]) -> bytes:
    """Each is a value and its width."""
    packed = size = 0
    for value, width in fields:
        packed += value << size
        size += width
    return packed.to_bytes((size + 7) // 8, "little")


def blob(contents: bytes) -> bytes:
    return varint(4 * len(contents)) + contents


def coded_blob(coding: int, size: int, code: bytes) -> bytes:
    return varint(4 * size + coding) + sized(code)


def integers(values: Sequence[int], width: int | None = None) -> bytes:
    """An integer sequence of bit fields, by default the narrowest."""
    if not values:
        return b""
    values = [signed(value % WORD) for value in values]
    base = min(values)
    width = (max(values) - base).bit_length() if width is None else width
    return varint(width, zigzag(base)) + bit_fields(*((value - base, width) for value in values))


@dataclass
class Frame:
    """A field that is None gets its right value."""

    kind: int
    payload: bytes | None = None
    trees: int = 0
    size: int | None = None
    sequence: int | None = None
    first_tree: int | None = None


def given(value: int | None, default: int) -> int:
    return default if value is None else value


def stream_header(version: int = 1, flags: int = 0) -> bytes:
    header = MAGIC + bytes([version, flags])
    return header + u32(checksum(header))


def framed(frames: Sequence[Frame]) -> list[bytes]:
    """The bytes of each frame. One with no payload gets a trailer's."""
    written: list[bytes] = []
    for number, frame in enumerate(frames):
        payload = trailer_payload(frames, written) if frame.payload is None else frame.payload
        first_tree = given(frame.first_tree, sum(earlier.trees for earlier in frames[:number]))
        header = MARKER + bytes([frame.kind]) + varint(
            given(frame.size, len(payload)), given(frame.sequence, number), first_tree, frame.trees)
        seed = checksum(header)
        written.append(header + u32(seed) + payload + u32(checksum(payload, seed)))
    return written


def trailer_payload(frames: Sequence[Frame], written: list[bytes]) -> bytes:
    payload = b"".join(varint(len(data), frame.trees) for frame, data in zip(frames, written))
    if len(written) >= 2:
        payload += u32(checksum(b"".join(data[-4:] for data in written)))
    return payload + varint(len(payload))[::-1]


def stream(*frames: Frame, header: bytes = stream_header(), end: Frame = Frame(TRAILER)) -> bytes:
    return header + b"".join(framed([*frames, end]))


@dataclass
class Column:
    """`values` is all of the section that follows the spellings."""

    type: int
    count: int
    values: bytes
    flags: int = 0
    recipe: bytes = b"\x00"
    presence: bytes = b"\x0F"
    spellings: bytes = b"\x00"
    name: bytes | None = None
    path: Sequence[int] = ()
    number: int | None = None

    def entry(self, place: int) -> bytes:
        """Without its section. By default columns are named a, b, c and so on."""
        entry = varint(given(self.number, place), self.type + self.flags)
        if self.flags & TEMPLATES != TEMPLATES:
            entry += sized(bytes([ord("a") + place]) if self.name is None else self.name)
        if self.flags & HAS_PATH:
            entry += varint(len(self.path), *self.path)
        return entry + varint(self.count)


def template_numbers(numbers: Sequence[int], flags: int = 0) -> Column:
    return Column(Type.UINT64, len(numbers), integers(numbers), TEMPLATES + flags)


@dataclass
class Block:
    """It has a layout if it has templates. With no `text`, they are shown to find it."""

    trees: int
    nodes: int
    arity: int
    shapes: bytes
    shape_coding: int = 0
    columns: list[Column] = field(default_factory=list)
    templates: list[bytes] | None = None
    text: bytes | None = None
    text_size: int | None = None
    flags: int | None = None
    dialect: int = 0
    inline: bool = True

    def but(self, *columns: Column) -> "Block":
        return replace(self, columns=list(columns))

    def shown(self, *templates: bytes, text: bytes | None = None) -> "Block":
        return replace(self, templates=list(templates), text=text)

    def parts(self) -> tuple[bytes, bytes]:
        """The head's contents, and the sections that follow its blob."""
        outside = bytearray()

        def section(contents: bytes) -> bytes:
            outside.extend(b"" if self.inline else contents)
            return varint(2 * len(contents) + self.inline) + (contents if self.inline else b"")

        head = varint(given(self.flags, self.templates is not None)) + bytes([self.arity])
        head += varint(self.nodes) + bytes([self.shape_coding]) + section(self.shapes)
        head += varint(len(self.columns))
        for place, column in enumerate(self.columns):
            head += column.entry(place)
            head += section(column.recipe + column.presence + column.spellings + column.values)
        if self.templates is not None:
            text = self.show() if self.text is None else self.text
            head += bytes([self.dialect]) + varint(given(self.text_size, len(text)))
            head += u32(checksum(text)) + b"".join(map(sized, self.templates))
        return head, bytes(outside)

    def show(self) -> bytes:
        draft = replace(self, text=b"", text_size=2**24)
        forest, layout = decode_payload(draft.payload(), self.trees)
        return Shower(forest, layout).show_block() if layout else b""

    def payload(self) -> bytes:
        head, outside = self.parts()
        return blob(head) + outside

    def frame(self) -> Frame:
        return Frame(BLOCK, self.payload(), self.trees)
