"""Stated sizes: a diameter, a bar, a length."""

from threadlint_grammar.phrases import Phrase
from threadlint_grammar.quantities import Quantity
from threadlint_grammar.requirement import Requirement
from threadlint_grammar.topics.reading import (
    DIAMETERS,
    LENGTHS,
    UNKNOWN,
    Context,
    diameter_named,
    last,
    valued,
)


def bar(phrase: Phrase, context: Context) -> Requirement | None:
    terse = context.subject == "implied" and phrase.has("DIAMETER") and not phrase.has("SCREW")
    if not (phrase.has("FOR_THREADING") or (phrase.has("BAR") and (context.subject == "thread" or terse))):
        return None
    if context.subject == "other":
        return None
    toleranced = any(each.values and each.deviations for each in phrase.quantities(*LENGTHS))
    sized = phrase.has("BAR", "DIAMETER", "MAJOR") or "⌀" in phrase.text_of("SIGN") or toleranced
    if not sized or phrase.has("ROLLING", "COATING", "FOREIGN", "WORKING_LENGTH") or "длин" in phrase.text_of("FILLER"):
        return UNKNOWN
    return valued("bar", phrase, _size(phrase))


def _size(phrase: Phrase) -> Quantity | None:
    """A size, with the deviations that follow it in words: `21,5 с отклонениями -0,106 и -0,256`."""
    found = phrase.quantities(*LENGTHS)
    if not found:
        return None
    size, *rest = found
    for each in rest:
        more = each.deviations if not each.values else each.values if not any(each.span) else ()
        if more and len(size.deviations) < 2 and len(size.values) < 2:
            size = size._replace(end=each.end, deviations=size.deviations + more)
    return size


def diameter(phrase: Phrase, context: Context) -> Requirement | None:
    if not phrase.has(*DIAMETERS, "DIAMETER_SYMBOL", "DIAMETER", "WEAR") or context.subject == "other":
        return None
    if phrase.has("RUNOUT", "COATING", "ROLLING", "COAXIALITY", "ROUGHNESS", "RA", "MEASURING"):
        return None
    size = _size(phrase)
    name = diameter_named(phrase, context)
    if phrase.before("QUANTITY").has("WORD"):
        return UNKNOWN  # its taper, its allowance, the wires that measure it
    if size and size.values and not size.deviations and phrase.has("TOLERANCE", "DEVIATION") and size.span[1] < 3:
        width = phrase.has("TOLERANCE") and bool(name)
        return valued("diameter", phrase, size, name)._replace(bound="width") if width else UNKNOWN
    return valued("diameter", phrase, size, f"worn {name}" if phrase.has("WEAR") else name)


def working_length(phrase: Phrase, context: Context) -> Requirement | None:
    if not phrase.has("WORKING_LENGTH") or context.subject == "other":
        return None
    return valued("working-length", phrase, last(phrase.quantities("", "mm")))


def engagement_length(phrase: Phrase, context: Context) -> Requirement | None:
    if not phrase.has("ENGAGEMENT") or context.subject == "other":
        return None
    lengths = [each for each in phrase.quantities("", "mm") if each.span[0] >= 1]
    if lengths:
        return valued("engagement-length", phrase, lengths[0], "over" if phrase.has("OVER") else "")
    return None if phrase.has("PITCH") else UNKNOWN
