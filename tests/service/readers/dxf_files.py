"""Small DXF files, made by ezdxf or tag by tag, and what is read from them."""

import io
import struct

import ezdxf

from threadlint.limits import Limits
from threadlint.readers import read
from threadlint.readers.items import ReadOptions


def saved(document, fmt="asc"):
    stream = io.BytesIO() if fmt == "bin" else io.StringIO()
    document.write(stream, fmt)
    return stream.getvalue() if fmt == "bin" else document.encode(stream.getvalue())


def reading(source, encoding=None, **limits):
    content = source if isinstance(source, bytes) else saved(source)
    return read(content, "sheet", ReadOptions(Limits(**limits), encoding))


def texts(source, **options):
    return [item.text for item in reading(source, **options).items]


def gaps(source):
    return " ".join(gap.en for gap in reading(source).gaps)


def place(source, text):
    item = next(item for item in reading(source).items if text in item.text)
    return item.locate(item.text.index(text), item.text.index(text) + len(text))


def new(version="R2018"):
    document = ezdxf.new(version)
    return document, document.modelspace()


def put(space, text, x=0, y=0, height=5, **attributes):
    return space.add_text(text, dxfattribs={"insert": (x, y), "height": height, **attributes})


def tags(*pairs):
    values = (each if isinstance(each, bytes) else str(each).encode() for each in pairs)
    return b"".join(each + b"\r\n" for each in values)


def text_record(text, y=0):
    return tags(0, "TEXT", 8, 0, 10, 0, 20, y, 40, 5, 1, text)


def bare_file(*records, version="AC1009", code_page=None):
    header = tags(9, "$ACADVER", 1, version) + (tags(9, "$DWGCODEPAGE", 3, code_page) if code_page else b"")
    start = tags(0, "SECTION", 2, "HEADER") + header + tags(0, "ENDSEC", 0, "SECTION", 2, "ENTITIES")
    return start + b"".join(records) + tags(0, "ENDSEC", 0, "EOF")


def with_record(document, record):
    """For the entities that ezdxf cannot write."""
    return saved(document).replace(b"\nENTITIES\n", b"\nENTITIES\n" + record, 1)


def proxy_graphic(text=None, kind=38, shift=(0, 0)):
    """A circle, and a text at (10, 20) in one of the four forms that it may have."""
    matrix = struct.pack("<16d", 1, 0, 0, shift[0], 0, 1, 0, shift[1], 0, 0, 1, 0, 0, 0, 0, 1)
    chunks = [(2, struct.pack("<7d", 0, 0, 0, 5, 0, 0, 1)), (29, matrix)]
    if text:
        string = (text + "\0").encode("utf-16-le" if kind > 11 else "cp1251")
        string += bytes(-len(string) % 4)
        vectors, sizes = struct.pack("<9d", 10, 20, 0, 0, 0, 1, 1, 0, 0), struct.pack("<3d", 5, 1, 0)
        chunks.append((kind, vectors + (sizes + string if kind in (10, 36) else string + bytes(8) + sizes + bytes(60))))
    body = b"".join(struct.pack("<2L", 8 + len(data), kind) + data for kind, data in [*chunks, (31, b"")])
    return struct.pack("<2L", 8 + len(body), len(chunks) + 1) + body
