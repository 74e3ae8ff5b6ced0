"""What was recognised and could not be judged. Other rules report their own doubts under this name too."""

from threadlint_rules.assembly import meant_by
from threadlint_rules.candidates import NO_THREAD
from threadlint_rules.faults import Fault, doubt
from threadlint_rules.message import Message
from threadlint_rules.rule import Rule
from threadlint_rules.sheet import Note, Sheet, Thread
from threadlint_rules.standards import gost_16093, has_class
from threadlint_rules.standards.plans import plan_of

NOT_VERIFIED = Rule(
    "not-verified",
    "note",
    Message("Recognised, but not judged", "Распознано, но не проверено"),
    Message(
        "A thread of another system, a note about a thread that cannot be understood, or a check that lacks a figure. "
        "The message says what is missing; a person has to check it.",
        "Резьба другой системы, непонятое требование к резьбе или проверка, для которой не хватает данных. В "
        "сообщении сказано, чего нет; такое место проверяет человек.",
    ),
    Message("", ""),
    "1/4-20 UNC-2B",
    "M6-6H",
)
_SYSTEMS = {
    "unified": Message("a unified inch thread", "унифицированная дюймовая резьба"),
    "american_pipe": Message("an American pipe thread", "американская трубная резьба"),
    "british": Message("a British inch thread", "британская дюймовая резьба"),
    "acme": Message("an Acme thread", "резьба Acme"),
    "aerospace": Message("an MJ thread", "резьба MJ"),
    "round": Message("a round thread", "круглая резьба"),
    "metric_taper": Message("a metric taper thread", "метрическая коническая резьба"),
    "parallel_pipe": Message("an Rp pipe thread", "трубная резьба Rp"),
    "conduit": Message("a conduit thread", "резьба Pg"),
    "cylinder": Message("a gas cylinder's thread", "резьба для газовых баллонов"),
}
_OTHER_SYSTEM = Message(
    "Not judged: {system}, whose standard threadlint does not hold",
    "Не проверено: {system}, её стандарта в threadlint нет",
)


def other_system(name: str) -> Fault:
    return doubt(_OTHER_SYSTEM.fill(system=_SYSTEMS[name]))


@NOT_VERIFIED.on_notes("unknown")
def not_understood(note: Note, sheet: Sheet) -> Fault | None:
    if not note.says.explicit and not any(each.is_power for each in sheet.distinct):
        return None
    return doubt(
        Message(
            "This note is about a thread, but no rule understands it; check it by hand",
            "Требование относится к резьбе, но ни одно правило его не понимает; проверьте вручную",
        )
    )


@NOT_VERIFIED.on_notes("engagement-length")
def length_unused(note: Note, sheet: Sheet) -> Fault | None:
    threads = sheet.shared[note]
    if not meant_by(note, sheet.threads):
        return doubt(NO_THREAD)
    if any(each.length_mm == note.stated.span[1] for each in threads):
        return None
    message = Message(
        "This engagement length was not used: {thread} is given {length} mm elsewhere",
        "Эта длина свинчивания не учтена: для резьбы {thread} в другом месте указано {length} мм",
    )
    return doubt(message.fill(thread=threads[0].designation, length=threads[0].length_mm), threads[0])


@NOT_VERIFIED.on_threads
def class_without_figures(thread: Thread) -> Fault | None:
    """Not every metric pitch has every grade and position. The lookup raises, naming the missing figure."""
    size = thread.size
    if thread.system is gost_16093 and size and size.pitch_mm in plan_of(gost_16093).sizes.get(size.diameter_mm, ()):
        for zone in thread.stated_classes:
            if has_class(gost_16093, zone):
                gost_16093.require_figures(size, zone)
    return None
