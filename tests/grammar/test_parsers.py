import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="mode bits say nothing on Windows")

PARSE = "from threadlint_grammar.callouts import parse_designation as p; print(p('M10-6g'))"


def parse_with_cache(home):
    environment = {**os.environ, "XDG_CACHE_HOME": str(home)}
    return subprocess.run(
        [sys.executable, "-c", PARSE], env=environment, capture_output=True, text=True, check=True
    ).stdout


def test_tables_are_cached_for_this_user_alone(tmp_path):
    assert parse_with_cache(tmp_path) == "M10-6g\n"
    (file,) = (tmp_path / "threadlint").iterdir()
    assert file.stat().st_size > 0
    assert file.stat().st_mode & 0o077 == 0


def test_a_damaged_cache_is_rebuilt(tmp_path):
    parse_with_cache(tmp_path)
    (file,) = (tmp_path / "threadlint").iterdir()
    file.write_bytes(file.read_bytes()[:300])
    assert parse_with_cache(tmp_path) == "M10-6g\n"


def test_a_folder_that_others_can_write_to_is_not_used(tmp_path):
    folder = tmp_path / "threadlint"
    folder.mkdir()
    folder.chmod(0o777)
    assert parse_with_cache(tmp_path) == "M10-6g\n"
    assert list(folder.iterdir()) == []
