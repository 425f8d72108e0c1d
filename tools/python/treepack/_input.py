"""Reading from a path or a binary file object."""

from __future__ import annotations

import collections
import contextlib
import errno
import io
import os
import stat
import threading
from collections.abc import Iterator
from typing import Any, Protocol, TypeAlias

from . import _native, _options
from ._errors import InputOutputError, warn

CHUNK_SIZE = 1 << 20
_LONGEST_MAGIC = 10
# Their files say that they can seek, but go back by starting again, which a pipe cannot.
_DECOMPRESSORS = ("gzip", "bz2", "lzma", "compression")


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | Readable


def name_of(file: object) -> str | None:
    name = file if isinstance(file, (str, os.PathLike)) else getattr(file, "name", None)
    return os.fsdecode(name) if isinstance(name, (str, bytes, os.PathLike)) else None


def check_binary(file: object, method: str) -> None:
    if isinstance(file, io.TextIOBase) or isinstance(getattr(file, "file", None), io.TextIOBase):
        raise TypeError(f"the file is open in text mode; open it with '{method[0]}b'")
    if not hasattr(file, method):
        hint = "; wrap bytes in io.BytesIO" if isinstance(file, (bytes, bytearray)) else ""
        raise TypeError(f"expected a path or a binary file, not {type(file).__name__}{hint}")


class Lookahead:
    """A stream whose start can be looked at before it is read."""

    def __init__(self, read: _native.Read) -> None:
        self._read = read
        self._held: collections.deque[bytes] = collections.deque()
        self._has_ended = False

    def ends_within(self, size: int) -> bool:
        """Holds up to one byte more than `size` to find out."""
        wanted = size + 1 - sum(map(len, self._held))
        while wanted > 0 and not self._has_ended:
            chunk = self._fetch(min(wanted, CHUNK_SIZE))
            if chunk:
                self._held.append(chunk)
            wanted -= len(chunk)
        return wanted > 0

    def start(self) -> bytes:
        self.ends_within(_LONGEST_MAGIC)
        return b"".join(self._held)

    def read(self, size: int) -> bytes:
        if not self._held:
            return self._fetch(size)
        chunk = self._held.popleft()
        if len(chunk) > size:
            self._held.appendleft(chunk[size:])
        return chunk[:size]

    def _fetch(self, size: int) -> bytes:
        # A terminal would wait again after its end.
        chunk = b"" if self._has_ended else self._read(size)
        self._has_ended = not chunk
        return chunk


class Input:
    """A binary file, from where it stood when it was given.

    Attributes:
        size: Known only for a regular file that was named by its path.
    """

    def __init__(self, file: Any, name: str | None, size: int | None = None) -> None:
        self.name = name
        self.size = size
        self._file = file
        self._origin: int | None = None
        can_seek = hasattr(file, "seekable") and file.seekable()
        if can_seek and type(file).__module__.partition(".")[0] not in _DECOMPRESSORS:
            self._origin = file.tell()
        self.stream = Lookahead(_checked_reader(file, name))

    def is_packed(self) -> bool:
        return _native.looks_packed(self.stream.start())

    def is_compressed(self) -> bool:
        return _native.looks_compressed(self.stream.start(), self.name)

    @contextlib.contextmanager
    def text(self) -> Iterator[Lookahead]:
        """The bytes, or what is inside them if they are compressed."""
        if not self.is_compressed():
            yield self.stream
            return
        decompressor = _native.Decompressor(self.stream.read, self.name)
        yield Lookahead(decompressor.read)
        if count := decompressor.odd_padding:
            warn([(f"ignored padding after the compressed data ({count} B)", 0, 0, 0)], self.name)

    def random_source(self, for_views: _native.Limits | None = None) -> _native.RandomSource | None:
        """Nothing if the file cannot seek. Otherwise, leave `stream` alone afterwards."""
        if self.size is not None:
            should_map = for_views is not None and _options.should_map(for_views, self.size)
            return _native.RandomSource.of_descriptor(self._file.fileno(), self.size, should_map)
        if self._origin is None:
            return None
        file, name, origin, lock = self._file, self.name, self._origin, threading.Lock()
        read = _checked_reader(file, name)
        file.seek(0, os.SEEK_END)

        def read_at(offset: int, size: int) -> bytes:
            chunks = []
            with lock:
                file.seek(origin + offset)
                while size > 0:
                    chunks.append(read(size))
                    if not chunks[-1]:
                        raise InputOutputError("the file shrank while it was being read", name)
                    size -= len(chunks[-1])
            return b"".join(chunks)

        return _native.RandomSource.of_function(read_at, max(file.tell() - origin, 0))


def _checked_reader(file: Any, name: str | None) -> _native.Read:
    def read(size: int) -> bytes:
        chunk = file.read(size)
        if chunk is None:
            raise BlockingIOError(errno.EAGAIN, "the file is non-blocking, and has no data yet")
        if isinstance(chunk, str):
            raise TypeError("the file is open in text mode; open it with 'rb'")
        data = chunk if isinstance(chunk, bytes) else bytes(memoryview(chunk))
        if len(data) > size:
            raise InputOutputError(f"read({size}) gave {len(data)} bytes", name)
        return data

    return read


@contextlib.contextmanager
def open_input(source: Source) -> Iterator[Input]:
    """Closes only what it opened."""
    if isinstance(source, (str, os.PathLike)):
        with open(source, "rb", buffering=0) as file:
            status = os.fstat(file.fileno())
            yield Input(file, name_of(source),
                        status.st_size if stat.S_ISREG(status.st_mode) else None)
    else:
        check_binary(source, "read")
        yield Input(source, name_of(source))
