"""The decoder's command line."""

import argparse
import json
import sys

from .blocks import decode_file
from .conventions import FormatError
from .describe import describe_forest
from .forest import Forest


def json_line(forest: Forest) -> bytes:
    return json.dumps(describe_forest(forest), separators=(",", ":")).encode() + b"\n"


def decode(data: bytes, as_forest: bool = False) -> bytes:
    """Each block's text; or its forest, if that is asked for or it has no layout."""
    return b"".join(json_line(block.forest) if as_forest or block.text is None else block.text
                    for block in decode_file(data))


def main() -> int:
    parser = argparse.ArgumentParser(prog="decoder", description="Decode a treepack file.")
    parser.add_argument("file", type=argparse.FileType("rb"), help="a packed file, or -")
    parser.add_argument("--forest", action="store_true",
                        help="write each block's forest as a line of JSON, not its text")
    options = parser.parse_args()
    try:
        sys.stdout.buffer.write(decode(options.file.read(), options.forest))
    except FormatError as error:
        print(f"{error.kind}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
