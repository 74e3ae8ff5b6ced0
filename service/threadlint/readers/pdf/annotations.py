"""Text that a page holds as annotations: AutoCAD's SHX lettering, typed-on remarks and form fields."""

import ctypes
import re
from collections.abc import Iterator
from typing import NamedTuple

import pypdfium2.raw as pdfium

from threadlint.readers.pdf import native
from threadlint.results import Box

_SHX_AUTHOR = "AutoCAD SHX Text"
_CONTROL_CODE = re.compile(r"%%([cdpuok%])|\\U\+((?!D[89A-F])[0-9A-F]{4})|\\P|\r\n?", re.IGNORECASE)
_SIGNS = {"c": "⌀", "d": "°", "p": "±", "%": "%"}


class Annotation(NamedTuple):
    text: str
    box: Box
    is_remark: bool  # laid over the drawing by a reader of it, perhaps to quote a fault


def read_annotations(page: native.Handle) -> Iterator[Annotation]:
    for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
        with native.closing(pdfium.FPDFPage_GetAnnot(page, index), pdfium.FPDFPage_CloseAnnot) as annotation:
            if annotation and (found := _read(annotation)):
                yield found


def _read(annotation: native.Handle) -> Annotation | None:
    kind = pdfium.FPDFAnnot_GetSubtype(annotation)
    hidden = pdfium.FPDFAnnot_GetFlags(annotation) & pdfium.FPDF_ANNOT_FLAG_HIDDEN
    if _SHX_AUTHOR in (_value(annotation, b"T"), _value(annotation, b"Subj")):
        key = b"Contents"
    elif not hidden and kind in (pdfium.FPDF_ANNOT_FREETEXT, pdfium.FPDF_ANNOT_WIDGET):
        key = b"V" if kind == pdfium.FPDF_ANNOT_WIDGET else b"Contents"
    else:
        return None
    text = _CONTROL_CODE.sub(_decoded, _value(annotation, key)).strip()
    rect = pdfium.FS_RECTF()
    if not text or not pdfium.FPDFAnnot_GetRect(annotation, rect):
        return None
    (left, right), (bottom, top) = sorted((rect.left, rect.right)), sorted((rect.bottom, rect.top))
    return Annotation(text, (left, bottom, right, top), kind == pdfium.FPDF_ANNOT_FREETEXT)


def _decoded(code: re.Match[str]) -> str:
    if code[1]:
        return _SIGNS.get(code[1].lower(), "")
    return chr(int(code[2], 16)) if code[2] else "\n"


def _value(annotation: native.Handle, key: bytes) -> str:
    size = pdfium.FPDFAnnot_GetStringValue(annotation, key, None, 0)
    if size <= 2:
        return ""
    units = (ctypes.c_ushort * (size // 2))()
    pdfium.FPDFAnnot_GetStringValue(annotation, key, units, size)
    return bytes(units)[:-2].decode("utf-16-le", "replace")
