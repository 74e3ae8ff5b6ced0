"""What a `Client` raises. Apart from the client, so that catching these does not import grpcio."""

from threadlint_rules.message import Message


class ServerError(Exception):
    """The server gave no result. `code` is the name of the gRPC status, such as `UNAVAILABLE`."""

    def __init__(self, code: str, reason: Message) -> None:
        super().__init__(code, reason)
        self.code = code
        self.reason = reason

    def __str__(self) -> str:
        return self.reason.en

    @property
    def down(self) -> bool:
        """Whether the server was out of reach, silent or too busy, as against refusing this caller."""
        return self.code in ("UNAVAILABLE", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED", "CANCELLED")
