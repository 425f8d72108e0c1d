"""What the second decoder makes of a case, as the tables put it: a result and its detail."""

import hashlib

from decoder.blocks import decode_file
from decoder.conventions import FormatError
from decoder.describe import json_line
from decoder.records import decode_record, read_schema

LONGEST_TEXT = 300
LONGEST_FOREST = 2000


def digest(data: bytes) -> str:
    return "sha256:" + hashlib.sha256(data).hexdigest()


def text_detail(text: bytes) -> str:
    if len(text) > LONGEST_TEXT:
        return digest(text)
    return '"' + text.decode("latin-1").encode("unicode_escape").decode() + '"'


def forest_detail(lines: bytes) -> str:
    return digest(lines) if len(lines) > LONGEST_FOREST else lines.decode().rstrip("\n")


def file_outcome(data: bytes) -> tuple[str, str]:
    """A case without a layout has just one block."""
    try:
        blocks = decode_file(data)
    except FormatError as error:
        return error.kind, str(error)
    if len(blocks) == 1 and blocks[0].text is None:
        return "forest", forest_detail(json_line(blocks[0].forest))
    return "text", text_detail(b"".join(block.text or b"" for block in blocks))


def record_outcome(schema: bytes, record: bytes) -> tuple[str, str]:
    try:
        return "forest", forest_detail(json_line(decode_record(read_schema(schema), record)))
    except FormatError as error:
        return error.kind, str(error)
