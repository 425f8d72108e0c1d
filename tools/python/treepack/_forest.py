"""The trees of one file."""

from __future__ import annotations

import io
import operator
from collections.abc import Iterable, Iterator
from typing import Any, overload

from . import _dendropy, _native, _options
from ._errors import MisuseError, printable, warn
from ._options import Label
from ._output import Target, open_output
from ._progress import ProgressOption, reporter
from ._schema import Schema, types_by_name, value_names
from ._table import Table
from ._tree import Block, Tree
from ._view import TreeView

_NAMES_SHOWN = 8


class Forest:
    """The trees of a file, from `treepack.open`. Threads may share it.

    Indexing and iteration give each `Tree`, and hold one block in memory at a time.
    """

    def __init__(self, reader: _native.TableReader, options: _native.PackOptions) -> None:
        self._reader: _native.TableReader | None = reader
        self._file = reader.file
        self._count = reader.tree_count
        self._options = options
        self._arity, self._node_columns, self._tree_columns = reader.schema()
        self._value_names = value_names(self._node_columns), value_names(self._tree_columns)
        self._latest: Block | None = None
        self._latest_view: _native.TreeView | None = None

    @property
    def schema(self) -> Schema:
        """The columns of both tables. Each name has one type through the whole file."""
        return Schema(types_by_name(self._node_columns), types_by_name(self._tree_columns),
                      self._arity or None)

    def nodes(self, columns: Iterable[str] | None = None, trees: slice | None = None, *,
              progress: ProgressOption = False) -> Table:
        """The table with a row for each node, in preorder.

        Args:
            columns: Those to follow `tree`, `node`, `parent` and any `slot`. The default is every
                value. `depth`, `is_leaf` and `subtree_size` can be asked for too.
            trees: Only these trees, which keep their numbers.
            progress: For each reading of the table, as in `pack`.
        """
        return self._table(False, columns, trees, progress)

    def trees(self, columns: Iterable[str] | None = None, trees: slice | None = None, *,
              progress: ProgressOption = False) -> Table:
        """The table with a row for each tree: `tree`, `nodes`, then `columns`, as in `nodes`."""
        return self._table(True, columns, trees, progress)

    def view(self, index: int) -> TreeView:
        """One tree, to be walked. A negative number counts from the end.

        A navigable block is read in place. Any other is decoded, once for as long as the views
        that are asked for stay within it.
        """
        number, reader, latest = self._number(index), self._open_reader(), self._latest_view
        native = reader.view(number) if latest is None else latest.other_tree(number)
        self._latest_view = native
        schema = self._arity, self._node_columns, self._tree_columns
        return TreeView(native, number, schema, self._options)

    @overload
    def extract(self, target: None = None, *, under: Iterable[Label] | None = None,
                keep: Iterable[Label] | None = None, trees: slice | None = None,
                to: str | None = None, columns: Iterable[str] | None = None,
                label_column: str | None = None, guard_formulas: bool = True,
                progress: ProgressOption = False) -> str: ...

    @overload
    def extract(self, target: Target, *, under: Iterable[Label] | None = None,
                keep: Iterable[Label] | None = None, trees: slice | None = None,
                to: str | None = None, columns: Iterable[str] | None = None,
                label_column: str | None = None, guard_formulas: bool = True,
                progress: ProgressOption = False) -> int: ...

    def extract(self, target: Target | None = None, *, under: Iterable[Label] | None = None,
                keep: Iterable[Label] | None = None, trees: slice | None = None,
                to: str | None = None, columns: Iterable[str] | None = None,
                label_column: str | None = None, guard_formulas: bool = True,
                progress: ProgressOption = False) -> str | int:
        """Cuts a part out of each tree, as text. Of a navigable file, only that part is read.

        Args:
            target: A binary file, or a path, which is replaced only once all is written.
            under: Labels, for the subtree of their common ancestor. A tree that lacks any of them
                is left out, with a warning.
            keep: Or labels of leaves, for the tree pruned to them. A node with one child left is
                removed, and its `length` is added to the child's.
            trees: Only these trees.
            to: A format, such as "newick". The default is the source's, or else JSON.
            columns: Only the values of these names.
            label_column: Where the labels are. The default is that of `TreeView.find`.
            guard_formulas: As in `unpack`.
            progress: As in `unpack`.

        Returns:
            The text; or with a target, the number of trees written.

        Raises:
            MisuseError: None of the chosen trees has a label, or one has it twice.
        """
        if (under is None) == (keep is None):
            raise MisuseError("give either under= or keep=")
        labels = _options.labels("under", under), _options.labels("keep", keep)
        searched = "" if label_column is None else _options.column_name(label_column)
        options = _options.converting(to, None, guard_formulas)
        options.columns = _options.column_names(columns)
        options.trees, options.threads = _options.tree_slice(trees), self._options.threads
        reader, text = self._open_reader(), io.BytesIO()
        with open_output(text if target is None else target) as write:
            count, found = reader.extract(write, options, *labels, searched,
                                          reporter(progress, self._file))
            warn(found, self._file)
        return text.getvalue().decode(errors="replace") if target is None else count

    def to_dendropy(self, trees: slice | None = None, *, taxon_namespace: Any = None) -> Any:
        """A `dendropy.TreeList` of the chosen trees, which share one namespace of taxa."""
        _options.tree_slice(trees)
        chosen = self._each(range(self._count)[trees or slice(None)])
        return _dendropy.to_tree_list((tree._flatten() for tree in chosen), taxon_namespace)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> Tree:
        if isinstance(index, slice):
            raise TypeError("a forest is indexed by one number; nodes(trees=) takes a slice")
        number = self._number(index)
        return Tree(self._block_of(number, self._latest), number)

    def __iter__(self) -> Iterator[Tree]:
        return self._each(range(self._count))

    def close(self) -> None:
        """Lets go of the file. Tables, trees, views and arrays taken from it stay valid.

        A file that `open` opened is closed once those tables, trees and views are gone too.
        """
        self._reader = self._latest = self._latest_view = None

    def __enter__(self) -> Forest:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        parts = [f"{self._count:,} {'tree' if self._count == 1 else 'trees'}"]
        if self._file is not None:
            parts[0] += f" from {self._file!r}"
        for scope, names in zip(("nodes", "trees"), self._value_names):
            if names:
                more = f" and {len(names) - _NAMES_SHOWN} more" if names[_NAMES_SHOWN:] else ""
                parts.append(f"{scope} have {printable(', '.join(names[:_NAMES_SHOWN]))}{more}")
        if self._reader is None:
            parts.append("closed")
        return f"<treepack.Forest of {'; '.join(parts)}>"

    def _open_reader(self) -> _native.TableReader:
        reader = self._reader
        if reader is None:
            raise MisuseError("the forest is closed", self._file)
        return reader

    def _number(self, index: int) -> int:
        number = operator.index(index)
        if not -self._count <= number < self._count:
            raise IndexError(f"there is no tree {number} among {self._count}")
        return number % self._count

    def _each(self, numbers: range) -> Iterator[Tree]:
        # Its own block, so that loops over one forest do not take each other's away.
        block = self._latest
        for number in numbers:
            block = self._block_of(number, block)
            yield Tree(block, number)

    def _block_of(self, number: int, likely: Block | None) -> Block:
        reader = self._open_reader()
        if likely is None or number not in likely.trees:
            likely = self._latest = Block(reader, number, *self._value_names)
        return likely

    def _table(self, of_trees: bool, columns: Iterable[str] | None, trees: slice | None,
               progress: ProgressOption) -> Table:
        chosen, threads = _options.tree_slice(trees), self._options.threads

        def query_for(names: list[str] | None) -> _native.TableQuery:
            query = _native.TableQuery(of_trees)
            query.columns, query.trees, query.threads = names, chosen, threads
            return query

        return Table(self._open_reader(), query_for, _options.column_names(columns), progress)
