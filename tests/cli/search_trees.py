"""AVL and red-black trees grown by insertions and deletions, as a storage engine grows them."""

import random


class Node:
    """`rank` is the height in an AVL tree, and the black height in a red-black tree."""

    __slots__ = ("key", "rank", "child")

    def __init__(self, key, rank=1):
        self.key, self.rank = key, rank
        self.child = [NIL, NIL] if rank else None

    def gap(self, side):
        return self.rank - self.child[side].rank

    def lift(self, side):
        top = self.child[side]
        self.child[side], top.child[1 - side] = top.child[1 - side], self
        return top

    def measured(self):
        if self is not NIL:
            self.rank = 1 + max(self.child[0].rank, self.child[1].rank)
        return self


NIL = Node(None, 0)


def mend_avl(node, _):
    lean = node.child[1].rank - node.child[0].rank
    if abs(lean) > 1:
        tall = int(lean > 0)
        below = node.child[tall]
        if below.gap(1 - tall) < below.gap(tall):
            node.child[tall] = below.lift(1 - tall)
        node = node.lift(tall)
        for child in node.child:
            child.measured()
    return node.measured()


def mend_red_black(node, side):
    """A red node has its parent's rank. `side` is the subtree that changed."""
    other, changed, gap = 1 - side, node.child[side], node.gap(side)
    if gap == 0 and 0 in (changed.gap(0), changed.gap(1)):
        if node.gap(other) == 0:
            node.rank += 1
            return node
        if changed.gap(other) == 0:
            node.child[side] = changed.lift(other)
        return node.lift(side)
    if gap < 2:
        return node
    if node.gap(other) == 0:
        top = node.lift(other)
        top.child[side] = mend_red_black(node, side)
        return top
    node.rank -= 1
    sibling = node.child[other]
    if 0 not in (sibling.gap(0), sibling.gap(1)):
        return node
    if sibling.gap(other) != 0:
        node.child[other] = sibling.lift(side)
    top = node.lift(other)
    top.rank += 1
    return top


def toggle(node, key, mend):
    """Inserts the key, or deletes it if it is there."""
    if node is NIL:
        return Node(key)
    if key == node.key:
        if NIL in node.child:
            return node.child[node.child[0] is NIL]
        following = node.child[1]
        while following.child[0] is not NIL:
            following = following.child[0]
        key = node.key = following.key
    side = int(key >= node.key)
    node.child[side] = toggle(node.child[side], key, mend)
    return mend(node, side)


def as_object(node, family, parent_rank=0):
    if node is NIL:
        return None
    fields = {"key": node.key}
    if family == "red-black":
        fields["color"] = "red" if node.rank == parent_rank else "black"
    else:
        fields["height"] = node.rank
    left, right = (as_object(child, family, node.rank) for child in node.child)
    return {**fields, "left": left, "right": right}


def search_tree(family, size, seed=0):
    """Nested dictionaries. A quarter as many keys again are inserted, and then deleted."""
    source = random.Random(seed)
    keys = source.sample(range(10**7), size + size // 4)
    root = NIL
    for key in keys + source.sample(keys, size // 4):
        root = toggle(root, key, mend_avl if family == "avl" else mend_red_black)
    return as_object(root, family)
