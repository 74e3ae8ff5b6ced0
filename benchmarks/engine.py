"""A callout never seen before, parsed and judged, against the bare Lark parse of it."""

import random
import time
from collections.abc import Callable

from threadlint import check_text
from threadlint_grammar.parsers import parser
from threadlint_rules.engine import judge
from threadlint_rules.options import Options
from threadlint_rules.sheet import Text
from threadlint_rules.standards.figures import plan

ROUNDS, CALLOUTS_A_ROUND = 15, 400
_CLASSES = {
    ("M", "metric_sizes"): ("6g", "6H", "6H/6g", "8g", "7H", "7H/8g"),
    ("Tr", "trapezoidal_sizes"): ("7e", "7H", "7H/7e", "8e", "8H/8e"),
    ("S", "buttress_sizes"): ("7h", "7AZ", "7AZ/7h", "8h", "8AZ/8h"),
}


def unseen_callouts() -> list[str]:
    """Standard sizes with usual classes, each once, in a fixed shuffle."""
    callouts = [
        f"{kind}{diameter}x{pitch}{hand}-{zone}".replace(".", ",")
        for (kind, sizes), zones in _CLASSES.items()
        for diameter, pitches in plan(sizes).items()
        for pitch in pitches
        for zone in zones
        for hand in ("", "LH")
    ]
    random.Random(1).shuffle(callouts)
    return callouts


def _microseconds(work: Callable[[str], object], texts: list[str]) -> float:
    start = time.process_time()
    for text in texts:
        work(text)
    return (time.process_time() - start) / len(texts) * 1e6


def measure() -> dict[str, float]:
    callouts, options, bare = unseen_callouts(), Options(), parser("callouts").parse
    rounds = []
    for number in range(ROUNDS + 1):
        texts = callouts[number * CALLOUTS_A_ROUND : (number + 1) * CALLOUTS_A_ROUND]
        rounds.append((_microseconds(lambda text: judge([Text(text)], options), texts), _microseconds(bare, texts)))
    # The first round loads the tables; of the rest, the one with the median ratio.
    judged_us, parsed_us = sorted(rounds[1:], key=lambda each: each[0] / each[1])[ROUNDS // 2]
    texts = callouts[-CALLOUTS_A_ROUND * 3 :]
    check_text(callouts[0])
    with_results = _microseconds(check_text, texts) / _microseconds(bare, texts)
    return {
        "ratio": judged_us / parsed_us,
        "judged_us": judged_us,
        "parsed_us": parsed_us,
        "ratio_of_check_text": with_results,
    }


if __name__ == "__main__":
    print(measure())
