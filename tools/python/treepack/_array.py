"""A column of values."""

from __future__ import annotations

import bisect
import itertools
import operator
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._schema import type_name

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

_ROWS_AT_ONCE = 4096
_ROWS_SHOWN = 8


class Array:
    """A read-only column, which owns its data and so outlives its forest. A null is None.

    NumPy takes it, and so does whatever takes an Arrow array.
    """

    __slots__ = ("_pieces", "_cell_type", "_list_depth", "_ends")

    def __init__(self, pieces: Sequence[_native.Piece], cell_type: int, list_depth: int) -> None:
        self._pieces = pieces
        self._cell_type = cell_type
        self._list_depth = list_depth
        self._ends = list(itertools.accumulate(map(len, pieces)))

    @property
    def type(self) -> str:
        """As in `Schema`."""
        return type_name(self._cell_type, self._list_depth)

    @property
    def null_count(self) -> int:
        """How many rows have no value."""
        return sum(piece.null_count for piece in self._pieces)

    def __len__(self) -> int:
        return self._ends[-1] if self._ends else 0

    @overload
    def __getitem__(self, index: slice) -> Array: ...

    @overload
    def __getitem__(self, index: int) -> Any: ...

    def __getitem__(self, index: int | slice) -> Any:
        """One value; or for a slice, an array that shares this one's data."""
        if isinstance(index, slice):
            rows = range(len(self))[index]
            if rows.step == 1:
                return self._between(rows.start, rows.stop)
            pieces = [self._row(row) for row in rows]
            return Array(pieces, self._cell_type, self._list_depth)
        row = operator.index(index)
        if not -len(self) <= row < len(self):
            raise IndexError(f"there is no row {row} among {len(self)}")
        cells: list[Any] = []
        self._row(row % len(self)).append_to(cells)
        return cells[0]

    def __iter__(self) -> Iterator[Any]:
        for begin in range(0, len(self), _ROWS_AT_ONCE):
            yield from self._between(begin, begin + _ROWS_AT_ONCE).to_list()

    def to_list(self) -> list[Any]:
        """The values, as Python objects."""
        cells: list[Any] = []
        for piece in self._pieces:
            piece.append_to(cells)
        return cells

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        """Numbers from one block are not copied, and are read-only.

        A null is NaN among floats, and -1 in `parent` and `slot`. Other integers that have nulls
        become floats if that is exact. Everything else that NumPy has no type for is objects.
        """
        from ._numpy import to_numpy  # NumPy is there if it is asking.

        return to_numpy(self, self._pieces, dtype, copy)

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        """Values from one block are not copied. The type is the column's, whatever is requested."""
        return _native.to_arrow(self._pieces, self._cell_type, self._list_depth)

    def __repr__(self) -> str:
        cells = [*map(repr, self[:_ROWS_SHOWN]), *["..."][:len(self) > _ROWS_SHOWN]]
        return f"<treepack.Array of {len(self):,} {self.type}: [{', '.join(cells)}]>"

    def _as_integers(self) -> memoryview | None:
        """Nothing unless every row is an integer."""
        if self.type not in ("int32", "int64", "uint64") or self.null_count or not self._pieces:
            return None
        first = memoryview(self._pieces[0])
        if len(self._pieces) == 1:
            return first
        code: Any = first.format
        return memoryview(b"".join(self._pieces)).cast(code)

    def _row(self, row: int) -> _native.Piece:
        place = bisect.bisect_right(self._ends, row)
        piece = self._pieces[place]
        inside = row - (self._ends[place] - len(piece))
        return piece.slice(inside, inside + 1)

    def _between(self, begin: int, end: int) -> Array:
        pieces = []
        for place in range(bisect.bisect_right(self._ends, begin), len(self._pieces)):
            start = self._ends[place] - len(self._pieces[place])
            if max(start, begin) >= end:
                break
            pieces.append(self._pieces[place].slice(max(begin - start, 0), end - start))
        return Array(pieces, self._cell_type, self._list_depth)
