"""Text to packed files, and back."""

from __future__ import annotations

import os
from collections.abc import Iterable

from . import _native, _options
from ._errors import ParseError, warn
from ._input import Source, open_input
from ._output import Target, open_output
from ._progress import ProgressOption, reporter


def pack(source: Source, target: Target, *, level: _options.Level = None,
         compatible: str | None = None, block_size: int | None = None, dialect: str | None = None,
         lenient: bool = False, id_column: str | None = None, parent_column: str | None = None,
         root: str | None = None, children: str | None = None,
         threads: int | None = None, memory_limit: int | None = None,
         progress: ProgressOption = False) -> int:
    """Packs text that holds trees, so that `unpack` gives back the same bytes.

    Args:
        source: A path or a binary file. The text may be compressed with gzip, zstd, xz or bzip2.
        target: A binary file, or a path, which is replaced only once all is written.
        level: "fast" is larger, and faster to write. "best" is the smallest, and slow to write and
            to read. "navigable" can be read in place.
        compatible: "0.1" writes only what that release can read.
        block_size: Bytes of text in a block. The default is 4 MiB.
        dialect: What the text is, such as "newick". The default is to detect it.
        lenient: Keep what cannot be parsed as plain text, with a warning.
        id_column: The header of a parent table's ids.
        parent_column: The header of its parents. These two also name the keys of JSON rows.
        root: Where a JSON document has its tree, such as "data.tree".
        children: The key of the array that holds a JSON node's children.
        threads: Blocks coded at once. The default is one for each core.
        memory_limit: What the file's readers will allow. A block that needs more gets a warning.
        progress: True for a line on standard error, or a function that takes a `Progress`.

    Returns:
        The number of trees.
    """
    options = _options.writing(level, block_size, threads, memory_limit, compatible)
    _options.set_reading(options, dialect, lenient, id_column, parent_column, root, children)
    with open_input(source) as given:
        if given.is_packed():
            raise ParseError("this file is packed already; unpack() restores its text", given.name)
        report = reporter(progress, given.name, None if given.is_compressed() else given.size)
        with open_output(target) as write, given.text() as text:
            trees, found = _native.pack(text.read, write, options, given.name, report)
            warn(found, given.name)
    return trees


def unpack(source: Source, target: Target, *, to: str | None = None, trees: slice | None = None,
           columns: Iterable[str] | None = None, guard_formulas: bool = True,
           threads: int | None = None, memory_limit: int | None = None,
           progress: ProgressOption = False) -> int:
    """Restores the text that a file was packed from, or converts its trees.

    Args:
        source: A path or a binary file.
        target: A binary file, or a path, which is replaced only once all is written.
        to: A format, such as "newick", "json" or "csv". The default is the original text, or JSON
            for trees that had none.
        trees: Only these trees.
        columns: With `to`, only the values of these names.
        guard_formulas: In CSV, put an apostrophe before text that a spreadsheet would run.
        threads: Blocks decoded at once. The default is one for each core, or 1 with `memory_limit`.
        memory_limit: Refuse a block that needs more bytes than this. The default is 4 GiB.
        progress: True for a line on standard error, or a function that takes a `Progress`.

    Returns:
        The number of trees written.
    """
    options = _options.converting(to, columns, guard_formulas)
    options.trees = _options.tree_slice(trees)
    options.limits = _options.limits(memory_limit)
    options.threads = _options.thread_count(threads, memory_limit)
    with open_input(source) as given, open_output(target) as write:
        report = reporter(progress, given.name, given.size if trees is None else None)
        packed = given.random_source() or given.stream.read
        count, found = _native.unpack(packed, write, options, given.name, report)
        warn(found, given.name)
    return count


def repack(source: Source, target: Target, *, level: _options.Level = None,
           compatible: str | None = None, block_size: int | None = None, mix_columns: bool = False,
           threads: int | None = None, memory_limit: int | None = None,
           progress: ProgressOption = False) -> int:
    """Writes a packed file again, with the same trees, text and metadata.

    Args:
        source: A path or a binary file.
        target: A binary file, or a path, which is replaced only once all is written. If both paths
            lead to one file, that is done under its appenders' lock.
        level: As for `pack`.
        compatible: "0.1" writes only what that release can read.
        block_size: Bytes of text in a block. The default is 4 MiB.
        mix_columns: Let trees that a program wrote share blocks even if their columns differ.
        threads: Blocks coded at once. The default is one for each core, or 1 with `memory_limit`.
        memory_limit: Refuse a block that needs more bytes than this. The default is 4 GiB.
        progress: True for a line on standard error, or a function that takes a `Progress`.

    Returns:
        The number of trees.
    """
    options = _options.writing(level, block_size, threads, memory_limit, compatible)
    options.mix_columns = mix_columns
    with open_input(source) as given:
        report = reporter(progress, given.name, given.size)
        if (isinstance(source, (str, os.PathLike)) and isinstance(target, (str, os.PathLike))
                and os.path.exists(target) and os.path.samefile(source, target)):
            return _native.repack_file(os.fsencode(target), options, given.name, report)
        with open_output(target) as write:
            return _native.repack(given.stream.read, write, options, given.name, report)
