"""One tree as bare bytes, for a key-value store, with its schema kept once elsewhere.

Declare a `Schema`, or get one from `infer_schema`, and perhaps `train_dictionaries` for it. A
`Codec` then turns trees to records and back. Equal trees give equal bytes, here and in C++ and C.
"""

from ._record_codec import Codec
from ._record_lists import TreeLists
from ._record_samples import infer_schema, train_dictionaries
from ._record_schema import Column, Schema

__all__ = ["Codec", "Column", "Schema", "TreeLists", "infer_schema", "train_dictionaries"]

# Tracebacks and pickles then give the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
