"""A description while it is being filled in."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from threadlint.descriptions import Description
from threadlint_rules.message import Language, Message
from threadlint_rules.standards.figures import Basis, MissingFigureError


class Draft:
    def __init__(self, lang: Language, **fields: Any) -> None:
        self.lang = lang
        self.fields = fields
        self._basis: dict[str, Basis] = {}
        self._notes: list[str] = []
        self._missing: list[str] = []

    def give(self, basis: Basis, **fields: Any) -> None:
        self.fields |= fields
        self._basis |= dict.fromkeys(fields, basis)

    def note(self, message: Message) -> None:
        self._notes.append(message.say(self.lang))

    def miss(self, what: Message) -> None:
        self._missing.append(what.say(self.lang))

    @contextmanager
    def unless_missing(self) -> Iterator[None]:
        """A figure that the tables lack costs only what depends on it."""
        try:
            yield
        except MissingFigureError as error:
            self.miss(error.what)

    def finished(self) -> Description:
        said = {"notes": tuple(dict.fromkeys(self._notes)), "missing": tuple(dict.fromkeys(self._missing))}
        return Description.model_validate({**self.fields, **said, "basis": dict(sorted(self._basis.items()))})
