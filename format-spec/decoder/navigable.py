"""navigable.md: the sections of a navigable block. Each index is made again, and compared."""

from itertools import accumulate, pairwise

from .columns import as_exponents, check_words
from .conventions import Reader, affordable, bit, defined, must
from .forest import Column, Forest, Shapes, Spelling, Type, Value
from .pages import Section, div_up
from .spellings import read_spelling

CHUNK = 512
FAN_OUT = 16
BUCKET = 16
EVERY_ROW, BITMAP, LISTED = range(3)


def decode_navigable_shapes(section: Section, shapes: Shapes, trees: int) -> None:
    chunk_count = div_up(2 * shapes.nodes, CHUNK)
    starts = section.grouped_array(trees)
    positions = section.flat_array(shapes.nodes) if shapes.arity else None
    samples = section.flat_array(chunk_count + 1)
    chunks = [section.words(9) for _ in range(chunk_count)]
    levels = [section.words(chunk_count)]
    while len(levels[-1]) > FAN_OUT:
        levels.append(section.words(div_up(len(levels[-1]), FAN_OUT)))

    parentheses = bits_of([word for chunk in chunks for word in chunk[:8]])
    must(trees or not shapes.nodes, "there are nodes, but no trees")
    must(not starts or starts[0] == 0, "the first tree does not start at 0")
    bounds = list(pairwise([*starts, shapes.nodes]))
    must(all(start <= end for start, end in bounds), "a tree ends before it starts")
    for start, end in bounds:
        add_tree(shapes, parentheses[2 * start:2 * end], positions)
    must(all(parentheses[2 * shapes.nodes:]), "the parentheses are not padded with ones")

    heights = list(accumulate((1 if opens else -1 for opens in parentheses), initial=0))
    check_falls(chunks, heights)
    check_levels(levels, heights)
    sampled = [(2 * node - shapes.depth[node]) // CHUNK for node in range(0, shapes.nodes, 256)]
    must(samples == [*sampled, max(chunk_count - 1, 0)], "a sample is wrong")


def bits_of(words: list[int]) -> list[bool]:
    return [bit(word, number) for word in words for number in range(64)]


def add_tree(shapes: Shapes, parentheses: list[bool], positions: list[int] | None) -> None:
    heights = list(accumulate(1 if opens else -1 for opens in parentheses))
    must(not heights or (min(heights[:-1]) > 0 and heights[-1] == 0),
         "a tree's parentheses are not one tree")
    shapes.add_tree()
    path: list[int] = []
    for opens in parentheses:
        if not opens:
            path.pop()
            continue
        parent = path[-1] if path else None
        position = None if positions is None else positions[len(shapes.parent)]
        if position is not None:
            check_position(shapes, parent, position)
        path.append(shapes.add_node(parent, position))


def check_position(shapes: Shapes, parent: int | None, position: int) -> None:
    if parent is None:
        must(position == 0, "a root's position is not 0")
    elif earlier := shapes.children[parent]:
        must(position > shapes.position[earlier[-1]], "siblings' positions do not rise")


def check_falls(chunks: list[list[int]], heights: list[int]) -> None:
    for number, chunk in enumerate(chunks):
        starts = range(CHUNK * number, CHUNK * (number + 1), 64)
        falls = bytes(heights[start] - min(heights[start:start + 65]) for start in starts)
        must(chunk[8] == int.from_bytes(falls, "little"), "a fall is wrong")


def check_levels(levels: list[list[int]], heights: list[int]) -> None:
    for number, word in enumerate(levels[0]):
        within = heights[CHUNK * number:CHUNK * (number + 1) + 1]
        must(word == within[0] + (min(within) << 32), "a word of level 0 is wrong")
    for below, level in pairwise(levels):
        for number, word in enumerate(level):
            least = min(lower >> 32 for lower in below[FAN_OUT * number:FAN_OUT * (number + 1)])
            must(word == least << 32, "a word of a higher level is wrong")


def decode_navigable_column(section: Section, column: Column, forest: Forest) -> None:
    """Fills in `column`."""
    column.rows = read_rows(section, column, forest.row_count(column))
    must(len(column.rows) == column.count, "the rows are not as many as the values")
    column.spellings = read_spellings(section, column)
    exponents = [0] * column.count
    if column.type == Type.DECIMAL:
        exponents = as_exponents(section.grouped_array(column.count))
    words = section.grouped_array(column.count)
    column.values = list(map(Value, words, exponents))
    check_words(column)
    if column.type == Type.BYTES:
        column.strings = read_dictionary(section, column.count)
        must(set(words) == set(range(len(column.strings))),
             "the words do not use exactly the strings")
    check_index(section, column)
    section.fields.finish()


def read_spellings(section: Section, column: Column) -> list[Spelling]:
    count = section.fields.varint()
    must(count <= column.count, "there are more spellings than values")
    if count == 0:
        return [Spelling()] * column.count
    region = Reader(section.sized_region(), "the spellings")
    spellings = [read_spelling(region, column.type) for _ in range(count)]
    region.finish()
    numbers = section.grouped_array(column.count) if count > 1 else [0] * column.count
    must(max(numbers) < count, "a spelling does not exist")
    return [spellings[number] for number in numbers]


def check_index(section: Section, column: Column) -> None:
    kind = section.fields.byte()
    defined(kind <= 1, "kind of index")
    if kind == 1:
        must(not column.is_list, "a list has an index")
        in_order = sorted(zip((value.word for value in column.values), column.rows))
        must(section.grouped_array(column.count) == [row for _, row in in_order],
             "a column's index is wrong")


def read_rows(section: Section, column: Column, row_count: int) -> list[int]:
    form = section.fields.byte()
    defined(form <= LISTED, "form of rows")
    if form == EVERY_ROW:
        return list(range(row_count))
    if form == BITMAP:
        return read_bitmap(section, row_count)
    rows = section.grouped_array(column.count)
    must(all(row < row_count for row in rows), "a row does not exist")
    must(all(before <= row for before, row in pairwise(rows)), "the rows are out of order")
    must(column.is_list or len(set(rows)) == len(rows), "a row has two values")
    return rows


def read_bitmap(section: Section, row_count: int) -> list[int]:
    rows: list[int] = []
    for first in range(0, row_count, CHUNK):
        earlier, *words = section.words(9)
        must(earlier == len(rows), "a count of the values in earlier rows is wrong")
        rows += [row for row, present in zip(range(first, row_count), bits_of(words)) if present]
    return rows


def read_dictionary(section: Section, values: int) -> list[bytes]:
    count = section.fields.varint()
    must(count <= values, "there are more strings than values")
    symbol_count = section.fields.varint()
    must(symbol_count <= 256, "there are too many symbols")
    symbols = [section.fields.sized() for _ in range(symbol_count)]
    must(all(1 <= len(symbol) <= 8 for symbol in symbols), "a symbol is not of 1 to 8 bytes")
    starts = section.grouped_array(div_up(count, BUCKET))
    region = section.sized_region()

    # The last bucket ends at the region's size, so this keeps the others within it too.
    bounds = list(pairwise([*starts, len(region)]))
    must(all(start <= end for start, end in bounds), "a bucket ends before it starts")
    strings: list[bytes] = []
    total = 0
    for start, end in bounds:
        bucket = Reader(region[start:end], "a bucket")
        string = b""
        for _ in range(min(BUCKET, count - len(strings))):
            shared, codes = bucket.varint(), bucket.sized()
            must(shared <= len(string), "a string shares more bytes than there are")
            must(all(code < symbol_count for code in codes), "a symbol does not exist")
            total += shared + sum(len(symbols[code]) for code in codes)
            affordable(total, "bytes of strings")
            string = string[:shared] + b"".join(symbols[code] for code in codes)
            must(not strings or strings[-1] < string, "the strings are out of order")
            strings.append(string)
        bucket.finish()
    return strings
