"""What a Subversion transaction brings, and which configuration judges it."""

import locale
import os
import re
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import PurePath, PurePosixPath

from threadlint.config.resolver import Choices, Resolver
from threadlint.hooks.changes import Change
from threadlint.hooks.programs import Command, ProgramError, drawing_from, output_of
from threadlint.limits import Limits

# `A + path`, and under a copy `    (from path:r7)` in the server's language.
_CHANGED = re.compile(r"^([ADU_]).. (.+)(?:\n    \(\S+ (.*):r\d+\))?$", re.MULTILINE)
_NO_SUCH_FILE = re.compile(r"E1600(?:13|16|17)")
_LINK_BYTES = 4096

# A hook starts with an empty environment, in which svnlook would write `{U+0412}` for each Cyrillic letter.
_LOCALE = {} if os.name == "nt" else {"LC_ALL": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"}
_ENCODING = locale.getencoding() if os.name == "nt" else "utf-8"


class View:
    """A transaction or a revision. Raises SettingsError where svnlook is missing or refuses."""

    def __init__(self, svnlook: str, repository: str, *selector: str) -> None:
        self._svnlook, self._repository, self._selector = svnlook, repository, selector
        self._env = {**os.environ, **_LOCALE}
        self._listings: dict[PurePath, set[PurePosixPath]] = {}

    def at_revision(self, revision: int) -> "View":
        return View(self._svnlook, self._repository, "--revision", str(revision))

    def youngest(self) -> int:
        return int(output_of([self._svnlook, "youngest", self._repository], self._env))

    def changed(self) -> list[tuple[str, str, str]]:
        """The action, the path and, for a copy, its source. A folder's path ends with `/`."""
        return _CHANGED.findall(self._text(self._command("changed", "--copy-info")))

    def files_under(self, folder: PurePath) -> set[PurePosixPath]:
        if folder not in self._listings:
            lines = self._text(self._command("tree", "--full-paths", path=folder), absent_ok=True).split("\n")
            self._listings[folder] = {PurePosixPath(line.lstrip("/")) for line in lines if line[-1:] not in "/"}
        return self._listings[folder]

    def read(self, path: PurePath) -> bytes | None:
        # A branch has thousands of folders to ask for a configuration; a listing answers without a process each.
        if any(path.is_relative_to(folder) and path not in files for folder, files in self._listings.items()):
            return None
        return self._output(self._command("cat", path=path), absent_ok=True)

    def drawing(self, path: PurePath, limits: Limits) -> bytes:
        return drawing_from(self._command("cat", path=path), limits, self._env)

    def is_link(self, path: PurePath) -> bool:
        """By its property and its content both: the property alone could be set on a drawing."""
        return "svn:special" in self._text(self._command("proplist", path=path)).split() and bool(
            re.fullmatch(rb"link [^\n]*", output_of(self._command("cat", path=path), self._env, _LINK_BYTES))
        )

    def _command(self, name: str, *options: str, path: PurePath | None = None) -> Command:
        command: list[str | bytes] = [self._svnlook, name, *self._selector, *options, self._repository]
        if path is not None:
            rooted = "/" + "/".join(path.parts)  # so that no name is taken for an option
            command.append(rooted if os.name == "nt" else rooted.encode())
        return command

    def _text(self, command: Command, *, absent_ok: bool = False) -> str:
        return (self._output(command, absent_ok) or b"").decode(_ENCODING, "replace").replace("\r\n", "\n")

    def _output(self, command: Command, absent_ok: bool) -> bytes | None:
        try:
            return output_of(command, self._env)
        except ProgramError as error:
            if absent_ok and _NO_SUCH_FILE.search(str(error)):
                return None
            raise


def committed_changes(commit: View, accepted: View, choices: Choices) -> Iterator[Change]:
    """The files of `commit`, judged by the configuration in `accepted`: a commit cannot excuse itself."""
    changed = commit.changed()
    copies: dict[PurePath, PurePath] = {PurePosixPath(to): PurePosixPath(source) for _, to, source in changed if source}
    touched = [PurePosixPath(path) for action, path, _ in changed if action in "AU" and not path.endswith("/")]
    folders = [PurePosixPath(path) for _, path, source in changed if source and path.endswith("/")]
    carried = {path for folder in folders for path in commit.files_under(folder)}.difference(touched)
    for folder in folders:
        accepted.files_under(copies[folder])

    def former(path: PurePath) -> PurePath | None:
        """Where a path was before the nearest copy that brought it."""
        return next((copies[top] / path.relative_to(top) for top in (path, *path.parents) if top in copies), None)

    def read_accepted(path: PurePath) -> bytes | None:
        """A new branch has no accepted files yet, so it takes those of the folder that it is copied from."""
        return accepted.read((former(path.parent) or path.parent) / path.name)

    resolver = Resolver(choices, read_accepted, from_top=True)
    for path in (*touched, *sorted(carried)):
        read, is_link = partial(commit.drawing, path), partial(commit.is_link, path)
        yield Change(str(path), path, read, resolver, former(path), path in carried, is_link)
