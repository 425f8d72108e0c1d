"""Help, the version, and what a mistaken command line is told."""

from harness import ToolTest


class Usage(ToolTest):
    def test_version(self):
        self.assertRegex(self.output("--version"), r"^treepack \d+\.\d+\.\d+\n$")

    def test_no_command_is_wrong_usage(self):
        self.assertIn("Usage: treepack COMMAND", self.refusal(code=2))

    def test_control_characters_in_messages_are_escaped(self):
        self.assertIn(r"'a\x1b[2J\nb'", self.refusal("a\x1b[2J\nb", code=2))
