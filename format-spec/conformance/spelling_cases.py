"""Cases for layout.md: spellings. Each row is a value, a spelling, and the text that they make."""

import math
from functools import partial
from typing import Sequence

from decoder.forest import Type
from decoder.spellings import (ASCII_ONLY, BARE_POINT, CAPITAL_E, CAPITAL_HEX, COMMA, ESCAPE_SLASH,
                               EXPONENT_PLUS, MANTISSA_POINT_ZERO, NEGATIVE_ZERO, PLACES, PLUS,
                               POINT_ZERO, SIGNIFICANT, TRIMMED, TWO_DIGIT_EXPONENT, WINDOWS_1252)

from .fields import Block, blob, integers, sized, varint
from .parts import Cases, bad, distinct_strings, floats, good, listed, listing, unsupported

JSON, APOSTROPHES, QUOTES, BRACKETS = range(1, 5)
SCIENTIFIC = (0, 0)


def string(escape: int, *flags: int) -> bytes:
    return varint(2 * escape + sum(1 << flag for flag in flags))


def number(*flags: int, digits: tuple[int, ...] = (), bounds: tuple[int, ...] = ()) -> bytes:
    """`digits` is a mode and its P."""
    style = 2 * bool(bounds) + 4 * sum(digits[:1]) + sum(1 << flag for flag in flags)
    return varint(style) + bytes(digits[1:] + bounds)


def spelled(kind: Type, values: bytes, spellings: Sequence[bytes]) -> Block:
    count = len(spellings)
    return listing(kind, count, values, spellings=varint(count) + blob(b"".join(spellings))
                   + (integers(range(count)) if count > 1 else b""))


def strings(*rows: tuple[bytes, bytes, bytes]) -> Block:
    values, spellings, texts = zip(*rows)
    return listed(spelled(Type.BYTES, distinct_strings(*values), spellings), *texts)


def decimals(*rows: tuple[int, int, bytes, str]) -> Block:
    digits, exponents, spellings, texts = zip(*rows)
    return listed(spelled(Type.DECIMAL, integers(exponents) + integers(digits), spellings), *texts)


def reals(kind: Type, *rows: tuple[float, bytes, str]) -> Block:
    values, spellings, texts = zip(*rows)
    return listed(spelled(kind, floats(values, kind), spellings), *texts)


def string_spellings() -> Cases:
    wide = "\u00e9\U0001F333".encode()
    yield good("spelling-literal", strings((b"value", b"\x01" + sized(b"other"), b"other"),
                                           (b"gone", b"\x01" + sized(b""), b"")))
    yield good("spelling-quotes", strings(*(
        (b"'\"(\\)", string(escape), text) for escape, text in [
            (0, b"'\"(\\)"), (APOSTROPHES, b"''\"(\\)"), (QUOTES, b"'\"\"(\\)"),
            (BRACKETS, b"'\"\\(\\\\)")])))
    yield good("spelling-json", strings(
        (b"\"\\\b\f\n\r\t/", string(JSON), rb"\"\\\b\f\n\r\t/"),
        (b"\x00\x1F\x7F" + wide, string(JSON), b"\\u0000\\u001f\x7F" + wide),
        (b"\xED\xA0\x80\xED\xBF\xBF", string(JSON), rb"\ud800\udfff")))
    yield good("spelling-json-flags", strings(
        (b"\x7F" + wide, string(JSON, ASCII_ONLY), b"\x7F" + rb"\u00e9\ud83c\udf33"),
        (b"\x1F" + wide, string(JSON, ASCII_ONLY, CAPITAL_HEX), rb"\u001F\u00E9\uD83C\uDF33"),
        (b"a/b", string(JSON, ESCAPE_SLASH), rb"a\/b"),
        (b"/" + wide, string(0, ASCII_ONLY, ESCAPE_SLASH), b"/" + wide)))
    stray = b"\x80\xC0\xAF\xE0\x80\x80\xF4\x90\x80\x80\xFF\xE2\x82"
    yield good("spelling-json-not-utf-8", strings(
        (stray + b"\n", string(JSON, ASCII_ONLY), stray + rb"\n")))
    yield good("spelling-windows-1252", strings(
        ("\u20ac\u00e9\u0081\u0178".encode(), string(0, WINDOWS_1252), b"\x80\xE9\x81\x9F"),
        ("\u2019'".encode(), string(APOSTROPHES, WINDOWS_1252), b"\x92''")))
    for name, stored in {"letter": wide, "control": b"\xC2\x80", "not-utf-8": b"\xE9"}.items():
        yield bad(f"spelling-windows-1252-{name}",
                  strings((stored, string(0, WINDOWS_1252), stored)))
    yield bad("spelling-odd-style", strings((b"a", b"\x03" + sized(b"a"), b"a")))
    yield unsupported("spelling-escape", strings((b"a", string(5), b"a")))
    yield unsupported("spelling-string-flag", strings((b"a", string(0, 8), b"a")))


def number_spellings() -> Cases:
    yield good("spelling-plain", decimals(
        (15, 2, number(), "1500"), (150, -2, number(), "1.50"), (-15, -4, number(), "-0.0015"),
        (0, -2, number(), "0.00"), (0, 2, number(), "000"),
        (-2**63, 0, number(), "-9223372036854775808")))
    yield good("spelling-plain-flags", decimals(
        (1, 1, number(POINT_ZERO), "10.0"), (15, -1, number(POINT_ZERO), "1.5"),
        (0, 0, number(NEGATIVE_ZERO), "-0"), (1, 0, number(NEGATIVE_ZERO), "1"),
        (-5, -2, number(BARE_POINT), "-.05"), (0, 0, number(BARE_POINT), "0"),
        (5, -1, number(COMMA), "0,5"), (1, 0, number(COMMA, POINT_ZERO), "1,0"),
        (0, 0, number(PLUS), "+0"), (-1, 0, number(PLUS), "-1"),
        (0, 0, number(PLUS, NEGATIVE_ZERO), "-0")))
    power = partial(number, bounds=SCIENTIFIC)
    yield good("spelling-scientific", decimals(
        (150, 3, power(), "1.50e5"), (1, -5, power(), "1e-5"), (0, -2, power(), "0.00e0"),
        (0, 3, power(), "0e3"), (1, 5, power(EXPONENT_PLUS), "1e+5"),
        (1, 0, power(EXPONENT_PLUS, POINT_ZERO), "1e+0"), (1, 5, power(CAPITAL_E), "1E5"),
        (1, -5, power(TWO_DIGIT_EXPONENT), "1e-05"), (1, 123, power(TWO_DIGIT_EXPONENT), "1e123"),
        (1, 5, power(MANTISSA_POINT_ZERO), "1.0e5"),
        (12, 5, power(MANTISSA_POINT_ZERO, COMMA), "1,2e6")))
    yield good("spelling-bounds", decimals(
        (1, -4, number(bounds=(4, 3)), "0.0001"), (1, -5, number(bounds=(4, 3)), "1e-5"),
        (999, 0, number(bounds=(4, 3)), "999"), (1000, 0, number(bounds=(4, 3)), "1.000e3"),
        (1, 256, number(bounds=(0, 255)), "1" + "0" * 256),
        (1, 254, number(bounds=(0, 254)), "1e254"),
        (1234, -2, number(digits=(PLACES, 1)), "12.34")))
    yield good("spelling-integers", listed(spelled(
        Type.UINT64, integers([2**64 - 1, 0, 1200]),
        [number(PLUS), number(NEGATIVE_ZERO), number(bounds=SCIENTIFIC)]),
        "+18446744073709551615", "-0", "1.200e3"))
    yield good("spelling-bools", listed(spelled(
        Type.BOOL, integers([1, 0, 1]), [number(PLUS), number(digits=(PLACES, 2)), b"\x01\x01Y"]),
        "true", "false", "Y"))
    one = integers([1])
    yield unsupported("spelling-number-flag", spelled(Type.INT64, one, [number(13)]))
    yield bad("spelling-precision-0", spelled(Type.INT64, one, [number(digits=(SIGNIFICANT, 0))]))
    yield bad("spelling-precision-101", spelled(Type.INT64, one, [number(digits=(PLACES, 101))]))


def float_spellings() -> Cases:
    short = number(bounds=(4, 16))
    yield good("spelling-not-finite", reals(
        Type.FLOAT64, (math.nan, number(PLUS), "NaN"), (-math.nan, number(), "NaN"),
        (math.inf, number(PLUS), "Infinity"), (-math.inf, short, "-Infinity")))
    yield good("spelling-shortest-float64", reals(
        Type.FLOAT64, (0.1, short, "0.1"), (-0.0, short, "-0"), (0.0, number(NEGATIVE_ZERO), "0"),
        (5e-324, short, "5e-324"), (1e23, short, "1e23"),
        (2.0**-44, short, "5.684341886080802e-14"),
        (1.7976931348623157e308, short, "1.7976931348623157e308"),
        (2.0**70, number(), "1180591620717411300000")))
    yield good("spelling-shortest-float32", reals(
        Type.FLOAT32, (0.1, short, "0.1"), (1e-45, short, "1e-45"), (2.0**30, short, "1073741800"),
        (3.4028234e38, short, "3.4028235e38"), (2097152.25, short, "2097152.2"),
        (2097152.75, short, "2097152.8")))
    yield good("spelling-rounded", reals(Type.FLOAT64, *(
        (value, number(digits=(mode, precision)), text) for value, mode, precision, text in [
            (0.125, SIGNIFICANT, 2, "0.12"), (0.375, SIGNIFICANT, 2, "0.38"),
            (999.9, SIGNIFICANT, 3, "1000"), (0.5, SIGNIFICANT, 3, "0.500"),
            (0, SIGNIFICANT, 3, "0.00"), (0.1, SIGNIFICANT, 20, "0.10000000000000000555"),
            (0.5, TRIMMED, 6, "0.5"), (0, TRIMMED, 6, "0"), (1234.5, TRIMMED, 2, "1200"),
            (2.5, PLACES, 0, "2"), (-0.001, PLACES, 2, "-0.00"), (2.675, PLACES, 2, "2.67"),
            (0.5, PLACES, 100, "0.5" + "0" * 99)])))
    yield good("spelling-rounded-float32", reals(
        Type.FLOAT32, (0.1, number(digits=(SIGNIFICANT, 12)), "0.100000001490"),
        (0, number(digits=(SIGNIFICANT, 3), bounds=SCIENTIFIC), "0.00e0"),
        (1500, number(digits=(PLACES, 1), bounds=SCIENTIFIC), "1.5000e3")))


GROUPS = [string_spellings, number_spellings, float_spellings]
