"""Runs git and svnlook."""

import subprocess
import tempfile
from collections.abc import Mapping, Sequence

from threadlint.limits import Limits, file_too_large
from threadlint.mistakes import SettingsError
from threadlint.readers.items import UnreadableError
from threadlint_rules.message import Message

Command = Sequence[str | bytes]

_NOT_GIVEN = Message("the repository did not give the file: {cause}", "хранилище не выдало файл: {cause}")


class ProgramError(SettingsError):
    """The program ran and failed; the text is its own complaint."""


def output_of(command: Command, env: Mapping[str, str] | None = None, at_most: int | None = None) -> bytes:
    """What the program prints. Past `at_most` bytes it is stopped, and one byte more than that is returned."""
    name = str(command[0])
    # A file and not a second pipe, which could fill up while the first is being read.
    with tempfile.TemporaryFile() as complaints:
        try:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=complaints, env=env
            )
        except OSError as error:
            raise SettingsError(
                f"cannot run {name}: {error.strerror}; is it installed and on the hook's PATH?"
            ) from None
        printed = bytearray()
        with process:
            while process.stdout and (part := process.stdout.read(1 << 20)):
                printed += part
                if at_most is not None and len(printed) > at_most:
                    process.kill()
                    return bytes(printed[: at_most + 1])
        if process.returncode:
            complaints.seek(0)
            complaint = " ".join(complaints.read(400).decode(errors="replace").split())
            raise ProgramError(complaint or f"{name} ended with status {process.returncode}")
    return bytes(printed)


def drawing_from(command: Command, limits: Limits, env: Mapping[str, str] | None = None) -> bytes:
    """A file's content as the program prints it. Raises UnreadableError."""
    try:
        content = output_of(command, env, at_most=limits.file_bytes)
    except ProgramError as error:
        raise UnreadableError(_NOT_GIVEN.fill(cause=error)) from error
    if len(content) > limits.file_bytes:
        raise UnreadableError(file_too_large(limits))
    return content
