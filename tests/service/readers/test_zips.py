import struct
import zipfile

import pytest

from tests.service.readers.table_files import zipped
from threadlint.limits import Limits
from threadlint.readers.items import UnreadableError
from threadlint.readers.zips import Zip

MEMBERS = {"первый": b"M8" * 500, "second": b"PK\x03\x04" * 250}
DIRECTORY = b"PK\x01\x02"


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("with_directory", [True, False])
def test_members_are_found_with_or_without_the_directory(method, with_directory):
    content = zipped(MEMBERS, method)
    archive = Zip(content if with_directory else content.partition(DIRECTORY)[0], Limits())
    assert {name: archive.read(name) for name in archive.names} == MEMBERS


def test_all_members_share_the_limit_whatever_sizes_they_declare():
    content = zipped(MEMBERS).replace(struct.pack("<I", 1000), struct.pack("<I", 1))
    archive = Zip(content, Limits(unpacked_bytes=1999))
    assert len(archive.read("первый")) == 1000
    with pytest.raises(UnreadableError, match="limit of 1999 bytes"):
        archive.read("second")


def test_a_changed_byte_is_noticed():
    with pytest.raises(UnreadableError, match="первый cannot be unpacked"):
        Zip(zipped(MEMBERS, zipfile.ZIP_STORED).replace(b"M8", b"M9", 1), Limits()).read("первый")


def test_a_missing_member():
    with pytest.raises(UnreadableError, match="it has no third"):
        Zip(zipped(MEMBERS), Limits()).read("third")


def test_a_member_under_a_password():
    content = bytearray(zipped(MEMBERS))
    content[6] |= 1
    with pytest.raises(UnreadableError, match="encrypted"):
        Zip(bytes(content), Limits()).read("первый")
