"""The arguments of `threadlint check` as jobs: files, folders, standard input and texts."""

import os
import sys
from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NoReturn

from threadlint.checking import read_file
from threadlint.cli.jobs import Job, shown_name
from threadlint.config.patterns import is_drawing_name
from threadlint.config.resolver import Resolver
from threadlint.limits import Limits, file_too_large
from threadlint.mistakes import SettingsError
from threadlint.readers.items import UnreadableError
from threadlint_rules.message import Message

STDIN = "-"

_NOTHING_TO_CHECK = "nothing to check: name a file or a folder, give --text, or pipe a drawing in"
_NO_DRAWINGS = Message("the folder holds no drawing to check", "в папке нет чертежей для проверки")
_NOT_LISTED = Message("the folder cannot be read: {cause}", "не удалось прочитать папку: {cause}")
_STDIN_FAILED = Message("standard input cannot be read: {cause}", "не удалось прочитать стандартный ввод: {cause}")


def gather_jobs(paths: Sequence[str], texts: Sequence[str], stdin_name: str | None, resolver: Resolver) -> list[Job]:
    """All of them at once, so that a wrong configuration ends the call before its report has begun."""
    if paths.count(STDIN) > 1:
        raise SettingsError("standard input (-) can be read only once")
    if not paths and not texts:
        return [_piped_job(stdin_name, resolver)]
    jobs: list[Job] = []
    for path in paths:
        if path == STDIN:
            jobs.append(_stdin_job(stdin_name, resolver))
        elif os.path.isdir(path):  # noqa: PTH112 (Path("") is the current folder)
            jobs += list(_folder_jobs(path, resolver)) or [_refused_job(path, _NO_DRAWINGS, resolver)]
        else:
            jobs.append(_file_job(path, resolver))
    return jobs + [Job("<text>", resolver.policy_for(None), partial(_typed, text)) for text in texts]


def _typed(text: str) -> bytes | str:
    """An argument that is not in the locale's encoding goes on as bytes, whose encoding is detected."""
    return text if shown_name(text) == text else os.fsencode(text)


def _file_job(path: str, resolver: Resolver) -> Job:
    policy = resolver.policy_for(path)
    return Job(shown_name(path), policy, partial(read_file, path, policy.settings.limits), Path(path))


def _folder_jobs(folder: str, resolver: Resolver) -> Iterator[Job]:
    failures: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=failures.append):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in filter(is_drawing_name, sorted(names)):
            if not resolver.excludes(path := str(Path(parent, name))):
                yield _file_job(path, resolver)
    for failure in failures:
        yield _refused_job(failure.filename, _NOT_LISTED.fill(cause=failure.strerror), resolver)


def _refused_job(folder: str, reason: Message, resolver: Resolver) -> Job:
    return Job(shown_name(folder), resolver.policy_for(folder), partial(_refuse, reason))


def _refuse(reason: Message) -> NoReturn:
    raise UnreadableError(reason)


def _piped_job(name: str | None, resolver: Resolver) -> Job:
    """With no argument at all, an empty input means a wrong call and not an empty drawing."""
    if sys.stdin is None or sys.stdin.isatty():
        raise SettingsError(_NOTHING_TO_CHECK)
    job = _stdin_job(name, resolver)
    try:
        content = job.load()
    except UnreadableError as error:
        return job._replace(load=partial(_refuse, error.reason))
    if not content:
        raise SettingsError(_NOTHING_TO_CHECK)
    return job


def _stdin_job(name: str | None, resolver: Resolver) -> Job:
    policy = resolver.policy_for(name)
    # Kept, since the HTML report asks for the bytes again.
    load = cache(partial(_read_stdin, policy.settings.limits))
    return Job(shown_name(name or "<stdin>"), policy, load, Path(name) if name else None)


def _read_stdin(limits: Limits) -> bytes:
    content = bytearray()
    try:
        while sys.stdin is not None and len(content) <= limits.file_bytes and (part := sys.stdin.buffer.read(1 << 20)):
            content += part
    except OSError as error:
        raise UnreadableError(_STDIN_FAILED.fill(cause=error.strerror)) from error
    if len(content) > limits.file_bytes:
        raise UnreadableError(file_too_large(limits))
    return bytes(content)
