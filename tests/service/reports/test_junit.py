from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.service.reports.samples import EMPTY, MARKUP, PARTLY, SOUND, WAIVER, faulty, finding, report, saying


def junit(*drawings, **context):
    return ElementTree.fromstring(report("junit", *drawings, **context))


def counts(element):
    return [int(element.get(each)) for each in ("tests", "failures", "errors", "skipped")]


def test_a_suite_a_drawing_and_the_totals_at_the_top():
    root = junit(SOUND, faulty(finding(), finding(suppressed=WAIVER)), EMPTY, PARTLY)
    assert [counts(suite) for suite in root] == [[1, 0, 0, 0], [3, 1, 0, 1], [1, 0, 1, 0], [1, 0, 0, 1]]
    assert counts(root) == [6, 1, 1, 2]


def test_a_failure_has_place_clause_and_fix():
    failure = junit(faulty()).find(".//failure")
    assert failure.get("type") == "backlash-over-limit"
    assert failure.text.startswith("screw.txt:12:25: error: Axial backlash")
    assert failure.text.endswith("(ОСТ 1 02556-85, clause 7.5); fix: Осевой люфт не более 0,122 мм")


@pytest.mark.parametrize(("fail_on", "failures"), [("error", 1), ("warning", 2), ("note", 3)])
def test_failures_follow_fail_on_and_the_rest_stay_visible(fail_on, failures):
    root = junit(faulty(*(finding(severity=each) for each in ("error", "warning", "note"))), fail_on=fail_on)
    assert len(root.findall(".//failure")) == failures
    assert len(root.findall(".//system-out")) == 3 - failures
    assert len({case.get("name") for case in root.iter("testcase")}) == 4


def test_require_full_makes_a_gap_an_error():
    assert counts(junit(PARTLY, require_full=True)) == [1, 0, 1, 0]


def test_markup_stays_text():
    root = junit(saying(MARKUP))
    assert root[0].get("name") == root.find(".//failure").get("message") == MARKUP


@given(st.text(st.characters(exclude_categories=())))
def test_any_text_gives_well_formed_xml(text):
    assert counts(junit(saying(text))) == [3, 1, 0, 2]
