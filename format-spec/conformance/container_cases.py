"""Cases for container.md."""

from dataclasses import replace

from decoder.container import BLOCK, METADATA, TRAILER

from .fields import Frame, framed, sized, stream, stream_header
from .parts import CHERRY, ORDERED, Cases, bad, displayed, forest, good, unsupported

FIRST = displayed(CHERRY, b"(()())\n").frame()
SECOND = displayed(forest(0, "((()))"), b"((()))\n").frame()
FILE = stream(FIRST)


def flipped(data: bytes, offset: int) -> bytes:
    damaged = bytearray(data)
    damaged[offset] ^= 1
    return bytes(damaged)


def streams() -> Cases:
    yield good("stream-empty", stream())
    yield good("stream-one-block", FILE)
    yield good("stream-three-blocks", stream(FIRST, displayed(ORDERED).frame(), SECOND))
    yield good("stream-joined", FILE + stream() + stream(SECOND, FIRST))
    yield good("stream-ignorable-flags", stream(FIRST, header=stream_header(flags=0xF0)))
    yield bad("file-empty", b"", "not treepack")
    yield bad("file-magic", flipped(FILE, 3), "not treepack")
    yield bad("stream-checksum", flipped(FILE, 6))
    yield bad("stream-damaged-version", flipped(FILE, 4))
    yield bad("stream-bytes-after-trailer", FILE + b"\x00")
    yield unsupported("stream-version", stream(FIRST, header=stream_header(version=2)))
    for number in range(4):
        yield unsupported(f"stream-flag-{number}",
                          stream(FIRST, header=stream_header(flags=1 << number)))
    cuts = {"in-magic": 2, "in-header": 8, "after-header": 10, "in-frame-header": 15,
            "in-payload": 30, "before-trailer": 10 + len(framed([FIRST])[0]), "in-trailer": -1}
    for name, size in cuts.items():
        yield bad(f"cut-{name}", FILE[:size], "truncated")
    yield bad("cut-in-second-magic", FILE + FILE[:2], "truncated")


def frames() -> Cases:
    yield good("frame-skippable", stream(Frame(128, b"note"), FIRST, Frame(255, b""), SECOND))
    yield bad("frame-marker", flipped(FILE, 11))
    yield bad("frame-header-checksum", flipped(FILE, 17))
    yield bad("frame-payload-checksum", flipped(FILE, 9 + len(framed([FIRST])[0])))
    yield bad("frame-size", stream(replace(FIRST, size=2**48)))
    yield bad("frame-sequence", stream(replace(FIRST, sequence=1)))
    yield bad("frame-first-tree", stream(FIRST, replace(SECOND, first_tree=0)))
    yield bad("frame-trees", stream(Frame(BLOCK, forest(0, "", "").payload(), 2**31)))
    yield bad("frame-skippable-with-trees", stream(Frame(128, b"", trees=1)))
    yield bad("frame-skippable-damaged", flipped(stream(Frame(128, b"note")), 22))
    yield bad("frame-unknown-damaged", flipped(stream(Frame(3, b"note")), 22))
    for kind in (0, 3, 127):
        yield unsupported(f"frame-kind-{kind}", stream(Frame(kind, b"note")))
    first, second, trailer = framed([FIRST, SECOND, Frame(TRAILER)])
    foreign = framed([FIRST, FIRST])[1]
    yield bad("frame-dropped", stream_header() + first + trailer)
    yield bad("frame-repeated", stream_header() + first + first + second + trailer)
    yield bad("frame-swapped", stream_header() + second + first + trailer)
    yield bad("frame-from-another-stream", stream_header() + first + foreign + trailer)


def trailers() -> Cases:
    size = len(framed([FIRST])[0])
    yield good("trailer-long-index", stream(FIRST, *[Frame(128, b"")] * 64))
    yield bad("trailer-with-trees", stream(FIRST, end=Frame(TRAILER, trees=1)))
    payloads = {"frame-size": [size + 1, 1, 2], "frame-trees": [size, 2, 2], "length": [size, 1, 3],
                "no-index": [0], "byte-left-over": [size, 1, 0, 2]}
    for name, payload in payloads.items():
        yield bad(f"trailer-{name}", stream(FIRST, end=Frame(TRAILER, bytes(payload))))


def entries(*keys_and_values: bytes) -> Frame:
    return Frame(METADATA, b"".join(map(sized, keys_and_values)))


def metadata() -> Cases:
    yield good("metadata-beside-blocks",
               stream(entries(b"owner", b"ash"), FIRST, entries(b"offset", b"12"), SECOND))
    yield good("metadata-replaced", stream(entries(b"k", b"1", b"j", b"2", b"j", b"3"), FIRST)
               + stream(entries(b"k", b"4"), entries(b"k", b"5")))
    yield good("metadata-any-bytes", stream(entries(b"", b"\x00\xff" * 70, b"\n\x00", b"")))
    yield good("metadata-no-entries", stream(FIRST, entries()))
    yield bad("metadata-key-without-value", stream(entries(b"k", b"1", b"j")))
    yield bad("metadata-value-too-long", stream(Frame(METADATA, b"\x01k\x02v")))
    yield bad("metadata-with-trees", stream(replace(entries(b"k", b"1"), trees=1)))


GROUPS = [streams, frames, trailers, metadata]
