"""ГОСТ 9562-81 and ГОСТ 24738-81: the general-purpose trapezoidal thread, from public transcriptions."""

from collections.abc import Mapping
from decimal import Decimal

from threadlint_grammar.designation import Side, ToleranceClass
from threadlint_rules.standards import trapezoidal_profile
from threadlint_rules.standards.figures import (
    ENGAGEMENT_LENGTH,
    Basis,
    Limits,
    NormalLength,
    Size,
    Use,
    basis_of,
    first,
    half_up,
    normal_length_in,
    rows_for,
    table,
    uses_in,
    weakest,
)

NAME = "ГОСТ 9562-81"
SIZES_NAME = "ГОСТ 24738-81"
TITLE = f"{SIZES_NAME}, {NAME}"
BASIS: Basis = "secondary"
DIAMETERS: Mapping[Side, tuple[str, ...]] = trapezoidal_profile.DIAMETERS
DIAMETER_RANGE_MM = (Decimal(8), Decimal(640))
PITCH_RANGE_MM = (Decimal("1.5"), Decimal(48))

_CLASSES = tuple(ToleranceClass(grade, position) for position in "egcH" for grade in (6, 7, 8, 9))
_LARGEST_PRINTED_PITCH_MM = 24


def classes() -> tuple[ToleranceClass, ...]:
    return _CLASSES


def uses() -> Mapping[str, tuple[Use, ...]]:
    return uses_in("trapezoidal_recommended_classes")


def _clearance_mm(size: Size) -> Decimal:
    """The ОСТ's table 2 ends at P 24; above it the 1 mm of its last rows is carried on, unconfirmed."""
    listed = size._replace(pitch_mm=min(size.pitch_mm, Decimal(_LARGEST_PRINTED_PITCH_MM)))
    return Decimal(trapezoidal_profile.pitch_row(listed)["a_c_mm"])


def clearance_is_unconfirmed(size: Size) -> bool:
    return size.pitch_mm > _LARGEST_PRINTED_PITCH_MM


def basic_size_mm(size: Size, diameter: str) -> Decimal:
    return trapezoidal_profile.basic_size_mm(size, diameter, _clearance_mm(size))


def profile_mm(size: Size) -> dict[str, Decimal]:
    return trapezoidal_profile.profile_mm(size, _clearance_mm(size))


def limits(size: Size, diameter: str, zone: ToleranceClass) -> Limits:
    nominal, pitch = basic_size_mm(size, diameter), size.pitch_mm
    least: Basis = "unconfirmed" if diameter in ("d3", "D4") and clearance_is_unconfirmed(size) else BASIS
    if diameter == "D4":
        return Limits(nominal, None, 0, least)
    if diameter in ("d", "D1"):
        row = first(
            rows_for("trapezoidal_crest_tolerances", pitch, quantity=f"T{diameter}"), NAME, f"T{diameter}", size
        )
    else:
        quantity = "TD2" if diameter == "D2" else "Td2"
        rows = rows_for(
            "trapezoidal_pitch_diameter_tolerances", pitch, size.diameter_mm, quantity=quantity, grade=zone.grade
        )
        row = first(rows, NAME, f"{quantity}({zone.grade})", size)
    tolerance = int(row["tolerance_um"])
    if zone.side == "internal":
        return Limits(nominal, tolerance, 0, basis_of(row))
    if diameter == "d":
        return Limits(nominal, 0, -tolerance, basis_of(row))
    shift = first(rows_for("trapezoidal_deviations", pitch, position=zone.position), NAME, f"es({zone.position})", size)
    es, basis = int(shift["es_um"]), weakest(basis_of(row, shift), least)
    if diameter == "d2":
        return Limits(nominal, es, es - tolerance, basis)
    return Limits(nominal, 0, -int(half_up(Decimal("1.25") * tolerance + abs(es), 0)), basis)


def normal_length(size: Size) -> NormalLength:
    rows = rows_for("trapezoidal_engagement_lengths", size.pitch_mm, size.diameter_mm)
    return normal_length_in(first(rows, NAME, ENGAGEMENT_LENGTH, size))


def multi_start_factor(starts: int) -> Decimal:
    """By how much DIN 513 and GB/T 5796 widen the pitch diameter's tolerance. Not seen for a ГОСТ, so not applied."""
    rows = table("multistart_factors")
    return Decimal(rows[min(starts - 2, len(rows) - 1)]["pitch_diameter_tolerance_factor"])
