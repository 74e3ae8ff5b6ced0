"""The bytes of a document, out of the zip that KOMPAS writes from version 16 or the bare file of older ones."""

import re
import zlib
from typing import NamedTuple

from threadlint.limits import Limits, unpacks_too_large
from threadlint.readers.items import UnreadableError
from threadlint.readers.zips import SIGNATURE, Zip
from threadlint_rules.message import Message

_MAGIC = b"KF"
_ZLIB = re.compile(rb"\x78[\x01\x5e\x9c\xda]")
_CHUNK = 1024  # small, since what is fed past the end of a stream is copied
# The version, the size of a page, and where the table of pages starts: after all of them.
_OLD_HEADER = re.compile(rb"KF....\0\x10(....)", re.DOTALL)
_PARTS_LIST = re.compile(r"^FileType(?:=5\b|Name=.*\.spw)", re.MULTILINE)
_MODEL = re.compile(r"^FileTypeName=.*\.[mat]3d", re.MULTILINE)

_DAMAGED = Message("the KOMPAS file is damaged, cut short or protected", "файл КОМПАС повреждён, обрезан или защищён")
_NOT_A_DRAWING = Message(
    "the file is a KOMPAS model, not a drawing or parts list",
    "файл является моделью КОМПАС, а не чертежом или спецификацией",
)


class Document(NamedTuple):
    data: bytes
    is_parts_list: bool | None  # None: the file does not say


def unpack(content: bytes, limits: Limits) -> Document:
    if not content.startswith(SIGNATURE):
        header = _OLD_HEADER.match(content)
        if header and int.from_bytes(header[1], "little") > len(content):
            raise UnreadableError(_DAMAGED)
        return Document(_inflated(content, limits, packed=False), None)
    archive = Zip(content, limits)
    info = archive.read("FileInfo").decode("utf-16", "replace")
    if _MODEL.search(info):
        raise UnreadableError(_NOT_A_DRAWING)
    contents = archive.read("Contents")
    if not contents.startswith(_MAGIC):
        raise UnreadableError(_DAMAGED)
    return Document(_inflated(contents, limits, packed=True), _PARTS_LIST.search(info) is not None)


def _inflated(data: bytes, limits: Limits, *, packed: bool) -> bytes:
    """`data` with each zlib stream unpacked in its place. `packed`: it starts with streams, back to back."""
    result = bytearray()
    left = limits.unpacked_bytes
    copied = at = len(_MAGIC)
    while match := _ZLIB.search(data, at):
        stream, end = _stream(data, match.start(), left)
        left -= len(stream)
        if left < 0:
            raise UnreadableError(unpacks_too_large(limits))
        if end is not None:
            result += data[copied : match.start()]
            result += stream
            copied = at = end
        elif packed and match.start() == copied:
            raise UnreadableError(_DAMAGED)
        else:
            # Two bytes that only look like a stream. The try is charged, so that a file of them comes to an end.
            left -= _CHUNK
            at = match.end()
    result += data[copied:]
    return bytes(result)


def _stream(data: bytes, start: int, most: int) -> tuple[bytearray, int | None]:
    """What unpacks from `start`, and where the stream ends if it is whole. Stops soon after `most` bytes."""
    stream = zlib.decompressobj()
    unpacked = bytearray()
    for at in range(start, len(data), _CHUNK):
        chunk = data[at : at + _CHUNK]
        try:
            unpacked += stream.decompress(chunk)
        except zlib.error:
            break
        if stream.eof:
            return unpacked, at + len(chunk) - len(stream.unused_data)
        if len(unpacked) > most:
            break
    return unpacked, None
