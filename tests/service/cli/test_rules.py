import json

from tests.conftest import ROOT
from threadlint_rules.catalogue import RULES


def test_the_rule_reference_is_not_stale(run):
    written = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    assert run("rules", "--format", "markdown").stdout == written, (
        "run: threadlint rules --format markdown > docs/rules.md"
    )


def test_every_rule_is_listed(run):
    listed = run("rules").stdout
    assert all(name in listed for name in RULES)
    assert [each["name"] for each in json.loads(run("rules", "--format", "json").stdout)["rules"]] == list(RULES)


def test_a_rule_is_explained_with_its_clause_and_arithmetic(run):
    shown = run("rules", "backlash-over-limit", "--lang", "ru").stdout
    assert "п. 7.5" in shown
    assert "0,000268 × (200 + 256) = 0,122" in shown


def test_a_wrong_name_gets_the_nearest(run):
    done = run("rules", "backlash-overlimit")
    assert done.returncode == 2
    assert "backlash-over-limit" in done.stderr
