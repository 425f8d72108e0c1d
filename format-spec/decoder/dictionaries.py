"""dictionaries.md: a column's dictionary, and the values that are read with it."""

from dataclasses import dataclass
from itertools import pairwise

from .conventions import WORD, Reader, bit, defined, must, signed, unzigzag
from .forest import FLOAT_BITS, LARGEST_EXPONENT, Column, Type, Value
from .record_bits import Bits

PREVIOUS_VALUE, A_COLUMN = 1, 2
MOST_SYMBOLS = 2**20
KEY_LIMIT = 2**21 + 2
LONGEST_STEMMED = 128
END = NO_LETTER = 256
BIN_WIDTHS = {Type.INT64: 8, Type.UINT64: 8, Type.FLOAT32: 10, Type.FLOAT64: 13, Type.DECIMAL: 23}

# The item for each length and codeword.
PrefixCode = dict[tuple[int, int], int]


@dataclass
class Context:
    """The escape is the item after the symbols."""

    symbols: list[int]
    code: PrefixCode


@dataclass
class CodeSet:
    base: PrefixCode
    contexts: dict[int, Context]


@dataclass
class Dictionary:
    """Only one of `stems` and `bins` has anything, and a number's `letter_codes` are empty."""

    type: Type
    guide: int
    guide_name: bytes | None
    stems: list[bytes]
    bins: list[int]
    listed: list[Value | bytes]
    symbol_codes: CodeSet
    letter_codes: CodeSet

    @property
    def first_listed(self) -> int:
        return 1 + len(self.stems) + len(self.bins)


def read_dictionary(data: bytes, kind: Type) -> Dictionary:
    stored = Reader(data, "a dictionary")
    guide = stored.byte()
    defined(guide <= A_COLUMN, "guide of a dictionary")
    guide_name = stored.sized() if guide == A_COLUMN else None

    groups = stored.varint()
    must(1 + groups <= MOST_SYMBOLS, "a dictionary has too many groups")
    stems = read_stems(stored, groups) if kind == Type.BYTES else []
    bins = read_bins(stored, groups, kind) if kind != Type.BYTES else []

    values = stored.varint()
    must(1 + groups + values <= MOST_SYMBOLS, "a dictionary has too many symbols")
    listed = [read_listed(stored, kind) for _ in range(values)]
    must(len(set(listed)) == values, "a value is listed twice")

    symbol_codes = read_code_set(stored, 1 + groups + values)
    letter_codes = read_code_set(stored, END + 1) if kind == Type.BYTES else CodeSet({}, {})
    stored.finish()
    return Dictionary(kind, guide, guide_name, stems, bins, listed, symbol_codes, letter_codes)


def read_stems(stored: Reader, count: int) -> list[bytes]:
    stems = [stored.sized() for _ in range(count)]
    must(all(len(stem) <= LONGEST_STEMMED for stem in stems), "a stem is too long")
    must(all(a < b for a, b in pairwise(stems)), "the stems do not rise")
    return stems


def read_bins(stored: Reader, count: int, kind: Type) -> list[int]:
    bins = [stored.varint() for _ in range(count)]
    must(all(number.bit_length() <= BIN_WIDTHS[kind] for number in bins), "a bin is too wide")
    must(all(a < b for a, b in pairwise(bins)), "the bins do not rise")
    return bins


def read_listed(stored: Reader, kind: Type) -> Value | bytes:
    if kind == Type.BYTES:
        return stored.sized()
    word = int.from_bytes(stored.take(4 if kind == Type.FLOAT32 else 8), "little")
    exponent = int.from_bytes(stored.take(4), "little", signed=True) if kind == Type.DECIMAL else 0
    must(abs(exponent) <= LARGEST_EXPONENT, "a listed exponent is out of range")
    return Value(word, exponent)


def symbol_of(dictionary: Dictionary, value: Value | bytes) -> int:
    if value in dictionary.listed:
        return dictionary.first_listed + dictionary.listed.index(value)
    if isinstance(value, bytes):
        stems = [stem for stem in dictionary.stems if value.startswith(stem)]
        if stems and len(value) <= LONGEST_STEMMED:
            return 1 + dictionary.stems.index(max(stems, key=len))
    elif (its_bin := bin_of(value, dictionary.type)) in dictionary.bins:
        return 1 + dictionary.bins.index(its_bin)
    return 0


def bin_of(value: Value, kind: Type) -> int:
    if kind in FLOAT_BITS:
        return value.word >> (FLOAT_BITS[kind] - BIN_WIDTHS[kind])
    number = value.word if kind == Type.UINT64 else signed(value.word)
    low_width = max(abs(number).bit_length() - 2, 0)
    spelling = 2 * value.exponent if value.exponent >= 0 else -2 * value.exponent - 1
    return 2 * low_width + (abs(number) >> low_width) + 128 * (number < 0) + 256 * spelling


def read_number(bits: Bits, its_bin: int, kind: Type) -> Value:
    """Takes the low bits, and joins them to the bin."""
    if kind in FLOAT_BITS:
        low_width = FLOAT_BITS[kind] - BIN_WIDTHS[kind]
        return Value((its_bin << low_width) + bits.take(low_width))
    size_class, is_negative, exponent = its_bin % 128, bit(its_bin, 7), unzigzag(its_bin // 256)
    low_width = max(size_class // 2 - 1, 0)
    magnitude = ((size_class - 2 * low_width) << low_width) + bits.take(low_width)
    number = -magnitude if is_negative else magnitude
    least = 0 if kind == Type.UINT64 else -WORD // 2
    must(magnitude or not is_negative, "a bin is of an integer's negative zero")
    must(least <= number < least + WORD, "a bin and its low bits are out of range")
    must(abs(exponent) <= LARGEST_EXPONENT, "a bin's exponent is out of range")
    return Value(number % WORD, exponent)


def read_prefix_code(stored: Reader, items: int) -> PrefixCode:
    lengths = stored.take(items)
    longest = items.bit_length() + 2
    must(max(lengths) <= longest, "a dictionary's codeword is too long")
    must(sum(1 << (longest - length) for length in lengths) == 1 << longest,
         "a dictionary's codewords do not sum to 1")
    code = {}
    codeword = last_length = 0
    for length, item in sorted(zip(lengths, range(items))):
        codeword <<= length - last_length
        code[length, codeword] = item
        codeword, last_length = codeword + 1, length
    return code


def read_code_set(stored: Reader, symbol_count: int) -> CodeSet:
    codes = CodeSet(read_prefix_code(stored, symbol_count), {})
    key = -1
    for _ in range(stored.varint()):
        key += 1 + stored.varint()
        must(key < KEY_LIMIT, "a context's key is too large")
        symbols = []
        symbol = -1
        for _ in range(stored.varint()):
            symbol += 1 + stored.varint()
            must(symbol < symbol_count, "a context has a symbol that its code set lacks")
            symbols.append(symbol)
        codes.contexts[key] = Context(symbols, read_prefix_code(stored, len(symbols) + 1))
    return codes


def read_item(bits: Bits, code: PrefixCode) -> int:
    """The code is complete, so any bits lead to an item."""
    length = codeword = 0
    while (length, codeword) not in code:
        length, codeword = length + 1, 2 * codeword + bits.take(1)
    return code[length, codeword]


def read_symbol(bits: Bits, codes: CodeSet, key: int) -> int:
    if key not in codes.contexts:
        return read_item(bits, codes.base)
    context = codes.contexts[key]
    if (item := read_item(bits, context.code)) < len(context.symbols):
        return context.symbols[item]
    symbol = read_item(bits, codes.base)
    must(symbol not in context.symbols, "an escape is followed by a symbol of its context")
    return symbol


def read_coded_rows(bits: Bits, is_leaf: list[bool]) -> list[int]:
    """The rows of a nullable column that have a value."""
    present = [bits.take(1)] if is_leaf else []
    if later := is_leaf[1:]:
        codes = {False: bits.take(2), True: bits.take(2)}
        present += [bits.take(1) if codes[kind] == 3 else codes[kind] // 2 for kind in later]
        for kind, code in codes.items():
            seen = {has for has, its_kind in zip(present[1:], later) if its_kind == kind}
            must(code == (0 in seen) + 2 * (1 in seen), "a presence code is not true of its rows")
    return [row for row, has in enumerate(present) if has]


def read_coded_values(bits: Bits, dictionary: Dictionary, column: Column, is_leaf: list[bool],
                      guide: dict[int, int]) -> dict[int, int]:
    """Fills the column, and gives its symbols by row. `guide` has those of the column it names."""
    symbols: dict[int, int] = {}
    previous = None
    for row in column.rows:
        guiding = previous if dictionary.guide == PREVIOUS_VALUE else guide.get(row)
        key = 2 * (0 if guiding is None else guiding + 1) + is_leaf[row]
        symbols[row] = previous = read_symbol(bits, dictionary.symbol_codes, key)
        value = read_value(bits, dictionary, symbols[row])
        must(symbol_of(dictionary, value) == symbols[row], "a value does not have its symbol")
        if isinstance(value, bytes):
            column.values.append(Value(len(column.strings)))
            column.strings.append(value)
        else:
            column.values.append(value)
    return symbols


def read_value(bits: Bits, dictionary: Dictionary, symbol: int) -> Value | bytes:
    kind = dictionary.type
    if symbol >= dictionary.first_listed:
        return dictionary.listed[symbol - dictionary.first_listed]
    if kind != Type.BYTES:
        its_bin = dictionary.bins[symbol - 1] if symbol else bits.take(BIN_WIDTHS[kind])
        return read_number(bits, its_bin, kind)
    if symbol:
        return read_letters(bits, dictionary.letter_codes, dictionary.stems[symbol - 1])
    size = bits.sized()
    bits.align()
    return bits.take(8 * size).to_bytes(size, "little")


def read_letters(bits: Bits, codes: CodeSet, stem: bytes) -> bytes:
    string = bytearray(stem)
    while (letter := read_symbol(bits, codes, string[-1] if string else NO_LETTER)) != END:
        must(len(string) < LONGEST_STEMMED, "a string of a group is too long")
        string.append(letter)
    return bytes(string)
