import subprocess
import sys

import pytest
from ezdxf.fonts import fonts

from tests.conftest import ROOT
from threadlint import check_file

EXAMPLES = ROOT / "examples"
END_THREADS = {"sound": "M12x1.25-6g", "faulty": "M12x2-6g"}
FINDINGS = {
    "sound": [],
    "faulty": [
        ("backlash-over-limit", "error"),
        ("not-self-locking", "error"),
        ("pitch-not-allowed", "error"),
        ("roughness-over-limit", "error"),
    ],
}


def assert_verdict(path, variant):
    drawing = check_file(path)
    assert drawing.status == "checked"
    assert sorted(thread.designation for thread in drawing.threads) == [END_THREADS[variant], "M6-6H", "Tr24x5-4H/4e"]
    assert [each.standard for each in drawing.threads if each.designation.startswith("Tr")] == ["ОСТ 1 02556-85"]
    assert sorted((finding.rule, finding.severity) for finding in drawing.findings) == FINDINGS[variant]


@pytest.mark.parametrize("suffix", ["txt", "dxf", "pdf"])
@pytest.mark.parametrize("variant", FINDINGS)
def test_the_lead_screw_gives_the_same_verdict_in_every_format(variant, suffix):
    assert_verdict(EXAMPLES / f"lead_screw_{variant}.{suffix}", variant)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1251", "cp866", "koi8-r"])
@pytest.mark.parametrize("name", ["lead_screw_faulty.txt", "parts_list.csv"])
def test_an_example_gives_the_same_result_in_every_encoding(name, encoding, tmp_path):
    text = (EXAMPLES / name).read_text(encoding="utf-8")
    (tmp_path / name).write_text(text, encoding=encoding, newline="\r\n")
    original, recoded = check_file(EXAMPLES / name), check_file(tmp_path / name)
    assert recoded == original.model_copy(update={"name": recoded.name})


def test_the_parts_list_has_one_fault():
    drawing = check_file(EXAMPLES / "parts_list.csv")
    assert [thread.location.cell for thread in drawing.threads] == ["C4", "C5", "C6", "C7", "C8"]
    assert [(finding.rule, finding.location.cell) for finding in drawing.findings] == [("pitch-not-allowed", "C7")]


def test_the_script_draws_sheets_with_the_same_verdicts(tmp_path):
    if not fonts.font_manager.has_font("DejaVuSansCondensed-Oblique.ttf"):
        pytest.skip("needs the DejaVu fonts")
    subprocess.run([sys.executable, "-B", EXAMPLES / "draw_sheets.py", tmp_path], check=True)
    for variant in FINDINGS:
        for suffix in ("dxf", "pdf"):
            assert_verdict(tmp_path / f"lead_screw_{variant}.{suffix}", variant)
