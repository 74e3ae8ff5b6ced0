import pytest

from threadlint import check_text
from threadlint.reports.zones import zones_of


def zones(text, lang="en"):
    (thread,) = check_text(text).threads
    return zones_of(thread.designation, thread.standard, lang)


def test_bars_are_to_one_scale_about_the_zero_line():
    drawn = zones("Tr24x5-4H/4e")
    bars = {bar.name: bar for bar in drawn.bars}
    nut, screw = bars["D2"], bars["d2"]
    assert (nut.upper, nut.lower, screw.upper, screw.lower) == ("+200", "", "−106", "−256")
    scale = (drawn.zero - nut.top) / 200
    levels = [nut.bottom, screw.top, screw.bottom]
    assert levels == pytest.approx([drawn.zero + depth_um * scale for depth_um in (0, 106, 256)], abs=0.2)
    assert all(0 < bar.top < bar.bottom < drawn.height for bar in drawn.bars)


def test_the_zones_are_those_of_the_standard_that_judged_the_thread():
    assert zones("Tr24x5-6e\n1. Резьба трапецеидальная - по ОСТ 1 02556-85.").bars
    assert not zones("Tr24x5-8c\n1. Резьба трапецеидальная - по ОСТ 1 02556-85.").bars
    assert zones("Tr24x5-8c").bars


def test_a_zone_with_one_limit_is_left_open():
    drawn = zones("M6-6H")
    assert (drawn.bars[0].name, drawn.bars[0].upper, drawn.bars[0].bottom) == ("D", None, drawn.zero)
    assert drawn.rows[0].sizes == ["6.000", "6.000", "–"]
    assert drawn.notes == ["Figures: from a secondary source."]


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize(
    "callout", ["M8", "M17", "Tr8x20-7e", "M900x7-6g", "Tr24", "Tr24x5-3k", "S80x10", "G1 1/4", "Rc1/2", 'K1/2"']
)
def test_a_thread_without_a_picture_says_why(callout, lang):
    drawn = zones(f"Резьба {callout}", lang)
    assert not drawn.bars
    assert drawn.notes


@pytest.mark.parametrize("callout", ["S80x10LH-7AZ/7h", "Tr70x20(P10)LH-6H/6e-145", "G1 1/4-A", "M20xPh3P1.5-6H"])
def test_every_kind_of_thread_with_a_class_has_a_picture(callout):
    text = f"Резьба {callout} по ОСТ 1 02556-85" if callout.startswith("Tr") else f"Резьба {callout}"
    assert len(zones(text).bars) >= 3
