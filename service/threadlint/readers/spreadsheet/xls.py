"""The text cells of an Excel 95 to 2003 workbook."""

import io

import xlrd
from xlrd.compdoc import CompDoc

from threadlint.readers.cells import Cell, CellCollector
from threadlint.readers.items import UnreadableError
from threadlint.readers.zips import ENCRYPTED
from threadlint_rules.message import Message

_DAMAGED = Message("the workbook is damaged or cut short", "книга повреждена или обрезана")


class _VisitedOnce(dict[int, int]):
    """A table of sectors that fails on a loop, which xlrd would follow until memory ran out."""

    def __getitem__(self, sector: int) -> int:
        return self.pop(sector)


def read_xls(content: bytes, encoding: str | None, cells: CellCollector) -> None:
    """`encoding` matters only before Excel 97, whose successors store Unicode."""
    try:
        _read(content, encoding, cells)
    except (UnreadableError, MemoryError):
        raise
    except Exception as error:  # xlrd meets damage with whatever error its unpacking happens to raise
        raise UnreadableError(ENCRYPTED if "encrypted" in str(error) else _DAMAGED) from None


def _read(content: bytes, encoding: str | None, cells: CellCollector) -> None:
    log = io.StringIO()  # or xlrd prints its warnings into the report
    container = CompDoc(content, logfile=log)
    container.SSAT = _VisitedOnce(enumerate(container.SSAT))
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    if not stream:
        raise UnreadableError(_DAMAGED)
    book = xlrd.open_workbook(
        file_contents=stream, logfile=log, encoding_override=encoding, on_demand=True, ragged_rows=True
    )
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        for row in range(sheet.nrows):
            for column, value in enumerate(sheet.row_values(row), 1):
                if value and isinstance(value, str):
                    cells.add(Cell(value, row + 1, column, sheet.name, hidden=bool(sheet.visibility)))
        book.unload_sheet(index)
