"""Names, overwriting, pipes, devices, terminals and signals."""

import fcntl
import functools
import bz2
import gzip
import lzma
import os
import pty
import random
import resource
import select
import signal
import stat
import subprocess
import time
import tty

from harness import TREEPACK, ToolTest, needs_program, random_newick

TREE = b"(a:1,b:2);\n"
OTHER = b"((x,y),z);\n"
FOREST = "".join(random_newick(random.Random(1), 1500)).encode()


@functools.cache
def log_with_a_hole():
    """A synced stream, and then one of which a sector never reached the disk."""
    synced, tail = (subprocess.check_output([TREEPACK, "pack", "--fast", "--block-size", "16K"],
                                            input=text) for text in (TREE, FOREST))
    hole = len(tail) // 2
    return synced + tail[:hole] + bytes(512) + tail[hole + 512:-3]


class Names(ToolTest):
    def test_pack_and_unpack_name_their_outputs_and_keep_their_inputs(self):
        summary = self.run_tool("pack", self.write("t.nwk", TREE)).stderr
        self.assertRegex(summary,
                         r"^t.nwk -> t.nwk.trpk: 1 tree, 3 nodes, 11 B -> \d+ B \(.*%\)\n$")
        self.assertEqual(self.files(), ["t.nwk", "t.nwk.trpk"])
        os.remove(self.folder / "t.nwk")
        self.assertEqual(self.run_tool("unpack", "-q", "t.nwk.trpk").stderr, "")
        self.assertEqual(self.files(), ["t.nwk", "t.nwk.trpk"])
        self.assertEqual(self.read("t.nwk"), TREE)

    def test_a_conversion_goes_to_standard_output(self):
        self.write("t.trpk", self.pack(TREE))
        self.assertEqual(self.output("unpack", "t.trpk", "--to", "shape"), "(()())\n")
        self.assertEqual(self.output("unpack", "t.trpk", "--trees", "0:1"), TREE.decode())
        self.assertEqual(self.files(), ["t.trpk"])

    def test_an_unknown_suffix_needs_a_named_output(self):
        self.assertIn("-o or -c", self.refusal("unpack", self.write("t.bin", self.pack(TREE))))
        self.assertEqual(self.run_tool("unpack", "t.bin", "-o", "-").stdout, TREE)

    def test_odd_file_names(self):
        for name in ["[a,b]", "-dash", "info", "caf\udce9 x"]:
            self.run_tool("pack", "--", self.write(name, TREE))
            self.assertEqual(self.unpack(self.read(name + ".trpk")), TREE)

    def test_an_existing_file_is_replaced_only_with_force(self):
        self.write("t.trpk", "precious")
        self.assertIn("already exists; use -f", self.refusal("pack", self.write("t", TREE)))
        self.refusal("pack", "-f", self.write("bad", "(a,b));"), "-o", "t.trpk")
        self.assertEqual(self.read("t.trpk"), b"precious")
        self.run_tool("pack", "-f", "t")
        self.assertEqual(self.unpack(self.read("t.trpk")), TREE)

    def test_no_input_is_ever_replaced(self):
        self.write("t", TREE)
        os.symlink("t", self.folder / "link")
        for arguments in (["t", "-o", "t"], ["t", "-o", "link"], ["-", "t", "-o", "t"]):
            self.assertIn("same file", self.refusal("pack", "-f", *arguments, stdin=OTHER))
        self.assertEqual(self.read("t"), TREE)
        self.assertIn("same file", self.refusal("pack", "-f", "t", self.write("t.trpk", OTHER)))
        self.assertEqual(self.read("t.trpk"), OTHER)

    def test_one_bad_file_does_not_stop_the_others(self):
        os.mkdir(self.folder / "folder")
        messages = self.refusal("pack", self.write("a", TREE), "missing", "folder",
                                self.write("b", OTHER))
        self.assertIn("missing: No such file or directory", messages)
        self.assertIn("folder: Is a directory", messages)
        self.assertEqual(self.run_tool("unpack", "-c", "a.trpk", "b.trpk").stdout, TREE + OTHER)

    def test_several_inputs_share_a_named_output_or_leave_none(self):
        self.run_tool("pack", self.write("a", TREE), self.write("b", OTHER), "-o", "both")
        self.assertEqual(self.unpack(self.read("both")), TREE + OTHER)
        self.refusal("pack", "a", "missing", "-o", "partial")
        self.assertEqual(self.files(), ["a", "b", "both"])

    def test_permissions_and_time_are_kept(self):
        os.chmod(self.folder / self.write("t", TREE), 0o640)
        os.utime(self.folder / "t", ns=(10**18, 10**18 + 500))
        source = os.stat(self.folder / "t")
        self.run_tool("pack", "t")
        self.run_tool("unpack", "t.trpk", "-o", "back")
        for name in ("t.trpk", "back"):
            status = os.stat(self.folder / name)
            self.assertEqual(stat.S_IMODE(status.st_mode), 0o640)
            self.assertEqual(status.st_mtime_ns, source.st_mtime_ns)
        self.run_tool("pack", "-o", "piped", stdin=TREE, umask=0o027)
        self.assertEqual(stat.S_IMODE(os.stat(self.folder / "piped").st_mode), 0o640)


class Append(ToolTest):
    def test_adds_a_stream_and_changes_no_earlier_byte(self):
        self.run_tool("pack", "--append", "-o", "log", stdin=TREE)
        first = self.read("log")
        self.run_tool("pack", "--append", "-o", "log", stdin=OTHER)
        self.assertTrue(self.read("log").startswith(first))
        self.assertEqual(self.unpack(self.read("log")), TREE + OTHER)

    def test_a_failure_leaves_the_file_as_it_was(self):
        whole = self.pack(FOREST, "--fast", "--block-size", "64K")
        for packed in (whole, whole[:-3], whole[:len(whole) // 2]):
            self.write("log", packed)
            self.refusal("pack", "--append", "--fast", "--block-size", "4K", "-o", "log",
                         stdin=FOREST + b"(a,b));")
            self.assertEqual(self.read("log"), packed)

    def test_a_new_log_does_not_take_its_first_input_s_permissions(self):
        os.chmod(self.folder / self.write("t", TREE), 0o444)
        self.run_tool("pack", "--append", "t", "-o", "log", umask=0o022)
        self.assertEqual(stat.S_IMODE(os.stat(self.folder / "log").st_mode), 0o644)

    def test_standard_output_is_refused(self):
        for flags in ((), ("-c",)):
            self.assertIn("-o", self.refusal("pack", "--append", *flags, stdin=TREE, code=2))

    def test_a_torn_tail_is_dropped_with_a_warning(self):
        self.write("log", self.pack(TREE) + self.pack(FOREST, "--fast")[:40])
        result = self.run_tool("pack", "--append", "-o", "log", stdin=OTHER)
        self.assertIn("dropped 40 bytes", result.stderr)
        self.assertEqual(self.unpack(self.read("log")), TREE + OTHER)

    def test_a_tail_with_a_hole_is_saved_beside_the_file(self):
        self.write("log", log_with_a_hole())
        result = self.run_tool("pack", "-q", "--append", "-o", "log", stdin=OTHER)
        self.assertIn("saved as log.tail1", result.stderr)
        self.assertEqual(self.files(), ["log", "log.tail1"])
        kept = len(log_with_a_hole()) - len(self.read("log.tail1"))
        self.assertEqual(self.read("log")[:kept] + self.read("log.tail1"), log_with_a_hole())
        text = self.unpack(self.read("log"))
        self.assertTrue(text.startswith(TREE + FOREST[:1000]) and text.endswith(OTHER))
        saved = self.unpack(self.run_tool("recover", "-c", "log.tail1", code=3).stdout)
        self.assertTrue(saved.endswith(FOREST[-1000:]))

    def test_a_failure_puts_a_damaged_tail_back(self):
        self.write("log", log_with_a_hole())
        self.write("log.tail1", "precious")
        message = self.refusal("pack", "--append", "-o", "log", stdin=b"(a,b));")
        self.assertIn("saved as log.tail2", message)
        self.assertEqual(self.read("log"), log_with_a_hole())
        self.assertEqual(self.read("log.tail1"), b"precious")

    def test_an_empty_file_gains_only_the_new_stream(self):
        self.refusal("pack", "--append", "-o", self.write("log", ""), stdin=b"(a,b));")
        self.assertEqual(self.read("log"), b"")
        result = self.run_tool("pack", "-q", "--append", "-o", "log", stdin=TREE)
        self.assertEqual((self.read("log"), result.stderr), (self.pack(TREE), ""))

    def test_damage_is_not_taken_for_a_torn_tail(self):
        damaged = bytearray(self.pack(TREE) + self.pack(OTHER)[:-1])
        damaged[25] ^= 1
        self.write("log", damaged)
        self.assertIn("checksum", self.refusal("pack", "--append", "-o", "log", stdin=TREE))
        self.assertEqual(self.read("log"), damaged)

    def test_a_second_writer_is_refused(self):
        with open(self.folder / self.write("log", self.pack(TREE))) as log:
            fcntl.flock(log, fcntl.LOCK_EX)
            message = self.refusal("pack", "--append", "-o", "log", stdin=TREE)
        self.assertIn("another writer", message)

    def test_another_kind_of_file_is_left_alone(self):
        notes = b"These are not trees at all.\n"
        self.refusal("pack", "--append", "-o", self.write("notes", notes), stdin=TREE)
        self.assertEqual(self.read("notes"), notes)


class Threads(ToolTest):
    def test_what_comes_before_damage_is_written_whatever_their_number(self):
        cut = self.pack(FOREST, "--fast", "--block-size", "64K")[:-3]
        for threads in (1, 2, 8):
            for flags in ((), ("--to", "newick")):
                result = self.run_tool("unpack", "-T", threads, *flags, stdin=cut, code=1)
                self.assertEqual(result.stdout, FOREST)

    def test_work_goes_on_when_none_can_be_started(self):
        def with_no_room_for_a_stack():
            resource.setrlimit(resource.RLIMIT_STACK, (4 << 30, resource.RLIM_INFINITY))
            resource.setrlimit(resource.RLIMIT_AS, (2 << 30, resource.RLIM_INFINITY))

        try:
            self.run_tool("--version", preexec_fn=with_no_room_for_a_stack)
        except (AssertionError, subprocess.SubprocessError):
            self.skipTest("the limits cannot be set, or a sanitizer needs more address space")
        packed = self.run_tool("pack", "-T", 2, "--fast", "--block-size", "64K", stdin=FOREST,
                               preexec_fn=with_no_room_for_a_stack).stdout
        result = self.run_tool("unpack", "-T", 2, stdin=packed, preexec_fn=with_no_room_for_a_stack)
        self.assertEqual(result.stdout, FOREST)


class CompressedInput(ToolTest):
    def test_gzip_is_read_through(self):
        self.run_tool("pack", self.write("t.nwk.gz", gzip.compress(FOREST) + gzip.compress(TREE)))
        self.run_tool("unpack", "t.nwk.gz.trpk")
        self.assertEqual(self.read("t.nwk"), FOREST + TREE)

    @needs_program("zstd")
    def test_zstd_is_read_through(self):
        frame = subprocess.run(["zstd", "-c"], input=FOREST, capture_output=True, check=True).stdout
        self.assertEqual(self.unpack(self.pack(frame + frame, "--fast")), FOREST + FOREST)
        self.assertIn("zstd data ends early", self.refusal("pack", stdin=frame[:-1]))

    def check_padding(self, stream):
        # The longest padding and the last stream's magic both straddle the tool's reads.
        for size in (1, 512, 2**17 + 9 - len(stream), 300000):
            for padded, text in ((stream + bytes(size), TREE),
                                 (stream + bytes(size) + stream, TREE + TREE)):
                result = self.run_tool("pack", "-qc", self.write("padded", padded))
                self.assertEqual((self.unpack(result.stdout), result.stderr), (text, ""))
        for padding, size in ((b"\n", "1 byte"), (b"\0\r\n\0", "2 bytes"),
                              (b"\xff" * 300000, "300,000 bytes"), (b"\x1a" * 99, "99 bytes")):
            result = self.run_tool("pack", "-q", stdin=stream + padding)
            self.assertEqual(self.unpack(result.stdout), TREE)
            self.assertIn(f"ignored {size} of padding", result.stderr)
        for padding, rest in ((b"", OTHER), (bytes(300000), b"x"), (b"\n", stream[1:]),
                              (b"", stream[:1])):
            self.assertRegex(self.refusal("pack", "-o", "x", stdin=stream + padding + rest),
                             f"offset {len(stream + padding)}: .* followed by other bytes")
        self.assertEqual(self.files(), ["padded"])

    def test_padding_after_gzip_data_is_skipped_and_other_bytes_are_refused(self):
        self.check_padding(gzip.compress(TREE))

    @needs_program("zstd")
    def test_padding_after_zstd_data_is_skipped_and_other_bytes_are_refused(self):
        self.check_padding(subprocess.check_output(["zstd", "-c"], input=TREE))

    def test_xz_and_bzip2_are_read_through_and_their_damage_is_refused(self):
        long_text = TREE * 100_000
        for name, compress in (("xz", lzma.compress), ("bzip2", bz2.compress)):
            whole = compress(TREE)
            self.check_padding(whole)
            joined = compress(long_text) + compress(b"") + whole
            self.assertEqual(self.unpack(self.pack(joined, "--fast")), long_text + TREE)
            for damaged in (whole[:-3], whole[:30] + b"\0" * 8 + whole[38:]):
                self.assertIn(name + " data", self.refusal("pack", "--lenient", stdin=damaged))

    def test_damage_is_refused_even_when_lenient(self):
        whole = gzip.compress(TREE)
        for damaged in (whole[:-3], whole[:-8] + b"\0" * 8, whole + b"junk"):
            self.assertIn("gzip data", self.refusal("pack", "--lenient", "-o", "x", stdin=damaged))
        self.assertEqual(self.files(), [])

    def test_packed_input_is_named(self):
        self.assertIn("packed already", self.refusal("pack", stdin=self.pack(TREE)))


class Interruptions(ToolTest):
    def start(self, *arguments, **options):
        process = subprocess.Popen([TREEPACK, *arguments], cwd=self.folder, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def start_writing(self, name):
        """Starts a pack that has opened its output and waits for more input."""
        process = self.start("pack", "--fast", "-o", name,
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        process.stdin.write(FOREST)
        process.stdin.flush()
        self.assertEqual(len(self.files()), 1)
        self.assertNotIn(name, self.files())
        return process

    def test_a_signal_leaves_no_file(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start_writing("out")
            process.send_signal(number)
            self.assertEqual(process.wait(), -number)
            self.assertEqual(self.files(), [])

    def test_a_signal_puts_a_log_back_as_it_was(self):
        for before in (self.pack(TREE), self.pack(TREE)[:-3], log_with_a_hole()):
            process = self.start("pack", "--append", "--fast", "--block-size", "4K", "-o",
                                 self.write("log", before))
            # More than a pipe holds, so most of it has been packed when this returns.
            process.stdin.write(FOREST * 8)
            process.stdin.flush()
            self.assertGreater(len(self.read("log")), len(before))
            self.assertIn("another writer", self.refusal("pack", "--append", "-o", "log"))
            process.terminate()
            self.assertEqual((process.wait(), self.read("log")), (-signal.SIGTERM, before))

    def test_a_file_that_appears_meanwhile_is_not_replaced(self):
        process = self.start_writing("out")
        self.write("out", "precious")
        self.assertIn(b"already exists", process.communicate()[1])
        self.assertEqual((self.files(), self.read("out")), (["out"], b"precious"))

    def test_a_full_disk_is_reported(self):
        self.write("t.trpk", self.pack(TREE))
        for arguments in (["pack"], ["unpack", "t.trpk"], ["info", "t.trpk"], ["dump", "t.trpk"]):
            with self.subTest(arguments), open("/dev/full", "wb") as full:
                self.assertEqual(self.refusal(*arguments, "-c", stdin=TREE, stdout=full),
                                 "treepack: <stdout>: No space left on device\n")

    def test_a_write_that_fails_part_way_leaves_no_file(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        message = self.refusal("pack", "--fast", "-o", "out", stdin=FOREST, preexec_fn=limit_files)
        self.assertEqual((message, self.files()), ("treepack: out: File too large\n", []))

    def test_a_closed_pipe_ends_the_tool_quietly(self):
        self.write("t.trpk", self.pack(FOREST, "--fast"))
        for ignores_sigpipe in (False, True):
            process = self.start("unpack", "-c", "t.trpk", restore_signals=not ignores_sigpipe)
            process.stdout.read(10)
            process.stdout.close()
            self.assertEqual((process.wait(), process.stderr.read()), (-signal.SIGPIPE, b""))

    def test_a_named_pipe_is_written_in_place(self):
        os.mkfifo(self.folder / "pipe")
        process = self.start("unpack", self.write("t.trpk", self.pack(TREE)), "-o", "pipe")
        self.assertEqual((self.read("pipe"), process.wait()), (TREE, 0))
        self.assertTrue(stat.S_ISFIFO(os.stat(self.folder / "pipe").st_mode))


class Terminals(ToolTest):
    def setUp(self):
        super().setUp()
        self.screen, self.terminal = pty.openpty()
        tty.setraw(self.terminal)
        self.addCleanup(os.close, self.screen)
        self.addCleanup(os.close, self.terminal)

    def shown(self):
        os.write(self.terminal, b"\0")
        text = b""
        while not text.endswith(b"\0"):
            text += os.read(self.screen, 4096)
        return text[:-1].decode()

    def test_packed_data_is_not_written_to_one(self):
        self.assertIn("terminal", self.refusal("pack", stdin=TREE, stdout=self.terminal))
        self.assertEqual(self.shown(), "")

    def test_control_characters_in_labels_are_escaped(self):
        packed = self.pack("('é\x1b[2J\x9b',b);\n")
        for arguments in (["unpack"], ["unpack", "--to", "csv"], ["dump", "--draw"]):
            self.run_tool(*arguments, stdin=packed, stdout=self.terminal)
            shown = self.shown()
            self.assertRegex(shown, r"é\\(x1b|u001b)\[2J\\xc2\\x9b")
            self.assertNotIn("\x1b", shown)

    def start_slow_work(self, *arguments):
        """The work waits for as long as nothing reads its output."""
        process = subprocess.Popen([TREEPACK, *arguments], cwd=self.folder, stdout=subprocess.PIPE,
                                   stderr=self.terminal)
        self.addCleanup(process.__exit__, None, None, None)
        return process

    def test_long_work_shows_a_bar_and_then_clears_it(self):
        self.write("t", FOREST * 3)
        self.write("t.trpk", self.pack(FOREST, "--fast"))
        for arguments in (["pack", "--fast", "-c", "t"], ["unpack", "-c", "t.trpk"]):
            process = self.start_slow_work(*arguments)
            self.assertTrue(select.select([self.screen], [], [], 60)[0])
            process.communicate()
            self.assertRegex(self.shown(),
                             r"^(\r\[[#-]+\] [\d.]+% .* read, \d+ s  t\S*\x1b\[K)+\r\x1b\[K$")

    def test_quiet_work_shows_none(self):
        self.write("t.trpk", self.pack(FOREST, "--fast"))
        process = self.start_slow_work("unpack", "-qc", "t.trpk")
        time.sleep(0.8)
        self.assertEqual((process.communicate()[0], self.shown()), (FOREST, ""))
