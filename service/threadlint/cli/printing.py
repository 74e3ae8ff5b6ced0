"""Output of the commands that print tables or a JSON document."""

import json
import shutil
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from threadlint.cli.output import standard_output, wants_colour

if TYPE_CHECKING:
    from rich.console import RenderableType

_PIPED_WIDTH = 120


def print_json(document: object) -> None:
    with standard_output() as out:
        out.write(json.dumps(document, ensure_ascii=False, indent=2).encode() + b"\n")


def print_rich(parts: Iterable["RenderableType"]) -> None:
    from rich.console import Console

    width = shutil.get_terminal_size((_PIPED_WIDTH, 24)).columns
    console = Console(width=width, force_terminal=wants_colour(sys.stdout), markup=False, highlight=False, emoji=False)
    with console.capture() as printed:
        for part in parts:
            console.print(part)
    text = "".join(f"{line.rstrip()}\n" for line in printed.get().splitlines()).replace("\n\n\n", "\n\n")
    with standard_output():
        sys.stdout.write(text)
