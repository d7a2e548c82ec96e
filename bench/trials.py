"""The trials that are also run on the release, so this module uses only names that it has."""

import asyncio
import gc
import time
import tracemalloc
from datetime import tzinfo
from functools import partial
from typing import Any

from bench.market import (
    OPEN,
    SERIES,
    TICK,
    drive,
    inputs_for,
    require_accepted,
    trader,
    trading,
)
from bench.measure import cpu_seconds, require
from bench.quoting import MAKERS, Quoting, Sweep
from bench.worker import Trial
from bench.workloads import Fill, Workload, design_mix
from flexengine.client import Client
from flexengine.core.codec import decode_json, encode, parse_command
from flexengine.core.commands import Quote
from flexengine.core.engine import Engine
from flexengine.core.events import Trade


def time_core(
    workload: Workload, *, series: str = SERIES, zone: tzinfo | None = None, **settings: bool
) -> float:
    # Made afresh, because a string or a Decimal remembers its hash and live ones are all new.
    inputs = inputs_for(workload.opening + workload.steps, series=series, zone=zone)
    opening, timed = inputs[: len(workload.opening)], inputs[len(workload.opening) :]
    engine = trading([series], **settings)
    drive(engine, opening)
    seconds = cpu_seconds(lambda: drive(engine, timed))
    fills = [_fill(trade) for trade in engine.view.trades()]
    require(fills == workload.fills, "the core's fills differ from the workload's")
    require(len(engine.view.orders()) == workload.resting, "the core's book differs at the end")
    return seconds


def time_requotes(quoting: Quoting, sweeps: list[Sweep], *, in_place: bool) -> float:
    """The first sweep builds the books, and is not timed."""
    inputs = [
        (parse_command(quoting.mass_quote(prices, in_place=in_place)), trader(maker), OPEN)
        for sweep in sweeps
        for maker, prices in enumerate(sweep)
    ]
    engine = trading(quoting.symbols, roomy=True)
    drive(engine, inputs[:MAKERS])
    seconds = cpu_seconds(lambda: drive(engine, inputs[MAKERS:]))
    resting = {(o.account, o.series, o.side, o.price, o.remaining) for o in engine.view.orders()}
    quoted = {
        (trader(maker), symbol, side, ticks * TICK, each.quantity)
        for maker, prices in enumerate(sweeps[-1])
        for symbol, each in zip(quoting.symbols, prices, strict=True)
        for side, ticks in (("buy", each.bid), ("sell", each.ask))
    }
    require(resting == quoted, "the core's books differ from the last quotes")
    return seconds


def orders_trial(commands: int) -> Trial:
    return partial(time_core, design_mix(commands))


def requotes_trial(sweeps: int, in_place: bool) -> Trial:
    quoting = Quoting()
    return partial(time_requotes, quoting, list(quoting.sweeps(sweeps + 1)), in_place=in_place)


def client_trial(url: str, token: str, sweeps: int, in_place: bool) -> Trial:
    """CPU seconds for each quote that a bot builds, sends, and hears the outcome of."""
    quoting = Quoting()
    options: dict[str, Any] = {"in_place": True} if in_place else {}

    async def requote(client: Client, count: int) -> float:
        moves = [sweep[0] for sweep in quoting.sweeps(count)]
        rows = [
            [
                (s, bid * TICK, ask * TICK, size)
                for s, (bid, ask, size) in zip(quoting.symbols, move, strict=True)
            ]
            for move in moves
        ]
        began = time.process_time()
        for move in rows:
            quotes = tuple(
                Quote(series=symbol, bid=bid, bid_quantity=size, ask=ask, ask_quantity=size)
                for symbol, bid, ask, size in move
            )
            await client.mass_quote(id=client.new_id(), quotes=quotes, **options)
        await client.sync()
        return (time.process_time() - began) / (count * len(quoting.symbols))

    async def run() -> float:
        async with Client(url, token) as client:
            await requote(client, 1)
            seconds = await requote(client, sweeps)
            require(len(client.orders) == 2 * len(quoting.symbols), "the client lost its quotes")
        return seconds

    return lambda: asyncio.run(run())


def remembered_quote_trial(sweeps: int) -> Trial:
    """Bytes that stay for each `place_quote` that has since been replaced."""

    def measure() -> float:
        quoting = Quoting()
        engine = trading(quoting.symbols, roomy=True)
        tracemalloc.start()
        before = _held_after(engine, quoting, 1)
        grown = _held_after(engine, quoting, sweeps) - before
        tracemalloc.stop()
        return grown / (sweeps * MAKERS * len(quoting.symbols))

    return measure


def held_bytes(engine: Engine) -> int:
    """Once commands have been condensed to fingerprints, as a venue does after each batch."""
    while not engine.prepare_snapshot():
        pass
    gc.collect()
    return tracemalloc.get_traced_memory()[0]


def _held_after(engine: Engine, quoting: Quoting, sweeps: int) -> int:
    def send(sweep: Sweep) -> None:
        for maker, prices in enumerate(sweep):
            for fields in decode_json(encode(quoting.place_quotes(prices))):
                require_accepted(engine.handle(parse_command(fields), trader(maker), OPEN))

    for _ in range(sweeps):
        send(next(quoting.sweeps(1)))
    return held_bytes(engine)


def _fill(trade: Trade) -> Fill:
    buy, sell = int(trade.buy_id or 0), int(trade.sell_id or 0)
    incoming, resting = (buy, sell) if trade.aggressor == "buy" else (sell, buy)
    return Fill(incoming, resting, int(trade.price / TICK), trade.quantity)
