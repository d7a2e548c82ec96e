"""The response interval, the opening, and the allocation of a private limit, at two sizes."""

import math
import random
import statistics
from functools import partial
from typing import NamedTuple

from bench.market import (
    OPEN,
    SERIES,
    START,
    TICK,
    drive,
    gathering,
    inputs_for,
    require_accepted,
    trader,
)
from bench.measure import Effort, Figure, cpu_seconds, interleave, median_ratio, require
from bench.workloads import ACCOUNTS, LOT, MID_TICKS, Step
from flexengine.core.commands import SubmitRfq


class _Seconds(NamedTuple):
    interval: float
    opening: float


def opening(effort: Effort) -> list[Figure]:
    few, many, bound = _sizes(effort, 40_000)
    small, large = interleave(min(effort.rounds, 3), partial(_gather, few), partial(_gather, many))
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


def allocation(effort: Effort) -> list[Figure]:
    few, many, bound = _sizes(effort, 100_000)
    quick, slow = interleave(min(effort.rounds, 3), *(partial(_allocate, n) for n in (few, many)))
    label = f"Allocation of a private limit: cost from {few:,} to {many:,} responses"
    detail = ", then ".join(f"{statistics.median(run) * 1e3:,.0f} ms" for run in (quick, slow))
    ratio = median_ratio(slow, quick)
    return [Figure("allocation_growth", label, ratio, "×", detail, at_most=bound)]


def _sizes(effort: Effort, full: int) -> tuple[int, int, float]:
    """Two sizes, and how much n log n grows between them."""
    many = effort.size(full, least=1_000)
    few = many // 10
    return few, many, round(many * math.log(many) / (few * math.log(few)), 1)


def _allocate(responses: int) -> float:
    """Offers of 10 to 12, all within the limit, and a request that takes nearly all of them."""
    draw = random.Random(1)
    steps = []
    for number in range(responses):
        account, ticks = draw.randrange(1, ACCOUNTS), MID_TICKS + draw.randint(0, responses // 100)
        steps.append(Step("place", number, account, False, ticks, LOT + draw.randrange(3)))
    wanted, limit = LOT * responses - 7, (MID_TICKS + responses) * TICK
    engine = gathering(roomy=True)
    rfq = SubmitRfq(id="hedge", series=SERIES, quantity=wanted, side="buy", limit=limit)
    require_accepted(engine.handle(rfq, trader(0), START))
    drive(engine, inputs_for(steps, START))
    seconds = cpu_seconds(lambda: engine.advance(OPEN))
    fills = [trade.quantity for trade in engine.view.trades()]
    require(sum(fills) == wanted and min(fills) >= LOT, "the request was not filled lawfully")
    return seconds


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
