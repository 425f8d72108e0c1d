"""models.md: the arithmetic decoder."""

from .conventions import must


class Decoder:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.offset = 0
        self.range = 2**64 - 1
        self.code = self.take(8)
        must(self.code < self.range, "a code starts outside its range")

    def take(self, size: int) -> int:
        self.offset += size
        must(self.offset <= len(self.data) + 8, "a code ends too soon")
        return int.from_bytes(self.data[self.offset - size:self.offset].ljust(size, b"\0"), "big")

    def narrow(self, offset: int, width: int) -> None:
        self.code -= offset
        self.range = width
        if self.range < 2**32:
            self.code = self.code * 2**32 + self.take(4)
            self.range *= 2**32

    def bit(self, chance: int) -> int:
        bound = self.range // 65536 * chance
        if self.code < bound:
            self.narrow(0, bound)
            return 1
        self.narrow(bound, self.range - bound)
        return 0

    def uniform(self, count: int) -> int:
        step = self.range // count
        value = self.code // step
        must(value < count, "a uniform number is out of range")
        self.narrow(value * step, step)
        return value

    def raw(self, width: int) -> int:
        value = 0
        while width:
            piece = min(width, 24)
            value = (value << piece) + self.uniform(1 << piece)
            width -= piece
        return value

    def finish(self) -> None:
        must(self.offset >= len(self.data), "a code has bytes that were not read")
