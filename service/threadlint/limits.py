"""How much of a file the readers will take on."""

from pydantic import BaseModel, ConfigDict, PositiveInt

MIB = 1024 * 1024


class Limits(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    file_bytes: PositiveInt = 64 * MIB
    unpacked_bytes: PositiveInt = 256 * MIB
    pages: PositiveInt = 2_000
    text_items: PositiveInt = 500_000
    block_depth: PositiveInt = 64
