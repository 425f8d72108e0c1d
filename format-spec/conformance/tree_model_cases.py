"""Cases for tree-models.md."""

from dataclasses import replace
from random import Random
from typing import Sequence
from unittest.mock import patch

from decoder.blocks import SHAPE_CODINGS
from decoder.conventions import Reader
from decoder.forest import Shapes, Type
from decoder.mixer import Mixer, Question
from decoder.recipes import POSTORDER, Coding

from . import answers
from .answers import PLACEHOLDER, SMALL_MIXER, answering, coded
from .fields import Block, Column
from .parts import Cases, bad, displayed, distinct_strings, good, recipe
from .shape_cases import drawn

SHAPE_MODEL, CLADE_MODEL = 2, 3
CLADE_NUMBER = 15


def scripted(coding: int, arity: int, trees: int, nodes: int, script: list[int]) -> Block:
    return coded([SMALL_MIXER, *script], lambda code: Block(trees, nodes, arity, code, coding))


def by_chance(coding: int, arity: int, trees: int, odds: Sequence[float], seed: int) -> Block:
    """Trees from random answers, which go where an encoder would not.

    `odds` has the chance of a 1 for each kind of question.
    """
    random, script, real_ask = Random(seed), [SMALL_MIXER], Mixer.ask

    def ask(mixer: Mixer, asked: Question) -> int:
        script.append(int(random.random() < odds[asked.kind]))
        return real_ask(mixer, asked)

    shapes = Shapes(arity, 10_000)
    with answering(script) as encoder, patch.object(Mixer, "ask", ask):
        SHAPE_CODINGS[coding](Reader(PLACEHOLDER, "a section"), shapes, trees)
    return Block(trees, len(shapes.parent), arity, encoder.shortest_code(), coding)


def shape_model() -> Cases:
    def degree(children: int) -> list[int]:
        """For six or more."""
        return [1] * 6 + answers.count(children - 6)

    yield good("shape-model-small", displayed(
        scripted(SHAPE_MODEL, 0, 2, 4, [1, 0, 1, 1, 0, 1, 0, 0, 0]), b"\n((())())\n"))
    star = [0, *degree(100), *[0] * 100]
    yield good("shape-model-wide", displayed(scripted(SHAPE_MODEL, 0, 1, 101, star),
                                             b"(" + b"()" * 100 + b")\n"))
    degrees = [14, 15, 16, 17, 6, 16, 15, 20] * 3
    script = [0, *degree(len(degrees))] + sum((degree(d) + [0] * d for d in degrees), [])
    yield good("shape-model-many-wide", displayed(
        scripted(SHAPE_MODEL, 0, 1, 1 + len(degrees) + sum(degrees), script),
        b"(" + b"".join(b"(" + b"()" * d + b")" for d in degrees) + b")\n"))
    yield good("shape-model-deep", displayed(
        scripted(SHAPE_MODEL, 0, 1, 100, [0, *[1, 0] * 99, 0]), b"(" * 100 + b")" * 100 + b"\n"))
    yield good("shape-model-no-trees", scripted(SHAPE_MODEL, 0, 0, 0, []).shown(b"-", text=b"-"))
    for arity, first, later in [(0, 0.2, 0.75), (2, 0.45, 0.45), (5, 0.18, 0.18)]:
        yield good(f"shape-model-arity-{arity}",
                   drawn(by_chance(SHAPE_MODEL, arity, 30, [0.1, first, later, 0.4], seed=1)))
    yield bad("shape-model-too-few-nodes", scripted(SHAPE_MODEL, 0, 1, 2, [0, 0]))
    yield bad("shape-model-too-many-nodes", scripted(SHAPE_MODEL, 2, 1, 1, [0, 1, 0]))
    yield bad("shape-model-too-many-children",
              scripted(SHAPE_MODEL, 0, 1, 7, [0, *degree(2**31 + 6)]))


def clade_model() -> Cases:
    def clades(trees: int, nodes: int, script: list[int]) -> Block:
        return scripted(CLADE_MODEL, 0, trees, nodes, script)

    def labelled(block: Block, values: int, *names: bytes) -> Block:
        return block.but(Column(Type.BYTES, values, distinct_strings(*names), 0,
                                recipe(Coding.LEAVES), b"\x05"))

    # (a,b,c); the same split as (c,a,b); a new split, ((c,a),b); and (d,b), which drops two labels.
    star = [*answers.count(3), 1]
    script = star + [1, 1, 0, 0, 1] + [1, 0, 0, 1, 1, 1] + [0, *answers.count(1), 0, 1, 0, 1]
    four = clades(4, 16, script)
    yield good("clades-small", displayed(
        labelled(four, 11, b"a", b"b", b"c", b"d"),
        b"((a)(b)(c))\n((c)(a)(b))\n(((c)(a))(b))\n((d)(b))\n"))
    # The root has split 0, so its first visit is not a change. Every other tree swaps two leaves.
    swapping = clades(41, 164, star + ([1, 1, 0, 1, 1] + [1, 1, 1, 1]) * 20)
    yield good("clades-first-split", displayed(
        labelled(swapping, 123, b"a", b"b", b"c"),
        b"((a)(b)(c))\n" + (b"((b)(a)(c))\n" * 2 + b"((a)(b)(c))\n" * 2) * 10))
    yield good("clades-wide", displayed(clades(1, 21, answers.count(20) + [1] * 18),
                                        b"(" + b"()" * 20 + b")\n"))
    lone = clades(2, 2, [*answers.count(1), 1])
    yield good("clades-lone-leaf", displayed(labelled(lone, 2, b"a"), b"(a)\n(a)\n"))
    odds = [0.6, 0.95, 0.45, 0.5, 0.5, 0.3, 0.3, 1, 0.3, 0.6, 0.6, 0.7]
    yield good("clades-by-chance",
               drawn(by_chance(CLADE_MODEL, 0, 50, odds, seed=1), feature=CLADE_NUMBER))
    yield bad("clades-arity", replace(lone, arity=2))
    yield bad("clades-no-leaves", clades(1, 0, answers.count(0)))
    yield bad("clades-too-many-leaves", clades(1, 3, answers.count(2**31)))
    yield bad("clades-too-many-nodes", replace(four, nodes=15))
    yield bad("clades-too-few-nodes", replace(four, nodes=17))
    for name, step in {"high": 3, "low": -1}.items():
        yield bad(f"clades-piece-{name}", clades(2, 8, [*star, 1, 0, 1, *answers.signed(step)]))
    yield bad("leaves-count", lone.but(
        replace(labelled(lone, 1, b"a").columns[0], presence=b"\x12\x00\x00")))
    yield bad("leaves-strings", labelled(lone, 2, b"a", b"b"))
    yield bad("leaves-type", lone.but(Column(Type.UINT64, 2, b"", recipe=recipe(Coding.LEAVES))))
    yield bad("leaves-walk", lone.but(Column(Type.BYTES, 2, distinct_strings(b"a"),
                                             recipe=recipe(Coding.LEAVES, POSTORDER))))


GROUPS = [shape_model, clade_model]
