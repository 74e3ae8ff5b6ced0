"""Other programs that turn a DWG into DXF. They are run if they are on PATH; nothing depends on them."""

import shutil
import subprocess
from pathlib import Path

from threadlint.limits import Limits, unpacks_too_large
from threadlint.readers.items import UnreadableError
from threadlint_rules.message import Message

NAMES = ("dwg2dxf", "ODAFileConverter")

_NO_RESULT = Message("the conversion failed (exit status {n})", "преобразование не удалось (код возврата {n})")
_NOT_STARTED = Message("it could not be started: {why}", "не удалось запустить: {why}")


def installed() -> dict[str, str]:
    """The path of each, by its name."""
    found = {name: shutil.which(name) for name in NAMES}
    # Windows also looks in the current folder, which is where the drawings under check lie.
    return {name: path for name, path in found.items() if path and Path(path).is_absolute()}


def convert(name: str, program: str, drawing: Path, limits: Limits) -> bytes:
    """`drawing` is the only DWG in its folder. Run this in a worker, which bounds the program's time and memory."""
    folder = drawing.parent / name
    folder.mkdir(exist_ok=True)
    result = folder / drawing.with_suffix(".dxf").name
    if name == "dwg2dxf":
        arguments = ["-y", "-o", str(result), str(drawing)]
    else:  # from, to, version, format, no subfolders, with an audit, which files
        arguments = [str(drawing.parent), str(folder), "ACAD2018", "DXF", "0", "1", drawing.name]
    try:
        done = subprocess.run(
            [program, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=folder,
            check=False,
        )
    except OSError as error:
        raise UnreadableError(_NOT_STARTED.fill(why=error.strerror)) from None
    if done.returncode or not result.is_file():
        raise UnreadableError(_NO_RESULT.fill(n=done.returncode))
    if result.stat().st_size > limits.unpacked_bytes:
        raise UnreadableError(unpacks_too_large(limits))
    return result.read_bytes()
