"""The thread's surface: roughness, tool marks and cracks."""

from threadlint_grammar.designation import Side
from threadlint_rules.candidates import for_ost_sides
from threadlint_rules.faults import Fault
from threadlint_rules.message import Message
from threadlint_rules.rule import Rule, cited, source
from threadlint_rules.sheet import Note, Sheet, Thread
from threadlint_rules.standards import ost_02556
from threadlint_rules.standards.figures import Size

_FINE = Message(
    "a screw's flanks, crest radii and major diameter",
    "боковых сторон, радиусов по вершинам и наружного диаметра винта",
)
_OTHER = {
    "external": Message("the rest of a screw's profile", "остальных поверхностей профиля винта"),
    "internal": Message("a nut's profile", "профиля резьбы гайки"),
}
_DEFECTS = {
    "tool-marks": (
        Message(
            "Tool marks are not allowed on the finished profile", "След инструмента на готовом профиле не допускается"
        ),
        "7.4",
        Message(
            "Tool marks on the thread are not allowed", "Следы режущего инструмента на профиле резьбы не допускаются"
        ),
    ),
    "cracks": (
        Message("Cracks are not allowed on the thread", "Трещины на резьбовой поверхности не допускаются"),
        "7.8",
        Message("Cracks on the thread are not allowed", "Трещины на резьбовой поверхности не допускаются"),
    ),
    "sampling": (
        Message("Every part is to be inspected for cracks", "Контроль трещин должен быть сплошным"),
        "7.8",
        Message("Inspect every part for cracks", "Контроль трещин - сплошной"),
    ),
}


@Rule(
    "roughness-over-limit",
    "error",
    Message("The thread is rougher than the ОСТ allows", "Шероховатость резьбы больше допустимой"),
    Message(
        "Ra 0.4 µm for a screw's flanks, crest radii and major diameter; Ra 1.6 µm for the rest of its profile and for "
        "a nut. A note on the whole thread covers the flanks, "
        "unless they have a note of their own. Rz is not converted.",
        "Ra 0,4 мкм для боковых сторон, радиусов по вершинам и наружного диаметра винта; Ra 1,6 мкм для остального "
        "профиля и для гайки. Требование ко всей резьбе относится и к боковым сторонам, если для них нет своего. "
        "Rz не пересчитывается.",
    ),
    source("ОСТ 1 02556-85, п. 7.3"),
    cited("Шероховатость боковых сторон профиля резьбы Ra 0,8", callout="Tr40x7-4e"),
    cited("Шероховатость боковых сторон профиля резьбы Ra 0,4", callout="Tr40x7-4e"),
).on_notes("roughness")
def roughness_over_limit(note: Note, sheet: Sheet) -> Fault | None:
    stated, surface = note.stated, note.says.detail
    flanks_apart = any(each.says.detail == "flank" for each in sheet.notes_on("roughness"))

    def judge(_thread: Thread, _size: Size, side: Side) -> Fault | None:
        fine = side == "external" and (surface in ("flank", "crest") or not (surface or flanks_apart))
        limit = ost_02556.FINE_RA_UM if fine else ost_02556.OTHER_RA_UM
        if stated.span[1] <= limit:
            return None
        message = Message(
            "Ra {value} µm is over the limit of Ra {limit} µm for {what}",
            "Ra {value} мкм больше предела Ra {limit} мкм для {what}",
        ).fill(value=stated.span[1], limit=limit, what=_FINE if fine else _OTHER[side])
        return Fault(message, ost_02556.NAME, "7.3", note.with_value(limit), "printed", limit=limit)

    return for_ost_sides(note, sheet, judge)


@Rule(
    "surface-defects",
    "error",
    Message(
        "Tool marks or cracks are allowed, or not all parts inspected",
        "Допущены следы инструмента, трещины или выборочный контроль",
    ),
    Message(
        "The ОСТ forbids tool marks on the finished profile and cracks on the thread, and demands that every part is "
        "inspected for cracks. A note on welds, coatings or other surfaces is left alone.",
        "ОСТ запрещает следы инструмента на готовом профиле и трещины на резьбе и требует сплошного контроля трещин. "
        "Требования к сварным швам, покрытиям и другим поверхностям не проверяются.",
    ),
    source("ОСТ 1 02556-85, п. 7.4, 7.8"),
    cited("Контроль резьбы на трещины выборочный", callout="Tr40x7-4e"),
    cited("Контроль резьбы на трещины сплошной", callout="Tr40x7-4e"),
).on_notes("defects")
def surface_defects(note: Note, sheet: Sheet) -> Fault | None:
    if note.says.detail == "sound":
        return None
    message, clause, words = _DEFECTS[note.says.detail]
    fault = Fault(message, ost_02556.NAME, clause, words.en if note.in_english else words.ru)
    return for_ost_sides(note, sheet, lambda _thread, _size, _side: fault)
