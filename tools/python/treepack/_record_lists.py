"""A tree as plain lists, and the form in which those cross to and from the native module."""

from __future__ import annotations

import collections
import decimal
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ._array import Array
from ._errors import MisuseError
from ._record_schema import Column, Schema

_MOST_DIGITS = 19
_LARGEST_EXPONENT = 9999
_BUILT_IN = {type(None), bool, int, float, str, bytes, decimal.Decimal}


class TreeLists(NamedTuple):
    """One tree, with each value exactly as it is stored. A null is None.

    Attributes:
        parent: For each node in preorder, the number of its parent.
        columns: By name, a value for each node: a bool, int, float, `decimal.Decimal` or bytes.
        slot: Each node's position under its parent, or None if the schema has no arity.
        values: By name, the values of the whole tree.
    """

    parent: list[int | None]
    columns: dict[str, list[Any]]
    slot: list[int | None] | None
    values: dict[str, Any]


class ListLayout:
    """Finds a schema's columns by name."""

    def __init__(self, schema: Schema) -> None:
        self._columns = schema.columns
        self._counts = collections.Counter((column.scope, column.name) for column in self._columns)

    def in_order(self, nodes: int, columns: Mapping[str, Iterable[Any]],
                 values: Mapping[str, Any]) -> list[Sequence[Any]]:
        """The cells of each of the schema's columns. One that is not given is all nulls."""
        self._check_names_differ()
        self._check_known("node", "columns", columns)
        self._check_known("tree", "values", values)
        ordered: list[Sequence[Any]] = []
        for column in self._columns:
            if column.scope == "tree":
                cells: Sequence[Any] = [values.get(column.name)]
            elif column.name in columns:
                cells = as_list(f"column {column.name!r}", columns[column.name])
            else:
                cells = [None] * nodes
            if not _BUILT_IN.issuperset(map(type, cells)):
                cells = list(map(_built_in, cells))
            if column.type == "decimal":
                cells = [None if cell is None else _decimal_parts(column, cell) for cell in cells]
            ordered.append(cells)
        return ordered

    def by_name(self, parent: list[int | None], slot: list[int | None] | None,
                ordered: list[list[Any]]) -> TreeLists:
        self._check_names_differ()
        tree = TreeLists(parent, {}, slot, {})
        for column, cells in zip(self._columns, ordered):
            if column.type == "decimal":
                # Arithmetic would round to the precision of the thread's context.
                cells = [parts and decimal.Decimal("%de%d" % parts) for parts in cells]
            if column.scope == "tree":
                tree.values[column.name] = cells[0]
            else:
                tree.columns[column.name] = cells
        return tree

    def _check_names_differ(self) -> None:
        if len(self._counts) < len(self._columns):
            [((_, name), _)] = self._counts.most_common(1)
            raise MisuseError(f"several columns are named {name!r}, so they cannot go by name")

    def _check_known(self, scope: Any, argument: str, given: Mapping[str, Any]) -> None:
        if not hasattr(given, "keys"):
            raise TypeError(f"{argument} must be a dict by name, not {type(given).__name__}")
        for name in given.keys():
            if (scope, name) not in self._counts:
                raise MisuseError(f"{argument} has {name!r}, which is no column of the schema "
                                  f"with the scope {scope!r}")


def as_list(what: str, cells: Any) -> Sequence[Any]:
    """Arrays give their own lists, which is faster and keeps their nulls."""
    if type(cells) in (list, tuple):
        listed: Sequence[Any] = cells
        return listed
    if isinstance(cells, (str, bytes, Mapping)) or not isinstance(cells, Iterable):
        raise TypeError(f"{what} must be a list or an array, not {type(cells).__name__}")
    if isinstance(cells, Array):
        return cells.to_list()
    for method in ("to_pylist", "tolist"):
        if hasattr(cells, method):
            return list(getattr(cells, method)())
    return list(cells)


def _built_in(cell: Any) -> Any:
    """In place of NumPy's scalars, and of buffers that could change."""
    if isinstance(cell, (bytearray, memoryview)):
        return bytes(cell)
    return cell.tolist() if hasattr(cell, "tolist") else cell


def _decimal_parts(column: Column, cell: Any) -> tuple[int, int]:
    """The digits and the exponent. A float has those that it prints with."""
    number = cell
    if isinstance(cell, float):
        number = decimal.Decimal(repr(cell))
    elif isinstance(cell, int):
        number = decimal.Decimal(cell)
    if isinstance(number, decimal.Decimal):
        is_negative, figures, exponent = number.as_tuple()
        if (isinstance(exponent, int) and abs(exponent) <= _LARGEST_EXPONENT
                and len(figures) <= _MOST_DIGITS):
            digits = int("".join(map(str, figures))) * (-1 if is_negative else 1)
            # A stored zero has no sign.
            if -(1 << 63) <= digits < 1 << 63 and (digits or not is_negative):
                return digits, exponent
    raise MisuseError(f"column {column.name!r} has {cell!r:.40}, which its type cannot hold "
                      "exactly")
