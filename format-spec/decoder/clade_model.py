"""tree-models.md: the clade model. A set of labels is an integer with those bits set."""

from dataclasses import dataclass, field

from .conventions import WORD, Reader, mix, must
from .forest import Shapes
from .mixer import Mixer, question


@dataclass(eq=False)
class Split:
    number: int
    children: list["Clade"]
    uses: int = 0
    reorders: int = 0


@dataclass(eq=False)
class Clade:
    number: int
    labels: int
    size: int
    least: int
    made_in: int
    splits: list[Split] = field(default_factory=list)
    visits: int = 0
    last_tree: int = 0
    last_split: Split | None = None
    changes: int = 0
    repeats: int = 0
    start: int = 0


def note(history: int, answer: int, modulus: int = 256) -> int:
    return (2 * history + answer) % modulus


def grade(number: int) -> int:
    length = number.bit_length()
    return number if number < 4 else 2 * length - 2 + (number >> (length - 2)) % 2


def lowest(labels: int) -> int:
    return (labels & -labels).bit_length() - 1


def decode_clade_model(section: Reader, shapes: Shapes, trees: int) -> None:
    must(shapes.arity == 0, "clades are not in an ordered block")
    model = CladeModel(Mixer(section.rest(), 4), shapes)
    root = None
    for model.tree in range(trees):
        shapes.add_tree()
        root = model.root_clade(root)
        model.visit_all(root)
    model.mixer.decoder.finish()


class CladeModel:
    def __init__(self, mixer: Mixer, shapes: Shapes) -> None:
        self.mixer = mixer
        self.shapes = shapes
        self.tree = 0
        self.clades_made = self.splits_made = 0
        self.leaves: list[Clade] = []
        self.by_least: dict[int, list[Clade]] = {}
        self.recent_repeats = self.recent_reorders = 0

    def ask(self, kind: int, *keys: int) -> int:
        self.mixer.set_all(*keys)
        return self.mixer.ask(question(kind))

    def make_clade(self, labels: int) -> Clade:
        clade = Clade(self.clades_made, labels, labels.bit_count(), lowest(labels), self.tree)
        self.clades_made += 1
        if clade.size == 1:
            self.leaves.append(clade)
        else:
            self.by_least.setdefault(clade.least, []).append(clade)
        return clade

    def root_clade(self, previous: Clade | None) -> Clade:
        self.mixer.set_all(0, 0, 0, 0)
        if previous and self.mixer.ask(question(0)):
            return previous
        new = self.mixer.count(question(2))
        must(new <= self.shapes.nodes - len(self.shapes.parent), "a tree has too many new leaves")
        pool = recent = 0
        for label, leaf in enumerate(self.leaves):
            answer = self.ask(1, recent % 16, label, grade(self.tree - leaf.last_tree),
                              256 * self.tree + grade(self.tree // leaf.visits))
            recent = note(recent, answer, WORD)
            pool |= answer << label
        must(pool or new, "a tree has no leaves")
        return self.compose(pool, new, None)

    def visit_all(self, root: Clade) -> None:
        pending: list[tuple[Clade, int | None, bool, bool]] = [(root, None, False, False)]
        while pending:
            clade, parent, moved, repeated = pending.pop()
            node = self.shapes.add_node(parent)
            self.shapes.clades.append(clade.number)
            if clade.size > 1:
                repeated = repeated or self.becomes_repeated(clade, moved)
                split = self.find_split(clade, moved, repeated)
                changed = self.use_split(clade, split)
                pending += [(child, node, changed, repeated) for child in reversed(split.children)]
            clade.visits += 1
            clade.last_tree = self.tree
            clade.start = len(self.shapes.labels)
            if clade.size == 1:
                self.shapes.labels.append(clade.least)

    def fresh(self, clade: Clade) -> bool:
        return self.tree - clade.last_tree == 1

    def becomes_repeated(self, clade: Clade, moved: bool) -> bool:
        if clade.visits == 0 or clade.size < 8:
            return False
        flags = 2 * self.fresh(clade) + moved
        answer = self.ask(8, 256 * grade(clade.size) + flags,
                          256 * clade.repeats + min(clade.visits, 9),
                          256 * (self.recent_repeats % 64) + flags, clade.number)
        clade.repeats = note(clade.repeats, answer)
        self.recent_repeats = note(self.recent_repeats, answer, WORD)
        return bool(answer)

    def find_split(self, clade: Clade, moved: bool, repeated: bool) -> Split:
        if clade.last_split is None:
            return clade.splits[0]
        if repeated:
            clade.last_split.reorders = note(clade.last_split.reorders, 0)
            return clade.last_split
        if split := self.choose_split(clade, moved):
            self.order_children(split, 2 * moved + self.fresh(clade))
            return split
        return self.compose(clade.labels, 0, clade).splits[-1]

    @staticmethod
    def use_split(clade: Clade, split: Split) -> bool:
        """Returns whether the split has changed."""
        split.uses += 1
        place = clade.splits.index(split)
        while place > 0 and clade.splits[place - 1].uses <= split.uses:
            clade.splits[place - 1:place + 1] = split, clade.splits[place - 1]
            place -= 1
        changed = split.number != (clade.last_split.number if clade.last_split else 0)
        clade.changes = note(clade.changes, changed)
        clade.last_split = split
        return changed

    def choose_split(self, clade: Clade, moved: bool) -> Split | None:
        if clade.size == 2:
            return clade.splits[0]
        others = clade.visits
        for place, split in enumerate(clade.splits):
            others -= split.uses
            was_last = split is clade.last_split
            flags = 2 * (2 * self.fresh(clade) + was_last)
            if self.ask(10 if place else 9,
                        65536 * grade(split.uses) + 256 * grade(others) + was_last,
                        256 * clade.changes + flags + moved,
                        65536 * grade(clade.size) + 256 * clade.visits.bit_length() + flags
                        + (others == 0),
                        2 * split.number + was_last):
                return split
        return None

    def order_children(self, split: Split, flags: int) -> None:
        children = split.children
        count = len(children)
        any_moved = False
        for i in range(count - 1):
            j = i
            while j < count - 1:
                a, b = children[j:j + 2]
                r = 2 * min(count - j, 4) + (j == i)
                if self.ask(11, 256 * r + 4 * (a.least < b.least) + 2 * (a.size < b.size)
                            + (a.size > b.size),
                            65536 * split.reorders + 256 * min(split.uses, 8) + r,
                            256 * (self.recent_reorders % 16) + flags,
                            mix(2**32 * split.number + a.number, i)):
                    break
                j += 1
            children.insert(i, children.pop(j))
            any_moved = any_moved or j != i
        split.reorders = note(split.reorders, any_moved)
        self.recent_reorders = note(self.recent_reorders, any_moved, WORD)

    def next_piece(self, pool: int, pieces: int, is_whole: bool) -> Clade:
        left = pool.bit_count()
        candidates = [clade for clade in self.by_least.get(lowest(pool), [])
                      if clade.made_in < self.tree and clade.labels & pool == clade.labels
                      and not (is_whole and pieces == 0 and clade.size == left)]
        candidates.sort(key=lambda clade: (clade.size, clade.visits, clade.number), reverse=True)
        for rank, clade in enumerate(candidates):
            rest = min(left - clade.size, 3)
            rarity = 65536 * grade(self.tree // clade.visits)
            if self.ask(3, 65536 * (4 * rest + min(pieces, 3)) + 256 * grade(rank)
                        + min(len(candidates) - 1 - rank, 3),
                        rarity + 256 * (self.tree - clade.last_tree).bit_length() + rest,
                        rarity + 256 * clade.size.bit_length() + (left // clade.size).bit_length(),
                        clade.number):
                return clade
        return self.leaves[lowest(pool)]

    def compose(self, pool: int, new: int, whole: Clade | None) -> Clade:
        pieces: list[Clade] = []
        while pool:
            pieces.append(self.next_piece(pool, len(pieces), whole is not None))
            pool -= pieces[-1].labels
        pieces.sort(key=lambda piece: self.leaves[piece.least].start)
        part = Part(self.mixer, pieces, new, whole.number if whole else 2**32 - 1)
        # The nodes that still lack children: how many each will have, and those that it has.
        unfinished: list[tuple[int, list[Clade]]] = []
        while True:
            if degree := part.degree(is_top=not unfinished):
                unfinished.append((degree, []))
                continue
            clade = part.piece() or self.make_clade(1 << len(self.leaves))
            while unfinished and len(unfinished[-1][1]) + 1 == unfinished[-1][0]:
                children = unfinished.pop()[1] + [clade]
                if whole and not unfinished:
                    clade = whole
                else:
                    clade = self.make_clade(sum(child.labels for child in children))
                clade.splits.append(Split(self.splits_made, children))
                self.splits_made += 1
            if not unfinished:
                return clade
            unfinished[-1][1].append(clade)


@dataclass
class Part:
    """The questions about the nodes of a part that is being composed."""

    mixer: Mixer
    pieces: list[Clade]
    new: int
    whole_number: int
    open: int = 1
    choice: int = 0
    counts: int = 0

    def degree(self, is_top: bool) -> int:
        spare = len(self.pieces) + self.new - self.open
        degree = 0
        if spare > 0:
            self.mixer.set_all(is_top, 65536 * grade(spare) + 256 * grade(self.open) + is_top,
                               2 * self.counts + is_top,
                               self.whole_number if is_top else 2**32 + grade(spare // self.open))
            if self.open == 1 or self.mixer.ask(question(4)):
                degree = 2
                while degree <= spare and self.mixer.ask(question(5).plus(min(degree, 8))):
                    degree += 1
            self.counts = (4 * self.counts + min(degree, 3)) % 256
        self.open += degree - 1
        return degree

    def piece(self) -> Clade | None:
        """None for a new leaf."""
        listed = len(self.pieces)
        self.mixer.set_all(0, grade(listed), 256 * grade(listed) + grade(self.choice), self.counts)
        if self.new > 0 and (listed == 0 or self.mixer.ask(question(6))):
            self.new -= 1
            return None
        if listed > 1:
            self.choice = min(self.choice, listed - 1) + self.mixer.signed(question(7))
        else:
            self.choice = 0
        must(0 <= self.choice < listed, "a piece does not exist")
        return self.pieces.pop(self.choice)
