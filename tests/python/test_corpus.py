"""The tables of real dumps, and of the files that earlier releases made of them."""

import io
import json
import os
import unittest
from pathlib import Path

import duckdb
import numpy
import polars
import pyarrow
from harness import CORPUS, needs_corpus
from support import PackageTest, corpus_files

import treepack

RELEASED = os.environ.get("TREEPACK_RELEASED")
TAKEN = ("tree", "node", "parent", "slot", "depth", "is_leaf", "subtree_size")


class Spelled(str):
    """A number of the JSON, which the column's type says how to read."""


def flatten(lines):
    """The first columns of the node table, and each node's object without its children."""
    first, objects = {"tree": [], "node": [], "parent": [], "slot": []}, []
    for number, line in enumerate(lines):
        root = json.loads(line, parse_int=Spelled, parse_float=Spelled, parse_constant=Spelled)
        waiting, start = [(None, None, root)], len(objects)
        while waiting:
            parent, slot, node = waiting.pop()
            if node is None:
                continue
            place = len(objects) - start
            for cells, cell in zip(first.values(), (number, place, parent, slot)):
                cells.append(cell)
            objects.append(node)
            children = node.pop("children") if "children" in node else [node.pop("left", None),
                                                                        node.pop("right", None)]
            if children:
                waiting += reversed([(place, *child) for child in enumerate(children)])
    return first, objects


def typed(cell, kind):
    if cell is None:
        return None
    if pyarrow.types.is_list(kind):
        return [typed(item, kind.value_type) for item in cell] or None
    if pyarrow.types.is_string(kind):
        return cell if isinstance(cell, str) else spell(cell)
    if pyarrow.types.is_boolean(kind):
        return cell
    assert isinstance(cell, Spelled), cell
    if pyarrow.types.is_integer(kind):
        return int(cell)
    return float(numpy.float32(cell)) if kind == pyarrow.float32() else float(cell)


def spell(cell):
    if isinstance(cell, list):
        return f"[{','.join(map(spell, cell))}]"
    return cell if isinstance(cell, Spelled) else json.dumps(cell, ensure_ascii=False)


def same(left, right):
    """Arrow's own test finds NaN unequal to itself."""
    return left.equals(right) or repr(left.to_pylist()) == repr(right.to_pylist())


class Corpus(PackageTest):
    def assert_same_table(self, made, expected):
        self.assertEqual(made.column_names, expected.column_names)
        for name in expected.column_names:
            self.assertTrue(same(made[name], expected[name]), name)

    def assert_agrees_with_json(self, path, nodes, trees):
        first, objects = flatten(self.output("unpack", "-q", "--to", "json", path).splitlines())
        roots = [node for node, parent in zip(objects, first["parent"]) if parent is None]
        # JSON puts a tree's values on its root, and renames them if nodes have those names too.
        for field in list(trees.schema)[2:]:
            key = "tree_" + field.name if field.name in nodes.column_names else field.name
            cells = [typed(root.pop(key, None), field.type) for root in roots]
            self.assertTrue(cells == trees[field.name].to_pylist(), key)
        keys = {key for node in objects for key in node}
        for field in nodes.schema:
            if field.name in first:
                cells = first[field.name]
            else:
                bare = field.name.removesuffix("_2")
                key = bare if bare in TAKEN else field.name
                key += "_2" if key in ("children", "left", "right") else ""
                cells = [typed(node.get(key), field.type) for node in objects]
                keys.remove(key)
            self.assertTrue(same(pyarrow.chunked_array([cells], field.type), nodes[field.name]),
                            field.name)
        self.assertEqual(keys, set())

    @needs_corpus
    def test_tables_agree_with_json_in_every_library_and_can_be_written(self):
        for source in corpus_files():
            with self.subTest(source.name):
                path = self.folder / "dump.trpk"
                treepack.pack(source, path, level="fast", block_size=1 << 20)
                forest = treepack.open(path)
                rows = forest.nodes()
                nodes, trees = pyarrow.table(rows), pyarrow.table(forest.trees())
                nodes.validate(full=True)
                self.assert_agrees_with_json(path, nodes, trees)
                for other in (polars.DataFrame(rows).to_arrow(),
                              pyarrow.table(duckdb.sql("select * from rows"))):
                    # DuckDB renames a column whose name differs from another's only in case.
                    other = other.rename_columns(nodes.column_names)
                    self.assert_same_table(other.cast(nodes.schema), nodes)

                file = io.BytesIO()
                treepack.write(file, nodes, trees, level="fast")
                again = treepack.open(io.BytesIO(file.getvalue()))
                self.assertEqual(again.schema, forest.schema)
                self.assert_same_table(pyarrow.table(again.nodes()), nodes)
                self.assert_same_table(pyarrow.table(again.trees()), trees)
                from_text = treepack.open(source).nodes(list(rows))
                self.assert_same_table(pyarrow.table(from_text), nodes)

    @needs_corpus
    @unittest.skipUnless(RELEASED, "TREEPACK_RELEASED is not set")
    def test_released_files_give_the_tables_of_their_text(self):
        paths = sorted(Path(RELEASED).glob("*/*.trpk"))
        self.assertTrue(paths)
        for path in paths:
            with self.subTest(path.name):
                old = treepack.open(path)
                new = treepack.open(CORPUS / path.stem.removesuffix(".fast"))
                self.assertEqual(old.schema, new.schema)
                for table in (treepack.Forest.nodes, treepack.Forest.trees):
                    expected = pyarrow.table(table(new))
                    self.assert_same_table(pyarrow.table(table(old, expected.column_names)),
                                           expected)
