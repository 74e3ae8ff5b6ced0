"""The log: one JSON object a line.

A call only appends to a bounded queue, and a thread writes it out in batches. So logging costs a call little, and a
log that nobody reads loses lines, and says so, rather than stopping the server.
"""

import json
import os
import threading
import time
import traceback
from collections import deque
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, Self

Level = Literal["info", "warning", "error"]

_BACKLOG = 20_000
_PAUSE_S = 0.1
_LAST_WRITE_S = 2


class Journal:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._records: deque[tuple[float, Level, str, Mapping[str, object]]] = deque()
        self._dropped = 0
        self._closed = threading.Event()
        self._writer = threading.Thread(target=self._write_until_closed, name="threadlint-journal", daemon=True)

    def __enter__(self) -> Self:
        self._writer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._writer.join(_LAST_WRITE_S)

    def add(self, level: Level, event: str, facts: Mapping[str, object]) -> None:
        if len(self._records) < _BACKLOG:
            self._records.append((time.time(), level, event, facts))
        else:
            self._dropped += 1

    def add_fault(self, error: Exception) -> None:
        """The error's type and place. Its message is left out, as it may quote the drawing."""
        frames = [f"{Path(frame.filename).name}:{frame.lineno}" for frame in traceback.extract_tb(error.__traceback__)]
        self.add("error", "fault", {"type": type(error).__name__, "frames": frames})

    def _write_until_closed(self) -> None:
        while not self._closed.wait(_PAUSE_S):
            self._write()
        self._write()

    def _write(self) -> None:
        records = [self._records.popleft() for _ in range(len(self._records))]
        dropped, self._dropped = self._dropped, 0
        if dropped:
            records.append((time.time(), "warning", "dropped", {"lines": dropped}))
        pending = memoryview("".join(_line(*record) for record in records).encode())
        try:
            # Not `sys.stderr`: a thread stuck on its lock would make the interpreter's exit fail.
            while pending:
                pending = pending[os.write(self._descriptor, pending) :]
        except OSError:
            self._dropped += len(records) + max(dropped - 1, 0)


def _line(moment: float, level: Level, event: str, facts: Mapping[str, object]) -> str:
    stamp = datetime.fromtimestamp(moment, UTC).isoformat(timespec="milliseconds")
    return json.dumps({"time": stamp, "level": level, "event": event, **facts}) + "\n"
