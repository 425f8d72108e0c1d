"""Records: their schemas, trees and lists to and from them, and what is refused."""

import dataclasses
import io
import json
import math
import pickle
import struct
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal, localcontext
from unittest import mock

import numpy
import pyarrow.csv
from harness import ROOT, read_table
from support import WOOD, PackageTest, forest_of, numbered, packed

import treepack
from treepack import MisuseError, _record_samples
from treepack.records import Codec, Column, Schema, TreeLists, infer_schema, train_dictionaries

CONFORMANCE = read_table(ROOT / "format-spec" / "conformance" / "records.tsv")
EXTREMES = {
    "bool": [True, False, None],
    "int64": [-(1 << 63), (1 << 63) - 1, None],
    "uint64": [0, (1 << 64) - 1, None],
    "float32": [1.5, -math.inf, None],
    "float64": [5e-324, 1 / 3, None],
    "decimal": [Decimal("1.50"), Decimal("-9223372036854775808e-9999"), None],
    "bytes": [b"\xff\0\xe9", b"", None],
}
EVERY_TYPE = Schema([Column(kind, kind, nullable=True) for kind in EXTREMES]
                    + [Column("id", "uint64", scope="tree", width=9)], arity=3, checksum=True)


def codec_of(kind, **options):
    return Codec(Schema([Column("a", kind, **options)]))


def opened(text):
    return treepack.open(io.BytesIO(text.encode()))


def table_of(csv):
    """Making one from lists would import pandas, which takes longer than all of these tests."""
    return pyarrow.csv.read_csv(io.BytesIO(csv))


def as_in_conformance(kind, value):
    if kind in ("float32", "float64"):
        return "0x" + struct.pack(">f" if kind == "float32" else ">d", value).hex()
    if kind == "decimal":
        exponent = value.as_tuple().exponent
        return f"{int(value.scaleb(-exponent))}e{exponent}"
    return value.decode(errors="surrogateescape") if kind == "bytes" else value


class Schemas(PackageTest):
    def test_a_schema_survives_bytes_pickling_and_printing(self):
        odd = Schema([Column("\udcff", "int64", sorted=True)], arity=2, natural_shapes=True)
        for schema in (Schema(), EVERY_TYPE, odd):
            for copy in (Schema.from_bytes(memoryview(schema.to_bytes())),
                         pickle.loads(pickle.dumps(schema)), eval(repr(schema))):
                self.assertEqual((copy, hash(copy)), (schema, hash(schema)))
        self.assertNotEqual(odd, dataclasses.replace(odd, checksum=True))

    def test_a_schema_that_breaks_a_rule_is_not_made(self):
        for message, make in [
                ("type must be one of", lambda: Column("a", "string")),
                ("scope must be one of", lambda: Column("a", "bool", scope="leaf")),
                ("width must be from 1 to 64", lambda: Column("a", "int64", width=65)),
                ("arity must be from 2 to 255", lambda: Schema(arity=1)),
                ("'a' has a width", lambda: Schema([Column("a", "float32", width=8)])),
                ("'a' is sorted", lambda: Schema([Column("a", "int64", sorted=True)])),
                ("no column 'b' to drop", lambda: EVERY_TYPE.changed(drop=["b"]))]:
            self.assertRaisesRegex(MisuseError, message, make)
        self.assertRaisesRegex(TypeError, "records.Column", Schema, [("a", "bool")])
        self.assertRaisesRegex(TypeError, "not treepack.Schema", Codec, opened(WOOD).schema)

    def test_dictionaries_shorten_records_and_outlive_a_change(self):
        forest = opened("((chimpanzee:1.5,gorilla:2),orangutan:3);\n" * 30)
        plain = infer_schema(forest)
        trained = train_dictionaries(plain, forest)
        record = Codec(trained).encode(forest[0])
        self.assertLess(len(record), len(Codec(plain).encode(forest[0])) / 2)
        self.assertEqual(Schema.from_bytes(trained.to_bytes()), trained)

        note = Column("note", "bool", nullable=True)
        changed = trained.changed(add=[note], drop=["length"])
        self.assertEqual(changed.columns, (trained.columns[0], note))
        self.assertIn("dictionary=<", repr(changed))
        self.assertEqual(Codec(changed, written=trained).decode(record).to("newick"),
                         "((chimpanzee,gorilla),orangutan);\n")

    def test_an_added_column_takes_the_place_of_its_namesake(self):
        wider = Column("float32", "float64", nullable=True)
        self.assertEqual(EVERY_TYPE.changed(add=[wider]).columns,
                         (*EVERY_TYPE.columns[:3], wider, *EVERY_TYPE.columns[4:]))

    def test_inference_goes_back_to_the_trees_that_it_let_go(self):
        numbers = [1, -1, (1 << 64) - 1]
        codecs = [codec_of("int64"), codec_of("int64"), codec_of("uint64")]
        trees = [codec.decode(codec.encode_lists([None], {"a": [number]}))
                 for codec, number in zip(codecs, numbers)]
        at_once = infer_schema(trees)
        with mock.patch.object(_record_samples, "TREES_AT_ONCE", 1):
            self.assertEqual(infer_schema(iter(trees)), at_once)
        self.assertNotEqual(infer_schema(trees[::2]), at_once)

    def test_samples_must_be_some_trees(self):
        self.assertRaisesRegex(MisuseError, "no trees", infer_schema, [])
        self.assertRaisesRegex(MisuseError, "no trees", train_dictionaries, Schema(), [])
        self.assertRaisesRegex(TypeError, "not one tree", infer_schema, opened(WOOD)[0])


class Trees(PackageTest):
    def test_a_tree_has_one_record_however_it_was_stored(self):
        text = opened(WOOD)
        codec = Codec(infer_schema(text))
        records = [codec.encode(tree) for tree in text]
        for level in ("fast", "default", "navigable"):
            forest = forest_of(WOOD, level=level, block_size=1)
            self.assertEqual([codec.encode(tree) for tree in forest], records)
        for tree, record in zip(text, records):
            decoded = codec.decode(record)
            self.assertEqual(decoded.parent.to_list(), tree.parent.to_list())
            self.assertEqual({name: decoded[name].to_list() for name in decoded},
                             {name: tree[name].to_list() for name in tree})
            self.assertEqual(decoded.values, tree.values)
            self.assertEqual(codec.encode(decoded), record)
        self.assertEqual(codec.decode(records[2]).to("newick"), "[&R] (oak[&age=300],elm);\n")

    def test_a_loop_does_not_read_a_block_again_for_each_tree(self):
        class Counted(io.BytesIO):
            total = 0

            def read(self, size):
                self.total += size
                return super().read(size)

        file = Counted(packed(numbered(600), block_size=4000))
        forest = treepack.open(file)
        codec = Codec(infer_schema([forest[0]]))
        file.total = 0
        records = [codec.encode(forest[number]) for number in range(len(forest))]
        self.assertLessEqual(file.total, 4 * len(file.getvalue()))
        self.assertEqual(codec.decode(records[599]).to("newick"), "(a599:599.5,b:1.25);\n")

    def test_a_tree_outlives_its_forest(self):
        with forest_of(WOOD) as forest:
            codec, tree = Codec(infer_schema(forest)), forest[1]
        self.assertEqual(codec.decode(codec.encode(tree)).to("newick"), "(ash,(yew,fir));\n")

    def test_a_tree_with_no_nodes_keeps_its_values_or_is_refused(self):
        nodes = table_of(b"tree,node,parent\n1,0,-1\n")
        trees = table_of(b"tree,name,weight\n0,none,\n1,one,\n2,heavy,0.5\n")
        treepack.write(self.folder / "few.trpk", nodes, trees)
        forest = treepack.open(self.folder / "few.trpk")
        codec = Codec(infer_schema([forest[0], forest[1]]))
        self.assertEqual(codec.decode_lists(codec.encode(forest[0])),
                         TreeLists([], {}, None, {"name": b"none", "weight": None}))
        self.assertRaisesRegex(MisuseError, "no nodes .* 'weight'", codec.encode, forest[2])

    def test_a_value_is_never_dropped_or_rounded(self):
        tree, label = opened("(a:0.5,b);")[0], Column("label", "bytes", nullable=True)
        whole = Column("length", "int64", nullable=True)
        self.assertRaisesRegex(MisuseError, "'length' .* not in the schema",
                               Codec(Schema([label])).encode, tree)
        self.assertRaisesRegex(MisuseError, "'length' .* exactly",
                               Codec(Schema([label, whole])).encode, tree)
        self.assertRaisesRegex(TypeError, "not Forest", Codec(Schema()).encode, opened(WOOD))

    def test_columns_that_share_a_name_go_through_a_tree_but_not_lists(self):
        apart = Schema([Column("a", "int64"), Column("b", "int64")])
        record = Codec(apart).encode_lists([None], {"a": [1], "b": [2]})
        codec = Codec(Schema([Column("a", "int64")] * 2))
        self.assertEqual(codec.encode(codec.decode(record)), record)
        self.assertRaisesRegex(MisuseError, "several columns", codec.decode_lists, record)


class Lists(PackageTest):
    def test_every_type_comes_back_exactly(self):
        codec = Codec(EVERY_TYPE)
        tree = TreeLists([None, 0, 0], EXTREMES, [None, 0, 2], {"id": 511})
        with localcontext(prec=2):
            record = codec.encode_lists(*tree)
            self.assertEqual(repr(codec.decode_lists(record)), repr(tree))
        for given in (bytearray(record), memoryview(record), numpy.frombuffer(record, "u1")):
            self.assertEqual(codec.encode(codec.decode(given)), record)
        self.assertRaisesRegex(TypeError, "bytes-like", codec.decode, record.hex())

    def test_a_signalling_nan_keeps_its_bits(self):
        codec = codec_of("float32")
        [nan] = struct.unpack(">d", bytes.fromhex("fff0000020000000"))
        [back] = codec.decode_lists(codec.encode_lists([None], {"a": [nan]})).columns["a"]
        self.assertEqual(struct.pack(">d", back).hex(), "fff0000020000000")

    def test_arrays_give_the_records_of_lists(self):
        codec = codec_of("int64", nullable=True)
        record = codec.encode_lists([None, 0, 0], {"a": [7, None, 9]})
        for cells in (table_of(b"a\n7\nNA\n9\n")["a"], numpy.ma.array([7, 8, 9], mask=[0, 1, 0]),
                      iter([numpy.int8(7), None, 9]), codec.decode(record)["a"]):
            self.assertEqual(codec.encode_lists(numpy.array([-1, 0, 0]), {"a": cells}), record)

    def test_a_value_of_another_type_is_taken_if_nothing_is_lost(self):
        for kind, given, stored in [
                ("bytes", "é", b"\xc3\xa9"), ("bytes", bytearray(b"x"), b"x"), ("float64", 3, 3.0),
                ("float32", 0.1, float(numpy.float32(0.1))), ("bool", numpy.True_, True),
                ("decimal", 0.1, Decimal("0.1")), ("decimal", 7, Decimal(7))]:
            codec = codec_of(kind)
            lists = codec.decode_lists(codec.encode_lists([None], {"a": [given]}))
            self.assertEqual(repr(lists.columns), repr({"a": [stored]}))
        for kind, given in [
                ("bool", 2), ("int64", 1 << 63), ("int64", 1.5), ("uint64", -1), ("float32", 1 / 3),
                ("float32", 1e39), ("float64", (1 << 53) + 1), ("float64", "1"), ("bytes", 1),
                ("bytes", "\ud800"), ("decimal", 1 << 63), ("decimal", Decimal("1e10000")),
                ("decimal", math.nan), ("decimal", -0.0), ("decimal", (1, 2))]:
            with self.subTest(kind=kind, given=given):
                self.assertRaisesRegex(MisuseError, "'a' has .* cannot hold exactly",
                                       codec_of(kind).encode_lists, [None], {"a": [given]})

    def test_rows_that_are_not_a_tree_of_the_schema_are_refused(self):
        binary, ordered, valued = Codec(Schema(arity=2)), Codec(Schema()), codec_of("int64")
        for message, codec, *arguments in [
                ("node 0 is the root", ordered, [0]),
                ("node 1 has the parent None", ordered, [None, None]),
                ("node 3 has the parent 1, but in preorder", ordered, [None, 0, 0, 1]),
                ("more children than the arity", binary, [None, 0, 0, 0]),
                ("slots need a schema with an arity", ordered, [None], {}, [None]),
                ("1 slots for 2 nodes", binary, [None, 0], {}, [None]),
                ("the slot 256", binary, [None, 0], {}, [None, 256]),
                ("slots must rise", binary, [None, 0, 0], {}, [None, 1, 0]),
                ("2 values for 1 nodes", valued, [None], {"a": [1, 2]}),
                ("not nullable", valued, [None]),
                ("columns has 'b'", valued, [None], {"a": [1], "b": [1]}),
                ("values has 'a'", valued, [None], {"a": [1]}, None, {"a": 1})]:
            self.assertRaisesRegex(MisuseError, message, codec.encode_lists, *arguments)
        self.assertRaisesRegex(TypeError, "list or an array", codec_of("bytes").encode_lists,
                               [None, 0], {"a": "ab"})

    def test_a_deep_tree_is_within_reach_but_not_within_a_low_limit(self):
        parents = [None, *range(49_999)]
        codec, limited = Codec(Schema()), Codec(Schema(), memory_limit=100_000)
        record = codec.encode_lists(parents)
        self.assertEqual(codec.decode_lists(record).parent, parents)
        self.assertEqual(codec.decode(record).parent.to_list(), parents)
        for call, argument in [(limited.decode, record), (limited.decode_lists, record),
                               (limited.encode_lists, parents)]:
            self.assertRaisesRegex(treepack.LimitError, "memory_limit=", call, argument)

    def test_the_limit_covers_strings_that_a_dictionary_stands_for(self):
        plain, text = codec_of("bytes"), "long" * 50
        sample = plain.decode(plain.encode_lists([None], {"a": [text]}))
        schema = train_dictionaries(plain.schema, [sample] * 20)
        record = Codec(schema).encode_lists([None] + [0] * 1999, {"a": [text] * 2000})
        self.assertLess(len(record), 2000)
        self.assertRaises(treepack.LimitError, Codec(schema, memory_limit=400_000).decode_lists,
                          record)


class Codecs(PackageTest):
    def test_records_are_read_as_a_later_schema(self):
        old = Schema([Column("a", "int64", width=8), Column("gone", "bool")])
        new = Schema([Column("b", "bytes", nullable=True), Column("a", "float64")])
        record = Codec(old).encode_lists([None], {"a": [-5], "gone": [True]})
        reader = pickle.loads(pickle.dumps(Codec(new, written=old)))
        self.assertEqual(repr(reader.decode_lists(record).columns), "{'b': [None], 'a': [-5.0]}")
        self.assertEqual(Codec(new).encode(reader.decode(record)),
                         Codec(new).encode_lists([None], {"a": [-5]}))
        self.assertRaisesRegex(MisuseError, "cannot encode", reader.encode, reader.decode(record))
        self.assertRaisesRegex(MisuseError, "'a' .* cannot hold", Codec, old, written=new)

    def test_threads_share_a_codec(self):
        codec = codec_of("int64")

        def round_trips(size):
            tree = TreeLists([None] + [0] * size, {"a": list(range(size, 2 * size + 1))}, None, {})
            return all(codec.decode_lists(codec.encode_lists(*tree)) == tree for _ in range(30))

        with ThreadPoolExecutor(4) as pool:
            self.assertTrue(all(pool.map(round_trips, range(500, 4500, 500))))

    def test_good_conformance_records_give_their_trees_and_come_back(self):
        rows = [row for row in CONFORMANCE if row["result"] == "forest"]
        self.assertGreater(len(rows), 20)
        for row in rows:
            with self.subTest(row["name"]):
                stored, record = bytes.fromhex(row["schema"]), bytes.fromhex(row["record"])
                codec = Codec(Schema.from_bytes(stored))
                self.assertEqual(codec.schema.to_bytes(), stored)
                columns = codec.schema.columns
                if len({(column.scope, column.name) for column in columns}) < len(columns):
                    self.assertRaisesRegex(MisuseError, "several", codec.decode_lists, record)
                    continue
                lists = codec.decode_lists(record)
                self.assertEqual(codec.encode_lists(*lists), record)
                self.assertEqual(codec.encode(codec.decode(record)), record)
                self.assertEqual(codec.decode(record).parent.to_list(), lists.parent)
                if not row["detail"].startswith("sha256:"):
                    self.check_lists(lists, json.loads(row["detail"]))

    def check_lists(self, lists, forest):
        self.assertEqual(lists.parent, forest["parents"])
        if forest["arity"]:
            self.assertEqual(lists.slot[1:], forest["positions"][1:])
        for column in forest["columns"]:
            name = column["name"]
            cells = lists.columns[name] if column["scope"] == "node" else [lists.values[name]]
            self.assertEqual({row: as_in_conformance(column["type"], cell)
                              for row, cell in enumerate(cells) if cell is not None},
                             dict(zip(column["rows"], column["values"])))

    def test_bad_conformance_records_are_refused(self):
        errors = {"corrupt": treepack.CorruptError, "truncated": treepack.TruncatedError,
                  "not treepack": treepack.NotTreepackError,
                  "unsupported": treepack.UnsupportedError}
        rows = [row for row in CONFORMANCE if row["result"] != "forest"]
        self.assertGreater(len(rows), 40)
        for row in rows:
            for decode in (Codec.decode, Codec.decode_lists):
                with self.subTest(row["name"]), self.assertRaises(errors[row["result"]]):
                    codec = Codec(Schema.from_bytes(bytes.fromhex(row["schema"])))
                    decode(codec, bytes.fromhex(row["record"]))
