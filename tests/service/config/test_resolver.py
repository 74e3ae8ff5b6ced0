import unicodedata
from decimal import Decimal

import pytest

from tests.service.hooks.repositories import write
from threadlint import Settings
from threadlint.config.resolver import Choices, Resolver
from threadlint.mistakes import SettingsError

CONFIG = """
friction = 0.1
ignore = ["fit-order"]
severities = { class-missing = "error", pitch-missing = "off" }
limits = { pages = 5 }
waivers = [
  { rule = "fit-order", reason = "everywhere" },
  { rule = "fit-order", reason = "one file", paths = "Крыло/винт.pdf" },
]

[[overrides]]
paths = ["Крыло/"]
friction = 0.2
fail_on = "warning"
ignore = ["lead-mismatch"]
severities = { class-missing = "note" }
limits = { file_bytes = "1 MiB" }
waivers = [{ rule = "fit-order", reason = "the wing" }]

[[overrides]]
paths = ["*.dxf"]
friction = 0.3
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    write(tmp_path, {"project/threadlint.toml": CONFIG})
    monkeypatch.chdir(tmp_path)
    return tmp_path / "project"


def resolver(**choices):
    return Resolver(Choices(**choices))


def test_the_nearest_file_above_the_drawing_holds_and_no_other(project):
    write(project, {"bought/threadlint.toml": 'lang = "ru"'})
    assert resolver().settings_for("project/a/b/screw.pdf").friction == Decimal("0.1")
    assert resolver().settings_for("project/bought/c/screw.pdf") == Settings(lang="ru")
    assert resolver().settings_for("project/../screw.pdf") == Settings()
    assert resolver(no_config=True).settings_for("project/screw.pdf") == Settings()


def test_overrides_add_to_tables_and_lists_and_the_last_value_wins(project):
    policy = resolver().policy_for("project/Крыло/винт.pdf")
    settings = policy.settings
    assert (settings.friction, policy.fail_on) == (Decimal("0.2"), "warning")
    assert settings.ignore == ("fit-order", "lead-mismatch")
    assert settings.severities == {"class-missing": "note", "pitch-missing": "off"}
    assert (settings.limits.pages, settings.limits.file_bytes) == (5, 2**20)
    assert [each.reason for each in settings.waivers] == ["everywhere", "one file", "the wing"]

    other = resolver().settings_for("project/Крыло/винт.dxf")
    assert other.friction == Decimal("0.3")
    assert [each.reason for each in other.waivers] == ["everywhere", "the wing"]


def test_options_win_and_can_ask_for_a_rule_that_the_file_leaves_out(project):
    values = {"friction": Decimal("0.5"), "select": ("fit-order", "pitch-missing"), "fail_on": "note"}
    policy = resolver(values=values).policy_for("project/Крыло/винт.pdf")
    assert (policy.settings.friction, policy.fail_on) == (Decimal("0.5"), "note")
    assert policy.settings.ignore == ("lead-mismatch",)
    assert policy.settings.severities == {"class-missing": "note"}


def test_a_text_takes_the_top_level_of_the_current_folders_file(project, monkeypatch):
    monkeypatch.chdir(project)
    settings = resolver().settings_for(None)
    assert settings.friction == Decimal("0.1")
    assert [each.reason for each in settings.waivers] == ["everywhere"]


def test_a_named_file_kept_elsewhere_matches_from_the_current_folder(project):
    assert resolver(config=project / "threadlint.toml").settings_for("Крыло/винт.pdf").friction == Decimal("0.2")


@pytest.mark.parametrize(
    ("pattern", "path", "excluded"),
    [
        ("drafts/", "a/drafts/b/c.pdf", True),
        ("/drafts/", "a/drafts/c.pdf", False),
        ("./drafts/**", "drafts/b/c.pdf", True),
        ("old\\parts", "old/parts/c.pdf", True),
        ("*.txt", "a/README.TXT", True),
        ("Гайки/", unicodedata.normalize("NFD", "гайки/c.pdf"), True),
        ("old", "older/c.pdf", False),
    ],
)
def test_patterns(tmp_path, pattern, path, excluded):
    write(tmp_path, {"threadlint.toml": f"exclude = ['{pattern}']"})
    assert resolver().excludes(tmp_path / path) is excluded


def test_a_file_that_is_there_but_cannot_be_read_is_not_taken_for_absent(project):
    (project / "part/threadlint.toml").mkdir(parents=True)
    with pytest.raises(SettingsError, match="cannot be read"):
        resolver().policy_for(project / "part/screw.pdf")
