import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from tests.service.reports.samples import EMPTY, MARKUP, PARTLY, SOUND, WAIVER, faulty, finding, report, saying
from threadlint.results import Excerpt, Location, Suppression


def text(*drawings, **context):
    return report("text", *drawings, **context).decode(context.get("encoding", "utf-8"))


def underlined(before, marked, after, **context):
    """The shown line, and the part of it that stands over the carets."""
    excerpt = Excerpt(line=before + marked + after, start=len(before), end=len(before + marked))
    _, line, carets, *_ = text(faulty(finding(excerpt=excerpt)), **context).split("\n")
    columns = range(carets.index("^"), len(carets))
    return line, "".join(each for index, each in enumerate(line) if cell_len(line[:index]) in columns)


def test_a_finding_has_place_line_clause_and_fix():
    assert text(faulty()) == (
        "screw.txt:12:25: error[backlash-over-limit]: "
        "Axial backlash 0.2 mm is over the limit: 0.000268 × (200 + 256) = 0.122 mm\n"
        " 12 | 3. Осевой люфт не более 0,2 мм.\n"
        "    |                         ^^^^^^\n"
        "    = ОСТ 1 02556-85, clause 7.5\n"
        "    = fix: Осевой люфт не более 0,122 мм\n"
        "\n"
        "1 drawing, 1 thread: 1 error.\n"
    )


def test_russian():
    shown = text(faulty(), EMPTY, EMPTY, lang="ru")
    assert "ошибка[backlash-over-limit]" in shown
    assert "= ОСТ 1 02556-85, п. 7.5\n    = исправление: " in shown
    assert shown.endswith("3 чертежа (2 не проверено), 1 резьба: 1 ошибка.\n")


@pytest.mark.parametrize(
    ("location", "place"),
    [
        (Location(page=2, box=(120.2, 300, 160.4, 312)), "a: page 2, box [120 300 160 312]: "),
        (Location(layout="A3", handle="2F", box=(1, 2, 1.2, 2.05)), "a: layout A3, entity 2F, box [1.000 2.000 1.200"),
        (Location(sheet="Детали", cell="B4"), "a: sheet Детали, cell B4: "),
        (Location(item_id="dim-7", line=1, column=3), "a: item dim-7, line 1, column 3: "),
        (Location(), "a: error"),
    ],
)
def test_each_format_has_its_own_place(location, place):
    assert text(faulty(finding(location=location), name="a")).startswith(place)


@pytest.mark.parametrize("before", ["Резьба ", "螺纹 Ｍ ", "\tа\t\tб ", "и\u0306 ", "\x1b[31m ", "слово " * 5000])
def test_the_underline_stays_under_the_fault(before):
    line, marked = underlined(before, "М8х1,5", " и далее" * 300)
    assert marked == "М8х1,5"
    assert len(line) < 120


def test_a_long_fault_keeps_both_ends():
    line, marked = underlined("", "начало" + "-" * 9000 + "конец", "")
    assert re.fullmatch("начало-+…-+конец", marked)
    assert len(line) < 120


@pytest.mark.parametrize("encoding", ["cp866", "cp1251"])
def test_a_code_page_gets_stand_ins_and_the_underline_follows_them(encoding):
    line, marked = underlined("⌀20 ≤ π ", "М8×1,5", "", encoding=encoding)
    assert line.endswith("М8x1,5")
    assert "dia 20 <= pi" in line
    assert marked == "М8x1,5"


def test_a_western_console_gets_russian_in_latin_letters():
    assert "= OST 1 02556-85, clause 7.5" in text(faulty(), encoding="cp437")


@given(st.text(), st.sampled_from(["utf-8", "cp866", "cp1251", "ascii", "utf-16"]))
def test_no_text_breaks_a_line_or_the_encoding(anything, encoding):
    assert len(text(saying("abc" + anything), encoding=encoding).splitlines()) == 14


def test_a_lone_unread_file_is_one_line():
    assert text(EMPTY) == "empty.pdf: not checked: the file is empty\n"


@pytest.mark.parametrize(
    ("drawings", "summary"),
    [
        ([SOUND], "1 drawing, 1 thread: no findings."),
        ([SOUND, EMPTY], "2 drawings (1 not checked), 1 thread: no findings in what could be read."),
        ([PARTLY], "1 drawing (1 partly checked), 1 thread: no findings in what could be read."),
        ([EMPTY, EMPTY], "2 drawings: nothing was checked."),
        ([], "0 drawings: nothing was checked."),
    ],
)
def test_the_summary_is_never_a_silent_pass(drawings, summary):
    assert text(*drawings).splitlines()[-1] == summary


def test_a_partly_checked_drawing_gives_its_reason():
    assert text(PARTLY).startswith("part.cdw: partly checked: the format is undocumented\n")


@pytest.mark.parametrize(("number", "words"), [(2, "2 ошибки"), (5, "5 ошибок"), (11, "11 ошибок"), (21, "21 ошибка")])
def test_russian_plurals(number, words):
    assert text(faulty(*[finding()] * number), lang="ru").endswith(f": {words}.\n")


def test_suppressed_findings_are_shown_and_counted_apart():
    shown = text(faulty(finding(suppressed=WAIVER), finding(suppressed=Suppression(kind="baseline"))))
    assert "error[backlash-over-limit] (waived: agreed with the customer): Axial" in shown
    assert "error[backlash-over-limit] (in the baseline): Axial" in shown
    assert shown.endswith(": 1 waived, 1 in the baseline.\n")


def test_colour_adds_nothing_but_colour(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    drawings = (faulty(), saying(MARKUP), EMPTY)
    coloured = text(*drawings, colour=True)
    assert "\x1b[1;31merror[backlash-over-limit]" in coloured
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured) == text(*drawings)


def test_rich_is_not_imported_without_colour():
    script = (
        "import sys; from threadlint.reports import *; write_report('text', [], sys.stdout.buffer, ReportContext())"
    )
    done = subprocess.run([sys.executable, "-c", f"{script}; print('rich' in sys.modules)"], capture_output=True)
    assert done.stdout.split()[-1] == b"False"
