"""The standards' figures and formulas, a module a standard, and the choice of the one that judges a thread."""

from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Protocol

from threadlint_grammar.designation import Designation, Side, ToleranceClass
from threadlint_rules.options import StandardChoice
from threadlint_rules.standards import gost_9562, gost_16093, gost_25096, ost_02556, pipe_threads
from threadlint_rules.standards.figures import Basis, Limits, NormalLength, Size, Use


class ToleranceSystem(Protocol):
    """What each module for M, Tr or S threads provides. A lookup raises MissingFigureError rather than guess."""

    NAME: str  # of the standard that sets the tolerances
    TITLE: str  # of all the standards that judge the thread
    BASIS: Basis  # of its list of classes and its formulas for basic sizes
    DIAMETERS: Mapping[Side, tuple[str, ...]]
    DIAMETER_RANGE_MM: tuple[Decimal, Decimal]
    PITCH_RANGE_MM: tuple[Decimal, Decimal]

    def __hash__(self) -> int: ...
    def basic_size_mm(self, size: Size, diameter: str) -> Decimal: ...
    def profile_mm(self, size: Size) -> dict[str, Decimal]: ...
    def classes(self) -> tuple[ToleranceClass, ...]: ...
    def uses(self) -> Mapping[str, tuple[Use, ...]]: ...
    def limits(self, size: Size, diameter: str, zone: ToleranceClass) -> Limits: ...
    def normal_length(self, size: Size) -> NormalLength: ...


def system_of(designation: Designation, choice: StandardChoice, *, cites_ost: bool = False) -> ToleranceSystem | None:
    """None for pipe threads, which have only a list of sizes."""
    if designation.kind == "M":
        return gost_16093
    if designation.kind == "S":
        return gost_25096
    if designation.kind != "Tr":
        return None
    # Of the two standards for Tr, only the ОСТ has grade 4.
    by_ost = cites_ost or any(zone.grade == 4 for zone in designation.classes)
    return ost_02556 if choice == "ost-1-02556" or (choice == "auto" and by_ost) else gost_9562


def title_of(designation: Designation, system: ToleranceSystem | None) -> str:
    return system.TITLE if system else pipe_threads.NAMES[designation.kind]


def size_of(designation: Designation) -> Size | None:
    """With the coarse pitch where a metric callout leaves it out. None if no pitch is known."""
    pitch = designation.pitch_mm
    if pitch is None and designation.kind == "M":
        pitch = gost_16093.coarse_pitch_mm(designation.diameter_mm)
    return Size(designation.diameter_mm, pitch, designation.lead_mm or pitch) if pitch else None


@lru_cache(maxsize=1024)
def has_class(system: ToleranceSystem, zone: ToleranceClass) -> bool:
    return zone.short() in system.classes()


@lru_cache(maxsize=1024)
def nearest_class(system: ToleranceSystem, zone: ToleranceClass, side: Side) -> ToleranceClass:
    """The class of this side that the writer of `zone` most likely meant."""

    def distance(other: ToleranceClass) -> tuple[bool, bool, int, bool]:
        usual = other.position in ("g" if system is gost_16093 else "e", "H")
        same_letter = other.position == zone.position and zone.side == side
        return (
            str(other) not in system.uses(),
            not (same_letter or usual),
            abs(other.grade - zone.grade),
            not same_letter,
        )

    own = [other for other in system.classes() if other.side == side]
    return min(own, key=distance)
