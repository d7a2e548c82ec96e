"""How long one trader can be made to wait by another's list, snapshot or file of prices."""

import asyncio
import itertools
import statistics
import time
from collections.abc import Coroutine
from datetime import date
from decimal import Decimal
from typing import Any

import uvloop

from bench.load import CLIENTS, fields_of, next_answer, stream
from bench.market import SETTLEMENT, START, TICK, flexible_series, market_setup, trader
from bench.measure import Effort, Figure, require
from bench.servers import PATIENCE_SECONDS, Server, rfqs_for, venue
from bench.workloads import LOT, MID_TICKS, Step
from flexengine.core.codec import decode_json, encode
from flexengine.core.commands import SetSettlement
from flexengine.core.engine import Engine

# As many as one account may bring into use in a day, with the default settings.
NEW_SERIES = 5_000

_OPEN_PUT = "LEG27-20270120-231.25-P-E"
# The venue begins on new prices within a second, and is done well within the next.
_VALUING_SECONDS = 2

_orders = itertools.count(1)


def fairness(effort: Effort) -> list[Figure]:
    count = min(effort.size(1_000, least=100), 1_000)
    series = flexible_series(count * effort.rounds)

    async def request(server: Server, round: int) -> None:
        async with stream(server, trader(CLIENTS + round), "?events=false") as requester:
            await requester.send(encode(rfqs_for(series[round :: effort.rounds])), text=True)
            answer = await next_answer(requester)
        require(answer.count(b"interval_started") == count, "an RFQ was refused")

    with venue() as server:
        server.open(_OPEN_PUT)
        waits = [_longest_wait(server, request(server, n)) for n in range(effort.rounds)]
    cause = f"another's list of {count:,} RFQs runs"
    return [_figure("wait_behind_list_ms", cause, waits, 20)]


def joining(effort: Effort) -> list[Figure]:
    count = min(effort.size(NEW_SERIES, least=100), NEW_SERIES)
    series, frames = flexible_series(2 * count), list[bytes]()

    async def join(server: Server, round: int) -> None:
        async with stream(server, trader(CLIENTS + round)) as joiner:
            frames.append(await joiner.recv(decode=False))

    with venue() as server:
        server.open(_OPEN_PUT)
        server.send(trader(2), rfqs_for(series[:count]))
        server.send(trader(3), rfqs_for(series[count:]))
        server.send(trader(3), [{"type": "cancel_rfq", "id": each} for each in series[count:]])
        waits = [_longest_wait(server, join(server, n)) for n in range(effort.rounds)]
    require(len(decode_json(frames[-1])["books"]) == count + 1, "the snapshot has other series")
    cause = f"a client gets a snapshot of {count:,} series, with as many empty ones left out"
    return [_figure("wait_behind_snapshot_ms", cause, waits, None)]


def valuation(effort: Effort) -> list[Figure]:
    assert SETTLEMENT.date is not None
    command = _option_prices(SETTLEMENT.date)

    async def import_prices(server: Server) -> None:
        async with stream(server, "clearing", "?events=false") as clearing:
            await clearing.send(encode(command), text=True)
            require(b"settlements_imported" in await next_answer(clearing), "it was refused")
        await asyncio.sleep(_VALUING_SECONDS)

    waits = []
    for _ in range(min(effort.rounds, 3)):
        with venue() as server:
            server.open(_OPEN_PUT)
            waits.append(_longest_wait(server, import_prices(server)))
    cause = f"{len(command['options']):,} option prices are imported and their volatilities implied"
    return [_figure("wait_behind_import_ms", cause, waits, 50)]


def _option_prices(day: date) -> dict[str, Any]:
    """An import of 101 strikes in every cattle month, at the model's values."""
    engine = Engine.start(market_setup(), START)
    schedule, settlements, options = engine.view.schedule("LE"), [], []
    for future in schedule.futures_trading(day):
        settlements.append({"future": str(future), "date": day, "price": SETTLEMENT.price})
        settlement = SetSettlement(future=str(future), date=day, price=SETTLEMENT.price)
        engine.handle(settlement, "clearing", START)
        for strike, right in itertools.product(range(130, 331, 2), "CP"):
            series = f"{future}-{schedule.regular_expiry(future):%Y%m%d}-{strike}-{right}-A"
            ticks = max(round(engine.view.value(series).value / TICK), 1)
            options.append({"series": series, "date": day, "price": Decimal(ticks) * TICK})
    return {"type": "import_settlements", "settlements": settlements, "options": options}


def _longest_wait(server: Server, disturbance: Coroutine[Any, Any, None]) -> float:
    """A trader places and cancels one order after another, until the disturbance is over."""

    async def trade() -> float:
        waits = []
        async with (
            stream(server, trader(1), "?events=false") as client,
            asyncio.timeout(PATIENCE_SECONDS),
        ):
            disturbing = asyncio.create_task(disturbance)
            while not disturbing.done():
                step = Step("place", next(_orders), 1, True, MID_TICKS, LOT)
                for each in (step, step._replace(action="cancel")):
                    began = time.perf_counter()
                    await client.send(encode(fields_of(each, _OPEN_PUT)), text=True)
                    require(b"rejected" not in await next_answer(client), "an order was refused")
                    waits.append(time.perf_counter() - began)
        disturbing.result()
        return max(waits)

    return uvloop.run(trade())


def _figure(key: str, cause: str, waits: list[float], most: float | None) -> Figure:
    label = f"A trader's longest wait while {cause}"
    detail = f"the worst of {len(waits)} rounds took {max(waits) * 1e3:.1f} ms"
    return Figure(key, label, statistics.median(waits) * 1e3, " ms", detail, at_most=most)
