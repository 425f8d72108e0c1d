"""The form in which trees cross to and from other libraries."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class FlatTree(NamedTuple):
    """For each node in preorder, its parent and its values; then the values of the whole tree."""

    parents: list[int | None]
    nodes: list[dict[str, Any]]
    values: dict[str, Any]


def preorder(root: Any,
             children_of: Callable[[Any], Sequence[Any]]) -> tuple[list[int | None], list[Any]]:
    """The parents, and the nodes."""
    parents: list[int | None] = []
    nodes: list[Any] = []
    waiting: list[tuple[int | None, Any]] = [(None, root)]
    while waiting:
        parent, node = waiting.pop()
        waiting.extend((len(nodes), child) for child in reversed(children_of(node)))
        parents.append(parent)
        nodes.append(node)
    return parents, nodes


def add_value(values: dict[str, Any], name: str, value: Any) -> None:
    """A name that is taken gets a number, as it does in text."""
    free, number = name, 1
    while free in values:
        number += 1
        free = f"{name}_{number}"
    values[free] = value


def take_label(values: dict[str, Any]) -> str | None:
    """As in conversions to text, `name` serves where there is no `label`."""
    label = values.pop("label" if "label" in values else "name", None)
    return None if label is None else str(label)


def take_number(values: dict[str, Any], name: str) -> float | None:
    """A column is text if any of its values is. One that is no number is left in `values`."""
    try:
        number = float(values[name])
    except (KeyError, TypeError, ValueError):
        return None
    del values[name]
    return number


def take_rooting(values: dict[str, Any]) -> bool | None:
    if str(values.get("rooting")).upper() not in ("R", "U"):
        return None
    return str(values.pop("rooting")).upper() == "R"
