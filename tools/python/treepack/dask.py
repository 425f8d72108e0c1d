"""Many packed files as one Dask DataFrame. It needs the extra `treepack[dask]`."""

from __future__ import annotations

import contextlib
import errno
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native, _options
from ._array import Array
from ._errors import Error, InputOutputError, MisuseError, require
from ._input import Input, Path

if TYPE_CHECKING:
    import dask.dataframe
    import pandas

__all__ = ["read_nodes"]

_NEEDED = "dask[dataframe]"


class _Partition(NamedTuple):
    """The blocks that start in some bytes of a file, before which there are `trees_before`."""

    path: str
    begin: int
    end: int
    trees_before: int
    # Changes with the file, so that a cluster does not reuse what it read before.
    version: str


def read_nodes(paths: Path | Iterable[Path], columns: Iterable[str] | None = None, *,
               blocksize: int | None = 64 << 20, storage_options: Mapping[str, Any] | None = None,
               include_path_column: bool | str = False,
               memory_limit: int | None = None) -> dask.dataframe.DataFrame:
    """The table of nodes that the files would have if they were joined.

    This reads only indexes and the heads of blocks. Each worker opens its own part of a file, and
    decodes only the columns that the query uses.

    Args:
        paths: A path, a URL that fsspec opens, or a glob, whose files are sorted; or several.
        columns: As in `Forest.nodes`.
        blocksize: Packed bytes in a partition, or None for a partition to each file. Rows take many
            times their packed size.
        storage_options: For fsspec's file system.
        include_path_column: Add a last column with each row's file: `path`, or the name given.
        memory_limit: As in `open`.
    """
    dataframe = require("dask.dataframe", _NEEDED)
    step = None if blocksize is None else _options.positive("blocksize", blocksize)
    limits = _options.limits(memory_limit)
    system, files = _find_files(paths, storage_options)
    schema = _common_schema(system, files, limits)

    query = _native.TableQuery(False)
    query.columns = _options.column_names(columns)
    partitions, names, trees = [], [], 0
    for path in files:
        with _opened(system, path) as packed:
            reader, _ = _native.open_packed(packed, limits, schema, path, None)
            names = [column[0] for column in reader.columns(query)]
        version = system.ukey(path)
        for begin in range(0, packed.size, step or packed.size):
            end = min(begin + (step or packed.size), packed.size)
            partitions.append(_Partition(path, begin, end, trees, version))
        trees += reader.tree_count

    path_column = "path" if include_path_column is True else include_path_column or None
    if path_column in names:
        raise MisuseError(f"there is a column {path_column!r} already; "
                          "give include_path_column= another name")
    if path_column is not None:
        names.append(path_column)
    read = _PartitionReader(system, schema, memory_limit, path_column,
                            list(dict.fromkeys(files)) if path_column else [])
    frame: dask.dataframe.DataFrame = dataframe.from_map(
        read, partitions, columns=names, meta=read(partitions[0]._replace(end=0), names),
        label="read-nodes", enforce_metadata=False)
    return frame


class _PartitionReader:
    """What each worker is sent, beside its partition."""

    def __init__(self, system: Any, schema: _native.Schema, memory_limit: int | None,
                 path_column: str | None, paths: list[str]) -> None:
        self.system = system
        self.schema = schema
        self.memory_limit = memory_limit
        self.path_column = path_column
        self.paths = paths

    def __call__(self, partition: _Partition, columns: list[str]) -> pandas.DataFrame:
        """Dask pushes projections down through `columns`: an empty one only if it is required."""
        import pandas

        query = _native.TableQuery(False)
        query.columns = [name for name in dict.fromkeys(columns) if name != self.path_column]
        query.begin, query.end = partition.begin, partition.end
        with _opened(self.system, partition.path) as packed:
            if packed.size < partition.end:
                raise InputOutputError("the file has shrunk since read_nodes()", partition.path)
            reader, _ = _native.open_packed(packed, _options.limits(self.memory_limit), self.schema,
                                            partition.path, None)
            found = reader.columns(query)
            all_pieces = reader.read_columns(query, range(len(found)), None)

        index = pandas.RangeIndex(sum(map(len, all_pieces[0])))
        data = {column[0]: _to_pandas(column, pieces)
                for column, pieces in zip(found, all_pieces) if column[0] in columns}
        if "tree" in data:
            data["tree"] += partition.trees_before
        if self.path_column is not None and self.path_column in columns:
            codes = pandas.Series(self.paths.index(partition.path), index, "int32")
            data[self.path_column] = pandas.Categorical.from_codes(codes, self.paths)
        return pandas.DataFrame(data, index, copy=False)[columns]


def _to_pandas(described: _native.Column, pieces: list[_native.Array]) -> Any:
    """The dtype follows from the schema alone, so that every partition has the same."""
    import numpy
    import pandas
    import pyarrow

    name, cell_type, list_depth, _ = described
    whole = Array(pieces, cell_type, list_depth)
    if name in ("tree", "node") or whole.type in ("float32", "float64"):
        # A copy, since pandas expects to be able to write.
        return numpy.array(whole)
    chunks = [Array([piece], cell_type, list_depth) for piece in pieces] or [whole]
    column = pyarrow.chunked_array(list(map(pyarrow.array, chunks)))
    if whole.type == "string":
        return pandas.StringDtype("pyarrow").__from_arrow__(column)
    masked = {"bool": "boolean", "int32": "Int32", "int64": "Int64", "uint64": "UInt64"}
    if whole.type in masked:
        return pandas.api.types.pandas_dtype(masked[whole.type]).__from_arrow__(column)
    return pandas.arrays.ArrowExtensionArray(column)


def _find_files(paths: Path | Iterable[Path],
                storage_options: Mapping[str, Any] | None) -> tuple[Any, list[str]]:
    fsspec = require("fsspec", _NEEDED)
    system, files = None, []
    for given in [paths] if isinstance(paths, (str, os.PathLike)) else paths:
        pattern = os.fspath(given)
        own_system, path = fsspec.core.url_to_fs(pattern, **(storage_options or {}))
        if system is not None and own_system != system:
            raise MisuseError("the paths are not all on one file system", pattern)
        system = own_system
        found = [path] if system.isfile(path) else sorted(filter(system.isfile, system.glob(path)))
        if not found:
            raise FileNotFoundError(errno.ENOENT, "No file matches", pattern)
        files += found
    if not files:
        raise MisuseError("there are no paths to read")
    return system, files


@contextlib.contextmanager
def _opened(system: Any, path: str) -> Iterator[_native.RandomSource]:
    with system.open(path, "rb") as file:
        packed = Input(file, path).random_source()
        if packed is None:
            raise InputOutputError("the file system cannot read ranges of bytes", path)
        yield packed


def _common_schema(system: Any, files: list[str], limits: _native.Limits) -> _native.Schema:
    latest = files[0]
    with contextlib.ExitStack() as open_file:
        def open_next(number: int) -> _native.RandomSource:
            nonlocal latest
            open_file.close()
            latest = files[number]
            return open_file.enter_context(_opened(system, latest))

        try:
            return _native.common_schema(len(files), open_next, limits)
        except Error as error:
            error.filename = latest
            raise
