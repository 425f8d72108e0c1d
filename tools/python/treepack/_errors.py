"""The library's errors and warnings, in Python's terms."""

from __future__ import annotations

import importlib
import sys
import warnings
from types import FrameType, ModuleType
from typing import Any

from . import _native


def printable(text: str) -> str:
    """One line that cannot drive a terminal, since messages quote the input."""
    return _native.escape_for_terminal(text.encode(errors="backslashreplace"))


def describe(message: str, filename: str | None, offset: int | None = None,
             line: int | None = None, column: int | None = None) -> str:
    place = [] if filename is None else [filename]
    if line:
        place.append(f"line {line}, column {column}" if column else f"line {line}")
    elif offset is not None:
        place.append(f"offset {offset}")
    return printable(": ".join([*place, message]))


class Error(Exception):
    """What treepack raises. Each attribute but `message` is None where it is not known.

    Attributes:
        message: The cause, and any advice, without the position.
        filename: The file at fault.
        offset: Bytes from the start of the input.
        line: From 1, in text.
        column: From 1, in characters.
    """

    def __init__(self, message: str, filename: str | None = None, offset: int | None = None,
                 line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.filename = filename
        self.offset = offset
        self.line = line
        self.column = column

    def __str__(self) -> str:
        return describe(self.message, self.filename, self.offset, self.line, self.column)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message, self.filename), self.__dict__


class NotTreepackError(Error):
    """The bytes are in some other format."""


class UnsupportedError(Error):
    """The file is intact, but needs a newer reader."""


class TruncatedError(Error):
    """The file ends early."""


class CorruptError(Error):
    """The file fails a checksum or breaks a rule of the format."""


class LimitError(Error):
    """A block needs more than `memory_limit`, or the format, allows."""


class ParseError(Error):
    """Text cannot be read as trees."""


class OutOfMemoryError(Error, MemoryError):
    """The system has no more memory to give."""


class BufferTooSmallError(Error):
    """The library was given too little room for a result."""


class MisuseError(Error, ValueError):
    """An argument is wrong, such as a column that the file lacks or a table that is no forest."""


class InputOutputError(Error, OSError):
    """Bytes could not be read or written."""


class CancelledError(Error):
    """The work was stopped, because the interpreter is exiting."""


class TreepackWarning(UserWarning):
    """Something odd in the input, or something that the output cannot hold."""


# These two are keyed by the values of ErrorKind and Remedy.
_KINDS: dict[int, type[Error]] = dict(enumerate(
    [NotTreepackError, UnsupportedError, TruncatedError, CorruptError, LimitError, ParseError,
     OutOfMemoryError, BufferTooSmallError, MisuseError, InputOutputError, CancelledError], 1))
_ADVICE = {
    1: "; a higher memory_limit= may admit it",
    2: "; if only its start is damaged, the command 'treepack recover' copies the rest",
    3: "; say which it is with dialect=",
    4: "; for a parent table, choose id_column= and parent_column=",
    5: " (lenient=True keeps what cannot be read as plain text)",
    6: " with to=",
    8: "; to say where the tree is, give root= and children=",
}


def from_library(kind: int, remedy: int, message: str, filename: str | None, offset: int | None,
                 line: int, column: int) -> Error:
    """The native module calls this for the exception to raise."""
    error_class = _KINDS.get(kind, Error)
    return error_class(message + _ADVICE.get(remedy, ""), filename, offset, line or None,
                       column or None)


def warn(found: _native.Warnings, filename: str | None) -> None:
    """Blames the first caller outside the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message, line, column, remedy in found:
        text = describe(message + _ADVICE.get(remedy, ""), filename, None, line, column)
        warnings.warn(text, TreepackWarning, stacklevel=level)


def require(module: str, package: str) -> ModuleType:
    """Imports a module that the package does not depend on."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as missing:
        raise ModuleNotFoundError(f"{missing}; this needs 'pip install {package}'",
                                  name=missing.name) from None
