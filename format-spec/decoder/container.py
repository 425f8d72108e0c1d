"""container.md: streams, frames and metadata."""

from dataclasses import dataclass
from typing import Iterator

from .conventions import NotTreepack, Reader, Truncated, bits, checksum, defined, must

MAGIC = b"\x89TPK"
MARKER = b"\x89F"
BLOCK, TRAILER, FIRST_SKIPPABLE, METADATA = 1, 2, 128, 205


@dataclass
class Frame:
    kind: int
    trees: int
    payload: bytes
    payload_checksum: int
    whole_size: int


def block_frames(data: bytes) -> Iterator[Frame]:
    return (frame for frame in frames_of(data) if frame.kind == BLOCK)


def read_metadata(data: bytes) -> dict[bytes, bytes]:
    return dict(entry for frame in frames_of(data) if frame.kind == METADATA
                for entry in metadata_entries(frame.payload))


def frames_of(data: bytes) -> Iterator[Frame]:
    """The frames of a file, but for trailers. The file is sound only if this runs to its end."""
    if not data or not MAGIC.startswith(data[:4]):
        raise NotTreepack("the file does not begin with the magic")
    file = Reader(data, "the file", Truncated)
    while file.left():
        read_stream_header(file)
        earlier: list[Frame] = []
        trees = 0
        while (frame := read_frame(file, len(earlier), trees)).kind != TRAILER:
            earlier.append(frame)
            trees += frame.trees
            yield frame
        check_trailer(frame.payload, earlier)


def expect(file: Reader, constant: bytes, breach: str) -> None:
    for byte in constant:
        must(file.byte() == byte, breach)


def read_stream_header(file: Reader) -> None:
    expect(file, MAGIC, "what follows a trailer is not a stream")
    version, flags = file.take(2)
    must(file.u32() == checksum(MAGIC + bytes([version, flags])), "stream header checksum")
    defined(version == 1, "version")
    defined(bits(flags, 0, 3) == 0, "stream flags")


def read_frame(file: Reader, frames_before: int, trees_before: int) -> Frame:
    start = file.offset
    expect(file, MARKER, "a frame lacks its marker")
    kind = file.byte()
    size, sequence, first_tree, trees = (file.varint() for _ in range(4))
    header_checksum = checksum(file.data[start:file.offset])
    must(file.u32() == header_checksum, "frame header checksum")
    must(size < 2**48, "a frame is too large")
    must(sequence == frames_before, "a frame is out of sequence")
    must(first_tree == trees_before, "a frame's first tree is wrong")
    must(trees < 2**31, "a frame has too many trees")
    payload = file.take(size)
    payload_checksum = file.u32()
    must(payload_checksum == checksum(payload, header_checksum), "payload checksum")
    defined(kind in (BLOCK, TRAILER) or kind >= FIRST_SKIPPABLE, "frame kind")
    must(trees == 0 or kind == BLOCK, "a frame that is not a block has trees")
    if kind == METADATA:
        metadata_entries(payload)
    return Frame(kind, trees, payload, payload_checksum, file.offset - start)


def metadata_entries(payload: bytes) -> list[tuple[bytes, bytes]]:
    reader = Reader(payload, "the metadata")
    entries = []
    while reader.left():
        entries.append((reader.sized(), reader.sized()))
    return entries


def check_trailer(payload: bytes, frames: list[Frame]) -> None:
    trailer = Reader(payload, "the trailer")
    for frame in frames:
        must(trailer.varint() == frame.whole_size, "the index has a wrong size")
        must(trailer.varint() == frame.trees, "the index has a wrong number of trees")
    if len(frames) >= 2:
        chain = b"".join(frame.payload_checksum.to_bytes(4, "little") for frame in frames)
        must(trailer.u32() == checksum(chain), "the chain is wrong")
    size = trailer.offset
    length = Reader(trailer.rest()[::-1], "the trailer's length")
    must(length.varint() == size, "the trailer's length is wrong")
    length.finish()
