"""tabled.md: tabled sequences, and their ANS code."""

from typing import Hashable, NamedTuple

from .code_book import CodeBook, Table
from .conventions import WORD, Reader, must

LEAST_STATE = 65536


class Number(NamedTuple):
    word: int
    tag: int = 0


class AnsDecoder:
    def __init__(self, code: bytes, lanes: int) -> None:
        self.code = Reader(code, "an ANS code")
        self.states = [self.code.u32() for _ in range(lanes)]
        must(min(self.states) >= LEAST_STATE, "a lane starts with too low a state")
        self.lane = 0

    def symbol(self, table: Table) -> int:
        high, slot = divmod(self.states[self.lane], 2**table.bits)
        symbol = table.symbol_at(slot)
        run = table.runs[symbol]
        state = len(run) * high + slot - run.start
        if state < LEAST_STATE:
            state = 65536 * state + int.from_bytes(self.code.take(2), "little")
        self.states[self.lane] = state
        self.lane = (self.lane + 1) % len(self.states)
        return symbol

    def finish(self) -> None:
        must(set(self.states) == {LEAST_STATE}, "a lane ends with the wrong state")
        self.code.finish()


class FieldReader:
    """Takes bit fields one at a time, since a field's width is known only with its symbol."""

    def __init__(self, data: bytes) -> None:
        self.data = Reader(data, "a tabled sequence's fields")
        self.held = 0
        self.held_bits = 0

    def take(self, width: int) -> int:
        while self.held_bits < width:
            self.held += self.data.byte() << self.held_bits
            self.held_bits += 8
        self.held, field = divmod(self.held, 1 << width)
        self.held_bits -= width
        return field

    def finish(self) -> None:
        must(self.held == 0, "the padding of a tabled sequence's fields is not zero")
        self.data.finish()


class TabledSequence:
    """`most` is the largest count that its user allows."""

    def __init__(self, section: Reader, most: int) -> None:
        self.count = self.unread = section.varint()
        must(self.count <= most, "a tabled sequence is too long for its use")
        self.key_numbers: dict[Hashable, int] = {}
        if self.count:
            self.book = CodeBook(section.sized(), self.count)
            self.tables = [Table(levels, self.book.precision) for levels in self.book.levels]
            self.code = AnsDecoder(section.sized(), self.book.lanes)
            self.fields = FieldReader(section.sized())

    def read(self, key: Hashable) -> Number:
        must(self.unread > 0, "a tabled sequence has too few numbers")
        self.unread -= 1
        base, width, shift, tag = self.book.bins[self.code.symbol(self.table_for(key))]
        return Number((base + (self.fields.take(width) << shift)) % WORD, tag)

    def table_for(self, key: Hashable) -> Table:
        if not self.book.table_of_key:
            return self.tables[0]
        number = self.key_numbers.setdefault(key, len(self.key_numbers))
        must(number < len(self.book.table_of_key), "a key has no table")
        return self.tables[self.book.table_of_key[number]]

    def finish(self) -> None:
        must(self.unread == 0, "a tabled sequence has numbers that were not read")
        if self.count:
            self.code.finish()
            self.fields.finish()
