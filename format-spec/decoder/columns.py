"""columns.md: a column's section."""

from collections import Counter
from itertools import accumulate
from typing import Hashable, Sequence

from .conventions import Reader, bit, defined, must, signed
from .forest import LARGEST_EXPONENT, Column, Forest, Shapes, Spelling, Type, Value
from .operands import Walk, corrected
from .recipes import PREORDER, Coding, Operand, Recipe, RecipeReader, origin_column
from .sequences import read_blob, read_first_uses, read_integers
from .spellings import read_spelling
from .tabled_text import TabledText
from .tabled_values import TabledValues
from .text_model import TextModel
from .value_model import ValueModel

EVERY_ROW, SAME_ROWS, BY_KEYS, BY_GAPS, BY_COUNTS = range(15, 20)


def decode_column(section: Reader, column: Column, forest: Forest, templates: bytes) -> None:
    """Fills in `column`. `forest` has the columns that were decoded before it."""
    recipe = RecipeReader(section, column, forest).recipe()
    column.rows = read_presence(section, column, forest)
    must(len(column.rows) == column.count, "the rows are not as many as the values")
    must(column.is_list or len(column.by_row) == column.count, "a row has two values")
    column.spellings = read_spellings(section, column)
    strings = section.varint() if column.type == Type.BYTES else 0
    must(strings <= column.count, "there are more strings than values")
    read_values(section, recipe, Walk(forest, column, recipe.walk), strings)
    check_words(column)
    if column.type == Type.BYTES:
        numbers = number_by_first_use([value.word for value in column.values])
        must(len(set(numbers)) == strings, "the words do not use exactly the strings")
        column.values = [Value(number) for number in numbers]
        read_strings(section, Walk(forest, column, PREORDER), strings, templates)
    section.finish()


def check_words(column: Column) -> None:
    word_limit = {Type.BOOL: 2, Type.FLOAT32: 2**32}.get(column.type, 2**64)
    must(all(value.word < word_limit for value in column.values), "a word is not of its type")


def number_by_first_use(keys: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def node_class(shapes: Shapes, node: int) -> int:
    return (2 if shapes.children[node] else 1) * (4 if shapes.parent[node] is None else 1)


def read_presence(section: Reader, column: Column, forest: Forest) -> list[int]:
    coding = section.byte()
    must(coding != 0, "the presence is 0")
    defined(coding <= BY_COUNTS, "presence")
    rows = range(forest.row_count(column))
    if coding <= EVERY_ROW:
        must(coding == EVERY_ROW or not column.of_trees, "trees have no classes")
        return [row for row in rows if column.of_trees or coding & node_class(forest.shapes, row)]
    if coding == BY_GAPS:
        sums = list(accumulate(read_integers(section, column.count)))
        must(not sums or sums[-1] < len(rows), "a row does not exist")
        return sums
    if coding == BY_COUNTS:
        return repeat_rows(read_integers(section, len(rows)), column)
    other = forest.decoded_column(section.varint())
    must(other.of_trees == column.of_trees, "the rows are those of another scope")
    if coding == SAME_ROWS:
        return other.rows
    must(other.type == Type.UINT64 and not other.is_list and other.count == len(rows) > 0,
         "the keys are not those of one uint64 a row")
    key_count = section.varint()
    must(key_count <= column.count, "there are more keys than values")
    keys = Counter(accumulate(read_integers(section, key_count)))
    largest = max(other.values).word
    must(largest <= forest.shapes.nodes + len(forest.shapes.roots), "a keyed value is too large")
    must(max(keys, default=0) <= largest, "a key is too large")
    return repeat_rows([keys[value.word] for value in other.values], column)


def repeat_rows(times: list[int], column: Column) -> list[int]:
    must(sum(times) == column.count, "the rows' counts do not add up to the values")
    return [row for row, count in enumerate(times) for _ in range(count)]


def read_spellings(section: Reader, column: Column) -> list[Spelling]:
    count = section.varint()
    must(count <= column.count, "there are more spellings than values")
    if count == 0:
        return [Spelling()] * column.count
    blob = Reader(read_blob(section), "the spellings")
    spellings = [read_spelling(blob, column.type) for _ in range(count)]
    blob.finish()
    numbers = read_integers(section, column.count) if count > 1 else [0] * column.count
    must(max(numbers) < count, "a spelling does not exist")
    return [spellings[number] for number in numbers]


def read_exponents(section: Reader, kind: Type, count: int) -> list[int]:
    if kind != Type.DECIMAL:
        return [0] * count
    return as_exponents(read_integers(section, count))


def as_exponents(words: list[int]) -> list[int]:
    exponents = [signed(word) for word in words]
    must(all(abs(e) <= LARGEST_EXPONENT for e in exponents), "an exponent is out of range")
    return exponents


def read_plain_words(section: Reader, kind: Type, count: int, strings: int) -> list[Value]:
    if kind == Type.BYTES:
        return [Value(word) for word in read_first_uses(section, count, strings)]
    exponents = read_exponents(section, kind, count)
    return list(map(Value, read_integers(section, count), exponents))


def read_values(section: Reader, recipe: Recipe, walk: Walk, strings: int) -> None:
    column = walk.own
    column.values = [Value(0)] * column.count
    if recipe.coding == Coding.MODELLED:
        ValueModel(section.sized(), recipe, walk).decode()
    elif recipe.coding == Coding.TABLED:
        TabledValues(section, recipe, walk).decode()
    elif recipe.coding == Coding.LEAVES:
        column.values = [Value(label) for label in walk.shapes.labels]
        must(len(column.values) == column.count, "the labels are not as many as the values")
    elif recipe.coding == Coding.LOOKUP:
        entries = number_by_first_use([walk.context_key(recipe.contexts[0], index)
                                       for index in walk.order])
        table = read_plain_words(section, column.type, len(set(entries)), strings)
        column.values = [table[entry] for entry in entries]
    elif recipe.formula:
        exponents = read_exponents(section, column.type, column.count)
        for index, residual in zip(walk.order, read_integers(section, column.count)):
            prediction = walk.predict(recipe.formula, index)
            column.values[index] = corrected(prediction, exponents[index], residual, column.type)
    else:
        column.values = read_plain_words(section, column.type, column.count, strings)


def read_strings(section: Reader, walk: Walk, count: int, templates: bytes) -> None:
    coding = section.byte()
    defined(coding <= 3, "coding of strings")
    if coding == 0:
        lengths = read_integers(section, count)
        blob = Reader(read_blob(section), "the strings")
        walk.own.strings = [blob.take(length) for length in lengths]
        blob.finish()
    elif coding == 1:
        *walk.own.strings, unended = read_blob(section).split(b"\0")
        must(len(walk.own.strings) == count and not unended, "the zeros do not end the strings")
    elif coding == 2:
        read_modelled_strings(section, walk, count, templates)
    else:
        read_tabled_strings(section, walk, count)


def read_modelled_strings(section: Reader, walk: Walk, count: int, templates: bytes) -> None:
    column = walk.own
    flags = section.byte()
    defined(flags <= 7, "flags of modelled strings")
    operands = RecipeReader(section, column, walk.forest)
    like = operands.operand() if bit(flags, 0) else None
    context = operands.operand() if bit(flags, 1) else None
    source = like_column(like, walk)
    total = section.varint()
    model = TextModel(section.rest(), count, total, known=templates if bit(flags, 2) else b"")
    for index, value in enumerate(column.values):
        if value.word == len(column.strings):
            column.strings.append(model.string(string_found(walk, source, like, index),
                                               walk.key(context, index) if context else 0))
    model.finish()


def read_tabled_strings(section: Reader, walk: Walk, count: int) -> None:
    column = walk.own
    flags = section.byte()
    defined(flags <= 1, "flags of tabled strings")
    like = RecipeReader(section, column, walk.forest).operand() if bit(flags, 0) else None
    source = like_column(like, walk)
    total = section.varint()
    text = TabledText(section, count, total)
    for index, value in enumerate(column.values):
        if value.word == len(column.strings):
            column.strings.append(text.string(string_found(walk, source, like, index)))
    text.finish()


def like_column(like: Operand | None, walk: Walk) -> Column | None:
    source = origin_column(like.origin, walk.own, walk.forest) if like else None
    must(not like or (source and source.type == Type.BYTES and like.view == 0),
         "a like is not a string")
    return source


def string_found(walk: Walk, source: Column | None, like: Operand | None, current: int) -> bytes:
    if source and like and (index := walk.find(source, like, current)) is not None:
        return source.strings[source.values[index].word]
    return b""
