"""The response interval and the opening, at two sizes."""

import math
import random
import statistics
from functools import partial
from typing import NamedTuple

from bench.market import OPEN, SERIES, START, gathering, inputs_for
from bench.measure import Effort, Figure, cpu_seconds, interleave, median_ratio, require
from bench.workloads import ACCOUNTS, LOT, MID_TICKS, Step


class _Seconds(NamedTuple):
    interval: float
    opening: float


def opening(effort: Effort) -> list[Figure]:
    few, many = effort.size(10_000, least=100), effort.size(100_000, least=1_000)
    small, large = interleave(effort.rounds, partial(_gather, few), partial(_gather, many))
    bound = round(many * math.log(many) / (few * math.log(few)), 1)
    parts = {
        "interval": "An interval, with the indicative price after each order",
        "opening": "The opening",
    }
    figures = []
    for part, what in parts.items():
        quick, slow = ([getattr(each, part) for each in run] for run in (small, large))
        label = f"{what}: cost from {few:,} to {many:,} orders"
        detail = ", then ".join(f"{statistics.median(run) * 1e3:,.0f} ms" for run in (quick, slow))
        ratio = median_ratio(slow, quick)
        figures.append(Figure(f"{part}_growth", label, ratio, "×", detail, at_most=bound))
    return figures


def _gather(orders: int) -> _Seconds:
    """Both sides spread over the same prices, of which there is one for each 100 orders."""
    draw = random.Random(1)
    steps = []
    for number in range(orders):
        account, ticks = draw.randrange(ACCOUNTS), MID_TICKS + draw.randint(0, orders // 100)
        steps.append(Step("place", number, account, account % 2 == 0, ticks, LOT))
    engine, inputs = gathering(roomy=True), inputs_for(steps, START)

    def respond() -> None:
        for command, sender, now in inputs:
            engine.handle(command, sender, now)
            engine.view.book(SERIES, 1)

    interval = cpu_seconds(respond)
    indicated = engine.view.book(SERIES).indicative_quantity
    opening = cpu_seconds(lambda: engine.advance(OPEN))
    traded = sum(trade.quantity for trade in engine.view.trades())
    require(traded == indicated > orders, "the opening did not trade what it had indicated")
    return _Seconds(interval, opening)
