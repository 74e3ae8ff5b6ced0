"""ГОСТ 25096-82: tolerances of the buttress thread, with the basic sizes of ГОСТ 10177."""

from collections.abc import Mapping
from decimal import Decimal

from threadlint_grammar.designation import Side, ToleranceClass
from threadlint_rules.message import Message
from threadlint_rules.standards.figures import (
    Basis,
    Limits,
    NormalLength,
    Row,
    Size,
    Use,
    first,
    half_up,
    normal_length_in,
    rows_for,
    table,
)

NAME = TITLE = "ГОСТ 25096-82"
SIZES_NAME = "ГОСТ 10177-82"
BASIS: Basis = "printed"
DIAMETERS: Mapping[Side, tuple[str, ...]] = {"external": ("d", "d2", "d3"), "internal": ("D", "D2", "D1")}
DIAMETER_RANGE_MM = (Decimal("5.6"), Decimal(640))  # table 4: over the first, up to the second
PITCH_RANGE_MM = (Decimal(2), Decimal(48))

_PITCHES_BELOW_MAJOR = {"d": "0", "D": "0", "d2": "0.75", "D2": "0.75", "D1": "1.5", "d3": "1.735534"}
_CLASSES = tuple(ToleranceClass(grade, position) for position in ("h", "AZ") for grade in (7, 8, 9))  # tables 1, 2
_TABLE_8 = {
    7: (Use("medium", "N", "printed"),),
    8: (Use("medium", "L", "printed"), Use("coarse", "N", "printed")),
    9: (Use("coarse", "L", "printed"),),
}
_USES = {str(zone): _TABLE_8[zone.grade] for zone in _CLASSES}


def classes() -> tuple[ToleranceClass, ...]:
    return _CLASSES


def uses() -> Mapping[str, tuple[Use, ...]]:
    return _USES


def basic_size_mm(size: Size, diameter: str) -> Decimal:
    return half_up(size.diameter_mm - Decimal(_PITCHES_BELOW_MAJOR[diameter]) * size.pitch_mm, 3)


def profile_mm(size: Size) -> dict[str, Decimal]:
    """Working height, thread height, clearance and root radius; the last two as in ГОСТ 10278-81 table 1."""
    factors = {"H1": "0.75", "h3": "0.867767", "a_c": "0.117767", "R": "0.124271"}
    return {name: half_up(Decimal(factor) * size.pitch_mm, 3) for name, factor in factors.items()}


def has_row(size: Size) -> bool:
    return bool(rows_for("gost_25096_by_size", size.pitch_mm, size.diameter_mm))


def pitches_mm(diameter_mm: Decimal) -> list[Decimal]:
    """Those that table 4 has for this diameter."""
    rows = table("gost_25096_by_size")
    return [
        Decimal(row["pitch_mm"]) for row in rows if Decimal(row["d_over_mm"]) < diameter_mm <= Decimal(row["d_upto_mm"])
    ]


def _row(size: Size) -> Row:
    """Tables 4, 5 and 7, which have the same rows."""
    rows = rows_for("gost_25096_by_size", size.pitch_mm, size.diameter_mm)
    return first(rows, NAME, Message("row", "строка табл. 4"), size)


def limits(size: Size, diameter: str, zone: ToleranceClass) -> Limits:
    """Tables 3 to 6.

    >>> size = Size(Decimal(80), Decimal(10), Decimal(10))
    >>> limits(size, "D2", ToleranceClass(7, "AZ"))
    Limits(nominal_mm=Decimal('72.500'), upper_um=1410, lower_um=850, basis='printed')
    """
    by_size = _row(size)
    (by_pitch,) = rows_for("gost_25096_by_pitch", size.pitch_mm)
    shift = int(by_pitch["EI_AZ"])
    upper, lower = {
        "d": (0, -int(by_pitch["Td_4"])),
        "d2": (0, -int(by_size[f"Td2_{zone.grade}"])),
        "d3": (0, -int(by_size[f"Td3_{zone.grade}"])),
        "D": (None, 0),  # 1.4: no tolerance is set
        "D2": (shift + int(by_size[f"TD2_{zone.grade}"]), shift),
        "D1": (int(by_pitch["TD1_4"]), 0),
    }[diameter]
    return Limits(basic_size_mm(size, diameter), upper, lower, "printed")


def normal_length(size: Size) -> NormalLength:
    return normal_length_in(_row(size))
