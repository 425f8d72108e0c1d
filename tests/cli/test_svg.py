"""Drawings, which are parsed as XML and measured."""

import json
import random
import re
from xml.etree import ElementTree

from harness import ToolTest, not_under_sanitizers, random_newick, small_stack

Element = ElementTree.Element
MOST_ROWS = 150


def of_class(element: Element, name: str) -> list[Element]:
    return element.findall(f".//*[@class='{name}']")


def text_elements(element: Element, name: str) -> list[Element]:
    return [text for found in of_class(element, name) for text in found.iter()
            if text.tag.endswith("}text")]


def texts(element: Element, name: str) -> list[str]:
    return ["".join(text.itertext()) for text in text_elements(element, name)]


def strokes(element: Element, name: str) -> list[list[float]]:
    """The numbers of each piece of a path. Of a branch: its parent's x and y, then its y and x."""
    return [[float(number) for number in re.findall(r"-?[\d.]+", piece)]
            for found in of_class(element, name) for path in found.iter()
            for piece in path.get("d", "").split("M")[1:]]


def pixels_per_unit(tree: Element) -> float:
    left, _, right = strokes(tree, "scale")[0]
    return (right - left) / float(texts(tree, "scale")[0])


def lengths(tree: Element) -> list[float]:
    """Of the branches in preorder, as a reader would measure them with the scale bar."""
    return [(x - start) / pixels_per_unit(tree) for start, _, _, x in strokes(tree, "branches")[1:]]


def leaves_in(row: str) -> int:
    folded = re.search(r"([\d,]+) (other )?leaves", row)
    return int(folded[1].replace(",", "")) if folded else 1


class DrawingTest(ToolTest):
    def draw(self, text: str | bytes, *flags: str) -> Element:
        return self.page_of("unpack", *flags, stdin=self.pack(text, "--fast"))

    def page_of(self, *arguments: str, stdin: bytes = b"") -> Element:
        result = self.run_tool(*arguments, "--to", "svg", stdin=stdin, preexec_fn=small_stack)
        self.warnings, self.size = result.stderr, len(result.stdout)
        page = ElementTree.fromstring(result.stdout)
        self.assertEqual(page.tag, "{http://www.w3.org/2000/svg}svg")
        self.assertLessEqual({element.tag.partition("}")[2] for element in page.iter()},
                             {"svg", "rect", "g", "path", "text", "tspan"})
        for element in page.iter():
            self.assertRegex(element.get("d", ""), r"\A[MLHVhvz\d. ]*\Z")
            self.assertTrue(0 <= float(element.get("x", 0)) < float(page.get("width")))
        return page

    def assert_lengths(self, tree: Element, expected: list[float]) -> None:
        for found, length in zip(lengths(tree), expected, strict=True):
            self.assertAlmostEqual(found, length, delta=max(expected) / 100)


class Geometry(DrawingTest):
    def test_branches_are_as_long_as_the_scale_bar_says(self) -> None:
        text = random_newick(random.Random(1), 1, leaves=20)[0]
        packed = self.pack(text)
        rows = self.output("unpack", "--to", "csv", "--columns", "length", stdin=packed).split()
        page = self.draw(text)
        self.assert_lengths(page, [float(row.split(",")[-1]) for row in rows[2:]])
        self.assertEqual(texts(page, "rows"), re.findall(r"taxon\d+", text))
        self.assertEqual(self.warnings, "")

    def test_labels_are_at_their_tips_and_parents_between_their_children(self) -> None:
        page = self.draw("((a:1,b:2):1,c:1);")
        _, inner, a, b, c = strokes(page, "branches")
        self.assertTrue(a[2] < b[2] < c[2])
        self.assertEqual(a[:2], [inner[3], (a[2] + b[2]) / 2])
        self.assertEqual(c[1], (inner[2] + c[2]) / 2)
        for label, (_, _, y, x) in zip(text_elements(page, "rows"), (a, b, c), strict=True):
            self.assertEqual((float(label.get("x")) - x, float(label.get("y")) - y), (4, 4))

    def test_lengths_of_any_size_are_to_scale(self) -> None:
        for power in (-300, -7, -3, 0, 3, 9, 300):
            with self.subTest(power):
                page = self.draw(f"((a:1e{power},b:3e{power}):2e{power},c:4e{power}):9e{power};")
                self.assert_lengths(page, [digit * 10.0 ** power for digit in (2, 1, 3, 4)])

    def test_lengths_at_the_ends_of_the_floats_stay_on_the_page(self) -> None:
        for length in ("1.7e308", "5e-324"):
            page = self.draw("(" * 7 + "a" + f":{length},b)" * 7 + ";")
            self.assertEqual(len({stroke[3] for stroke in strokes(page, "branches")[1:]}), 8)

    def test_unusable_lengths_are_zero_and_noted(self) -> None:
        page = self.draw("(a:-1,b:NaN,c,d:inf,e:1e999,f:0,g:2);")
        self.assert_lengths(page, [0, 0, 0, 0, 0, 0, 2])
        self.assertRegex(texts(page, "note")[0], "^5 lengths")

    def test_without_lengths_the_leaves_line_up(self) -> None:
        for text, flags in [("((a,b),c);", []), ("((a:0,b:0):0,c:-1);", []),
                            ("((a:1,b:2):3,c:1);", ["--columns", "label"])]:
            page = self.draw(text, *flags)
            _, inner, a, b, c = strokes(page, "branches")
            self.assertTrue(inner[0] < inner[3] < a[3] == b[3] == c[3])
            self.assertEqual(of_class(page, "scale") + of_class(page, "note"), [])

    def test_an_interval_of_heights_is_a_bar_through_its_node(self) -> None:
        page = self.draw("((a[&height=10]:1,b:1)[&height_95%_HPD={10.5,13}]:1,c:2);")
        (left, y, right), = strokes(page, "intervals")
        _, _, node_y, node_x = strokes(page, "branches")[1]
        self.assertEqual(y, node_y)
        self.assertAlmostEqual((node_x - left) / pixels_per_unit(page), 2, places=2)
        self.assertAlmostEqual((right - node_x) / pixels_per_unit(page), 0.5, places=2)


class Labels(DrawingTest):
    def test_support_is_shown_once_and_rounded(self) -> None:
        third = "0.33333333333333331"
        for node, shown in [(third, "0.33"), ("95", "95"), ("87.26", "87.3"), ("1.0", "1"),
                            (f"{third}[&support={third}]", "0.33"), ("9606", "9606"),
                            (f"[&support={third},posterior={third}]", "0.33"),
                            ("[&posterior=0.999]", "1.00"), ("Apes[&support=0.5]", "Apes 0.50"),
                            ("70[&posterior=0.9]", "70 0.90"), ("80.5/97", "80.5/97")]:
            with self.subTest(node):
                page = self.draw(f"((a[&posterior=1]:1,7:1){node}:1,c:1);")
                self.assertEqual((texts(page, "inner"), texts(page, "rows")),
                                 ([shown], ["a", "7", "c"]))

    def test_a_treebank_shows_words_and_categories(self) -> None:
        page = self.draw("(S (NP (DT the) (NN ash)) (VP (VBD fell)))\n")
        self.assertEqual(texts(page, "rows"), ["the", "ash", "fell"])
        self.assertCountEqual(texts(page, "inner"), ["S", "NP", "DT", "NN", "VP", "VBD"])

    def test_labels_that_would_overlap_are_counted(self) -> None:
        page = self.draw("(((((a:1)p:0)q:0)r:0)s:1,b:1);")
        self.assertEqual(len(texts(page, "inner")), 2)
        self.assertEqual(texts(page, "note"), ["No room for 2 inner labels"])

    def test_a_chosen_column_can_be_the_label(self) -> None:
        text = '{"type":"If","children":[{"type":"Name","children":[]}]}'
        self.assertEqual(texts(self.draw(text), "rows"), [])
        self.assertIn("other values are left out", self.warnings)
        self.assertEqual(texts(self.draw(text, "--columns", "type"), "rows"), ["Name"])
        self.assertEqual(self.warnings, "")

    def test_text_is_escaped(self) -> None:
        plain = ["<script>a</script>", "&amp; ]]> \"'", "é木🌳"]
        spelled = ["\0\a\n", "\x85", "\ud800", "\ufffe\uffff", "\u202e"]
        nodes = [{"name": name, "children": []} for name in plain + spelled]
        page = self.draw(json.dumps({"name": "</text>", "children": nodes}))
        self.assertEqual(texts(page, "rows"), plain + [
            "".join(f"\\u{ord(letter):04x}" for letter in name) for name in spelled])
        self.assertEqual(texts(page, "inner"), ["</text>"])
        page = self.draw(b"#NEXUS\nbegin trees; tree 'a<b' = (caf\xe9,b); end;")
        self.assertEqual((texts(page, "heading"), texts(page, "rows")), (["a<b"], ["café", "b"]))

    def test_long_and_wide_labels_stay_on_the_page(self) -> None:
        for letter, ems in [("木", 1), ("W", 0.95), ("n", 0.56)]:
            page = self.draw(f"(({letter * 5000}:1,b:1){letter * 5000}:0,c:1);")
            leaf, inner = text_elements(page, "rows")[0], text_elements(page, "inner")[0]
            self.assertRegex(leaf.text, f"^{letter}{{30,80}}…$")
            self.assertLess(float(leaf.get("x")) + 12 * ems * len(leaf.text) + 12,
                            float(page.get("width")))
            self.assertGreater(float(inner.get("x")), 10 * ems * len(inner.text))


class Folding(DrawingTest):
    def rows_of(self, text: str, leaves: int) -> list[str]:
        rows = texts(self.draw(text), "rows")
        self.assertLessEqual(len(rows), MOST_ROWS)
        self.assertEqual(sum(map(leaves_in, rows)), leaves)
        self.assertLess(self.size, 100_000)
        return rows

    def test_every_leaf_is_in_one_row(self) -> None:
        for leaves in (MOST_ROWS, MOST_ROWS + 1, 3000):
            rows = self.rows_of(random_newick(random.Random(leaves), 1, leaves)[0], leaves)
            self.assertEqual(len({re.search(r"taxon\d+", row)[0] for row in rows}), MOST_ROWS)
            self.assertLess(max(map(leaves_in, rows)), leaves / 20)

    def test_a_triangle_reaches_the_farthest_leaf_and_names_it(self) -> None:
        page = self.draw("(" + "x:1," * (MOST_ROWS - 1) + "(near:1,far:3,mid:2)Clade:1);")
        self.assertEqual(texts(page, "rows")[-1], "Clade 3 leaves, such as far")
        (apex, _, base, *_), = strokes(page, "folds")
        self.assertAlmostEqual((base - apex) / pixels_per_unit(page), 3, places=2)

    def test_a_wide_node_shows_its_largest_children(self) -> None:
        rows = self.rows_of("(" + "x," * 1000 + "(a,b,c));", 1003)
        self.assertEqual(rows[-4:], ["927 other leaves, such as x", "a", "b", "c"])

    def test_a_long_chain_is_dashed_and_keeps_its_length(self) -> None:
        page = self.draw("(" * 21 + "a" + ":1)" * 20 + ":1,b:1);")
        self.assertEqual(texts(page, "note"), ["Dashes stand for 17 nodes with one child"])
        (start, _, _, end), = strokes(page, "chains")
        self.assertAlmostEqual((end - start) / pixels_per_unit(page), 18, places=1)

    @not_under_sanitizers
    def test_a_ladder_a_star_and_a_chain_of_a_million(self) -> None:
        size = 1_000_000
        self.rows_of("(" * size + "a" + ",b)" * size + ";", size + 1)
        self.rows_of("(" + "a," * size + "b);", size + 1)
        self.rows_of("(" * size + "a" + ")" * size + ";", 1)


class Pages(DrawingTest):
    def test_trees_are_stacked_under_their_numbers(self) -> None:
        text = "".join(random_newick(random.Random(3), 6))
        page = self.draw(text, "--trees", "1::2")
        self.assertEqual(texts(page, "heading"), ["Tree 1", "Tree 3", "Tree 5"])
        bottom = 0.0
        for tree in of_class(page, "tree"):
            top = float(re.search(r" (.*)\)", tree.get("transform"))[1])
            self.assertGreater(top, bottom)
            bottom = top + strokes(tree, "scale")[0][1]
        self.assertLess(bottom, float(page.get("height")))
        self.assertEqual(texts(self.draw(text, "--trees", "1"), "heading"), [])

    def test_the_background_covers_the_page(self) -> None:
        page = self.draw("(a,b);")
        self.assertEqual(page[0].attrib,
                         {"width": page.get("width"), "height": page.get("height"), "fill": "#fff"})

    def test_no_trees_and_empty_trees(self) -> None:
        self.assertEqual(texts(self.draw(""), "note"), ["No trees"])
        page = self.draw('{"name":"a","children":[]}\nnull\n')
        self.assertEqual((texts(page, "rows"), texts(page, "note")), (["a"], ["An empty tree"]))

    def test_a_full_page_counts_the_trees_that_it_leaves_out(self) -> None:
        page = self.draw("(a,b);\n" * 2000)
        left_out = 2000 - len(of_class(page, "tree"))
        self.assertEqual(texts(page, "note"), [f"No room for {left_out:,} more trees"])
        self.assertTrue(30_000 < float(page.get("height")) < 32_767)
        self.assertIn("the page is full", self.warnings)

    def test_listed_shapes_share_a_page(self) -> None:
        self.assertEqual(len(of_class(self.page_of("list", "ordered", "5"), "tree")), 14)

    def test_the_bytes_do_not_depend_on_blocks_or_threads(self) -> None:
        text = "".join(random_newick(random.Random(4), 40))
        whole, in_blocks = self.pack(text), self.pack(text, "--block-size", "1K")
        self.assertEqual(self.unpack(whole, "--to", "svg", "-T", "1"),
                         self.unpack(in_blocks, "--to", "svg", "-T", "3"))
