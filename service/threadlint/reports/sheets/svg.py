"""Lines and lettering as one SVG picture, black on white, so that the only colours on a sheet are the findings'."""

import cmath
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple
from xml.sax.saxutils import escape

from threadlint.readers.cad.lettering import LETTER_WIDTH, box_of
from threadlint.readers.cad.model import Frame, Text
from threadlint.reports.safe_text import visible
from threadlint.reports.sheets.tracing import Line, Tracing
from threadlint.results import Box

_GRID = 1_000_000  # steps along the longer side; whole steps keep the file small
_MARGIN_SHARE = 0.015
_SMALL_AREA_SHARE = 0.012  # of the longer side: an arrowhead or a dot, as against a fill that text may stand on
_CAPITAL = 100  # the height of a capital letter, in a text's own units
_ROW_STEP = 5 / 3
# Strokes keep their width on the screen, as in a CAD window.
_STYLE = (
    "path{fill:none;stroke:#222;stroke-width:.7;stroke-linecap:round;stroke-linejoin:round;"
    "vector-effect:non-scaling-stroke}"
    ".thick{stroke-width:1.4}.small,.large{fill:#222;fill-rule:evenodd}.large{fill-opacity:.15}"
    "text{font:140px Arial,'Liberation Sans',sans-serif;white-space:pre;text-rendering:geometricPrecision}"
)


class Picture(NamedTuple):
    extent: Box
    svg: bytes


def picture_of(tracing: Tracing, texts: Iterable[Text]) -> Picture | None:
    """None if there is nothing to see."""
    boxes = {text: box for text in texts if (box := box_of(text, 0, len(text.text)))}
    corners = [corner for box in boxes.values() for corner in (complex(*box[:2]), complex(*box[2:]))]
    left, bottom, right, top = _bounds(chain(corners, *tracing.thin, *tracing.thick, *chain(*tracing.areas)))
    side = max(right - left, top - bottom)
    if not 0 < side < cmath.inf:
        return None
    margin = side * _MARGIN_SHARE
    left, bottom, right, top = left - margin, bottom - margin, right + margin, top + margin
    grid = _Grid(complex(left, top), _GRID / side)
    size = grid.point(complex(right, bottom))
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size[0]} {size[1]}"><style>{_STYLE}</style>']
    for area in tracing.areas:
        box = _bounds(chain(*area))
        kind = "small" if min(box[2] - box[0], box[3] - box[1]) < side * _SMALL_AREA_SHARE else "large"
        parts.append(f'<path class="{kind}" d="{grid.path([[*line, line[0]] for line in area])}"/>')
    for kind, lines in (("thin", tracing.thin), ("thick", tracing.thick)):
        # In pieces, so that a browser can pass over what is out of sight.
        parts += (f'<path class="{kind}" d="{grid.path(lines[at : at + 200])}"/>' for at in range(0, len(lines), 200))
    parts += (row for text in boxes for row in _lettering(text, grid))
    return Picture((left, bottom, right, top), "\n".join([*parts, "</svg>"]).encode())


def _bounds(points: Iterable[complex]) -> Box:
    points = list(points) or [0j]
    xs, ys = [each.real for each in points], [each.imag for each in points]
    return min(xs), min(ys), max(xs), max(ys)


class _Grid(NamedTuple):
    """From the layout's units, with y upward, to the picture's."""

    corner: complex
    scale: float

    def vector(self, vector: complex) -> complex:
        return vector.conjugate() * self.scale

    def point(self, point: complex) -> tuple[int, int]:
        place = self.vector(point - self.corner)
        return round(place.real), round(place.imag)

    def path(self, lines: Sequence[Line]) -> str:
        parts = []
        for line in lines:
            points = list(map(self.point, line))
            steps = " ".join(f"{x - from_x} {y - from_y}" for (from_x, from_y), (x, y) in pairwise(points))
            parts.append(f"M{points[0][0]} {points[0][1]}l{steps}")
        return "".join(parts).replace(" -", "-")


def _lettering(text: Text, grid: _Grid) -> Iterator[str]:
    """Each row is made as wide as the reader takes it to be."""
    along, down = grid.vector(text.frame.x) / _CAPITAL, -grid.vector(text.frame.y) / _CAPITAL
    axes = " ".join(f"{value:.5g}" for value in (along.real, along.imag, down.real, down.imag))
    for number, row in enumerate(_rows(text)):
        if not row.strip():
            continue
        width = text.width if text.anchor is None else min(text.width, LETTER_WIDTH * len(row))
        x, y = grid.point(text.frame.at((text.width - width) * (text.anchor or 0), -number * _ROW_STEP))
        fitted = f'textLength="{width * _CAPITAL:.0f}" lengthAdjust="spacingAndGlyphs"' if len(row) > 1 else ""
        yield f'<text transform="matrix({axes} {x} {y})" {fitted}>{escape(visible(row))}</text>'


def _rows(text: Text) -> Iterator[str]:
    """Each paragraph in as many even rows as the reader's box for it has room for."""
    for paragraph in text.text.split("\n"):
        box = box_of(text._replace(text=paragraph, frame=Frame()), 0, len(paragraph))
        yield from _broken(paragraph, 1 + int((box[3] - box[1]) / _ROW_STEP) if box else 1)


def _broken(paragraph: str, count: int) -> list[str]:
    if count == 1:
        return [paragraph]
    letters = -(-len(paragraph) // count)
    while len(rows := textwrap.wrap(paragraph, letters, break_long_words=False, break_on_hyphens=False)) > count:
        letters += 1 + letters // 10
    return rows + [""] * (count - len(rows))
