"""Uses every part of an installed package once, in a folder of its own."""

import json
from pathlib import Path

import duckdb
import numpy
import polars
import pyarrow

import treepack

trees = "".join(f"tree t{n} = ((oak:{n}.5,elm:1):2,ash:3);\n" for n in range(1020))
Path("run.trees").write_text(f"#NEXUS\nbegin trees;\n{trees}end;\n")
Path("runs").mkdir(exist_ok=True)

treepack.pack("run.trees", "run.trpk")
forest = treepack.open("run.trpk")
assert (len(forest), forest.schema.nodes["length"]) == (1020, "float64")
rows = forest.nodes(columns=["label", "length"], trees=slice(1000, None, 10))
table = pyarrow.table(rows)
assert table.shape == polars.DataFrame(rows).shape == (10, 5)
assert duckdb.sql("select avg(length) from rows").fetchall() == [(252.875,)]
assert forest.trees()["name"][-1] == "t1019"
tree = forest[17]
assert numpy.asarray(tree.parent).tolist() == [-1, 0, 1, 1, 0]
assert numpy.asarray(tree["length"])[2] == 17.5
assert tree.to("newick", ["label", "length"]) == "((oak:17.5,elm:1):2,ash:3);\n"
treepack.write("runs/out.trpk", table)
treepack.unpack("run.trpk", "run.json", to="json")
assert json.loads(Path("run.json").read_text().splitlines()[3])["name"] == "t3"
frame = treepack.dask.read_nodes("runs/*.trpk", columns=["length"], blocksize=64 << 20)
assert frame.length.mean().compute() == 252.875
