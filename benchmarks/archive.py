"""Measures `threadlint audit` as a user runs it: `python benchmarks/archive.py`. Needs two idle cores and some minutes.

Every first run starts from an empty database, and no two files have the same bytes, so each one is read and judged.
"""

import os
import random
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parent.parent
DRAWINGS = 1_000
ROUNDS = 5
SMALL_FILES = (10_000, 100_000)
_SUFFIXES = (".pdf", ".dxf", ".dwg", ".cdw", ".spw", ".xlsx")
_CALLOUTS = [
    *(f"M{d}x{pitch}-{zone}" for d in range(6, 60, 2) for pitch in ("1", "1,5", "2") for zone in ("6g", "6H")),
    *("Tr24x5-4H/4e", "Tr40x7-7e", "Tr28x5", "S80x10-7h", "G1/2-A", "M8±0,18"),
]
_SAMPLE_S = 0.25  # looking at the processes takes from the cores that are measured


class Run(NamedTuple):
    wall_s: float
    main_cpu_s: float
    workers_cpu_s: float
    main_peak_mib: float
    peak_mib: float  # the peaks of all its processes, added up
    read: int


def measure() -> dict[str, float]:
    with TemporaryDirectory(prefix="threadlint-benchmark-") as scratch:
        return speed(Path(scratch)) | memory(Path(scratch))


def speed(scratch: Path) -> dict[str, float]:
    folder = scratch / "drawings"
    originals = _originals()
    for number in range(DRAWINGS):
        original = originals[number % len(originals)]
        # Every one of these formats lets a line follow its end.
        _place(folder, number, original.suffix).write_bytes(original.read_bytes() + b"\n%% copy %d\n" % number)
    # Compiles the bytecode and Lark's tables, for which the first measured run would pay alone.
    _audit(folder / "узел 0", scratch / "warm-up.sqlite")
    # A virtual machine's speed drifts, so the two take turns, and the pair with the median ratio counts.
    pairs = [
        [_audit(folder, scratch / f"{jobs}-jobs-{turn}.sqlite", "--jobs", str(jobs)) for jobs in (1, 2)]
        for turn in range(ROUNDS)
    ]
    one, two = sorted(pairs, key=lambda pair: pair[0].wall_s / pair[1].wall_s)[ROUNDS // 2]
    unchanged = _audit(folder, scratch / "2-jobs-0.sqlite", "--jobs", "2")
    if (one.read, two.read, unchanged.read) != (DRAWINGS, DRAWINGS, 0):
        raise RuntimeError(f"the runs read {one.read}, {two.read} and {unchanged.read} of {DRAWINGS} drawings")
    return {
        "audit_2_jobs_speedup": one.wall_s / two.wall_s,
        "audit_unchanged_speedup": two.wall_s / unchanged.wall_s,
        "drawing_worker_cpu_ms": 1000 * one.workers_cpu_s / DRAWINGS,
        "drawing_main_cpu_ms": 1000 * two.main_cpu_s / DRAWINGS,
        "drawing_file_kib": sum(path.stat().st_size for path in originals) / len(originals) / 1024,
        "drawing_database_kib": (scratch / "2-jobs-0.sqlite").stat().st_size / DRAWINGS / 1024,
    }


def memory(scratch: Path) -> dict[str, float]:
    folder, choices = scratch / "small", random.Random(0)
    runs, written = [], 0
    for count in SMALL_FILES:
        for number in range(written, count):
            text = "\n".join([f"Деталь {number}", *choices.choices(_CALLOUTS, k=2)])
            _place(folder, number, ".txt").write_text(text, "utf-8")
        written, db = count, scratch / f"{count}.sqlite"
        runs.append(_audit(folder, db, "--jobs", "2", "--output", str(scratch / "report.json")))
    few, many = runs
    unchanged = _audit(folder, db)
    return {
        "audit_memory_ratio": many.peak_mib / few.peak_mib,
        "audit_main_memory_ratio": many.main_peak_mib / few.main_peak_mib,
        "main_peak_mib": many.main_peak_mib,
        "small_file_main_cpu_ms": 1000 * many.main_cpu_s / written,
        "unchanged_file_ms": 1000 * unchanged.wall_s / written,
    }


def _originals() -> list[Path]:
    folder = ROOT.parent / "shared" / "drawings"
    if not folder.is_dir():
        print("no real drawings in ../shared: measuring on the examples", file=sys.stderr)
        folder = ROOT / "examples"
    return sorted(path for path in folder.iterdir() if path.suffix in _SUFFIXES)


def _place(folder: Path, number: int, suffix: str) -> Path:
    path = folder / f"узел {number // 100}" / f"{number}{suffix}"
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _audit(folder: Path, db: Path, *options: str) -> Run:
    command = [sys.executable, "-m", "threadlint", "audit", str(folder), "--db", str(db), "--no-config", *options]
    log = db.with_suffix(".log")
    # As an installed program runs: from compiled bytecode.
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    env["PYTHONPYCACHEPREFIX"] = str(db.with_name("bytecode"))
    cpu_s: dict[int, float] = {}
    peak: dict[int, int] = {}
    ended = threading.Event()

    def sample(main: psutil.Process) -> None:
        while not ended.is_set():
            with suppress(psutil.Error):
                for each in (main, *main.children(recursive=True)):
                    cpu_s[each.pid] = sum(each.cpu_times()[:2])
                    peak[each.pid] = max(peak.get(each.pid, 0), each.memory_info().rss)
            ended.wait(_SAMPLE_S)

    began = time.perf_counter()
    with log.open("wb") as stderr, subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL, stderr=stderr) as main:
        sampler = threading.Thread(target=sample, args=(psutil.Process(main.pid),), daemon=True)
        sampler.start()
    wall_s = time.perf_counter() - began
    ended.set()
    sampler.join()
    said = log.read_text(errors="replace")
    if "read in this run: " not in said:
        raise RuntimeError(f"the audit failed:\n{said}")
    read = int(said.rpartition("read in this run: ")[2].partition(";")[0])
    main_cpu_s = cpu_s.pop(main.pid)
    return Run(wall_s, main_cpu_s, sum(cpu_s.values()), peak[main.pid] / 2**20, sum(peak.values()) / 2**20, read)


if __name__ == "__main__":
    for name, value in measure().items():
        print(f"{name:26}{value:10.3f}")
