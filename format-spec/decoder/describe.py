"""A forest as data for JSON. It is flat, so that no reader need recurse on a tree's depth."""

import json

from .conventions import signed
from .forest import FLOAT_BITS, Column, Forest, Role, Type
from .spellings import spell


def as_text(data: bytes) -> str:
    """A byte that is not UTF-8 becomes the lone surrogate U+DC00 plus that byte."""
    return data.decode("utf-8", "surrogateescape")


def describe_value(column: Column, index: int) -> object:
    word, exponent = column.values[index]
    if column.type == Type.BYTES:
        return as_text(column.strings[word])
    if column.role == Role.LABEL:
        return as_text(spell(column, index))
    if column.type == Type.DECIMAL:
        return f"{signed(word)}e{exponent}"
    if column.type in FLOAT_BITS:
        return f"0x{word:0{FLOAT_BITS[column.type] // 4}x}"
    return {Type.BOOL: bool(word), Type.INT64: signed(word), Type.UINT64: word}[column.type]


def describe_column(column: Column) -> dict[str, object]:
    return {"name": as_text(column.name), "path": column.path, "type": column.type.name.lower(),
            "scope": "tree" if column.of_trees else "node", "role": column.role.name.lower(),
            "list": column.is_list, "rows": column.rows,
            "values": [describe_value(column, index) for index in range(column.count)]}


def describe_forest(forest: Forest) -> dict[str, object]:
    shapes = forest.shapes
    return {"arity": shapes.arity, "roots": shapes.roots, "parents": shapes.parent,
            "positions": shapes.position,
            "columns": [describe_column(column) for _, column in sorted(forest.columns.items())]}


def metadata_line(metadata: dict[bytes, bytes]) -> bytes:
    entries = {as_text(key): as_text(metadata[key]) for key in sorted(metadata)}
    return json.dumps(entries, separators=(",", ":")).encode() + b"\n"


def json_line(forest: Forest) -> bytes:
    return json.dumps(describe_forest(forest), separators=(",", ":")).encode() + b"\n"
