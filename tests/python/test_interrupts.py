"""Ctrl-C, the GIL, and the end of the interpreter. Each case has an interpreter of its own."""

import random

from harness import random_newick
from support import PackageTest, needs_counts_of_reads, numbered, packed

# Python never asks the main thread for the GIL here, so the watcher runs only while it is freed.
# It interrupts once the process has done some work, and the bytes read show how far that got.
INTERRUPTING = """
import os, signal, sys, threading, time, treepack
{imports}

def bytes_read():
    with open("/proc/self/io") as counts:
        return int(counts.readline().split()[1])

def watch():
    start = time.process_time()
    while time.process_time() < start + 0.2:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
forest = treepack.open("long.trpk", threads=1)
rows = forest.nodes()
sys.setswitchinterval(1000)
before = bytes_read()
threading.Thread(target=watch).start()
try:
    try:
        {call}
    except Exception as error:
        while "KeyboardInterrupt" in str(error):
            time.sleep(0.01)
        # DuckDB may see the signal first, and has an error of its own for it.
        raise KeyboardInterrupt if "Query interrupted" in str(error) else error
except KeyboardInterrupt:
    print("stopped early:", bytes_read() - before < os.path.getsize("{file}") / 2)
print(sorted(os.listdir()))
"""


@needs_counts_of_reads
class CtrlC(PackageTest):
    @classmethod
    def setUpClass(cls):
        cls.text = "".join(random_newick(random.Random(1), 500)).encode()
        cls.block = packed(cls.text, "default", compatible="0.1")  # Slow to decode.

    def check(self, call, imports="", file="long.trpk"):
        self.write("long.trpk", self.block * 1500)
        if file == "long.nwk":
            self.write(file, self.text * 400)
        output = self.run_python(INTERRUPTING.format(call=call, imports=imports, file=file))
        self.assertEqual(output, f"stopped early: True\n{self.files()}\n")
        self.assertEqual(set(self.files()), {"long.trpk", file})

    def test_packing_stops_and_keeps_its_input(self):
        self.check("treepack.pack('long.nwk', 'long.nwk', threads=1)", file="long.nwk")
        self.assertTrue(self.read("long.nwk") == self.text * 400)

    def test_unpacking_stops(self):
        self.check("treepack.unpack('long.trpk', 'out', threads=1)")

    def test_reading_a_column_stops(self):
        self.check("rows['length']")

    def test_writing_stops(self):
        self.check("treepack.write('out', rows, threads=1)")

    def test_counting_clades_stops(self):
        self.check("treepack.clades(forest, threads=1)")

    def test_a_consensus_stops(self):
        self.check("treepack.consensus(forest, threads=1)")

    def test_pyarrow_stops(self):
        self.check("pyarrow.table(rows)", "import pyarrow, pandas")

    def test_polars_stops(self):
        self.check("polars.DataFrame(rows)", "import polars")

    def test_duckdb_stops(self):
        # A scan that DuckDB has given to another of its threads runs on after it takes the signal.
        self.check("duckdb.sql('select sum(length) from rows').fetchall()",
                   "import duckdb, pandas; duckdb.sql('set threads = 1')")


class Exiting(PackageTest):
    def setUp(self):
        super().setUp()
        self.write("a.trpk", packed(numbered(50_000), block_size=20_000))

    def test_daemon_threads_may_be_at_work(self):
        for _ in range(3):
            self.run_python("""
                import io, threading, treepack
                data = open("a.trpk", "rb").read()
                calls = [lambda: treepack.open("a.trpk").nodes()["length"],
                         lambda: treepack.open(io.BytesIO(data)).nodes()["label"],
                         lambda: treepack.unpack(io.BytesIO(data), io.BytesIO(), progress=len)]
                started = threading.Barrier(len(calls) + 1)

                def repeat(call):
                    call()
                    started.wait()
                    while True:
                        call()

                for call in calls:
                    threading.Thread(target=repeat, args=[call], daemon=True).start()
                started.wait()
                """)

    def test_a_consumer_s_threads_may_be_reading_ahead(self):
        self.assertEqual(self.run_python("""
            import duckdb, pyarrow, treepack
            rows = treepack.open(open("a.trpk", "rb")).nodes(progress=len)
            begun = pyarrow.RecordBatchReader.from_stream(rows)
            begun.read_next_batch()
            unread = rows.__arrow_c_stream__()
            print(duckdb.sql("select label from rows limit 1 offset 1").fetchall())
            """), "[('a0',)]\n")

    def test_a_stream_may_be_released_after_python_has_gone(self):
        # C's exit handlers run after the interpreter's end. The stream's `release` is its 4th word.
        self.run_python("""
            import ctypes, treepack
            capsule = treepack.open(open("a.trpk", "rb")).nodes(progress=len).__arrow_c_stream__()
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(capsule))
            pointer_in = ctypes.pythonapi.PyCapsule_GetPointer
            pointer_in.restype = ctypes.POINTER(ctypes.c_void_p)
            stream = pointer_in(ctypes.py_object(capsule), b"arrow_array_stream")
            ctypes.CDLL(None)["__cxa_atexit"](ctypes.c_void_p(stream[3]), stream, None)
            """)

    def test_an_exit_handler_may_use_the_package(self):
        self.assertEqual(self.run_python("""
            import atexit
            atexit.register(lambda: print(len(treepack.open(open("a.trpk", "rb"))[7])))
            import treepack
            """), "3\n")
