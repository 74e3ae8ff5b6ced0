"""The worker processes, lent to calls in the order of their arrival."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from threadlint.isolation import Worker
from threadlint.server.refusals import RefusalError

_CANCELLATION_POLL_S = 0.1


class Pool:
    def __init__(self, size: int, queue: int, memory_mb: int) -> None:
        self._workers = [Worker(memory_mb) for _ in range(size)]
        # A stack: a quiet server keeps using one warm process and never starts the rest.
        self._idle = list(self._workers)
        self._line: deque[object] = deque()
        self._queue = queue
        self._changed = threading.Condition()

    @property
    def busy(self) -> int:
        return len(self._workers) - len(self._idle)

    @property
    def waiting(self) -> int:
        return len(self._line)

    @contextmanager
    def lend(self, cancelled: Callable[[], bool], *, patient: bool = False) -> Iterator[Worker]:
        """A worker, once one is free. Only a patient caller may join a full queue."""
        worker = self._take(cancelled, patient)
        try:
            yield worker
        finally:
            with self._changed:
                self._idle.append(worker)
                self._changed.notify_all()

    def close(self) -> None:
        for worker in self._workers:
            worker.close()

    def _take(self, cancelled: Callable[[], bool], patient: bool) -> Worker:
        ticket = object()
        with self._changed:
            if not patient and len(self._line) >= self._queue + len(self._idle):
                raise RefusalError("RESOURCE_EXHAUSTED", "the server is busy: its queue of files is full")
            self._line.append(ticket)
            try:
                while not cancelled():
                    if self._idle and self._line[0] is ticket:
                        return self._idle.pop()
                    self._changed.wait(_CANCELLATION_POLL_S)
                raise RefusalError("CANCELLED", "the call ended while it waited for a worker")
            finally:
                self._line.remove(ticket)
                self._changed.notify_all()
