"""The names and types of a forest's columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from . import _native

# In the order of CellType.
CELL_TYPES = ("bool", "int32", "int64", "uint64", "float32", "float64", "string", "binary")


class Schema(NamedTuple):
    """Each table's columns, in order, with types such as "float64" and "list<string>".

    Attributes:
        nodes: `tree`, `node`, `parent`, and `slot` if there is an arity; then the values.
        trees: `tree` and `nodes`; then the values.
        arity: How many positions a node has for children, or None if they are only in order.
    """

    nodes: Mapping[str, str]
    trees: Mapping[str, str]
    arity: int | None


def type_name(cell_type: int, list_depth: int) -> str:
    return "list<" * list_depth + CELL_TYPES[cell_type] + ">" * list_depth


def types_by_name(columns: Iterable[_native.Column]) -> dict[str, str]:
    return {name: type_name(cell_type, list_depth) for name, cell_type, list_depth, _ in columns}


def value_names(columns: Iterable[_native.Column]) -> list[str]:
    """Without the columns that follow from the shapes."""
    return [name for name, _, _, stored_name in columns if stored_name is not None]
