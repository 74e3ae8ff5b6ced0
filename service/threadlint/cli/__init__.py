"""The command line. Each command is the `command` of its own module, imported only when it is called."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module

import click

from threadlint import __version__

_COMMANDS = ("check", "describe", "rules", "serve", "hook", "audit")


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        gc.disable()  # imports make many objects and no garbage
        try:
            command: click.Command = import_module(f"threadlint.cli.{cmd_name}").command
        finally:
            gc.freeze()
            gc.enable()
        return command


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="threadlint")
def cli() -> None:
    """Check the screw threads of engineering drawings against ГОСТ and ОСТ standards."""


def main() -> None:
    atexit.register(gc.freeze)  # a last collection would only delay the exit
    # Looking for pydantic's plug-ins reads the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # A Windows pipe has a code page that lacks some of the characters on drawings.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="threadlint")
