"""What DXF and DWG share: from the layouts and blocks of a drawing to its text items."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from statistics import median
from typing import NamedTuple

from threadlint.limits import Limits
from threadlint.readers.blocks import PlacedLine, join_by_place
from threadlint.readers.cad.codes import mender
from threadlint.readers.cad.exploded import Row, rows_of
from threadlint.readers.cad.inserting import Shown, shown_by_layout
from threadlint.readers.cad.lettering import box_of
from threadlint.readers.cad.model import Frame, Model, Text, Unread
from threadlint.readers.items import Reading, TextItem, UnreadableError, join_items
from threadlint.results import Location
from threadlint_rules.message import Message, joined

_LOGO_SIDE = 30  # in heights of the text; a picture smaller than that square is a logo or a signature
_NAMED = 5
_FARTHEST = 1e15  # a greater coordinate is damage, and would overflow
_NOWHERE = Frame(complex(math.nan))
_NO_TEXT = Message(
    "the drawing shows no text; any lettering in it is drawn as lines or lies on hidden layers",
    "на чертеже нет текста; если надписи есть, они выполнены линиями или лежат на скрытых слоях",
)
_GAPS = {
    "picture": Message(
        "pictures and embedded documents are not read ({names})",
        "изображения и внедрённые документы не читаются ({names})",
    ),
    "object": Message(
        "some objects keep their text in a form that cannot be read ({names}); explode them in a copy, "
        "or save it with PROXYGRAPHICS set to 1",
        "текст некоторых объектов прочитать нельзя ({names}); расчлените их в копии чертежа "
        "или сохраните его с PROXYGRAPHICS = 1",
    ),
    "dimension": Message(
        "some dimensions were saved without their text, so a prefix or scale of their style is not known; "
        "save the drawing again in CAD, or as DXF",
        "некоторые размеры сохранены без текста, поэтому префикс и масштаб их стиля неизвестны; "
        "пересохраните чертёж в САПР или в DXF",
    ),
    "reference": Message(
        "some inserted blocks are external references or missing from the file ({names})",
        "некоторые вставленные блоки являются внешними ссылками или отсутствуют в файле ({names})",
    ),
    "damage": Message(
        "part of the file is damaged, and text may be missing ({names})",
        "часть файла повреждена, текст может быть неполным ({names})",
    ),
}


class _Lettering(NamedTuple):
    order: int
    text: Text
    source: Shown


def reading_of(model: Model, limits: Limits) -> Reading:
    layouts = dict(shown_by_layout(model, limits))
    mend = mender([each.mark.text for shown in layouts.values() for each in shown if isinstance(each.mark, Text)])
    items: list[TextItem] = []
    unread = list(model.unplaced)
    for layout, shown in layouts.items():
        texts = list(_each_once(shown))
        items += join_by_place(line for _, line in sorted(_lines(texts, layout, mend), key=lambda each: each[0]))
        logo_side = _LOGO_SIDE * median(abs(each.text.frame.y) for each in texts) if texts else 0
        marks = (each.mark for each in shown)
        unread += [mark for mark in marks if isinstance(mark, Unread) and not mark.area < logo_side * logo_side]
    gaps = _gaps(unread)
    if not items:
        raise UnreadableError(joined(gaps) if gaps else _NO_TEXT)
    return Reading(items, gaps)


def _each_once(shown: Sequence[Shown]) -> Iterator[_Lettering]:
    """Text that is drawn again over itself is on the sheet once."""
    seen = set()
    for order, each in enumerate(shown):
        if isinstance(text := each.mark, Text):
            if not all(abs(vector.real) + abs(vector.imag) < _FARTHEST for vector in text.frame):
                text = text._replace(frame=_NOWHERE)
            origin, along, up = text.frame
            cell = origin / (abs(up) / 5 or 1)
            key = text.text, cell.real // 1, cell.imag // 1, round(cmath.phase(along), 1), each.unplotted
            if key not in seen:
                seen.add(key)
                yield _Lettering(order, text, each)


def _lines(texts: list[_Lettering], layout: str, mend: Callable[[str], str]) -> Iterator[tuple[int, PlacedLine]]:
    groups: dict[tuple[str, int, bool], list[_Lettering]] = defaultdict(list)
    pieces = Counter(each.source.group for each in texts)
    for each in texts:
        kind, number = each.source.kind, each.source.group
        if kind == "dimension" and pieces[number] == 1:  # its letter may be a text that was typed beside it
            kind, number = "block", 0
        groups[kind, number, each.source.unplotted].append(each)
    for (kind, _, unplotted), group in groups.items():
        group = [each._replace(text=each.text._replace(text=mend(each.text.text))) for each in group]
        whole = {index for index, each in enumerate(group) if each.source.kind != kind}
        if kind == "table" or len(group) == 1:
            rows: list[Row] = [[("", index)] for index in range(len(group))]
        else:
            rows = rows_of([each.text for each in group], related=kind == "dimension", whole=whole)
        # A line of no height is never taken into the technical requirements.
        if kind == "dimension":
            yield group[0].order, PlacedLine(_joined([_line(row, group, layout).item for row in rows], "\n"), 0, 0, 0)
            continue
        for row in rows:
            line, apart = _line(row, group, layout), unplotted or any(index in whole for _, index in row)
            yield group[row[0][1]].order, line._replace(height=0) if apart else line


def _line(row: Row, group: list[_Lettering], layout: str) -> PlacedLine:
    first, last = group[row[0][1]].text, group[row[-1][1]].text
    item = _joined([_item(group[index], separator, layout) for separator, index in row], "")
    origin, along, up = first.frame
    width = abs(last.frame.at(last.width, 0) - origin)
    return PlacedLine(item, origin.real, origin.imag, abs(up), width, math.degrees(cmath.phase(along)))


def _joined(items: list[TextItem], separator: str) -> TextItem:
    return items[0] if len(items) == 1 else join_items(items, separator)


def _item(lettering: _Lettering, separator: str, layout: str) -> TextItem:
    text, handle = lettering.text, lettering.source.handle
    shift = len(text.text) - len(text.text.lstrip()) - len(separator)

    def locate(start: int, end: int) -> Location:
        return Location(layout=layout, handle=handle, box=box_of(text, max(start + shift, 0), max(end + shift, 0)))

    return TextItem(separator + text.text.strip(), locate, lettering.source.unplotted)


def _gaps(unread: Sequence[Unread]) -> list[Message]:
    gaps = []
    for kind, message in _GAPS.items():
        if names := list(dict.fromkeys(each.name[:60] for each in unread if each.kind == kind)):
            gaps.append(message.fill(names=", ".join(names[:_NAMED] + ["…"] * (len(names) > _NAMED))))
    return gaps
