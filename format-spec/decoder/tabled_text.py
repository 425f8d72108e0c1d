"""tabled.md: tabled text."""

from .conventions import Reader, affordable, must
from .tabled_sequences import TabledSequence

BYTE, TEXT_BYTES, TEXT_WORDS, LIKE_BYTES, LIKE_WORDS = range(5)
DIGITS = b"0123456789"


def ends_word(byte: int) -> bool:
    return byte < 128 and not bytes([byte]).isalnum()


class TabledText:
    def __init__(self, section: Reader, count: int, total: int) -> None:
        self.length = total + count
        must(self.length <= 2**31 and total < 2**31, "a tabled text is too long")
        affordable(self.length, "bytes of strings")
        self.mask = section.byte()
        self.tokens = TabledSequence(section, self.length)
        self.distances = TabledSequence(section, self.tokens.count)
        self.text = bytearray()
        self.after_copy = False
        # Where each token began, by its *last*.
        self.starts: dict[int, list[int]] = {}

    def string(self, like: bytes) -> bytes:
        start = len(self.text)
        while len(self.text) == start or self.text[-1] != 0:
            self.token(like[len(self.text) - start:])
        return bytes(self.text[start:-1])

    def key(self) -> tuple[int, int]:
        before, last = self.text[-2:].rjust(2, b"\0")
        if last == 0:
            return last, 0
        if last in DIGITS:
            tail = self.text[-15:]
            return last, 256 + len(tail) - len(tail.rstrip(DIGITS))
        return last, 256 if self.after_copy else before & self.mask

    def token(self, rest_of_like: bytes) -> None:
        start = len(self.text)
        last, other_half = self.key()
        word, tag = self.tokens.read((last, other_half))
        must(BYTE <= tag <= LIKE_WORDS, "a token's tag is out of range")
        starts = self.starts.setdefault(last, [])
        if tag == BYTE:
            must(word < 256, "a token is not a byte")
            self.add(word)
        elif tag in (TEXT_BYTES, TEXT_WORDS):
            distance = self.distances.read(last).word
            must(distance < len(starts), "a copy is from a token that does not exist")
            self.copy(self.text, starts[-1 - distance], word, tag == TEXT_WORDS)
        else:
            self.copy(rest_of_like + b"\0", 0, word, tag == LIKE_WORDS)
        must(len(self.text) > start, "a copy adds nothing")
        starts.append(start)
        self.after_copy = tag != BYTE

    def copy(self, source: bytes | bytearray, place: int, wanted: int, of_words: bool) -> None:
        """`source` may be the text itself, which grows as it is copied."""
        counted = 0
        while wanted == 0 or counted < wanted:
            byte = source[place]
            if byte == 0 and wanted == 0 and not of_words:
                return
            self.add(byte)
            if byte == 0:
                return
            counted += not of_words or ends_word(byte)
            place += 1

    def add(self, byte: int) -> None:
        must(len(self.text) < self.length, "a tabled text is longer than it states")
        self.text.append(byte)

    def finish(self) -> None:
        must(len(self.text) == self.length, "a tabled text is shorter than it states")
        self.tokens.finish()
        self.distances.finish()
