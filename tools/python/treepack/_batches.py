"""Python values as Arrow record batches, without an Arrow library."""

from __future__ import annotations

import array
import itertools
import json
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

from . import _native
from ._errors import MisuseError

_DEEPEST_LIST = 16
_LARGEST_EXACT = 1 << 53
_PLAIN_TYPES: list[tuple[type, type]] = [(numbers.Integral, int), (numbers.Real, float), (str, str),
                                         (bytes, bytes), (list, list), (tuple, list)]


def stream_of(columns: Mapping[str, list[Any]]) -> object:
    """A capsule with one batch. The columns are equally long, and there is at least one."""
    length = len(next(iter(columns.values())))
    children = [_column(name, cells) for name, cells in columns.items()]
    return _native.stream_of_batch(_native.assemble("+s", "", length, 0, [b""], children))


def _column(name: str, cells: list[Any]) -> tuple[object, object]:
    levels = [_plain(name, cells)]
    while _types(levels[-1]) == {list} and len(levels) <= _DEEPEST_LIST:
        levels.append(_plain(name, [item for cell in levels[-1] if cell for item in cell]))
    innermost = levels.pop()
    made = _assemble("item" if levels else name, innermost, *_encode(innermost), [])
    while levels:
        lists = levels.pop()
        made = _assemble("item" if levels else name, lists, "+L", [_offsets(lists)], [made])
    return made


def _types(cells: list[Any]) -> set[type]:
    return set(map(type, cells)) - {type(None)}


def _plain(name: str, cells: list[Any]) -> list[Any]:
    """With built-in types in place of NumPy's, tuples and so on."""
    if _types(cells) <= {bool, int, float, str, bytes, list}:
        return cells

    def convert(cell: Any) -> Any:
        cell = cell.tolist() if hasattr(cell, "tolist") else cell
        if cell is None or isinstance(cell, bool):
            return cell
        for accepted, plain in _PLAIN_TYPES:
            if isinstance(cell, accepted):
                return plain(cell)
        raise MisuseError(f"column {name!r} has a {type(cell).__name__}, which cannot be stored")

    return list(map(convert, cells))


def _encode(cells: list[Any]) -> tuple[str, list[bytes]]:
    """Arrow's format, and the buffers of values. A mix becomes floats if exact, or else text."""
    types = _types(cells)
    if types == {bool}:
        return "b", [_bitmap(cells)]
    if types <= {int, float}:
        filled = [0 if cell is None else cell for cell in cells]
        integers = [cell for cell in filled if isinstance(cell, int)] or [0]
        least, most = min(integers), max(integers)
        if types <= {int} and -(1 << 63) <= least and most < 1 << 63:
            return "l", [array.array("q", filled).tobytes()]
        if types == {int} and 0 <= least and most < 1 << 64:
            return "L", [array.array("Q", filled).tobytes()]
        if max(-least, most) <= _LARGEST_EXACT:
            return "g", [array.array("d", filled).tobytes()]
    pieces = list(map(_bytes_of, cells))
    return "Z" if bytes in types else "U", [_offsets(pieces), b"".join(pieces)]


def _bytes_of(cell: Any) -> bytes:
    if cell is None or isinstance(cell, bytes):
        return cell or b""
    return (cell if isinstance(cell, str) else json.dumps(cell, ensure_ascii=False)).encode()


def _offsets(cells: Sequence[Any]) -> bytes:
    ends = itertools.accumulate((len(cell or ()) for cell in cells), initial=0)
    return array.array("q", ends).tobytes()


def _bitmap(flags: Sequence[Any]) -> bytes:
    digits = "".join("1" if flag else "0" for flag in reversed(flags))
    return int(digits or "0", 2).to_bytes((len(flags) + 7) // 8, "little")


def _assemble(name: str, cells: list[Any], format: str, buffers: list[bytes],
              children: list[tuple[object, object]]) -> tuple[object, object]:
    valid = [cell is not None for cell in cells]
    return _native.assemble(format, name, len(cells), valid.count(False),
                            [_bitmap(valid), *buffers], children)
