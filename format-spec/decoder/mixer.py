"""models.md: the mixer, and the numbers that are made of its questions."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from . import arithmetic
from .conventions import WORD, must
from .forest import Type

KNOTS = [1, 1, 1, 2, 3, 5, 8, 13, 22, 36, 60, 98, 162, 267, 439, 720, 1179, 1921, 3108, 4971, 7812,
         11955, 17625, 24743, 32768, 40793, 47911, 53581, 57724, 60565, 62428, 63615, 64357, 64816,
         65097, 65269, 65374, 65438, 65476, 65500, 65514, 65523, 65528, 65531, 65533, 65534, 65535,
         65535, 65535]

# The bits of the fraction, and the largest exponent field.
FLOAT_FIELDS = {Type.FLOAT32: (23, 255), Type.FLOAT64: (52, 2047)}


class Question(NamedTuple):
    number: int
    kind: int

    def plus(self, distance: int) -> "Question":
        return Question(self.number + distance, self.kind)


def question(kind: int, variant: int = 0) -> Question:
    """Q(kind, variant)."""
    return Question((16 * variant + kind) * 0x9E3779B1 % 2**32, kind)


def log(value: int) -> int:
    top = value.bit_length() - 1
    return (top << 23) + ((value - (1 << top)) << (23 - top))


@cache
def stretch(chance: int) -> int:
    return (log(chance) - log(65536 - chance)) >> 15


def squash(x: int) -> int:
    knot, fraction = divmod(x + 3072, 128)
    return (KNOTS[knot] * (128 - fraction) + KNOTS[knot + 1] * fraction) // 128


def clamp(value: int, least: int, most: int) -> int:
    return least if value < least else most if value > most else value


class Mixer:
    def __init__(self, code: bytes, inputs: int) -> None:
        self.decoder = arithmetic.Decoder(code)
        self.table_bits = self.decoder.raw(5)
        must(8 <= self.table_bits <= 22, "a mixer's size is out of range")
        self.table: dict[int, tuple[int, int, int]] = {}
        self.weights: dict[tuple[int, int], tuple[list[int], list[int]]] = {}
        self.place = [0] * inputs
        self.check = [0] * inputs

    def set(self, number: int, key: int) -> None:
        hashed = (key + (number + 1) * 0xD1B54A32D192ED03) * 0x9E3779B97F4A7C15 % WORD
        self.place[number] = hashed >> (64 - self.table_bits)
        self.check[number] = (hashed >> 32) % 256 | 1

    def set_all(self, *keys: int) -> None:
        for number, key in enumerate(keys):
            self.set(number, key)

    def ask(self, asked: Question, inputs: int = 0, known: int | None = None) -> int:
        """`inputs` is M, if that is not N. An answer that is `known` is learnt without decoding."""
        counters = []
        seen = 0
        for i in range(inputs or len(self.place)):
            slot = (self.place[i] + asked.number) % (1 << self.table_bits)
            p, check, n = self.table.get(slot, (0, 0, 0))
            if check == self.check[i]:
                seen |= 1 << i
            else:
                p, n = 32768, 0
            rate = 65536 // (2 * n + 3)
            a = stretch(p)
            counters.append((i, slot, p, n, rate, a, (a * rate) >> 15))

        if (asked.kind, seen) not in self.weights:
            self.weights[asked.kind, seen] = [5678 // max(seen.bit_count(), 1)] * 6, [0] * 6
        u, v = self.weights[asked.kind, seen]
        total = sum(a * u[i] + b * v[i] for i, _, _, _, _, a, b in counters)
        chance = squash(clamp(total >> 13, -3072, 3071))
        answer = self.decoder.bit(chance) if known is None else known

        error = ((65536 * answer - chance) * 3) >> 3
        for i, slot, p, n, rate, a, b in counters:
            u[i] = clamp(u[i] + ((((a * error) >> 16) + 1) >> 1), -32768, 32767)
            v[i] = clamp(v[i] + ((((b * error) >> 16) + 1) >> 1), -32768, 32767)
            doubt = 65535 - p if answer else p
            doubt -= (doubt * 2 * rate) >> 16
            self.table[slot] = 65535 - doubt if answer else doubt, self.check[i], min(n + 1, 255)
        return answer

    def binary(self, asked: Question, width: int) -> int:
        """`width` bits, the highest first, each asked at 1 followed by the bits before it."""
        value = 1
        for _ in range(width):
            value = 2 * value + self.ask(asked.plus(value))
        return value - (1 << width)

    def count(self, asked: Question) -> int:
        length = 0
        while length < 31 and self.ask(asked.plus(length)):
            length += 1
        if length > 5:
            return (1 << length) + self.decoder.raw(length) - 1
        return (1 << length) + self.binary(asked.plus(31 + (1 << length)), length) - 1

    def signed(self, asked: Question) -> int:
        if self.ask(asked):
            return 0
        if self.ask(asked.plus(1)):
            return -(self.count(asked.plus(97)) + 1)
        return self.count(asked.plus(2)) + 1


@dataclass
class Level:
    mixer: Mixer
    first: int | None = None

    def level(self, asked: Question, most: int) -> int:
        if self.first is None:
            self.first = self.mixer.decoder.uniform(most + 1)
            return self.first
        level = self.first + self.mixer.signed(asked)
        must(0 <= level <= most, "a level is out of range")
        return level


class NumberModel:
    def __init__(self, mixer: Mixer, kind: int, trailing_zeros: bool,
                 decodes: Type = Type.INT64) -> None:
        self.mixer = mixer
        self.kind = kind
        self.trailing_zeros = trailing_zeros
        self.float_fields = FLOAT_FIELDS.get(decodes)
        self.magnitude = Level(mixer)
        self.used = Level(mixer)

    def number(self, variant: int) -> int:
        asked = question(self.kind, variant)
        if self.mixer.ask(asked):
            return 0
        negative = self.mixer.ask(asked.plus(1))
        magnitude = Question(asked.number + 2, self.kind + 1)
        if self.float_fields is None:
            width = self.magnitude.level(magnitude, 63)
            size = (1 << width) + self.fraction(64 * variant + width, width)
            return -size % WORD if negative else size
        width, most = self.float_fields
        field = self.magnitude.level(magnitude, most)
        return ((negative * (most + 1) + field) << width) + self.fraction(field, width)

    def fraction(self, variant: int, width: int) -> int:
        if not self.trailing_zeros or width == 0:
            return self.leading(variant, width)
        used = self.used.level(question(self.kind + 3, variant), width)
        return (2 * self.leading(variant, used - 1) + 1) << (width - used) if used else 0

    def leading(self, variant: int, width: int) -> int:
        modelled = width if width <= 5 else 2
        high = self.mixer.binary(question(self.kind + 2, variant), modelled)
        return (high << (width - modelled)) + self.mixer.decoder.raw(width - modelled)
