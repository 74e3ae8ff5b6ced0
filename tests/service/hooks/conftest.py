import pytest

from tests.service.hooks.repositories import Git


@pytest.fixture
def git(program, tmp_path):
    program("git")
    return Git(tmp_path / "рабочая копия")
