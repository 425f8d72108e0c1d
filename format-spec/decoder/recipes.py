"""columns.md: recipes, their operands and their formulas, as they are stored."""

from dataclasses import dataclass, field
from enum import IntEnum

from .conventions import Reader, bit, bits, defined, must
from .forest import Column, Forest, Type, as_float

OWN, PLACE_IN_ROW, FIRST_COLUMN = 0, 16, 24
ONE_BACK, TWO_BACK, SAME_KEY = LINKS = (10, 11, 12)
CHILD_SUM, SPINE_SUM = SUMS = (2, 3)
PREORDER, POSTORDER, INORDER = range(3)
BY_NUMBER, BY_RECENCY = 1, 2


class Coding(IntEnum):
    PACKED = 0
    LOOKUP = 1
    MODELLED = 2
    LEAVES = 3
    # This one has a flag of its own.
    TABLED = 4


@dataclass(frozen=True)
class Operand:
    origin: int
    relation: int = 0
    view: int = 0
    key: int = 0


@dataclass
class Operation:
    kind: int
    first: int
    second: int


Line = Operand | float | Operation


@dataclass
class Recipe:
    coding: Coding
    walk: int
    repeats: int
    trailing_zeros: bool
    relative_exponents: bool
    formula: list[Line] = field(default_factory=list)
    contexts: list[list[Operand]] = field(default_factory=list)
    guess: Operand | None = None


class RecipeReader:
    def __init__(self, section: Reader, own: Column, forest: Forest) -> None:
        self.section = section
        self.own = own
        self.forest = forest
        self.walk = PREORDER

    def recipe(self) -> Recipe:
        flags = self.section.varint()
        coding = Coding.TABLED if bit(flags, 10) else Coding(bits(flags, 0, 1))
        recipe = Recipe(coding, bits(flags, 2, 3), bits(flags, 7, 8), bit(flags, 9), bit(flags, 11))
        defined(recipe.walk != 3 and recipe.repeats != 3 and flags < 2**12, "recipe flags")
        if coding == Coding.TABLED:
            defined(not any(bit(flags, number) for number in (0, 1, 6, 9)),
                    "flags of a tabled recipe")
        else:
            defined(not recipe.relative_exponents, "relative exponents that are not tabled")
        must(recipe.walk == PREORDER or not self.own.of_trees, "a column of trees has a walk")
        self.walk = recipe.walk
        if bit(flags, 4):
            recipe.formula = [self.line(number) for number in range(self.count(64, "lines"))]
        if bit(flags, 5):
            recipe.contexts = [[self.operand() for _ in range(self.count(4, "operands"))]
                               for _ in range(self.count(5, "contexts"))]
        if bit(flags, 6):
            recipe.guess = self.operand()
            must(recipe.guess.origin == OWN and recipe.guess.view == 0,
                 "a guess is not a value of the own column")
        self.check_parts(recipe, flags)
        return recipe

    def check_parts(self, recipe: Recipe, flags: int) -> None:
        must(self.own.type != Type.BYTES or not recipe.formula, "a column of bytes has a formula")
        if recipe.coding == Coding.PACKED:
            must(flags == 0 or flags >> 4 == 1, "a packed recipe has other parts")
        elif recipe.coding == Coding.LOOKUP:
            must(flags >> 2 == 8 and len(recipe.contexts) == 1, "a lookup is not one context")
            must(all(operand.origin != OWN for operand in recipe.contexts[0]),
                 "a lookup refers to its own column")
        elif recipe.coding == Coding.LEAVES:
            must(flags >> 2 == 0, "a recipe of leaves has other parts")
            must(self.own.type == Type.BYTES, "leaves are not bytes")
        elif recipe.coding == Coding.TABLED:
            must(recipe.repeats or len(recipe.contexts) <= 1,
                 "a tabled recipe has several contexts and no repeats")

    def count(self, most: int, what: str) -> int:
        count = self.section.byte()
        must(1 <= count <= most, f"the number of {what} is out of range")
        return count

    def line(self, number: int) -> Line:
        kind = self.section.byte()
        defined(kind <= 6, "kind of formula line")
        if kind == 0:
            return self.operand()
        if kind == 1:
            word = int.from_bytes(self.section.varint().to_bytes(8, "little"), "big")
            return as_float(word, Type.FLOAT64)
        first, second = self.section.take(2)
        must(max(first, second) < number, "a line refers to one that does not come before it")
        return Operation(kind, first, second)

    def origin(self) -> int:
        origin = self.section.varint()
        must(origin < 2**32 - 1, "an origin is too large")
        defined(not PLACE_IN_ROW < origin < FIRST_COLUMN, "origin")
        if origin >= FIRST_COLUMN:
            self.forest.decoded_column(origin - FIRST_COLUMN)
        return origin

    def operand(self) -> Operand:
        origin = self.origin()
        view, relation = divmod(self.section.byte(), 32)
        defined(relation <= SAME_KEY, "relation")
        defined(view <= SPINE_SUM, "view")
        key = self.origin() if relation == SAME_KEY else 0
        must(relation != SAME_KEY or key != OWN, "a key is the own column")
        column = origin_column(origin, self.own, self.forest)
        must(origin != PLACE_IN_ROW or relation == 0, "the place in a row has a relation")
        if column and column.of_trees:
            must(relation in (0, *LINKS), "a column of trees has a relation of nodes")
        if view in SUMS:
            must(column and not column.of_trees, "a sum is not of a column of nodes")
            must(origin != OWN or self.walk == POSTORDER, "an own sum is not in postorder")
            must(view != CHILD_SUM or relation == 0, "a sum of children has a relation")
        must(origin != OWN or self.own.type != Type.BYTES or view == 0, "own strings have a view")
        return Operand(origin, relation, view, key)


def origin_column(origin: int, own: Column, forest: Forest) -> Column | None:
    """None for a feature."""
    return own if origin == OWN else forest.columns.get(origin - FIRST_COLUMN)
