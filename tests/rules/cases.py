"""Reads the tables of cases under tests/cases."""

import csv
import shlex
from pathlib import Path

import pytest

CASES = Path(__file__).parent.parent / "cases"


def rows(name):
    with (CASES / f"{name}.tsv").open(encoding="utf-8", newline="") as file:
        found = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))
    return [
        pytest.param({"options": "", **row, "text": _text(row)}, id=f"{name}:{line}")
        for line, row in enumerate(found, 2)
    ]


def _text(row):
    """A row of wordings.tsv is one note of a drawing; a Tr drawing cites the ОСТ first."""
    if "note" in row:
        lead = "1. Резьба трапецеидальная - по ОСТ 1 02556-85.\n2." if row["callout"].startswith("Tr") else "1."
        row = {"text": f"{row['callout']}\n{lead} {row['note']}."}
    return row["text"].replace("\\n", "\n")


def options(row):
    words = shlex.split(row["options"])
    names = [word.removeprefix("--").replace("engagement-length", "engagement_length_mm") for word in words[::2]]
    return dict(zip(names, words[1::2], strict=True))
