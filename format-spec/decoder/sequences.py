"""blocks.md: blobs, integer sequences and first-use sequences."""

import zstandard

from .conventions import WORD, Corrupt, Reader, affordable, defined, must, unzigzag
from .text_model import TextModel

ZSTANDARD_MAGIC = bytes.fromhex("28B52FFD")
DICTIONARY_MODE = 73

PRIMER = bytes.fromhex("""
    03000200 03300302 05053202 0D000F00 01020200 06046E61 6D65021D 000F0002
    0120746F 70007375 62000101 0576616C 7565020D 000F0003 0E050201 02696401
    0B000F00 00020306 04747970 65011500 0F000101 0C6F7200 0400036B 6579010B
    000F0000 020304FC FF000A2E 7B226E61 6D65223A 2022F900 222C2022 76616C75
    65223A20 F9012C20 22636869 6C647265 6E223A20 5BFC2C20 FF005D7D 307B2269
    64223AF9 022C2274 79706522 3A22F903 222C226B 6579223A F9042C22 6C656674
    223AFCFF 002C2272 69676874 223A6E75 6C6C7D03 FCFF0001 0604776F 7264021B
    00010002 011C4E50 00746865 00050928 F90020FC 20FF0029 0728F900 20F90129
    03000500 05300706 0632050F 000F0002 02A40200 06056C61 62656C03 19000100
    03011841 00420043 00012105 6C616265 6C010D00 020000B4 01020506 6C656E67
    74680415 00030000 010202E4 03060153 01110002 00010108 79000445 01770100
    010D0002 00000100 1E054501 77010101 0D000200 00010032 0105FCFF 003B0A06
    28FC2CFF 00291E28 FC2CFF00 29F9013A F9025B26 533DF903 2C773D7B F9042CF9
    057D5D09 28FC2CFF 00293AF9 0105F900 3AF90102 F90003FC FF00
""")


def read_blob(reader: Reader) -> bytes:
    size, coding = divmod(reader.varint(), 4)
    defined(coding != 3, "blob coding")
    if coding == 0:
        return reader.take(size)
    code = reader.sized()
    if coding == 1:
        return decompress(code, size)
    model = TextModel(code, 1, size, primer=PRIMER)
    contents = model.string()
    model.finish()
    return contents


def decompress(frame: bytes, size: int) -> bytes:
    must(frame.startswith(ZSTANDARD_MAGIC), "a blob is not a Zstandard frame")
    try:
        must(zstandard.get_frame_parameters(frame).content_size == size,
             "a Zstandard frame does not state the blob's size")
        affordable(size, "bytes in a blob")
        stream = zstandard.ZstdDecompressor(max_window_size=2**31).decompressobj()
        contents = stream.decompress(frame)
    except zstandard.ZstdError as error:
        raise Corrupt("a Zstandard frame is damaged") from error
    must(stream.eof and not stream.unused_data and len(contents) == size,
         "a blob is not exactly one Zstandard frame")
    return contents


def read_integers(reader: Reader, count: int, nested: bool = False) -> list[int]:
    """`nested` is for a dictionary or a first-use sequence, and so bounds the recursion."""
    if count == 0:
        return []
    mode = reader.byte()
    defined(mode < DICTIONARY_MODE or (mode == DICTIONARY_MODE and not nested), "integer mode")
    if mode == DICTIONARY_MODE:
        size = reader.varint()
        must(size <= count, "a dictionary has more words than its sequence")
        dictionary = read_integers(reader, size, nested=True)
        return [dictionary[number] for number in read_first_uses(reader, count, size)]
    base = unzigzag(reader.varint())
    if mode <= 64:
        fields = reader.bit_fields([mode] * count)
    else:
        planes = [read_blob(reader) for _ in range(mode - 64)]
        must(all(len(plane) == count for plane in planes), "a blob lacks a byte for each word")
        fields = [int.from_bytes(parts, "little") for parts in zip(*planes)]
    return [(base + field) % WORD for field in fields]


def read_first_uses(reader: Reader, count: int, distinct: int) -> list[int]:
    if distinct == count:
        return list(range(count))
    must(0 < distinct < count, "a first-use sequence cannot have that many distinct numbers")
    if distinct == 1:
        return [0] * count
    form = reader.byte()
    defined(form <= 2, "first-use form")
    numbers = []
    unused = 0
    for word in read_integers(reader, count, nested=True):
        must(word <= unused, "a first-use sequence skips a number")
        numbers.append((word, word - 1 if word else unused, unused - word)[form])
        unused = max(unused, numbers[-1] + 1)
    must(unused == distinct, "a first-use sequence has the wrong number of distinct numbers")
    return numbers
