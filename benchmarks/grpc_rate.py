"""The rate of unary `Check` of one callout, against an echo call on grpcio.

Both servers run in processes of their own on loopback, and one caller takes turns between them. `ratio` is for
callouts that the server has never seen, through the generated stub; every call is logged, as in service.
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice, product, repeat
from pathlib import Path

import grpc
import psutil

from threadlint import Client
from threadlint.v1.service_pb2 import CheckRequest
from threadlint.v1.service_pb2_grpc import ThreadLintServiceStub

ROUNDS = 15
CALLS = 200
REPEATED = "M12x1,25-6g"


def unseen_callouts() -> Iterator[str]:
    """No text comes twice. Metric, trapezoidal and buttress sizes of the plans, some with a finding."""
    metric = ("M6", "M8", "M10x1", "M12x1,25", "M16x1,5", "M20", "M24x2", "M30x1,5", "M36x3", "M8x1,5")
    kinds = (
        (metric, ("6g", "6H", "6H/6g", "7H/8g")),
        (("Tr24x5", "Tr40x7", "Tr32x6", "Tr20x4"), ("8e", "8H", "8H/8e")),
        (("S80x10", "S40x6", "S50x8"), ("8h", "8AZ", "8AZ/8h")),
    )
    callouts = [
        f"{size}-{zone}-{length}"
        for sizes, zones in kinds
        for size, zone, length in product(sizes, zones, range(5, 300))
    ]
    random.Random(0).shuffle(callouts)
    return iter(callouts)


def serve_echo() -> None:
    echo = grpc.unary_unary_rpc_method_handler(
        lambda request, _context: request, CheckRequest.FromString, CheckRequest.SerializeToString
    )
    server = grpc.server(ThreadPoolExecutor(8), [grpc.method_handlers_generic_handler("bench.Echo", {"Echo": echo})])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    print(json.dumps({"address": f"127.0.0.1:{port}"}), file=sys.stderr, flush=True)
    server.wait_for_termination()


@contextmanager
def started(*arguments: str) -> Iterator[tuple[str, psutil.Process]]:
    """A server that gives its address in the first line of its log."""
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("wb") as stream:
        process = psutil.Popen([sys.executable, *arguments], stdin=subprocess.DEVNULL, stderr=stream)
        try:
            while "\n" not in (said := log.read_text("utf-8")) and process.poll() is None:
                time.sleep(0.05)
            if not said.startswith("{"):
                raise RuntimeError(f"the server did not start: {said}")
            yield json.loads(said.partition("\n")[0])["address"], process
        finally:
            process.terminate()
            process.wait()


def cpu_seconds(server: psutil.Process) -> float:
    return time.process_time() + sum(server.cpu_times()[:2])


def measure() -> dict[str, float]:
    """Rates are medians of the rounds. CPU time, of both ends together, is the steadier figure on a busy machine."""
    with (
        started(__file__, "--echo") as (echo_address, echo_server),
        started("-m", "threadlint", "serve", "--listen", "127.0.0.1:0") as (address, server),
        grpc.insecure_channel(echo_address) as echo_channel,
        grpc.insecure_channel(address) as channel,
        Client(address) as client,
    ):
        echo = echo_channel.unary_unary("/bench.Echo/Echo", CheckRequest.SerializeToString, CheckRequest.FromString)
        check, unseen = ThreadLintServiceStub(channel).Check, unseen_callouts()
        cases: dict[str, tuple[Callable[[str], object], Iterator[str], psutil.Process]] = {
            "echo": (lambda text: echo(CheckRequest(text=text)), repeat(REPEATED), echo_server),
            "unseen": (lambda text: check(CheckRequest(text=text)), unseen, server),
            "repeated": (lambda text: check(CheckRequest(text=text)), repeat(REPEATED), server),
            "client_unseen": (client.check_text, unseen, server),
            "client_repeated": (client.check_text, repeat(REPEATED), server),
        }
        rates, cpu_s = defaultdict(list), defaultdict(float)
        for counted in (False, *repeat(True, ROUNDS)):
            for name, (call, texts, answering) in cases.items():
                cpu_before, began = cpu_seconds(answering), time.perf_counter()
                for text in islice(texts, CALLS):
                    call(text)
                if counted:
                    rates[name].append(CALLS / (time.perf_counter() - began))
                    cpu_s[name] += cpu_seconds(answering) - cpu_before

    figures = {}
    for name in cases:
        figures[f"{name}_calls_per_s"] = statistics.median(rates[name])
        figures[f"{name}_cpu_us"] = cpu_s[name] / (ROUNDS * CALLS) * 1e6
        if name != "echo":
            figures[f"{name}_ratio"] = statistics.median(a / b for a, b in zip(rates[name], rates["echo"], strict=True))
    return {"ratio": figures.pop("unseen_ratio"), **figures}


if __name__ == "__main__":
    if sys.argv[1:] == ["--echo"]:
        serve_echo()
    else:
        for key, value in measure().items():
            print(f"{key:30}{value:10.2f}")
