"""Columns as NumPy arrays, in which a null never passes for a value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy

from . import _native
from ._errors import MisuseError

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

    from ._array import Array

# For each type of number, the kinds of dtype that can show what the library puts under its nulls.
# Only columns that follow from the shapes are int32, and no value of theirs is negative.
_SHOWS_NULLS = {"int32": "if", "float32": "f", "float64": "f", "int64": "", "uint64": ""}
_LARGEST_EXACT = 1 << 53


def to_numpy(array: Array, pieces: Sequence[_native.Piece], dtype: DTypeLike | None,
             copy: bool | None) -> NDArray[Any]:
    wanted = None if dtype is None else numpy.dtype(dtype)
    kind = "" if wanted is None else wanted.kind
    has_nulls = array.null_count > 0
    shown_by = _SHOWS_NULLS.get(array.type, "")
    if has_nulls and kind not in "Ofc" and kind not in shown_by:
        raise MisuseError(f"the column has nulls, which {wanted} cannot hold")

    is_view = False
    if array.type in _SHOWS_NULLS and (not has_nulls or shown_by and kind != "O"):
        views = [numpy.frombuffer(memoryview(piece), array.type) for piece in pieces]
        is_view = len(views) == 1
        result = views[0] if is_view else numpy.concatenate([numpy.empty(0, array.type), *views])
    elif array.type == "bool" and not has_nulls:
        result = numpy.array(array.to_list(), bool)
    elif array.type in _SHOWS_NULLS and kind != "O" and _fit_in_floats(array, pieces):
        result = numpy.array(array.to_list(), numpy.float64)
    else:
        # Given a list of lists, numpy.array would make a matrix.
        result = numpy.fromiter(array.to_list(), object, len(array))

    if wanted is not None and wanted != result.dtype:
        result, is_view = result.astype(wanted), False
    if copy is False and not is_view:
        raise MisuseError("this column cannot go to NumPy without a copy")
    return result.copy() if copy and is_view else result


def _fit_in_floats(array: Array, pieces: Sequence[_native.Piece]) -> bool:
    views = (numpy.frombuffer(memoryview(piece), array.type) for piece in pieces if len(piece))
    return all(max(-int(view.min()), int(view.max())) <= _LARGEST_EXACT for view in views)
