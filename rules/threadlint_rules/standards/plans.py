"""The lists of diameters and pitches, in one shape for each tolerance system."""

from decimal import Decimal
from functools import cache
from typing import NamedTuple

from threadlint_rules.standards import ToleranceSystem, gost_9562, gost_16093, gost_25096, ost_02556
from threadlint_rules.standards.figures import Basis, Row, plan


class Plan(NamedTuple):
    standard: str
    sizes: dict[Decimal, dict[Decimal, Row]]  # by diameter, then pitch
    basis: Basis  # of the claim that a size is not in it
    diameter_range_mm: tuple[Decimal, Decimal]
    pitch_range_mm: tuple[Decimal, Decimal]

    def holds(self, diameter_mm: Decimal, pitch_mm: Decimal | None) -> bool:
        """Whether the size is within the ranges, listed or not."""
        (least_d, most_d), (least_pitch, most_pitch) = self.diameter_range_mm, self.pitch_range_mm
        return least_d <= diameter_mm <= most_d and (pitch_mm is None or least_pitch <= pitch_mm <= most_pitch)


@cache
def plan_of(system: ToleranceSystem) -> Plan:
    ranges = system.DIAMETER_RANGE_MM, system.PITCH_RANGE_MM
    if system is ost_02556:
        return Plan(ost_02556.NAME, plan("ost_02556_table_3"), "printed", *ranges)
    if system is gost_25096:
        return Plan(gost_25096.SIZES_NAME, plan("buttress_sizes"), "unconfirmed", *ranges)
    if system is gost_9562:
        return Plan(gost_9562.SIZES_NAME, plan("trapezoidal_sizes"), "secondary", *ranges)
    return Plan(gost_16093.SIZES_NAME, plan("metric_sizes"), "secondary", *ranges)
