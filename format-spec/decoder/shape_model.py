"""tree-models.md: the shape model."""

from .conventions import WORD, Reader, must
from .forest import Shapes
from .mixer import Mixer, Question, question


def decode_shape_model(section: Reader, shapes: Shapes, trees: int) -> None:
    mixer = Mixer(section.rest(), 4)
    recent = 0
    trails: list[int] = []
    degrees: list[int] = []
    for _ in range(trees):
        shapes.add_tree()
        mixer.set_all(0, 0, 0, 0)
        pending: list[tuple[int | None, int]] = [] if mixer.ask(question(0)) else [(None, 0)]
        while pending:
            parent, position = pending.pop()
            node = shapes.add_node(parent, position)
            place = lineage = sibling = sibling_size = 0
            if parent is not None:
                earlier = shapes.earlier_siblings[node]
                place = 4 * min(earlier, 3) + min(degrees[parent] - 1 - earlier, 3)
                lineage = trails[parent]
                if earlier:
                    previous = shapes.children[parent][-2]
                    sibling, sibling_size = min(degrees[previous], 15), node - previous
            around = 256 * (lineage % 16) + 16 * place + sibling
            mixer.set_all(256 * around + sibling_size.bit_length(), min(shapes.depth[node] + 1, 64),
                          4096 * (lineage % 2**24) + around, 65536 * recent + place)
            positions = child_positions(mixer, shapes, len(pending))
            pending += [(node, position) for position in reversed(positions)]
            degrees.append(len(positions))
            recent = (16 * recent + min(len(positions), 15)) % WORD
            trails.append((256 * lineage + 16 * place + min(len(positions), 15)) % WORD)
    mixer.decoder.finish()


def child_positions(mixer: Mixer, shapes: Shapes, pending: int) -> list[int]:
    positions: list[int] = []
    for position in range(shapes.arity):
        if mixer.ask(Question(2 * position + bool(positions), 2 if position else 1)):
            positions.append(position)
    if shapes.arity:
        return positions
    degree = 0
    while degree < 6 and mixer.ask(Question(degree, 2 if degree else 1)):
        degree += 1
    if degree == 6:
        degree += mixer.count(Question(6, 3))
    must(len(shapes.parent) + pending + degree <= shapes.nodes, "a node has too many children")
    return list(range(degree))
