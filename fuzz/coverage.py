"""Sums up `llvm-cov export --summary-only`, and fails if too little decoding code was reached."""

import json
import sys
from collections import Counter
from fnmatch import fnmatch

GOAL = 90

# Files that no reading of a file or a record can reach. Any other counts as decoding code in full,
# with the encoder that it may also hold.
NOT_DECODING = {
    "text readers": ["read/*", "layout/draft.*", "layout/recorder.*", "spelling/tokens.*",
                     "spelling/number_typing.*", "spelling/spelling_collector.*"],
    "writers": ["plan/*", "forest/forest_builder.*", "family/section/family_finder.*",
                "family/membership.*", "model/clade_truth.*", "file/appender.*",
                "file/block_gatherer.*", "file/disk_file.*", "file/stream_writer.*",
                "arrow/writing/*", "navigate/symbols.*", "block/clade_shapes.*",
                "column/tabled_encoder.*", "tabled/binning.*", "tabled/clustering.*",
                "tabled/tabled_writer.*", "tabled/text_parser.*"],
    "shape tools": ["forest/*_api.*", "family/series/compose.*", "family/counting.*",
                    "family/degree_sampler.*", "family/series/equation*", "family/family_set.*",
                    "family/series/linearize.*", "family/series/modular_product.*",
                    "shape/catalan_set.*", "shape/notation.*", "shape/random.*",
                    "shape/shape_set.*"],
}


def part_of(name: str) -> str:
    for part, patterns in NOT_DECODING.items():
        if any(fnmatch(name, pattern) for pattern in patterns):
            return part
    return "decoding: " + name.split("/")[0]


def main() -> int:
    lines: Counter[str] = Counter()
    reached: Counter[str] = Counter()
    for file in json.load(sys.stdin)["data"][0]["files"]:
        part = part_of(file["filename"].rpartition("libcodec/src/")[2])
        for total in {part, part.split(":")[0]}:
            lines[total] += file["summary"]["lines"]["count"]
            reached[total] += file["summary"]["lines"]["covered"]
    for part in sorted(lines):
        print(f"{part:22}{reached[part]:6} of {lines[part]:5}  {reached[part] / lines[part]:6.1%}")
    return 0 if 100 * reached["decoding"] >= GOAL * lines["decoding"] else 1


if __name__ == "__main__":
    sys.exit(main())
