"""Cases for layout.md: the text and its templates."""

from dataclasses import replace

from decoder.forest import Type

from .fields import LIST, OF_TREES, Block, Column, sized, template_numbers, varint
from .parts import (CHERRY, Cases, all_values, at_rows, bad, children, forest, good, numbers,
                    unsupported, value)

SWAP = b"\xF7"
INDENT, SPACES, TABS = b"\xFE\x00", b"\xFE\x01", b"\xFE\x02"

# Column 0 numbers the nodes, 1 the trees, 2 has lists, and 3 has keys for some nodes.
NUMBERED = forest(2, "((.(..))(..))", ".", "(.(..))").but(
    numbers(range(6)), numbers([7, 8, 9], OF_TREES), numbers([1, 2, 3], LIST, at_rows(1, 1, 3)),
    numbers([5, -1, 5, 2, 0], 0, at_rows(0, 1, 2, 3, 5)))


def relative(column: int, which: int, otherwise: bytes = b"-") -> bytes:
    return b"\xFA" + varint(column, which) + sized(otherwise)


def nodes(column: int, falling: int = 0, body: bytes = b"") -> bytes:
    return b"\xFD" + varint(column, falling) + sized(b",") + body + b"\xFF"


def laid_out(text: bytes, node: bytes = b"", tree: bytes = children(),
             block: bytes = children(b";"), trees: Block = NUMBERED) -> Block:
    numbering = template_numbers([1] * trees.trees, OF_TREES)
    return trees.but(*trees.columns, numbering).shown(node, tree, block, text=text)


def only_text(text: bytes, encoding: int = 0) -> Block:
    return replace(forest(0).shown(text, text=text), flags=1 + 4 * encoding)


def texts() -> Cases:
    wide = "a\u00e9\u20ac\U0001F333 \ud800 \udc00".encode("utf-8", "surrogatepass")
    yield good("text-empty", only_text(b""))
    yield good("text-unknown-dialect", replace(only_text(b"text"), dialect=200))
    yield good("text-utf-16le", only_text(wide, 1))
    yield good("text-utf-16be", only_text(wide, 2))
    for name, text in {"stray": b"\x80", "overlong": b"\xC0\xAF", "cut": b"\xE2\x82",
                       "too-high": b"\xF4\x90\x80\x80"}.items():
        yield bad(f"text-utf-16-{name}", only_text(text, 1))
    yield bad("text-checksum", replace(only_text(b"text"), text=b"test"))
    for name, size in {"longer": 3, "shorter": 5, "size": 2**32}.items():
        yield bad(f"text-{name}", replace(only_text(b"text"), text_size=size))
    yield bad("text-no-templates", forest(0).shown(text=b""))


def templates() -> Cases:
    yield good("template-for-all", CHERRY.shown(b"(" + children() + b")", text=b"(((()())))"))
    yield good("template-numbers", CHERRY.but(template_numbers([1, 3, 2])).shown(
        children() + b";", b"(" + children(b",") + b")", b"y", b"x", children(), text=b"(x,y);"))
    yield good("template-unused-number", CHERRY.but(template_numbers([9, 9, 9])).shown(
        b"tree", children(), text=b"tree"))
    yield bad("template-number",
              CHERRY.but(template_numbers([0, 0, 1])).shown(children(), text=b""))
    yield bad("template-unused-is-faulty", forest(0).shown(value(0), b"", text=b""))


def values() -> Cases:
    yield good("step-escape", laid_out(b"\xF6\xF7\xFF", block=b"\xF6\xF8\xF7\xF8\xFF"))
    yield good("step-value", laid_out(b"7:07 171 27 373 ;8:;9:49 59 ",
                                      value(0) + value(1) + value(2) + b" " + children(),
                                      value(0) + value(1) + b":" + children(),
                                      value(0) + value(1) + children(b";")))
    yield good("step-all-values", laid_out(b"[][1, 2][][3];;[][]",
                                           b"[" + all_values(2, b", ") + b"]" + children()))
    family = b"".join(relative(0, which) for which in range(4))
    yield good("step-relative", laid_out(b"0-13 102- 21-- 30-- ;;4-5- 54-- ",
                                         family + b" " + children()))
    of_tree = b"".join(relative(1, which) for which in range(4))
    yield good("step-relative-of-trees", laid_out(
        b"----7--- 7-77;8--- ;9--- 9-9-", of_tree, of_tree + b" " + children(),
        of_tree + children(b";")))
    yield unsupported("step-relative", laid_out(b"", block=relative(0, 4, b"")))
    yield bad("step-escape", laid_out(b"\xF6", block=b"\xF8\xF6"))
    yield bad("step-no-such-column", laid_out(b"", block=value(5)))
    yield bad("step-cut", laid_out(b"", block=b"\xF9"))
    yield bad("step-stray-end", laid_out(b"", block=b"\xFF"))


def child_steps() -> Cases:
    yield good("step-children-counted", laid_out(
        b"7;8|9|", tree=value(1), block=children(b";", 2) + (b"|" + children(b";")) * 2))
    yield good("step-children-not-all", laid_out(b"0", value(0), block=children(count=1)))
    yield good("step-swap", laid_out(b"0312;;45", value(0) + SWAP + children()))
    yield good("step-swap-and-relative", laid_out(b"1-2-;;5-", SWAP + relative(0, 2) + children()))
    yield good("step-swap-twice", laid_out(b"0312;;45", value(0) + SWAP + SWAP + children()))
    cherry = CHERRY.but(numbers([1, 2, 3]), template_numbers([2, 1, 1]))
    yield good("step-swap-too-late", cherry.shown(
        children(), value(0), children(count=1) + SWAP + children(), children(), text=b"23"))
    yield good("step-swap-not-a-node", laid_out(
        b"1;2", tree=value(0), block=SWAP + children(b";"),
        trees=forest(0, "", "").but(numbers([1, 2], OF_TREES))))
    yield bad("step-children-too-many", laid_out(b"", block=children(count=4)))
    yield bad("step-children-count", forest(0).shown(children(count=2**32 - 1), b"", text=b""))
    yield bad("step-children-unended", laid_out(b"", block=b"\xFC"))
    for name, step in {"value": value(0), "swap": SWAP, "children": children()}.items():
        yield bad(f"step-children-body-{name}", laid_out(b"", block=children(step)))


def node_lists() -> Cases:
    row = value(0) + b"<" + relative(0, 1) + all_values(2, b"") + b"\xF8\xF7"
    yield good("step-nodes-rising", laid_out(b"1,3,0,2;;5", tree=nodes(3, 0, value(0))))
    yield good("step-nodes-falling", laid_out(b"0,2,3,5,1", block=nodes(3, 1, value(0))))
    yield good("step-nodes-own-templates", laid_out(
        b"1<012\xF7,5<4\xF7,3<03\xF7,0<-\xF7,2<1\xF7", row, block=nodes(3)))
    yield unsupported("step-nodes-direction", laid_out(b"", block=nodes(3, 2)))
    yield bad("step-nodes-in-a-node", laid_out(b";;", nodes(3, 0, value(0))))
    yield bad("step-nodes-own-template", laid_out(b",,,,", children(), block=nodes(3)))
    for name, step in {"blanks": INDENT, "children": children(), "swap": SWAP}.items():
        yield bad(f"step-nodes-body-{name}", laid_out(b",,,,", block=nodes(3, 0, step)))
    keys: dict[str, Column] = {"of-trees": numbers([1], OF_TREES), "list": numbers([1, 2, 3], LIST),
                               "type": numbers([1, 2, 3], kind=Type.UINT64)}
    for name, column in keys.items():
        yield bad(f"step-nodes-key-{name}", CHERRY.but(column).shown(b"", nodes(0), text=b",,"))


def blanks() -> Cases:
    nested = forest(0, "((()())())")
    yield good("step-blanks-indent", laid_out(
        b"\t x{\n\t  {\n\t   {\n\t    \n\t   }\n\t  }\n\t }",
        b"{\n" + INDENT + b" " + children() + b"\n" + INDENT + b"}",
        block=b"\t x" + children(), trees=forest(0, "((()))")))
    yield good("step-blanks-at-start", forest(0).shown(b"  " + INDENT + b"x", text=b"  x"))
    yield good("step-blanks-spaces", laid_out(
        "x\r\u00e9\t((()\n          ())\n         ())".encode(),
        b"(" + children(b"\n" + SPACES) + b")", block="x\r\u00e9\t".encode() + children(),
        trees=nested))
    yield good("step-blanks-tabs", laid_out(
        b"seven..((()\n\t ())\n\t())", b"(" + children(b"\n" + TABS) + b")",
        block=b"seven.." + children(), trees=nested))
    yield unsupported("step-blanks", laid_out(b"", block=b"\xFE\x03"))
    yield bad("step-blanks-before-a-child", laid_out(b"", block=SPACES))


GROUPS = [texts, templates, values, child_steps, node_lists, blanks]
