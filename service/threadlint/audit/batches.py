"""Runs a batch of jobs in an isolated process, and finds the one to blame when that hangs or dies."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from threadlint.audit.errors import WorkersLostError
from threadlint.audit.tasks import Check, Survey
from threadlint.isolation import Worker, WorkerFailedError
from threadlint.limits import MIB
from threadlint_rules.message import Message

Job = TypeVar("Job", Survey, Check)
Outcome = TypeVar("Outcome")

# A batch is sized to take a second or two. Past this it is split, so a hang does not cost the whole limit twice.
_BATCH_TIMEOUT_S = 15
_SURVEY_BYTES_PER_TIMEOUT = 16 * MIB  # a zip file may be of any size, and gets time in step with it

_FAULT = Message(
    "threadlint failed on this file ({error}); please report it",
    "сбой threadlint на этом файле ({error}); сообщите о нём разработчикам",
)


class Terms(NamedTuple):
    root: str  # as the workers see it
    timeout_s: float
    memory_mb: int


class Stopped(NamedTuple):
    """The job, on its own, overran a limit or crashed its process."""

    reason: Message


class Processes:
    """Worker processes for the threads that call `run`: each takes an idle one or starts its own."""

    def __init__(self) -> None:
        self._idle: dict[int, list[Worker]] = {}  # by memory limit
        self._lock = threading.Lock()
        self._cancelled = threading.Event()

    def run(
        self, task: Callable[[str, Job], Outcome], jobs: Sequence[Job], terms: Terms
    ) -> Sequence[Outcome | Stopped]:
        """An outcome for each job. Raises WorkersLostError if no process starts, or after `cancel`."""
        with self._lock:
            idle = self._idle.setdefault(terms.memory_mb, [])
            worker = idle.pop() if idle else Worker(terms.memory_mb)
        try:
            return self._attempt(worker, task, jobs, terms)
        finally:
            with self._lock:
                self._idle.setdefault(terms.memory_mb, []).append(worker)

    def cancel(self) -> None:
        self._cancelled.set()

    def close_idle(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, {}
        for workers in idle.values():
            for worker in workers:
                worker.close()

    def _attempt(
        self, worker: Worker, task: Callable[[str, Job], Outcome], jobs: Sequence[Job], terms: Terms
    ) -> Sequence[Outcome | Stopped]:
        try:
            return worker.call(
                _each, task, terms.root, jobs, timeout_s=_timeout_s(jobs, terms), cancelled=self._cancelled.is_set
            )
        except WorkerFailedError as failure:
            if failure.cause in ("start", "cancelled"):
                raise WorkersLostError(failure.reason) from failure
            reason = failure.reason
        except Exception as error:
            reason = _FAULT.fill(error=type(error).__name__)
        if len(jobs) == 1:
            return [Stopped(reason)]
        return [outcome for job in jobs for outcome in self._attempt(worker, task, [job], terms)]


def _each(task: Callable[[str, Job], Outcome], root: str, jobs: Sequence[Job]) -> list[Outcome]:
    return [task(root, job) for job in jobs]


def _timeout_s(jobs: Sequence[Survey | Check], terms: Terms) -> float:
    if len(jobs) > 1:
        return min(terms.timeout_s, _BATCH_TIMEOUT_S)
    return terms.timeout_s * (1 + jobs[0].size // _SURVEY_BYTES_PER_TIMEOUT * isinstance(jobs[0], Survey))
