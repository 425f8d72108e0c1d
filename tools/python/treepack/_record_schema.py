"""What a record leaves out: the arity, and the columns."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias, get_args

from . import _native, _options
from ._errors import MisuseError

BytesLike: TypeAlias = bytes | bytearray | memoryview
# These two are in the order of the library's enums.
Type: TypeAlias = Literal["bool", "int64", "uint64", "float32", "float64", "decimal", "bytes"]
Scope: TypeAlias = Literal["node", "tree"]
_TYPES: tuple[Type, ...] = get_args(Type)
_SCOPES: tuple[Scope, ...] = get_args(Scope)
_WIDEST = 64
_LARGEST_ARITY = 255


@dataclasses.dataclass(frozen=True, repr=False)
class Column:
    """One column of a `Schema`.

    Attributes:
        type: "bool", "int64", "uint64", "float32", "float64", "decimal", or "bytes", for text too.
        scope: "node" for a value at each node, or "tree" for one in all.
        nullable: A value may be absent.
        width: For integers, the bits that every value fits in, sign included. With None, each
            record chooses.
        sorted: For the keys of a binary search tree: they never fall in in-order.
        dictionary: From `train_dictionaries`. It can be given to any column of the same type.
    """

    name: str
    type: Type
    _: dataclasses.KW_ONLY
    scope: Scope = "node"
    nullable: bool = False
    width: int | None = None
    sorted: bool = False
    dictionary: bytes = b""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError(f"a column's name must be text, not {self.name!r}")
        _options.choice("type", self.type, _TYPES)
        _options.choice("scope", self.scope, _SCOPES)
        _settle(self, nullable=bool(self.nullable), width=_within("width", self.width, 1, _WIDEST),
                sorted=bool(self.sorted), dictionary=as_bytes("a dictionary", self.dictionary))

    def __repr__(self) -> str:
        parts = [repr(self.name), repr(self.type),
                 *_unusual(self, "scope", "nullable", "width", "sorted")]
        if self.dictionary:
            parts.append(f"dictionary=<{len(self.dictionary):,} bytes>")
        return f"Column({', '.join(parts)})"


@dataclasses.dataclass(frozen=True, repr=False)
class Schema:
    """All that is needed to read a record, besides its bytes. It never changes.

    `dataclasses.replace` and `changed` make another, in which columns keep their dictionaries.

    Attributes:
        columns: Held as a tuple.
        arity: How many positions a node has for children, or None if they are only in order.
        checksum: Adds four bytes to each record, which catch damage and the use of another schema.
        natural_shapes: Two bits a node at every size, which is faster and about a byte longer.
    """

    columns: Sequence[Column] = ()
    _: dataclasses.KW_ONLY
    arity: int | None = None
    checksum: bool = False
    natural_shapes: bool = False

    def __post_init__(self) -> None:
        _settle(self, columns=_columns(self.columns),
                arity=_within("arity", self.arity, 2, _LARGEST_ARITY),
                checksum=bool(self.checksum), natural_shapes=bool(self.natural_shapes))
        self.to_bytes()  # The library checks the other rules.

    def to_bytes(self) -> bytes:
        """The form to store, with any dictionaries. It has a checksum of its own."""
        return _native.encode_schema(to_plain(self))

    @staticmethod
    def from_bytes(stored: BytesLike, *, memory_limit: int | None = None) -> Schema:
        """Reads what `to_bytes`, or the C++ or C library, wrote."""
        return from_plain(_native.decode_schema(as_bytes("a stored schema", stored),
                                                _options.limits(memory_limit)))

    def changed(self, *, add: Iterable[Column] = (), drop: Iterable[str] = ()) -> Schema:
        """A schema without the columns named in `drop`, and then with those of `add`.

        An added column takes the place of one with its name and scope, or else goes last.
        """
        dropped = _options.column_names(drop) or []
        for name in dropped:
            if all(column.name != name for column in self.columns):
                raise MisuseError(f"the schema has no column {name!r} to drop")
        added = {(column.name, column.scope): column for column in _columns(add)}
        kept = [added.pop((column.name, column.scope), column)
                for column in self.columns if column.name not in dropped]
        return dataclasses.replace(self, columns=[*kept, *added.values()])

    def __repr__(self) -> str:
        parts = [repr(list(self.columns)), *_unusual(self, "arity", "checksum", "natural_shapes")]
        return f"Schema({', '.join(parts)})"


def as_bytes(what: str, given: BytesLike) -> bytes:
    """Other buffers are copied, since they could change while the library reads them."""
    if type(given) is bytes:
        return given
    try:
        return memoryview(given).tobytes()
    except TypeError:
        raise TypeError(f"{what} must be bytes-like, not {type(given).__name__}") from None


def to_plain(schema: Schema) -> _native.RecordSchema:
    if not isinstance(schema, Schema):
        kind = f"{type(schema).__module__}.{type(schema).__name__}"
        raise TypeError(f"expected a treepack.records.Schema, not {kind}")
    columns = [(column.name.encode(errors="surrogateescape"), _TYPES.index(column.type),
                _SCOPES.index(column.scope), column.nullable, column.width or 0, column.sorted,
                column.dictionary) for column in schema.columns]
    return schema.arity or 0, columns, schema.checksum, schema.natural_shapes


def from_plain(plain: _native.RecordSchema) -> Schema:
    arity, columns, checksum, natural_shapes = plain
    return Schema(
        [Column(name.decode(errors="surrogateescape"), _TYPES[kind], scope=_SCOPES[scope],
                nullable=nullable, width=width or None, sorted=is_sorted, dictionary=dictionary)
         for name, kind, scope, nullable, width, is_sorted, dictionary in columns],
        arity=arity or None, checksum=checksum, natural_shapes=natural_shapes)


def _settle(frozen: object, **fields: Any) -> None:
    """Gives each field one form, so that what is stored alike compares equal."""
    for name, value in fields.items():
        object.__setattr__(frozen, name, value)


def _within(name: str, given: int | None, least: int, most: int) -> int | None:
    if given is None:
        return None
    if not hasattr(given, "__index__"):
        raise TypeError(f"{name} must be an integer or None, not {given!r}")
    if not least <= given <= most:
        raise MisuseError(f"{name} must be from {least} to {most}, or None, not {given}")
    return operator.index(given)


def _columns(given: Iterable[Column]) -> tuple[Column, ...]:
    if isinstance(given, Column):
        raise TypeError(f"expected a list of columns, not {given!r} alone")
    columns = tuple(given)
    for column in columns:
        if not isinstance(column, Column):
            raise TypeError(f"expected a treepack.records.Column, not {column!r}")
    return columns


def _unusual(instance: object, *names: str) -> list[str]:
    """Those of the fields that are not at their defaults, as keyword arguments."""
    return [f"{name}={getattr(instance, name)!r}" for name in names
            if getattr(instance, name) != getattr(type(instance), name)]
