"""Help, the man page, completion, and what a mistaken command line is told."""

import re
import subprocess

from harness import ToolTest, needs_program


class Usage(ToolTest):
    def commands(self):
        listing = self.output("--help").split("Commands:\n")[1].split("\n\n")[0]
        commands = re.findall(r"^  (\w+)", listing, re.M)
        self.assertLessEqual({"pack", "unpack", "info", "dump", "verify"}, set(commands))
        return commands

    def test_version(self):
        self.assertRegex(self.output("--version"), r"^treepack \d+\.\d+\.\d+\n$")

    def test_no_command_is_wrong_usage(self):
        self.assertIn("Usage: treepack COMMAND", self.refusal(code=2))

    def test_each_command_has_help_with_an_example(self):
        for command in self.commands():
            with self.subTest(command):
                text = self.output(command, "--help")
                self.assertRegex(text, rf"\nExamples?:\n  .*treepack {command}")
                self.assertEqual(self.output("help", command), text)

    def test_mistyped_words_get_a_suggestion(self):
        for arguments, meant in [(["pakc"], "pack"), (["upnack"], "unpack"), (["ver"], "verify"),
                                 (["pack", "--fats"], "--fast"),
                                 (["unpack", "--to", "Newik"], "newick")]:
            with self.subTest(arguments):
                self.assertIn(f"did you mean '{meant}'?", self.refusal(*arguments, code=2))
        self.assertNotIn("did you mean", self.refusal("frobnicate", code=2))

    def test_wrong_values_are_wrong_usage(self):
        for arguments, cause in [
            (["pack", "--threads", "-1"], "whole number"),
            (["pack", "--threads"], "needs a value"),
            (["pack", "--block-size", "0"], "takes a size"),
            (["pack", "--block-size", "4X"], "takes a size"),
            (["pack", "--block-size", "99999999999T"], "takes a size"),
            (["pack", "--family", "avll"], "avl"),
            (["pack", "--from", "yaml"], "newick, nexus"),
            (["pack", "-c", "-o", "x"], "different outputs"),
            (["unpack", "--trees", "::0"], "step"),
            (["unpack", "--trees", "1:2:3:4"], "START:STOP:STEP"),
            (["unpack", "--trees", "a:"], "START:STOP:STEP"),
            (["dump", "a", "b"], "unexpected argument 'b'"),
        ]:
            with self.subTest(arguments):
                self.assertIn(cause, self.refusal(*arguments, code=2))
        self.assertEqual(self.files(), [])

    def flags(self, command):
        """Each flag in the command's help, and whether it takes a value."""
        for line in re.findall(r"^ {2,6}(-\S.*?)(?:  |$)", self.output(command, "--help"), re.M):
            for flag in re.findall(r"--?[A-Za-z][\w-]*", line):
                yield flag, not line.split()[-1].startswith("-")

    def test_an_empty_value_is_wrong_usage_for_every_option(self):
        inputs = {"a.nwk": b"(a,b);\n", "b.nwk": b"(c,d);\n"}
        for name, text in inputs.items():
            self.write(name, text)
        seen = set()
        for command in self.commands():
            force = ["-f"] if ("-f", False) in self.flags(command) else []
            for flag, takes_value in self.flags(command):
                seen.add((flag, takes_value))
                for words in [[flag + "="]] + [[flag, ""]] * takes_value:
                    with self.subTest([command, *words]):
                        message = self.refusal(command, *force, *words, *inputs, code=2)
                        self.assertIn("was given an empty value", message)
                        self.assertEqual({name: self.read(name) for name in self.files()}, inputs)
        self.assertLessEqual({("-o", True), ("--output", True), ("--trees", True),
                              ("--no-formula-guard", False), ("--equation", True)}, seen)

    def test_an_empty_argument_is_wrong_usage(self):
        for command in self.commands():
            for words in ([""], ["--", ""]):
                with self.subTest([command, *words]):
                    self.assertIn("empty value", self.refusal(command, *words, code=2))
        self.refusal("pack", self.write("a.nwk", "(a,b);"), "", code=2)
        self.assertEqual(self.files(), ["a.nwk"])

    def test_words_after_two_dashes_are_not_flags(self):
        self.run_tool("pack", "--", self.write("--output=", "(a,b);"), self.write("-h", "(c,d);"))
        self.assertEqual(self.files(), ["--output=", "--output=.trpk", "-h", "-h.trpk"])
        self.assertIn("needs a value", self.refusal("pack", "-o", "--", "-h", code=2))

    def test_the_ways_to_write_a_flag(self):
        self.write("t", "(a,b);")
        for words in (["-qfox"], ["-qfo", "x"], ["-f", "-q", "--output=x"], ["-qfoy", "-ox"],
                      ["--force=yes", "--quiet=1", "--output", "x"]):
            with self.subTest(words):
                self.write("x", "old")
                self.assertEqual(self.run_tool("pack", "t", *words).stderr, "")
                self.assertEqual(self.unpack(self.read("x")), b"(a,b);")
        self.assertIn("already exists", self.refusal("pack", "t", "-ox", "--force=false"))
        self.assertIn("--force", self.refusal("pack", "t", "-ox", "--force=maybe", code=2))
        self.assertEqual(self.files(), ["t", "x"])

    def test_control_characters_in_messages_are_escaped(self):
        self.assertIn(r"'a\x1b[2J\nb'", self.refusal("a\x1b[2J\nb", code=2))

    @needs_program("groff")
    def test_man_page_formats_without_warnings(self):
        page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou"], check=True,
                              input=self.output("--man-page"), text=True, capture_output=True)
        self.assertEqual(page.stderr, "")
        for command in self.commands():
            self.assertIn(f"treepack {command} [OPTION...]", page.stdout)
        self.assertIn("--memory-limit SIZE", page.stdout)

    def test_bash_completes_commands_options_and_choices(self):
        script = self.output("--bash-completion")
        script += 'COMP_WORDS=(treepack "$@"); COMP_CWORD=$#; _treepack; echo "${COMPREPLY[*]}"'
        for words, offered in [(["pa"], "pack"), (["pack", "--le"], "--lenient"),
                               (["unpack", "--to", "ne"], "newick nexus"), (["info", "tr"], "")]:
            result = subprocess.run(["bash", "-c", script, "bash", *words], text=True,
                                    capture_output=True, check=True)
            self.assertEqual(result.stdout.strip(), offered)
