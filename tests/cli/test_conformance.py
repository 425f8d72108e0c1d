"""The conformance files, through the tool and through the specification's own decoder."""

import ast
import importlib.util
import json
import re
import shutil
import struct
import subprocess
import sys
import unittest
from decimal import Decimal
from random import Random
from unittest.mock import patch

from harness import DATA, ROOT, TREEPACK, ToolTest, not_under_sanitizers, read_table

SPECIFICATION = ROOT / "format-spec"
SET = SPECIFICATION / "conformance"
FILES = read_table(SET / "files.tsv")
RECORDS = read_table(SET / "records.tsv")

CAN_DECODE = all(map(importlib.util.find_spec, ["xxhash", "zstandard"]))
needs_decoder = unittest.skipUnless(CAN_DECODE, "Python lacks xxhash or zstandard")
if CAN_DECODE:
    sys.path.insert(0, str(SPECIFICATION))
    from conformance import results, samples, tool_cases
    from decoder.blocks import decode_file
    from decoder.container import read_metadata

# The first that matches a message of the tool's gives its kind.
KINDS = {"not treepack": "not a treepack file",
         "truncated": "the file ends",
         "unsupported": "needs a newer treepack",
         "over limit": "the limit of|takes trees of at most",
         "corrupt": "'treepack recover'"}


def path_of(row):
    return SET / "files" / row["name"]


def rows_with(*kinds):
    return [row for row in FILES if row["result"] in kinds]


def plain_value(column, value):
    if column["role"] == "label" or column["type"] not in ("decimal", "float32", "float64"):
        return value
    if column["type"] == "decimal":
        return Decimal(value)
    code = ">f" if column["type"] == "float32" else ">d"
    return Decimal(repr(struct.unpack(code, bytes.fromhex(value[2:]))[0]))


def put_value(node, column, value):
    holder, key = node, column["name"]
    for place in column["path"]:
        if isinstance(holder, dict):
            holder.setdefault(key, [])
        holder[key] = holder[key] or []
        holder, key = holder[key], place
        holder += [None] * (place + 1 - len(holder))
    if column["list"]:
        holder.setdefault(key, []).append(value)
    else:
        holder[key] = value


def nested(forest):
    """The trees of a flat forest, as the tool writes them in JSON."""
    arity = forest["arity"]
    nodes = [{"left": None, "right": None} if arity == 2 else {"children": [None] * arity}
             for _ in forest["parents"]]
    for node, parent, position in zip(nodes, forest["parents"], forest["positions"]):
        if parent is not None and arity == 2:
            nodes[parent][("left", "right")[position]] = node
        elif parent is not None:
            nodes[parent]["children"][position:position + 1] = [node]
    for column in forest["columns"]:
        for row, value in zip(column["rows"], column["values"]):
            node = forest["roots"][row] if column["scope"] == "tree" else row
            if column["role"] != "hidden" and node is not None:
                put_value(nodes[node], column, plain_value(column, value))
    return [None if root is None else nodes[root] for root in forest["roots"]]


class TheTool(ToolTest):
    @needs_decoder
    def test_gives_each_good_file_its_text(self):
        for row in rows_with("text"):
            with self.subTest(row["name"]):
                text = self.run_tool("unpack", "-c", path_of(row)).stdout
                self.assertEqual(results.text_detail(text), row["detail"])

    def test_gives_each_file_without_a_layout_its_forest(self):
        for row in rows_with("forest"):
            with self.subTest(row["name"]):
                lines = self.output("unpack", "-c", path_of(row)).splitlines()
                self.assertEqual([json.loads(line, parse_float=Decimal) for line in lines],
                                 nested(json.loads(row["detail"])))

    @needs_decoder
    def test_gives_each_file_the_metadata_that_the_second_decoder_does(self):
        expected = {"beside-blocks": {b"owner": b"ash", b"offset": b"12"},
                    "replaced": {b"k": b"5", b"j": b"3"},
                    "any-bytes": {b"": b"\x00\xff" * 70, b"\n\x00": b""},
                    "no-entries": {}}
        for name, metadata in expected.items():
            packed = (SET / "files" / f"good-metadata-{name}.trpk").read_bytes()
            self.assertEqual(read_metadata(packed), metadata)
            self.assertEqual({key.encode("cp1252"): value.encode("cp1252")
                              for key, value in self.info(packed)["metadata"].items()}, metadata)

    def test_shows_metadata_escaped(self):
        shown = self.output("info", SET / "files" / "good-metadata-any-bytes.trpk")
        self.assertIn('metadata: "" = "' + r"\x00\xff" * 70 + '"\n', shown)
        self.assertIn(r'metadata: "\n\x00" = ""', shown)

    def test_verifies_the_good_files(self):
        self.run_tool("verify", *map(path_of, rows_with("text", "forest")))

    def test_refuses_each_other_file_with_its_kind_of_error(self):
        for row in rows_with(*KINDS):
            for command in (["verify"], ["unpack", "-o", "out"]):
                with self.subTest(row["name"], command=command[0]):
                    message = self.refusal(*command, path_of(row))
                    kinds = [kind for kind, words in KINDS.items() if re.search(words, message)]
                    self.assertEqual(kinds[:1], [row["result"]], message)
        self.assertEqual(self.files(), [])


@needs_decoder
@not_under_sanitizers
class TheSecondDecoder(ToolTest):
    def test_gives_each_file_its_result(self):
        for row in FILES:
            with self.subTest(row["name"]):
                self.assertEqual(results.file_outcome(path_of(row).read_bytes()),
                                 (row["result"], row["detail"]))

    def test_gives_each_record_its_result(self):
        for row in RECORDS:
            with self.subTest(row["name"]):
                schema, record = bytes.fromhex(row["schema"]), bytes.fromhex(row["record"])
                self.assertEqual(results.record_outcome(schema, record),
                                 (row["result"], row["detail"]))

    def assert_restores(self, text, *options):
        blocks = decode_file(self.pack(text, *options))
        self.assertEqual(b"".join(block.text for block in blocks), text)

    def test_reads_what_the_tool_writes_today(self):
        with patch.dict("os.environ", TREEPACK=TREEPACK):
            for name, text, options in tool_cases.inputs(seed=2):
                with self.subTest(name):
                    self.assert_restores(text(), *options)

    def test_reads_the_navigable_blocks_that_the_tool_writes_today(self):
        for sample in samples.SAMPLES:
            with self.subTest(sample.__name__):
                self.assert_restores(sample(Random(2)).encode(), "--navigable")
        with self.subTest("several levels and pages"):
            self.assert_restores(self.run_tool("random", "binary", "5000", "--seed", "2").stdout,
                                 "--navigable")

    def test_reads_the_packed_quirks(self):
        for row in read_table(DATA / "quirks" / "expected.tsv"):
            with self.subTest(row["file"]):
                self.assert_restores((DATA / "quirks" / row["file"]).read_bytes(), "--lenient")

    def test_command_line(self):
        def run(data, *options):
            done = subprocess.run([sys.executable, "-B", "-m", "decoder", *options, "-"],
                                  input=data, capture_output=True, cwd=SPECIFICATION)
            return done.returncode, done.stdout, done.stderr

        packed = self.pack("(a,b);\n")
        self.assertEqual(run(packed), (0, b"(a,b);\n", b""))
        self.assertEqual(json.loads(run(packed, "--forest")[1])["parents"], [None, 0, 0])
        self.assertEqual(run((SET / "files" / "good-metadata-replaced.trpk").read_bytes(),
                             "--metadata"), (0, b'{"j":"3","k":"5"}\n', b""))
        self.assertEqual(run(packed[:-1]),
                         (1, b"", b"truncated: a field runs past the end of the file\n"))
        row = next(row for row in RECORDS if row["name"] == "good-example")
        schema = self.folder / self.write("schema", bytes.fromhex(row["schema"]))
        forest = json.loads(run(bytes.fromhex(row["record"]), "--schema", schema)[1])
        self.assertEqual([column["values"] for column in forest["columns"]],
                         [[20, 10, 35], ["ab", "c"]])


@not_under_sanitizers
class TheSet(ToolTest):
    def test_has_a_row_for_each_file(self):
        self.assertEqual([row["name"] for row in FILES],
                         sorted(path.name for path in (SET / "files").iterdir()))

    def test_breaks_every_rule_that_the_second_decoder_checks(self):
        rules = set()
        for path in (SPECIFICATION / "decoder").glob("*.py"):
            for node in ast.walk(ast.parse(path.read_text())):
                if (isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
                        and node.func.id in ("must", "defined", "Corrupt", "Truncated")
                        and isinstance(node.args[-1], ast.Constant)):
                    rules.add(node.args[-1].value)
        self.assertGreater(len(rules), 100)
        self.assertEqual(rules - {row["detail"] for row in FILES + RECORDS}, set())

    @needs_decoder
    def test_generator_makes_the_bad_files_and_leaves_the_good_ones(self):
        def contents(folder):
            return {path.name: path.read_bytes()
                    for path in [*folder.glob("*.tsv"), *folder.glob("files/*")]}

        shutil.copytree(SET, self.folder, dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("bad-*", "unsupported-*"))
        self.write("files/good-stream-empty.trpk", "kept")
        subprocess.run([sys.executable, "-B", "-m", "conformance", self.folder], check=True,
                       cwd=SPECIFICATION)
        expected = contents(SET) | {"good-stream-empty.trpk": b"kept"}
        self.assertEqual(contents(self.folder).items() ^ expected.items(), set())
