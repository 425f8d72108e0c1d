"""`extract`, against a plain pruning of nested objects."""

import gzip
import json
import random
from decimal import Decimal

from harness import CORPUS, ToolTest, needs_corpus, needs_module, not_under_sanitizers

WOOD = "(((ash:0.1,yew:0.25)95:0.2,fir:1e-3)80:1,(oak:3,elm:4):5):7;\n"
LEVELS = ([], ["--fast"], ["--navigable"])


def random_tree(rng, leaves):
    """With chains, polytomies, and lengths that are missing or spelled in several ways."""
    def length():
        return rng.choice(["", f":{rng.random():.6f}", f":{rng.uniform(-9, 9):.2e}",
                           f":{rng.randrange(30)}", f":{rng.random()!r}"])
    parts = [f"t{number}{length()}" for number in range(leaves)]
    while len(parts) > 1:
        taken = [parts.pop(rng.randrange(len(parts)))
                 for _ in range(min(len(parts), rng.choice([1, 2, 2, 2, 4])))]
        parts.append(f"({','.join(taken)})[&size={len(parts)}]{length()}")
    return parts[0] + ";\n"


def labels_in(tree):
    return {tree.get("label")}.union(*map(labels_in, tree["children"]))


def pruned(tree, labels):
    if not tree["children"]:
        return tree if tree["label"] in labels else None
    children = [child for child in (pruned(child, labels) for child in tree["children"]) if child]
    if len(children) != 1:
        return children and tree | {"children": children}
    lengths = [node["length"] for node in (tree, children[0]) if "length" in node]
    return children[0] | ({"length": sum(lengths)} if lengths else {})


def clade(tree, labels):
    holders = [child for child in tree["children"] if labels <= labels_in(child)]
    return clade(holders[0], labels) if holders else tree


def parsed(lines):
    return [json.loads(line, parse_float=Decimal) for line in lines.splitlines()]


class Extract(ToolTest):
    def keep(self, text, labels, *flags, **options):
        self.write("list", "".join(label + "\n" for label in labels))
        return self.run_tool("extract", "--keep", "list", *flags, stdin=text, **options)

    def kept(self, text, labels, *flags):
        return self.keep(text, labels, *flags).stdout.decode()

    def test_random_trees_agree_with_a_plain_pruning_at_every_level(self):
        rng = random.Random(1)
        text = "".join(random_tree(rng, 40) for _ in range(30))
        trees = parsed(self.unpack(self.pack(text), "--to", "json"))
        for data in [text] + [self.pack(text, "--block-size", "9K", *level) for level in LEVELS]:
            for count in (1, 2, 7, 40):
                labels = {f"t{number}" for number in rng.sample(range(40), count)}
                self.assertEqual(parsed(self.kept(data, labels, "--to", "json")),
                                 [pruned(tree, labels) for tree in trees])
                found = self.output("extract", "-", "--to", "json", "--trees", "::-4", "--under",
                                    *labels, stdin=data)
                self.assertEqual(parsed(found), [clade(tree, labels) for tree in trees[::-4]])

    def test_a_clade_keeps_its_spelling(self):
        self.write("wood", WOOD)
        for labels in (["--under", "fir", "--under", "ash"], ["--under", "80"],
                       ["--under", "ash", "fir", "95", "ash"]):
            self.assertEqual(self.output("extract", "wood", *labels),
                             "((ash:0.1,yew:0.25)95:0.2,fir:1e-3)80:1;\n")

    def test_lengths_are_added_exactly(self):
        for inner, outer, total in [
                ("0.1", "0.2", "0.3"), ("0.10", "0.9", "1.00"), ("1e-3", "2", "2.001"),
                ("-0.5", "0.25", "-0.25"), ("-1.5", "1.5", "0.0"), ("1e5", "9e5", "1000000"),
                ("1e-30", "1.5e-30", "2.5e-30"), ("1e40", "1e40", "2e40"), ("-9", "-1", "-10"),
                ("1e15", "1e-15", "1000000000000000.000000000000001"),
                ("0.1234567890123456789012345", "1", "1.1234567890123456789012345")]:
            self.assertEqual(self.kept(f"((a:{inner},b):{outer},c:1e-3);", "ac"),
                             f"(a:{total},c:1e-3);\n")
        self.assertEqual(self.kept(WOOD, ["ash", "yew"]), "(ash:0.1,yew:0.25)95:8.2;\n")
        self.assertEqual(self.kept("((a,b):1.50,c);", "ac"), "(a:1.50,c);\n")
        self.assertIn("the length 'NaN' is not a number",
                      self.keep("((a:NaN,b):1,c);", "ac", code=1).stderr)

    def test_a_child_takes_the_position_of_the_node_that_it_replaces(self):
        def node(name, left=None, right=None):
            return {"name": name, "left": left, "right": right}
        tree = node("top", node("a"), node("mid", node("b"), node("c")))
        self.assertEqual(json.loads(self.kept(json.dumps(tree), "ab")),
                         node("top", node("a"), node("b")))

    def test_missing_and_ambiguous_labels_are_named_before_anything_is_written(self):
        for labels, message in [(["ash", "box", "bay"], "no leaf has the label 'box', or 'bay'"),
                                (["95"], "'95' (an inner node has it)"),
                                (["red oak"], "'red oak' (there is 'red_oak')"),
                                ([f"x{number}" for number in range(25)], "'x9', or 15 more")]:
            result = self.keep(WOOD.replace("oak", "red_oak") * 3, labels, code=1)
            self.assertIn(message, result.stderr)
            self.assertEqual(result.stdout, b"")
        self.assertIn("'a' is ambiguous: tree 1 has it at more than one node",
                      self.refusal("extract", "--under", "a", stdin="(a,b);((a,b)a,c);"))
        self.assertEqual(self.kept("((1,2)1,3);", "13"), "(1,3);\n")
        self.assertIn("no one tree has all",
                      self.refusal("extract", "--under", "a", "--under", "c", stdin="(a,b);(c,d);"))
        self.assertIn("no tree is chosen", self.keep(WOOD, ["ash"], "--trees", "5:", code=1).stderr)

    def test_labels_that_only_some_trees_have_are_reported(self):
        packed = self.pack("(a,b,c);\n(x,y);\n(a,(b,d));\n", "--block-size", "1")
        result = self.keep(packed, "ad", "--to", "csv")
        self.assertEqual(result.stdout.decode(),
                         "tree,id,parent,label\n0,1,,a\n2,2,,\n2,3,2,a\n2,4,2,d\n")
        for part in ("'a' is in only 2 of 3 trees", "'d' is in only 1 of 3", "left out 1 of"):
            self.assertIn(part, result.stderr)
        result = self.run_tool("extract", "-", "--under", "b", "d", stdin=packed)
        self.assertEqual(result.stdout, b"(b,d);\n")
        self.assertIn("left out 2 of the trees", result.stderr)
        self.assertEqual(self.keep(packed, "ad", "-q").stderr, "")

    def test_the_list_may_be_as_an_editor_left_it(self):
        self.write("list", "\ufeffash \r\n\r\n  oak\r\nash")
        self.write("wood.gz", gzip.compress(WOOD.encode()))
        self.run_tool("extract", "wood.gz", "--keep", "list", "-o", "out", "--columns", "label")
        self.assertEqual(self.read("out"), b"(ash,oak);\n")
        self.assertEqual(self.output("extract", "wood.gz", "--keep", "-", stdin="elm"), "elm:16;\n")
        self.refusal("extract", "wood.gz", "--keep", "list", "-fo", "list")
        self.assertIn("names no leaves", self.refusal("extract", "wood.gz", "--keep", "-"))

    def test_other_dialects_come_out_in_their_own_format(self):
        nexus = ("#NEXUS\nbegin trees;\ntranslate 1 ash, 2 yew, 3 'red oak';\n"
                 "tree one = [&R] ((1,2),3);\nend;\n")
        self.assertIn("tree one = [&R] (ash,'red oak');", self.kept(nexus, ["ash", "red oak"]))
        table = "id,parent,Name,rank\n1,,life,0\n2,1,plants,1\n3,2,oak,2\n4,1,fungi,1\n"
        for flags in (["--under", "plants"], ["--under", "2", "--label-column", "id"]):
            rows = self.output("extract", *flags, stdin=table).splitlines()
            self.assertEqual([row.split(",")[-2] for row in rows], ["Name", "plants", "oak"])

    def test_wrong_usage(self):
        for flags in ([], ["--under", "a", "--keep", "list"], ["--keep", "-"],
                      ["a", "b", "--keep", "list"]):
            self.refusal("extract", *flags, stdin=WOOD, code=2)

    def test_only_the_pages_that_are_needed_are_read(self):
        leaves = [f"(a{number}:{number}.5,b{number})" for number in range(20000)]
        packed = bytearray(self.pack(f"({','.join(leaves)});", "--navigable"))
        answered = 0
        for eighth in range(1, 8):
            damaged = packed.copy()
            damaged[len(packed) * eighth // 8] ^= 1
            self.write("t.trpk", damaged)
            self.refusal("verify", "t.trpk")
            try:
                found = self.output("extract", "t.trpk", "--under", "a7", "b7")
            except AssertionError as error:
                self.assertIn("fails its checksum", str(error))
                continue
            self.assertEqual(found, "(a7:7.5,b7);\n")
            answered += 1
        self.assertGreater(answered, 3)

    def test_a_deep_ladder_is_pruned(self):
        text = "(" * 100000 + "a:0.1" + ",x):0.1" * 99999 + ",b);"
        self.assertEqual(self.kept(text, "ab"), "(a:10000.0,b);\n")

    @needs_corpus
    @needs_module("dendropy")
    @not_under_sanitizers
    def test_a_real_tree_is_pruned_as_by_dendropy(self):
        import dendropy

        def read(text):
            return dendropy.Tree.get(data=text, schema="newick", preserve_underscores=True)

        def edges(tree):
            return {frozenset(leaf.taxon.label for leaf in node.leaf_iter()):
                    round(node.edge.length or 0, 9) for node in tree}

        text = (CORPUS / "topo_525taxa.nwk").read_text().splitlines()[0]
        expected = read(text)
        labels = random.Random(2).sample([taxon.label for taxon in expected.taxon_namespace], 40)
        expected.retain_taxa_with_labels(labels)
        self.assertEqual(edges(read(self.kept(text, labels))), edges(expected))
