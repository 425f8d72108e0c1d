"""A view answers as the decoded tree does, at every level, and reads little of a navigable file."""

import array
import concurrent.futures
import ctypes
import gc
import io
import json
import random
import warnings
from unittest import mock

import numpy
import pyarrow
from harness import DATA, as_bytes, random_newick
from support import (WOOD, PackageTest, bytes_read, columns_of, forest_of, needs_counts_of_reads,
                     numbered, packed)

import treepack
from treepack import _options

STEPS = ("parent", "first_child", "next_sibling", "previous_sibling", "depth", "subtree_size",
         "slot")
MIXED = json.dumps({"name": "top", "depth": 3, "x": 1, "children": [
    {"name": "a", "x": "one", "pair": [1.5, 2], "ok": True, "children": [{"name": "b", "x": 0.10}]},
    {"name": "b", "pair": [3, None, 4], "big": 1 << 63}]})


def written(level):
    """What only a table can hold: empty lists, binary, and an arity above the slots in use."""
    file = io.BytesIO()
    treepack.write(file, pyarrow.table({
        "tree": [0] * 4, "node": [0, 1, 2, 3], "parent": [None, 0, 1, 0], "slot": [None, 0, 1, 2],
        "items": [[1], [], [2, None], None], "raw": [b"\xff", None, b"", b"a"],
        "weight": pyarrow.array([0.1, None, 2, 3], pyarrow.float32()),
    }, metadata={"treepack.arity": "5"}), level=level)
    return file.getvalue()


def sample_forests():
    texts = [WOOD + "".join(random_newick(random.Random(1), 2, leaves=25)), MIXED,
             (DATA / "quirks" / "xgbdump_id_holes.json").read_bytes(),
             (DATA / "quirks" / "nexus_annotation_positions.nex").read_bytes()]
    for text in texts:
        yield treepack.open(io.BytesIO(as_bytes(text)))
    for level in ("default", "fast", "navigable"):
        for text in texts:
            yield forest_of(text, level=level, block_size=600)
        # Its trees differ in arity.
        yield treepack.open(io.BytesIO(packed(WOOD, level) + written(level)))


def lineage_in(parents, node):
    lineage = [node]
    while parents[lineage[-1]] is not None:
        lineage.append(parents[lineage[-1]])
    return lineage


def children_in(parents):
    children = [[] for _ in parents]
    for node, parent in enumerate(parents[1:], 1):
        children[parent].append(node)
    return children


def expected_steps(tree):
    steps = {name: tree[name].to_list() for name in ("parent", "depth", "subtree_size", "slot")}
    children = children_in(steps["parent"])
    pairs = [pair for family in children for pair in zip(family, family[1:])]
    steps["first_child"] = [family[0] if family else None for family in children]
    steps["next_sibling"] = list(map(dict(pairs).get, range(len(tree))))
    steps["previous_sibling"] = list(map({b: a for a, b in pairs}.get, range(len(tree))))
    return steps


class AgainstTheDecodedTree(PackageTest):
    @classmethod
    def setUpClass(cls):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", treepack.TreepackWarning)
            cls.cases = [(forest, tree, forest.view(tree.index))
                         for forest in sample_forests() for tree in forest]

    def test_steps(self):
        for _, tree, view in self.cases:
            self.assertEqual((len(view), view.index), (len(tree), tree.index))
            nodes = range(len(tree))
            for name, expected in expected_steps(tree).items():
                step = getattr(view, name)
                self.assertEqual(step(nodes).to_list(), expected, name)
                self.assertEqual([step(node) for node in nodes], expected, name)

    def test_children_and_lineages(self):
        for _, tree, view in self.cases:
            parents = tree.parent.to_list()
            for node, children in enumerate(children_in(parents)):
                self.assertEqual(view.children(node).to_list(), children)
                self.assertEqual(view.lineage(node).to_list(), lineage_in(parents, node))

    def test_pairs(self):
        rng = random.Random(2)
        for _, tree, view in self.cases:
            parents = tree.parent.to_list()
            a, b = (rng.choices(range(len(tree)), k=40) for _ in range(2))
            common = [max(set(lineage_in(parents, x)) & set(lineage_in(parents, y)))
                      for x, y in zip(a, b)]
            self.assertEqual(view.common_ancestor(a, b).to_list(), common)
            self.assertEqual(view.is_ancestor(a, b).to_list(), [x == c for x, c in zip(a, common)])
            self.assertEqual(view.common_ancestor(a[0], b[0]), common[0])
            self.assertIs(view.is_ancestor(a[0], b[0]), a[0] == common[0])

    def test_values(self):
        for _, tree, view in self.cases:
            self.assertEqual(view.tree_values, tree.values)
            for name in tree:
                found = view.values(name, range(len(tree))[::-1])
                self.assertEqual((found.type, found.to_list()),
                                 (tree[name].type, tree[name].to_list()[::-1]))
                self.assertEqual(view.values(name, len(tree) - 1), tree[name][-1])

    def test_finding(self):
        for _, tree, view in self.cases:
            for name in {"label", "name"} & set(tree):
                labels = tree[name].to_list()
                for label in {*labels, "absent"} - {None}:
                    nodes = [node for node, other in enumerate(labels) if other == label]
                    self.assertEqual(view.find(label, name).to_list(), nodes)

    def test_subtrees(self):
        for forest, tree, view in self.cases:
            for root in {0, min(1, len(tree) - 1), len(tree) - 1}:
                part = view.subtree(root)
                [found] = part
                rows = slice(root, root + tree["subtree_size"][root])
                self.assertEqual(found.parent.to_list(),
                                 [None] + [parent - root for parent in tree.parent[rows][1:]])
                self.assertEqual(found["slot"].to_list()[1:], tree["slot"][rows].to_list()[1:])
                self.assertEqual(list(found), list(tree))
                for name in tree:
                    self.assertEqual((found[name].type, found[name].to_list()),
                                     (tree[name].type, tree[name][rows].to_list()))
                self.assertEqual((found.values, part.schema.trees),
                                 (tree.values, forest.schema.trees))


class Calls(PackageTest):
    def setUp(self):
        super().setUp()
        self.forest = forest_of(WOOD, level="navigable")
        self.view = self.forest.view(0)

    def test_trees_are_numbered_as_for_indexing(self):
        self.assertEqual(repr(self.forest.view(-1)), "<treepack.TreeView 2 of 3 nodes>")
        for index in (3, -4, 1 << 64):
            self.assertRaises(IndexError, self.forest.view, index)

    def test_any_integers_name_nodes(self):
        nodes = [4, 2, 0]
        unaligned = numpy.frombuffer(b"\0" + numpy.array(nodes).tobytes(), int, offset=1)
        from_blocks = forest_of("(a,b,c);\n(a);\n", block_size=1).trees()["nodes"]
        givens = [nodes, tuple(nodes), iter(nodes), range(4, -1, -2), array.array("H", nodes),
                  (ctypes.c_long * 3)(*nodes), numpy.arange(5)[::-2], unaligned,
                  list(numpy.array(nodes)), numpy.ma.array(nodes),
                  self.forest[0]["node"][::-2]]
        givens += [numpy.array(nodes, kind) for kind in [*"bBhHiIlLqQO", ">i2", ">u8"]]
        for given in givens:
            self.assertEqual(self.view.parent(given).to_list(), [0, 1, None], given)
        self.assertEqual(self.view.parent(from_blocks).to_list(), [0, 1])
        self.assertEqual(self.view.depth(self.view.lineage(3)).to_list(), [2, 1, 0])
        for given in (2, numpy.uint8(2), numpy.int64(2), numpy.array(2)):
            self.assertIs(self.view.parent(given), 1)
            self.assertEqual(self.view.values("label", given), "ash")

    def test_one_integer_is_paired_with_all(self):
        self.assertEqual(self.view.is_ancestor(1, [0, 1, 3]).to_list(), [False, True, True])
        self.assertEqual(self.view.is_ancestor([0, 2, 4], 2).to_list(), [True, True, False])
        self.assertEqual(self.view.common_ancestor(2, [3, 4]).to_list(), [1, 0])
        self.assertEqual(self.view.common_ancestor([], 2).to_list(), [])
        with self.assertRaisesRegex(treepack.MisuseError, "1 nodes cannot be paired with 2"):
            self.view.common_ancestor([1], [2, 3])

    def test_answers_go_to_numpy_and_arrow_as_columns_do(self):
        parents, column = self.view.parent(range(5)), self.forest[0].parent
        for rows in (slice(None), slice(1, 3), slice(None, None, -2), slice(0, 0)):
            self.assertEqual(pyarrow.array(parents[rows]), pyarrow.array(column[rows]))
            found = numpy.asarray(parents[rows])
            self.assertEqual((found.dtype, found.tolist()),
                             (numpy.int32, numpy.asarray(column[rows]).tolist()))
        self.assertFalse(numpy.asarray(parents).flags.writeable)
        below = self.view.is_ancestor(1, range(5))
        self.assertEqual(numpy.arange(5)[below].tolist(), [1, 2, 3])
        self.assertEqual(pyarrow.array(below[3:]), pyarrow.array([True, False]))
        self.assertEqual(len(numpy.asarray(self.view.children(4))), 0)

    def test_a_number_that_is_no_node_raises(self):
        wrong = [-1, 5, 1 << 32, (1 << 64) + 1, None]
        with_null = forest_of('{"n": 1, "children": [{}]}')[0]["n"]
        arrays = [numpy.array([1 << 32]), numpy.array([-1], "b"), numpy.array([1 << 63], "Q"),
                  range(1 << 70), self.view.parent([0]), with_null,
                  numpy.ma.array([1, 2], mask=[0, 1])]
        view = self.view
        calls = [*(getattr(view, name) for name in STEPS), lambda x: view.values("label", x),
                 lambda x: view.is_ancestor(x, 0), lambda x: view.common_ancestor(0, x)]
        for call in calls:
            for given in [*wrong, *([0, node] for node in wrong), *arrays]:
                self.assertRaisesRegex(IndexError, "there is no node .* among 5", call, given)
        for call in (view.children, view.lineage, view.subtree):
            for given in wrong:
                self.assertRaises(IndexError, call, given)
        self.assertEqual(view.parent(2), 1)

    def test_what_is_no_integer_raises(self):
        for given in (1.0, "1", b"\1", True, [True], [1.0], [[1]], numpy.array([True]),
                      numpy.array([1.0]), numpy.float64(1), numpy.zeros((1, 1), int),
                      self.view.is_ancestor(0, [1]), self.forest[0]["length"][1:]):
            self.assertRaises(TypeError, self.view.parent, given)
        self.assertRaises(TypeError, self.view.children, [1])
        self.assertRaisesRegex(TypeError, "by its name", self.view.values, 1, "label")
        self.assertRaisesRegex(TypeError, "a label is", self.view.find, None)

    def test_columns_are_chosen_by_name(self):
        self.assertEqual(self.view.find("yew").to_list(), [3])
        self.assertEqual(self.view.find(95).to_list(), [1])
        self.assertEqual(self.view.find("1e-3", column="length").to_list(), [4])
        self.assertRaisesRegex(treepack.MisuseError, "lenght", self.view.values, "lenght", 0)
        self.assertRaisesRegex(treepack.MisuseError, "lenght", self.view.find, "a", "lenght")

    def test_a_subtree_is_an_ordinary_forest(self):
        part = self.view.subtree(1)
        self.assertEqual(part[0].to("newick"), "(ash:0.1,yew:0.25)95:0.3;\n")
        self.assertEqual(part.view(0).find("yew").to_list(), [2])
        self.assertEqual(columns_of(part.nodes([]))["node"], [0, 1, 2])
        self.assertIn('"depth":3', forest_of(MIXED).view(0).subtree(0)[0].to("json"))
        with_slots = treepack.open(io.BytesIO(written("fast")))
        self.assertEqual(with_slots.view(0).subtree(1).schema.arity, 5)

    def test_an_empty_tree_has_no_nodes(self):
        file = io.BytesIO()
        nodes = pyarrow.table({"tree": [1], "node": [0], "parent": [-1], "slot": [0]})
        treepack.write(file, nodes, pyarrow.table({"tree": [0, 1], "n": [7, 8]}), level="navigable")
        view = treepack.open(io.BytesIO(file.getvalue())).view(0)
        self.assertEqual((len(view), view.tree_values, len(view.slot([]))), (0, {"n": 7}, 0))
        self.assertRaises(IndexError, view.parent, 0)


class CountingFile(io.BytesIO):
    count = 0

    def read(self, size):
        self.count += size
        return super().read(size)


class Sources(PackageTest):
    @classmethod
    def setUpClass(cls):
        rng = numpy.random.default_rng(3)
        nodes = numpy.arange(60_000)
        file = io.BytesIO()
        treepack.write(file, pyarrow.table({
            "tree": nodes * 0, "node": nodes, "parent": (nodes - 1) // 3,
            "x": rng.random(len(nodes)), "y": rng.random(len(nodes))}), level="navigable")
        cls.data = file.getvalue()
        tree = treepack.open(io.BytesIO(cls.data))[0]
        cls.parents, cls.x = tree.parent.to_list(), tree["x"].to_list()

    def check_lineage(self, view, node=40_000):
        lineage = lineage_in(self.parents, node)
        self.assertEqual(view.lineage(node).to_list(), lineage)
        self.assertEqual(view.values("x", node), self.x[node])

    def test_little_of_a_file_object_is_read(self):
        file = CountingFile(self.data)
        self.check_lineage(treepack.open(file).view(0))
        self.assertLess(file.count, len(self.data) / 10)

    @needs_counts_of_reads
    def test_little_of_a_path_is_read(self):
        path = self.file("a.trpk", self.data)
        before = bytes_read()
        self.check_lineage(treepack.open(path).view(0))
        self.assertLess(bytes_read() - before, len(self.data) / 10)

    def test_a_block_above_the_limits_is_viewed_but_not_decoded(self):
        with mock.patch.object(_options, "_DEFAULT_MEMORY", len(self.data) // 4):
            self.assertLess(_options.limits(None).nodes, len(self.parents))
            forest = treepack.open(self.file("a.trpk", self.data))
            self.assertRaises(treepack.LimitError, treepack.open, io.BytesIO(self.data))
        self.check_lineage(forest.view(0))
        self.assertRaises(treepack.LimitError, forest.__getitem__, 0)

    def test_a_block_is_decoded_once_for_its_trees(self):
        file = CountingFile(packed(numbered(40), block_size=400))
        forest = treepack.open(file)
        counts = set()
        for number in range(40):
            self.assertEqual(forest.view(number).values("label", 1), f"a{number}")
            counts.add(file.count)
        self.assertIn(len(counts), (2, 3))

    def test_a_view_outlives_its_forest(self):
        for memory_limit in (None, len(self.data) // 4):
            with treepack.open(self.file("a.trpk", self.data), memory_limit=memory_limit) as forest:
                view = forest.view(0)
            self.assertRaisesRegex(treepack.MisuseError, "closed", forest.view, 0)
            del forest
            gc.collect()
            self.check_lineage(view)

    def test_a_file_that_is_closed_or_shrinks_raises(self):
        with io.BytesIO(self.data) as file:
            view = treepack.open(file).view(0)
        self.assertRaisesRegex(ValueError, "closed file", view.values, "x", 30_000)
        view = treepack.open(self.file("a.trpk", self.data)).view(0)
        self.write("a.trpk", b"")
        self.assertRaises(treepack.InputOutputError, view.values, "x", 30_000)

    def test_a_damaged_page_fails_only_the_calls_that_need_it(self):
        data = bytearray(self.data)
        data[len(data) // 4] ^= 1
        path = self.file("bad.trpk", data)
        for memory_limit in (None, len(data)):
            view = treepack.open(path, memory_limit=memory_limit).view(0)
            with self.assertRaises(treepack.CorruptError) as caught:
                for first in range(0, len(view), 1000):
                    view.values("x", range(first, first + 1000))
            self.assertEqual(caught.exception.filename, str(path))
            self.assertEqual(view.parent(range(len(view))).to_list(), self.parents)
            self.check_lineage(view, 5)

    def test_a_damaged_shape_raises_in_the_loop(self):
        data = bytearray(self.data)
        data[6000] ^= 1
        view = treepack.open(io.BytesIO(data)).view(0)
        self.assertRaises(treepack.CorruptError, view.parent, range(len(view)))
        self.assertEqual(view.parent(1), 0)

    def test_threads_share_a_view(self):
        def walk(view, seed):
            nodes = random.Random(seed).choices(range(len(view)), k=300)
            self.assertEqual([view.values("x", node) for node in nodes], [self.x[n] for n in nodes])
            self.assertEqual(view.parent(nodes).to_list(), [self.parents[n] for n in nodes])

        for source in (io.BytesIO(self.data), self.file("a.trpk", self.data)):
            with concurrent.futures.ThreadPoolExecutor(4) as pool:
                list(pool.map(walk, [treepack.open(source).view(0)] * 4, range(4)))

    @needs_counts_of_reads
    def test_ctrl_c_stops_a_loop_that_has_freed_the_gil(self):
        # The main thread is never asked for the GIL, so the other runs only once the loop is under
        # way. Only the last nodes need further pages, so those show whether it got to the end.
        self.write("a.trpk", self.data)
        self.assertEqual(self.run_python("""
            import array, os, signal, sys, threading, treepack
            from pathlib import Path
            signal.signal(signal.SIGINT, signal.default_int_handler)
            view = treepack.open("a.trpk").view(0)
            nodes = array.array("i", [9]) * 20_000_000 + array.array("i", range(len(view)))
            sys.setswitchinterval(1000)
            bytes_read = lambda: int(Path("/proc/self/io").read_text().split()[1])
            ready = threading.Event()
            def interrupt():
                ready.wait()
                os.kill(os.getpid(), signal.SIGINT)
            threading.Thread(target=interrupt).start()
            try:
                ready.set()
                view.common_ancestor(nodes, 12)
            except KeyboardInterrupt:
                before = bytes_read()
                view.common_ancestor(range(len(view)), 12)
                print("stopped early:", bytes_read() - before > 4096)
            """), "stopped early: True\n")
