"""What `describe` computes, against the standards' own limit tables.

The files under printed/ hold the printed cells, with the corrections that docs/standards.md lists.
"""

import csv
from pathlib import Path

import pytest

from threadlint import describe


def printed(name):
    with (Path(__file__).parent / "printed" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def described(designation, **options):
    return describe(designation, **options).threads[0]


def assert_deviations(row, size, **options):
    cells = {name: int(value) for name, value in row.items() if ":" in name}
    threads = {zone: described(f"{size}-{zone}", **options) for zone in {name.split(":")[0] for name in cells}}
    got = {}
    for name in cells:
        zone, diameter, end = name.split(":")
        got[name] = getattr(threads[zone].diameters[diameter], f"{end}_um")
    assert got == cells, size


@pytest.mark.parametrize("table", [1, 2])
def test_gost_25096_appendix_2_at_both_ends_of_each_range(table):
    rows = printed(f"gost_25096_appendix_2_table_{table}")
    assert len(rows) == 56
    for row in rows:
        for diameter in (f"{max(float(row['d_over']), 2 * float(row['pitch'])) + 0.1:.1f}", row["d_upto"]):
            assert_deviations(row, f"S{diameter}x{row['pitch']}")


@pytest.mark.parametrize(("table", "count", "diameters"), [(7, 44, "d d2 d3"), (8, 76, "D4 D2 D1")])
def test_ost_tables_7_and_8(table, count, diameters):
    rows = printed(f"ost_02556_table_{table}")
    assert len(rows) == count
    for row in rows:
        size = f"Tr{row['d_mm']}x{row['pitch']}"
        assert_deviations(row, size, standard="ost-1-02556")
        basic = described(size, standard="ost-1-02556").diameters
        assert [basic[name].nominal_mm for name in diameters.split()] == [
            float(row[name]) for name in diameters.split()
        ], size


def test_gost_19258_appendix_tables_2_and_3():
    rows = printed("gost_19258_appendix")
    assert len(rows) > 100
    for row in rows:
        for zone in ("4h", "6h", "6g"):
            bar = described(f"M{row['d_mm']}x{row['pitch']}-{zone}", material="viscous").bar
            assert bar.nominal_mm == float(row[zone]), row
            if lower := row["4h:lower" if zone == "4h" else "6g:lower"]:
                assert bar.lower_mm == float(lower), row


@pytest.mark.parametrize(
    ("designation", "material", "nominal", "lower"),
    [
        ("M10-6g", "viscous", 9.76, -0.19),  # the appendix's own example
        ("M10-6g", "brass", 9.81, -0.16),  # 10 - 0.032 - 0.160; 10 - 0.268 - 0.080
        ("M62x2-6d", "steel", 61.74, -0.13),  # table 2
        ("M64x1-4h", "steel", 63.92, -0.07),
        ("M64x3-6g", "copper", 63.79, -0.22),
        ("M65x1.5-6e", "steel", 64.81, -0.12),
        ("M220x6-6g", "steel", 219.92, -0.6),  # over 200 mm: the thread's own major diameter
    ],
)
def test_bars(designation, material, nominal, lower):
    bar = described(designation, material=material).bar
    assert (bar.nominal_mm, bar.lower_mm) == (nominal, lower)
