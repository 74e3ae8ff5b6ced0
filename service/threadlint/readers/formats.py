"""Tells a file's format by its content. The name only ever turns a guess of "text" into a refusal or a table."""

import re

from threadlint.limits import Limits
from threadlint.readers.encodings import EMPTY
from threadlint.readers.items import UnreadableError
from threadlint_rules.message import Message

_TEXT_SUFFIXES = frozenset({".txt", ".csv", ".tsv"})
_SIGNED_SUFFIXES = frozenset({".pdf", ".dxf", ".dwg", ".cdw", ".frw", ".spw", ".xlsx", ".xlsm", ".xls", ".ods"})
# What a hook or an audit picks out of a folder: drawings and parts lists, in lower case.
SUFFIXES = _TEXT_SUFFIXES | _SIGNED_SUFFIXES

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_DWG = re.compile(rb"AC(?:10\d\d|[12]\.\d\d?)\0")
_OLD_KOMPAS = re.compile(rb"KF.{0,14}\0\x10|KF[\0-\x08]", re.DOTALL)
_DXF = re.compile(
    rb"AutoCAD Binary DXF|(?:\xef\xbb\xbf)?\s*(?:999[ \t]*(?:\r*\n|\r)[^\r\n]*[\r\n]\s*)*0[ \t]*[\r\n]+[ \t]*SECTION\b"
)
_PDF = re.compile(rb"%PDF-\d")
_IMAGE = re.compile(rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|GIF8[79]a|BM....\0\0\0\0|RIFF....WEBP|AT&TFORM", re.DOTALL)
_PACKED = re.compile(rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b\x08|\xfd7zXZ")
# Text on the face of it, but with its Cyrillic escaped or its lettering drawn, so a check would miss things.
_MARKUP = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*(?:(?P<RTF>\{\\rtf)|(?P<PostScript>%!PS)|(?P<STEP>ISO-10303-21;)|(?P<SVG><svg)"
    rb"|(?P<XML><\?xml)|(?P<HTML><!doctype html|<html|<table))",
    re.IGNORECASE,
)
_LFS_POINTER = b"version https://git-lfs."

_PICTURE = Message(
    "the file is a picture, and scans are not recognised; export the drawing as PDF or DXF with its text",
    "файл является изображением, а сканы не распознаются; сохраните чертёж в PDF или DXF с текстом",
)
_ARCHIVE = Message(
    "the file is an archive, not a drawing; unpack it (threadlint audit looks inside zip files)",
    "файл является архивом, а не чертежом; распакуйте его (threadlint audit проверяет содержимое zip-архивов)",
)
CUT_SHORT = Message("the file is damaged or cut short", "файл повреждён или обрезан")
_OTHER_FORMAT = Message(
    "{kind} files are not read; save it as PDF, DXF, xlsx or plain text",
    "файлы {kind} не читаются; сохраните документ в PDF, DXF, xlsx или как текст",
)
_NOT_AS_NAMED = Message(
    "the file is named {suffix}, but its content is not of that format: it is damaged or misnamed",
    "у файла расширение {suffix}, но содержимое другого формата: он повреждён или неверно назван",
)
_POINTER = Message(
    "the file is a Git LFS pointer, not the drawing; run git lfs pull",
    "это указатель Git LFS, а не сам чертёж; выполните git lfs pull",
)


def reader_for(content: bytes, name: str) -> str:
    """The name of the module that reads this file. Raises UnreadableError if there is none."""
    if not content:
        raise UnreadableError(EMPTY)
    if content.startswith(_ZIP):
        return _zip_reader(content)
    if content.startswith(_OLE):
        return _ole_reader(content)
    if _DWG.match(content):
        return "dwg"
    if _OLD_KOMPAS.match(content):
        return "kompas"
    if _DXF.match(content, 0, 65536):
        return "dxf"
    if _PDF.search(content, 0, 1024):
        return "pdf"
    _refuse_other_formats(content)
    suffix = "." + name.rpartition(".")[2].lower()
    # Many a PDM's "Excel export" is separated text under the name .xls.
    if suffix in (".csv", ".tsv") or (suffix == ".xls" and re.search(rb"[\t;]", content[:4096])):
        return "separated"
    if suffix in _SIGNED_SUFFIXES:
        raise UnreadableError(_NOT_AS_NAMED.fill(suffix=suffix))
    return "text"


def is_archive(content: bytes) -> bool:
    """Whether this is a plain zip of other files, as against a document that is stored as a zip."""
    return content.startswith(_ZIP) and _zip_kind(content) == "archive"


def _refuse_other_formats(content: bytes) -> None:
    if _IMAGE.match(content):
        raise UnreadableError(_PICTURE)
    if _PACKED.match(content):
        raise UnreadableError(_ARCHIVE)
    if content.startswith(_LFS_POINTER):
        raise UnreadableError(_POINTER)
    if markup := _MARKUP.match(content, 0, 1024):
        raise UnreadableError(_OTHER_FORMAT.fill(kind=markup.lastgroup))


def _zip_kind(content: bytes) -> str:
    from threadlint.readers.zips import Zip

    archive = Zip(content, Limits())
    if "FileInfo" in archive:
        return "kompas"
    if "xl/workbook.xml" in archive:
        return "spreadsheet"
    if "content.xml" in archive and "mimetype" in archive:
        return "spreadsheet" if b"opendocument.spreadsheet" in _mimetype(content) else "OpenDocument"
    if "[Content_Types].xml" in archive:
        if b"PK\x05\x06" not in content[-65557:]:
            return "broken"
        return "xlsb" if "xl/workbook.bin" in archive else "Word" if "word/document.xml" in archive else "Office"
    return "archive" if b"PK\x05\x06" in content[-65557:] else "broken"


def _mimetype(content: bytes) -> bytes:
    from threadlint.readers.zips import Zip

    try:
        return Zip(content, Limits(unpacked_bytes=1024)).read("mimetype")
    except UnreadableError:
        return b""


def _zip_reader(content: bytes) -> str:
    kind = _zip_kind(content)
    if kind in ("kompas", "spreadsheet"):
        return kind
    raise UnreadableError({"archive": _ARCHIVE, "broken": CUT_SHORT}.get(kind) or _OTHER_FORMAT.fill(kind=kind))


def _ole_reader(content: bytes) -> str:
    def has_stream(name: str) -> bool:
        return (name + "\0").encode("utf-16-le") in content

    if has_stream("EncryptedPackage"):
        from threadlint.readers.zips import ENCRYPTED

        raise UnreadableError(ENCRYPTED)
    if has_stream("WordDocument"):
        raise UnreadableError(_OTHER_FORMAT.fill(kind="Word"))
    if has_stream("Workbook") or has_stream("Book"):
        return "spreadsheet"
    if not has_stream("Root Entry"):
        raise UnreadableError(CUT_SHORT)
    raise UnreadableError(_OTHER_FORMAT.fill(kind="OLE (SolidWorks, Inventor)"))
