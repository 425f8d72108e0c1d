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
