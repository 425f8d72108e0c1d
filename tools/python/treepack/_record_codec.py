"""Trees to records, and back."""

from __future__ import annotations

import functools
import threading
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native, _options
from ._record_lists import ListLayout, TreeLists, as_list
from ._record_schema import BytesLike, Schema, as_bytes, to_plain
from ._schema import value_names
from ._tree import Block, Tree


class Codec:
    """Encodes and decodes the records of one schema. Threads may share it, and then take turns.

    Args:
        schema: That of the trees.
        written: The schema that the records have, if it is another. Columns are matched by name,
            and may have been added if nullable, dropped, moved or widened. Such a codec cannot
            encode.
        memory_limit: Refuse a record that needs more bytes than this. The default is 4 GiB.

    Raises:
        MisuseError: Some record of `written` could not be given as a tree of `schema`.
    """

    def __init__(self, schema: Schema, *, written: Schema | None = None,
                 memory_limit: int | None = None) -> None:
        self._limits = _options.limits(memory_limit)
        self._native = _native.RecordCodec(
            to_plain(schema), None if written is None else to_plain(written), self._limits)
        self._schema = schema
        self._written = written
        self._memory_limit = memory_limit
        self._layout = ListLayout(schema)
        self._lock = threading.Lock()

    @property
    def schema(self) -> Schema:
        """That of the trees that it takes and gives."""
        return self._schema

    def encode(self, tree: Tree) -> bytes:
        """The record of a tree of a forest, or of one that was decoded.

        Raises:
            MisuseError: A value has no column of its name, or one that cannot hold it exactly.
        """
        lone = lone_tree(tree)
        with self._lock:
            return self._native.encode(lone, tree._block.file)

    def encode_lists(self, parent: Iterable[int | None],
                     columns: Mapping[str, Iterable[Any]] | None = None,
                     slot: Iterable[int | None] | None = None,
                     values: Mapping[str, Any] | None = None) -> bytes:
        """The record of a tree that is given as lists or arrays, with a row for each node.

        Args:
            parent: The row of each node's parent, in preorder. The root's is None or -1.
            columns: By name. None is a null, and a nullable column may be left out. Text is stored
                as UTF-8.
            slot: With an arity, each node's position under its parent. By default, children fill
                the first positions.
            values: By name, those of the whole tree.

        Raises:
            MisuseError: The rows are not one tree, or a column cannot hold a value exactly.
        """
        parents = as_list("parent", parent)
        slots = None if slot is None else as_list("slot", slot)
        cells = self._layout.in_order(len(parents), {} if columns is None else columns,
                                      {} if values is None else values)
        with self._lock:
            return self._native.encode_lists(parents, slots, cells)

    def decode(self, record: BytesLike) -> Tree:
        """A tree like a forest's, which shows decimals as floats and bytes as text.

        It also keeps the exact values, so encoding it gives the same record.
        """
        data = as_bytes("a record", record)
        with self._lock:
            lone = self._native.decode(data)
        return Tree(_DecodedBlock(lone, self._limits), 0)

    def decode_lists(self, record: BytesLike) -> TreeLists:
        """The exact values, as the arguments of `encode_lists`. It is faster than `decode`."""
        data = as_bytes("a record", record)
        with self._lock:
            lists = self._native.decode_lists(data)
        return self._layout.by_name(*lists)

    def __reduce__(self) -> tuple[Any, ...]:
        make = functools.partial(Codec, written=self._written, memory_limit=self._memory_limit)
        return make, (self._schema,)

    def __repr__(self) -> str:
        purpose = "of" if self._written is None else "that reads another schema as"
        return f"<treepack.records.Codec {purpose} {self._schema!r}>"


class _DecodedBlock(Block):
    """The tables of one decoded tree, and the tree itself, which they do not hold exactly."""

    def __init__(self, lone: _native.LoneTree, limits: _native.Limits) -> None:
        reader, _ = _native.open_packed(lone.pack(), limits, None, None, None)
        _, node_columns, tree_columns = reader.schema()
        super().__init__(reader, 0, value_names(node_columns), value_names(tree_columns))
        self._lone = lone

    def lone_tree(self, tree: int) -> _native.LoneTree:
        return self._lone


def lone_tree(tree: Tree) -> _native.LoneTree:
    if not isinstance(tree, Tree):
        raise TypeError(f"expected a treepack.Tree, such as forest[0], not {type(tree).__name__}")
    return tree._block.lone_tree(tree.index)
