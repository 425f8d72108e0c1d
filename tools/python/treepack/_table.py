"""A table that is read when its rows are wanted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from . import _native
from ._array import Array
from ._errors import describe, printable
from ._progress import ProgressOption, reporter
from ._schema import types_by_name


class Table:
    """Some rows and columns of a forest's nodes or trees. Nothing is decoded until it is read.

    pyarrow, Polars, DuckDB and others take it as an Arrow stream, with a batch for each block.
    Each reading starts anew and keeps nothing. Iterating gives the names of the columns.
    """

    def __init__(self, reader: _native.TableReader,
                 query_for: Callable[[list[str] | None], _native.TableQuery],
                 columns: list[str] | None, progress: ProgressOption) -> None:
        self._reader = reader
        self._query_for = query_for
        self._query = query_for(columns)
        self._progress = progress
        self._types = types_by_name(reader.columns(self._query))

    @property
    def schema(self) -> Mapping[str, str]:
        """The type of each column, in order."""
        return dict(self._types)

    def __iter__(self) -> Iterator[str]:
        return iter(self._types)

    def __getitem__(self, name: str) -> Array:
        """Reads one whole column, and decodes no others than it needs."""
        if name not in self._types:
            raise KeyError(name)
        query = self._query_for([name])
        columns = self._reader.columns(query)
        place = [column[0] for column in columns].index(name)
        report = reporter(self._progress, self._reader.file)
        [pieces] = self._reader.read_columns(query, [place], report)
        return Array(pieces, columns[place][1], columns[place][2])

    def __arrow_c_schema__(self) -> object:
        return self._reader.arrow_schema(self._query)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The types are the table's, whatever is requested."""
        file = self._reader.file
        return self._reader.arrow_stream(self._query, describe("", file),
                                         reporter(self._progress, file))

    def __repr__(self) -> str:
        columns = ", ".join(f"{name}: {kind}" for name, kind in self._types.items())
        return f"<treepack.Table of {printable(columns)}>"
