"""What the core keeps, as tracemalloc counts it. Commands arrive as JSON, as they do live."""

import gc
import tracemalloc
from collections.abc import Iterable
from datetime import datetime

from bench.market import (
    INTERVAL,
    OPEN,
    SERIES,
    SETTLEMENT,
    START,
    command_for,
    require_accepted,
    trader,
    trading,
)
from bench.measure import Effort, Figure
from bench.workloads import Step, design_mix
from flexengine.contracts.times import DAY
from flexengine.core.codec import decode_json, encode, parse_command
from flexengine.core.commands import SetSettlement, SubmitRfq
from flexengine.core.engine import Engine

# Business days, counted from the first.
_DAYS = (0, 1, 2, 3, 7, 8)


def memory(effort: Effort) -> list[Figure]:
    return [_resting_order(effort.size(100_000, least=2_000)), _days(effort.size(20_000))]


def _resting_order(count: int) -> Figure:
    steps = design_mix(0, resting=2 * count).opening
    engine = trading(roomy=True)
    tracemalloc.start()
    # The first half pays for what each account and price needs only once.
    _send(engine, steps[:count], OPEN)
    _condense(engine)
    before = _held()
    _send(engine, steps[count:], OPEN)
    fresh = (_held() - before) / count
    _condense(engine)
    settled = (_held() - before) / count
    tracemalloc.stop()
    label = "Memory for a resting order, with its retry entry"
    detail = f"{fresh:,.0f} until the next snapshot condenses its command to a fingerprint"
    return Figure("order_bytes", label, settled, " bytes", detail, at_most=600)


def _days(count: int) -> Figure:
    workload = design_mix(count)
    engine = trading(roomy=True)
    tracemalloc.start()
    held = []
    for days in _DAYS:
        start = START + days * DAY
        rfq = SubmitRfq(id="open", series=SERIES, quantity=10)
        require_accepted(engine.handle(rfq, trader(0), start + INTERVAL))
        _send(engine, workload.opening + workload.steps, start + 2 * INTERVAL)
        settlement = SetSettlement(future=SETTLEMENT.future, price=SETTLEMENT.price)
        require_accepted(engine.handle(settlement, "clearing", start.replace(hour=16)))
        engine.advance(start.replace(hour=23))
        _condense(engine)
        held.append(_held())
    tracemalloc.stop()
    # A request's id is kept through the next business day, so the second day is the first full one.
    label = f"Memory after trading day {len(_DAYS)}, beside day 2"
    detail = "MB each evening: " + ", ".join(f"{each / 1e6:.1f}" for each in held)
    return Figure("memory_growth", label, held[-1] / held[1], "×", detail, at_most=1.05)


def _send(engine: Engine, steps: Iterable[Step], now: datetime) -> None:
    for number, step in enumerate(steps):
        fields = decode_json(encode(command_for(step)))
        fields["request_id"] = f"{now:%m%d}-{step.order}-{number}"
        require_accepted(engine.handle(parse_command(fields), trader(step.account), now))


def _condense(engine: Engine) -> None:
    while not engine.prepare_snapshot():
        pass


def _held() -> int:
    gc.collect()
    return tracemalloc.get_traced_memory()[0]
