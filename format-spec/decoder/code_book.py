"""tabled.md: the code book, and the tables that its levels make."""

from typing import NamedTuple

from .conventions import WORD, must
from .mixer import Mixer, NumberModel, question


class Bin(NamedTuple):
    base: int
    width: int = 0
    shift: int = 0
    tag: int = 0


def trailing_zeros(word: int) -> int:
    return (word & -word).bit_length() - 1 if word else 64


class CodeBook:
    """`table_of_key` is by the key's number, and is empty if every key has table 0."""

    def __init__(self, code: bytes, count: int) -> None:
        self.mixer = Mixer(code, 3)
        self.precision = 8 + self.mixer.decoder.uniform(5)
        self.bins = self.read_bins()
        self.lanes = 1
        self.table_of_key: list[int] = []
        self.levels: list[list[int]] = []
        for _ in range(self.read_keys(count)):
            self.levels.append(self.read_levels())
        self.mixer.decoder.finish()

    def read_bins(self) -> list[Bin]:
        bins = []
        tag = span = shift = end = 0
        gaps = NumberModel(self.mixer, 6, trailing_zeros=True)
        for _ in range(1 + self.mixer.decoder.raw(8)):
            self.mixer.set_all(0, span, (trailing_zeros(end) - span) % 2**32)
            tag += self.mixer.signed(question(0))
            span += self.mixer.signed(question(1))
            shift += self.mixer.signed(question(2))
            must(-32768 <= tag <= 32767, "a bin's tag is out of range")
            must(0 <= shift <= span <= 63, "a bin's shift or span is out of range")
            base = (end + gaps.number(0)) % WORD
            end = (base + (1 << span)) % WORD
            bins.append(Bin(base, span - shift, shift, tag))
        return bins

    def read_keys(self, count: int) -> int:
        """Returns the number of tables."""
        self.mixer.set_all(0, 0, 0)
        keys = self.mixer.count(question(3))
        must(keys <= count, "a code book has more keys than numbers")
        if keys == 0:
            self.lanes = 16 if self.mixer.decoder.raw(1) else 1
            return 1
        tables = shared = self.mixer.count(question(3))
        must(shared <= keys, "a code book has more shared tables than keys")
        choice = 0
        for number in range(keys):
            self.mixer.set_all(0, choice, number.bit_length())
            choice = self.mixer.count(question(4))
            must(choice <= shared, "a shared table does not exist")
            self.table_of_key.append(choice - 1 if choice else tables)
            tables += choice == 0
        return tables

    def read_levels(self) -> list[int]:
        levels = []
        left = most = 0
        for number in range(len(self.bins)):
            above = self.levels[-1][number].bit_length() if self.levels else 0
            self.mixer.set_all(32 * left + above, number, 32 * left + most)
            level = self.mixer.count(question(5))
            must(level < 65536, "a bin's level is too high")
            levels.append(level)
            left = level.bit_length()
            most = max(most, left)
        return levels


class Table:
    """It has 2^`bits` slots. `runs` has those of each bin whose weight is not 0."""

    def __init__(self, levels: list[int], precision: int) -> None:
        weights = {symbol: level**2 for symbol, level in enumerate(levels) if level}
        total = sum(weights.values())
        must(total != 0, "a table has no weight")
        self.bits = min(precision, total.bit_length() + 1)
        self.runs: dict[int, range] = {}
        start = so_far = 0
        for place, (symbol, weight) in enumerate(weights.items(), 1):
            so_far += weight
            end = place + so_far * (2**self.bits - len(weights)) // total
            self.runs[symbol] = range(start, end)
            start = end

    def symbol_at(self, slot: int) -> int:
        return next(symbol for symbol, run in self.runs.items() if slot in run)
