"""The compiled module. Its arguments are all positional, and `file` is the name for errors."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

Capsule: TypeAlias = object
Read: TypeAlias = Callable[[int], bytes]
Write: TypeAlias = Callable[[bytes], None]
# Trees, bytes, and whether this is the last report.
Report: TypeAlias = Callable[[int, int, bool], None] | None
# For each, its message, line, column and remedy.
Warnings: TypeAlias = list[tuple[str, int, int, int]]
# Name, type, depth of lists, and stored name.
Column: TypeAlias = tuple[str, int, int, bytes | None]
# Arity, and the columns of nodes and of trees.
Schema: TypeAlias = tuple[int, list[Column], list[Column]]

VERSION: str
DIALECTS: list[str]
FORMATS: list[str]

class TreeSlice:
    def __init__(self, start: int | None, stop: int | None, step: int, /) -> None: ...

class Limits:
    trees: int
    nodes: int
    columns: int
    text_bytes: int
    memory: int
    work: int

class PackOptions:
    modelled: bool
    navigable: bool
    block_size: int
    threads: int
    dialect: str
    lenient: bool
    id_column: str
    parent_column: str
    reader_limits: Limits

class UnpackOptions:
    to: str
    trees: TreeSlice
    columns: list[str] | None
    guard_formulas: bool
    limits: Limits
    threads: int

class TableQuery:
    columns: list[str] | None
    trees: TreeSlice
    begin: int
    end: int
    threads: int
    def __init__(self, of_trees: bool, /) -> None: ...

class RandomSource:
    size: int
    @staticmethod
    def of_function(read_at: Callable[[int, int], bytes], size: int, /) -> RandomSource: ...
    @staticmethod
    def of_descriptor(borrowed: int, size: int, /) -> RandomSource: ...

class Decompressor:
    odd_padding: int
    def __init__(self, read: Read, file: str | None, /) -> None: ...
    def read(self, size: int, /) -> bytes: ...

class Array:
    type: int
    list_depth: int
    null_count: int
    def __len__(self) -> int: ...
    def __buffer__(self, flags: int, /) -> memoryview: ...
    def slice(self, begin: int, end: int, /) -> Array: ...
    def append_to(self, cells: list[object], /) -> None: ...

class TableBlock:
    first_tree: int
    tree_count: int
    def column(self, tree: int, of_trees: bool, name: str, /) -> Array: ...
    def convert(self, tree: int, options: UnpackOptions, /) -> tuple[str, Warnings]: ...

class TableReader:
    file: str | None
    tree_count: int
    def schema(self) -> Schema: ...
    def columns(self, query: TableQuery, /) -> list[Column]: ...
    def arrow_schema(self, query: TableQuery, /) -> Capsule: ...
    def arrow_stream(self, query: TableQuery, error_prefix: str, report: Report, /) -> Capsule: ...
    def read_columns(self, query: TableQuery, places: Sequence[int], report: Report,
                     /) -> list[list[Array]]: ...
    def block_of(self, tree: int, /) -> TableBlock: ...

def escape_for_terminal(text: bytes, /) -> str: ...
def looks_packed(start: bytes, /) -> bool: ...
def looks_compressed(start: bytes, file: str | None, /) -> bool: ...
def assemble(format: str, name: str, length: int, null_count: int, buffers: Sequence[bytes],
             children: Sequence[tuple[Capsule, Capsule]], /) -> tuple[Capsule, Capsule]: ...
def stream_of_batch(batch: tuple[Capsule, Capsule], /) -> Capsule: ...
def to_arrow(pieces: Sequence[Array], type: int, list_depth: int,
             /) -> tuple[Capsule, Capsule]: ...
def open_packed(packed: RandomSource, limits: Limits, schema: Schema | None, file: str | None,
                report: Report, /) -> tuple[TableReader, Warnings]: ...
def open_text(text: Read, options: PackOptions, file: str | None, report: Report,
              /) -> tuple[TableReader, Warnings]: ...
def common_schema(count: int, open: Callable[[int], RandomSource], limits: Limits,
                  /) -> Schema: ...
def pack(text: Read, packed: Write, options: PackOptions, file: str | None, report: Report,
         /) -> tuple[int, Warnings]: ...
def unpack(packed: RandomSource | Read, text: Write, options: UnpackOptions, file: str | None,
           report: Report, /) -> tuple[int, Warnings]: ...
def write(nodes: Capsule, trees: Capsule | None, packed: Write, options: PackOptions,
          report: Report, /) -> tuple[int, Warnings]: ...
