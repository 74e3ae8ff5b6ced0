"""Carries lone surrogates, which a file name or a damaged drawing can hold and a protobuf string cannot."""

import re
from collections.abc import Callable
from typing import Any

# A noncharacter: Unicode keeps these for a program's own use, so real text has none.
_MARK = "\ufdd0"
_MARK_BYTES = _MARK.encode()
_UNSAFE = re.compile(f"[\ud800-\udfff{_MARK}]")
_ESCAPED = re.compile(f"{_MARK}(d[89a-f][0-9a-f]{{2}}|fdd0)")


def escape(text: str) -> str:
    return _UNSAFE.sub(lambda match: f"{_MARK}{ord(match[0]):04x}", text)


def unescape(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if _MARK in text else text


def is_marked(serialized: bytes) -> bool:
    """Whether any string of a message can need `escape` or `unescape` for the mark's sake."""
    return _MARK_BYTES in serialized


def each_string(change: Callable[[str], str], value: Any) -> Any:
    """Nested dictionaries and lists with every string changed."""
    if isinstance(value, str):
        return change(value)
    if isinstance(value, dict):
        return {change(key): each_string(change, each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [each_string(change, each) for each in value]
    return value
