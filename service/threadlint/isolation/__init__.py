"""Runs a function in another process, so that a file that hangs or crashes a reader fails alone."""

from threadlint.isolation.failures import Cause, WorkerFailedError
from threadlint.isolation.worker import Worker

__all__ = ["Cause", "Worker", "WorkerFailedError"]
