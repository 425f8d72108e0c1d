"""Writing to a binary file object, or to a path that changes only once all is written."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import stat
from collections.abc import Iterator
from typing import Protocol, TypeAlias

from . import _native
from ._input import Path, check_binary

# Each leads to whatever is open there, which may be a regular file that must not be replaced.
_OPEN_FILES = ("/dev/stdout", "/dev/stderr", "/dev/fd/")


class Writable(Protocol):
    def write(self, data: bytes, /) -> int | None: ...


Target: TypeAlias = Path | Writable


def whole_writer(file: Writable) -> _native.Write:
    def write(data: bytes) -> None:
        while data:
            count = file.write(data)
            # Only a raw file means by None that it took nothing. Many others return no count.
            if count is None and not isinstance(file, io.RawIOBase):
                return
            if not count:
                raise BlockingIOError(errno.EAGAIN, "the file takes no more bytes")
            data = data[count:]

    return write


@contextlib.contextmanager
def open_output(target: Target) -> Iterator[_native.Write]:
    if not isinstance(target, (str, os.PathLike)):
        check_binary(target, "write")
        yield whole_writer(target)
        return
    path = os.fsdecode(target)
    try:
        existing = os.stat(path)
    except FileNotFoundError:
        existing = None
    is_special = existing is not None and not stat.S_ISREG(existing.st_mode)
    in_place = is_special or path.startswith(_OPEN_FILES) or not os.path.basename(path)
    with open(path, "ab", buffering=0) if in_place else _replacing(path, existing) as file:
        yield whole_writer(file)


@contextlib.contextmanager
def _replacing(path: str, existing: os.stat_result | None) -> Iterator[io.FileIO]:
    # Replace the file that a symbolic link leads to, not the link.
    final = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(final), ".treepack-" + os.urandom(8).hex())
    mode = 0o666 if existing is None else 0o600
    try:
        with io.FileIO(temporary, "x", opener=lambda at, flags: os.open(at, flags, mode)) as file:
            yield file
            if existing is not None:
                _copy_access(existing, file.fileno())
                # Or a loss of power could leave neither the old contents nor the new.
                os.fsync(file.fileno())
        os.replace(temporary, final)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError) and error.filename == temporary:
            raise OSError(error.errno, error.strerror, path) from None
        raise


def _copy_access(model: os.stat_result, descriptor: int) -> None:
    """Some file systems hold no owners or modes, which is no reason to lose the data."""
    mode = model.st_mode & 0o777
    try:
        os.fchown(descriptor, -1, model.st_gid)
    except OSError:
        # The file has another group, which must get no more than everybody had.
        mode &= ~0o070 | (mode & 0o007) << 3
    with contextlib.suppress(OSError):
        os.fchmod(descriptor, mode)
        os.fchown(descriptor, model.st_uid, -1)
