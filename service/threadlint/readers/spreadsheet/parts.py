"""Streams an XML part of a workbook through handlers, with no tree in memory."""

from collections.abc import Callable
from xml.parsers import expat

from threadlint.readers.items import UnreadableError
from threadlint.readers.zips import Zip
from threadlint_rules.message import Message

Attributes = dict[str, str]

_DAMAGED = Message(
    "the workbook is damaged: {name!r} cannot be read", "книга повреждена: не удаётся прочитать {name!r}"
)


class LocalNames(dict[str, str]):
    """Tags without their prefixes, which differ from writer to writer."""

    def __missing__(self, tag: str) -> str:
        self[tag] = local = tag.rpartition(":")[2]
        return local


def parse_part(
    archive: Zip,
    name: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    characters: Callable[[str], None] | None = None,
) -> None:
    """A handler that raises ValueError or LookupError has met a damaged part."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = _refuse_entity
    try:
        parser.Parse(archive.read(name), True)
    except (expat.ExpatError, ValueError, LookupError):
        raise UnreadableError(_DAMAGED.fill(name=name)) from None


def elements(archive: Zip, name: str, wanted: str) -> list[Attributes]:
    """The attributes of each element of one kind, all without prefixes."""
    found = []
    local = LocalNames()

    def start(tag: str, attributes: Attributes) -> None:
        if local[tag] == wanted:
            found.append({local[key]: value for key, value in attributes.items()})

    parse_part(archive, name, start)
    return found


def _refuse_entity(*_declaration: object) -> None:
    raise ValueError("no workbook declares entities, and they would expand past the unpacked-size limit")
