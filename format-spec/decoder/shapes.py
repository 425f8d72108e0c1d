"""shapes.md: shapes as Catalan indexes or natural words. A word is a string of 0s and 1s."""

from functools import lru_cache
from math import comb

from .conventions import OverLimit, Reader, bit, bits, defined, must
from .forest import Shapes

PREORDER, SPLIT, LEVEL = range(3)
SPLIT_LIMIT = 100_000


def add_word(shapes: Shapes, word: str) -> None:
    """Gives the last tree of `shapes`, which has a node, the shape of this word."""
    if shapes.arity == 0:
        path = [shapes.add_node(None)]
        for step in word:
            if step == "1":
                path.append(shapes.add_node(path[-1]))
            else:
                path.pop()
        return
    places: list[tuple[int | None, int]] = [(None, 0)]
    for step in word:
        parent, position = places.pop()
        if step == "1":
            node = shapes.add_node(parent, position)
            places += [(node, position) for position in reversed(range(shapes.arity))]


def natural_word(field: int, ones: int, arity: int) -> str:
    word = format(field, f"0{arity * ones}b") if ones else ""
    steps = [step for step, digit in enumerate(word) if digit == "1"]
    must(len(steps) == ones and all(step <= arity * i for i, step in enumerate(steps)),
         "a natural field is not a word")
    return word


@lru_cache(maxsize=4096)
def catalan(ones: int) -> int:
    return comb(2 * ones, ones) // (ones + 1)


def preorder_word(index: int, ones: int) -> str:
    zeros = ones
    paths = comb(2 * ones, ones)
    word = []
    while (steps := ones + zeros) > 0:
        earlier = paths * (zeros - ones) // steps
        if index >= earlier:
            word.append("1")
            index -= earlier
            paths = paths * ones // steps
            ones -= 1
        else:
            word.append("0")
            paths = paths * zeros // steps
            zeros -= 1
    return "".join(word)


def split_word(index: int, ones: int) -> str:
    word = []
    subtrees = [(index, ones)]
    while subtrees:
        index, size = subtrees.pop()
        word.append("1" if size else "0")
        if size:
            left, right = 0, size - 1
            while index >= (term := catalan(left) * catalan(right)):
                index -= term
                left, right = left + 1, right - 1
            subtrees += [(index % catalan(right), right), (index // catalan(right), left)]
    return "".join(word[:-1])


def level_word(index: int, ones: int) -> str:
    """The ordinary word of the tree that has this index in level order."""
    level = preorder_word(catalan(ones) - 1 - index, ones) + "0"
    left_step: dict[int, int] = {}
    for step, digit in enumerate(level):
        if digit == "1":
            left_step[step] = 2 * len(left_step) + 1
    word = []
    steps = [0]
    while steps:
        step = steps.pop()
        word.append(level[step])
        if step in left_step:
            steps += [left_step[step] + 1, left_step[step]]
    return "".join(word[:-1])


def indexed_word(index: int, ones: int, order: int = PREORDER) -> str:
    must(index < catalan(ones), "an index is too large")
    return (preorder_word, split_word, level_word)[order](index, ones)


def index_width(ones: int) -> int:
    return (catalan(ones) - 1).bit_length()


def decode_shape_section(section: Reader, shapes: Shapes, trees: int) -> None:
    coding = section.byte()
    order, limit = bits(coding, 0, 1), bits(coding, 2, 6)
    defined(order != 3 and not bit(coding, 7), "coding of a shape section")
    must(limit > 0 or order == PREORDER, "there is an order, but there are no indexes")
    must(limit == 0 or shapes.arity in (0, 2), "trees of this arity have no indexes")
    sizes = read_tree_sizes(section, trees, shapes.nodes)
    arity = shapes.arity or 2
    all_ones = [size if shapes.arity else max(size - 1, 0) for size in sizes]

    def is_indexed(ones: int) -> bool:
        return limit > 0 and ones <= 1 << limit

    if order == SPLIT and any(is_indexed(ones) and ones > SPLIT_LIMIT for ones in all_ones):
        raise OverLimit("a tree is too large for the split order")
    # No index is narrower than this, which spares working out the width of one that is not there.
    must(sum(max(ones - 2, 0) for ones in all_ones) <= 8 * section.left(), "shapes are missing")
    fields = section.bit_fields([index_width(ones) if is_indexed(ones) else arity * ones
                                 for ones in all_ones])
    for size, ones, field in zip(sizes, all_ones, fields):
        shapes.add_tree()
        if size and is_indexed(ones):
            add_word(shapes, indexed_word(field, ones, order))
        elif size:
            add_word(shapes, natural_word(field, ones, arity))


def read_tree_sizes(section: Reader, trees: int, total: int) -> list[int]:
    if trees <= 1:
        must(trees == 1 or total == 0, "there are nodes, but no trees")
        return [total] * trees
    form = section.byte()
    width, shift = bits(form, 0, 4), bits(form, 5, 7)
    if width == 0:
        must(shift == 0, "sizes of no width have a shift")
        must(total % trees == 0, "trees of one size do not make the total")
        return [total // trees] * trees
    least = section.varint()
    sizes = [least + (field << shift) for field in section.bit_fields([width] * (trees - 1))]
    must(total - sum(sizes) >= least, "too few nodes are left for the last tree")
    return sizes + [total - sum(sizes)]
