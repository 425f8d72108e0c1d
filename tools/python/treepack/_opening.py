"""Finding out what a file is, and making a forest of it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from . import _native, _options
from ._errors import warn
from ._forest import Forest
from ._input import CHUNK_SIZE, Input, Source, open_input
from ._output import whole_writer
from ._progress import ProgressOption, reporter

# Text beyond this is packed to a temporary file, so that memory stays flat.
MOST_TEXT_IN_MEMORY = 100_000_000


def open(source: Source, *, dialect: str | None = None, lenient: bool = False,
         id_column: str | None = None, parent_column: str | None = None,
         root: str | None = None, children: str | None = None,
         threads: int | None = None, memory_limit: int | None = None,
         progress: ProgressOption = False) -> Forest:
    """Opens a packed file, or any text that `pack` reads.

    Of a packed file, this reads the index and the head of each block. Text is read to its end: up
    to 100 MB into memory, and more into a temporary file.

    Args:
        source: A path or a binary file. A packed one that can seek must stay open while it is used.
        dialect: For text, as in `pack`.
        lenient: For text, as in `pack`.
        id_column: For text, as in `pack`.
        parent_column: For text, as in `pack`.
        root: For text, as in `pack`.
        children: For text, as in `pack`.
        threads: Blocks decoded at once, here and by the forest's tables. The default is one for
            each core, or 1 with `memory_limit`.
        memory_limit: Refuse a block that needs more bytes than this. The default is 4 GiB.
        progress: True for a line on standard error, or a function that takes a `Progress`.
    """
    options = _options.writing("fast", None, threads, memory_limit)
    _options.set_reading(options, dialect, lenient, id_column, parent_column, root, children)
    with open_input(source) as given:
        if given.is_packed():
            limits = options.reader_limits
            packed = given.random_source(limits) or _spooled(partial(_copy, given), limits)
            _options.admit_views(limits, packed.size)
            reader, found = _native.open_packed(packed, limits, None, given.name,
                                                reporter(progress, given.name))
            warn(found, given.name)
        else:
            reader = _read_text(given, options, progress)
    return Forest(reader, options)


def _read_text(given: Input, options: _native.PackOptions,
               progress: ProgressOption) -> _native.TableReader:
    size = None if given.is_compressed() else given.size
    report = reporter(progress, given.name, size)
    with given.text() as text:
        if text.ends_within(MOST_TEXT_IN_MEMORY) if size is None else size <= MOST_TEXT_IN_MEMORY:
            reader, found = _native.open_text(text.read, options, given.name, report)
            warn(found, given.name)
            return reader

        def pack(write: _native.Write) -> None:
            warn(_native.pack(text.read, write, options, given.name, report)[1], given.name)

        # Packing has warned of all that opening would.
        limits = options.reader_limits
        return _native.open_packed(_spooled(pack, limits), limits, None, given.name, None)[0]


def _copy(given: Input, write: _native.Write) -> None:
    while chunk := given.stream.read(CHUNK_SIZE):
        write(chunk)


def _spooled(fill: Callable[[_native.Write], None], limits: _native.Limits) -> _native.RandomSource:
    """The file has no name, so it goes with its last reader, however the process ends."""
    import tempfile  # Slower to import than all of this package.

    with tempfile.TemporaryFile(buffering=0) as file:
        fill(whole_writer(file))
        size = file.tell()
        return _native.RandomSource.of_descriptor(file.fileno(), size,
                                                  _options.should_map(limits, size))
