"""What a check-in brings, in terms that Git, Subversion and a PDM share."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import PurePath
from typing import NamedTuple

from threadlint.config.patterns import is_drawing_name
from threadlint.config.resolver import CONFIG_NAME, Resolver
from threadlint.limits import Limits
from threadlint.mistakes import SettingsError
from threadlint.readers.items import UnreadableError


class Change(NamedTuple):
    """A file that is added or changed."""

    name: str  # as the designer is told
    path: PurePath  # as `resolver` takes it
    read: Callable[[Limits], bytes]  # raises UnreadableError
    resolver: Resolver
    former_path: PurePath | None = None  # before a rename or copy
    carried: bool = False  # came along, untouched, with a copied folder
    is_link: Callable[[], bool] | None = None  # where that costs a question to the repository


def drawings_among(changes: Iterable[Change]) -> Iterator[Change]:
    for change in changes:
        if not is_drawing_name(change.path.name) or change.resolver.excludes(change.path) or _as_before(change):
            continue
        if not (change.is_link and change.is_link()):
            yield change


def refuse_broken_configs(changes: Iterable[Change]) -> None:
    """Once let in, a wrong `threadlint.toml` or baseline would stop everyone else's check-in. Raises SettingsError."""
    for change in changes:
        if not change.carried and (parse := _parser_of(change)):
            try:
                parse(change.read(Limits()), change.name)
            except UnreadableError as error:
                raise SettingsError(f"{change.name}: {error}") from error


def _parser_of(change: Change) -> Callable[[bytes, str], object] | None:
    if change.path.name == CONFIG_NAME:
        from threadlint.config.file import parse_config

        return parse_config
    with suppress(SettingsError):  # this very change may be mending the configuration
        if change.path.suffix == ".json" and change.resolver.policy_for(change.path).baseline == change.path:
            from threadlint.baseline import Baseline

            return Baseline.parse
    return None


def _as_before(change: Change) -> bool:
    """Branching brings nothing new, but moving a folder from under lax settings to under strict ones does."""
    resolver, former = change.resolver, change.former_path
    if not change.carried or former is None or resolver.excludes(former):
        return False
    before, after = (resolver.policy_for(path)._replace(baseline=None) for path in (former, change.path))
    return before == after
