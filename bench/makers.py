"""Market makers on a served venue: the cost of a quote, beside the release, and a ten-day soak."""

import asyncio
import statistics
import time
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack, ExitStack
from datetime import timedelta

import uvloop
from websockets.asyncio.client import ClientConnection

from bench import release
from bench.load import next_answer, stream
from bench.market import INTERVAL, SERIES, business_days, trader
from bench.measure import Effort, Figure, interleave, median_ratio, per_second, require
from bench.quoting import MAKERS, Quoting, unchanged_share
from bench.servers import HOST, PATIENCE_SECONDS, Server, token, venue
from bench.trials import client_trial
from bench.worker import in_worker
from flexengine.core.codec import encode

SWEEPS = 4
SUBSCRIBERS = 20
SOAK_DAYS = 10
SOAK_SWEEPS = 40
SOAK_CAP_BYTES = 2 * 1024**3

# Each maker's frames.
_Frames = list[list[bytes]]


class _Makers:
    """Each call sends the next sweeps to one server, and gives the CPU seconds that it used."""

    def __init__(self, server: Server, sweeps: int, *, in_place: bool) -> None:
        self._server, self._sweeps, self._in_place = server, sweeps, in_place
        self._quoting = Quoting()
        server.open(*self._quoting.symbols)
        self._send(1)
        self._quotes, self._bytes_before = 0, server.journal_bytes()

    def __call__(self) -> float:
        self._quotes += self._sweeps * MAKERS * len(self._quoting.symbols)
        return self._send(self._sweeps)

    def journal_bytes_per_quote(self) -> float:
        return (self._server.journal_bytes() - self._bytes_before) / self._quotes

    def _send(self, sweeps: int) -> float:
        frames: _Frames = [[] for _ in range(MAKERS)]
        for sweep in self._quoting.sweeps(sweeps):
            for own, prices in zip(frames, sweep, strict=True):
                own.append(encode(self._quoting.mass_quote(prices, in_place=self._in_place)))
        return uvloop.run(_quote(self._server, frames))


def makers(effort: Effort) -> list[Figure]:
    sweeps = effort.size(SWEEPS, least=2)
    with venue() as replacing, venue() as in_place, venue(environment=release.environment()) as old:
        runs = [
            _Makers(server, sweeps, in_place=server is in_place)
            for server in (replacing, in_place, old)
        ]
        *ours, theirs = interleave(effort.rounds, *runs)
        stored = [run.journal_bytes_per_quote() for run in runs]
    quoting = Quoting()
    sides = sweeps * MAKERS * len(quoting.symbols) * 2
    unchanged = unchanged_share(list(quoting.sweeps(1 + sweeps * effort.rounds)))
    rates = [f"{per_second(sides, each)} against {per_second(sides, theirs)}" for each in ours]
    return [
        Figure(
            "makers_vs_release",
            "Quote sides for a second of the server's CPU, beside the release",
            median_ratio(theirs, ours[0]),
            "×",
            rates[0],
            at_least=1.6,
        ),
        Figure(
            "makers_in_place_vs_release",
            "The same with `in_place`",
            median_ratio(theirs, ours[1]),
            "×",
            f"{rates[1]}; {unchanged:.0%} of sides do not change",
            at_least=3,
        ),
        Figure(
            "journal_bytes_per_quote",
            "Journal on disk for a two-sided quote",
            stored[0],
            " bytes",
            f"{stored[1]:,.0f} with `in_place`; the release's is {stored[2]:,.0f}",
            at_most=150,
        ),
    ]


def client(effort: Effort) -> list[Figure]:
    sweeps = effort.size(16, least=2)
    with ExitStack() as stack:
        trials = []
        for environment, in_place in ((None, False), (None, True), (release.environment(), False)):
            server = stack.enter_context(venue(environment=environment))
            server.open(*Quoting().symbols)
            arguments = f"http://{HOST}:{server.port}", token(trader(0)), sweeps, in_place
            trials.append(stack.enter_context(in_worker(environment, client_trial, *arguments)))
        *ours, theirs = interleave(effort.rounds, *trials)
    labels = {
        "client_cpu": "The Python client's CPU for a quote, beside the release's",
        "client_cpu_in_place": "The same with `in_place`",
    }
    figures = []
    for (key, label), seconds in zip(labels.items(), ours, strict=True):
        detail = " against ".join(f"{statistics.median(s) * 1e6:.1f} µs" for s in (seconds, theirs))
        ratio = median_ratio(seconds, theirs)
        figures.append(Figure(f"{key}_vs_release", label, ratio, "×", detail, at_most=0.5))
    return figures


def search(effort: Effort) -> list[Figure]:
    few, many = 2, effort.size(20, least=4)
    with venue() as quiet, venue() as busy:
        trials = [_search_trial(quiet, few), _search_trial(busy, many)]
        quick, slow = interleave(4 * effort.rounds, *trials)
    quotes = MAKERS * len(Quoting().symbols)
    label = f"Finding one's own trades: cost from {few * quotes:,} to {many * quotes:,} quotes"
    detail = ", then ".join(f"{statistics.median(run) * 1e3:.1f} ms" for run in (quick, slow))
    return [Figure("search_growth", label, median_ratio(slow, quick), "×", detail, at_most=2)]


def _search_trial(server: Server, sweeps: int) -> Callable[[], float]:
    """A maker trades once in each half of its quoting, and then asks for the day's trades."""
    quote, symbol = _Makers(server, sweeps // 2, in_place=True), Quoting().symbols[0]
    for number in range(2):
        quote()
        deal = {"series": symbol, "quantity": 10, "price": 2, "id": f"voice{number}"}
        parties = {"buyer": trader(0), "seller": trader(1)}
        server.send("official", [{"type": "record_trade", **deal, **parties}])

    def find() -> float:
        began = time.perf_counter()
        trades = server.call(trader(0), "/v1/events?type=trade").json()["events"]
        require(len(trades) == 2, "the search did not find the trades")
        return time.perf_counter() - began

    return find


def soak(effort: Effort) -> list[Figure]:
    quoting, sweeps = Quoting(), effort.size(SOAK_SWEEPS, least=2)
    resident, late = [], []
    with venue() as server:
        server.cap_address_space(SOAK_CAP_BYTES)
        for day in business_days(SOAK_DAYS):
            server.go_to(day)
            server.open(*quoting.symbols)
            late.append(_soak_day(server, quoting, sweeps))
            resident.append(server.resident_bytes())
    quotes = sweeps * MAKERS * len(quoting.symbols)
    # Ids are kept through the next business day, so the third day is the first that is typical.
    label = f"The server's memory after {SOAK_DAYS} days of quoting, beside day 3"
    megabytes = ", ".join(f"{each / 1e6:.0f}" for each in resident)
    detail = f"{quotes:,} quotes a day, under a 2 GiB cap; MB each day: {megabytes}"
    lateness = "Lateness of an opening amid that quoting, on the worst day"
    median = f"the median is {statistics.median(late) * 1e3:.0f} ms"
    return [
        Figure("soak_memory_growth", label, resident[-1] / resident[2], "×", detail, at_most=1.1),
        Figure("soak_lateness_ms", lateness, max(late) * 1e3, " ms", median),
    ]


def _soak_day(server: Server, quoting: Quoting, sweeps: int) -> float:
    """Half of the makers use `in_place`, and half send each quote under an id of its own."""
    frames: _Frames = [[] for _ in range(MAKERS)]
    for sweep in quoting.sweeps(sweeps):
        for maker, prices in enumerate(sweep):
            singly = maker % 2 == 0
            made = (
                quoting.place_quotes(prices)
                if singly
                else quoting.mass_quote(prices, in_place=True)
            )
            frames[maker].append(encode(made))
    lead, late = timedelta(milliseconds=150), []
    server.clock(paused=True)
    server.request_quotes([SERIES])
    server.clock(advance_seconds=(INTERVAL - lead).total_seconds())

    async def await_opening(watcher: ClientConnection) -> None:
        # The clock starts after this, so the figure errs on the late side.
        due = time.perf_counter() + lead.total_seconds()
        await asyncio.to_thread(server.clock, paused=False)
        while b'"interval_ended"' not in await watcher.recv(decode=False):
            pass
        late.append(time.perf_counter() - due)

    uvloop.run(_quote(server, frames, await_opening))
    return late[0]


async def _quote(
    server: Server,
    frames: _Frames,
    watch: Callable[[ClientConnection], Awaitable[None]] | None = None,
) -> float:
    """The server's CPU seconds, from the first quote until every subscriber has everything."""
    async with AsyncExitStack() as stack, asyncio.timeout(PATIENCE_SECONDS):
        streams = [stream(server, trader(number)) for number in range(SUBSCRIBERS)]
        clients = [await stack.enter_async_context(each) for each in streams]
        for each in clients:
            await each.recv(decode=False)
        began = server.cpu_seconds()
        watchers = clients[MAKERS:]
        first = [watch(watchers.pop())] if watch else []
        watching = asyncio.gather(*map(next_answer, watchers))
        await asyncio.gather(*first, *map(_send, clients, frames))
        # An empty list is answered after all that has been published.
        for each in watchers:
            await each.send("[]")
        await watching
        return server.cpu_seconds() - began


async def _send(maker: ClientConnection, frames: list[bytes]) -> None:
    for frame in frames:
        await maker.send(frame, text=True)
        answer = await next_answer(maker)
        require(b'"rejected"' not in answer, f"a quote was refused: {answer[:300]!r}")
