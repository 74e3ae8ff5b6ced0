"""One page: its text items, and what on it could not be read."""

import re
from collections import Counter
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import pypdfium2.raw as pdfium

from threadlint.limits import Limits, too_many_items
from threadlint.readers.blocks import PlacedLine, join_by_place
from threadlint.readers.items import TextItem, UnreadableError
from threadlint.readers.pdf import native
from threadlint.readers.pdf.annotations import Annotation, read_annotations
from threadlint.readers.pdf.artwork import Artwork
from threadlint.readers.pdf.fonts import UNKNOWN, is_cp1251, repair
from threadlint.readers.pdf.glyphs import Glyphs
from threadlint.readers.pdf.lines import find_lines
from threadlint.readers.pdf.outlines import drawn_words
from threadlint.readers.pdf.runs import Run, find_runs
from threadlint.readers.pdf.sheet import Point, Sheet, box_around, corners, point_of, turned
from threadlint.results import Location

_MM = 72 / 25.4
_CAPITAL_HEIGHT = 0.7  # of an em
_CHARACTERS_AN_ITEM = 4  # turns the limit of items into one of characters on a page, which is known sooner
_DIMENSION = re.compile(r"(?=\D{0,4}\d).{1,24}$", re.DOTALL)
_ENOUGH_DIMENSIONS = 5
_DRAWN_WORDS = 3
_FRAME_PATHS = 30


class Gap(Enum):
    DAMAGED = auto()
    SCAN = auto()
    RECOGNISED_SCAN = auto()
    OUTLINES = auto()
    NO_TEXT = auto()
    NONSENSE = auto()


class Page(NamedTuple):
    items: list[TextItem]
    gaps: list[Gap]


class _Lettering(NamedTuple):
    lines: list[Run]
    garbled: bool = False
    invisible: bool = False
    lacks_font: bool = False


def read_page(document: native.Handle, index: int, limits: Limits) -> Page:
    with native.closing(pdfium.FPDF_LoadPage(document, index), pdfium.FPDF_ClosePage) as page:
        if not page:
            return Page([], [Gap.DAMAGED])
        sheet = Sheet.of(page, index + 1)
        lettering = _lettering(page, limits)
        if lettering.lacks_font and Artwork(page).widen_empty_text():
            lettering = _lettering(page, limits)
        lines = _placed_lines(lettering.lines, sheet)
        angle_deg = _main_angle(lines) if lines else 90.0 * sheet.quarter_turns
        lines += _placed_annotations(list(read_annotations(page)), lines, sheet)
        gap = _unread_artwork(page, lines, _Field(sheet, angle_deg), lettering.invisible)
    items = join_by_place(lines)
    if gap is Gap.RECOGNISED_SCAN:
        items = [item._replace(doubtful=True) for item in items]
    return Page(items, [each for each in (gap, Gap.NONSENSE if lettering.garbled else None) if each])


def _lettering(page: native.Handle, limits: Limits) -> _Lettering:
    with native.closing(pdfium.FPDFText_LoadPage(page), pdfium.FPDFText_ClosePage) as text_page:
        if pdfium.FPDFText_CountChars(text_page) > _CHARACTERS_AN_ITEM * max(limits.text_items, 10_000):
            raise UnreadableError(too_many_items(limits))
        text = native.page_characters(text_page)
        if not text.strip():
            return _Lettering([], lacks_font=True)
        glyphs = Glyphs(text_page, text)
        runs = find_runs(glyphs)
        # A sample tells: a recognised scan is invisible throughout.
        objects = glyphs.objects[:: len(glyphs.objects) // 16 + 1]
        modes = list(map(native.object_render_mode, objects))
    fonts = glyphs.fonts.values()
    return _Lettering(
        find_lines(runs),
        garbled=any(font.garbled for font in fonts),
        invisible=2 * modes.count(pdfium.FPDF_TEXTRENDERMODE_INVISIBLE) > len(modes),
        lacks_font=not all(font.embedded for font in fonts),
    )


def _placed_lines(lines: list[Run], sheet: Sheet) -> list[PlacedLine]:
    cp1251 = is_cp1251("\n".join(line.text for line in lines))
    placed = []
    for line in lines:
        x, y = start = point_of(line, line.start, line.baseline)
        if sheet.shows(start, point_of(line, line.end, line.baseline + line.size)):
            item = TextItem(repair(line.text, cp1251), partial(sheet.place_span, line), UNKNOWN in line.text)
            height, width = _CAPITAL_HEIGHT * line.size, line.end - line.start
            placed.append(PlacedLine(item, x, y, height, width, line.frame.angle_deg))
    return placed


def _placed_annotations(annotations: list[Annotation], lines: list[PlacedLine], sheet: Sheet) -> list[PlacedLine]:
    if not annotations:
        return []
    cp1251 = is_cp1251("\n".join(annotation.text for annotation in annotations))
    # AutoCAD can give the same lettering as hidden text too.
    starts: dict[str, list[Point]] = {}
    for line in lines:
        starts.setdefault(line.item.text, []).append((line.x, line.y))
    placed = []
    for typed, box, is_remark in dict.fromkeys(annotations):
        text = repair(typed, cp1251)
        left, bottom, right, top = box
        reach = min(right - left, top - bottom)
        if not sheet.shows(box[:2], box[2:]) or any(
            left - reach < x < right + reach and bottom - reach < y < top + reach for x, y in starts.get(text, ())[:64]
        ):
            continue
        # An annotation has no direction; lettering is read from below or from the right of the sheet as shown.
        across = (top - bottom > right - left) if len(text) > 2 else sheet.quarter_turns % 2 == 1
        angle_deg = 90 * (sheet.quarter_turns + (across != (sheet.quarter_turns % 2 == 1)))
        upright = box_around(turned(corner, -angle_deg) for corner in corners(box))
        x, y = turned(upright[:2], angle_deg)
        item = TextItem(text, partial(_whole, sheet, corners(box)), is_remark)
        height = 0.0 if is_remark else _CAPITAL_HEIGHT * (upright[3] - upright[1])
        placed.append(PlacedLine(item, x, y, height, upright[2] - upright[0], angle_deg))
    return placed


def _whole(sheet: Sheet, points: list[Point], _start: int, _end: int) -> Location:
    return sheet.place(points)


def _main_angle(lines: list[PlacedLine]) -> float:
    """The way up of the drawing, which a plotter may have turned on the page."""
    lengths: Counter[int] = Counter()
    for line in lines:
        lengths[round(line.angle_deg / 90) % 4] += len(line.item.text)
    return 90.0 * lengths.most_common(1)[0][0]


class _Field:
    """The part of a sheet where the views stand: inside the margins, and off the title block (ГОСТ 2.104)."""

    def __init__(self, sheet: Sheet, angle_deg: float) -> None:
        self.crop = sheet.crop
        self._cos, self._sin = turned((1, 0), angle_deg)
        self._upright = box_around(turned(corner, -angle_deg) for corner in corners(sheet.crop))

    def holds(self, x: float, y: float) -> bool:
        left, bottom, right, top = self._upright
        x, y = x * self._cos + y * self._sin, y * self._cos - x * self._sin
        inside = left + 20 * _MM < x < right - 10 * _MM and bottom + 10 * _MM < y < top - 10 * _MM
        title_block = x > right - 195 * _MM and y < bottom + 65 * _MM
        turned_number = x < left + 95 * _MM and y > top - 22 * _MM
        return inside and not title_block and not turned_number


def _unread_artwork(page: native.Handle, lines: list[PlacedLine], field: _Field, invisible: bool) -> Gap | None:
    """A page whose dimensions are text is taken as read. On any other, look for what stands in their place."""
    in_field = [line.item.text for line in lines if field.holds(line.x, line.y)]
    dimensions = sum(1 for text in in_field if _DIMENSION.match(text))
    if dimensions >= _ENOUGH_DIMENSIONS and not invisible:
        return None
    artwork = Artwork(page)
    pictures, paths = artwork.picture_share(field.crop), artwork.count(pdfium.FPDF_PAGEOBJ_PATH)
    if invisible and pictures > 0.3:
        return Gap.RECOGNISED_SCAN
    if dimensions >= _ENOUGH_DIMENSIONS:
        return None
    # A shaded view is a picture too, but it has a frame around it and numbers beside it.
    if pictures > (0.7 if dimensions and paths > _FRAME_PATHS else 0.25) or (pictures > 0.02 and not lines):
        return Gap.SCAN
    marks = list(artwork.marks())
    words = sum(1 for left, bottom, _, _ in drawn_words(marks) if not lines or field.holds(left, bottom))
    # Lettering that came as annotations or hidden text is drawn as well, so only the surplus counts.
    if words >= _DRAWN_WORDS + sum(len(text.split()) for text in in_field) * _has_twins(page, invisible):
        return Gap.OUTLINES
    if not in_field and sum(1 for left, bottom, _, _ in marks if field.holds(left, bottom)) > 2 * _FRAME_PATHS:
        return Gap.NO_TEXT
    return Gap.NO_TEXT if not lines and len(marks) > _FRAME_PATHS else None


def _has_twins(page: native.Handle, invisible: bool) -> bool:
    return invisible or pdfium.FPDFPage_GetAnnotCount(page) > 0
