"""Cases for tabled.md, and for what columns.md says of tabled recipes and strings."""

import math
from dataclasses import replace
from decimal import Decimal
from random import Random
from typing import Callable, Sequence, SupportsBytes

from decoder.code_book import Bin
from decoder.conventions import WORD, signed
from decoder.forest import Type, float_word
from decoder.recipes import (BY_NUMBER, BY_RECENCY, CHILD_SUM, INORDER, ONE_BACK, OWN, POSTORDER,
                             Coding)
from decoder.tabled_sequences import LEAST_STATE, Number
from decoder.tabled_text import LIKE_BYTES, LIKE_WORDS, TEXT_BYTES, TEXT_WORDS

from . import answers
from .fields import LIST, OF_TREES, Block, Column, blob, integers, sized, u32, varint
from .parts import (CHERRY, Cases, bad, children, constant, displayed, distinct_strings, fetch,
                    floats, forest, good, listed, listing, numbers, of_column, operand, recipe,
                    unsupported, value)
from .tabled_fields import Tabled, bin_answers, book_code, end_to_end, keyed, tagged, untagged

TABLED = Coding.TABLED
PLAIN = recipe(TABLED)
EMPTY = untagged()


def literals(sequence: SupportsBytes, count: int, kind: Type = Type.INT64) -> Block:
    return listing(kind, count, bytes(sequence), PLAIN)


def shown(sequence: Tabled) -> Block:
    """A column of integers that are all literals, with the text that they must come to."""
    return listed(literals(sequence, len(sequence.numbers)),
                  *(signed(number.word % WORD) for number in sequence.numbers))


def drawn(count: int, bins: Sequence[Bin]) -> Tabled:
    """Numbers from those bins. The earlier a bin, the more often it is drawn."""
    random = Random(count)
    picks = random.choices(bins, [1 / (4 + place) for place in range(len(bins))], k=count)
    return Tabled([Number(base + (random.getrandbits(width) << shift), tag)
                   for base, width, shift, tag in picks], bins)


def by_tree(sources: Sequence[Column], kind: Type, stored: bytes,
            expected: Sequence[object]) -> Callable[[bytes], Block]:
    """Given the last column's values, makes empty trees that each have one value a column."""
    count = len(expected)
    return lambda values: forest(0, *[""] * count).but(
        *sources, Column(kind, count, values, OF_TREES, stored)).shown(
            value(len(sources)) + b" ", children(),
            text="".join(f"{word} " for word in expected).encode())


def contexts_of(*columns: int) -> list[list[bytes]]:
    return [[operand(of_column(number))] for number in columns]


def under_keys(sequence: Tabled) -> Block:
    """Literals that are read under the sequence's keys, which must be integers."""
    keys = numbers([key for key in sequence.keys if isinstance(key, int)], OF_TREES)
    return by_tree([keys], Type.INT64, recipe(TABLED, contexts=contexts_of(0)),
                   [number.word for number in sequence.numbers])(bytes(sequence))


MIXED_BINS = [Bin(10 * place - 100, place % 3, place % 2) for place in range(24)]


def lanes() -> Cases:
    for count in (3, 16, 17, 1003, 1024):
        yield good(f"tabled-lanes-{count}", shown(replace(drawn(count, MIXED_BINS), lanes=16)))
    yield good("tabled-lanes-one", shown(drawn(300, MIXED_BINS)))
    yield good("tabled-lanes-one-bin", shown(replace(drawn(300, [Bin(-2, 2)]), lanes=16)))
    wide = [Bin(2**width, width) for width in (0, 7, 25, 31, 32, 33, 56, 57, 58, 63)]
    yield good("tabled-lanes-wide-fields", shown(replace(drawn(330, wide), lanes=16)))
    # Each symbol takes 12 bits, so that in most rounds every lane needs a new 16-bit number.
    yield good("tabled-lanes-in-step", shown(Tabled(
        [Number(word) for word in Random(1).choices([1, 2], k=320)], [Bin(1), Bin(2), Bin(3)],
        levels=[[1, 1, 65535]], lanes=16)))


def code_books() -> Cases:
    for precision in range(8, 13):
        yield good(f"tabled-precision-{precision}", shown(replace(
            drawn(400, MIXED_BINS), levels=[[90 - 3 * place for place in range(24)]],
            precision=precision, lanes=16 if precision in (8, 12) else 1)))
    every_byte = [Bin(word) for word in range(256)]
    for precision in (8, 12):
        yield good(f"tabled-bins-256-precision-{precision}", shown(replace(
            drawn(400, every_byte), levels=[[1 + word % 7 for word in range(256)]],
            precision=precision, lanes=16)))
    yield good("tabled-table-example", shown(replace(
        untagged(0, 2, 0, 0, 2, 2, 0), bins=every_byte[:3], levels=[[3, 0, 1]])))
    yield good("tabled-table-smallest", shown(untagged(7)))
    yield good("tabled-levels-highest", shown(replace(
        drawn(60, every_byte[:4]), levels=[[65535, 65535, 1, 65535]])))
    yield good("tabled-bins-shifts", shown(drawn(60, [
        Bin(0, 3, 4), Bin(1, 0, 9), Bin(1024, 2, 40), Bin(5, 1, 62), Bin(6, 0, 63)])))
    yield good("tabled-bins-negative", shown(drawn(60, [
        Bin(-2**63, 4), Bin(-1000, 3, 2), Bin(-4, 3), Bin(2**63 - 2, 2), Bin(-70)])))
    yield good("tabled-bins-overlap", shown(drawn(40, [Bin(4, 1), Bin(0, 4), Bin(0, 4)])))
    yield good("tabled-tags-ignored", shown(tagged((1, -32768), (2, 32767), (1, 10_000), (3, -1))))
    yield good("tabled-no-numbers", listed(literals(EMPTY, 0)))


def tables() -> Cases:
    random = Random(2)
    keys = [random.randrange(9) for _ in range(120)]
    sequence = Tabled([Number(key + random.randrange(3)) for key in keys], keys=keys)
    yield good("tabled-tables-own", under_keys(sequence))
    yield good("tabled-tables-shared", under_keys(
        replace(sequence, shared=2, choices=[2, 1, 1, 2, 2, 1, 2, 1, 1])))
    yield good("tabled-tables-shared-and-own", under_keys(
        replace(sequence, shared=3, choices=[0, 3, 1, 0, 0, 2, 3, 0, 1])))
    yield good("tabled-tables-one-for-all-keys", under_keys(
        replace(sequence, shared=1, choices=[1] * 9)))
    yield good("tabled-tables-unused", under_keys(replace(
        untagged(1, 2, 1), keys=[7, 7, 7], shared=3, choices=[2, 0, 3],
        levels=[[1, 0], [2, 1], [0, 5], [1, 1]])))
    yield good("tabled-lanes-with-context", by_tree(
        [numbers(keys, OF_TREES)], Type.INT64, recipe(TABLED, contexts=contexts_of(0)),
        [number.word for number in sequence.numbers])(bytes(replace(sequence, keys=(), lanes=16))))


def code_book_faults() -> Cases:
    def with_bin(extra: Bin) -> Block:
        return literals(replace(untagged(1), bins=[Bin(1), extra]), 1)

    for name, extra in {"tag-high": Bin(2, tag=32768), "tag-low": Bin(2, tag=-32769),
                        "span-high": Bin(2, 64), "shift-negative": Bin(2, 2, -1),
                        "shift-above-span": Bin(2, -1, 3)}.items():
        yield bad(f"tabled-bin-{name}", with_bin(extra))
    two = replace(untagged(1, 2), keys=[5, 6], levels=[[1, 1]] * 2)
    faults = {"more-keys-than-numbers": replace(two, shared=2, choices=[1, 2, 1]),
              "more-shared-than-keys": replace(two, shared=3, choices=[1, 2], levels=[[1, 1]] * 3),
              "shared-table-missing": replace(two, choices=[0, 1], levels=[[1, 1]]),
              "key-without-table": replace(two, choices=[0], levels=[[1, 1]]),
              "level-high": replace(two, levels=[[1, 1], [1, 65536]]),
              "unused-table-no-weight": replace(two, shared=2, choices=[1, 1],
                                                levels=[[1, 1], [0, 0]])}
    for name, sequence in faults.items():
        yield bad(f"tabled-{name}", under_keys(sequence))
    one = untagged(1).stored()
    no_weight = book_code([0, *bin_answers([Bin(1)]), *answers.count(0), 0, *answers.count(0)])
    yield bad("tabled-table-no-weight", literals(one._replace(book=no_weight), 1))
    yield bad("tabled-book-byte-unread", literals(one._replace(book=one.book + bytes(16)), 1))
    yield bad("tabled-book-empty", literals(one._replace(book=b""), 1))


def code_faults() -> Cases:
    for name, lane_count, count in [("one-lane", 1, 21), ("lanes", 16, 403)]:
        sequence = replace(drawn(count, MIXED_BINS), lanes=lane_count)
        whole = sequence.stored()
        states = 4 * lane_count
        faults = {"states-cut": whole._replace(code=whole.code[:states - 1]),
                  "code-missing": whole._replace(code=whole.code[:states]),
                  "code-cut": whole._replace(code=whole.code[:-2]),
                  "code-byte-left-over": whole._replace(code=whole.code + bytes(1)),
                  "code-number-left-over": whole._replace(code=whole.code + bytes(2)),
                  "last-state": replace(sequence, last_state=LEAST_STATE + 1).stored(),
                  "fields-missing": whole._replace(fields=b""),
                  "fields-cut": whole._replace(fields=whole.fields[:-1]),
                  "fields-byte-left-over": whole._replace(fields=whole.fields + bytes(1))}
        for fault, stored in faults.items():
            yield bad(f"tabled-{name}-{fault}", literals(stored, count))
        # A table of one bin leaves a state as it is, so 1 and then a number 0 would end well.
        same = replace(untagged(*[7] * lane_count), lanes=lane_count).stored()
        low = same.code[:-4] + u32(1) + bytes(2)
        yield bad(f"tabled-{name}-first-state", literals(same._replace(code=low), lane_count))
    padded = replace(untagged(1), bins=[Bin(0, 7)]).stored()
    yield bad("tabled-fields-padding", literals(padded._replace(fields=b"\x81"), 1))


def types() -> Cases:
    yield good("tabled-bool", listed(literals(untagged(1, 0, 1), 3, Type.BOOL), "true false true"))
    yield good("tabled-int64", shown(untagged(0, -1, 2**63 - 1, -2**63)))
    yield good("tabled-uint64", listed(literals(untagged(0, 2**64 - 1, 2**63), 3, Type.UINT64),
                                       0, 2**64 - 1, 2**63))
    for kind in (Type.FLOAT32, Type.FLOAT64):
        ordinals = [0, -1, float_word(1.5, kind), -1 - float_word(2.75, kind),
                    float_word(math.inf, kind)]
        yield good(f"tabled-{kind.name.lower()}", listed(
            literals(tagged(*((ordinal, 3) for ordinal in ordinals)), 5, kind),
            "0 -0 1.5 -2.75 Infinity"))
    yield good("tabled-decimal", listed(
        literals(tagged((15, -1), (-2, 3), (0, -2), (15, 0)), 4, Type.DECIMAL),
        "1.5 -2000 0.00 15"))
    yield good("tabled-decimal-extreme-exponents", listed(
        literals(tagged((1, -9999), (-1, 9999)), 2, Type.DECIMAL),
        "0." + "0" * 9998 + "1", "-1" + "0" * 9999))
    yield good("tabled-bytes", listed(listing(
        Type.BYTES, 2, varint(2, 1) + blob(b"ash\0elm\0"), PLAIN), "ash elm"))
    yield bad("tabled-bool", literals(untagged(2), 1, Type.BOOL))
    for name, ordinal in {"high": 2**31, "low": -2**31 - 1}.items():
        yield bad(f"tabled-float32-{name}", literals(untagged(ordinal), 1, Type.FLOAT32))
    for name, exponent in {"high": 10_000, "low": -10_000}.items():
        yield bad(f"tabled-exponent-{name}", literals(tagged((1, exponent)), 1, Type.DECIMAL))
    yield bad("tabled-bytes-too-many", listing(Type.BYTES, 2, varint(1, 1) + blob(b"a\0"), PLAIN))


def by_magnitude() -> Block:
    """Decimals whose predictions lie on and around the powers that relative exponents count."""
    predictions = [(digit, power) for power in (-24, -23, -22, -21, -1, 0, 21, 22, 23)
                   for digit in (1, -9)]
    source = Column(Type.FLOAT64, len(predictions),
                    floats([float(f"{digit}e{power}") for digit, power in predictions]), OF_TREES)
    residuals = tagged(*((2, power - min(max(power + 23, 0), 45)) for _, power in predictions))
    expected = [format(Decimal(2 + digit * (abs(power) <= 22)).scaleb(power), "f")
                for digit, power in predictions]
    stored = recipe(TABLED, formula=[fetch(of_column(0))], relative_exponents=True)
    return by_tree([source], Type.DECIMAL, stored, expected)(end_to_end(residuals, EMPTY))


def formulas() -> Cases:
    def near(prediction: float, kind: Type, residuals: Tabled, relative: bool = False) -> Block:
        return listing(kind, len(residuals.numbers), end_to_end(residuals, EMPTY),
                       recipe(TABLED, formula=[constant(prediction)], relative_exponents=relative))

    yield good("tabled-formula-decimals", listed(
        near(12.5, Type.DECIMAL, tagged((0, -2), (3, -2), (-20, -1), (1, 0))),
        "12.50 12.53 10.5 14"))
    yield good("tabled-formula-float32", listed(
        near(-1.5, Type.FLOAT32, untagged(0, 2**22, -2**23)), "-1.5 -1 -3"))
    yield good("tabled-formula-float64", listed(
        near(1.5, Type.FLOAT64, untagged(0, -2**51, 2**52)), "1.5 1 3"))
    yield good("tabled-formula-or-literal", listed(listing(
        Type.INT64, 4, end_to_end(untagged(8, -64, 0), untagged(100)),
        recipe(TABLED, formula=[fetch(OWN, ONE_BACK)])), 100, 108, 44, 44))
    yield good("tabled-relative-exponents", by_magnitude())
    yield good("tabled-relative-exponents-of-zero", listed(
        near(0, Type.DECIMAL, tagged((5, -1)), True), "0.5"))
    yield good("tabled-relative-exponents-tag-beyond", listed(
        near(1, Type.DECIMAL, tagged((1, -9999 - 23)), True), "0." + "0" * 9998 + "1"))
    yield good("tabled-relative-exponents-of-integers", listed(
        near(12, Type.INT64, tagged((1, -26), (-2, 32767)), True), 13, 10))
    yield good("tabled-relative-exponents-no-formula", listed(listing(
        Type.DECIMAL, 1, bytes(tagged((15, -1))), recipe(TABLED, relative_exponents=True)), "1.5"))
    yield bad("tabled-residual-exponent", near(1, Type.DECIMAL, tagged((1, -10_000))))
    yield bad("tabled-relative-exponent", near(1, Type.DECIMAL, tagged((1, 10_000 - 23)), True))
    yield bad("tabled-residual-float32", near(1, Type.FLOAT32, untagged(2**31)))


def sought(words: Sequence[int], keys: Sequence[Sequence[int]], repeats: int) -> list[Tabled]:
    """The places and the literals of `words`. `keys` has those of each context but the last."""
    places: list[list[int]] = [[] for _ in range(len(keys) + 1)]
    lists: dict[tuple[int, int], list[int]] = {}
    new = []
    for index, word in enumerate(words):
        for number, key in enumerate([*(of_context[index] for of_context in keys), 0]):
            earlier = lists.setdefault((number, key), [])
            if word in earlier:
                place = earlier.index(word)
                places[number].append(place + 1 if repeats == BY_NUMBER else len(earlier) - place)
                break
            places[number] += [0] * bool(earlier)
            earlier.append(word)
        else:
            new.append(word)
    return [untagged(*sequence) for sequence in (*places, new)]


def repeats() -> Cases:
    random = Random(3)
    keys = [[random.randrange(3) for _ in range(60)] for _ in range(5)]
    words = [random.randrange(6) + 2 * key for key in keys[0]]
    sources = [numbers(of_context, OF_TREES) for of_context in keys]
    for name, kind, text in [("number", BY_NUMBER, "5 6 7 5 7 6 6 7"),
                             ("recency", BY_RECENCY, "5 6 7 7 5 6 5 6")]:
        yield good(f"tabled-repeats-by-{name}", listed(listing(
            Type.INT64, 8, end_to_end(untagged(0, 0, 1, 3, 0, 4, 3), untagged(5, 6, 7, 6)),
            recipe(TABLED, repeats=kind)), text))
        for count in (1, 2, 5):
            stored = recipe(TABLED, contexts=contexts_of(*range(count)), repeats=kind)
            yield good(f"tabled-lists-by-{name}-contexts-{count}", keyed(
                by_tree(sources[:count], Type.INT64, stored, words),
                *sought(words, keys[:count - 1], kind)))
    *places, new = sought(words, keys[:1], BY_RECENCY)
    around = by_tree(sources[:2], Type.BYTES,
                     recipe(TABLED, contexts=contexts_of(0, 1), repeats=BY_RECENCY), words)
    strings = b"\x01" + blob(b"".join(b"%d\0" % number.word for number in new.numbers))
    yield good("tabled-lists-of-bytes", keyed(
        lambda values: around(varint(len(new.numbers)) + values + strings), *places))
    yield good("tabled-repeats-decimals", listed(listing(
        Type.DECIMAL, 4, end_to_end(tagged((0, 4), (2, -7), (1, 0)), tagged((15, -1), (15, -2))),
        recipe(TABLED, repeats=BY_NUMBER)), "1.5 0.15 0.15 1.5"))
    predictions = Column(Type.FLOAT64, 7, floats([10, math.nan, 20, math.nan, 30, *[math.nan] * 2]),
                         OF_TREES)
    stored = recipe(TABLED, formula=[fetch(of_column(0))], contexts=contexts_of(1, 2),
                    repeats=BY_RECENCY)
    yield good("tabled-predicted-join-no-list", keyed(
        by_tree([predictions, numbers([0, 0, 0, 0, 0, 1, 0], OF_TREES),
                 numbers([0, 1, 1, 0, 1, 1, 0], OF_TREES)], Type.INT64, stored,
                [11, 5, 22, 6, 33, 6, 5]),
        untagged(1, 2, 3), untagged(0, 2), untagged(0, 1), untagged(5, 6)))


def walks() -> Cases:
    fork = forest(2, "((..)(..))")
    yield good("tabled-walk-postorder", displayed(CHERRY.but(Column(
        Type.INT64, 3, end_to_end(untagged(1), untagged(3, 4)),
        recipe=recipe(TABLED, POSTORDER, [fetch(OWN, view=CHILD_SUM)]))), b"(8(3)(4))\n"))
    yield good("tabled-walk-inorder", displayed(fork.but(Column(
        Type.INT64, 3, end_to_end(untagged(1, 2), untagged(10)),
        recipe=recipe(TABLED, INORDER, [fetch(OWN, ONE_BACK)]))), b"(11(10)(13))\n"))
    yield good("tabled-walk-bytes-renumbered", displayed(CHERRY.but(Column(
        Type.BYTES, 3, varint(2) + bytes(untagged(0, 2)) + b"\x01" + blob(b"x\0y\0"),
        recipe=recipe(TABLED, POSTORDER, repeats=BY_NUMBER))), b"(x(y)(x))\n"))
    cycle = [1, 2, 3, 1, 2, 1, 2, 3, 3, 1]
    yield good("tabled-context-of-own-column", listed(keyed(
        lambda values: listing(Type.INT64, len(cycle), values,
                               recipe(TABLED, contexts=[[operand(OWN, ONE_BACK)]])),
        untagged(*cycle)), *cycle))


def value_faults() -> Cases:
    def two(stored: bytes, *sequences: Tabled) -> Block:
        return listing(Type.INT64, 2, end_to_end(*sequences), stored)

    pair = untagged(1, 2)
    for number in (0, 1, 9):
        yield unsupported(f"tabled-recipe-bit-{number}", two(varint(1024 + 2**number), pair))
    yield unsupported("tabled-recipe-bit-6",
                      two(recipe(TABLED, guess=operand(OWN, ONE_BACK)), pair))
    yield unsupported("tabled-recipe-bit-12", two(varint(1024 + 4096), pair))
    yield unsupported("tabled-recipe-walk", two(recipe(TABLED, walk=3), pair))
    yield unsupported("tabled-recipe-repeats", two(recipe(TABLED, repeats=3), untagged(0), pair))
    yield unsupported("relative-exponents-packed", listing(
        Type.INT64, 1, integers([0]), recipe(formula=[constant(1)], relative_exponents=True)))
    yield unsupported("relative-exponents-modelled", listing(
        Type.INT64, 1, sized(b"\x40"), recipe(Coding.MODELLED, relative_exponents=True)))
    yield bad("tabled-contexts-no-repeats", two(recipe(TABLED, contexts=[[operand(3)]] * 2), pair))
    yield bad("tabled-formula-for-bytes", listing(
        Type.BYTES, 1, varint(1) + bytes(untagged(0)) + b"\x01" + blob(b"a\0"),
        recipe(TABLED, formula=[constant(0)])))
    predicted = recipe(TABLED, formula=[fetch(OWN, ONE_BACK)])
    repeated = recipe(TABLED, repeats=BY_NUMBER)
    faults = {"more-numbers-than-values": two(PLAIN, untagged(1, 2, 3)),
              "literals-too-few": two(PLAIN, untagged(1)), "literals-none": two(PLAIN, EMPTY),
              "literals-unread": two(predicted, untagged(1), pair),
              "literals-absent": two(predicted, untagged(1)),
              "residuals-too-few": two(predicted, EMPTY, untagged(1)),
              "residuals-unread": two(predicted, pair, untagged(1)),
              "places-too-few": two(repeated, EMPTY, pair),
              "places-unread": two(repeated, untagged(0, 0), pair),
              "byte-left-over": two(PLAIN, pair, EMPTY)}
    for name, block in faults.items():
        yield bad(f"tabled-{name}", block)
    for name, kind in {"number": BY_NUMBER, "recency": BY_RECENCY}.items():
        for fault, place in {"beyond": 2, "negative": -1, "wraps": 2**32 + 1}.items():
            yield bad(f"tabled-place-by-{name}-{fault}",
                      two(recipe(TABLED, repeats=kind), untagged(place), untagged(1)))
    # The column's list has two values by then, and that of the key only one.
    yield bad("tabled-place-beyond-list-of-key", by_tree(
        [numbers([0, 1, 1], OF_TREES)], Type.INT64,
        recipe(TABLED, contexts=contexts_of(0, 0), repeats=BY_NUMBER), [1, 2, 1])(
            end_to_end(untagged(2), untagged(0), pair)))


# Bytes stand for a token each. A pair is a copy's tag and its n.
Tokens = Sequence[bytes | tuple[int, int]]

NO_LIKE = b"\x00"
LIKE_PREVIOUS = b"\x01" + operand(OWN, ONE_BACK)


def tokens_of(pieces: Tokens) -> Tabled:
    tokens: list[Number] = []
    for piece in pieces:
        tokens += map(Number, piece) if isinstance(piece, bytes) else [Number(piece[1], piece[0])]
    return Tabled(tokens)


def text_start(count: int, total: int, like: bytes = NO_LIKE, mask: int = 0) -> bytes:
    """What comes before the tokens in a packed column whose strings all differ."""
    return varint(count, 3) + like + varint(total) + bytes([mask])


def text(strings: Sequence[bytes], tokens: Tokens, distances: Sequence[int] = (),
         like: bytes = NO_LIKE, mask: int = 0) -> Block:
    start = text_start(len(strings), sum(map(len, strings)), like, mask)
    return listed(keyed(lambda rest: listing(Type.BYTES, len(strings), start + rest),
                        tokens_of(tokens), untagged(*distances)), *strings)


def token_keys() -> Cases:
    words = [b"ax Ax bx qx ax!", b"", b"x\xC3\xA9x\xE3\xA9 Bx", b"xa", b"\xFF"]
    spelled = [word + b"\0" for word in words]
    for mask in (0x00, 0x60, 0x9F, 0xFF):
        yield good(f"tabled-text-mask-{mask:02x}", text(words, spelled, mask=mask))
    digits = [b"a1b11c" + b"1" * 18 + b"d", b"1/1:21", b"90", b"/0:09x"]
    yield good("tabled-text-digits", text(digits, [word + b"\0" for word in digits], mask=0xFF))
    yield good("tabled-text-keys-after-copies", text(
        [b"ab12c", b"abx", b"ab12y", b"ab12c", b"zab"],
        [b"ab12c\0", (TEXT_BYTES, 2), b"x\0", (TEXT_BYTES, 4), b"y\0", (TEXT_WORDS, 0), b"zab\0"],
        [0, 1, 2], mask=0xFF))
    yield good("tabled-text-keys-of-distances", text(
        [b"a-b-cd-b+ef+ga-b+e"],
        [b"a-b-cd-", (TEXT_BYTES, 1), b"+ef+ga-", (TEXT_BYTES, 1), b"+", (TEXT_BYTES, 1), b"\0"],
        [1, 2, 1], mask=0xFF))
    yield good("tabled-text-no-strings", text([], []))
    yield good("tabled-text-empty-strings", text([b""] * 3, [b"\0\0\0"]))
    prose = bytes(Random(4).choices(b"abcdefghijklmnopqrstuvwxyz", k=500))
    tokens = replace(tokens_of([prose, b"\0", (TEXT_BYTES, 9), b"\0"]), lanes=16,
                     bins=[Bin(0), *(Bin(base, 1) for base in range(96, 124, 2)),
                           Bin(8, 2, tag=TEXT_BYTES)])
    distances = replace(tagged((0, -5)), lanes=16)
    yield good("tabled-text-lanes", listed(listing(
        Type.BYTES, 2, text_start(2, 509) + end_to_end(tokens, distances)), prose, prose[:9]))


def copies() -> Cases:
    first = b"Acer r\xC3\xBCb2_x, L."
    # For each n, what a copy of `first` adds.
    of_bytes = {1: b"A", 7: first[:7], 0: first, len(first): first, len(first) + 1: first + b"\0",
                2**64 - 1: first + b"\0", 2**32 + 1: first + b"\0"}
    of_words = {1: b"Acer ", 2: first[:11], 3: first[:13], 4: first[:14], 5: first,
                6: first + b"\0", 0: first + b"\0", 2**32 + 1: first + b"\0"}
    for name, tag, added in [("text-bytes", TEXT_BYTES, of_bytes),
                             ("text-words", TEXT_WORDS, of_words),
                             ("like-bytes", LIKE_BYTES, of_bytes),
                             ("like-words", LIKE_WORDS, of_words)]:
        strings: list[bytes] = []
        tokens: list[bytes | tuple[int, int]] = []
        for wanted, part in added.items():
            rest = b"" if part.endswith(b"\0") else b"!\0"
            strings += [first, (part + rest)[:-1]]
            tokens += [first + b"\0", (tag, wanted), rest]
        from_text = tag in (TEXT_BYTES, TEXT_WORDS)
        yield good(f"tabled-copy-{name}", text(strings, tokens, [0] * len(added) * from_text,
                                               NO_LIKE if from_text else LIKE_PREVIOUS))
    yield good("tabled-copy-overlap-bytes", text(
        [b"a" * 42, b"xyz" * 14], [b"aa", (TEXT_BYTES, 40), b"\0xyzx", (TEXT_BYTES, 38), b"\0"],
        [0, 0]))
    yield good("tabled-copy-overlap-words", text(
        [b"ab " * 9], [b"ab a", (TEXT_WORDS, 8), b"\0"], [0]))
    yield good("tabled-copy-of-a-copy", text(
        [b"oak", b"elm", b"oaks", b"oaks", b"elm"],
        [b"oak\0elm\0", (TEXT_BYTES, 0), b"s\0", (TEXT_WORDS, 0), (TEXT_WORDS, 0)], [1, 0, 2]))
    yield good("tabled-copy-only-the-zero", text(
        [b"a", b"a", b"a"], [b"a\0a", (TEXT_BYTES, 3), b"a", (TEXT_WORDS, 0)], [0, 1]))
    yield good("tabled-copy-like-aligned", text(
        [b"node 17 left", b"node 28 left", b"node 28 left too", b"n"],
        [b"node 17 left\0", (LIKE_WORDS, 1), b"28", (LIKE_WORDS, 0), (LIKE_BYTES, 0), b" too",
         (LIKE_BYTES, 2), (LIKE_BYTES, 1), b"\0"], like=LIKE_PREVIOUS))
    yield good("tabled-copy-no-like", text([b"", b"a"], [(LIKE_WORDS, 0), b"a", (LIKE_BYTES, 1)]))


def likes() -> Cases:
    def like_another(name: bytes, total: int, tokens: Tokens, expected: bytes) -> Block:
        other = Column(Type.BYTES, 1, distinct_strings(name), OF_TREES)
        start = text_start(3, total, b"\x01" + operand(of_column(0)))
        return displayed(keyed(lambda rest: CHERRY.but(other, Column(Type.BYTES, 3, start + rest)),
                               tokens_of(tokens), EMPTY), name + expected)

    yield good("tabled-like-another-column", like_another(
        b"Quercus robur", 33,
        [(LIKE_WORDS, 0), (LIKE_WORDS, 1), b"rubra\0", (LIKE_BYTES, 7), b"\0"],
        b"(Quercus robur(Quercus rubra)(Quercus))\n"))
    yield good("tabled-like-holds-a-zero", like_another(
        b"ab\0cd", 12, [(LIKE_BYTES, 5), (LIKE_BYTES, 0), b"-", (LIKE_WORDS, 0), b"xyz",
                        (LIKE_BYTES, 0), b"\0"], b"(ab(ab-cd)(xyzcd))\n"))
    # In postorder the root's string is the last to come, but it is the first of the text.
    stored = recipe(TABLED, POSTORDER, repeats=BY_NUMBER)
    strings = b"\x03\x01" + operand(OWN, 1) + varint(8, 0) + end_to_end(
        tokens_of([b"oak\0", (LIKE_BYTES, 0), b"/a\0"]), EMPTY)
    yield good("tabled-like-parent-of-tabled-values", displayed(CHERRY.but(Column(
        Type.BYTES, 3, varint(2) + bytes(untagged(1, 0)) + strings, recipe=stored)),
        b"(oak(oak/a)(oak/a))\n"))


def text_faults() -> Cases:
    def column(count: int, total: int, tokens: Tokens, *distances: int,
               like: bytes = NO_LIKE) -> Block:
        return listing(Type.BYTES, count, text_start(count, total, like)
                       + end_to_end(tokens_of(tokens), untagged(*distances)))

    def liking(stored: bytes) -> Block:
        block = column(1, 1, [b"a\0"], like=b"\x01" + stored)
        return block.but(numbers([1], OF_TREES), Column(Type.BYTES, 1, distinct_strings(b""),
                                                        OF_TREES + LIST), *block.columns)

    yield unsupported("tabled-text-flags", column(1, 1, [b"a\0"], like=b"\x02"))
    whole = (TEXT_WORDS, 0)
    faults = {
        "like-feature": liking(operand(1)), "like-number": liking(operand(of_column(0))),
        "like-view": liking(operand(of_column(1), view=1)),
        "too-much": column(2, 2**31 - 1, [b"\0\0"]), "total-too-much": column(0, 2**31, []),
        "total-wraps": column(2, 2**64 - 1, [b"\0"]),
        "more-tokens-than-bytes": column(1, 1, [b"ab\0"]),
        "more-distances-than-tokens": column(1, 1, [b"a\0"], 0, 0, 0),
        "shorter": column(1, 3, [b"ab\0"]), "no-strings-but-bytes": column(0, 1, []),
        "longer": column(2, 5, [b"abc\0", whole], 0), "unended": column(1, 2, [b"abc"]),
        "tokens-too-few": column(2, 2, [b"a\0b"]),
        "tokens-unread": column(2, 4, [b"ab\0", whole, b"c"], 0),
        "distances-too-few": column(2, 4, [b"ab\0", whole]),
        "distances-unread": column(2, 4, [b"ab\0", whole], 0, 0),
        "tag-high": column(1, 1, [b"a", (5, 1)]), "tag-negative": column(1, 1, [b"a", (-1, 0)]),
        "byte-high": column(1, 1, [(0, 256 + ord("a")), b"\0"]),
        "byte-negative": column(1, 1, [(0, -1), b"\0"]),
        "distance-beyond": column(2, 4, [b"ab\0", whole], 1),
        "distance-negative": column(2, 4, [b"ab\0", whole], -1),
        "distance-wraps": column(2, 4, [b"ab\0", whole], 2**32),
        "copy-first": column(1, 0, [whole], 0),
        "copy-after-new-byte": column(1, 3, [b"ab", (TEXT_BYTES, 1), b"\0"], 0),
        "copy-adds-nothing": column(3, 6, [b"ab\0", whole, b"ab", (TEXT_BYTES, 0), b"\0"], 0, 0),
        "copy-of-like-adds-nothing": column(
            2, 6, [b"abc\0", (LIKE_BYTES, 0), (LIKE_BYTES, 0), b"\0"], like=LIKE_PREVIOUS),
        "copy-of-like-too-long": column(2, 5, [b"abc\0", (LIKE_WORDS, 0)], like=LIKE_PREVIOUS),
        "copy-of-bytes-endless": column(1, 50, [b"aa", (TEXT_BYTES, 0), b"\0"], 0),
        "copy-of-words-endless": column(1, 50, [b"aa", (TEXT_WORDS, 1), b"\0"], 0)}
    for name, block in faults.items():
        yield bad(f"tabled-text-{name}", block)
    yield bad("tabled-text-byte-left-over", listing(
        Type.BYTES, 1, text_start(1, 0) + end_to_end(untagged(0), EMPTY, EMPTY)))


GROUPS = [lanes, code_books, tables, code_book_faults, code_faults, types, formulas, repeats, walks,
          value_faults, token_keys, copies, likes, text_faults]
