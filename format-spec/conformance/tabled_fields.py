"""Writes tabled sequences as they are given, so that a case can get any one field wrong."""

from collections import Counter
from dataclasses import dataclass, replace
from math import isqrt
from typing import Callable, Hashable, NamedTuple, Sequence
from unittest.mock import patch

from decoder import code_book, tabled_text, tabled_values
from decoder.blocks import decode_payload
from decoder.code_book import Bin, CodeBook, Table
from decoder.columns import number_by_first_use
from decoder.conventions import WORD, Reader, signed
from decoder.tabled_sequences import LEAST_STATE, Number, TabledSequence

from . import answers
from .answers import PLACEHOLDER, SMALL_MIXER, Numbers, answering
from .fields import Block, bit_fields, sized, u32, varint


class Stored(NamedTuple):
    """The fields of a tabled sequence that is not empty."""

    numbers: int
    book: bytes
    code: bytes
    fields: bytes

    def __bytes__(self) -> bytes:
        return varint(self.numbers) + sized(self.book) + sized(self.code) + sized(self.fields)


def ans_code(symbols: Sequence[tuple[int, Table]], lanes: int, end: int = LEAST_STATE) -> bytes:
    """Undoes the decoder's steps, from the last to the first. `end` is the last lane's state."""
    states = [LEAST_STATE] * (lanes - 1) + [end]
    pieces = []
    for place, (symbol, table) in reversed(list(enumerate(symbols))):
        state, run = states[place % lanes], table.runs[symbol]
        if state >= len(run) << (32 - table.bits):
            state, low = divmod(state, 65536)
            pieces.append(low.to_bytes(2, "little"))
        high, within = divmod(state, len(run))
        states[place % lanes] = (high << table.bits) + run[within]
    return b"".join([*map(u32, states), *reversed(pieces)])


def bin_answers(bins: Sequence[Bin]) -> list[int]:
    script = [len(bins) - 1]
    gaps = Numbers(trailing_zeros=True)
    before, end = Bin(0), 0
    for entry in bins:
        span = entry.width + entry.shift
        script += answers.signed(entry.tag - before.tag)
        script += answers.signed(span - before.width - before.shift)
        script += answers.signed(entry.shift - before.shift)
        script += gaps.integer(signed((entry.base - end) % WORD))
        before, end = entry, entry.base + (1 << span)
    return script


def book_code(script: list[int]) -> bytes:
    """The rules are lifted, so that a book that breaks one is still whole."""
    with answering([SMALL_MIXER, *script]) as encoder, patch.object(code_book, "must"):
        CodeBook(PLACEHOLDER, 0)
    return encoder.shortest_code()


def field_in(entry: Bin, number: Number) -> int | None:
    """None if the bin cannot give the number."""
    field, rest = divmod((number.word - entry.base) % WORD, 1 << entry.shift)
    return field if entry.tag == number.tag and not rest and not field >> entry.width else None


@dataclass
class Tabled:
    """`keys` has the key of each read, and `choices` the c of each key.

    By default each distinct number has a bin, and each key a table of its own, in which only the
    bins that are read under it have a weight. With no keys there is one table.
    """

    numbers: Sequence[Number]
    bins: Sequence[Bin] = ()
    keys: Sequence[Hashable] = ()
    shared: int = 0
    choices: Sequence[int] = ()
    levels: Sequence[list[int]] = ()
    precision: int = 12
    lanes: int = 1
    last_state: int = LEAST_STATE

    def stored(self) -> Stored:
        bins = self.bins or [Bin(word, tag=tag) for word, tag in sorted(set(self.numbers))]
        placed = {number: next((symbol, field) for symbol, entry in enumerate(bins)
                               if (field := field_in(entry, number)) is not None)
                  for number in set(self.numbers)}
        symbols = [placed[number][0] for number in self.numbers]
        choices = list(self.choices or [0] * len(set(self.keys)))
        used = self.table_numbers(choices)
        uses = Counter(zip(used, symbols))
        levels = self.levels or [[isqrt(uses[table, symbol]) for symbol in range(len(bins))]
                                 for table in range(max(used) + 1)]
        tables = {table: Table(levels[table], self.precision) for table in set(used)}

        script = [self.precision - 8, *bin_answers(bins), *answers.count(len(choices))]
        if not choices:
            script.append(self.lanes == 16)
        for count in [*([self.shared, *choices] if choices else []), *sum(levels, [])]:
            script += answers.count(count)
        return Stored(
            len(self.numbers), book_code(script),
            ans_code([(symbol, tables[table]) for symbol, table in zip(symbols, used)], self.lanes,
                     self.last_state),
            bit_fields(*((placed[number][1], bins[symbol].width)
                         for number, symbol in zip(self.numbers, symbols))))

    def table_numbers(self, choices: list[int]) -> list[int]:
        """For each read. A key that is beyond the choices has the table of the last one."""
        of_key = [choice - 1 if choice else self.shared + choices[:key].count(0)
                  for key, choice in enumerate(choices)] or [0]
        keys = number_by_first_use(self.keys or [0] * len(self.numbers))
        return [of_key[min(key, len(of_key) - 1)] for key in keys]

    def __bytes__(self) -> bytes:
        return bytes(self.stored()) if self.numbers else varint(0)


def untagged(*words: int) -> Tabled:
    return Tabled([Number(word) for word in words])


def tagged(*pairs: tuple[int, int]) -> Tabled:
    return Tabled([Number(*pair) for pair in pairs])


def end_to_end(*sequences: Tabled) -> bytes:
    return b"".join(map(bytes, sequences))


def keyed(around: Callable[[bytes], Block], *sequences: Tabled) -> Block:
    """The block that `around` makes of the sequences, each with the keys that it is read under.

    They are found by decoding a draft in which each sequence has one table. A decoder that tells
    keys apart in any other way then numbers them differently, and takes the wrong tables.
    """
    found: list[list[Hashable]] = []

    class Watched(TabledSequence):
        def __init__(self, section: Reader, most: int) -> None:
            super().__init__(section, most)
            self.keys: list[Hashable] = []
            found.append(self.keys)

        def read(self, key: Hashable) -> Number:
            self.keys.append(key)
            return super().read(key)

    draft = around(end_to_end(*sequences))
    with (patch.object(tabled_values, "TabledSequence", Watched),
          patch.object(tabled_text, "TabledSequence", Watched)):
        decode_payload(draft.payload(), draft.trees)
    return around(end_to_end(*(replace(sequence, keys=keys)
                               for sequence, keys in zip(sequences, found, strict=True))))
