"""records.md: the bit fields of a record."""

from .conventions import Truncated, must


class Bits:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.offset = 0

    def need(self, width: int) -> None:
        if self.offset + width > 8 * len(self.data):
            raise Truncated("a field runs past the end of the record")

    def take(self, width: int) -> int:
        self.need(width)
        start, self.offset = self.offset, self.offset + width
        window = int.from_bytes(self.data[start // 8:(self.offset + 7) // 8], "little")
        return (window >> start % 8) % (1 << width)

    def sized(self) -> int:
        length = self.take(7)
        must(length <= 64, "a sized number is too long")
        number = self.take(length)
        must(number.bit_length() == length, "a sized number does not have its length")
        return number

    def unary(self) -> int:
        zeros = 0
        while not self.take(1):
            zeros += 1
        return zeros

    def align(self) -> None:
        must(self.take(-self.offset % 8) == 0, "a record's padding is not zero")
