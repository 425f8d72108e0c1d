"""Forests of valued trees, packed small and read as tables.

`pack` and `unpack` turn text into packed files and back. `open` reads either as a `Forest`, whose
tables go to pyarrow, Polars or DuckDB, and whose columns go to NumPy. A `TreeView` walks one stored
tree. `write` stores a table. `clades` and `consensus` summarise a sample of trees. `treepack.dask`
reads many files on a cluster, and `treepack.records` codes single trees for a key-value store.
"""

import importlib as _importlib
import typing as _typing

from . import _native
from ._array import Array
from ._errors import (BufferTooSmallError, CancelledError, CorruptError, Error, InputOutputError,
                      LimitError, MisuseError, NotTreepackError, OutOfMemoryError, ParseError,
                      TreepackWarning, TruncatedError, UnsupportedError)
from ._forest import Forest
from ._opening import open as open  # noqa: F401
from ._packing import pack, repack, unpack
from ._progress import Progress
from ._schema import Schema
from ._summaries import Clade, clades, consensus
from ._table import Table
from ._tree import Tree
from ._view import TreeView
from ._writing import write, write_trees

__version__ = _native.VERSION

# Without `open`, which a star import would put in place of the built-in.
__all__ = [
    "Array", "BufferTooSmallError", "CancelledError", "Clade", "CorruptError", "Error", "Forest",
    "InputOutputError", "LimitError", "MisuseError", "NotTreepackError", "OutOfMemoryError",
    "ParseError", "Progress", "Schema", "Table", "Tree", "TreeView", "TreepackWarning",
    "TruncatedError", "UnsupportedError", "clades", "consensus", "pack", "repack", "unpack",
    "write", "write_trees",
]

if _typing.TYPE_CHECKING:
    from . import dask as dask  # noqa: F401
    from . import records as records  # noqa: F401
else:
    # Tracebacks and pickles then give the public names.
    for _name in __all__:
        if isinstance(globals()[_name], type):
            globals()[_name].__module__ = __name__

    def __getattr__(name):
        if name in ("dask", "records"):
            return _importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
