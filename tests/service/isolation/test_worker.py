import ctypes
import multiprocessing
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from tests.service.isolation.waiting import is_gone, wait_until
from threadlint.isolation import Worker, WorkerFailedError

_KEPT = []


@pytest.fixture
def worker():
    with Worker(memory_mb=200) as worker:
        yield worker


def keep(megabytes, seconds):
    _KEPT.append(b"x" * (megabytes << 20))
    time.sleep(seconds)
    return len(_KEPT)


def hang_in_a_converter(note):
    converter = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    note.write_text(str(converter.pid))
    converter.wait()


def raise_what_cannot_be_pickled():
    raise ValueError(threading.Lock())


def call_from_here(results):
    with Worker(200) as worker:
        results.put(worker.call(pow, 2, 10, timeout_s=60))


def failure_of(worker, function, *arguments, timeout_s=60, cancelled=None):
    with pytest.raises(WorkerFailedError) as caught:
        worker.call(function, *arguments, timeout_s=timeout_s, cancelled=cancelled)
    assert worker.call(pow, 2, 3, timeout_s=60) == 8
    return caught.value


def test_calls_share_one_other_process_that_close_ends(worker):
    (pid,) = {worker.call(os.getpid, timeout_s=60) for _ in range(3)}
    assert pid != os.getpid()
    worker.close()
    assert is_gone(pid)


def test_each_new_process_is_prepared_outside_the_time_of_a_call():
    with Worker(200, prepare=partial(keep, 1, 1.5)) as worker:
        for _ in range(2):
            assert worker.call(keep, 1, 0, timeout_s=1) == 2
            worker.close()


def test_values_larger_than_a_pipe_go_both_ways(worker):
    assert worker.call(bytes.upper, b"m8" * 3_000_000, timeout_s=60) == b"M8" * 3_000_000


def test_what_the_function_prints_goes_nowhere(worker, capfd):
    assert [worker.call(os.write, descriptor, b"M8", timeout_s=60) for descriptor in (1, 2)] == [2, 2]
    assert capfd.readouterr() == ("", "")


def test_an_exception_is_raised_in_the_caller(worker):
    with pytest.raises(ZeroDivisionError):
        worker.call(divmod, 1, 0, timeout_s=60)
    with pytest.raises(RuntimeError, match="ValueError"):
        worker.call(raise_what_cannot_be_pickled, timeout_s=60)


def test_a_hang_times_out(worker):
    failure = failure_of(worker, time.sleep, 120, timeout_s=0.25)
    assert (failure.cause, str(failure)) == ("timeout", "checking took longer than the limit of 0.25 s")


def test_a_native_crash_fails_alone(worker):
    failure = failure_of(worker, ctypes.string_at, 0) if os.name == "posix" else failure_of(worker, os._exit, 3)
    assert failure.cause == "crash"
    assert ("SIGSEGV" if os.name == "posix" else "exit status 3") in str(failure)


@pytest.mark.parametrize("megabytes", [300, 1 << 40])
def test_memory_is_limited(worker, megabytes):
    failure = failure_of(worker, keep, megabytes, 120)
    assert failure.cause == "memory"
    assert "200 МиБ" in failure.reason.ru


def test_memory_left_by_an_earlier_call_is_not_blamed_on_this_one(worker):
    assert [worker.call(keep, 100, seconds, timeout_s=60) for seconds in (0, 1)] == [1, 1]


def test_cancelling_ends_the_converter_too(worker, tmp_path):
    note = tmp_path / "pid"
    failure = failure_of(worker, hang_in_a_converter, note, cancelled=lambda: note.exists() and note.read_text())
    assert failure.cause == "cancelled"
    wait_until(lambda: is_gone(int(note.read_text())))


def test_close_from_another_thread_cancels_the_call(worker, tmp_path):
    with ThreadPoolExecutor() as threads:
        call = threads.submit(worker.call, hang_in_a_converter, tmp_path / "pid", timeout_s=120)
        wait_until((tmp_path / "pid").exists)
        worker.close()
        assert call.exception().cause == "cancelled"


def test_a_process_killed_while_idle_is_not_blamed_on_the_next_call(worker):
    process = psutil.Process(worker.call(os.getpid, timeout_s=60))
    process.kill()
    wait_until(lambda: is_gone(process.pid))
    assert worker.call(os.getpid, timeout_s=60) != process.pid


def test_a_python_that_cannot_start_is_told_from_a_crash(worker, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with pytest.raises(WorkerFailedError) as caught:
        worker.call(os.getpid, timeout_s=60)
    assert caught.value.cause == "start"


def test_works_inside_a_daemonic_process():
    context = multiprocessing.get_context("spawn")
    results = context.Queue()
    context.Process(target=call_from_here, args=(results,), daemon=True).start()
    assert results.get(timeout=120) == 1024


def test_dies_with_its_parent_in_the_middle_of_a_call(tmp_path):
    note = tmp_path / "pid"
    work = f"import os, time; open({str(note)!r}, 'w').write(str(os.getpid())); time.sleep(300)"
    script = f"from threadlint.isolation import Worker; Worker(200).call(exec, {work!r}, timeout_s=300)"
    with subprocess.Popen([sys.executable, "-c", script]) as parent:
        wait_until(lambda: note.exists() and note.read_text())
        parent.kill()
    wait_until(lambda: is_gone(int(note.read_text())))
