"""The decoder's command line."""

import argparse
import sys

from .blocks import decode_file
from .container import read_metadata
from .conventions import FormatError
from .describe import json_line, metadata_line
from .records import decode_record, read_schema


def decode(data: bytes, as_forest: bool = False) -> bytes:
    """Each block's text; or its forest, if that is asked for or it has no layout."""
    return b"".join(json_line(block.forest) if as_forest or block.text is None else block.text
                    for block in decode_file(data))


def main() -> int:
    parser = argparse.ArgumentParser(prog="decoder", description="Decode a treepack file.")
    parser.add_argument("file", type=argparse.FileType("rb"), help="a packed file, or -")
    parser.add_argument("--forest", action="store_true",
                        help="write each block's forest as a line of JSON, not its text")
    parser.add_argument("--metadata", action="store_true",
                        help="write the metadata as a line of JSON, and decode no block")
    parser.add_argument("--schema", type=argparse.FileType("rb"),
                        help="the file is a record, and this is its schema")
    options = parser.parse_args()
    data = options.file.read()
    try:
        if options.schema:
            output = json_line(decode_record(read_schema(options.schema.read()), data))
        elif options.metadata:
            output = metadata_line(read_metadata(data))
        else:
            output = decode(data, options.forest)
    except FormatError as error:
        print(f"{error.kind}: {error}", file=sys.stderr)
        return 1
    sys.stdout.buffer.write(output)
    return 0


if __name__ == "__main__":
    sys.exit(main())
