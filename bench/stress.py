"""What could hold a venue up: many subscribers, many openings, and a snapshot."""

import asyncio
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AsyncExitStack
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import uvloop

from bench.load import CLIENTS, Frames, apply, fields_of, next_answer, slices, stream
from bench.market import (
    INTERVAL,
    SERIES,
    SETTLEMENT,
    START,
    command_for,
    flexible_series,
    market_setup,
    trader,
)
from bench.measure import Effort, Figure, require
from bench.served import compare
from bench.servers import PATIENCE_SECONDS, Server, venue
from bench.workloads import LOT, MID_TICKS, Step, design_mix
from flexengine.core.codec import decode_json
from flexengine.core.commands import SubmitRfq
from flexengine.journal import journal_at
from flexengine.venue.clocks import SandboxClock
from flexengine.venue.sequencing.snapshots import SNAPSHOT_EVERY
from flexengine.venue.venue import Venue

SUBSCRIBERS = 100


def subscribers(effort: Effort) -> list[Figure]:
    with venue() as server:
        server.open()
        frames = slices(effort.size(25_000, least=2_000), 2 * effort.rounds)
        uvloop.run(apply((server, next(frames))))
        trials = [partial(_watched_rate, server, frames, each) for each in (SUBSCRIBERS, 1)]
        ratio, detail = compare(effort, *trials)
    with tempfile.TemporaryDirectory() as folder:
        encodings = uvloop.run(_encodings(Path(folder)))
    rate = f"Durable answers with {SUBSCRIBERS} subscribers, beside one"
    once = f"Encodings of a batch for each audience, with {SUBSCRIBERS} subscribers"
    return [
        Figure("subscribers_vs_one", rate, ratio, "×", detail),
        Figure("encodings_per_audience", once, encodings, "", at_most=1),
    ]


def _watched_rate(server: Server, frames: Iterator[Frames], watchers: int) -> float:
    async def run() -> float:
        async with AsyncExitStack() as stack:
            names = [trader(CLIENTS + number) for number in range(watchers)]
            clients = [await stack.enter_async_context(stream(server, name)) for name in names]
            for client in clients:
                await client.recv()
            watching = asyncio.gather(*map(next_answer, clients))
            answers = await apply((server, load))
            # An empty list is answered after all that has been published.
            for client in clients:
                await client.send("[]")
            await asyncio.wait_for(watching, PATIENCE_SECONDS)
            seconds = time.perf_counter() - answers.began
        answers.check_traded()
        return answers.commands / seconds

    load = next(frames)
    return uvloop.run(run())


async def _encodings(folder: Path) -> float:
    """Counts the distinct objects that hold one batch's JSON, five subscribers to an account."""
    accounts = SUBSCRIBERS // 5
    workload = design_mix(200, resting=100, accounts=accounts)
    clock = SandboxClock(START, paused=True)
    async with Venue(journal_at(folder), market_setup(), clock=clock) as live:
        await live.submit("clearing", [SETTLEMENT])
        await live.submit(trader(0), [SubmitRfq(id="rfq", series=SERIES, quantity=LOT)])
        await live.advance(INTERVAL)
        watchers = [await live.subscribe(trader(n % accounts)) for n in range(SUBSCRIBERS)]
        steps = workload.opening + workload.steps
        await asyncio.gather(*(live.submit(trader(s.account), [command_for(s)]) for s in steps))
        updates = [(watcher.account, update) for watcher in watchers for update in watcher.drain()]
    copies: defaultdict[tuple[str, int], set[int]] = defaultdict(set)
    for account, update in updates:
        if update.events:
            copies[account, update.seq].add(id(update.events_json))
    return max(map(len, copies.values()))


def intervals(effort: Effort) -> list[Figure]:
    series = flexible_series(effort.size(1_000))
    with venue() as server:
        server.clock(paused=True)
        server.request_quotes(series)
        for account in range(CLIENTS):
            orders = (
                fields_of(Step("place", number, account, account % 2 == 0, MID_TICKS, LOT), symbol)
                for number, symbol in enumerate(series)
            )
            server.send(trader(account), [each | {"price": "50"} for each in orders])
        late = uvloop.run(_lateness(server, len(series)))
    label = f"Lateness of the last of {len(series):,} openings due together"
    detail = f"{CLIENTS} orders in each; the median is {statistics.median(late) * 1e3:,.0f} ms"
    return [Figure("opening_lateness_ms", label, max(late) * 1e3, " ms", detail)]


async def _lateness(server: Server, count: int) -> list[float]:
    """From the timer's due time until a subscriber has the opening, on a clock at real speed."""
    due, lead = server.now() + INTERVAL, timedelta(seconds=1)
    server.clock(advance_seconds=(INTERVAL - lead).total_seconds())
    async with stream(server, trader(CLIENTS)) as client, asyncio.timeout(PATIENCE_SECONDS):
        await client.recv()
        # The clock starts after this, so the figure errs on the late side.
        started = time.perf_counter()
        await asyncio.to_thread(server.clock, paused=False)
        late: list[float] = []
        while len(late) < count:
            text = await client.recv(decode=False)
            seconds = time.perf_counter() - started - lead.total_seconds()
            for event in decode_json(text).get("events", ()):
                if event["type"] == "interval_ended":
                    require(
                        datetime.fromisoformat(event["time"]) == due, "one ended at another time"
                    )
                    late.append(seconds)
    trades = server.call("official", "/v1/trades").json()["trades"]
    require(len(trades) == count * CLIENTS // 2, "the openings did not trade every order")
    return late


def snapshot(effort: Effort) -> list[Figure]:
    resting = effort.size(100_000, least=1_000)
    counter = "flexengine_snapshot_pause_seconds_count"
    with venue() as server:
        server.open()
        book, load = slices(SNAPSHOT_EVERY * 3 // 2, 1, resting=resting)
        uvloop.run(apply((server, book)))
        before = server.metric(counter)
        answers = uvloop.run(apply((server, load)))
        taken = server.metric(counter) - before
    require(taken > 0, "no snapshot was taken")
    answers.check_traded()
    label = f"Longest pause in answers, at full load with {resting:,} resting orders"
    detail = f"through {taken:.0f} snapshots, at {answers.rate:,.0f}/s"
    return [Figure("longest_pause_ms", label, answers.longest_gap_seconds * 1e3, " ms", detail)]
