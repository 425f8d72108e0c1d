"""unpack --to: what each format holds, and that real clients read it."""

import csv
import io
import json
import random
import subprocess
import xml.etree.ElementTree as ElementTree

from harness import CORPUS, ToolTest, needs_corpus, needs_module, needs_program

AWKWARD = ["", " ", " pad ", "a b", "a_b", "it's", "'", '"', 'say "hi"', "a,b", "a;b", "a:b", "(x)",
           ")", "[x]", "x]", "{x}", "a=b", "\\", "end\\", "\\N", "\t", "two\nlines", "cr\r\nlf",
           "\x1b[2J", "é", "日本語", "🌳", "007", "7", "1.50", "1,5", "1e5", "-3", "true", "null",
           "NaN", "=1+1", "@x", "+x", "-x", "&amp;", "<b>", "#1", "id"]
NEXUS = """#NEXUS
begin trees;
  translate 1 Homo_sapiens, 2 'Pan_paniscus', 3 'Gorilla g.';
  tree one [&lnP=-12.50] = [&R] ((1[&at={1.5,2}]:[&rate=1e-3]0.10,2:.2)95:1,3[&host="a,b"]:3);
end;
"""


def random_tree(rng, make_values, binary=False):
    nodes = []
    for _ in range(rng.randint(1, 12)):
        node = make_values() | ({"left": None, "right": None} if binary else {"children": []})
        if binary and nodes:
            parent, side = rng.choice([(other, side) for other in nodes
                                       for side in ("left", "right") if other[side] is None])
            parent[side] = node
        elif nodes:
            rng.choice(nodes)["children"].append(node)
        nodes.append(node)
    return nodes[0]


def json_lines(trees):
    return "".join(json.dumps(tree) + "\n" for tree in trees)


def star(labels):
    return json_lines([{"children": [{"label": label, "children": []} for label in labels]}])


class ConvertTest(ToolTest):
    def convert(self, text, name, *flags):
        return self.unpack(self.pack(text, "--fast"), "--to", name, *flags).decode()

    def trees(self, text):
        return [json.loads(line) for line in self.convert(text, "json").split("\n")[:-1]]

    def warnings(self, text, name):
        packed = self.pack(text, "--block-size", 1)
        return self.run_tool("unpack", "--to", name, stdin=packed).stderr


class Formats(ConvertTest):
    def test_json_has_translated_labels_lists_and_the_trees_values(self):
        self.assertEqual(self.trees(NEXUS), [{
            "name": "one", "lnP": -12.5, "rooting": "R", "children": [
                {"label": "95", "length": 1, "children": [
                    {"label": "Homo_sapiens", "length": 0.1, "at": [1.5, 2], "rate": 0.001,
                     "children": []},
                    {"label": "Pan_paniscus", "length": 0.2, "children": []}]},
                {"label": "Gorilla g.", "length": 3, "host": "a,b", "children": []}]}])

    def test_newick_keeps_digits_annotations_and_the_meaning_of_underscores(self):
        self.assertEqual(self.convert(NEXUS, "newick"),
                         "[&R] [&lnP=-12.50] ((Homo_sapiens[&at={1.5,2},rate=1e-3]:0.10,"
                         "'Pan_paniscus':0.2)95:1,'Gorilla g.'[&host=\"a,b\"]:3);\n")

    def test_nexus_packs_again_to_the_same_trees(self):
        self.assertEqual(self.trees(self.convert(NEXUS, "nexus")), self.trees(NEXUS))

    def test_binary_trees_keep_their_sides(self):
        text = "(.(..))\n.\n"
        self.assertEqual(self.convert(text, "json"),
                         '{"left":null,"right":{"left":null,"right":null}}\nnull\n')
        self.assertEqual(self.convert(text, "csv"), "tree,id,parent,slot\n0,1,,\n0,2,1,1\n")
        self.assertEqual(self.convert(self.convert(text, "json"), "shape"), text)

    def test_names_that_clash_are_changed(self):
        text = "[&x=1](a[&children=2,id=3,id_2=4])[&x=5];"
        self.assertEqual(self.trees(text), [{"x": 5, "tree_x": 1, "children": [
            {"label": "a", "children_2": 2, "id": 3, "id_2": 4, "children": []}]}])
        self.assertEqual(self.convert(text, "csv").split("\n")[0],
                         "tree,id,parent,label,children,id_3,id_2,x,tree_x")

    def test_csv_has_the_columns_of_all_blocks(self):
        packed = self.pack("(a,b);") + self.pack('{"size":2.5,"left":null,"right":{}}')
        self.assertEqual(self.unpack(packed, "--to", "csv").decode().split("\n"),
                         ["tree,id,parent,slot,label,size", "0,1,,,,", "0,2,1,,a,", "0,3,1,,b,",
                          "1,4,,,,2.5", "1,5,4,1,,", ""])

    def test_csv_guards_formulas_unless_told_not_to(self):
        labels = ["=1+1", "+x", "-x", "@x", "\t=x", " =x"]

        def cells(*flags):
            text = self.convert(star(labels + ["-3", "a=b"]), "csv", *flags)
            return [row["label"] for row in csv.DictReader(io.StringIO(text))][1:]

        self.assertEqual(cells(), ["'" + label for label in labels] + ["-3", "a=b"])
        self.assertEqual(cells("--no-formula-guard"), labels + ["-3", "a=b"])

    def test_each_loss_is_told_once(self):
        for text, name, loss in [("(.(..))\n", "newick", "lone right child"),
                                 (".\n", "csv", "empty tree"), (".\n", "brackets", "empty tree"),
                                 ("(a:1,b:2);\n", "brackets", "'length'"),
                                 ("('a b',c);\n", "brackets", "blank"),
                                 ("(a,a);\n", "nexus", "same label"),
                                 (star(["a"]).replace("label", "x]"), "newick", "square brackets"),
                                 (NEXUS, "newick", "tree names")]:
            with self.subTest(name=name, loss=loss):
                self.assertEqual(self.warnings(text * 3, name).count(loss), 1)
        self.assertEqual(self.warnings(NEXUS, "json") + self.warnings(NEXUS, "nexus"), "")

    def test_bare_shapes_convert_too(self):
        self.assertEqual(self.output("list", "ordered", 3, "--to", "newick"), "(,);\n(());\n")
        self.assertEqual(self.output("random", "binary", 1, "--trees", 2, "--to", "csv"),
                         "tree,id,parent,slot\n0,1,,\n1,2,,\n")
        red_black = json.loads(self.output("list", "red-black", 2, "--to", "json").split("\n")[0])
        child = red_black["left"] or red_black["right"]
        self.assertEqual((red_black["color"], child["color"]), ("black", "red"))


class Repacking(ConvertTest):
    def forests(self, seed, binary=False, lists=False):
        rng = random.Random(seed)
        makers = [lambda: rng.choice(AWKWARD), lambda: rng.randint(-2**63, 2**63 - 1),
                  lambda: rng.uniform(-1, 1) * 10 ** rng.randint(-9, 9), lambda: rng.random() < 0.5]
        scalars = list(makers)
        if lists:
            makers.append(lambda: [[rng.choice(scalars)()], *range(rng.randint(0, 12))])
        for _ in range(12):
            keys = rng.sample(["label", "size", "a b", "x,y", 'q"', "é", "=f"], 3)
            kinds = {key: rng.sample(makers, rng.randint(1, 2)) for key in keys}

            def make_values():
                return {key: rng.choice(kinds[key])() for key in keys if rng.random() < 0.8}

            yield [random_tree(rng, make_values, binary) for _ in range(rng.randint(1, 5))]

    def test_json_keeps_shapes_and_values(self):
        for binary in (False, True):
            for trees in self.forests(5, binary, lists=True):
                self.assertEqual(self.trees(self.convert(json_lines(trees), "json")), trees)

    def test_csv_keeps_shapes_and_values(self):
        def without_numbering(node):
            values = {key: node[key] for key in node.keys() - {"tree", "id", "parent"}}
            return values | {"children": list(map(without_numbering, node["children"]))}

        for trees in self.forests(6):
            table = self.convert(json_lines(trees), "csv", "--no-formula-guard")
            self.assertEqual([without_numbering(tree) for tree in self.trees(table)], trees)

    def test_newick_and_nexus_keep_awkward_labels_and_annotations(self):
        leaves = [{"label": text, "note": text, text: 1, "children": []}
                  for text in AWKWARD if text.count("[") == text.count("]")]
        for name in ("newick", "nexus"):
            [tree] = self.trees(self.convert(json_lines([{"children": leaves}]), name))
            self.assertEqual(tree["children"], leaves)


@needs_module("dendropy")
class DendroPy(ConvertTest):
    def read_trees(self, text, schema):
        import dendropy
        return [(tree.is_rooted, [(node.taxon.label if node.taxon else node.label, node.edge.length,
                                   len(node.child_nodes())) for node in tree.preorder_node_iter()])
                for tree in dendropy.TreeList.get(data=text, schema=schema)]

    def check_same_trees(self, text, schema):
        expected = self.read_trees(text, schema)
        self.assertTrue(expected)
        for name in ("newick", "nexus"):
            self.assertEqual(self.read_trees(self.convert(text, name), name), expected)

    def test_reads_the_same_trees_as_in_the_source(self):
        self.check_same_trees(NEXUS, "nexus")
        for text in ["(a_b,'c_d','e f',g/h_i-j,'it''s')in_ner:1e-5;", "((a)b)'c_d';", "solo;",
                     "[&U] ((10:-0.0,007:1.50)0.95:2,7);", "(0,(1,(3,2)));(3,(2,(0,1)));"]:
            with self.subTest(text):
                self.check_same_trees(text, "newick")

    def test_reads_awkward_labels_from_json(self):
        # DendroPy takes a label that is one punctuation mark for that mark, quoted or not.
        labels = [label for label in AWKWARD if label not in ("", ")")]
        text = json_lines([{"children": [{"name": label, "note": label, "children": []}
                                         for label in labels]}])
        for name in ("newick", "nexus"):
            [(_, nodes)] = self.read_trees(self.convert(text, name), name)
            self.assertEqual([label for label, _, _ in nodes[1:]], labels)

    @needs_corpus
    def test_reads_the_first_trees_of_the_corpus_as_in_the_source(self):
        for name in ["mrbayes_pythons.t", "beast1_pythons_rates.trees", "beast1_flu_geo.trees",
                     "topo_525taxa.nwk", "genetrees_1kp.nwk", "nhx_fish_genes.nhx"]:
            with self.subTest(name):
                packed = self.run_tool("pack", "--fast", "-c", CORPUS / name).stdout
                text = self.unpack(packed, "--trees", ":2").decode()
                # DendroPy cannot read the `//` that stands between the NHX trees.
                text = text.replace("\n//\n", "\n")
                self.check_same_trees(text, "nexus" if text.startswith("#NEXUS") else "newick")


@needs_module("nltk")
class Nltk(ConvertTest):
    def read_trees(self, text):
        from nltk import Tree
        return [Tree.fromstring(line) for line in self.convert(text, "brackets").split("\n")[:-1]]

    def test_reads_the_same_trees_as_in_the_source(self):
        from nltk import Tree
        sources = ["( (S (NP (NNP New York City))\n   (VP (VBZ sleeps) (X))))", "(CD 007)"]
        self.assertEqual(self.read_trees("\n\n".join(sources)), list(map(Tree.fromstring, sources)))

    def test_reads_one_node_for_each_awkward_label(self):
        [tree] = self.read_trees(star(AWKWARD + ["no\u00a0break"]))
        self.assertEqual([len(child) for child in tree], [0] * (len(AWKWARD) + 1))
        self.assertEqual(tree[AWKWARD.index("(x)")].label(), "-LRB-x-RRB-")


@needs_program("dot")
class Graphviz(ConvertTest):
    def draw(self, text):
        result = subprocess.run(["dot", "-Tsvg"], input=self.convert(text, "dot").encode(),
                                capture_output=True, check=True)
        self.assertEqual(result.stderr, b"")
        return result.stdout

    def test_shows_labels_as_they_are(self):
        labels = [text for text in AWKWARD if text.isprintable() and text.strip() == text != ""]
        picture = ElementTree.fromstring(self.draw(star(labels)))
        self.assertEqual([text.text for text in picture.findall(".//{*}text")], labels)

    def test_accepts_any_label_and_any_tree(self):
        self.assertEqual(self.draw(star(AWKWARD + ["\0\ud800", "é\\" * 10000])).count(b"<svg"), 1)
        self.assertEqual(self.draw("(.(..))\n.\n").count(b"<svg"), 2)
