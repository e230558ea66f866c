"""Timing Python statements against each other."""

import timeit
from collections.abc import Mapping
from typing import Any

# Long enough for the clock, and short enough that most rounds go undisturbed.
ROUND_SECONDS = 0.00005


def best_times(
    statements: Mapping[str, str], names: dict[str, Any], rounds: int
) -> dict[str, float]:
    """The nanoseconds of each statement in its best round. The statements take turns."""
    timers = {each: timeit.Timer(text, globals=names) for each, text in statements.items()}
    calls = {each: calls_per_round(timer) for each, timer in timers.items()}
    best = dict.fromkeys(timers, float("inf"))
    for _ in range(rounds):
        for each, timer in timers.items():
            best[each] = min(best[each], timer.timeit(calls[each]) / calls[each] * 1e9)
    return best


def calls_per_round(timer: timeit.Timer) -> int:
    calls = 1
    while min(timer.repeat(3, calls)) < ROUND_SECONDS:
        calls *= 2
    return calls
