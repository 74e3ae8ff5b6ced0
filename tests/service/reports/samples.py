"""Results to print, and a way to print them."""

import io

from reportlab.pdfgen.canvas import Canvas

from tests.conftest import ROOT
from threadlint.checking import check_bytes
from threadlint.reports import ReportContext, write_report
from threadlint.results import Drawing, Excerpt, Finding, Location, Suppression, Thread
from threadlint.settings import Settings

LINE = "3. Осевой люфт не более 0,2 мм."
BACKLASH = Finding(
    rule="backlash-over-limit",
    severity="error",
    standard="ОСТ 1 02556-85",
    clause="7.5",
    message="Axial backlash 0.2 mm is over the limit: 0.000268 × (200 + 256) = 0.122 mm",
    suggestion="Осевой люфт не более 0,122 мм",
    basis="printed",
    designation="Tr24x5-4H/4e",
    text="Осевой люфт не более 0,2 мм",
    excerpt=Excerpt(line=LINE, start=24, end=30),
    location=Location(line=12, column=25, end_line=12, end_column=31),
)
SCREW = Thread(
    designation="Tr24x5-4H/4e", text="Тr 24х5-4Н/4е", standard="ОСТ 1 02556-85", location=Location(line=1, column=1)
)
WAIVER = Suppression(kind="waiver", reason="agreed with the customer")
SOUND = Drawing(name="sound.txt", status="checked", threads=(SCREW,))
EMPTY = Drawing(name="empty.pdf", status="not-checked", reason="the file is empty")
PARTLY = Drawing(name="part.cdw", status="partly-checked", reason="the format is undocumented", threads=(SCREW,))

ACTIVE = "\x1b[2J\x1b]0;title\x07\x9b31m\x00\x7f\u202e\u2066\u2028\ufffe"
MARKUP = "=1+1 </script><img src=x onerror=document.title=1> ]]> &amp; \"' [red]x {{7*7}} {0} [a](b)"


def finding(**changes):
    return BACKLASH.model_copy(update=changes)


def faulty(*findings, name="screw.txt"):
    return Drawing(name=name, status="checked", threads=(SCREW,), findings=findings or (BACKLASH,))


def saying(text):
    """A drawing with this text in every field that a file or its name can fill."""
    place = Location(layout=text, handle=text, sheet=text, cell=text, item_id=text)
    remark = finding(
        message=text,
        suggestion=text,
        text=text,
        excerpt=Excerpt(line=text, start=0, end=3),
        location=place,
    )
    waived = remark.model_copy(update={"suppressed": Suppression(kind="waiver", reason=text)})
    thread = SCREW.model_copy(update={"text": text, "location": place})
    return Drawing(name=text, status="partly-checked", reason=text, threads=(thread,), findings=(remark, waived))


def report(format, *drawings, **context):
    out = io.BytesIO()
    write_report(format, iter(drawings), out, ReportContext(**context))
    return out.getvalue()


def page_of(files, lang="en", encoding=None):
    """The HTML report of really checking these files, given as contents by name."""
    settings = Settings(lang=lang, encoding=encoding)
    drawings = [check_bytes(content, name, settings) for name, content in files.items()]
    return report("html", *drawings, lang=lang, content_of=files.get, file_encoding=encoding)


def example(name):
    return {name: (ROOT / "examples" / name).read_bytes()}


def pdf_of(*pages, rotation=0):
    """A text on each page, well off its centre."""
    out = io.BytesIO()
    canvas = Canvas(out, pagesize=(600, 600))
    for text in pages:
        canvas.setPageRotation(rotation)
        canvas.drawString(100, 450, text)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def dxf_of(document, fmt="asc"):
    out = io.BytesIO() if fmt == "bin" else io.StringIO()
    document.write(out, fmt)
    return out.getvalue() if fmt == "bin" else document.encode(out.getvalue())
