"""unpack --trees."""

import random

from harness import ToolTest, random_newick

LINES = random_newick(random.Random(3), 40, leaves=4)


class Slices(ToolTest):
    def test_trees_are_chosen_as_python_chooses(self):
        packed = b"".join(self.pack("".join(part), "--fast", "--block-size", "400")
                          for part in (LINES[:25], [], LINES[25:]))
        self.write("t.trpk", packed)
        rng = random.Random(4)
        for _ in range(40):
            bounds = [rng.choice([None, rng.randint(-50, 50)]) for _ in range(2)]
            bounds.append(rng.choice([None, 2, 7, 100, -1, -3]))
            text = ":".join("" if bound is None else str(bound) for bound in bounds)
            flags = ["--trees", text]
            if (bounds[2] or 1) < 0 or rng.random() < 0.3:
                flags += ["--to", "newick"]
            with self.subTest(flags):
                expected = "".join(LINES[slice(*bounds)])
                self.assertEqual(self.output("unpack", "t.trpk", *flags), expected)
                self.assertEqual(self.output("unpack", *flags, stdin=packed), expected)

    def test_a_number_is_one_tree(self):
        packed = self.pack("".join(LINES))
        for number in (0, 7, -1, -40):
            self.assertEqual(self.unpack(packed, "--trees", number).decode(), LINES[number])
        self.assertIn("no tree", self.run_tool("unpack", "--trees", 40, stdin=packed).stderr)

    def test_each_source_keeps_its_spelling_header_and_all(self):
        for head, tree, tail in [
            ("#NEXUS\r\nBegin trees;\r\n Translate 1 a, 2 b;\r\n", "tree t%d = (1, 2:.50);\r\n",
             "End;\r\n"),
            ("", "( (S (NN w%d)\n     (VB is)))\n\n", ""),
            ("", '{ "n": %d, "children": [] }\n', ""),
            ("\ufeff", "(a%d , b);\n", ""),
        ]:
            trees = [tree % number for number in range(60)]
            for encoding in ("utf-8", "utf-16-le") if head == "\ufeff" else ("utf-8",):
                with self.subTest(tree=tree, encoding=encoding):
                    packed = self.pack((head + "".join(trees) + tail).encode(encoding),
                                       "--block-size", "200")
                    expected = (head + "".join(trees[20:40:3]) + tail).encode(encoding)
                    self.assertEqual(self.unpack(packed, "--trees", "20:40:3"), expected)
                    self.write("t.trpk", packed)
                    chosen = self.run_tool("unpack", "t.trpk", "--trees", "20:40:3").stdout
                    self.assertEqual(chosen, expected)

    def test_a_second_translate_table_is_kept(self):
        def section(names, trees):
            return f"begin trees;\ntranslate {names};\n" + "tree t = (1,2);\n" * trees + "end;\n"

        packed = self.pack("#NEXUS\n" + section("1 a, 2 b", 30) + section("1 x, 2 y", 30),
                           "--block-size", "100")
        self.assertEqual(self.unpack(packed, "--trees", "50").decode(),
                         "#NEXUS\n" + section("1 a, 2 b", 0) + section("1 x, 2 y", 1))

    def test_text_that_cannot_be_cut_asks_for_a_format(self):
        table = self.pack("id,parent\n1,\n2,\n3,1\n")
        self.assertIn("--to", self.refusal("unpack", "--trees", "1:", stdin=table, code=2))
        self.assertEqual(self.unpack(table, "--trees", "1:", "--to", "shape"), b"()\n")
        self.assertIn("--to", self.refusal("unpack", "--trees", "::-1", code=2,
                                           stdin=self.pack("".join(LINES))))
