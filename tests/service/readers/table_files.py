"""Small workbooks and zips, written by other libraries than those that read them."""

import io
import zipfile

import openpyxl
import xlwt
from odf import opendocument, table, text
from odf.style import Style, TableProperties

from threadlint import readers
from threadlint.limits import Limits
from threadlint.readers.items import ReadOptions


def read(content, name="file", encoding=None, **limits):
    return readers.read(content, name, ReadOptions(Limits(**limits), encoding))


def cells(content, name="file", **options):
    return {item.locate(0, 1).cell: item.text for item in read(content, name, **options).items}


def _saved(save):
    out = io.BytesIO()
    save(out)
    return out.getvalue()


def xlsx(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    return _saved(book.save)


def xls(sheets, hidden=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value)
    return _saved(book.save)


def ods(sheets, hidden=()):
    book = opendocument.OpenDocumentSpreadsheet()
    hiding = Style(name="hiding", family="table")
    hiding.addElement(TableProperties(display="false"))
    book.automaticstyles.addElement(hiding)
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": hiding} if name in hidden else {}))
        book.spreadsheet.addElement(sheet)
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row:
                line.addElement(cell := table.TableCell(valuetype="string" if isinstance(value, str) else "float"))
                for paragraph in [] if value is None else str(value).split("\n"):
                    cell.addElement(text.P(text=paragraph))
    return _saved(book.write)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return out.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
