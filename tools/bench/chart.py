"""A bar chart in SVG, with its own background so that it reads on light and dark pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

PANEL_WIDTH = 230
LABEL_WIDTH = 150
ROW_HEIGHT = 24
TOP = 44
OURS, OTHERS = "#1f6feb", "#a8b1bb"


@dataclass(frozen=True)
class Panel:
    title: str
    values: Sequence[float | None]  # One for each row; None if it was not measured.
    number_format: str


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{attributes}>{escape(words)}</text>'


def draw_panel(panel: Panel, left: int, colours: Sequence[str]) -> list[str]:
    largest = max((value for value in panel.values if value), default=1.0)
    shapes = [text(left, TOP - 16, panel.title, ' font-weight="bold"')]
    for row, value in enumerate(panel.values):
        if value is None:
            continue
        top = TOP + row * ROW_HEIGHT
        width = (PANEL_WIDTH - 60) * value / largest
        shapes.append(f'<rect x="{left}" y="{top}" width="{width:.1f}" height="16" '
                      f'fill="{colours[row]}"/>')
        shapes.append(text(left + width + 5, top + 13, format(value, panel.number_format)))
    return shapes


def bar_chart(rows: Sequence[str], panels: Sequence[Panel]) -> str:
    width = LABEL_WIDTH + PANEL_WIDTH * len(panels)
    height = TOP + ROW_HEIGHT * len(rows) + 8
    colours = [OURS if row.startswith("treepack") else OTHERS for row in rows]
    shapes = [f'<rect width="{width}" height="{height}" fill="white"/>']
    for number, row in enumerate(rows):
        top = TOP + number * ROW_HEIGHT
        shapes.append(text(LABEL_WIDTH - 10, top + 13, row, ' text-anchor="end"'))
    for number, panel in enumerate(panels):
        shapes += draw_panel(panel, LABEL_WIDTH + number * PANEL_WIDTH, colours)
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" fill="#1f2328">',
        *shapes, "</svg>\n"])
