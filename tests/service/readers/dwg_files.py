"""Small DWG files, and the records of entities that ezdwg cannot write, made after the Open Design specification."""

import struct
from pathlib import Path
from tempfile import TemporaryDirectory

from threadlint.readers.dwg.records import R2004, R2007, R2010, R2013


def saved(drawing):
    with TemporaryDirectory() as folder:
        drawing.save(Path(folder, "sheet.dwg"))
        return Path(folder, "sheet.dwg").read_bytes()


def octets(content):
    return "".join(f"{each:08b}" for each in content)


def short(*values):
    return "".join("00" + octets(struct.pack("<H", each)) if each else "10" for each in values)


def long(*values):
    return "".join("00" + octets(struct.pack("<L", each)) if each else "10" for each in values)


def double(*values):
    return "".join({0: "10", 1: "01"}.get(each) or "00" + octets(struct.pack("<d", each)) for each in values)


def handle(value, code=5):
    return f"{code:04b}0010{value:016b}"


def colour(version):
    return short(7) + (long(0xC3000007) + "0" * 8 if version >= R2004 else "")


def record(version, body, string="", references=(), graphic=b""):
    """Of the entity with the handle 0x300, which has extended data and a transparent true colour."""
    start = handle(0x300, 0) + short(2) + handle(0x12) + octets(b"ab") + short(0)
    size = (
        "010" + octets(struct.pack("<H", len(graphic))) if version >= R2010 else octets(struct.pack("<L", len(graphic)))
    )
    start += "1" + size + octets(graphic) if graphic else "0"
    start += "10" + long(0) + "1" + "0" * (version >= R2013)
    start += short(0xA007) + long(0xC2FF0000, 0x020000CC) if version >= R2004 else short(7)
    start += double(1) + "0" * (4 + 10 * (version >= R2007) + 3 * (version >= R2010)) + short(0) + octets(b"\x1d")
    if version >= R2007:
        strings = short(len(string)) + octets(string.encode("utf-16-le"))
        more = octets(struct.pack("<H", len(strings) >> 15)) if len(strings) >= 0x8000 else ""
        size = len(strings) & 0x7FFF | 0x8000 * bool(more)
        body = body.replace("T", "") + strings + more + octets(struct.pack("<H", size)) + "1"
    else:
        body = body.replace("T", short(len(string)) + octets(string.encode("cp1251")))
    data, handles = start + body, "".join(references)
    if version >= R2010:
        data = "01" + octets(b"\x10") + data
    else:
        data = short(512) + octets(struct.pack("<L", 18 + 32 + len(data))) + data
    handles += "0" * (-len(data + handles) % 8)
    content = int(data + handles, 2).to_bytes(len(data + handles) // 8)
    return struct.pack("<H", len(content)) + (bytes([len(handles)]) if version >= R2010 else b"") + content + b"\0\0"


def leader_body(version, content="text"):
    """One leader with a broken line; `T` stands for the string."""
    line = long(2) + double(0, 0, 0, 5, 5, 0) + long(1, 0, 1) + double(1, 1, 0, 2, 2, 0) + long(0)
    line += short(1) + colour(version) + long(0) + double(2.5) + long(0) if version >= R2010 else ""
    leader = "11" + double(5, 5, 0, 1, 0, 0) + long(0, 0) + double(8) + long(1) + line + short(0) * (version >= R2010)
    body = short(2) * (version >= R2010) + long(1) + leader + double(1, 9, 9, 0, 4, 2.5, 2) + short(1, 1, 0, 0)
    text = "1T" + double(0, 0, 1, 50, 60, 0, 1, 0, 0, 0, 0, 0, 1) + short(1) + colour(version) + short(1)
    return body + {"text": text, "block": "01", "none": "00"}[content]


def r2007_file(sections):
    """Only its header and its two maps, unpacked."""

    def page(data, size):
        blocks = -(-len(data) // 239)
        parts = [data[start : start + 239].ljust(255, b"\0") for start in range(0, blocks * 239, 239)]
        return bytes(byte for column in zip(*parts, strict=True) for byte in column).ljust(size, b"\0")

    pages = struct.pack("<4q", 1024, 1, 2048, 2)
    fields = {3: 1, 10: len(pages), 11: len(pages), 22: len(sections), 24: 2, 25: len(sections), 27: 1}
    header = struct.pack("<24xi4x34Q", -272, *(fields.get(place, 0) for place in range(34))).ljust(3 * 239, b"\0")
    return b"AC1021".ljust(0x80, b"\0") + page(header, 0x400) + page(pages, 1024) + page(sections, 2048)
