import pytest

from tests.service.audit.archive import Archive


@pytest.fixture
def archive(tmp_path):
    archive = Archive(tmp_path)
    yield archive
    for process in archive.started:
        with process:
            process.kill()
