"""The core, through `Engine.handle`, beside other order books."""

from functools import partial

from bench.market import TICK, drive, inputs_for, trading
from bench.measure import (
    Effort,
    Figure,
    cpu_seconds,
    interleave,
    median_ratio,
    per_second,
    require,
)
from bench.peers import time_lightmatchingengine, time_liquibook, time_liquibook_premade
from bench.workloads import Fill, Workload, amend_mix, design_mix
from flexengine.core.events import Trade

COMMANDS = 300_000


def core(effort: Effort) -> list[Figure]:
    ratio, detail = _beside_liquibook(design_mix(effort.size(COMMANDS)), effort)
    label = "Orders, cancellations and trades, beside liquibook"
    return [Figure("core_vs_liquibook", label, ratio, "×", detail, at_least=1)]


def amend(effort: Effort) -> list[Figure]:
    ratio, detail = _beside_liquibook(amend_mix(effort.size(COMMANDS)), effort)
    label = "82% amendments, beside liquibook"
    return [Figure("amend_vs_liquibook", label, ratio, "×", detail, at_least=1)]


def interpreted(effort: Effort) -> list[Figure]:
    workload = design_mix(effort.size(COMMANDS))
    timers = (time_core, time_lightmatchingengine)
    ours, theirs = interleave(effort.rounds, *(partial(each, workload) for each in timers))
    label = "Orders, cancellations and trades, beside lightmatchingengine"
    ratio, detail = median_ratio(theirs, ours), _rates(workload, ours, theirs)
    return [Figure("interpreted_vs_lightmatchingengine", label, ratio, "×", detail, at_least=1)]


def _beside_liquibook(workload: Workload, effort: Effort) -> tuple[float, str]:
    timers = (time_core, time_liquibook, time_liquibook_premade)
    ours, theirs, best = interleave(effort.rounds, *(partial(each, workload) for each in timers))
    premade = f"{median_ratio(best, ours):.2f}× if its orders are made beforehand"
    return median_ratio(theirs, ours), f"{_rates(workload, ours, theirs)}; {premade}"


def _rates(workload: Workload, ours: list[float], theirs: list[float]) -> str:
    count = len(workload.steps)
    return f"{per_second(count, ours)} against {per_second(count, theirs)}"


def time_core(workload: Workload) -> float:
    # Made afresh, because a string or a Decimal remembers its hash and live ones are all new.
    inputs = inputs_for(workload.opening + workload.steps)
    opening, timed = inputs[: len(workload.opening)], inputs[len(workload.opening) :]
    engine = trading()
    drive(engine, opening)
    seconds = cpu_seconds(lambda: drive(engine, timed))
    fills = [_fill(trade) for trade in engine.view.trades()]
    require(fills == workload.fills, "the core's fills differ from the workload's")
    require(len(engine.view.orders()) == workload.resting, "the core's book differs at the end")
    return seconds


def _fill(trade: Trade) -> Fill:
    buy, sell = int(trade.buy_id or 0), int(trade.sell_id or 0)
    incoming, resting = (buy, sell) if trade.aggressor == "buy" else (sell, buy)
    return Fill(incoming, resting, int(trade.price / TICK), trade.quantity)
