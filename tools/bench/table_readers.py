"""The readers that tables.py compares. It runs this file once for each measurement.

Usage: table_readers.py READER SMALL_FILE FILE

The small file is read first, so that imports and compiling are not counted. Prints JSON.
"""

import json
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path

# Counts the nodes of what was read, once the clock has stopped.
Read = Callable[[], int]


def with_treepack(path: Path) -> Read:
    import pyarrow
    import treepack
    table = pyarrow.table(treepack.open(path, threads=1).nodes(columns=["label", "length"]))
    return lambda: len(table)


def tree_by_tree(path: Path) -> Read:
    import treepack
    nodes = 0
    for tree in treepack.open(path, threads=1):
        nodes += min(len(tree.parent), len(tree["label"]), len(tree["length"]))
    return lambda: nodes


def batch_by_batch(path: Path) -> Read:
    import pyarrow
    import treepack
    rows = treepack.open(path, threads=1).nodes()
    nodes: int = sum(batch.num_rows for batch in pyarrow.RecordBatchReader.from_stream(rows))
    return lambda: nodes


def with_compact_tree(path: Path) -> Read:
    from CompactTree import compact_tree
    with path.open() as file:
        is_one_tree = len(file.readline(1 << 16)) == 1 << 16
    # It reads only the first tree of a file, and that faster than from a string.
    if is_one_tree:
        trees = [compact_tree(str(path))]
    else:
        with path.open() as file:
            trees = [compact_tree(line, False) for line in file]
    return lambda: sum(tree.get_num_nodes() for tree in trees)


def with_phyloframe(path: Path) -> Read:
    from phyloframe import legacy
    frame = legacy.alifestd_from_newick_polars(path.read_text(), allow_forest=True)
    return lambda: len(frame)


def with_dendropy(path: Path) -> Read:
    import dendropy
    trees = dendropy.TreeList.get(path=str(path), schema="newick", preserve_underscores=True)
    return lambda: sum(len(tree.nodes()) for tree in trees)


def with_parquet(path: Path) -> Read:
    import pyarrow.parquet
    table = pyarrow.parquet.ParquetFile(path).read(use_threads=False)
    return lambda: len(table)


READERS: dict[str, Callable[[Path], Read]] = {
    "treepack": with_treepack, "trees": tree_by_tree, "batches": batch_by_batch,
    "CompactTree": with_compact_tree, "phyloframe": with_phyloframe, "DendroPy": with_dendropy,
    "Parquet": with_parquet}


def resident_bytes(field: str) -> int:
    found = re.search(rf"^{field}:\s*(\d+) kB", Path("/proc/self/status").read_text(), re.M)
    assert found is not None
    return int(found[1]) * 1024


def main() -> None:
    read = READERS[sys.argv[1]]
    read(Path(sys.argv[2]))
    # Starts the peak again from what is resident now.
    Path("/proc/self/clear_refs").write_text("5")
    before = resident_bytes("VmRSS")
    started = time.perf_counter()
    count = read(Path(sys.argv[3]))
    seconds = time.perf_counter() - started
    peak = resident_bytes("VmHWM")
    print(json.dumps({"seconds": seconds, "growth": peak - before, "peak": peak,
                      "nodes": count()}))


if __name__ == "__main__":
    main()
