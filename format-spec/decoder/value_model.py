"""models.md: the value model."""

import math

from .conventions import must
from .forest import Type, Value, scale
from .mixer import Level, Mixer, NumberModel, question
from .operands import Walk, corrected
from .recipes import BY_RECENCY, Recipe

POWERS = [scale(1.0, exponent) for exponent in range(-22, 23)]


def powers_reached(prediction: float) -> int:
    return sum(power <= abs(prediction) for power in POWERS)


class ValueModel:
    """Each of the four steps gives the value with that index, or None."""

    def __init__(self, code: bytes, recipe: Recipe, walk: Walk) -> None:
        self.recipe = recipe
        self.walk = walk
        self.column = walk.own
        self.mixer = Mixer(code, 1 + len(recipe.contexts))
        self.exponents = Level(self.mixer)
        self.literal = NumberModel(self.mixer, 4, recipe.trailing_zeros, self.column.type)
        self.residual = NumberModel(self.mixer, 8, recipe.trailing_zeros)
        self.recency = NumberModel(self.mixer, 12, False)
        self.seen: list[Value] = []
        self.history = [0] * self.column.count
        self.strings = 0

    def decode(self) -> None:
        for index in self.walk.order:
            keys = [self.walk.context_key(context, index) for context in self.recipe.contexts]
            self.mixer.set_all(0, *keys)
            self.column.values[index] = (self.predicted(index) or self.guessed(index)
                                         or self.repeated() or self.new())
        self.mixer.decoder.finish()

    def exponent(self, variant: int) -> int:
        if self.column.type != Type.DECIMAL:
            return 0
        return self.exponents.level(question(3, variant), 19998) - 9999

    def predicted(self, index: int) -> Value | None:
        prediction = self.walk.predict(self.recipe.formula, index)
        if math.isnan(prediction):
            return None
        exponent = self.exponent(1 + powers_reached(prediction))
        return corrected(prediction, exponent, self.residual.number(exponent), self.column.type)

    def guessed(self, index: int) -> Value | None:
        if not self.recipe.guess:
            return None
        guess = self.walk.find(self.column, self.recipe.guess, index)
        if guess is None:
            return None
        right = self.mixer.ask(question(0).plus(self.history[guess]))
        self.history[index] = (2 * self.history[guess] + right) % 4
        return self.column.values[guess] if right else None

    def repeated(self) -> Value | None:
        if not self.seen or self.mixer.ask(question(1)):
            return None
        last = len(self.seen) - 1
        if self.recipe.repeats == BY_RECENCY:
            distance = self.recency.number(0)
            must(distance <= last, "a repeat is too far back")
            return self.seen[last - distance]
        place = 0
        for power in reversed(range(last.bit_length())):
            higher = place + (1 << power)
            if higher <= last and self.mixer.ask(question(2).plus(higher)):
                place = higher
        return self.seen[place]

    def new(self) -> Value:
        if self.column.type == Type.BYTES:
            value = Value(self.strings)
            self.strings += 1
        else:
            exponent = self.exponent(0)
            value = Value(self.literal.number(exponent), exponent)
        if self.recipe.repeats:
            self.seen.append(value)
        return value
