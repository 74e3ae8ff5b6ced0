"""What pdfium passes over in silence: a file cut short, a damaged stream, and one that unpacks without end."""

import re
import zlib

from threadlint.limits import Limits, unpacks_too_large
from threadlint.readers.items import UnreadableError

_STREAM = re.compile(rb"stream(?<!endstream)\r?\n(?=[\x08\x18\x28\x38\x48\x58\x68\x78])")
_FLATE_ALONE = re.compile(rb"/Filter\s*(?:/FlateDecode|\[\s*/FlateDecode\s*\])")
_PICTURE = re.compile(rb"/Subtype\s*/Image|/Type\s*/EmbeddedFile")  # never unpacked to read text
_NO_TEXT = re.compile(rb"/Length1|/N\s+\d\s*[/>]|/Subtype\s*/(?:Type1C|CIDFontType0C|OpenType|XML)")
_OBJECT = re.compile(rb"\d\s+obj\b|endobj")
_DICTIONARY_BYTES = 4096
_CHUNK = 1 << 14  # unpacks to 16 MiB at the most


def is_cut_short(content: bytes) -> bool:
    """pdfium mends such a file, and shows the pages and the parts of pages that are left."""
    end = content.rfind(b"startxref")
    return end < 0 or _OBJECT.search(content, end) is not None


def streams_are_sound(content: bytes, limits: Limits) -> bool:
    """Whether all that may hold text unpacks to what was packed. Raises UnreadableError past the limit."""
    sound = True
    left = limits.unpacked_bytes
    at = 0
    while match := _STREAM.search(content, at):
        before = content[max(at, match.start() - _DICTIONARY_BYTES) : match.start()]
        dictionary = before[before.rfind(b"obj") + 1 :]
        at = content.find(b"endstream", match.end())
        if at < 0:
            return False
        if _FLATE_ALONE.search(dictionary) and not _PICTURE.search(dictionary):
            size, whole = _unpack(memoryview(content)[match.end() + 2 : at], left)
            left -= size
            if left < 0:
                raise UnreadableError(unpacks_too_large(limits))
            sound = sound and (whole or _NO_TEXT.search(dictionary) is not None)
    return sound


def _unpack(packed: memoryview, most: int) -> tuple[int, bool]:
    stream = zlib.decompressobj(-zlib.MAX_WBITS)
    size, checksum = 0, 1
    for start in range(0, len(packed), _CHUNK):
        try:
            data = stream.decompress(packed[start : start + _CHUNK])
        except zlib.error:
            return size, False
        size, checksum = size + len(data), zlib.adler32(data, checksum)
        if size > most:
            break
        if stream.eof:
            stated = (stream.unused_data + packed[start + _CHUNK : start + _CHUNK + 4])[:4]
            # Some producers leave the checksum out.
            return size, len(stated) < 4 or int.from_bytes(stated) == checksum
    return size, b"\0\0\xff\xff" in bytes(packed[-8:])  # flushed, but never closed
