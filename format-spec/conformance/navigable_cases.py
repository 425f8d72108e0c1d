"""Cases for navigable.md."""

from dataclasses import replace
from typing import Callable, Sequence

from decoder.conventions import WORD
from decoder.forest import Type, float_word

from . import parts
from .fields import LABEL, LIST, OF_TREES, TEMPLATES, sized
from .navigable_fields import (Navigable, Part, Trees, Values, bitmap, dictionary, dictionary_of,
                               entry, fields, flat, grouped, groups, listed_rows, region,
                               sized_region, trees)
from .parts import Case, Cases, all_values, children, value
from .spelling_cases import number

CHERRY = Navigable(trees("(()())"))
# Its 17 chunks need a second level. All but its ends are high, so that minima differ from 0.
TALL = "(" * 300 + "(()())" * 1300 + ")" * 300


def good(name: str, block: Navigable) -> Case:
    return parts.good(f"navigable-{name}", block.file())


def bad(name: str, block: Navigable, change: Callable[[bytes], bytes] = bytes) -> Case:
    return parts.bad(f"navigable-{name}", block.file(change))


def unsupported(name: str, block: Navigable) -> Case:
    return parts.unsupported(f"navigable-{name}", block.file())


def numbers(words: Sequence[int], kind: int = Type.INT64, flags: int = 0,
            rows: Part = fields(0)) -> Values:
    return Values(kind, len(words), grouped(words), flags, rows)


def index(*rows: int) -> Part:
    return fields(1) + grouped(rows)


def listing(kind: int, count: int, words: Part) -> Navigable:
    """One empty tree, which has a list of values."""
    return Navigable(trees("")).but(
        Values(kind, count, words, OF_TREES + LIST, listed_rows(*[0] * count)))


def flipped(place: int) -> Callable[[bytes], bytes]:
    def change(payload: bytes) -> bytes:
        changed = bytearray(payload)
        changed[place] ^= 1
        return bytes(changed)
    return change


def small_forests() -> Cases:
    yield good("no-trees", Navigable(trees()).but(numbers([])).shown(b"text\n", text=b"text\n"))
    yield good("empty-trees", Navigable(trees("", "(()())", "", "()", "")).but(
        numbers([5, 6, 7, 8])))
    yield good("positions", Navigable(replace(trees("((())())", "", "(()()())"), arity=3,
                                              positions=[0, 0, 1, 2, 0, 0, 1, 2])))
    yield good("types", CHERRY.but(
        numbers([1, 0, 1], Type.BOOL), numbers([-2**63, 0, 2**63 - 1]),
        numbers([0, 2**63, WORD - 1], Type.UINT64),
        numbers([float_word(x, Type.FLOAT32) for x in (0.5, -2.25, 1024)], Type.FLOAT32),
        numbers([float_word(x, Type.FLOAT64) for x in (0.1, -1e300, 5e-324)], Type.FLOAT64),
        Values(Type.DECIMAL, 3, grouped([-2, 0, 3]) + grouped([150, -7, 2])),
        Values(Type.BYTES, 3, grouped([1, 0, 1]) + dictionary_of([b"", b"ash"]))))
    yield good("rows", CHERRY.but(
        numbers([1, 2], rows=bitmap([0, 2], 3)), numbers([3, 4], rows=listed_rows(1, 2)),
        numbers([5, 6, 7], flags=LIST, rows=listed_rows(0, 0, 2)), numbers([8, 9, 10], flags=LIST),
        numbers([11], flags=LIST, rows=bitmap([1], 3)), numbers([12], flags=OF_TREES),
        numbers([], rows=listed_rows())))
    yield good("indexes", CHERRY.but(
        replace(numbers([-1, 7, 7]), index=index(1, 2, 0)),
        replace(numbers([9, 4], rows=bitmap([0, 2], 3)), index=index(2, 0)),
        Values(Type.DECIMAL, 3, grouped([0, 2, -2]) + grouped([2, 1, 3]), index=index(1, 0, 2)),
        Values(Type.BYTES, 3, grouped([1, 0, 1]) + dictionary_of([b"elm", b"fir"]),
               index=index(1, 0, 2))))
    first = numbers([1, 2, 3])
    after_shapes = len(CHERRY.parts()[1]) // 8
    yield good("regions-overlap", CHERRY.but(first, Values(
        Type.INT64, 3, Part(grouped([11, 12, 13]).fields), first_word=after_shapes)))
    yield good("ignored-bits", replace(CHERRY, after_body=b"\xFF" * 8).but(
        numbers([1, 2], rows=bitmap([0, 2, 3, 511], 3)),
        Values(Type.INT64, 3, groups([10], [1, 3], b"\xFF" * 8 + b"\xE4" + b"\xFF" * 15)),
        Values(Type.BYTES, 3, grouped([0, 0, 0]) + dictionary(
            1, [b"a", b"unused"], b"\xFF" + entry(0, 0), starts=[1]))))


def layouts() -> Cases:
    spellings = fields(3) + sized_region(number() + number(bounds=(0, 0)) + b"\x01" + sized(b"?"))
    yield good("spellings", CHERRY.but(
        Values(Type.DECIMAL, 3, grouped([-2, 1, 0]) + grouped([150, -25, 0]),
               spellings=spellings + grouped([0, 1, 2])),
        Values(Type.INT64, 3, grouped([1, 2, 3]), LABEL,
               spellings=fields(1) + sized_region(number(bounds=(0, 0)))),
        numbers([1], Type.UINT64, TEMPLATES + OF_TREES),
    ).shown(b"(" + value(0) + b" " + value(1) + children() + b")", children() + b"\n", children(),
            text=b"(1.50 1e0(-2.5e2 2e0)(? 3e0))\n"))

    strings = sorted([b"", b"z", "\u00e9".encode(), *(b"quercus %d" % n for n in range(33))])
    words = [7 * n % len(strings) for n in range(70)]
    yield good("dictionary", listing(
        Type.BYTES, len(words), grouped(words) + dictionary_of(strings, b"quercus ", b"10")
    ).shown(all_values(0), children(), text=b" ".join(strings[word] for word in words)))

    shapes = trees("()", TALL, "(())")
    words = [n * n % 251 if n // 64 % 9 else 3 for n in range(shapes.nodes)]
    rows = range(5, shapes.nodes, 97)
    labels = (f"{word}{f':{row}' * (row in rows)}" for row, word in enumerate(words))
    text = "".join("(" + next(labels) if step == "(" else step for step in f"(){TALL}(())")
    yield good("levels-and-pages", Navigable(shapes).but(
        numbers(words), numbers(rows, rows=bitmap(rows, shapes.nodes)),
        numbers([int(row in rows) for row in range(shapes.nodes)], Type.UINT64, TEMPLATES),
        numbers([2, 2, 2], Type.UINT64, TEMPLATES + OF_TREES),
    ).shown(b"(" + value(0) + children() + b")",
            b"(" + value(0) + b":" + value(1) + children() + b")", children(), text=text.encode()))


def payloads() -> Cases:
    head, body = CHERRY.parts()
    two_pages = replace(CHERRY, after_body=bytes(4104 - len(body)))
    one_page = replace(CHERRY, after_body=bytes(4096 - len(body)))
    yield bad("section-outside", replace(CHERRY, head=replace(CHERRY.head, inline=False)))
    yield bad("head-checksum", CHERRY, flipped(len(head)))
    yield bad("head-checksum-cut", CHERRY, lambda payload: payload[:len(head) + 3])
    yield bad("page-checksum", CHERRY, flipped(-1))
    yield bad("unused-page-checksum", two_pages, flipped(-1))
    yield bad("body-size-negative", Navigable(trees()), lambda payload: payload + bytes(3))
    yield bad("checksum-without-page", one_page, lambda payload: payload + bytes(4))
    yield bad("body-not-words", replace(CHERRY, after_body=bytes(4)))


def arrays() -> Cases:
    def holding(words: Part) -> Navigable:
        return CHERRY.but(Values(Type.UINT64, 3, words))

    yield bad("region-past-body", holding(flat([0]) + flat([0, 0]) + fields(1)))
    beyond = len(CHERRY.parts()[1]) // 8 + 1
    yield bad("empty-region-past-body", CHERRY.but(replace(numbers([0, 0, 0]), first_word=beyond)))
    yield bad("region-size-wraps", holding(flat([0]) + flat([0, 0]) + fields(WORD - 1)))
    yield unsupported("flat-width", holding(
        fields(0, 65) + region(bytes(16)) + flat([0, 0]) + fields(0)))
    yield bad("group-width", holding(groups([0], [0, 65], bytes(32))))
    yield bad("group-width-negative", holding(groups([0], [1, 0], bytes(8))))
    yield bad("group-start", holding(groups([0], [1, 1])))
    yield bad("group-word-beyond-region", holding(groups([0], [0, 22], bytes(8))))


def bad_shapes() -> Cases:
    def changed(words: list[int], place: int, by: int) -> list[int]:
        words = list(words)
        words[place] += by
        return words

    cherry, tall = CHERRY.trees, trees(TALL)
    cases: dict[str, Trees] = {
        "nodes-without-trees": replace(cherry, starts=[]),
        "first-start": replace(trees("()", "()"), starts=[1]),
        "starts-fall": replace(trees("()", "()", "()"), starts=[0, 2, 1]),
        "start-beyond-nodes": replace(cherry, starts=[0, 4]),
        "two-roots": trees("()()"),
        "tree-unclosed": trees("((()"),
        "tree-closes-first": trees(")("),
        "padding": trees("(" * 255 + ")" * 255, padding=")"),
        "position-beyond-arity": replace(cherry, arity=2, positions=[0, 0, 2]),
        "position-of-root": replace(cherry, arity=2, positions=[1, 0, 1]),
        "position-twice": replace(cherry, arity=2, positions=[0, 1, 1]),
        "fall": replace(cherry, chunks=changed(cherry.chunks, 8, 1 << 56)),
        "level-height": replace(cherry, levels=[1]),
        "level-least": replace(cherry, levels=[1 << 32]),
        "higher-level-least": replace(tall, levels=changed(tall.levels, -1, 1 << 32)),
        "higher-level-low-half": replace(tall, levels=changed(tall.levels, -1, 1)),
        "sample": replace(cherry, samples=[1, 0]),
        "last-sample": replace(cherry, samples=[0, 1]),
        "sample-of-no-nodes": replace(trees(""), samples=[1])}
    for name, shapes in cases.items():
        yield bad(name, Navigable(shapes))
    yield bad("shapes-byte-left-over", replace(CHERRY, after_shapes=b"\x00"))
    yield parts.bad("navigable-nodes-over-limit",
                    Navigable(replace(cherry, nodes=2**31 - 1)).file(), "over limit")


def bad_columns() -> Cases:
    def spelled(count: int, spellings: bytes, numbering: Part = Part()) -> Values:
        return replace(column, spellings=fields(count) + sized_region(spellings) + numbering)

    column = numbers([3, 1, 1])
    yield unsupported("rows-form", CHERRY.but(replace(column, rows=fields(3))))
    yield unsupported("index-kind", CHERRY.but(replace(column, index=fields(2))))
    yield unsupported("spelling-style", CHERRY.but(spelled(1, number(13))))
    cases = {
        "column-byte-left-over": replace(column, index=fields(0, 0)),
        "column-cut": replace(column, index=Part()),
        "every-row-too-few-values": numbers([1, 2]),
        "bitmap-too-few-rows": numbers([1, 2], rows=bitmap([1], 3)),
        "bitmap-too-many-rows": numbers([1], rows=bitmap([0, 1], 3)),
        "bitmap-count": numbers([1], rows=bitmap([1], 3, miscount=1)),
        "row-missing": numbers([1], rows=listed_rows(3)),
        "row-twice": numbers([1, 2], rows=listed_rows(1, 1)),
        "rows-fall": numbers([1, 2], flags=LIST, rows=listed_rows(2, 1)),
        "more-spellings-than-values": spelled(4, number() * 4, grouped([0, 1, 2])),
        "spellings-cut": spelled(2, number(), grouped([0, 1, 0])),
        "spellings-byte-left-over": spelled(1, number() * 2),
        "spelling-number": spelled(2, number() * 2, grouped([0, 1, 2])),
        "exponent": Values(Type.DECIMAL, 3, grouped([0, 0, -10000]) + grouped([1, 2, 3])),
        "bool": numbers([0, 1, 2], Type.BOOL),
        "float32": numbers([0, 0, 2**32], Type.FLOAT32),
        "index-of-list": replace(column, flags=LIST, index=index(1, 2, 0)),
        "index-order": replace(column, index=index(0, 1, 2)),
        "index-ties": replace(column, index=index(2, 1, 0)),
        "index-row-twice": replace(column, index=index(1, 1, 0)),
        "index-signed": replace(numbers([-1, 0, 1]), index=index(0, 1, 2))}
    for name, values in cases.items():
        yield bad(name, CHERRY.but(values))


def bad_dictionaries() -> Cases:
    letters = [bytes([letter]) for letter in b"abcdefghijklmnopq"]
    a, b = entry(0, 0), entry(0, 1)
    full = b"".join(entry(0, code) for code in range(16))
    cases: dict[str, tuple[Sequence[int], Part]] = {
        "more-strings-than-values": ([0], dictionary_of([b"a", b"b"])),
        "string-missing": ([0, 1], dictionary_of([b"a"])),
        "string-unused": ([0, 0], dictionary_of([b"a", b"b"])),
        "symbol-count": ([0], dictionary(1, [b"a"] * 257, a)),
        "symbol-empty": ([0], dictionary(1, [b"a", b""], a)),
        "symbol-too-long": ([0], dictionary(1, [b"a" * 9], a)),
        "symbol-missing": ([0], dictionary(1, [b"a"], b)),
        "bucket-ends-before-start": ([0], dictionary(1, [b"a"], a, starts=[4])),
        "bucket-beyond-region": (range(17), dictionary(17, letters, full, entry(0, 16),
                                                       starts=[0, 99])),
        "bucket-cut": ([0, 1], dictionary(2, letters[:2], a + b[:-1])),
        "bucket-byte-left-over": ([0], dictionary(1, [b"a"], a + b"\x00")),
        "shared-too-long": ([0, 1], dictionary(2, [b"a"], a + entry(2, 0))),
        "shared-across-buckets": (range(17), dictionary(17, letters, full, entry(1, 16))),
        "strings-fall": ([0, 1], dictionary_of([b"b", b"a"])),
        "strings-equal": ([0, 1], dictionary_of([b"a", b"a"])),
        "strings-signed": ([0, 1], dictionary_of([b"\x80", b"a"])),
        "strings-fall-across-buckets": (range(17), dictionary(17, letters, full, a))}
    for name, (words, strings) in cases.items():
        yield bad(name, listing(Type.BYTES, len(words), grouped(words) + strings))


GROUPS = [small_forests, layouts, payloads, arrays, bad_shapes, bad_columns, bad_dictionaries]
