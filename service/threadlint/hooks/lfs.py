"""Git LFS commits a small pointer in place of the drawing."""

import re
from collections.abc import Iterable
from pathlib import Path

from threadlint.checking import read_file
from threadlint.limits import Limits
from threadlint.readers.items import UnreadableError
from threadlint_rules.message import Message

_POINTER = re.compile(rb"version https://git-lfs\.\S+\r?\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})\r?\nsize \d+\s*")
_NOT_STORED = Message(
    "the drawing is kept in Git LFS, and the hook cannot find it there (see the option --lfs-store)",
    "чертёж хранится в Git LFS, но там не найден (см. параметр --lfs-store)",
)


def pointed_id(content: bytes) -> str | None:
    """The id of the object that this pointer stands for, or None if it is no pointer."""
    pointer = _POINTER.fullmatch(content)
    return pointer[1].decode() if pointer else None


def read_object(object_id: str, stores: Iterable[Path], limits: Limits) -> bytes:
    for store in stores:
        # git-lfs names the file by the whole id; GitLab and Gitea by what the two folders leave of it.
        for name in (object_id, object_id[4:]):
            if (path := store / object_id[:2] / object_id[2:4] / name).is_file():
                return read_file(path, limits)
    raise UnreadableError(_NOT_STORED)
