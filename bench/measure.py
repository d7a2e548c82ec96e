"""What every row shares: how hard to try, how to time, and what a result looks like."""

import gc
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

import msgspec

CHECKOUT = Path(__file__).parent.parent

_T = TypeVar("_T")


class Effort(NamedTuple):
    """`scale` multiplies every size; the published figures use 1."""

    scale: float
    rounds: int

    def size(self, full: int, *, least: int = 1) -> int:
        return max(round(full * self.scale), least)


class Figure(msgspec.Struct):
    key: str
    label: str
    value: float
    unit: str
    detail: str = ""
    at_least: float | None = None
    at_most: float | None = None
    # For a plot: each line's points, by name.
    lines: dict[str, list[tuple[int, float]]] = {}
    # The runner fills these in.
    row: str = ""
    core: str = ""


class WrongResult(Exception):
    """What was timed did not do the work, so its time means nothing."""


class Unavailable(Exception):
    """This machine lacks something that the row needs."""


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise WrongResult(otherwise)


def cpu_seconds(work: Callable[[], object]) -> float:
    """The collector stays on, but is spared what was prepared beforehand."""
    gc.collect()
    gc.freeze()
    try:
        start = time.process_time()
        work()
        return time.process_time() - start
    finally:
        gc.unfreeze()


def interleave(rounds: int, *trials: Callable[[], _T]) -> list[list[_T]]:
    """Each trial's results. Every round runs them all, in the reverse of the last one's order."""
    results: list[list[_T]] = [[] for _ in trials]
    turns = list(zip(trials, results, strict=True))
    for _ in range(rounds):
        for trial, found in turns:
            found.append(trial())
        turns.reverse()
    return results


def median_ratio(above: Sequence[float], below: Sequence[float]) -> float:
    return statistics.median(a / b for a, b in zip(above, below, strict=True))


def per_second(count: int, seconds: Sequence[float]) -> str:
    return f"{count / statistics.median(seconds):,.0f}/s"
