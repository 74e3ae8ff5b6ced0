"""Reads one phrase as a requirement. Each function knows one topic, and returns None for any other."""

import re
from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

from threadlint_grammar.callouts import read_class
from threadlint_grammar.phrases import Phrase, Subject, Term
from threadlint_grammar.quantities import Quantity
from threadlint_grammar.requirement import Bound, Requirement, Topic

UNKNOWN = Requirement("unknown")

_LENGTHS = ("", "mm", "um")
_DIAMETERS = {"MAJOR": "major", "PITCH_DIAMETER": "pitch", "MINOR": "minor"}
_QUALITIES = {"точны|точног|точном|fine": "fine", "средн|medium": "medium", "груб|coarse": "coarse"}


class Context(NamedTuple):
    subject: Subject  # the phrase's own, or that of the phrase which it continues
    note_words: frozenset[str]  # the terms of its note up to the end of its sentence
    typed: str  # the whole text in its own case, which tells `d2` from `D2`

    def about_thread(self, phrase: Phrase, *hints: str) -> bool:
        """Said outright, or by one of these words."""
        return self.subject == "thread" or (self.subject != "other" and phrase.has(*hints))

    def may_be_thread(self, phrase: Phrase, *hints: str) -> bool:
        return self.subject == "implied" or self.about_thread(phrase, *hints)


def _valued(topic: Topic, phrase: Phrase, quantity: Quantity | None, detail: str = "") -> Requirement:
    if quantity is None:
        return UNKNOWN
    least = phrase.has("AT_LEAST") and not phrase.has("AT_MOST")
    bound: Bound = "at-least" if least else "at-most" if phrase.has("AT_MOST") else ""
    return Requirement(topic, detail, quantity, bound, focus=(quantity.start, quantity.end))


def _small(phrase: Phrase) -> Quantity | None:
    """A deviation. A bare `±7` would be millimetres by the rules of drawing, and is surely not meant so."""
    found = [each for each in phrase.quantities(*_LENGTHS) if each.deviations or each.span[1] < 1]
    if found and found[-1].values and found[-1].deviations:  # `шаг 7±0,01`
        return found[-1]._replace(values=())
    return found[-1] if found and found[-1].span[1] < 1 else None


def _last(quantities: list[Quantity]) -> Quantity | None:
    return quantities[-1] if quantities else None


def _focus(term: Term | None) -> tuple[int, int] | None:
    return (term.start, term.end) if term else None


def measuring_error(phrase: Phrase, context: Context) -> Requirement | None:
    if not (phrase.has("MEASURING") and (phrase.has("DEVIATION") or "погрешн" in _text(phrase, "MEASURING"))):
        return None
    if not context.about_thread(phrase, "PITCH_DIAMETER", "PITCH", "FLANK", "DIAMETER_SYMBOL"):
        return None
    if phrase.has("ANGLE"):
        what, quantity = "angle", _last(phrase.quantities("angle"))
    elif phrase.has("PITCH", "ACCUMULATED"):
        what, quantity = "accumulated" if phrase.has("ACCUMULATED") else "step", _small(phrase)
    else:
        what, quantity = _diameter_named(phrase, context), _small(phrase)
    if phrase.has("TOLERANCE", "CLASS_WORD"):
        if word := phrase.first("FRACTION") or (None if phrase.has("ANGLE") else phrase.first("HALF")):
            return Requirement("measuring-error", what, share=_fraction(word.text), focus=_focus(word))
        if part := _last(phrase.quantities("percent", "")):
            return Requirement("measuring-error", what, share=part.span[1], focus=(part.start, part.end))
    return _valued("measuring-error", phrase, quantity, what)


def _text(phrase: Phrase, term_type: str) -> str:
    return " ".join(term.text for term in phrase.terms if term.type == term_type)


def _fraction(text: str) -> Decimal:
    numbers = re.findall(r"\d+", normalize("NFKC", text))
    if numbers:
        return Decimal(numbers[0]) / int(numbers[1])
    return Decimal(1) / (3 if re.search("трет|third", text) else 4 if re.search("четв|quar", text) else 2)


def roughness(phrase: Phrase, context: Context) -> Requirement | None:
    if not phrase.has("ROUGHNESS", "RA", "RZ"):
        return None
    profile = phrase.has("PROFILE") and phrase.has("FLANK", "CREST", "ROOT", "REST", "SCREW", "NUT")
    if not context.about_thread(phrase, *(["PROFILE"] if profile else [])) and "flank" not in _text(phrase, "FLANK"):
        return None
    if context.subject == "other":
        return None
    quantity = phrase.quantity_after("RA") or _last(phrase.quantities("", "um"))
    if quantity is None or phrase.has("RZ") or (quantity.unit != "um" and not phrase.has("RA")):
        return UNKNOWN
    if quantity.unit == "um":  # Ra is in micrometres, written or not
        quantity = quantity._replace(
            values=tuple(each._replace(value=each.value * 1000, scale=Decimal(1)) for each in quantity.values),
            deviations=tuple(each._replace(value=each.value * 1000, scale=Decimal(1)) for each in quantity.deviations),
        )
    if phrase.has("REST") and not phrase.has("THREAD", "PROFILE", "CALLOUT"):
        return UNKNOWN  # the rest of the thread, or of the part
    named = phrase.before("EXCEPT")
    surfaces = (
        ("rest", ("REST", "UNSPECIFIED")),
        ("flank", ("FLANK",)),
        ("crest", ("CREST", "MAJOR")),
        ("root", ("ROOT", "MINOR")),
    )
    surface = next((name for name, words in surfaces if named.has(*words)), "rest" if phrase.has("EXCEPT") else "")
    return _valued("roughness", phrase, quantity, surface)


def coaxiality(phrase: Phrase, context: Context) -> Requirement | None:
    own = phrase.without_datum()
    of_screw = own.has(*_DIAMETERS, "DIAMETER_SYMBOL") and phrase.has("SCREW", "NUT") and context.subject != "other"
    if not phrase.has("COAXIALITY") or not (context.about_thread(own, "PITCH_DIAMETER") or of_screw):
        return None
    return _valued("coaxiality", phrase, _small(phrase))


def backlash(phrase: Phrase, context: Context) -> Requirement | None:
    if not (phrase.has("BACKLASH") or (phrase.has("CLEARANCE") and phrase.has("AXIAL"))):
        return None
    if not context.may_be_thread(phrase, "SCREW", "NUT"):
        return None
    if (phrase.has("RADIAL") and not phrase.has("AXIAL")) or phrase.before("QUANTITY").has("FOREIGN"):
        return UNKNOWN if context.subject == "thread" else None
    found = phrase.quantities(*_LENGTHS)
    if not found and phrase.negated and phrase.has("ALLOWED", "FORBIDDEN"):
        return Requirement("backlash", "none", focus=_focus(phrase.first("BACKLASH", "CLEARANCE")))
    return _valued("backlash", phrase, max(found, key=lambda each: each.span[1], default=None))


def flank_angle(phrase: Phrase, context: Context) -> Requirement | None:
    half = phrase.has("FLANK", "HALF")
    if not (phrase.has("ANGLE") or "полуугл" in _text(phrase, "HALF")) or not (half or phrase.has("PROFILE", "THREAD")):
        return None
    if not context.about_thread(phrase, "PROFILE", "FLANK"):
        return None
    angle = _last(phrase.quantities("angle"))
    if angle is None or not (angle.deviations or phrase.has("DEVIATION", "TOLERANCE")):
        return UNKNOWN
    whole = not half and not (angle.values and angle.deviations and angle.values[0].value == 15 * 60)
    deviation = angle._replace(values=()) if angle.deviations else angle
    return _valued("flank-angle", phrase, deviation, "whole" if whole else "half")


def pitch_deviation(phrase: Phrase, context: Context) -> Requirement | None:
    if not phrase.has("PITCH") or not context.may_be_thread(phrase, "SCREW", "NUT"):
        return None
    quantity = _small(phrase)
    if not phrase.has("DEVIATION", "TOLERANCE", "ACCUMULATED") and not (quantity and quantity.deviations):
        return None
    over = phrase.quantity_after("OVER_LENGTH")
    if phrase.has("ACCUMULATED") or over or re.match("на|по|в |over|within|along", _text(phrase, "ENGAGEMENT")):
        stated = _valued("pitch-deviation", phrase, quantity, "accumulated")
        return stated._replace(over_length_mm=over.span[1] if over else None)
    signed = quantity is not None and len(quantity.deviations) > 1
    return _valued("pitch-deviation", phrase, quantity, "single" if signed or phrase.has("DEVIATION") else "zone")


def defects(phrase: Phrase, context: Context) -> Requirement | None:
    of_other = any((first.type, second.type) == ("INSPECTION", "WORD") for first, second in pairwise(phrase.terms))
    of_cracks = phrase.has("CRACK") or ("CRACK" in context.note_words and not of_other)
    inspected = phrase.has("INSPECTION", "SAMPLING") and of_cracks
    if not (phrase.has("CRACK", "TOOL_MARK") or inspected):
        return None
    if context.subject == "other" or (context.subject == "unsure" and not (inspected or phrase.has("SCREW", "NUT"))):
        return None
    if inspected:
        share = _last(phrase.quantities("percent"))
        # The `отсутствие` of `контроль на отсутствие трещин` negates nothing.
        negated = any(term.type == "NOT" and not term.text.startswith(("отсутств", "free")) for term in phrase.terms)
        refused = negated and not phrase.has("ALLOWED")
        partial = (phrase.has("SAMPLING") and not negated) if share is None else share.span[0] < 1
        if partial or (refused and phrase.has("INSPECTION") and not phrase.has("SAMPLING")):
            focus = (share.start, share.end) if share else _focus(phrase.first("SAMPLING", "NOT"))
            return Requirement("defects", "sampling", focus=focus)
    if phrase.has("CRACK", "TOOL_MARK") and phrase.has("ALLOWED") and not phrase.negated:
        kind = "cracks" if phrase.has("CRACK") else "tool-marks"
        return Requirement("defects", kind, focus=_focus(phrase.first("ALLOWED")))
    understood = phrase.negated or phrase.has("TOTAL", "NOT") or phrase.quantities("percent")
    return Requirement("defects", "sound") if understood else UNKNOWN


def bar(phrase: Phrase, context: Context) -> Requirement | None:
    terse = context.subject == "implied" and phrase.has("DIAMETER") and not phrase.has("SCREW")
    if not (phrase.has("FOR_THREADING") or (phrase.has("BAR") and (context.subject == "thread" or terse))):
        return None
    if context.subject == "other":
        return None
    sized = phrase.has("BAR", "DIAMETER", "MAJOR") or "⌀" in _text(phrase, "SIGN")
    if not sized or phrase.has("ROLLING", "COATING", "FOREIGN", "WORKING_LENGTH") or "длин" in _text(phrase, "FILLER"):
        return UNKNOWN
    return _valued("bar", phrase, _size(phrase))


def _size(phrase: Phrase) -> Quantity | None:
    """A size, with the deviations that follow it in words: `21,5 с отклонениями -0,106 и -0,256`."""
    found = phrase.quantities(*_LENGTHS)
    if not found:
        return None
    size, *rest = found
    for each in rest:
        more = each.deviations if not each.values else each.values if not any(each.span) else ()
        if more and len(size.deviations) < 2 and len(size.values) < 2:
            size = size._replace(end=each.end, deviations=size.deviations + more)
    return size


def _diameter_named(phrase: Phrase, context: Context) -> str:
    if symbol := phrase.first("DIAMETER_SYMBOL"):
        written = normalize("NFKC", context.typed[symbol.start : symbol.end]).replace("_", "")
        if len(written) > 1 or not phrase.has(*_DIAMETERS):
            return written
    return next((name for word, name in _DIAMETERS.items() if phrase.has(word)), "")


def diameter(phrase: Phrase, context: Context) -> Requirement | None:
    if not phrase.has(*_DIAMETERS, "DIAMETER_SYMBOL", "DIAMETER", "WEAR") or context.subject == "other":
        return None
    if phrase.has("RUNOUT", "COATING", "ROLLING", "COAXIALITY", "ROUGHNESS", "RA", "MEASURING"):
        return None
    size = _size(phrase)
    if size and size.values and not size.deviations and phrase.has("TOLERANCE", "DEVIATION"):
        return UNKNOWN  # a tolerance of roundness or taper, or a width with no position
    name = _diameter_named(phrase, context)
    return _valued("diameter", phrase, size, f"worn {name}" if phrase.has("WEAR") else name)


def working_length(phrase: Phrase, context: Context) -> Requirement | None:
    if not phrase.has("WORKING_LENGTH") or context.subject == "other":
        return None
    return _valued("working-length", phrase, _last(phrase.quantities("", "mm")))


# The first that answers has the phrase's value: `погрешность измерения шага` is no deviation of the pitch.
EXCLUSIVE: tuple[Callable[[Phrase, Context], Requirement | None], ...] = (
    measuring_error,
    roughness,
    coaxiality,
    backlash,
    flank_angle,
    pitch_deviation,
    defects,
    bar,
    working_length,
    diameter,
)


def engagement_length(phrase: Phrase, context: Context) -> Requirement | None:
    if not phrase.has("ENGAGEMENT") or context.subject == "other":
        return None
    lengths = [each for each in phrase.quantities("", "mm") if each.span[0] >= 1]
    if lengths:
        return _valued("engagement-length", phrase, lengths[0])
    return None if phrase.has("PITCH") else UNKNOWN


def friction(phrase: Phrase, context: Context) -> Requirement | None:
    locking = not context.note_words.isdisjoint(("SELF_LOCKING", "BACK_DRIVING"))
    if not phrase.has("FRICTION", "FRICTION_SYMBOL") or context.subject == "other":
        return None
    if not locking and not context.may_be_thread(phrase, "SCREW", "NUT"):
        return None
    values = [each for each in phrase.quantities("") if 0 < each.span[0] <= each.span[1] <= 1]
    return _valued("friction", phrase, min(values, key=lambda each: each.span, default=None))


def self_locking(phrase: Phrase, context: Context) -> Requirement | None:
    word = phrase.first("SELF_LOCKING", "BACK_DRIVING")
    if word is None or context.subject == "other":
        return None
    demanded = phrase.negated if word.type == "BACK_DRIVING" else not phrase.negated
    return Requirement("self-locking", "demanded" if demanded else "waived", focus=_focus(word))


def tolerance_class(phrase: Phrase, context: Context) -> Requirement | None:
    written = phrase.first("CLASS")
    cited = phrase.has("STANDARD") and "02556" in _text(phrase, "STANDARD")
    if written is None or not (cited or context.about_thread(phrase, "CLASS_WORD", "SCREW", "NUT")):
        return None
    zones = [read_class(each.strip()) for each in context.typed[written.start : written.end].split("/")]
    if not all(zones):
        return UNKNOWN
    detail = "unspecified" if phrase.has("UNSPECIFIED", "REST") else "mating" if phrase.has("MATING") else ""
    return Requirement("class", detail, classes=tuple(filter(None, zones)), focus=_focus(written))


def quality(phrase: Phrase, context: Context) -> Requirement | None:
    word = phrase.first("QUALITY")
    general = "UNSPECIFIED" in context.note_words or re.search("30893|2768|25670", _text(phrase, "STANDARD"))
    if word is None or general or not context.may_be_thread(phrase, "SCREW", "NUT"):
        return None
    name = next(name for pattern, name in _QUALITIES.items() if re.search(pattern, word.text))
    return Requirement("quality", name, focus=_focus(word))


def critical(phrase: Phrase, context: Context) -> Requirement | None:
    word = phrase.first("CRITICAL")
    if word is None or phrase.negated or context.subject == "other" or "non" in _text(phrase, "WORD"):
        return None
    return Requirement("critical", focus=_focus(word))


# These stand beside any other: `Самоторможение при f = 0,1`, `накопленное отклонение на длине свинчивания 60 мм`.
ADDITIONAL: tuple[Callable[[Phrase, Context], Requirement | None], ...] = (
    engagement_length,
    self_locking,
    friction,
    tolerance_class,
    quality,
    critical,
)
