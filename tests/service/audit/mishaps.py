"""Runs as `sitecustomize` in every process of an audit under test: logs what is read, and goes wrong on cue.

A text file's first word is its cue. `KILL_AT="3 COMMIT"` kills the audit as its third such SQL statement begins.
"""

import ctypes
import os
import signal
import sqlite3
import time
from pathlib import Path


def watch_text_reader(stage):
    from threadlint.readers import text

    real_read = text.read

    def read(content, options):
        with (stage / "reads").open("ab") as log:
            log.write(content.partition(b"\n")[0] + b"\n")
        cue = content.split()[0]
        if cue in (b"WAIT", b"FLAKY") and not (stage / "go").exists():
            if cue == b"FLAKY":
                (stage / "go").touch()
                os._exit(7)
            (stage / f"waiting-{os.getpid()}").touch()
            while not (stage / "go").exists():
                time.sleep(0.02)
        elif cue == b"HANG":
            sum(range(10**15))  # in C, holding the GIL, as a native reader would
        elif cue == b"CRASH":
            ctypes.string_at(0)
        elif cue == b"GREEDY":
            hoard = b"x" * 400 * 2**20
            time.sleep(len(hoard))
        return real_read(content, options)

    text.read = read


def die_at(count, statement):
    real_connect = sqlite3.connect

    def trace(sql):
        nonlocal count
        count -= statement in sql
        if not count:
            os.kill(os.getpid(), signal.SIGKILL)

    def connect(*arguments, **options):
        connection = real_connect(*arguments, **options)
        connection.set_trace_callback(trace)
        return connection

    sqlite3.connect = connect


if __name__ == "sitecustomize":
    watch_text_reader(Path(__file__).parent)
    if moment := os.environ.get("KILL_AT"):
        number, _, words = moment.partition(" ")
        die_at(int(number), words)
