"""Scatter plots in SVG, with their own background so that they read on light and dark pages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

PANEL_WIDTH, HEIGHT = 450, 340
LEFT, RIGHT, TOP, BOTTOM = 50, 20, 40, 50
LABEL_HEIGHT, LETTER_WIDTH = 14, 6.5
OURS, OTHERS, GRID = "#1f6feb", "#59636e", "#d8dee4"


@dataclass(frozen=True)
class Point:
    name: str
    speed: float  # MB of text a second.
    size: float  # Per cent of the text.


@dataclass(frozen=True)
class Panel:
    title: str
    points: Sequence[Point]


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {attributes}>{escape(words)}</text>'


def line(x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<path d="M{x1:.0f} {y1:.0f}L{x2:.0f} {y2:.0f}" stroke="{GRID}"/>'


class Axes:
    """Speed is on a logarithmic scale of whole decades, and size on one that starts at 0."""

    def __init__(self, points: Sequence[Point]) -> None:
        powers = [math.log10(point.speed) for point in points]
        self.decades = range(math.floor(min(powers)), math.floor(max(powers)) + 2)
        self.step = math.ceil(max(point.size for point in points) / 24) * 5

    def x(self, speed: float) -> float:
        share = (math.log10(speed) - self.decades[0]) / (len(self.decades) - 1)
        return LEFT + share * (PANEL_WIDTH - LEFT - RIGHT)

    def y(self, size: float) -> float:
        return HEIGHT - BOTTOM - size / (5 * self.step) * (HEIGHT - BOTTOM - TOP)

    def draw(self) -> list[str]:
        shapes = [text((LEFT + PANEL_WIDTH - RIGHT) / 2, HEIGHT - 12, "Unpacking, MB/s",
                       'text-anchor="middle"')]
        for speed in (10.0 ** decade for decade in self.decades):
            shapes += [line(self.x(speed), TOP, self.x(speed), self.y(0)),
                       text(self.x(speed), self.y(0) + 16, f"{speed:g}", 'text-anchor="middle"')]
        for size in range(0, 6 * self.step, self.step):
            shapes += [line(LEFT, self.y(size), PANEL_WIDTH - RIGHT, self.y(size)),
                       text(LEFT - 6, self.y(size) + 4, f"{size}%", 'text-anchor="end"')]
        return shapes


def draw_panel(panel: Panel) -> list[str]:
    axes = Axes(panel.points)
    shapes = [text(LEFT, TOP - 16, panel.title, 'font-weight="bold"'), *axes.draw()]
    labels: list[tuple[float, float, float]] = []  # Left, right and baseline.
    for point in sorted(panel.points, key=lambda point: -point.size):
        x, y = axes.x(point.speed), axes.y(point.size)
        width = LETTER_WIDTH * len(point.name)
        left = x + 8 if x + 8 + width < PANEL_WIDTH else x - 8 - width
        baseline = max([y + 4, *(other + LABEL_HEIGHT for start, end, other in labels
                                 if start < left + width and left < end)])
        labels.append((left, left + width, baseline))
        fill = f'fill="{OURS if point.name.startswith("treepack") else OTHERS}"'
        shapes += [f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4" {fill}/>',
                   text(left, baseline, point.name, fill)]
    return shapes


def scatter_plots(panels: Sequence[Panel]) -> str:
    width = PANEL_WIDTH * len(panels)
    shapes = [f'<rect width="{width}" height="{HEIGHT}" fill="white"/>']
    for number, panel in enumerate(panels):
        shapes += [f'<g transform="translate({number * PANEL_WIDTH})">', *draw_panel(panel), "</g>"]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{HEIGHT}" '
        f'viewBox="0 0 {width} {HEIGHT}" font-family="sans-serif" font-size="12" fill="#1f2328">',
        *shapes, "</svg>\n"])
