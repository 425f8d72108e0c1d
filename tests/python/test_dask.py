"""`treepack.dask`, on a cluster of two worker processes."""

import io
import logging
import os
import pickle
import random
import zipfile

import distributed
import pandas
import pyarrow
from support import PackageTest, columns_of, numbered, packed

import treepack

# The files disagree on which names there are, and on the type of `length`.
FIRST = numbered(300)
SECOND = "(c[&n=1,range={1,2}]:2,d:3);\n" * 5 + "(c:4,d:5);\n" * 200
THIRD = '{"label":"e","ok":true,"children":[{"children":[]}]}\n'


def as_columns(frame):
    return pyarrow.Table.from_pandas(frame, preserve_index=False).to_pydict()


class Dask(PackageTest):
    @classmethod
    def setUpClass(cls):
        cluster = cls.enterClassContext(distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1",
            dashboard_address=None, silence_logs=logging.CRITICAL,
            # Even with no dashboard, the scheduler would take a fixed port for HTTP.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}))
        cls.client = cls.enterClassContext(distributed.Client(cluster))

    def setUp(self):
        super().setUp()
        self.parts = [packed(text, block_size=1000) for text in (FIRST, "", SECOND, THIRD)]
        self.paths = [str(self.file(f"{n}.trpk", data)) for n, data in enumerate(self.parts)]
        self.glob = self.folder / "*.trpk"
        self.joined = treepack.open(io.BytesIO(b"".join(self.parts)))

    def test_files_read_as_if_joined_whatever_the_partitions(self):
        counts = set()
        for paths, blocksize in ((self.glob, 300), (self.paths, 2000), (self.glob, None)):
            frame = treepack.dask.read_nodes(paths, blocksize=blocksize)
            counts.add(frame.npartitions)
            self.assertEqual(as_columns(frame.compute()), columns_of(self.joined.nodes()))
        self.assertEqual((len(counts), min(counts)), (3, 4))

    def test_every_partition_has_the_same_dtypes(self):
        frame = treepack.dask.read_nodes(self.glob, blocksize=200, include_path_column=True)
        self.assertEqual({name: str(dtype) for name, dtype in frame.dtypes.items()}, {
            "tree": "int64", "node": "int32", "parent": "Int32", "label": "string",
            "length": "float64", "n": "Int64", "range": "list<item: int64>[pyarrow]",
            "ok": "boolean", "path": "category"})
        partitions = self.client.gather(self.client.compute(frame.to_delayed()))
        self.assertTrue(any(partition.empty for partition in partitions))
        for partition in partitions:
            pandas.testing.assert_series_equal(partition.dtypes, frame.dtypes)

    def test_any_columns_come_in_any_order(self):
        frame = treepack.dask.read_nodes(self.glob, ["length", "depth", "label"], blocksize=1000,
                                         include_path_column="file")
        whole = frame.compute()
        self.assertEqual(list(whole), "tree node parent length depth label file".split())
        self.assertEqual(whole.groupby("file", observed=True)["tree"].min().to_dict(),
                         {self.paths[0]: 0, self.paths[2]: 300, self.paths[3]: 505})
        for names in (["label", "tree"], ["depth"], ["file"], []):
            pandas.testing.assert_frame_equal(frame[names].compute(), whole[names],
                                              check_column_type=False)
        self.assertEqual(len(frame), len(whole))
        self.assertEqual(frame[frame.depth > 0].length.sum().compute(), whole.length.sum())

    def test_columns_that_a_query_does_not_use_are_not_decoded(self):
        # The labels pack to nearly nothing, and pass the limit only once they are decoded.
        path = self.file("wide", packed(f"({'x' * 10_000}:1.5,b:2.5);\n" * 300))
        frame = treepack.dask.read_nodes(path, memory_limit=1_000_000)
        self.assertEqual(frame.groupby("node").length.sum().compute()[1], 450)
        with self.assertRaises(treepack.LimitError) as caught:
            frame.label.count().compute()
        self.assertEqual(caught.exception.filename, str(path))

    def test_workers_read_the_files_themselves(self):
        rng = random.Random(1)
        data = packed("".join(f"(a:{rng.random()},b);\n" for _ in range(50_000)))
        frame = treepack.dask.read_nodes(self.file("large", data))
        self.assertLess(len(pickle.dumps(frame)), len(data) / 20)
        readers = frame.map_partitions(lambda _: pandas.Series([os.getpid()]), meta=(None, int))
        self.assertNotIn(os.getpid(), readers.compute().tolist())
        os.remove(self.folder / "large")
        self.assertRaises(FileNotFoundError, frame.length.sum().compute)

    def test_a_changed_file_is_read_again(self):
        before = treepack.dask.read_nodes(self.file("a", packed("(a:1.5,b);"))).persist()
        self.assertEqual(before.length.sum().compute(), 1.5)
        treepack.pack(io.BytesIO(b"(a:2.5,b);"), self.folder / "a", level="fast")
        after = treepack.dask.read_nodes(self.folder / "a").persist()
        self.assertEqual(after.length.sum().compute(), 2.5)

    def test_files_are_opened_through_fsspec(self):
        with zipfile.ZipFile(self.folder / "all.zip", "w") as archive:
            for path in self.paths:
                archive.write(path, os.path.basename(path))
        frame = treepack.dask.read_nodes("zip://*.trpk", blocksize=2000,
                                         storage_options={"fo": str(self.folder / "all.zip")})
        self.assertEqual(as_columns(frame.compute()), columns_of(self.joined.nodes()))

    def test_mistakes_fail_at_the_call(self):
        read_nodes = treepack.dask.read_nodes
        self.assertRaises(FileNotFoundError, read_nodes, self.folder / "*.none")
        self.assertRaisesRegex(treepack.MisuseError, "no paths", read_nodes, [])
        self.assertRaisesRegex(treepack.MisuseError, "lenght", read_nodes, self.glob, ["lenght"])
        self.assertRaisesRegex(treepack.MisuseError, "'label' already", read_nodes, self.glob,
                               include_path_column="label")
        self.write("1.trpk", "(a,b);\n")
        self.assertRaisesRegex(treepack.NotTreepackError, r"1\.trpk", read_nodes, self.glob)
