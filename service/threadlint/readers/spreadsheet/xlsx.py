"""The text cells and text boxes of an Office Open XML workbook (ECMA-376, part 1, 18.3 and 18.4)."""

import posixpath
import re
from typing import NamedTuple

from threadlint.readers.cells import Cell, CellCollector
from threadlint.readers.items import UnreadableError
from threadlint.readers.spreadsheet.parts import Attributes, LocalNames, elements, parse_part
from threadlint.readers.zips import Zip
from threadlint_rules.message import Message

_WORKBOOK = "xl/workbook.xml"
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_MAKES_TEXT = re.compile(r'["&]|CONCAT|TEXTJOIN')

_LOST_SHEET = Message("the workbook is damaged: sheet {sheet!r} is missing", "книга повреждена: нет листа {sheet!r}")
_NOT_CALCULATED = Message(
    "the formula in {sheet!r}, cell {cell}, has no stored value; open the workbook and save it again",
    "у формулы на листе {sheet!r} в ячейке {cell} нет сохранённого значения; откройте книгу и сохраните её заново",
)


class _Link(NamedTuple):
    id: str | None
    kind: str
    part: str


def read_xlsx(archive: Zip, cells: CellCollector) -> list[Message]:
    """Returns what could not be read."""
    # Part names ignore case, and 1С writes SharedStrings.xml under a link to sharedStrings.xml.
    names = {name.lower(): name for name in archive.names}

    def links(source: str) -> list[_Link]:
        folder, name = posixpath.split(source)
        listing = names.get(f"{folder}/_rels/{name}.rels".lower())
        found = []
        for link in elements(archive, listing, "Relationship") if listing else ():
            path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
            found.append(_Link(link.get("Id"), link.get("Type", "").rpartition("/")[2], names.get(path.lower(), path)))
        return found

    parts = {}
    strings = _Strings()
    for link in links(_WORKBOOK):
        parts[link.id] = link.part
        if link.kind == "sharedStrings" and link.part in archive:
            parse_part(archive, link.part, strings.start, strings.end, strings.characters)
    gaps: list[Message] = []
    for entry in elements(archive, _WORKBOOK, "sheet"):
        hidden = entry.get("state", "visible") != "visible"
        sheet = _Sheet(entry.get("name", ""), hidden, strings.shared, cells)
        if entry.get("id") not in parts:
            raise UnreadableError(_LOST_SHEET.fill(sheet=sheet.name))
        parse_part(archive, parts[entry.get("id")], sheet.start, sheet.end, sheet.characters)
        for link in links(parts[entry.get("id")]):
            if link.kind == "drawing" and link.part in archive:
                boxes = _TextBoxes(Cell("", 1, 1, sheet.name, hidden), cells)
                parse_part(archive, link.part, boxes.start, boxes.end, boxes.characters)
        if sheet.not_calculated and not gaps:
            gaps.append(_NOT_CALCULATED.fill(sheet=sheet.name, cell=sheet.not_calculated.locate(0, 0).cell))
    return gaps


def _unescaped(pieces: list[str]) -> str:
    text = "".join(pieces)
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class _Strings:
    """The shared strings, each joined from its runs of formatting and without its phonetic hints."""

    def __init__(self) -> None:
        self.shared: list[str] = []
        self._local = LocalNames()
        self._pieces: list[str] = []
        self._in_text = self._in_hint = False

    def start(self, tag: str, _attributes: Attributes) -> None:
        tag = self._local[tag]
        self._in_hint = self._in_hint or tag == "rPh"
        self._in_text = tag == "t" and not self._in_hint

    def characters(self, text: str) -> None:
        if self._in_text:
            self._pieces.append(text)

    def end(self, tag: str) -> None:
        self._in_text = False
        if self._local[tag] == "si":
            self.shared.append(_unescaped(self._pieces))
            self._pieces, self._in_hint = [], False


class _Sheet:
    def __init__(self, name: str, hidden: bool, shared: list[str], cells: CellCollector) -> None:
        self.name = name
        self.not_calculated: Cell | None = None
        self._hidden, self._shared, self._cells = hidden, shared, cells
        self._local = LocalNames()
        self._row = self._column = 0
        self._kind = ""
        self._value: list[str] = []
        self._formula: list[str] = []
        self._into: list[str] | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = self._local[tag]
        if tag == "c":
            self._kind, self._value, self._formula = attributes.get("t", "n"), [], []
            self._move_to(attributes.get("r", ""))
        elif tag in ("v", "t"):
            self._into = self._value
        elif tag == "f":
            self._into = self._formula
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0

    def _move_to(self, reference: str) -> None:
        """A cell without a reference follows the one before it."""
        if match := _REFERENCE.fullmatch(reference):
            self._row, self._column = int(match[2]), 0
            for letter in match[1]:
                self._column = 26 * self._column + ord(letter) - ord("A") + 1
        else:
            self._column += 1

    def characters(self, text: str) -> None:
        if self._into is not None:
            self._into.append(text)

    def end(self, tag: str) -> None:
        self._into = None
        if self._local[tag] != "c":
            return
        if self._kind == "s" and self._value:
            self._cells.add(self._cell(self._shared[int("".join(self._value))]))
        elif self._kind in ("str", "inlineStr"):
            self._cells.add(self._cell(_unescaped(self._value)))
        elif self._formula and not self._value and _MAKES_TEXT.search("".join(self._formula)):
            self.not_calculated = self.not_calculated or self._cell("")

    def _cell(self, text: str) -> Cell:
        return Cell(text, self._row, self._column, self.name, self._hidden)


class _TextBoxes:
    """The text of a sheet's shapes (20.5), each placed at the cell under its top left corner."""

    def __init__(self, corner: Cell, cells: CellCollector) -> None:
        self._corner, self._cells = corner, cells
        self._local = LocalNames()
        self._open: list[str] = []
        self._pieces: list[str] = []

    def start(self, tag: str, _attributes: Attributes) -> None:
        self._open.append(self._local[tag])

    def characters(self, text: str) -> None:
        match self._open[-2:]:
            case ["from", "row"]:
                self._corner = self._corner._replace(row=int(text) + 1)
            case ["from", "col"]:
                self._corner = self._corner._replace(column=int(text) + 1)
            case [_, "t"]:
                self._pieces.append(text)

    def end(self, _tag: str) -> None:
        tag = self._open.pop()
        if tag in ("p", "br"):
            self._pieces.append("\n")
        elif tag == "txBody":
            self._cells.add(self._corner._replace(text="".join(self._pieces).strip()))
            self._pieces = []
