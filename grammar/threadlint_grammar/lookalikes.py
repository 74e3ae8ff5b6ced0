"""Tells a parsed callout from a scale, a grade of copper, a spanner size or a radius that reads the same."""

import re
from typing import Literal

from threadlint_grammar.designation import Designation
from threadlint_grammar.patterns import deferred
from threadlint_grammar.surroundings import Surroundings

Likeness = Literal["thread", "doubtful", "other"]

# What may be glued to a callout's front: a count, a fastener's style (`2М16`, `В.М5`), an abbreviation.
_GLUED = deferred(
    r"(?:(?<![\w.,])(?:\d{1,3} ?(?:[xXхХ×*-]|отв\.?)|[1-6AАBВCС]\.?|[AАBВCС][1-6]\."
    r"|[СC]п\.?|[^\W\d]{3,12}\.)|[^\w.,/_-])$"
)
# A fastener's standard, or the other end of a range.
_JOINED = deferred(r"(?:(?:ISO|ИСО|DIN) ?\d{2,5}-|(?<!\w)[MМ]\d{1,2}(?:-|\.{2,3}|…))$")
_NUMBER_BEFORE = deferred(r"(?:⌀ ?)?(\d+(?:[.,]\d+)?) ?$")
_NOT_A_SIZE_AFTER = deferred(
    r"""\ ?:\ ?\d                # a scale
      | \ ?[=%]                  # a quantity
      | [^\W\dxXхХ\u2e80-\u9fff] # a longer word
      | _
      | /[a-z]{1,2}\d            # a plain fit, `M7/h6`
      | \.[^\W\d]                # the next layer of a coating
      | -[^\W\d]{2}
    """,
    re.VERBOSE,
)
_MATERIAL_STANDARD = deferred(r"[^\n,;]{0,12}ГОСТ ?(?:859|495|1173|1535|617|434|2112|26633|28013|530|3647|10541)\b")
_CODE_AFTER = deferred(r"[.-]\d+[.-]\d|\d")


def likeness(
    folded: str, start: int, end: int, prefix: str, size: Designation, marked: bool, around: Surroundings
) -> Likeness:
    """`marked`: it has a class, a hand, a lead or an inch mark, which look-alikes never do."""
    if start and not _starts_a_word(folded, start, around, marked):
        return "other"
    if size.inch_size:
        return _pipe(folded, start, end, size, marked, around)
    if marked:
        return "thread"
    if _NOT_A_SIZE_AFTER.match(folded, end) and not (around.names_thread and not folded.startswith(":", end)):
        return "other"
    if size.kind == "M":
        return _metric(folded, start, end, prefix, size, around)
    return _power(folded, end, prefix, size, around)


def _starts_a_word(folded: str, start: int, around: Surroundings, marked: bool) -> bool:
    before = folded[start - 1]
    if before in " \n" or before >= "\u2e80":
        return True
    if (before == "." and around.part) or _JOINED.search(folded, max(0, start - 14), start):
        return True
    if before in ",/":  # `M6,M8` and `M6/M8` are lists; `кг/м3` and `ISO/TR` are not
        return marked or folded[max(0, start - 2)].isdigit()
    if before.isalpha() or before == "-":
        if around.last_word and (around.side_word == around.last_word or around.last_word.startswith("резьб")):
            return True
        if before == "-" and (marked or around.part or start == 1 or not folded[start - 2].isalnum()):
            return True
    if not _GLUED.search(folded, max(0, start - 14), start):
        return False
    # A lone digit or letter in front is a fastener's style only in a fastener's name.
    styled = before.isdigit() or before in "AАBВCС" or (before == "." and len(around.last_word) < 2)
    return not styled or marked or around.names_thread


def _metric(folded: str, start: int, end: int, prefix: str, size: Designation, around: Surroundings) -> Likeness:
    spaced = folded[start + 1] == " "
    stepped = size.pitch_mm is not None or folded[end : end + 2].strip()[:1] in tuple("xXхХ×*")
    number = _NUMBER_BEFORE.search(folded, max(0, start - 12), start) if start else None
    if size.diameter_mm < 0.25 or re.match(r" ?0\d", folded[start + 1 : start + 4]):
        return "other"
    if prefix.islower():  # also a metre and a gear's module
        metres = spaced or bool(number) or size.diameter_mm <= 3
        if around.side or around.last_word.startswith(("резьб", "thread")):
            return "other" if number and metres else "thread"
        return "thread" if stepped and not (spaced or (number and size.diameter_mm <= 3)) else "other"
    if size.pitch_mm is not None:
        return "other" if around.names_grade and size.diameter_mm <= 3 and size.pitch_mm >= 1 else "thread"
    if _MATERIAL_STANDARD.match(folded, end) or size.diameter_mm > 600:
        return "other"
    if not around.part and re.match(r".\d+\.(?:\d+\.\d|0\d*[1-9])", folded[start : end + 2]):
        return "other"  # a drawing's number, `М8.01.002`
    if around.names_thread or stepped:
        return "thread"
    if around.names_grade or _CODE_AFTER.match(folded, end):
        return "other"
    if number and size.diameter_mm <= 3 and prefix == "М":  # `2 М3` in capitals
        return "other"
    if number and number[0].startswith("⌀") and size.diameter_mm <= 8 < float(number[1].replace(",", ".")):
        return "other"  # `⌀40 M7`, a plain hole's tolerance
    if size.diameter_mm >= 75 and size.diameter_mm % 25 == 0 and folded.strip() != folded[start:end]:
        return "other"  # a grade of a building material
    return "thread"


def _power(folded: str, end: int, prefix: str, size: Designation, around: Surroundings) -> Likeness:
    called_thread = around.last_word.startswith(("резьб", "thread", "упорн", "трапец"))
    if size.pitch_mm is None:
        named = size.kind == "Tr" and around.side is not None
        return "thread" if called_thread or named or (prefix == "Tr" and 8 <= size.diameter_mm <= 640) else "other"
    if called_thread or prefix in ("Tr", "TR", "Тr"):
        return "thread"
    if size.pitch_mm * 2 > size.diameter_mm or folded[end : end + 1] == "°":
        return "other"
    if size.kind == "S":
        sheet = around.names_grade or prefix == "s" or size.diameter_mm < 5 or re.match(r" ?[xх×*]", folded[end:])
        return "other" if sheet and not around.side else "thread"
    if prefix.lower().startswith("тр") and len(prefix) <= 3 and not around.names_thread:
        # `Тр. 57х3,5` is a pipe.
        wall = size.pitch_mm % 1 != 0 and size.pitch_mm > 2
        return "other" if "." in prefix or around.names_grade or wall else "doubtful"
    return "thread"


def _pipe(folded: str, start: int, end: int, size: Designation, marked: bool, around: Surroundings) -> Likeness:
    if re.match(r"[^\W\u2e80-\u9fffxх]|[./]\d", folded[end : end + 2]):
        return "other"
    _, slash, denominator = size.inch_size.partition("/")
    if slash and not (around.names_grade and size.kind == "K" and not marked):
        return "thread" if denominator in ("2", "4", "8", "16", "32") or size.kind in ("G", "Rc") else "other"
    if marked:
        return "thread"
    if size.kind in ("R", "K"):  # a radius, a weld's leg
        cited = re.match(r" (?:по )?ГОСТ ?6[12]11", folded[end : end + 16])
        return "thread" if cited or around.last_word.startswith(("резьб", "коническ", "трубн", "thread")) else "other"
    alone = folded.strip() == folded[start:end]
    plausible = 1 <= int(size.inch_size) <= 6
    cited = re.match(r" (?:по )?ГОСТ ?6(?:357|211)", folded[end : end + 16])
    certain = cited or around.last_word.startswith(("резьб", "thread"))
    return "thread" if certain or (plausible and (alone or around.names_thread or size.kind == "Rc")) else "other"
