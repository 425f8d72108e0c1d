"""navigable.md: the pages of a payload, and the regions and arrays that lie in them."""

from .conventions import WORD, Reader, affordable, checksum, defined, must, unzigzag

PAGE = 4096
GROUP = 64


def div_up(count: int, unit: int) -> int:
    return (count + unit - 1) // unit


def read_body(payload: Reader) -> bytes:
    """Takes the rest of a payload, of which just the head's blob has been read."""
    head_checksum = checksum(payload.data[:payload.offset])
    must(payload.u32() == head_checksum, "head checksum")
    pages = div_up(payload.left(), PAGE + 4)
    size = payload.left() - 4 * pages
    must(size >= 0 and div_up(size, PAGE) == pages, "no body and page checksums have this size")
    must(size % 8 == 0, "the body is not whole words")
    body = payload.take(size)
    for page in range(pages):
        must(payload.u32() == checksum(body[PAGE * page:PAGE * (page + 1)], head_checksum + page),
             "page checksum")
    return body


def bit_field(region: bytes, start: int, width: int) -> int:
    window = int.from_bytes(region[start // 8:div_up(start + width, 8)], "little")
    return (window >> start % 8) % (1 << width)


class Section:
    """A section's fields, and its regions in turn.

    An array can cost no bits, so the caller must have checked that its count is affordable.
    """

    def __init__(self, fields: Reader, body: bytes) -> None:
        self.fields = fields
        self.body = body
        self.next_word = fields.varint()

    def region(self, words: int) -> bytes:
        start = self.next_word
        self.next_word += words
        must(8 * self.next_word <= len(self.body), "a region reaches past the end of the body")
        return self.body[8 * start:8 * self.next_word]

    def words(self, count: int) -> list[int]:
        region = self.region(count)
        return [bit_field(region, 64 * word, 64) for word in range(count)]

    def sized_region(self) -> bytes:
        """A varint n, and the n bytes of its region."""
        size = self.fields.varint()
        return self.region(div_up(size, 8))[:affordable(size, "bytes in a region")]

    def flat_array(self, count: int) -> list[int]:
        base = unzigzag(self.fields.varint())
        width = self.fields.byte()
        defined(width <= 64, "width of a flat array")
        region = self.region(div_up(count * width, 64))
        return [(base + bit_field(region, i * width, width)) % WORD for i in range(count)]

    def grouped_array(self, count: int) -> list[int]:
        groups = div_up(count, GROUP)
        bases = self.flat_array(groups)
        starts = self.flat_array(groups + 1)
        size = self.fields.varint()
        region = self.region(size)
        words = []
        for group in range(groups):
            width = (starts[group + 1] - starts[group]) % WORD
            must(width <= 64, "a group is wider than a word")
            must(starts[group] <= size, "a group starts beyond its region")
            for place in range(min(GROUP, count - GROUP * group)):
                start = 64 * starts[group] + place * width
                must(start + width <= 64 * size, "a word of a group lies beyond its region")
                words.append((bases[group] + bit_field(region, start, width)) % WORD)
        return words
