"""One tree of a forest."""

from __future__ import annotations

import io
import threading
from collections.abc import Iterable, Iterator
from typing import Any

from . import _biopython, _dendropy, _native, _options
from ._array import Array
from ._errors import MisuseError, warn
from ._flat import FlatTree
from ._writing import write_flat_trees


class Block:
    """What the trees of one block share. The library allows it one thread at a time."""

    def __init__(self, reader: _native.TableReader, tree: int, node_names: list[str],
                 tree_names: list[str]) -> None:
        self.native = native = reader.block_of(tree)
        self.file = reader.file
        self.node_names = node_names
        self.tree_names = tree_names
        self.trees = range(native.first_tree, native.first_tree + native.tree_count)
        self.lock = threading.Lock()
        self._copier = _native.TreeCopier(reader)

    def column(self, tree: int, of_trees: bool, name: str) -> Array:
        with self.lock:
            piece = self.native.column(tree, of_trees, name)
        return Array([piece], piece.type, piece.list_depth)

    def lone_tree(self, tree: int) -> _native.LoneTree:
        """The tree with its values as they are stored, and not as the tables show them."""
        with self.lock:
            return self._copier.copy(tree)


class Tree:
    """One tree, whose columns have a row for each node, in preorder.

    A column is decoded when any tree of the block first asks for it. `len` counts the nodes, and
    iterating gives the names of their values.
    """

    __slots__ = ("_block", "_index")

    def __init__(self, block: Block, index: int) -> None:
        self._block = block
        self._index = index

    @property
    def index(self) -> int:
        """Its number in the file, from 0."""
        return self._index

    @property
    def parent(self) -> Array:
        """The row of each node's parent. At the root it is None, and in NumPy -1."""
        return self["parent"]

    @property
    def values(self) -> dict[str, Any]:
        """The values that belong to the whole tree, such as `name` and `rooting`."""
        cells = ((name, self._block.column(self._index, True, name)[0])
                 for name in self._block.tree_names)
        return {name: value for name, value in cells if value is not None}

    def __len__(self) -> int:
        return len(self.parent)

    def __iter__(self) -> Iterator[str]:
        return iter(self._block.node_names)

    def __getitem__(self, name: str) -> Array:
        """Any column that `Forest.nodes` offers."""
        if not isinstance(name, str):
            raise TypeError(f"a tree is indexed by the name of a column, not {name!r}")
        try:
            return self._block.column(self._index, False, name)
        except MisuseError as error:
            raise KeyError(error.message) from None

    def to(self, format: str, columns: Iterable[str] | None = None) -> str:
        """The tree as text, such as "newick" or "json", with all its values or only `columns`."""
        options = _options.converting(str(format), columns, guard_formulas=True)
        with self._block.lock:
            text, found = self._block.native.convert(self._index, options)
        warn(found, self._block.file)
        return text

    def to_dendropy(self, taxon_namespace: Any = None) -> Any:
        """A `dendropy.Tree`, whose leaves' labels are found in, or added to, the namespace."""
        return _dendropy.to_tree_list([self._flatten()], taxon_namespace)[0]

    def to_biopython(self) -> Any:
        """A `Bio.Phylo` tree. Values that it has no attribute for are in `annotations`, a dict."""
        return _biopython.unflatten(self._flatten())

    @staticmethod
    def from_dendropy(tree: Any) -> Tree:
        """A copy of a `dendropy.Tree`. To store many, use `write_trees`."""
        return _held_in_memory(_dendropy.flatten(tree))

    @staticmethod
    def from_biopython(tree: Any) -> Tree:
        """A copy of a `Bio.Phylo` tree. To store many, use `write_trees`."""
        return _held_in_memory(_biopython.flatten(tree))

    def __repr__(self) -> str:
        return f"<treepack.Tree {self._index} of {len(self):,} nodes>"

    def _repr_svg_(self) -> str:
        """The drawing that a notebook shows. Nobody asked for every value, so it does not warn."""
        options = _options.converting("svg", None, guard_formulas=True)
        with self._block.lock:
            return self._block.native.convert(self._index, options)[0]

    def _flatten(self) -> FlatTree:
        parents = self.parent.to_list()
        if not parents:
            raise MisuseError(f"tree {self._index} has no nodes", self._block.file)
        nodes: list[dict[str, Any]] = [{} for _ in parents]
        for name in self:
            for node, value in zip(nodes, self[name].to_list()):
                if value is not None:
                    node[name] = value
        return FlatTree(parents, nodes, self.values)


def _held_in_memory(tree: FlatTree) -> Tree:
    from ._opening import open  # That module needs this one.

    file = io.BytesIO()
    write_flat_trees([tree], file, _options.writing("fast", None, 1, None), None)
    file.seek(0)
    return open(file)[0]
