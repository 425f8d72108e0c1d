"""Cases for models.md."""

import math
from dataclasses import replace
from random import Random
from typing import Sequence

from decoder.container import BLOCK
from decoder.conventions import Reader
from decoder.forest import Type, float_word
from decoder.recipes import (BY_NUMBER, BY_RECENCY, ONE_BACK, OWN, PLACE_IN_ROW, POSTORDER,
                             SAME_KEY, Coding)
from decoder.sequences import PRIMER, read_blob

from . import answers
from .answers import PLACEHOLDER, SMALL_MIXER, Level, Numbers, answering, coded
from .fields import (LIST, OF_TREES, Block, Column, Frame, blob, coded_blob, integers, sized,
                     stream, varint)
from .parts import (CHERRY, Cases, all_values, bad, children, constant, displayed,
                    distinct_strings, fetch, floats, forest, good, listed, listing, numbers,
                    of_column, operand, recipe, unsupported)
from .samples import WORDS

MODELLED = Coding.MODELLED
PLAIN = recipe(MODELLED)
SPARSE = recipe(MODELLED, trailing_zeros=True)


def modelled(kind: Type, values: Sequence[list[int]], stored: bytes = PLAIN,
             table: int = SMALL_MIXER) -> Block:
    """A `listing`, from the answers for each value."""
    return coded([table, *sum(values, [])],
                 lambda code: listing(kind, len(values), sized(code), stored))


def codes() -> Cases:
    def zero(code: bytes) -> Block:
        return listing(Type.INT64, 1, sized(code), PLAIN)

    yield good("code-ends-in-zeros", listed(zero(b"\x40" + bytes(7)), 0))
    yield good("mixer-largest", listed(modelled(Type.INT64, [[1]], table=22), 0))
    yield good("mixer-long-run", listed(modelled(Type.BOOL, [[1]] * 3000 + [[0, 0, 0]] + [[1]] * 9),
                                        *["false"] * 3000, "true", *["false"] * 9))
    # A number's low 60 bits are raw, so they take more than the zeros that come free.
    yield bad("code-ends-early", coded(
        [SMALL_MIXER, *Numbers().integer(2**62)],
        lambda code: zero(code if code == PLACEHOLDER else code[:3])))
    yield bad("code-start", zero(b"\xFF" * 8))
    yield bad("code-byte-unread", zero(b"\x40" + bytes(8)))
    yield bad("mixer-too-small", modelled(Type.INT64, [[]], table=7))
    yield bad("mixer-too-large", modelled(Type.INT64, [[]], table=23))


def literals() -> Cases:
    whole = [0, 1, -1, 5, 63, 64, -96, 4096, 10**9, 2**63 - 1, -2**63, 0, 7]
    real = [0.0, -0.0, 1.5, -2.75, 0.1, 1024.0, math.inf]
    for name, stored in {"plain": PLAIN, "trailing-zeros": SPARSE}.items():
        model = Numbers(stored == SPARSE)
        yield good(f"literals-integers-{name}",
                   listed(modelled(Type.INT64, [model.integer(n) for n in whole], stored), *whole))
        for kind in (Type.FLOAT32, Type.FLOAT64):
            model = Numbers(stored == SPARSE)
            block = modelled(kind, [model.float(float_word(n, kind), kind) for n in real], stored)
            yield good(f"literals-{kind.name.lower()}-{name}",
                       listed(block, "0 -0 1.5 -2.75 0.1 1024 Infinity"))
    model, exponents = Numbers(), Level()
    decimals = [exponents.level(9999 + exponent) + model.integer(digits)
                for digits, exponent in [(15, -1), (-2, 3), (0, -2), (1, -70), (25, -1)]]
    yield good("literals-decimals", listed(modelled(Type.DECIMAL, decimals),
                                           "1.5 -2000 0.00", "0." + "0" * 69 + "1", "2.5"))
    for name, step in {"high": 64, "low": -1}.items():
        yield bad(f"level-{name}",
                  modelled(Type.INT64, [[0, 0, 0], [0, 0, *answers.signed(step)]]))
    yield bad("literals-bool", modelled(Type.BOOL, [Numbers().integer(2)]))


def by_magnitude() -> Block:
    """Decimals whose predictions lie around both ends of the powers that pick a question."""
    powers = [-24, -23, -22, -21, 0, 21, 22, 23, 24] * 4
    exponents = Level()
    script = [answer for power in powers for answer in exponents.level(9999 + power) + [1]]
    source = Column(Type.FLOAT64, len(powers), floats([float(f"2e{p}") for p in powers]), OF_TREES)
    stored = recipe(MODELLED, formula=[fetch(of_column(0))])
    return coded([SMALL_MIXER, *script], lambda code: forest(0, *[""] * len(powers)).but(
        source, Column(Type.DECIMAL, len(powers), sized(code), OF_TREES, stored))
    ).shown(b"\xF9\x01 ", children())


def steps() -> Cases:
    residual, exponents = Numbers(), Level()
    values = [exponents.level(9999 + exponent) + residual.integer(difference)
              for exponent, difference in [(-2, 0), (-2, 3), (-1, -20), (0, 1), (-2, 0)]]
    yield good("value-formula", listed(
        modelled(Type.DECIMAL, values, recipe(MODELLED, formula=[constant(12.5)])),
        "12.50 12.53 10.5 14 12.50"))
    yield good("value-formula-magnitudes", by_magnitude())
    residual = Numbers(trailing_zeros=True)
    values = [Numbers(True).integer(100), *(residual.integer(step) for step in (8, -64, 0))]
    yield good("value-formula-or-literal", listed(modelled(Type.INT64, values, recipe(
        MODELLED, formula=[fetch(OWN, ONE_BACK)], trailing_zeros=True)), 100, 108, 44, 44))
    new = Numbers()
    values = [new.integer(5), [1], [1], [1], [0, *new.integer(6)], [1], [0, *new.integer(5)]]
    yield good("value-guess", listed(modelled(
        Type.INT64, values, recipe(MODELLED, guess=operand(OWN, ONE_BACK))), "5 5 5 5 6 6 5"))
    new = Numbers()
    start = [new.integer(1), [0], *([1, *new.integer(n)] for n in (2, 3, 4, 5, 6))]
    yield good("value-repeats-by-number", listed(
        modelled(Type.INT64, [*start, [0, 1, 1], [0, 0, 1, 0], [0, 0, 0, 0]],
                 recipe(MODELLED, repeats=BY_NUMBER)), "1 1 2 3 4 5 6 6 3 1"))
    by_recency = recipe(MODELLED, repeats=BY_RECENCY)
    start[1] = [0, 1]
    back = Numbers()
    yield good("value-repeats-by-recency", listed(
        modelled(Type.INT64, start + [[0, *back.integer(n)] for n in (0, 5, 2)], by_recency),
        "1 1 2 3 4 5 6 6 1 4"))
    for name, distance in {"far": 1, "negative": -1}.items():
        yield bad(f"value-recency-{name}",
                  modelled(Type.INT64, [[1], [0, *Numbers().integer(distance)]], by_recency))


def modelled_strings() -> Cases:
    def three(script: list[int], count: int, strings: bytes) -> Block:
        stored = recipe(MODELLED, POSTORDER, repeats=BY_NUMBER)
        return coded([SMALL_MIXER, *script], lambda code: CHERRY.but(Column(
            Type.BYTES, 3, varint(count) + sized(code) + b"\x01" + blob(strings), recipe=stored)))

    yield good("value-bytes-renumbered",
               displayed(three([1, 0, 1], 2, b"x\0y\0"), b"(x(y)(x))\n"))
    yield bad("value-bytes-too-many", three([1, 1], 2, b"x\0y\0"))
    yield bad("value-bytes-too-few", three([0, 0], 2, b"x\0y\0"))


def keys() -> Cases:
    """A wrong key moves counters in the small table, and the code then decodes to other values."""
    random = Random(2)
    trees = forest(2, *["(((..)(.(..)))((..).))", "(.((..)((..).)))"] * 6)
    count = trees.nodes
    picks = [random.randrange(5) for _ in range(count)]
    names = [b"", b"a", b"abc", b"abcd", b"\xFF\xFE\xFD"]
    sources = [
        Column(Type.DECIMAL, count, integers([p - 3 for p in picks]) + integers([-7] * count)),
        Column(Type.FLOAT32, count,
               floats([[-1.5, 0, 3, math.nan, 1e9][p] for p in picks], Type.FLOAT32)),
        Column(Type.BYTES, count, distinct_strings(*(names[p] for p in picks)))]
    contexts = {
        "features": [[operand(8), operand(3, 1)], [operand(8, view=1)], [operand(13, 3)]],
        "columns": [[operand(of_column(number), number)] for number in range(3)],
        "coarse": [[operand(of_column(number), 1, view=1)] for number in range(3)],
        "sums": [[operand(of_column(0), view=2)], [operand(of_column(1), view=3)]],
        "own": [[operand(OWN, 1)], [operand(OWN, ONE_BACK, 1), operand(OWN, SAME_KEY, key=3)]]}
    for name, context in contexts.items():
        model = Numbers()
        script = [answer for pick in picks for answer in model.integer(pick % 3 - 1)]
        stored = recipe(MODELLED, contexts=context)
        block = coded([SMALL_MIXER, *script], lambda code: trees.but(
            *sources, Column(Type.INT64, count, sized(code), recipe=stored)))
        yield good(f"keys-{name}", block.shown(
            b"\xF9\x03" + children(), text="".join(str(pick % 3 - 1) for pick in picks).encode()))


def text_column(count: int, total: int, code: bytes, operands: bytes = b"\x00") -> Block:
    """`operands` starts with the flags."""
    return listing(Type.BYTES, count, varint(count, 2) + operands + varint(total) + code)


def texts() -> Cases:
    def column(strings: list[bytes], script: list[int], operands: bytes = b"\x00") -> Block:
        return coded(script, lambda code: listed(
            text_column(len(strings), sum(map(len, strings)), code, operands), *strings))

    lines = [b"the tree, the trees and the forest of the trees", b"", b"caf\xC3\xA9 \x00\xFF",
             b"the tree, the trees and the forest of the ferns", b"the tree, the trees and"]
    yield good("text-model-flat", column(lines, answers.text(lines)))
    random = Random(3)
    prose = [" ".join(random.choice(WORDS[:5]) + random.choice(["", "s", "x"])
                      for _ in range(40)).encode() for _ in range(4)]
    yield good("text-model-prose", column(prose, answers.text(prose)))
    for table_bits in (17, 18):
        yield good(f"text-model-table-{table_bits}",
                   column(prose, [table_bits, *answers.text(prose)[1:]]))
    yield good("text-model-no-strings", column([], answers.text([])))
    words = [b"abba", b"cab", b"aaaaaaaaaaaaaaaaaaaaaaaab"]
    lengths = {ord("a"): 1, ord("b"): 3, ord("c"): 3, 256: 2}
    yield good("text-model-prefix-code", column(words, answers.text(words, lengths=lengths)))
    yield good("text-model-like-and-context", column(
        lines, answers.text(lines, [b"", *lines[:-1]]),
        b"\x03" + operand(OWN, ONE_BACK) + operand(PLACE_IN_ROW)))
    names = [b"Quercus robur", b"Quercus rubra", b"Quercus"]
    other = Column(Type.BYTES, 1, distinct_strings(names[0]), OF_TREES)
    yield good("text-model-like-another-column", coded(
        answers.text(names, [names[0]] * 3), lambda code: displayed(CHERRY.but(other, Column(
            Type.BYTES, 3, varint(3, 2, 1) + operand(of_column(0)) + varint(33) + code)),
            b"Quercus robur(Quercus robur(Quercus rubra)(Quercus))\n")))
    templates = [all_values(0), lines[0], children()]
    yield good("text-model-known-text", coded(
        answers.text(lines[:1], known=b"".join(templates)),
        lambda code: text_column(1, len(lines[0]), code, b"\x04").shown(*templates, text=lines[0])))
    yield good("text-model-known-text-no-layout",
               coded(answers.text([b"ash"]), lambda code: text_column(1, 3, code, b"\x04")))


def text_blobs() -> Cases:
    def text_blob(contents: bytes, lengths: dict[int, int] | None = None) -> bytes:
        with answering(answers.text([contents], primer=PRIMER, lengths=lengths)) as encoder:
            read_blob(Reader(coded_blob(2, len(contents), PLACEHOLDER), "a blob"))
        return coded_blob(2, len(contents), encoder.shortest_code())

    head = displayed(CHERRY.but(replace(numbers([1, 2, 3]), name=b"length"))).parts()[0]
    yield good("blob-text-model", stream(Frame(BLOCK, text_blob(head), trees=1)))
    word = bytes(Random(4).choices(b"abc", k=240))
    strings = text_blob(word + b"\0", {0: 3, ord("a"): 2, ord("b"): 2, ord("c"): 2, 256: 3})
    yield good("blob-text-model-prefix-code",
               listed(listing(Type.BYTES, 1, varint(1, 1) + strings), word))


def text_faults() -> Cases:
    def ash(total: int = 3, operands: bytes = b"\x00") -> Block:
        code = coded(answers.text([b"ash"]), lambda code: text_column(1, 3, code))
        return text_column(1, total, code.columns[0].values[4:], operands)

    def like(stored: bytes) -> Block:
        block = ash(operands=b"\x01" + stored)
        return block.but(numbers([1], OF_TREES), Column(Type.BYTES, 1, distinct_strings(b""),
                                                        OF_TREES + LIST), *block.columns)

    yield unsupported("text-model-flags", ash(operands=b"\x08"))
    yield bad("text-model-longer", ash(2))
    yield bad("text-model-shorter", ash(4))
    yield bad("text-model-too-much", ash(2**30 - 1))
    yield bad("text-model-like-feature", like(operand(1)))
    yield bad("text-model-like-number", like(operand(of_column(0))))
    yield bad("text-model-like-view", like(operand(of_column(1), view=1)))
    for name, lengths in {"incomplete": {0: 2, 256: 1}, "overfull": {0: 1, 1: 1, 256: 1}}.items():
        yield bad(f"text-model-code-{name}", coded([SMALL_MIXER, *answers.prefix_code(lengths)],
                                                   lambda code: text_column(1, 0, code)))


GROUPS = [codes, literals, steps, modelled_strings, keys, texts, text_blobs, text_faults]
