"""Puts together a callout or a line that an exporter has stored as several texts: `M`, `12`, `×1,5`, `-6g`.

The widths of the texts are estimates, so nearness alone never glues two together: their characters must go on from
one to the other. Other close neighbours are joined by a space, which cannot make a size out of two table cells.
"""

import cmath
import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter
from statistics import median

from threadlint.readers.cad.codes import DEVIATION
from threadlint.readers.cad.lettering import is_one_row
from threadlint.readers.cad.model import Text

Row = list[tuple[str, int]]  # the texts by their index, each after what separates it from the one before

# In heights of the text.
_SAME_BASELINE = 0.35
_SCRIPT_RISE = 1.4
_GAP = 0.9
_WORD_GAP = 0.6
_MOST_DOUBT = 8.0
_LETTER_STEP = 1.35

_WIDTH_DOUBT = 0.45  # fonts run from ГОСТ type A to monospaced
_SIZE_RATIO = 1.5
_NEIGHBOURS = 12  # looked at in each strip; the bound keeps a heap of texts from costing its square
_ORDER_GAP = 3

# The end of one text, a NUL, and the start of the next.
_GOES_ON = re.compile(
    r"""(?:(?<![^\W\d])(?:[MМSGRKК]|[TТ][rрR]|R[cсaz]|[PР]h?|Трап\.?|Уп\.?)|[⌀Ø∅]) \0 \d    # a letter, its size
      | [\d)"HНgh] \0 (?:[xXхХ×*·•]\ ?(?:[\dPР(]|$)|[-–—/(,.±](?:\ ?\d|[LPР]|$)|LH|")    # a size, what follows it
      | (?:[\d)]\ ?[xXхХ×*·•(]|[\d)HНgh]\ ?[-–—/]|\d,|^[xXхХ×*·•(/,.-]) \0 [\dPРL(]        # a sign, its number
      | \d \0 (?:(?:[a-hE-HНе]|AZ)(?:$|[-/])|[-–][A-CАВС]$)                                # the letter of a class
      | ^[TТ] \0 [rр]""",
    re.VERBOSE,
)
_CLASS = re.compile(r"(?:\d[A-Za-zА-я]{1,2}){1,2}|[A-Za-zН]{1,2}\d{1,2}")
_NUMBERED = re.compile(r"\d{1,2}[.)](?: |$)")
_WIDE = frozenset("MWmwМШЩЖЮФЫшщжюф⌀")


@dataclass(slots=True)
class _Piece:
    """A text in coordinates that run along its baseline."""

    index: int
    text: str
    start: float
    end: float
    baseline: float
    height: float
    start_doubt: float
    end_doubt: float
    taken: bool = False


def rows_of(texts: Sequence[Text], *, related: bool, whole: Container[int]) -> list[Row]:
    """Every text once, in the order given.

    `related` texts, as of one dimension, may stand further apart. The `whole` ones are dimensions among other texts:
    they are not joined to each other, and to no text as a word.
    """
    rows: list[Row] = []
    by_angle: dict[int, list[_Piece]] = defaultdict(list)
    for index, text in enumerate(texts):
        origin, along, up = text.frame
        if not is_one_row(text) or not (along and abs(up) > 1e-9 and cmath.isfinite(origin + text.width * along)):
            rows.append([("", index)])
        else:
            by_angle[round(math.degrees(cmath.phase(along))) % 360].append(_piece(index, text))
    for pieces in by_angle.values():
        rows += _Joiner(pieces, texts, related, whole).rows()
    return sorted(rows, key=lambda row: row[0][1])


def _piece(index: int, text: Text) -> _Piece:
    height, width = abs(text.frame.y), text.width * abs(text.frame.x)
    # By the rounded angle, since far from the origin the last digits of an angle move a text a long way.
    at = text.frame.origin / cmath.rect(1, math.radians(round(math.degrees(cmath.phase(text.frame.x)))))
    doubt = 0 if text.anchor is None else min(_WIDTH_DOUBT * width, _MOST_DOUBT * height)
    before = doubt * (text.anchor or 0)
    return _Piece(index, text.text.strip(), at.real, at.real + width, at.imag, height, before, doubt - before)


class _Joiner:
    def __init__(self, pieces: list[_Piece], texts: Sequence[Text], related: bool, whole: Container[int]) -> None:
        self._pieces = sorted(pieces, key=attrgetter("start"))
        self._texts = texts
        self._related = related
        self._whole = whole
        self._step = 2 * median(piece.height for piece in pieces)
        self._strips: dict[int, list[_Piece]] = defaultdict(list)
        for piece in self._pieces:
            self._strips[int(piece.baseline // self._step)].append(piece)

    def rows(self) -> Iterator[Row]:
        for first in self._pieces:
            if first.taken:
                continue
            first.taken = True
            chain = [("", first)]
            last, baseline, height = first, first.baseline, first.height
            while following := self._following(last, baseline, height):
                chain += following
                last = max((piece for _, piece in following), key=attrgetter("end"))
                for _, piece in following:
                    piece.taken = True
            yield [(separator, piece.index) for separator, piece in _with_spaces(chain)]

    def _following(self, last: _Piece, baseline: float, height: float) -> list[tuple[str, _Piece]]:
        near = sorted(self._near(last, baseline, height), key=attrgetter("start"))
        for piece in near:
            if scripts := _scripts(last, piece, near, baseline, height):
                return scripts
            level = abs(piece.baseline - baseline) < _SAME_BASELINE * height
            if level and 1 / _SIZE_RATIO < piece.height / height < _SIZE_RATIO:
                separator = self._separator(last, piece, height)
                return [] if separator is None else [(separator, piece)]
        return []

    def _near(self, last: _Piece, baseline: float, height: float) -> Iterator[_Piece]:
        """Those that begin about where `last` ends."""
        gap = _GAP * height * (3 if self._related else 1)
        earliest = max(last.start + 0.1 * height, last.end - last.end_doubt - gap - 2 * height)
        reach = min(_SCRIPT_RISE * height, 3 * self._step)
        for number in range(int((baseline - reach) // self._step), int((baseline + reach) // self._step) + 1):
            strip = self._strips.get(number, ())
            first = bisect_left(strip, earliest, key=attrgetter("start"))
            for piece in strip[first : first + _NEIGHBOURS]:
                apart = piece.start - last.end
                if apart > last.end_doubt + gap + _MOST_DOUBT * height:
                    break
                if (
                    not piece.taken
                    and not (last.index in self._whole and piece.index in self._whole)
                    and abs(apart) <= last.end_doubt + piece.start_doubt + gap
                    and abs(piece.baseline - baseline) < reach
                ):
                    yield piece

    def _separator(self, last: _Piece, piece: _Piece, height: float) -> str | None:
        spaced = self._texts[last.index].text[-1].isspace() or self._texts[piece.index].text[0].isspace()
        goes_on = _GOES_ON.search(f"{last.text[-8:]}\0{piece.text[:8]}")
        if not goes_on and (last.index in self._whole or piece.index in self._whole):
            return None
        if goes_on or len(last.text) == len(piece.text) == 1:
            return " " if spaced else ""
        close = piece.start - last.end <= last.end_doubt + piece.start_doubt + _WORD_GAP * height
        in_order = 0 < piece.index - last.index <= _ORDER_GAP
        return " " if self._related or (close and in_order and not _NUMBERED.match(piece.text)) else None


def _scripts(
    last: _Piece, piece: _Piece, near: list[_Piece], baseline: float, height: float
) -> list[tuple[str, _Piece]]:
    """Deviations or a fit that stand beside a size as a stack, the upper first."""
    pattern = next((each for each in (DEVIATION, _CLASS) if each.fullmatch(piece.text)), None)
    if pattern is None or piece.height > 1.1 * height:
        return []
    small = piece.height < 0.85 * height
    for other in near:
        if pattern.fullmatch(other.text) and abs(other.start - piece.start) < 1.5 * piece.height:
            lower, upper = sorted((piece, other), key=attrgetter("baseline"))
            # Two rows of a table also stand one over the other, but one of them is then level with the size.
            astride = lower.baseline + 0.15 * height < baseline < upper.baseline - 0.15 * height
            if 0.8 < (upper.baseline - lower.baseline) / piece.height < 2.4 and (small or astride):
                if pattern is DEVIATION:
                    return [(" ", upper), (" ", lower)]
                return [("" if last.text[-1] in "-–—" else " ", upper), ("/", lower)]
    lone = pattern is DEVIATION and small and piece.text[0] != "0" and last.text[-1].isalnum()
    return [(" ", piece)] if lone and abs(piece.baseline - baseline) < height else []


def _with_spaces(chain: list[tuple[str, _Piece]]) -> list[tuple[str, _Piece]]:
    """In text that is stored letter by letter, a space is only a longer step."""
    steps = {
        place: (right.start - left.start) / (1.4 if left.text in _WIDE else 1)
        for place, ((_, left), (separator, right)) in enumerate(pairwise(chain), 1)
        if not separator and len(left.text) == len(right.text) == 1
    }
    if not steps:
        return chain
    longest = 1.5 * median(steps.values()) if len(steps) > 3 else _LETTER_STEP * chain[0][1].height
    return [(" " if steps.get(place, 0) > longest else each[0], each[1]) for place, each in enumerate(chain)]
