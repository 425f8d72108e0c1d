"""Cases for dictionaries.md. Each states its own bins and codewords; the decoder gives none."""

from typing import Sequence

from decoder.forest import Type

from .fields import bit_fields, sized, u32, varint, zigzag
from .record_cases import (HAS_DICTIONARY, NULLABLE, OF_TREE, SORTED, Cases, Field, RecordCase, bad,
                           cherry, column, each, good, record, run, schema, sized_number)

PREVIOUS_VALUE = b"\x01"
END = 256

# A context's key, its symbols, and the lengths of their codewords and of the escape's.
Context = tuple[int, Sequence[int], Sequence[int]]

# The bytes 0 and 1 have the two long codewords, so any other letter's is itself minus 2.
LETTER_LENGTHS = [9, 9] + [8] * 255

# The natural form of an ordered tree whose rows are a root, a parent, a leaf, a parent and a leaf.
TWO_TWIGS = (0b11001100, 8)


def rising(numbers: Sequence[int]) -> list[int]:
    return [number - before - 1 for before, number in zip([-1, *numbers], numbers)]


def code_set(base: Sequence[int], *contexts: Context) -> bytes:
    data = bytes(base) + varint(len(contexts))
    for step, (_, symbols, lengths) in zip(rising([key for key, _, _ in contexts]), contexts):
        data += varint(step, len(symbols), *rising(symbols)) + bytes(lengths)
    return data


def word(number: int) -> bytes:
    return (number % 2**64).to_bytes(8, "little")


def decimal(digits: int, exponent: int) -> bytes:
    return word(digits) + u32(exponent % 2**32)


def by_column(name: bytes) -> bytes:
    return b"\x02" + sized(name)


def numbers(base: Sequence[int], *contexts: Context, bins: Sequence[int] = (),
            listed: Sequence[bytes] = (), guide: bytes = b"\x00") -> bytes:
    return (guide + varint(len(bins), *bins, len(listed)) + b"".join(listed)
            + code_set(base, *contexts))


def strings(base: Sequence[int], *letter_contexts: Context, stems: Sequence[bytes] = (),
            listed: Sequence[bytes] = (), letter_base: Sequence[int] = LETTER_LENGTHS) -> bytes:
    groups, values = (varint(len(part)) + b"".join(map(sized, part)) for part in (stems, listed))
    return b"\x00" + groups + values + code_set(base) + code_set(letter_base, *letter_contexts)


def coded(dictionary: bytes, kind: int = Type.INT64, flags: int = 0, width: int = 0,
          name: bytes = b"a") -> bytes:
    return column(kind, flags + HAS_DICTIONARY, width, name) + sized(dictionary)


def lone(dictionary: bytes, kind: int = Type.INT64) -> bytes:
    """A schema whose one column is of the tree, so that the empty tree has one value."""
    return schema(coded(dictionary, kind, OF_TREE))


def code(codewords: str) -> list[Field]:
    """Codewords as they are written on paper. Spaces only part them."""
    return [(int(digit), 1) for digit in codewords.replace(" ", "")]


def letters(*symbols: int) -> list[Field]:
    """Their base codewords."""
    return code("".join(f"{s - 2:08b}" if s >= 2 else f"11111111{s}" for s in symbols))


def in_full(before: Sequence[Field], string: bytes) -> bytes:
    """The fields since the last byte boundary, and then a string of symbol 0."""
    return bit_fields(*before, *sized_number(len(string))) + string


def stored_forms() -> Cases:
    least = numbers([0])
    seven = word(7)
    faults = {
        "of-bools": coded(least, Type.BOOL),
        "sorted": coded(least, flags=SORTED),
        "with-width": coded(least, width=8),
        "missing": column(Type.INT64, HAS_DICTIONARY),
        "no-bytes": coded(b""),
        "beyond-schema": coded(least)[:-1],
        "cut": coded(least[:-1]),
        "byte-left-over": coded(least + b"\x00"),
        "varint": coded(b"\x00\x80\x00" + least[2:]),
        "guide-name-cut": coded(b"\x02\x09" + least[1:]),
        "too-many-groups": coded(b"\x00" + varint(2**20)),
        "too-many-symbols": coded(b"\x00" + varint(1, 6, 2**20 - 1)),
        "stem-too-long": coded(strings([1, 1], stems=[b"s" * 129]), Type.BYTES),
        "stems-equal": coded(strings([1, 2, 2], stems=[b"a", b"a"]), Type.BYTES),
        "stems-longer-first": coded(strings([1, 2, 2], stems=[b"ab", b"a"]), Type.BYTES),
        "stems-signed-order": coded(strings([1, 2, 2], stems=[b"\x80", b"a"]), Type.BYTES),
        "bins-equal": coded(numbers([1, 2, 2], bins=[6, 6])),
        "bins-falling": coded(numbers([1, 2, 2], bins=[6, 5])),
        "number-listed-twice": coded(numbers([2] * 4, listed=[seven, word(8), seven])),
        "string-listed-twice": coded(strings([2] * 4, listed=[b"a", b"b", b"a"]), Type.BYTES),
        "listed-exponent-high": coded(numbers([1, 1], listed=[decimal(1, 10_000)]), Type.DECIMAL),
        "listed-exponent-low": coded(numbers([1, 1], listed=[decimal(1, -10_000)]), Type.DECIMAL),
        "letters-missing": coded(least, Type.BYTES),
        "letters-of-number": coded(strings([0]))}
    for kind, width in {Type.INT64: 8, Type.UINT64: 8, Type.FLOAT32: 10, Type.FLOAT64: 13,
                        Type.DECIMAL: 23}.items():
        faults[f"bin-too-wide-{kind.name.lower()}"] = coded(numbers([1, 1], bins=[2**width]), kind)
    for name, data in faults.items():
        yield bad(name, schema(data))
    yield RecordCase("unsupported-guide", "unsupported", schema(coded(b"\x03" + least[1:])),
                     record(0))
    yield good("no-rows", schema(coded(least), coded(least, flags=NULLABLE, name=b"b")), record(0))
    yield good("example", schema(coded(bytes.fromhex("01 0106 016400000000000000 020201 01 07 0101"
                                                     " 0101"), flags=NULLABLE, name=b"w"), arity=0),
               bytes.fromhex("05909B8C30"))


def code_sets() -> Cases:
    faults = {
        "lone-item-with-a-bit": numbers([1]),
        "code-incomplete": numbers([1, 2], bins=[1]),
        "code-overfull": numbers([1, 1, 1], bins=[1, 2]),
        "code-item-without-bits": numbers([0, 1, 1], bins=[1, 2]),
        "codeword-too-long": numbers([1, 2, 3, 4, 5, 6, 6], bins=range(6)),
        "context-code-incomplete": numbers([0], (0, [0], [1, 2])),
        "context-codeword-too-long":
            numbers([3] * 8, (0, range(6), [1, 2, 3, 4, 5, 6, 6]), bins=range(7)),
        "context-key": numbers([0], (2**21 + 2, [], [0])),
        "context-later-key": numbers([0], (2**21 + 1, [], [0]), (2**21 + 2, [], [0])),
        "context-key-wraps": numbers([0], (5, [], [0]), (2**64 + 5, [], [0])),
        "context-symbol": numbers([1, 1], (0, [2], [1, 1]), bins=[1]),
        "context-later-symbol": numbers([1, 1], (0, [1, 2], [1, 2, 2]), bins=[1]),
        "context-symbol-wraps": numbers([1, 1], (0, [1, 2**64 + 1], [1, 2, 2]), bins=[1]),
        "context-missing": numbers([0])[:-1] + varint(1)}
    for name, data in faults.items():
        yield bad(name, schema(coded(data)))
    yield bad("letter-code-incomplete",
              schema(coded(strings([0], letter_base=[9] * 257), Type.BYTES)))
    yield bad("letter-context-symbol", schema(coded(strings([0], (0, [257], [1, 1])), Type.BYTES)))

    # The bins 0 to 3 have no low bits, so in these the symbol s is the value s - 1.
    def small(base: Sequence[int], *contexts: Context) -> bytes:
        return schema(coded(numbers(base, *contexts, bins=range(len(base) - 1))))

    yield good("longest-codeword", small([5, 4, 5, 1, 3, 2]), cherry(*code("11111 0 1110")))
    # The limit is by the 8 items, of which the escape is one, and not by the 7 symbols.
    yield good("context-longest-codeword", small([3] * 8, (1, range(7), [1, 2, 6, 6, 6, 6, 4, 3])),
               cherry(*code("001 111101 111100")))
    leaves = small([2] * 4, (1, [1, 3], [2, 2, 1]))
    yield good("context", leaves, cherry(*code("11 11 10")))
    yield good("escape", leaves, cherry(*code("01 0 10 0 00"), (3, 8)))
    yield good("escape-alone", small([2] * 4, (1, [], [0])), cherry(*code("01 10 11")))
    yield good("escape-unusable", small([1, 1], (1, [0, 1], [2, 1, 2])), cherry(*code("1 0 0")))
    yield good("largest-key", small([1, 1], (2**21 + 1, [1], [1, 1])), cherry(*code("1 1 1")))
    yield bad("needless-escape", leaves, cherry(*code("11 11 0 11")))
    yield bad("codeword-cut", small([5, 4, 5, 1, 3, 2]), cherry(*code("11111")), "truncated")


def integers() -> Cases:
    signed, unsigned = (schema(coded(numbers([0]), kind)) for kind in (Type.INT64, Type.UINT64))
    yield good("int64-small", signed, cherry(*each(8, 0, 3, 129)))
    yield good("int64-extremes", signed,
               cherry((125, 8), (2**61 - 1, 61), (254, 8), (0, 62), (4, 8), (1, 1)))
    yield good("uint64-extremes", unsigned,
               cherry((127, 8), (2**62 - 1, 62), (0, 8), (126, 8), (0, 62)))
    mixed = numbers([2] * 4, bins=[6, 135], listed=[word(-13)])
    yield good("int64", schema(coded(mixed)),
               cherry(*code("01"), (3, 2), *code("10"), (2, 2), *code("11")))
    yield good("uint64", schema(coded(numbers([2, 2, 1], bins=[127], listed=[word(2**64 - 1)]),
                                      Type.UINT64)),
               cherry(*code("0 11"), (5, 62), *code("10"), (2, 8)))
    unused = numbers([1, 2, 2], bins=[128, 255])
    yield good("bins-of-no-number", lone(unused), record(0, *code("0"), (1, 8)))
    yield bad("negative-zero", lone(numbers([0])), record(0, (128, 8)))
    yield bad("negative-zero-of-group", lone(unused), record(0, *code("10")))
    yield bad("int64-range-of-group", lone(unused), record(0, *code("11"), (0, 62)))
    yield bad("int64-too-high", lone(numbers([0])), record(0, (126, 8), (0, 62)))
    yield bad("int64-too-low", lone(numbers([0])), record(0, (254, 8), (1, 62)))
    yield bad("uint64-negative", lone(numbers([0]), Type.UINT64), record(0, (129, 8)))
    yield bad("full-number-has-group", lone(mixed), record(0, *code("00"), (6, 8), (0, 2)))
    yield bad("grouped-number-is-listed", lone(mixed), record(0, *code("10"), (1, 2)))
    yield bad("full-number-is-listed", lone(numbers([1, 1], listed=[word(2)])),
              record(0, *code("0"), (2, 8)))
    yield bad("low-bits-cut", lone(numbers([0])), record(0, (6, 8)), "truncated")
    yield bad("padding", lone(mixed), record(0, *code("11"), (1, 1)))
    yield bad("record-byte-left-over", lone(mixed), record(0, *code("11")) + b"\x00")


def floats() -> Cases:
    # Each has the bins of 1.5 and of the last NaNs, and lists 0.
    for kind, size, width, bins in [(Type.FLOAT32, 32, 10, [0xFF, 0x3FF]),
                                    (Type.FLOAT64, 64, 13, [0x7FF, 0x1FFF])]:
        name, low = kind.name.lower(), size - width
        zero, minus_zero, nan = (word(bits)[:size // 8] for bits in (0, 2**(size - 1), -1))
        dictionary = numbers([2] * 4, bins=bins, listed=[zero])
        yield good(name, schema(coded(dictionary, kind)),
                   cherry(*code("01"), (1, low), *code("11 00"), (2**(width - 1), width), (0, low)))
        yield good(f"{name}-listed-by-bits",
                   schema(coded(numbers([2] * 4, listed=[nan, minus_zero, zero]), kind)),
                   cherry(*code("01 10 11")))
        yield bad(f"full-{name}-has-group", lone(dictionary, kind),
                  record(0, *code("00"), (bins[1], width), (0, low)))
        yield bad(f"full-{name}-is-listed", lone(numbers([1, 1], listed=[nan]), kind),
                  record(0, *code("0"), (bins[1], width), (2**low - 1, low)))


def decimals() -> Cases:
    def its_bin(of_digits: int, exponent: int) -> int:
        return of_digits + 256 * zigzag(exponent)

    dictionary = numbers([2] * 4, bins=[its_bin(7, -1)], listed=[decimal(15, -1), decimal(150, -2)])
    yield good("decimal", schema(coded(dictionary, Type.DECIMAL)),
               cherry(*code("11 01"), (2, 2), *code("00"), (its_bin(135, -1), 23), (3, 2)))
    extremes = numbers([1, 2, 2], listed=[decimal(-1, 9999), decimal(-1, -9999)])
    yield good("decimal-listed-extremes", schema(coded(extremes, Type.DECIMAL)),
               cherry(*code("10 11 10")))
    full = numbers([0])
    yield good("decimal-extremes", schema(coded(full, Type.DECIMAL)),
               cherry((its_bin(254, -9999), 23), (0, 62), (its_bin(0, 9999), 23), (1, 23)))
    for name, fields in {"exponent-low": [(its_bin(1, -10_000), 23)],
                         "exponent-high": [(its_bin(1, 10_000), 23)],
                         "negative-zero": [(its_bin(128, 1), 23)],
                         "digits": [(its_bin(126, 1), 23), (0, 62)]}.items():
        yield bad(f"decimal-{name}", lone(full, Type.DECIMAL), record(0, *fields))
    unused = lone(numbers([1, 1], bins=[its_bin(1, 10_000)]), Type.DECIMAL)
    yield good("decimal-bin-of-no-number", unused, record(0, *code("0"), (1, 23)))
    yield bad("decimal-exponent-of-group", unused, record(0, *code("1")))
    yield bad("grouped-decimal-is-listed", lone(dictionary, Type.DECIMAL),
              record(0, *code("01"), (3, 2)))


def texts() -> Cases:
    nested = strings([2] * 4, stems=[b"a", b"ab"], listed=[b"abc"])
    nodes, tree = schema(coded(nested, Type.BYTES)), lone(nested, Type.BYTES)
    yield good("stems", nodes, cherry(*code("01"), *letters(*b"c\x00\xff", END), *code("10"),
                                      *letters(END), *code("11")))
    yield good("strings-in-full", nodes, varint(3) + in_full([(2, 3), *code("00")], b"ba")
               + in_full(code("00"), b"") + bit_fields(*code("11")))
    yield good("stems-unsigned-order",
               lone(strings([1, 2, 2], stems=[b"a", b"\x80"]), Type.BYTES),
               record(0, *code("11"), *letters(1, END)))
    yield good("listed-strings",
               schema(coded(strings([2] * 4, stems=[b"a"], listed=[b"s" * 129, b""]), Type.BYTES)),
               cherry(*code("11 10 11")))
    for name, fields in {"stem-not-longest": [*code("01"), *letters(*b"bd", END)],
                         "grouped-string-is-listed": [*code("10"), *letters(*b"c", END)],
                         "string-size-leading-zero": [*code("00"), *run(2, 0)],
                         "string-size-too-long": [*code("00"), *run(65, 2**64)],
                         "string-padding": [*code("00"), *run(0), (1, 1)]}.items():
        yield bad(name, tree, record(0, *fields))
    yield bad("full-string-has-stem", tree, varint(0) + in_full(code("00"), b"ax"))
    yield bad("full-string-is-listed", lone(strings([1, 1], listed=[b"x"]), Type.BYTES),
              varint(0) + in_full(code("0"), b"x"))
    yield bad("string-cut", tree, varint(0) + in_full(code("00"), b"xyz")[:-1], "truncated")
    yield bad("string-size-huge", tree, record(0, *code("00"), *run(64, 2**63)), "truncated")
    yield bad("letters-cut", tree, record(0, *code("01"), *letters(*b"x")), "truncated")

    # At the start a is 0. After an a, b is 0 and the end is 10. The escapes are 1 and 11.
    letter_contexts: list[Context] = [(ord("a"), [ord("b"), END], [1, 2, 2]), (256, b"a", [1, 1])]
    guided = strings([2, 1, 2], *letter_contexts, stems=[b"", b"ca"])
    yield good("letter-contexts", schema(coded(guided, Type.BYTES)),
               cherry(*code("0 0 10"), *code("11 0"), *letters(END), *code("0 1"), *letters(END)))
    yield good("letter-escape", lone(guided, Type.BYTES),
               record(0, *code("11 11"), *letters(*b"z", END)))
    yield bad("letter-needless-escape", lone(guided, Type.BYTES),
              record(0, *code("11 11"), *letters(END)))
    yield bad("full-string-has-empty-stem", lone(guided, Type.BYTES),
              varint(0) + in_full(code("10"), b""))

    long = lone(strings([1, 1], stems=[b"s" * 127]), Type.BYTES)
    yield good("longest-of-group", long, record(0, *code("1"), *letters(*b"t", END)))
    yield good("too-long-for-group", long, varint(0) + in_full(code("0"), b"s" * 129))
    yield good("longest-stem", lone(strings([1, 1], stems=[b"s" * 128]), Type.BYTES),
               record(0, *code("1"), *letters(END)))
    yield bad("too-long-for-group", long, record(0, *code("1"), *letters(*b"tt", END)))
    yield bad("full-string-fits-group", long, varint(0) + in_full(code("0"), b"s" * 128))


def presence() -> Cases:
    # The only value is 1, and its codeword is 1.
    ones = numbers([1, 1], bins=[1])
    nodes = schema(coded(ones, flags=NULLABLE), arity=0, flags=2)
    tree = schema(coded(ones, flags=NULLABLE + OF_TREE))

    def twigs(first: int, parents: int, leaves: int, listed: str, values: int) -> bytes:
        return record(5, TWO_TWIGS, (first, 1), (parents, 2), (leaves, 2), *code(listed),
                      *code("1" * values))

    yield good("tree-present", tree, cherry((1, 1), *code("1")))
    yield good("tree-absent", tree, cherry((0, 1)))
    yield good("one-row-present", nodes, record(1, (1, 1), *code("1")))
    yield good("one-row-absent", nodes, record(1, (0, 1)))
    yield good("no-later-parent", nodes, record(2, (0b10, 2), (0, 1), (0, 2), (2, 2), *code("1")))
    yield good("present-nowhere", nodes, twigs(0, 1, 1, "", 0))
    yield good("present-everywhere", nodes, twigs(1, 2, 2, "", 5))
    yield good("present-in-parents", nodes, twigs(1, 2, 1, "", 3))
    yield good("present-in-leaves", nodes, twigs(0, 1, 2, "", 2))
    yield good("present-in-some-parents", nodes, twigs(0, 3, 2, "01", 3))
    yield good("present-in-some-leaves", nodes, twigs(1, 1, 3, "10", 2))
    yield good("present-in-some-of-each", nodes, twigs(0, 3, 3, "1001", 2))
    yield bad("parents-code-0", nodes, twigs(0, 0, 1, "", 0))
    yield bad("leaves-code-0", nodes, twigs(0, 1, 0, "", 0))
    yield bad("parents-all-present", nodes, twigs(0, 3, 1, "11", 2))
    yield bad("parents-all-absent", nodes, twigs(1, 3, 1, "00", 1))
    yield bad("leaves-all-present", nodes, twigs(0, 1, 3, "11", 2))
    yield bad("leaves-all-absent", nodes, twigs(0, 1, 3, "00", 0))
    for parents in (1, 2, 3):
        yield bad(f"no-later-parent-code-{parents}", nodes,
                  record(2, (0b10, 2), (0, 1), (parents, 2), (1, 2)))
    yield bad("presence-cut", nodes, record(5, TWO_TWIGS), "truncated")


def guides() -> Cases:
    # The symbols 1 to 3 are the values 0 to 2, and their base codewords are 01, 10 and 11.
    def small(name: bytes, *contexts: Context, guide: bytes = b"\x00", flags: int = 0) -> bytes:
        return coded(numbers([2] * 4, *contexts, bins=range(3), guide=guide), Type.INT64, flags,
                     name=name)

    # The codeword 0 is 0 with no guiding value, 1 after a value in full, and 2 after a 0 or a 2.
    # Every context has one, so a wrong guide shows as a wrong value.
    def guided(guide: bytes, name: bytes = b"z", flags: int = 0) -> bytes:
        contexts = [(key, [symbol], [1, 1])
                    for key, symbol in enumerate([1, 1, 2, 2, 3, 3, 2, 2, 3, 3])]
        return small(name, *contexts, guide=guide, flags=flags)

    zeros = code("0 0 0")
    follower = guided(by_column(b"g"))
    leader, its_values = small(b"g"), [*code("01 10 00"), (3, 8)]
    yield good("guide-none", schema(guided(b"\x00")), cherry(*zeros))
    yield good("guide-previous", schema(guided(PREVIOUS_VALUE)),
               cherry(*code("0 1 00"), (3, 8), *code("0")))
    yield good("guide-previous-over-absent", schema(guided(PREVIOUS_VALUE, flags=NULLABLE)),
               cherry((1, 1), (0, 2), (3, 2), *code("01"), *code("0 0")))
    yield good("guide-previous-of-own-column", schema(leader, guided(PREVIOUS_VALUE)),
               cherry(*its_values, *zeros))
    yield good("guide-column", schema(leader, follower), cherry(*its_values, *zeros))
    yield good("guide-column-absent-row", schema(small(b"g", flags=NULLABLE), follower),
               cherry((1, 1), (0, 2), (3, 2), *code("01"), *code("01 10"), *zeros))
    yield good("guide-column-of-strings",
               schema(coded(strings([1, 1], listed=[b"x"]), Type.BYTES, name=b"g"), follower),
               cherry(*code("1 1 1"), *zeros))
    yield good("guide-column-of-tree",
               schema(small(b"g", flags=OF_TREE), guided(by_column(b"g"), flags=OF_TREE)),
               cherry(*code("01 0")))
    yield good("guide-column-empty-name", schema(small(b""), guided(by_column(b""))),
               cherry(*its_values, *zeros))
    yield good("guide-column-missing", schema(small(b"h"), follower), cherry(*its_values, *zeros))
    yield good("guide-column-later", schema(follower, leader), cherry(*zeros, *its_values))
    yield good("guide-column-itself", schema(guided(by_column(b"g"), b"g")), cherry(*zeros))
    yield good("guide-column-first-that-fits",
               schema(column(Type.BOOL, name=b"g"), small(b"g", flags=OF_TREE), leader, leader,
                      follower),
               cherry((0, 3), *code("10"), *its_values, *code("10 01 01"), *zeros))

    # A leaf's context would take this codeword for an escape.
    yield good("tree-is-no-leaf", schema(small(b"a", (1, [1], [1, 1]), flags=OF_TREE)),
               record(1, *code("10")))
    yield good("lone-root-is-a-leaf", schema(small(b"a", (1, [3], [1, 1]))), record(1, *code("0")))


def cases() -> Cases:
    """Their names share a table with those of the record cases."""
    for group in (stored_forms, code_sets, integers, floats, decimals, texts, presence, guides):
        for case in group():
            case.name = case.name.replace("-", "-dictionary-", 1)
            yield case


GROUPS = [cases]
