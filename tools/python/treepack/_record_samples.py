"""Schemas and dictionaries that are worked out from trees."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from . import _native, _options
from ._errors import MisuseError
from ._record_codec import lone_tree
from ._record_schema import Schema, from_plain, to_plain
from ._tree import Tree

# A batch of copied trees ends at either of these.
TREES_AT_ONCE = 2048
NODES_AT_ONCE = 1 << 20


def infer_schema(trees: Iterable[Tree]) -> Schema:
    """A schema that takes every one of the trees, which may be a forest.

    Each name gets a nullable column of the first type that holds its values exactly, and each place
    in a list gets its own, such as `range[0]`. Only a part of a forest is held at a time.
    """
    # A batch that does not change the schema is let go. A type that a later one brings may not hold
    # its values, as uint64 does not hold -1, so then there is another pass.
    source = list(trees) if isinstance(trees, Iterator) else trees
    kept: list[_native.LoneTree] = []
    found = None
    needs_pass = True
    while needs_pass:
        needs_pass = has_let_go = False
        for batch in _batches(source, kept):
            wider = _native.infer_schema(kept + batch)
            if wider == found:
                has_let_go = True
            else:
                kept += batch
                found, needs_pass = wider, has_let_go
    if found is None:
        raise MisuseError("there are no trees to infer a schema from")
    return from_plain(found)


def train_dictionaries(schema: Schema, trees: Iterable[Tree], *,
                       most_bytes: int = 64 << 10) -> Schema:
    """The schema with a new dictionary for each column whose records would be shorter for one.

    The result still takes every tree that `schema` does, but its records are different.

    Args:
        trees: Samples, which are all held in memory. Values that the schema lacks are passed over.
        most_bytes: The size of each dictionary.
    """
    plain, size = to_plain(schema), _options.positive("most_bytes", most_bytes)
    samples = list(_copies(trees))
    if not samples:
        raise MisuseError("there are no trees to train on")
    return from_plain(_native.train_dictionaries(plain, samples, size))


def _copies(trees: Iterable[Tree]) -> Iterator[_native.LoneTree]:
    if isinstance(trees, Tree):
        raise TypeError("expected a forest or a list of trees, not one tree")
    return map(lone_tree, trees)


def _batches(trees: Iterable[Tree],
             kept: list[_native.LoneTree]) -> Iterator[list[_native.LoneTree]]:
    """They grow with `kept`, so going over that again for each at most doubles the work."""
    batch: list[_native.LoneTree] = []
    nodes = 0
    for tree in _copies(trees):
        batch.append(tree)
        nodes += tree.node_count
        if len(batch) >= len(kept) and (len(batch) >= TREES_AT_ONCE or nodes >= NODES_AT_ONCE):
            yield batch
            batch, nodes = [], 0
    if batch:
        yield batch
