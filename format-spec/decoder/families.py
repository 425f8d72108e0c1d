"""families.md: the family section."""

from . import arithmetic, grammars
from .conventions import Reader, bit, bits, defined, must
from .forest import Shapes
from .shapes import decode_shape_section, read_tree_sizes

BINARY, ORDERED, FULL, KARY, DEGREES, AVL, RED_BLACK, BTREE = range(8)
LARGEST_DEGREE = 4096
LARGEST_LIMIT = 10_000


def decode_family_section(section: Reader, shapes: Shapes, trees: int) -> None:
    header = section.byte()
    family, has_marks, mode = bits(header, 0, 2), bit(header, 3), bits(header, 4, 7)
    defined(mode <= (0 if family in (BINARY, ORDERED) else 2), "family mode")
    defined(family == RED_BLACK or not has_marks, "marks in this family")
    if family in (BINARY, ORDERED):
        must(shapes.arity == (2 if family == BINARY else 0), "the arity is not the family's")
        decode_shape_section(section, shapes, trees)
    elif family == FULL:
        decode_full_trees(section, shapes, trees, mode)
    else:
        roots = read_grammar(section, family)
        total = section.varint() if family == BTREE else shapes.nodes
        must(total <= shapes.nodes, "there are more leaves than nodes")
        sizes = read_tree_sizes(section, trees, total)
        decode_grammar_trees(section, shapes, roots, sizes, mode, has_marks)


def read_grammar(section: Reader, family: int) -> list[grammars.Choice]:
    if family == KARY:
        arity = section.varint()
        must(1 <= arity <= 255, "K is out of range")
        return grammars.kary(arity)
    if family == DEGREES:
        degrees = [0] + [section.varint() for _ in range(section.varint())]
        must(degrees == sorted(set(degrees)), "the degrees do not rise")
        must(degrees[-1] <= LARGEST_DEGREE, "a degree is too large")
        return grammars.degrees(degrees)
    if family == BTREE:
        least, most = section.varint(), section.varint()
        must(2 <= least <= most <= LARGEST_DEGREE, "A or B is out of range")
        return grammars.btree(least, most)
    return grammars.avl() if family == AVL else grammars.red_black()


def decode_full_trees(section: Reader, shapes: Shapes, trees: int, mode: int) -> None:
    parities = section.bit_fields([1] * trees) if mode == 2 else [mode] * trees
    doubled = shapes.nodes - parities.count(0)
    must(doubled >= 0 and doubled % 2 == 0, "full trees cannot have that many nodes")
    skeletons = Shapes(2, doubled // 2)
    decode_shape_section(section, skeletons, trees)

    def two_children(inner: int) -> list[int | None]:
        return [skeletons.child_at(inner, 0), skeletons.child_at(inner, 1)]

    for root, is_even in zip(skeletons.roots, parities):
        shapes.add_tree()
        if is_even and root is None:
            continue
        # Each is a node of the skeleton or None for a leaf, and the parent that it will have.
        pending: list[tuple[int | None, int | None]] = [(root, None)]
        while pending:
            inner, parent = pending.pop()
            node = shapes.add_node(parent)
            children = [] if inner is None else two_children(inner)
            if is_even and parent is None:
                must(shapes.arity == 0, "a three-way root is not in an ordered block")
                second = children.pop()
                must(second is not None, "a three-way root's second child is a leaf")
                children += two_children(second or 0)
            pending += [(child, node) for child in reversed(children)]


def decode_grammar_trees(section: Reader, shapes: Shapes, roots: list[grammars.Choice],
                         sizes: list[int], mode: int, has_marks: bool) -> None:
    def add_node(parent: int | None, position: int, is_red: bool) -> int:
        must(has_marks or not is_red, "a node is red, but there are no marks")
        if has_marks:
            shapes.marks.append(int(is_red))
        return shapes.add_node(parent, position)

    largest = max(sizes, default=0)
    limit = section.varint() if mode == 2 else (largest, 0)[mode]
    must(mode != 2 or (0 < limit < largest and limit in sizes), "the limit is not a middle size")
    must(limit <= LARGEST_LIMIT, "the limit is too large")
    counts = [grammars.family_count(roots, size) for size in sizes if 1 <= size <= limit]
    must(all(counts), "the family has no tree of a stored size")
    indexes = iter(section.bit_fields([(count - 1).bit_length() for count in counts]))
    code = section.rest()
    must(largest > limit or not code, "there is a code, but no tree is above the limit")
    linear = grammars.LinearCoding(roots, arithmetic.Decoder(code))
    for size in sizes:
        shapes.add_tree()
        if size > limit:
            must(linear.tree(add_node) == size, "a tree does not have its stored size")
        elif size:
            grammars.build(roots, size, next(indexes), add_node)
    linear.decoder.finish()
