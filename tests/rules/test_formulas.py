"""The tolerance tables against the formulas that they come from. The standards round unevenly, so a step is allowed."""

import math
from decimal import Decimal

import pytest

from tests.rules.test_printed_tables import printed
from threadlint_rules.standards.figures import rows_for, table

R40_STEP = 10 ** (1 / 40) - 1
GRADE_FACTORS = {4: 0.63, 7: 1.25, 8: 1.6, 9: 2}


def near(value, steps=1):
    return pytest.approx(value, rel=steps * R40_STEP)


@pytest.mark.parametrize("row", table("gost_25096_by_size"), ids=lambda row: f"{row['d_upto_mm']}x{row['pitch_mm']}")
def test_gost_25096_tables_4_5_and_7(row):
    pitch, over, up_to = (float(row[name]) for name in ("pitch_mm", "d_over_mm", "d_upto_mm"))
    grade_6 = 90 * pitch**0.4 * math.sqrt(over * (710 if over == 355 else up_to)) ** 0.1
    for grade in (7, 8, 9):
        assert int(row[f"Td2_{grade}"]) == near(GRADE_FACTORS[grade] * grade_6, 1.5)
        assert int(row[f"TD2_{grade}"]) == near(1.32 * GRADE_FACTORS[grade] * grade_6, 1.5)
        assert int(row[f"Td3_{grade}"]) == near(1.25 * int(row[f"Td2_{grade}"]))
    assert int(row["N_over_mm"]) == near(2.24 * pitch * over**0.2, 2)
    assert int(row["N_upto_mm"]) == near(6.7 * pitch * over**0.2, 2)


@pytest.mark.parametrize("row", table("gost_25096_by_pitch"), ids=lambda row: row["pitch_mm"])
def test_gost_25096_tables_3_and_6(row):
    pitch = float(row["pitch_mm"])
    assert int(row["Td_4"]) == near(0.63 * (180 * pitch ** (2 / 3) - 3.15 / math.sqrt(pitch)), 1.5)
    assert int(row["TD1_4"]) == near(0.63 * 230 * pitch**0.7, 1.5)
    assert int(row["EI_AZ"]) == near(500 + 33 * pitch)


@pytest.mark.parametrize("row", table("gost_10278_by_pitch"), ids=lambda row: row["pitch_mm"])
def test_gost_10278_tables_1_and_2(row):
    pitch = float(row["pitch_mm"])
    for column, factor, unit in (
        ("a_c", 0.117767, 0.001),
        ("R", 0.124271, 0.001),
        ("b", 0.263841, 0.01),
        ("e", 0.109964, 0.001),
        ("F1", 0.1, 0.001),
    ):
        assert float(row[f"{column}_mm"]) == pytest.approx(factor * pitch, abs=unit)


def rebuilt_row(diameter, pitch, grades):
    """A row of table 7 of the ОСТ from other tables: the method by which its missing page was rebuilt."""
    (tolerance_7,) = rows_for("trapezoidal_pitch_diameter_tolerances", pitch, diameter, quantity="Td2", grade=7)
    if in_gost_25096 := rows_for("gost_25096_by_size", pitch, diameter):
        assert in_gost_25096[0]["Td2_7"] == tolerance_7["tolerance_um"]
    g6 = {10: (-5, -14), 18: (-6, -17), 30: (-7, -20), 50: (-9, -25), 80: (-10, -29), 120: (-12, -34), 180: (-14, -39)}
    major = next(limits for up_to, limits in g6.items() if diameter <= up_to)
    row = {}
    for zone in ("4g", "4e", "6g", "6e", "7e"):
        es = int(rows_for("trapezoidal_deviations", pitch, position=zone[1])[0]["es_um"])
        tolerance = grades[int(tolerance_7["tolerance_um"])][zone[0]]
        row[zone] = [*major, es, es - tolerance, es - 1.25 * tolerance]
    return row


def grade_map():
    """Grades 4 and 6 by grade 7, as the printed rows of tables 7 and 8 pair them."""
    grades = {425: {"4": 210, "6": 335, "7": 425}}  # in no printed row; by the pattern of its neighbours
    for row in printed("ost_02556_table_8"):
        grades[int(row["7H:D2:upper"])] = {grade: int(row[f"{grade}H:D2:upper"]) for grade in "467"}
    for row in printed("ost_02556_table_7"):
        widths = {grade: int(row[f"{grade}e:d2:upper"]) - int(row[f"{grade}e:d2:lower"]) for grade in "467"}
        assert grades.setdefault(widths["7"], widths) == widths
    return grades


@pytest.mark.parametrize(("is_printed", "count"), [(True, 44), (False, 32)])
def test_the_method_gives_the_printed_rows_of_table_7_and_then_the_missing_ones(is_printed, count):
    rows, grades = [row for row in table("ost_02556_table_7") if (row["basis"] == "printed") == is_printed], grade_map()
    assert len(rows) == count
    for row in rows:
        for zone, expected in rebuilt_row(Decimal(row["d_mm"]), Decimal(row["pitch_mm"]), grades).items():
            *exact, root = (
                int(row[f"{zone}_{cell}"]) for cell in ("d_upper", "d_lower", "d2_upper", "d2_lower", "d3_lower")
            )
            assert exact == expected[:4], (row["d_mm"], row["pitch_mm"], zone)
            assert root == pytest.approx(expected[4], abs=1)
