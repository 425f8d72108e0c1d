"""One stored tree, walked without being read whole."""

from __future__ import annotations

import functools
import io
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, overload

from . import _native, _options
from ._array import Array
from ._input import Input
from ._output import whole_writer
from ._schema import value_names

if TYPE_CHECKING:
    from ._forest import Forest

Nodes: TypeAlias = Iterable[SupportsIndex]

# A written table may have values of these names, which are read back with `_2` as they were before.
_ASKED_FOR = (b"depth", b"is_leaf", b"subtree_size")


class TreeView:
    """One tree, from `Forest.view`. Threads may share it, and it outlives its forest.

    Of a navigable file it reads only the pages that an answer needs. Nodes are numbered as in the
    table of nodes: in preorder, from 0 at the root. `len` counts them.

    Given one integer, a call gives one value. Given many, as a sequence or an array, it gives an
    `Array` with a row for each. Where there is no such node the answer is None, which NumPy shows
    as -1. Neither is a node: like any number that the tree lacks, they raise IndexError.
    """

    def __init__(self, native: _native.TreeView, index: int, schema: _native.Schema,
                 options: _native.PackOptions) -> None:
        self._native = native
        self._index = index
        self._largest_arity, self._node_columns, self._tree_columns = schema
        self._options = options

    @property
    def index(self) -> int:
        """Its number in the file, from 0."""
        return self._index

    @property
    def tree_values(self) -> dict[str, Any]:
        """The values that belong to the whole tree, as `Tree.values` has them."""
        cells = ((name, _array_of(self._native.tree_value(name))[0])
                 for name in value_names(self._tree_columns))
        return {name: value for name, value in cells if value is not None}

    def __len__(self) -> int:
        return len(self._native)

    @overload
    def parent(self, nodes: Nodes) -> Array: ...

    @overload
    def parent(self, nodes: SupportsIndex) -> int | None: ...

    def parent(self, nodes: object) -> Any:
        """None at the root."""
        return _answer(self._native.parent(_plain(nodes)))

    @overload
    def first_child(self, nodes: Nodes) -> Array: ...

    @overload
    def first_child(self, nodes: SupportsIndex) -> int | None: ...

    def first_child(self, nodes: object) -> Any:
        """None at a leaf."""
        return _answer(self._native.first_child(_plain(nodes)))

    @overload
    def next_sibling(self, nodes: Nodes) -> Array: ...

    @overload
    def next_sibling(self, nodes: SupportsIndex) -> int | None: ...

    def next_sibling(self, nodes: object) -> Any:
        """None at a last child, and at the root."""
        return _answer(self._native.next_sibling(_plain(nodes)))

    @overload
    def previous_sibling(self, nodes: Nodes) -> Array: ...

    @overload
    def previous_sibling(self, nodes: SupportsIndex) -> int | None: ...

    def previous_sibling(self, nodes: object) -> Any:
        """None at a first child, and at the root."""
        return _answer(self._native.previous_sibling(_plain(nodes)))

    @overload
    def depth(self, nodes: Nodes) -> Array: ...

    @overload
    def depth(self, nodes: SupportsIndex) -> int: ...

    def depth(self, nodes: object) -> Any:
        """The number of steps from the root."""
        return _answer(self._native.depth(_plain(nodes)))

    @overload
    def subtree_size(self, nodes: Nodes) -> Array: ...

    @overload
    def subtree_size(self, nodes: SupportsIndex) -> int: ...

    def subtree_size(self, nodes: object) -> Any:
        """Counts the node and all below it, which have the numbers that follow its own."""
        return _answer(self._native.subtree_size(_plain(nodes)))

    @overload
    def slot(self, nodes: Nodes) -> Array: ...

    @overload
    def slot(self, nodes: SupportsIndex) -> int | None: ...

    def slot(self, nodes: object) -> Any:
        """The position among its parent's children. None at the root, and in an ordered tree."""
        return _answer(self._native.slot(_plain(nodes), self._arity > 0))

    @overload
    def is_ancestor(self, ancestors: Nodes, nodes: Nodes | SupportsIndex) -> Array: ...

    @overload
    def is_ancestor(self, ancestors: SupportsIndex, nodes: Nodes) -> Array: ...

    @overload
    def is_ancestor(self, ancestors: SupportsIndex, nodes: SupportsIndex) -> bool: ...

    def is_ancestor(self, ancestors: object, nodes: object) -> Any:
        """A node counts as its own ancestor. Arrays are paired, and one integer goes with all."""
        return _answer(self._native.is_ancestor(_plain(ancestors), _plain(nodes)))

    @overload
    def common_ancestor(self, a: Nodes, b: Nodes | SupportsIndex) -> Array: ...

    @overload
    def common_ancestor(self, a: SupportsIndex, b: Nodes) -> Array: ...

    @overload
    def common_ancestor(self, a: SupportsIndex, b: SupportsIndex) -> int: ...

    def common_ancestor(self, a: object, b: object) -> Any:
        """The deepest node of which `is_ancestor` holds for both. They are paired in that way."""
        return _answer(self._native.common_ancestor(_plain(a), _plain(b)))

    def children(self, node: SupportsIndex) -> Array:
        """Those of one node, in order."""
        return _array_of(self._native.children(node))

    def lineage(self, node: SupportsIndex) -> Array:
        """One node, its parent, and so on up to the root."""
        return _array_of(self._native.lineage(node))

    @overload
    def values(self, name: str, nodes: Nodes) -> Array: ...

    @overload
    def values(self, name: str, nodes: SupportsIndex) -> Any: ...

    def values(self, name: str, nodes: object) -> Any:
        """From a column of values in the table of nodes. None where a node has no value."""
        piece, is_scalar = self._native.values(_options.column_name(name), _plain(nodes))
        if not is_scalar:
            return _array_of(piece)
        cells: list[Any] = []
        piece.append_to(cells)
        return cells[0]

    def find(self, label: _options.Label, column: str | None = None) -> Array:
        """The nodes, in order, whose value is that text, or a number that was spelled so.

        Args:
            label: Text, or an integer, which stands for its digits.
            column: The default is `label`, or else `name`, in any letter case. If the file has no
                index for it, the first search reads the whole column.
        """
        searched = "" if column is None else _options.column_name(column)
        return _array_of(self._native.find(_options.label(label), searched))

    def subtree(self, node: SupportsIndex) -> Forest:
        """A forest of one tree, held in memory: the node, which becomes 0, and all below it.

        It has this forest's columns and types, and this tree's own values. It does not keep how
        numbers were spelled, as `Forest.extract` does.
        """
        from ._forest import Forest  # That module needs this one.

        nodes, trees = self._native.subtree(node, self._arity, _renamings(self._node_columns),
                                            _renamings(self._tree_columns))
        file = io.BytesIO()
        _native.write(_native.stream_of_batch(nodes), _native.stream_of_batch(trees),
                      whole_writer(file), self._options, None)
        file.seek(0)
        packed = Input(file, None).random_source()
        assert packed is not None
        reader, _ = _native.open_packed(packed, self._options.reader_limits, None, None, None)
        return Forest(reader, self._options)

    def __repr__(self) -> str:
        return f"<treepack.TreeView {self._index} of {len(self):,} nodes>"

    @functools.cached_property
    def _arity(self) -> int:
        """The trees of one file may differ in it."""
        return self._largest_arity and self._native.arity()


def _plain(nodes: Any) -> object:
    """Puts arrays that can have nulls in a form in which the native module sees them."""
    if type(nodes) is int:
        return nodes
    if isinstance(nodes, Array):
        return nodes._as_integers() or nodes
    is_masked_array = hasattr(nodes, "filled")
    return nodes.tolist() if is_masked_array else nodes


def _array_of(piece: _native.Piece) -> Array:
    return Array([piece], piece.type, piece.list_depth)


def _answer(found: _native.Answer) -> object:
    return _array_of(found) if isinstance(found, _native.Answers) else found


def _renamings(columns: Sequence[_native.Column]) -> list[tuple[str, str]]:
    return [(name, stored.decode() if stored in _ASKED_FOR else name)
            for name, _, _, stored in columns if stored is not None]
