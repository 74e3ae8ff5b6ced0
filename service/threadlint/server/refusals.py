"""How any part of the server ends a call with a status."""

from typing import Literal

Code = Literal[
    "INVALID_ARGUMENT", "UNAUTHENTICATED", "RESOURCE_EXHAUSTED", "UNAVAILABLE", "CANCELLED", "ABORTED", "INTERNAL"
]

# Details travel as metadata, percent-encoded, and a client drops the call when that passes 8 KiB.
_LONGEST_DETAILS = 500


class RefusalError(Exception):
    """The code is a name, so that a worker can raise this without importing grpcio."""

    def __init__(self, code: Code, details: str) -> None:
        super().__init__(code, details)
        self.code = code
        self.details = details[:_LONGEST_DETAILS].encode(errors="backslashreplace").decode()
