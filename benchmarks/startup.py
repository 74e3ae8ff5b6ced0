"""`threadlint check --text` as a whole process, against one that only imports lark and pydantic and defines a model.

Both run as installed programs do: from compiled bytecode, with the parser's tables cached by an earlier call.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile

ROUNDS = 21
REFERENCE = ("-c", "import lark, pydantic\nclass Model(pydantic.BaseModel):\n    name: str")
CHECK = ("-m", "threadlint", "check", "--text", "M10-6g")


def cpu_ms(arguments: tuple[str, ...], folder: str) -> float:
    """Processor time, which other load on the machine disturbs less than time on the clock."""
    env = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHONDONTWRITE", "THREADLINT_"))}
    env |= {"PYTHONPYCACHEPREFIX": folder, "XDG_CACHE_HOME": folder}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *arguments], cwd=folder, env=env, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return 1000 * (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        # The first round fills the caches.
        rounds = [(cpu_ms(CHECK, folder), cpu_ms(REFERENCE, folder)) for _ in range(1 + ROUNDS)][1:]
    return {
        "ratio": statistics.median(check / reference for check, reference in rounds),
        "check_ms": statistics.median(check for check, _ in rounds),
        "reference_ms": statistics.median(reference for _, reference in rounds),
    }


if __name__ == "__main__":
    for name, value in measure().items():
        print(f"{name:14}{value:8.2f}")
