"""tabled.md: tabled values."""

import math

from .conventions import Reader, must
from .forest import LARGEST_EXPONENT, Type, Value
from .operands import Walk, corrected, with_ordinal
from .recipes import BY_RECENCY, Recipe
from .tabled_sequences import TabledSequence
from .value_model import powers_reached


class TabledValues:
    """`predicted`, `repeated` and `new` are the three steps. `key` is the last context's."""

    def __init__(self, section: Reader, recipe: Recipe, walk: Walk) -> None:
        self.recipe = recipe
        self.walk = walk
        self.column = walk.own
        most = self.column.count
        self.residuals = TabledSequence(section, most) if recipe.formula else None
        # The column's own sequence stands where the last context's would, and has its key.
        self.places = [TabledSequence(section, most)
                       for _ in range(max(len(recipe.contexts), 1) if recipe.repeats else 0)]
        self.literals = TabledSequence(section, most) if self.column.type != Type.BYTES else None
        self.lists: dict[tuple[int, int], list[Value]] = {}
        self.strings = 0

    def decode(self) -> None:
        for index in self.walk.order:
            keys = [self.walk.context_key(context, index) for context in self.recipe.contexts]
            keys = keys or [0]
            missed: list[list[Value]] = []
            value = (self.predicted(index, keys[-1]) or self.repeated(keys, missed)
                     or self.new(keys[-1]))
            for earlier in missed:
                earlier.append(value)
            self.column.values[index] = value
        for sequence in (self.residuals, *self.places, self.literals):
            if sequence:
                sequence.finish()

    def exponent(self, stated: int) -> int:
        if self.column.type != Type.DECIMAL:
            return 0
        must(abs(stated) <= LARGEST_EXPONENT, "a tag's exponent is out of range")
        return stated

    def predicted(self, index: int, key: int) -> Value | None:
        prediction = self.walk.predict(self.recipe.formula, index)
        if not self.residuals or math.isnan(prediction):
            return None
        residual, tag = self.residuals.read(key)
        relative_to = powers_reached(prediction) if self.recipe.relative_exponents else 0
        return corrected(prediction, self.exponent(tag + relative_to), residual, self.column.type)

    def repeated(self, keys: list[int], missed: list[list[Value]]) -> Value | None:
        """Adds to `missed` each list in which the value was not found."""
        for number, (places, key) in enumerate(zip(self.places, keys)):
            is_of_column = places is self.places[-1]
            earlier = self.lists.setdefault((number, 0 if is_of_column else key), [])
            place = places.read(key).word if earlier else 0
            must(place <= len(earlier), "a place is beyond its list")
            if place:
                return earlier[-place if self.recipe.repeats == BY_RECENCY else place - 1]
            missed.append(earlier)
        return None

    def new(self, key: int) -> Value:
        if not self.literals:
            self.strings += 1
            return Value(self.strings - 1)
        ordinal, tag = self.literals.read(key)
        return with_ordinal(ordinal, self.exponent(tag), self.column.type)
