"""models.md: the text model."""

from .arithmetic import Decoder
from .conventions import WORD, affordable, mix, must
from .mixer import Mixer, Question, clamp

END, NOTHING = 256, 257
FLAT_LENGTHS = [8] * 255 + [9] * 2

# The answers that lead from fork 0 to a fork or a symbol.
Path = tuple[int, ...]


class PrefixCode:
    def __init__(self, decoder: Decoder) -> None:
        self.is_flat = decoder.raw(1) == 0
        lengths = FLAT_LENGTHS if self.is_flat else self.read_lengths(decoder)
        must(sum(2**16 >> length for length in lengths if length) == 2**16,
             "a prefix code is not complete")
        self.forks: dict[Path, int] = {}
        self.paths: dict[int, Path] = {}
        branches: list[Path] = [()]
        while branches:
            for branch in branches:
                self.forks[branch] = len(self.forks)
            branches = [branch + (answer,) for branch in branches for answer in (0, 1)]
            symbols = [s for s, length in enumerate(lengths) if length == len(branches[0])]
            self.paths.update(zip(symbols, branches))
            branches = branches[len(symbols):]
        self.symbols = {path: symbol for symbol, path in self.paths.items()}

    @staticmethod
    def read_lengths(decoder: Decoder) -> list[int]:
        """0 for a symbol that is not in use."""
        lengths = [0]
        for _ in range(257):
            in_use = decoder.bit(53248 if lengths[-1] else 4096)
            lengths.append(1 + decoder.raw(4) if in_use else 0)
        return lengths[1:]


class TextModel:
    def __init__(self, code: bytes, strings: int, total: int, known: bytes = b"",
                 primer: bytes = b"") -> None:
        size = total + strings + len(known) + len(primer) + 1
        must(size <= 2**30, "there is too much text for the model")
        self.bytes_left = affordable(total, "bytes of modelled text")
        self.mixer = Mixer(code, 6)
        self.code = PrefixCode(self.mixer.decoder)
        self.history = bytearray(16)
        self.recent = 0
        self.place_bits = clamp(size.bit_length(), 8, 18)
        self.places: dict[int, int] = {}
        self.match = self.length = 0
        self.word = self.previous_word = self.word_length = self.echo_start = 0
        self.echoes = self.agrees = False
        self.current = bytearray()
        for byte in known:
            self.append(byte)
        if primer and self.code.is_flat:
            self.learn(primer)

    def append(self, byte: int) -> int:
        self.history.append(byte)
        self.recent = (256 * self.recent + byte) % WORD
        slot = (self.recent % 2**32 * 0x9E3779B97F4A7C15 % WORD) >> (64 - self.place_bits)
        old = self.places.get(slot, 0)
        self.places[slot] = len(self.history)
        return old

    def learn(self, string: bytes, like: bytes = b"") -> None:
        self.begin(like)
        for symbol in [*string, END]:
            self.symbol(like, 0, symbol)

    def begin(self, like: bytes) -> None:
        self.current = bytearray()
        self.agrees = bool(like)

    def string(self, like: bytes = b"", context: int = 0) -> bytes:
        self.begin(like)
        while self.symbol(like, context) != END:
            self.bytes_left -= 1
            must(self.bytes_left >= 0, "the strings are longer than stated")
        return bytes(self.current)

    def finish(self) -> None:
        must(self.bytes_left == 0, "the strings are shorter than stated")
        self.mixer.decoder.finish()

    def symbol(self, like: bytes, context: int, known: int | None = None) -> int:
        at = len(self.current)
        aligned = like[at] if at < len(like) else END if at == len(like) else NOTHING
        matched = NOTHING if self.match == 0 else self.history[self.match] or END
        expected = aligned if self.agrees else matched
        trusted = self.agrees or self.length >= 8
        self.mixer.set(1, self.recent % 2**8)
        self.mixer.set(2, self.recent % 2**24)
        if trusted and self.is_expected(expected, matched, context, known):
            symbol = expected
        else:
            self.set_inputs(expected, trusted, aligned, context)
            symbol = self.follow_forks(2 if trusted else 3 if self.length == 0 else 4, known)
        self.follow_words(symbol)
        self.agrees = self.agrees and aligned == symbol
        self.follow_match(symbol, matched)
        if symbol != END:
            self.current.append(symbol)
        return symbol

    def is_expected(self, expected: int, matched: int, context: int, known: int | None) -> int:
        pos = min(len(self.current), 31)
        self.mixer.set(0, (self.length if matched == expected else 0)
                       + (16 + 32 * pos if self.agrees else 0))
        self.mixer.place[0] -= expected
        self.mixer.set(3, mix(context, pos))
        return self.mixer.ask(Question(257 + expected, int(self.agrees)), 4,
                              None if known is None else int(known == expected))

    def set_inputs(self, expected: int, trusted: bool, aligned: int, context: int) -> None:
        pos = min(len(self.current), 31)
        self.mixer.set(0, expected + 512 * min(self.length, 4) + 8192 * trusted)
        if self.echoes:
            self.mixer.set(3, self.echo() + 256 * min(self.word_length, 3))
        else:
            detail = self.recent % (256 << 8 * pos) if pos < 3 else pos * 2**32 + aligned
            self.mixer.set(3, mix(context, detail))
        self.mixer.set(4, self.recent % 2**16)
        self.mixer.set(5, self.word or self.previous_word + self.recent % 2**8)

    def follow_forks(self, kind: int, known: int | None) -> int:
        path: Path = ()
        while path in self.code.forks:
            answer = None if known is None else self.code.paths[known][len(path)]
            depth = len(path) % 4 if self.mixer.table_bits >= 18 else 0
            question = Question(self.code.forks[path], kind + 3 * depth)
            path += (self.mixer.ask(question, known=answer),)
        return self.code.symbols[path]

    def echo(self) -> int:
        return self.current[self.echo_start + self.word_length]

    def follow_words(self, symbol: int) -> None:
        if symbol != END and (symbol >= 128 or chr(symbol).isalpha()):
            self.echoes = self.echoes and self.echo() == symbol
            self.word = mix(self.word, symbol)
            self.word_length += 1
        elif self.word_length > 0:
            self.previous_word, self.word = self.word, 0
            self.echo_start, self.word_length = len(self.current) - self.word_length, 0
            self.echoes = symbol != END
        else:
            self.echoes = False

    def follow_match(self, symbol: int, matched: int) -> None:
        self.length = min(self.length + 1, 15) if matched == symbol else 0
        if self.match:
            self.match += 1
        old = self.append(symbol % 256)
        if self.length < 4 and old:
            same = 0
            while same < 15 and self.history[old - 1 - same] == self.history[-1 - same]:
                same += 1
            if same > self.length:
                self.match, self.length = old, same
