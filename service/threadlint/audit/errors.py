"""What stops an audit, and how the system's errors are worded."""

import errno

from threadlint_rules.message import Message

_CAUSES = {
    errno.EACCES: Message("permission denied", "нет прав доступа"),
    errno.ENOENT: Message("it is gone, or is a link that leads nowhere", "объект удалён или ссылка никуда не ведёт"),
    errno.ELOOP: Message("it is a link loop", "ссылки образуют петлю"),
    errno.ENOSPC: Message("the disk is full", "на диске нет места"),
}


class AuditError(Exception):
    """The audit cannot go on. What it has stored so far is sound."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        return self.reason.en


class WorkersLostError(AuditError):
    """The call is right, but nothing is there to check the drawings."""


def cause_of(error: OSError) -> Message:
    """Without the path, so that the summary can count like causes together."""
    text = error.strerror or type(error).__name__
    return _CAUSES.get(error.errno or 0) or Message(text, text)
