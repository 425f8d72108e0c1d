"""README.md: the conventions and the errors."""

import xxhash

WORD = 2**64

# The most of anything (nodes, values, bytes of a blob) that this decoder will make for one count.
COUNT_LIMIT = 2**25


class FormatError(Exception):
    """`kind` is the name that the specification gives the error."""

    kind = ""


class NotTreepack(FormatError):
    kind = "not treepack"


class Truncated(FormatError):
    kind = "truncated"


class Corrupt(FormatError):
    kind = "corrupt"


class Unsupported(FormatError):
    kind = "unsupported"


class OverLimit(FormatError):
    kind = "over limit"


def must(holds: object, breach: str) -> None:
    if not holds:
        raise Corrupt(breach)


def defined(holds: object, what: str) -> None:
    if not holds:
        raise Unsupported(what)


def affordable(count: int, what: str) -> int:
    if count > COUNT_LIMIT:
        raise OverLimit(f"too many {what}")
    return count


def signed(word: int) -> int:
    return word - WORD if word >= WORD // 2 else word


def unzigzag(value: int) -> int:
    return -(value + 1) // 2 if value % 2 else value // 2


def bits(value: int, first: int, last: int) -> int:
    """Bits `first` to `last` of `value`, both included."""
    return (value >> first) % (2 << (last - first))


def bit(value: int, number: int) -> bool:
    return bool(value >> number & 1)


def checksum(data: bytes, seed: int = 0) -> int:
    return xxhash.xxh3_64_intdigest(data, seed) % 2**32


def mix(state: int, key: int) -> int:
    product = (state + key + 1) * 0x9E3779B97F4A7C15 % WORD
    return product ^ (product >> 32)


class Reader:
    """Takes fields from the front of some bytes; `short` is the error when they run out."""

    def __init__(self, data: bytes, what: str, short: type[FormatError] = Corrupt) -> None:
        self.data = data
        self.what = what
        self.short = short
        self.offset = 0

    def left(self) -> int:
        return len(self.data) - self.offset

    def take(self, size: int) -> bytes:
        if size > self.left():
            raise self.short(f"a field runs past the end of {self.what}")
        self.offset += size
        return self.data[self.offset - size:self.offset]

    def rest(self) -> bytes:
        return self.take(self.left())

    def byte(self) -> int:
        return self.take(1)[0]

    def u32(self) -> int:
        return int.from_bytes(self.take(4), "little")

    def varint(self) -> int:
        value = shift = 0
        while (byte := self.byte()) >= 0x80:
            value += (byte - 0x80) << shift
            shift += 7
            must(shift < 64, "a varint has more than ten bytes")
        value += byte << shift
        must(byte != 0 or shift == 0, "a varint ends in a zero")
        must(value < WORD, "a varint does not fit a word")
        return value

    def sized(self) -> bytes:
        return self.take(self.varint())

    def bit_fields(self, widths: list[int]) -> list[int]:
        """Fields of these widths, and the padding to a whole byte."""
        data = self.take((sum(widths) + 7) // 8)
        fields = []
        start = 0
        for width in widths:
            window = int.from_bytes(data[start // 8:(start + width + 7) // 8], "little")
            fields.append((window >> start % 8) & ((1 << width) - 1))
            start += width
        must(start % 8 == 0 or data[-1] >> start % 8 == 0, "padding is not zero")
        return fields

    def finish(self) -> None:
        must(self.left() == 0, f"bytes are left over in {self.what}")
