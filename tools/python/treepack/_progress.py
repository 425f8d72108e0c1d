"""Showing how far long work has come."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from . import _native
from ._errors import describe


class Progress(NamedTuple):
    """What a `progress` function is given, at most 20 times a second and once at the end.

    An exception that the function raises stops the work.

    Attributes:
        trees: In the blocks that are done.
        bytes: Of their input: text when reading text, and otherwise packed bytes.
    """

    trees: int
    bytes: int


ProgressOption: TypeAlias = bool | Callable[[Progress], object] | None


def reporter(progress: ProgressOption, filename: str | None,
             total: int | None = None) -> _native.Report:
    """For one piece of work, whose input has `total` bytes if that is known."""
    if callable(progress):
        return _calling(progress)
    if progress is not None and not isinstance(progress, bool):
        raise TypeError(f"progress must be True, False or a function, not {progress!r}")
    return _drawing(filename, total) if progress else None


def _calling(function: Callable[[Progress], object]) -> _native.Report:
    has_raised = False

    def report(trees: int, size: int, is_last: bool) -> None:
        nonlocal has_raised
        if not has_raised:
            has_raised = True
            function(Progress(trees, size))
            has_raised = False

    return report


def _drawing(filename: str | None, total: int | None) -> _native.Report:
    shown = ""

    def report(trees: int, size: int, is_last: bool) -> None:
        nonlocal shown
        text = f"{trees:,} {'tree' if trees == 1 else 'trees'}, {size / 1e6:,.1f} MB"
        if total and size <= total:
            text += f" of {total / 1e6:,.1f}"
        if (text != shown or is_last) and sys.stderr is not None:
            line = describe(text.ljust(len(shown)), filename)
            print("\r" + line, end="\n" if is_last else "", file=sys.stderr, flush=True)
            shown = text

    return report
