"""Tables, and other libraries' trees, to packed files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Protocol

from . import _biopython, _dendropy, _native, _options
from ._batches import stream_of
from ._errors import warn
from ._flat import FlatTree, add_value
from ._input import name_of
from ._output import Target, open_output
from ._progress import ProgressOption, reporter

# Trees are held as Python objects until there are this many nodes.
NODES_AT_ONCE = 200_000


class ArrowTable(Protocol):
    def __arrow_c_stream__(self) -> object: ...


def write(target: Target, table: ArrowTable, trees: ArrowTable | None = None, *,
          level: _options.Level = None, compatible: str | None = None,
          block_size: int | None = None, threads: int | None = None,
          memory_limit: int | None = None, progress: ProgressOption = False) -> int:
    """Writes a table of nodes as a packed file.

    Args:
        target: A binary file, or a path, which is replaced only once all is written.
        table: Any Arrow table or stream with `tree`, `node` and `parent`, such as one of pyarrow,
            Polars, pandas or DuckDB. A tree's nodes may be in any order.
        trees: A table with `tree`, and the values that belong to whole trees.
        level: This and the rest are as in `pack`.

    Returns:
        The number of trees.

    Raises:
        MisuseError: The table is not a forest, or has a type that cannot be stored.
    """
    options = _options.writing(level, block_size, threads, memory_limit, compatible)
    name = name_of(target)
    report = reporter(progress, name)
    streams = _stream(table), None if trees is None else _stream(trees)
    with open_output(target) as output:
        count, found = _native.write(*streams, output, options, report)
        warn(found, name)
    return count


def write_trees(target: Target, trees: Iterable[Any], *, level: _options.Level = None,
                compatible: str | None = None, block_size: int | None = None,
                threads: int | None = None, memory_limit: int | None = None,
                progress: ProgressOption = False) -> int:
    """Writes trees of DendroPy or Biopython as a packed file. The rest is as in `write`.

    `trees` may be a generator, of which only a part is held at a time.
    """
    options = _options.writing(level, block_size, threads, memory_limit, compatible)
    if hasattr(trees, "seed_node") or hasattr(trees, "root"):
        trees = [trees]
    return write_flat_trees(map(_flatten, trees), target, options,
                            reporter(progress, name_of(target)))


def write_flat_trees(trees: Iterable[FlatTree], target: Target, options: _native.PackOptions,
                     report: _native.Report) -> int:
    """Each group is a stream of its own, since a later tree may bring new names and types."""
    name, count, size = name_of(target), 0, 0

    def note_size(_trees: int, done: int, is_last: bool) -> None:
        nonlocal size
        size += done if is_last else 0

    with open_output(target) as output:
        try:
            for group in _groups(trees):
                written, found = _native.write(*_streams_of_group(group), output, options,
                                               note_size)
                warn(found, name)
                count += written
                if report:
                    report(count, size, False)
        finally:
            if report:
                report(count, size, True)
    return count


def _stream(table: ArrowTable) -> object:
    if not hasattr(table, "__arrow_c_stream__"):
        raise TypeError("expected an Arrow table, which has __arrow_c_stream__, not "
                        f"{type(table).__name__}; write_trees() takes DendroPy and Biopython trees")
    return table.__arrow_c_stream__()


def _flatten(tree: Any) -> FlatTree:
    if hasattr(tree, "seed_node"):
        return _dendropy.flatten(tree)
    if hasattr(tree, "root"):
        return _biopython.flatten(tree)
    raise TypeError(f"expected a tree of DendroPy or Biopython, not {type(tree).__name__}")


def _groups(trees: Iterable[FlatTree]) -> Iterator[list[FlatTree]]:
    """At least one, since a file of no trees is still a stream."""
    group: list[FlatTree] = []
    nodes = 0
    for tree in trees:
        if nodes >= NODES_AT_ONCE:
            yield group
            group, nodes = [], 0
        group.append(tree)
        nodes += len(tree.parents)
    yield group


def _streams_of_group(group: list[FlatTree]) -> tuple[object, object]:
    nodes: dict[str, list[Any]] = {
        "tree": [number for number, tree in enumerate(group) for _ in tree.parents],
        "node": [node for tree in group for node in range(len(tree.parents))],
        "parent": [parent for tree in group for parent in tree.parents]}
    trees: dict[str, list[Any]] = {"tree": list(range(len(group)))}
    return (_with_values(nodes, [node for tree in group for node in tree.nodes],
                         reserved=("slot", "depth", "is_leaf", "subtree_size")),
            _with_values(trees, [tree.values for tree in group], reserved=("nodes",)))


def _with_values(first: dict[str, list[Any]], rows: list[dict[str, Any]],
                 reserved: Sequence[str]) -> object:
    columns: dict[str, Any] = {**first, **dict.fromkeys(reserved)}
    for name in dict.fromkeys(name for row in rows for name in row):
        cells = [row.get(name) for row in rows]
        if any(cell is not None for cell in cells):
            add_value(columns, name, cells)
    return stream_of({name: cells for name, cells in columns.items() if cells is not None})
