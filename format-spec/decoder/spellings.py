"""layout.md: how values are written."""

import math
from fractions import Fraction
from itertools import count

from .conventions import Corrupt, Reader, bit, bits, defined, must, signed
from .forest import FLOAT_BITS, Column, Spelling, Type, as_float

ASCII_ONLY, CAPITAL_HEX, ESCAPE_SLASH, WINDOWS_1252 = range(4, 8)
(POINT_ZERO, EXPONENT_PLUS, TWO_DIGIT_EXPONENT, CAPITAL_E, MANTISSA_POINT_ZERO, NEGATIVE_ZERO,
 BARE_POINT, COMMA, PLUS) = range(4, 13)
SHORTEST, SIGNIFICANT, TRIMMED, PLACES = range(4)
NO_BOUND = 255

JSON_ESCAPES = {'"': '\\"', "\\": "\\\\", "\b": "\\b", "\f": "\\f", "\n": "\\n", "\r": "\\r",
                "\t": "\\t"}
WINDOWS_BYTES = {bytes([byte]).decode("cp1252", "ignore") or chr(byte): byte for byte in range(256)}


def read_spelling(reader: Reader, kind: Type) -> Spelling:
    spelling = Spelling(style := reader.varint())
    if bit(style, 0):
        must(style == 1, "an odd style is not 1")
        spelling.literal = reader.sized()
    elif kind == Type.BYTES:
        defined(bits(style, 1, 3) <= 4 and style < 2**8, "style of a string")
    else:
        defined(style < 2**13, "style of a number")
        if mode := bits(style, 2, 3):
            spelling.precision = reader.byte()
            must((mode != PLACES) <= spelling.precision <= 100, "a precision is out of range")
        if bit(style, 1):
            spelling.below, spelling.above = reader.take(2)
    return spelling


def spell(column: Column, index: int) -> bytes:
    spelling = column.spellings[index]
    word, exponent = column.values[index]
    if spelling.literal is not None:
        return spelling.literal
    if column.type == Type.BYTES:
        return spell_string(column.strings[word], spelling.style)
    if column.type == Type.BOOL:
        return b"true" if word else b"false"
    if column.type in FLOAT_BITS:
        return spell_float(word, column.type, spelling).encode()
    number = word if column.type == Type.UINT64 else signed(word)
    negative = number < 0 or (number == 0 and bit(spelling.style, NEGATIVE_ZERO))
    return spell_number(negative, abs(number), exponent, spelling).encode()


def spell_string(string: bytes, style: int) -> bytes:
    escape = bits(style, 1, 3)
    if escape == 1:
        string = escape_json(string, style)
    elif escape in (2, 3):
        quote = b"'" if escape == 2 else b'"'
        string = string.replace(quote, 2 * quote)
    elif escape == 4:
        string = string.replace(b"(", b"\\(").replace(b")", b"\\)")
    if not bit(style, WINDOWS_1252):
        return string
    try:
        return bytes(WINDOWS_BYTES[character] for character in string.decode())
    except (KeyError, UnicodeDecodeError) as error:
        raise Corrupt("a string cannot be written in Windows-1252") from error


def first_character(data: bytes) -> str:
    """The character whose UTF-8 sequence starts `data`, or an empty string."""
    for length in range(1, 5):
        try:
            return data[:length].decode("utf-8", "surrogatepass")
        except UnicodeDecodeError:
            pass
    return ""


def escape_json(string: bytes, style: int) -> bytes:
    escaped = bytearray()
    offset = 0
    while offset < len(string):
        character = first_character(string[offset:offset + 4])
        length = len(character.encode("utf-8", "surrogatepass")) or 1
        escaped += escape_character(character, style).encode() or string[offset:offset + 1]
        offset += length
    return bytes(escaped)


def escape_character(character: str, style: int) -> str:
    if character in JSON_ESCAPES:
        return JSON_ESCAPES[character]
    if character == "/" and bit(style, ESCAPE_SLASH):
        return "\\/"
    if (character < " " or "\ud800" <= character <= "\udfff"
            or (character >= "\x80" and bit(style, ASCII_ONLY))):
        units = character.encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
        return "".join("\\u" + (u.upper() if bit(style, CAPITAL_HEX) else u) for u in units)
    return character


def spell_float(word: int, kind: Type, spelling: Spelling) -> str:
    number = as_float(word, kind)
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "Infinity" if number > 0 else "-Infinity"
    negative, magnitude = divmod(word, 1 << (FLOAT_BITS[kind] - 1))
    exact = Fraction(abs(number))
    mode = bits(spelling.style, 2, 3)
    if mode == PLACES:
        digits, exponent = round(exact * 10**spelling.precision), -spelling.precision
    elif mode == SHORTEST:
        digits, exponent = without_zeros(*shortest_digits(magnitude, kind))
    else:
        mantissa, power = f"{abs(number):.{spelling.precision - 1}e}".split("e")
        digits, exponent = int(mantissa.replace(".", "")), int(power) + 1 - spelling.precision
        if mode == TRIMMED:
            digits, exponent = without_zeros(digits, exponent)
    return spell_number(bool(negative), digits, exponent, spelling)


def without_zeros(digits: int, exponent: int) -> tuple[int, int]:
    while digits and digits % 10 == 0:
        digits, exponent = digits // 10, exponent + 1
    return digits, exponent if digits else 0


def shortest_digits(magnitude: int, kind: Type) -> tuple[int, int]:
    """`magnitude` is the word of a finite float that is not negative."""
    if magnitude == 0:
        return 0, 0
    number = as_float(magnitude, kind)
    exact, below = Fraction(number), Fraction(as_float(magnitude - 1, kind))
    following = as_float(magnitude + 1, kind)
    above = Fraction(following) if math.isfinite(following) else 2 * exact - below
    low, high = (below + exact) / 2, (exact + above) / 2
    # Any unit up to the gap between floats has a multiple that reads back, so this loop ends.
    # It starts above that gap: a shorter multiple, if there is one, is a multiple of this too.
    exponents = count(math.floor(math.log10(above - below)) + 1, -1)
    while True:
        unit = Fraction(10) ** (exponent := next(exponents))
        floor = exact // unit
        fits = [digits for digits in (floor, floor + 1) if low < digits * unit < high
                or (magnitude % 2 == 0 and digits * unit in (low, high))]
        if fits:
            return min(fits, key=lambda d: (abs(d * unit - exact), d % 2)), exponent


def spell_number(negative: bool, digits: int, exponent: int, spelling: Spelling) -> str:
    text = str(digits)
    style = spelling.style
    leading = exponent + len(text) - 1 if digits else max(exponent, 0)
    if ((spelling.below == NO_BOUND or leading >= -spelling.below)
            and (spelling.above == NO_BOUND or leading < spelling.above)):
        text = plain(text, exponent, style)
    else:
        text = scientific(text, exponent, leading, style)
    sign = "-" if negative else "+" if bit(style, PLUS) else ""
    return sign + (text.replace(".", ",") if bit(style, COMMA) else text)


def plain(digits: str, exponent: int, style: int) -> str:
    if exponent >= 0:
        return digits + "0" * exponent + (".0" if bit(style, POINT_ZERO) else "")
    digits = digits.zfill(-exponent)
    whole = digits[:exponent] or ("" if bit(style, BARE_POINT) else "0")
    return f"{whole}.{digits[exponent:]}"


def scientific(digits: str, exponent: int, leading: int, style: int) -> str:
    rest = digits[1:] or "0" * (leading - exponent) or "0" * bit(style, MANTISSA_POINT_ZERO)
    sign = "-" if leading < 0 else "+" if bit(style, EXPONENT_PLUS) else ""
    power = str(abs(leading)).zfill(2 if bit(style, TWO_DIGIT_EXPONENT) else 1)
    return digits[0] + ("." + rest if rest else "") + "eE"[bit(style, CAPITAL_E)] + sign + power
