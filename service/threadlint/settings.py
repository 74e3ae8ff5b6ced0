"""The settings of one check. The same object comes from options, `threadlint.toml` or a gRPC request."""

from decimal import Decimal
from functools import cached_property
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from threadlint.limits import Limits
from threadlint_rules.message import Language
from threadlint_rules.options import Options, Severity, StandardChoice


class _Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Waiver(_Strict):
    """Accepts a rule's findings, for one designation or text if given, wherever they stand on the sheet."""

    rule: str
    reason: str = Field(min_length=1)
    designation: str = ""
    text: str = ""


class Settings(_Strict):
    standard: StandardChoice = "auto"
    friction: Decimal | None = Field(default=None, gt=0, le=1)
    engagement_length_mm: Decimal | None = Field(default=None, gt=0, le=100_000)
    material: str | None = None
    lang: Language = "en"
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    severities: dict[str, Severity | Literal["off"]] = Field(default_factory=dict)
    allowed_sizes: tuple[str, ...] = ()
    allowed_classes: tuple[str, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    encoding: str | None = None
    limits: Limits = Field(default_factory=Limits)

    @cached_property
    def options(self) -> Options:
        """The part that the rules see."""
        return Options(
            self.standard,
            self.friction,
            self.engagement_length_mm,
            self.material,
            self.select,
            self.ignore,
            tuple(sorted(self.severities.items())),
            self.allowed_sizes,
            self.allowed_classes,
        )
