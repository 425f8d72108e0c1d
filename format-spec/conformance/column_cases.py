"""Cases for columns.md: recipes, presence, values and strings."""

from dataclasses import replace

from decoder.forest import Type
from decoder.recipes import INORDER, OWN, POSTORDER, Coding

from .fields import LIST, OF_TREES, Block, Column, blob, integers, sized, varint
from .parts import (CHERRY, Cases, at_rows, bad, constant, displayed, distinct_strings, forest,
                    good, listed, listing, numbers, of_column, operand, recipe, unsupported)

DEGREE, DEPTH = operand(2), operand(3)
CLASSES = forest(0, "((())())", "()", "")

# A code that a modelled column can end with: the smallest mixer, and then every number is 0.
ZEROS = sized(b"\x40")


def with_recipe(stored: bytes, values: bytes = integers([0] * 3), kind: int = Type.INT64) -> Block:
    return CHERRY.but(Column(kind, 3, values, recipe=stored))


def recipes() -> Cases:
    one = [constant(1)]
    modelled, lookup = Coding.MODELLED, Coding.LOOKUP
    yield good("recipe-largest", displayed(with_recipe(
        recipe(modelled, formula=one * 64, contexts=[[DEPTH] * 4] * 5), ZEROS), b"(1(1)(1))\n"))
    yield unsupported("recipe-walk", with_recipe(recipe(modelled, walk=3), ZEROS))
    yield unsupported("recipe-repeats", with_recipe(recipe(modelled, repeats=3), ZEROS))
    yield unsupported("recipe-flag", with_recipe(varint(modelled + 4096), ZEROS))
    faults = {"no-lines": recipe(modelled, formula=[]),
              "65-lines": recipe(modelled, formula=one * 65),
              "no-contexts": recipe(modelled, contexts=[]),
              "6-contexts": recipe(modelled, contexts=[[DEPTH]] * 6),
              "no-operands": recipe(modelled, contexts=[[]]),
              "5-operands": recipe(modelled, contexts=[[DEPTH] * 5]),
              "guess-origin": recipe(modelled, guess=DEPTH),
              "guess-view": recipe(modelled, guess=operand(OWN, view=1))}
    for name, stored in faults.items():
        yield bad(f"recipe-{name}", with_recipe(stored, ZEROS))
    faults = {"packed-walk": recipe(walk=POSTORDER), "packed-context": recipe(contexts=[[DEPTH]]),
              "packed-repeats": recipe(formula=one, repeats=1), "lookup-no-context": recipe(lookup),
              "lookup-two-contexts": recipe(lookup, contexts=[[DEPTH]] * 2),
              "lookup-walk": recipe(lookup, INORDER, contexts=[[DEPTH]]),
              "lookup-own-column": recipe(lookup, contexts=[[operand(OWN, 1)]])}
    for name, stored in faults.items():
        yield bad(f"recipe-{name}", with_recipe(stored))
    yield bad("recipe-walk-of-trees", listing(Type.INT64, 1, ZEROS, recipe(modelled, POSTORDER)))
    yield bad("recipe-formula-for-bytes", with_recipe(
        recipe(formula=[constant(0)]), b"\x01" + integers([0]) + b"\x01" + blob(b"a\0"),
        Type.BYTES))


def presence() -> Cases:
    for classes in range(1, 16):
        values = iter(range(1, 6))
        cells = [str(next(values)) if classes & bit else "" for bit in (8, 2, 1, 1, 4)]
        column = numbers(range(1, 1 + sum(map(bool, cells))), presence=bytes([classes]))
        yield good(f"presence-classes-{classes}", displayed(
            CLASSES.but(column), "({}({}({}))({}))\n({})\n\n".format(*cells).encode()))
    some = numbers([1, 2, 3], LIST, at_rows(1, 1, 4))
    keyed = numbers([5, 0, 8, 5, 2], kind=Type.UINT64)
    yield good("presence-every-tree", displayed(CLASSES.but(numbers([1, 2, 3], OF_TREES)),
                                                b"1((())())\n2()\n3\n"))
    yield good("presence-gaps", displayed(CLASSES.but(some), b"((1 2())())\n(3)\n\n"))
    yield good("presence-counts", displayed(CLASSES.but(
        numbers([1, 2, 3], LIST + OF_TREES, b"\x13" + integers([1, 0, 2]))),
        b"1((())())\n()\n2 3\n"))
    yield good("presence-same-rows", displayed(
        CLASSES.but(some, numbers([4, 5, 6], LIST, varint(16, 0))),
        b"(,(1 2,4 5(,))(,))\n(3,6)\n\n"))
    yield good("presence-keys", displayed(
        CLASSES.but(keyed, numbers([1, 2, 3, 4], LIST, by_keys(5, 8, 8))),
        b"(5,1(0,(8,2 3))(5,4))\n(2,)\n\n"))
    yield good("presence-no-values", displayed(
        CHERRY.but(numbers([], presence=b"\x12"), numbers([], presence=b"\x04")), b"(,(,)(,))\n"))
    yield unsupported("presence", CHERRY.but(numbers([1], presence=b"\x14")))
    faults = {"0": numbers([], presence=b"\x00"), "too-few-rows": numbers([1, 2, 3], 0, b"\x01"),
              "too-many-rows": numbers([1], 0, b"\x01"),
              "row-twice": numbers([1, 2], 0, at_rows(1, 1)),
              "classes-of-trees": numbers([1], OF_TREES, b"\x08"),
              "row-beyond": numbers([1], 0, at_rows(3)),
              "sum-wraps": numbers([1, 2], 0, at_rows(2, 1)),
              "counts": numbers([1], 0, b"\x13" + integers([1, 0, 1])),
              "counts-wrap": numbers([1], LIST, b"\x13" + integers([-1, 0, 2])),
              "own-rows": numbers([1, 2, 3], 0, varint(16, 0))}
    for name, column in faults.items():
        yield bad(f"presence-{name}", CHERRY.but(column))
    yield bad("presence-other-scope",
              CHERRY.but(numbers([1], OF_TREES), numbers([1], 0, varint(16, 0))))


def by_keys(*keys: int) -> bytes:
    return varint(17, 0, len(keys)) + at_rows(*keys)[1:]


def keyed_presence() -> Cases:
    def keyed(other: Column, count: int, *keys: int) -> Block:
        return CHERRY.but(other, numbers([7] * count, 0, by_keys(*keys)))

    other = numbers([1, 2, 4], kind=Type.UINT64)
    yield bad("keys-type", keyed(replace(other, type=Type.INT64), 1, 2))
    yield bad("keys-list", keyed(replace(other, flags=LIST), 1, 2))
    yield bad("keys-missing-row", keyed(numbers([1, 2], 0, b"\x01", Type.UINT64), 1, 2))
    yield bad("keys-no-rows", forest(0).but(numbers([], kind=Type.UINT64),
                                            numbers([], 0, by_keys())))
    yield bad("keys-more-than-values", keyed(other, 1, 0, 2))
    yield bad("keys-value-too-large", keyed(numbers([1, 2, 5], kind=Type.UINT64), 1, 2))
    yield bad("keys-key-too-large", keyed(other, 2, 1, 5))


def spelling_lists() -> Cases:
    def spelled(spellings: bytes) -> Block:
        return listing(Type.INT64, 2, integers([1, 2]), spellings=spellings)

    plus = varint(1 << 12)
    yield good("spellings-one", listed(spelled(b"\x01" + blob(plus)), "+1", "+2"))
    yield bad("spellings-more-than-values", spelled(b"\x03" + blob(bytes(3)) + integers([0, 1])))
    yield bad("spellings-number", spelled(b"\x02" + blob(bytes(2)) + integers([0, 2])))
    yield bad("spellings-byte-left-over", spelled(b"\x01" + blob(bytes(2))))
    yield bad("spellings-cut", spelled(b"\x02" + blob(bytes(1)) + integers([0, 1])))


def values() -> Cases:
    tree = forest(0, "((())(())())")
    by_degree = recipe(Coding.LOOKUP, contexts=[[DEGREE]])
    yield good("lookup-decimals", displayed(
        tree.but(Column(Type.DECIMAL, 6, integers([0, -1, 1]) + integers([3, 15, 7]), 0,
                        by_degree)), b"(3(1.5(70))(1.5(70))(70))\n"))
    strings = varint(2, 0) + integers([0, 0, 1]) + b"\x01" + blob(b"inner\0leaf\0")
    yield good("lookup-bytes", displayed(tree.but(Column(Type.BYTES, 6, strings, 0, by_degree)),
                                         b"(inner(inner(leaf))(inner(leaf))(leaf))\n"))
    by_both = recipe(Coding.LOOKUP, contexts=[[operand(of_column(0)), DEPTH]])
    yield good("lookup-two-operands", displayed(tree.but(
        numbers([1, 1, 1, 2, 1, 1]), Column(Type.INT64, 6, integers([6, 7, 8, 9]), 0, by_both)),
        b"(1,6(1,7(1,8))(2,9(1,8))(1,7))\n"))
    yield good("values-extreme-exponents", listing(
        Type.DECIMAL, 2, integers([-9999, 9999]) + integers([1, -1])).shown(
            b"\xFB\x00\x01 ", b"\xFC\xFF\x00", text=b"0." + b"0" * 9998 + b"1 -1" + b"0" * 9999))
    for name, exponent in {"high": 10_000, "low": -10_000}.items():
        yield bad(f"values-exponent-{name}",
                  listing(Type.DECIMAL, 1, integers([exponent]) + integers([1])))
    yield bad("values-bool", listing(Type.BOOL, 1, integers([2])))
    yield bad("values-float32", listing(Type.FLOAT32, 1, integers([2**32])))
    yield bad("values-byte-left-over", listing(Type.INT64, 1, integers([2]) + b"\x00"))
    yield bad("leaves-without-clades", CHERRY.but(
        Column(Type.BYTES, 2, distinct_strings(b"a", b"b"), 0, recipe(Coding.LEAVES), b"\x01")))


def strings() -> Cases:
    def two(stored: bytes) -> Block:
        return listing(Type.BYTES, 2, b"\x02" + stored)

    yield good("strings-lengths", listed(listing(
        Type.BYTES, 3, distinct_strings(b"a\0b", b"", b"\xFF")), b"a\0b", b"", b"\xFF"))
    yield good("strings-zero-ended", listed(two(b"\x01" + blob(b"ash\0\0")), "ash", ""))
    yield good("strings-equal", listed(two(b"\x01" + blob(b"ash\0ash\0")), "ash", "ash"))
    yield good("strings-none", listed(listing(Type.BYTES, 0, distinct_strings())))
    yield unsupported("strings-coding", two(b"\x04" + blob(b"a\0b\0")))
    yield bad("strings-more-than-values", listing(Type.BYTES, 1, distinct_strings(b"a", b"b")))
    yield bad("strings-lengths-short", two(b"\x00" + integers([1, 1]) + blob(b"abc")))
    yield bad("strings-lengths-long", two(b"\x00" + integers([2, 2]) + blob(b"abc")))
    for name, contents in {"few": b"a\0", "many": b"a\0b\0c\0", "unended": b"a\0b\0c"}.items():
        yield bad(f"strings-zero-ended-{name}", two(b"\x01" + blob(contents)))


GROUPS = [recipes, presence, keyed_presence, spelling_lists, values, strings]
