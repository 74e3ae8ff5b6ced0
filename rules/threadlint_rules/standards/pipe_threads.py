"""The size lists of G (ГОСТ 6357), R and Rc (ГОСТ 6211) and K (ГОСТ 6111), and the tolerances of G."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache

from threadlint_grammar.designation import Designation, Side
from threadlint_rules.message import Message
from threadlint_rules.standards.figures import Limits, MissingFigureError, Row, basis_of, table

NAMES = {"G": "ГОСТ 6357-81", "R": "ГОСТ 6211-81", "Rc": "ГОСТ 6211-81", "K": "ГОСТ 6111-52"}
CLASSES = ("A", "B")
DIAMETERS: Mapping[Side, tuple[str, ...]] = {"external": ("d", "d2", "d3"), "internal": ("D", "D2", "D1")}

_COLUMNS = {"d": "d_mm", "D": "d_mm", "d2": "d2_mm", "D2": "d2_mm", "d3": "d1_mm", "D1": "d1_mm"}


@cache
def sizes(kind: str) -> dict[str, Row]:
    return {row["size"]: row for row in table(f"pipe_{kind[0].lower()}")}


def row_of(designation: Designation) -> Row:
    row = sizes(designation.kind).get(designation.inch_size)
    if row is None:
        what = Message("{standard} has no size {size}", "в {standard} нет размера {size}")
        raise MissingFigureError(what.fill(standard=NAMES[designation.kind], size=designation.inch_size))
    return row


def limits(designation: Designation, diameter: str) -> Limits:
    """The basic size alone for a taper thread, and for G without a class."""
    row = row_of(designation)
    external = diameter.islower()
    letters = designation.pipe_class.split("/")
    letter = letters[-1] if external else letters[0]
    tolerance = {"d": "Td_um", "d2": f"Td2_{letter}_um", "D2": f"TD2_{letter}_um", "D1": "TD1_um"}.get(diameter)
    classed = designation.kind == "G" and bool(letter)
    for column in (_COLUMNS[diameter], tolerance if classed else None):
        if column and column not in row:
            what = Message("the figures of {standard} held here lack {column}", "в данных по {standard} нет {column}")
            raise MissingFigureError(what.fill(standard=NAMES[designation.kind], column=column.rpartition("_")[0]))
    nominal = Decimal(row[_COLUMNS[diameter]])
    if not classed:
        return Limits(nominal, None, None, basis_of(row))
    width = int(row[tolerance]) if tolerance else None
    upper, lower = (0, width and -width) if external else (width, 0)
    return Limits(nominal, upper, lower, basis_of(row))
