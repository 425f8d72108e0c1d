"""Runs the decoder's models as an encoder: given the answers, it finds the code that holds them.

An answer is the result of one `bit` or one `uniform`.
"""

from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Callable, Iterable, Iterator, Sequence
from unittest.mock import patch

from decoder import arithmetic
from decoder.blocks import decode_payload
from decoder.conventions import Corrupt
from decoder.forest import Type
from decoder.mixer import FLOAT_FIELDS, Question
from decoder.text_model import TextModel

from .fields import Block

# Stands for the code while the decoder is run.
PLACEHOLDER = b"the code to be found"

# The smallest table of counters, in which a wrong key soonest makes a difference.
SMALL_MIXER = 8


class Encoder(arithmetic.Decoder):
    def __init__(self, answers: Iterable[int]) -> None:
        self.answers = iter(answers)
        self.range = 2**64 - 1
        self.low = 0
        self.size = 8

    def narrow(self, offset: int, width: int) -> None:
        self.low += offset
        self.range = width
        if self.range < 2**32:
            self.low <<= 32
            self.range <<= 32
            self.size += 4

    def bit(self, chance: int) -> int:
        bound = self.range // 65536 * chance
        answer = next(self.answers)
        self.narrow(*((0, bound) if answer else (bound, self.range - bound)))
        return answer

    def uniform(self, count: int) -> int:
        answer = next(self.answers)
        self.narrow(answer * (self.range // count), self.range // count)
        return answer

    def finish(self) -> None:
        pass

    def shortest_code(self) -> bytes:
        unit = 1 << (self.range.bit_length() - 1) // 8 * 8
        code = (-(-self.low // unit) * unit).to_bytes(self.size, "big")
        return code[:-8] + code[-8:].rstrip(b"\0")


@contextmanager
def answering(answers: Iterable[int]) -> Iterator[Encoder]:
    """Within this, a decoder of the placeholder is an encoder of `answers`."""
    encoder, real = Encoder(answers), arithmetic.Decoder
    with patch.object(arithmetic, "Decoder",
                      lambda code: encoder if code == PLACEHOLDER else real(code)):
        yield encoder


def coded(answers: Iterable[int], around: Callable[[bytes], Block]) -> Block:
    """The block that `around` makes of the right code. Answers may lead to an error."""
    draft = around(PLACEHOLDER)
    with answering(answers) as encoder, suppress(Corrupt):
        decode_payload(draft.payload(), draft.trees)
    if next(encoder.answers, None) is not None:
        raise ValueError("some answers were not asked for")
    return around(encoder.shortest_code())


def binary(value: int, width: int) -> list[int]:
    return [value >> place & 1 for place in reversed(range(width))]


def raw(value: int, width: int) -> list[int]:
    return [value % 2**top >> max(top - 24, 0) for top in range(width, 0, -24)]


def count(value: int) -> list[int]:
    length = (value + 1).bit_length() - 1
    return [1] * length + [0] * (length < 31) + (raw if length > 5 else binary)(value + 1, length)


def signed(value: int) -> list[int]:
    return [0, int(value < 0), *count(abs(value) - 1)] if value else [1]


@dataclass
class Level:
    first: int | None = None

    def level(self, value: int) -> list[int]:
        if self.first is None:
            self.first = value
            return [value]
        return signed(value - self.first)


@dataclass
class Numbers:
    """The answers of a number model."""

    trailing_zeros: bool = False
    magnitude: Level = field(default_factory=Level)
    used: Level = field(default_factory=Level)

    def integer(self, value: int) -> list[int]:
        if value == 0:
            return [1]
        width = abs(value).bit_length() - 1
        return [0, int(value < 0), *self.magnitude.level(width), *self.fraction(abs(value), width)]

    def float(self, word: int, kind: Type) -> list[int]:
        if word == 0:
            return [1]
        width, most = FLOAT_FIELDS[kind]
        sign, exponent = divmod(word >> width, most + 1)
        return [0, sign, *self.magnitude.level(exponent), *self.fraction(word, width)]

    def fraction(self, value: int, width: int) -> list[int]:
        answers = []
        if self.trailing_zeros and width:
            used = len(format(value % 2**width, f"0{width}b").rstrip("0"))
            answers = self.used.level(used)
            value, width = value >> (width - used + 1), max(used - 1, 0)
        rest = 0 if width <= 5 else width - 2
        return answers + binary(value >> rest, width - rest) + raw(value, rest)


def prefix_code(lengths: dict[int, int] | None) -> list[int]:
    """None is the flat code."""
    if lengths is None:
        return [0]
    return [1] + [answer for symbol in range(257)
                  for answer in ([1, lengths[symbol] - 1] if symbol in lengths else [0])]


def text(strings: Sequence[bytes], likes: Sequence[bytes] = (), known: bytes = b"",
         primer: bytes = b"", lengths: dict[int, int] | None = None) -> list[int]:
    """The answers of the text model, which do not depend on the strings' contexts."""
    answers = [SMALL_MIXER, *prefix_code(lengths)]
    with answering(list(answers)):
        model = TextModel(PLACEHOLDER, len(strings), sum(map(len, strings)), known, primer)

    def record(asked: Question, inputs: int = 0, known: int = 0) -> int:
        answers.append(known)
        return known

    with patch.object(model.mixer, "ask", record):
        for string, like in zip(strings, likes or [b""] * len(strings)):
            model.learn(string, like)
    return answers
