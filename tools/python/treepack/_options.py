"""Checks keyword arguments, and turns them into the library's options. Defaults are the tool's."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Sequence
from typing import Literal, SupportsIndex, TypeAlias

from . import _native
from ._errors import MisuseError

Level: TypeAlias = Literal["default", "fast", "best", "navigable"] | None
Label: TypeAlias = str | SupportsIndex

_DEFAULT_MEMORY = 4 << 30
_MOST_THREADS = 256
_LARGEST = (1 << 63) - 1


def positive(name: str, value: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if number <= 0:
        raise MisuseError(f"{name} must be above 0, not {number}")
    return min(number, _LARGEST)


def choice(name: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise MisuseError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def limits(memory_limit: int | None) -> _native.Limits:
    """The other limits rise with that on memory, so that one argument opens any file."""
    made = _native.Limits()
    memory = _DEFAULT_MEMORY if memory_limit is None else positive("memory_limit", memory_limit)
    scale = min(max(memory, _DEFAULT_MEMORY), 1 << 56)
    made.memory = memory
    made.nodes = made.trees = scale // 128
    made.columns = scale // 4096
    made.text_bytes = scale
    made.work = scale * 8
    return made


def admit_views(allowed: _native.Limits, file_size: int) -> None:
    """A navigable block is not decoded to be viewed, so it may have any nodes that it has room for.

    Each takes two bits or more. The limits on memory and work still bound what is decoded.
    """
    allowed.nodes = max(allowed.nodes, 4 * file_size)


def should_map(allowed: _native.Limits, file_size: int) -> bool:
    """Whether a view's copies of pages might not fit in memory.

    Copies are otherwise better, since a mapped file that shrinks ends the process.
    """
    return file_size > min(allowed.memory, _DEFAULT_MEMORY) // 2


def thread_count(threads: int | None, memory_limit: int | None = None) -> int:
    """Each thread may take all of `memory_limit`, so giving that implies one."""
    if threads is not None:
        count = positive("threads", threads)
    elif memory_limit is not None:
        count = 1
    elif hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    else:
        count = os.cpu_count() or 1
    return min(count, _MOST_THREADS)


def tree_slice(trees: slice | None) -> _native.TreeSlice:
    if trees is None:
        trees = slice(None)
    if not isinstance(trees, slice):
        raise TypeError(f"trees must be a slice, such as slice(100, None), not {trees!r}")
    start, stop, step = (
        None if part is None else min(max(operator.index(part), -_LARGEST), _LARGEST)
        for part in (trees.start, trees.stop, trees.step))
    if step == 0:
        raise MisuseError("the step of trees cannot be 0")
    step = step or 1
    # Written out or not, all trees are the same request.
    return _native.TreeSlice(None if start == 0 and step > 0 else start, stop, step)


def column_names(columns: Iterable[str] | None) -> list[str] | None:
    if columns is None:
        return None
    names = list(columns)
    if isinstance(columns, str) or not all(isinstance(name, str) for name in names):
        raise TypeError(f"columns must be a list of names, not {columns!r}")
    return names


def column_name(name: str) -> str:
    if not isinstance(name, str):
        raise TypeError(f"a column is chosen by its name, not {name!r}")
    return name


def label(given: Label) -> bytes:
    """An integer stands for its digits, as the ids of a taxonomy do."""
    if isinstance(given, str):
        return given.encode()
    if isinstance(given, bool) or not hasattr(given, "__index__"):
        raise TypeError(f"a label is text or an integer, not {given!r}")
    return b"%d" % operator.index(given)


def labels(name: str, given: Iterable[Label] | None) -> list[bytes]:
    if given is None:
        return []
    if isinstance(given, (str, bytes)) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list of labels, not {given!r}")
    found = list(map(label, given))
    if not found:
        raise MisuseError(f"{name} has no labels")
    return found


def writing(level: Level, block_size: int | None, threads: int | None, memory_limit: int | None,
            compatible: str | None = None) -> _native.PackOptions:
    chosen = choice("level", "default" if level is None else level,
                    ("default", "fast", "best", "navigable"))
    options = _native.PackOptions()
    options.modelled = chosen != "fast"
    options.best = chosen == "best"
    options.navigable = chosen == "navigable"
    if compatible is not None:
        choice("compatible", compatible, ("0.1",))
        if options.navigable:
            raise MisuseError("release 0.1 cannot read a navigable file")
        options.keep_to_release_0_1()
    if block_size is not None:
        options.block_size = positive("block_size", block_size)
    options.threads = thread_count(threads, memory_limit)
    options.reader_limits = limits(memory_limit)
    return options


def set_reading(options: _native.PackOptions, dialect: str | None, lenient: bool,
                id_column: str | None, parent_column: str | None, root: str | None,
                children: str | None) -> None:
    options.dialect = "" if dialect is None else choice("dialect", dialect, _native.DIALECTS)
    options.lenient = bool(lenient)
    options.id_column = id_column or ""
    options.parent_column = parent_column or ""
    options.root_path = root or ""
    options.children_key = children or ""


def converting(to: str | None, columns: Iterable[str] | None,
               guard_formulas: bool) -> _native.UnpackOptions:
    if columns is not None and to is None:
        raise MisuseError("columns= needs to=")
    options = _native.UnpackOptions()
    options.to = "" if to is None else choice("the format", to, _native.FORMATS)
    options.columns = column_names(columns)
    options.guard_formulas = bool(guard_formulas)
    return options
