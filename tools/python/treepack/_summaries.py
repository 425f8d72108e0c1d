"""Clades and consensus trees of a sample of trees."""

from __future__ import annotations

import io
import operator
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias, cast

from . import _native, _options
from ._errors import MisuseError, printable, warn
from ._forest import Forest
from ._input import Source
from ._opening import open
from ._progress import ProgressOption, reporter
from ._tree import Tree

Sources: TypeAlias = Forest | Source | Iterable[Forest | Source]

# In the order of ConsensusMethod, and of ConsensusLengths after its first.
_METHODS = ("majority", "strict", "mcc")
_HEIGHTS = ("mean", "median")
_ROOTING_ASSUMED = "the trees have no rooting, so they were taken as unrooted; choose with rooted="


class Clade(NamedTuple):
    """A group of leaves, and how often it occurs.

    Attributes:
        count: The trees that have it; or if they have weights, `W`, the sum of those.
        frequency: Its share of all the trees, from 0 to 1.
        labels: Sorted. Of a split in unrooted trees, those of the smaller side.
    """

    count: float  # type: ignore[assignment]  # It hides the tuple's method.
    frequency: float
    labels: tuple[str, ...]


def clades(sources: Sources, *, burnin: int | str = 0, trees: slice | None = None,
           rooted: bool | None = None, min_frequency: float = 0, label_column: str | None = None,
           threads: int | None = None, memory_limit: int | None = None,
           progress: ProgressOption = False) -> list[Clade]:
    """Counts the clades of trees that share their leaves, or their splits if they are unrooted.

    Args:
        sources: A forest, or a path or a binary file as for `open`; or several, which are pooled.
        burnin: Trees to drop from the start of each source: a count, or a share such as "10%".
        trees: Only these of the trees that each source has left.
        rooted: The default follows the trees' `rooting`. With none they are unrooted, with a
            warning.
        min_frequency: Leave out clades that are rarer than this, from 0 to 1.
        label_column: Where the labels are. The default is that of `TreeView.find`.
        threads: Blocks decoded at once. The default is one for each core, or 1 with `memory_limit`.
        memory_limit: Bytes for counting, and for a block of a file that this call opens. The
            default is 4 GiB. It does not bound the list that is returned.
        progress: As in `unpack`. The opening of each file is reported first, and by itself.

    Returns:
        The most frequent first. Single leaves and the whole tree are left out.

    Raises:
        MisuseError: A source has no trees left, or a tree has other leaves than the first, a leaf
            with no label, or two with the same.
    """
    if not 0 <= min_frequency <= 1:
        raise MisuseError(f"min_frequency must be from 0 to 1, not {min_frequency!r}")
    options = _summarising(burnin, trees, rooted, label_column, threads, memory_limit)
    report = reporter(progress, None)
    readers = _readers(sources, options.threads, memory_limit, progress)
    counted, was_assumed, found = _native.clades(readers, _names(readers), options,
                                                 float(min_frequency), report)
    _warn(found, was_assumed)
    return [Clade(int(count) if count.is_integer() else count, frequency, labels)
            for count, frequency, labels in counted]


def consensus(sources: Sources, method: Literal["majority", "strict", "mcc"] = "majority", *,
              heights: Literal["mean", "median"] | None = None, burnin: int | str = 0,
              trees: slice | None = None, rooted: bool | None = None,
              label_column: str | None = None, threads: int | None = None,
              memory_limit: int | None = None, progress: ProgressOption = False) -> Tree:
    """One tree that stands for many. Other arguments, and errors, are as in `clades`.

    Args:
        method: "majority" keeps the clades of more than half of the trees, and "strict" those of
            all. "mcc" is the first tree with the greatest product of its clades' frequencies.
        heights: With "mcc", take lengths from the nodes' "mean" or "median" heights. The default
            is each branch's mean length.

    Returns:
        A tree whose inner nodes have `support`, from 0 to 1; also as `label`, or with "mcc" as
        `posterior`. With "mcc", rooted trees with lengths give each node `height`,
        `height_median`, `height_95%_HPD` and `height_range`, as TreeAnnotator does.
    """
    rule = _METHODS.index(_options.choice("method", method, _METHODS))
    lengths = 0
    if heights is not None:
        lengths = 1 + _HEIGHTS.index(_options.choice("heights", heights, _HEIGHTS))
        if method != "mcc":
            raise MisuseError("heights= needs method='mcc'")
    options = _summarising(burnin, trees, rooted, label_column, threads, memory_limit)
    report = reporter(progress, None)
    readers = _readers(sources, options.threads, memory_limit, progress)
    text, was_assumed, found = _native.consensus(readers, _names(readers), options, rule, lengths,
                                                 report)
    _warn(found, was_assumed)
    return open(io.BytesIO(text), dialect="newick", threads=1)[0]


def _summarising(burnin: int | str, trees: slice | None, rooted: bool | None,
                 label_column: str | None, threads: int | None,
                 memory_limit: int | None) -> _native.SummaryOptions:
    if rooted not in (None, True, False):
        raise TypeError(f"rooted must be True, False or None, not {rooted!r}")
    options = _native.SummaryOptions()
    options.burnin_trees, options.burnin_percent = _count_and_percent(burnin)
    options.trees = _options.tree_slice(trees)
    options.rooted = None if rooted is None else bool(rooted)
    options.label_column = "" if label_column is None else _options.column_name(label_column)
    options.memory = _options.limits(memory_limit).memory
    options.threads = _options.thread_count(threads, memory_limit)
    return options


def _count_and_percent(burnin: int | str) -> tuple[int, float]:
    advice = f"burnin must be a count of trees, or a share such as '10%', not {burnin!r}"
    if isinstance(burnin, str):
        if not re.fullmatch(r"[0-9]*\.?[0-9]+%", burnin) or float(burnin[:-1]) > 100:
            raise MisuseError(advice)
        return 0, float(burnin[:-1])
    if isinstance(burnin, bool) or not hasattr(burnin, "__index__"):
        raise TypeError(advice)
    if operator.index(burnin) < 0:
        raise MisuseError(advice)
    return _options.positive("burnin", burnin) if burnin else 0, 0


def _readers(sources: Sources, threads: int, memory_limit: int | None,
             progress: ProgressOption) -> list[_native.TableReader]:
    def reader_of(source: Forest | Source) -> _native.TableReader:
        if not isinstance(source, Forest):
            source = open(source, threads=threads, memory_limit=memory_limit, progress=progress)
        return source._open_reader()

    # Forests, text and files can all be iterated over, and none is then a list of sources.
    if (isinstance(sources, (Forest, str, bytes, bytearray)) or hasattr(sources, "read")
            or not isinstance(sources, Iterable)):
        return [reader_of(cast("Forest | Source", sources))]
    readers = list(map(reader_of, sources))
    if not readers:
        raise MisuseError("there are no sources")
    return readers


def _names(readers: list[_native.TableReader]) -> list[str]:
    """For messages. One of several that has no file is named by its place."""
    return [printable(reader.file or (f"sources[{place}]" if readers[1:] else ""))
            for place, reader in enumerate(readers)]


def _warn(found: _native.Warnings, rooting_was_assumed: bool) -> None:
    warn([*found, (_ROOTING_ASSUMED, 0, 0, 0)] if rooting_was_assumed else found, None)
