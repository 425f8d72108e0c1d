"""Long nested lists and maps of many keys: whole, small, and the same when converted."""

import bz2
import csv
import io
import json
import lzma
import random

from harness import DATA, ToolTest


def flattened(value, name, path, cells):
    """Adds each scalar under its dotted name and its place in lists."""
    pending = [(value, name, path)]
    for value, name, path in pending:
        if isinstance(value, dict):
            pending += [(inner, f"{name}.{key}", path) for key, inner in value.items()]
        elif isinstance(value, list):
            pending += [(inner, name, (*path, at)) for at, inner in enumerate(value)]
        elif value is not None:
            cells[name, path] = value


def nodes_of(document, every_object):
    """The rules of docs/dialects.md: each node's cells and its number of children, in preorder."""
    nodes = []
    pending = [(document, None)]
    while pending:
        node, member = pending.pop()
        cells = {} if member is None else {("member", ()): member}
        children = []
        for key, value in node.items():
            inside = [(value, ())]
            while inside:
                value, path = inside.pop()
                if not every_object and key != "children":
                    flattened(value, key, path, cells)
                elif isinstance(value, list):
                    inside += reversed([(inner, (*path, at)) for at, inner in enumerate(value)])
                elif isinstance(value, dict):
                    children.append((value, key if every_object else None))
                elif value is not None:
                    cells[key, path] = value
        nodes.append((cells, len(children)))
        pending += reversed(children)
    return nodes


def kinds(size):
    rng = random.Random(4)
    words = ["".join(rng.choices("etaoinshrdlu", k=rng.randint(3, 9))) for _ in range(400)]
    rows = range(size)

    def number():
        return rng.randrange(10000)

    def word():
        return rng.choice(words)

    def token():
        return f"{rng.getrandbits(40):010x}"

    def anything():
        return rng.choice([number(), word(), None, {"a": number()}, [word(), {"b": 1}, 2.5]])

    ring = [[round(8 + at / 900 + rng.random() / 99, 6), round(rng.random(), 6)] for at in rows]
    return {
        "counting pairs": [{"v": [[at, at] for at in rows]}],
        "random triples": [{"v": [[number(), number(), number()] for _ in rows]}],
        "a polygon": [{"type": "Polygon", "coordinates": [ring]}],
        "ragged lists": [{"v": [[number() for _ in range(at % 11)] for at in rows]}],
        "nodes among values": [{"v": [anything() for _ in rows]}],
        "objects that are values": [{"children": [], "v": [{"x": at, "n": word()} for at in rows]}],
        "counting keys": [{f"key{at}": at for at in rows}],
        "numbered tokens": [{token(): at for at in rows}],
        "a nested map": [{"children": [], "m": {token(): {"a": word()} for _ in rows}}],
        "nodes among members": [{f"k{at}": anything() for at in rows}],
        "new keys on lines": [{"id": at, token(): 1, token(): word(), "t": 0} for at in rows],
        "new keys on nodes": [{"children": [{"id": at, f"k{at}": word()} for at in rows]}],
        "counts of words": [{word(): at % 5 for at in range(12)} for _ in range(size // 4)],
    }


def as_lines(documents, indent=None):
    return "".join(json.dumps(document, indent=indent) + "\n" for document in documents)


class KeysAsData(ToolTest):
    def converted(self, text, to, *flags):
        packed = self.pack(text, "--fast", *flags)
        self.assertTrue(self.unpack(packed) == text.encode())
        return self.run_tool("unpack", "--to", to, stdin=packed)

    def trees(self, text, *flags):
        result = self.converted(text, "json", *flags)
        self.assertEqual(result.stderr, "")
        return [json.loads(line) for line in result.stdout.splitlines()]

    def test_every_kind_converts_by_the_rules_and_beats_bzip2_and_xz(self):
        for name, documents in kinds(2500).items():
            expected = [nodes_of(one, "children" not in one) for one in documents]
            for indent in (None, 2):
                with self.subTest(name, indent=indent):
                    text = as_lines(documents, indent)
                    found = [nodes_of(tree, False) for tree in self.trees(text)]
                    self.assertTrue(found == expected)
                    peers = (bz2.compress(text.encode()),
                             lzma.compress(text.encode(), preset=6 | lzma.PRESET_EXTREME))
                    self.assertLess(len(self.pack(text)), min(map(len, peers)))

    def test_no_value_is_lost_however_many(self):
        pairs = [[at, at] for at in range(66000)]
        members = {f"k{at}": at for at in range(140000)}
        self.assertTrue(self.trees(as_lines([{"v": pairs}])) == [{"v": pairs, "children": []}])
        self.assertTrue(self.trees(as_lines([members])) == [{**members, "children": []}])

    def test_no_annotation_is_lost_however_many(self):
        pairs = [[at, at] for at in range(66000)]
        braced = json.dumps(pairs, separators=",:").translate(str.maketrans("[]", "{}"))
        members = {f"k{at}": at for at in range(140000)}
        keys = ",".join(f"{key}={value}" for key, value in members.items())
        text = f'(a[&v={braced}],b[&{keys},w={{{{1,x}},{{,"2"}}}}]);\n'
        first, second = self.trees(text)[0]["children"]
        self.assertTrue(first == {"label": "a", "v": pairs, "children": []})
        self.assertTrue(second == {"label": "b", **members, "w": [[1, "x"], [None, "2"]],
                                   "children": []})
        again = self.converted(text, "newick").stdout.decode()
        self.assertTrue(self.trees(again)[0]["children"] == [first, second])

    def test_odd_members_convert_as_they_do_in_a_small_object(self):
        odd = ('"a":+.5,"a":[1e3,NaN,-inf,null,TRUE,007,1.,-0,1.50,1E400],"a":{"b":"\\u00e9\\/"},'
               '"a_3.b":1,"member":2,"":{"":3},"deep":[[[[[[[[[1, {}]]]]]]]]],"left":4,"e":[],'
               f'"{"n" * 300}":[1, 2],"big":123456789012345678901234567890')
        padding = "".join(f'"k{at}":0,' for at in range(300))
        for start in ("", '"children":[],'):
            small, large = (self.converted(f"{{{start}{more}{odd}}}", "json").stdout.decode()
                            for more in ("", padding))
            self.assertEqual(*(json.loads(line.replace(padding, ""), parse_float=str)
                               for line in (small, large)))

    def test_other_formats_keep_the_values(self):
        pairs = [[at, "x"] for at in range(100)]
        members = {f"k{at}": [at, "a b"] for at in range(300)}
        text = as_lines([{"children": [], "v": pairs, "m": members}], indent=1)
        row, = csv.DictReader(io.StringIO(self.converted(text, "csv").stdout.decode()))
        self.assertEqual((json.loads(row["v"]), json.loads(row["m.*"])), (pairs, members))
        self.assertIn(b'm.k299={299,"a b"}', self.converted(text, "newick").stdout)
        self.assertIn(b"m.k299=[299,", self.converted(text, "dot").stdout)

    def test_regular_keys_and_short_lists_keep_their_columns(self):
        def columns(documents):
            return self.output("info", "-", stdin=self.pack(as_lines(documents), "--fast"))

        records = [{f"k{key}": at for key in range(600)} | {"b": [[at, 1]] * 8} for at in range(3)]
        self.assertNotIn("*", columns(records))
        self.assertRegex(columns(kinds(400)["new keys on lines"]), r"\n +id +int64")

    def test_damaged_lines_and_small_blocks_do_not_disturb_maps(self):
        documents = [{f"k{line}_{at}": at for at in range(300)} for line in range(6)]
        cut = as_lines([{"v": [[at] for at in range(5000)]}])[:-4] + "\n"
        text = as_lines(documents[:3]) + cut + as_lines(documents[3:])
        for size in ("4096", "1000000"):
            result = self.converted(text, "json", "--lenient", "--block-size", size)
            self.assertEqual([json.loads(line) for line in result.stdout.splitlines()],
                             [{**one, "children": []} for one in documents])

    def test_a_conversion_that_leaves_something_out_says_so(self):
        for text, *flags in [
            ("(a,b);\n(a,(b,c\n",),
            ("(a,(b,c\n", "--from", "newick"),
            ('{"a":1}\n{"a":[2\n{"a":3}\n',),
            ("#NEXUS\nbegin trees;\ntree a = (a,b);\ntree b = (a,b:x);\nend;\n",),
            ("id,parent\n1,\n2,1,extra\n3,1\n",),
            ((DATA / "quirks" / "xgb_base_score_list.json").read_text().replace(
                '"left_children"', '"more":[[1]],"left_children"'),),
            ("gene\ttree\ncox1\t(A,B);\nrbcL\tfailed\n",),
        ]:
            for to in ("json", "csv", "nexus"):
                with self.subTest(text, to=to):
                    result = self.converted(text, to, "--lenient", *flags)
                    self.assertIn("kept as plain text", result.stderr)
        self.assertIn("holds no values", self.converted("(a,b);", "shape").stderr)
        for text in ("#NEXUS\n[(a,b)]\nbegin trees;\ntree a = (a,b);\nend;\n",
                     "gene\ttree\ncox1\t(A,B);\n", "# (a)\n(a,b);\n[&end]\n"):
            self.assertEqual(self.converted(text, "json", "--lenient").stderr, "")
