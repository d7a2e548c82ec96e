"""The live venue, as gateways see it. Nothing comes out of it before it is durable."""

import asyncio
from collections import Counter
from collections.abc import AsyncGenerator, Callable, Iterator, Sequence
from contextlib import aclosing, contextmanager
from datetime import date, datetime, timedelta
from functools import partial
from typing import Self, TypeVar

from flexengine.core.commands import Command, Configure, Disconnected
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.queries import Queries
from flexengine.core.setup import VENUE, Setup
from flexengine.core.views import Preview
from flexengine.inputs.problems import InputError
from flexengine.journal.lineage import Lineage
from flexengine.journal.store import LAST_KEY, Journal
from flexengine.venue.clocks import Clock, RealClock, SandboxClock
from flexengine.venue.errors import RateLimited, Unavailable
from flexengine.venue.failover.leadership import Leadership
from flexengine.venue.failover.takeover import accounts_to_remove, check_applied
from flexengine.venue.metrics import Metrics
from flexengine.venue.publishing.audience import PUBLIC, Audience, audiences
from flexengine.venue.publishing.end_of_day import Closing, read_closing
from flexengine.venue.publishing.history import Search, scan
from flexengine.venue.publishing.order_status import OrderStatus, find_orders
from flexengine.venue.publishing.subscriptions import Subscription
from flexengine.venue.sequencing.batch import CommitListener
from flexengine.venue.sequencing.read_turns import ReadTurns
from flexengine.venue.sequencing.sequencer import Sequencer, Services
from flexengine.venue.sequencing.snapshots import SNAPSHOT_EVERY
from flexengine.venue.sequencing.submission import Answer, Submission
from flexengine.venue.settings import Throttle

__all__ = ["Venue"]

_LONGEST_ADVANCE = timedelta(days=366)

_T = TypeVar("_T")


class Venue:
    """A running market: it takes commands, answers reads, and publishes what happens.

    While it is not `ready`, whatever needs the market raises Unavailable.
    With `secret_seed`, the seed in `setup` is ignored: one is drawn once, and kept in the journal.
    """

    def __init__(
        self,
        journal: Journal,
        setup: Setup,
        *,
        clock: Clock | None = None,
        secret_seed: bool = False,
        throttle: Throttle | None = None,
        snapshot_every: int = SNAPSHOT_EVERY,
    ) -> None:
        self.clock = clock or RealClock()
        self.metrics = metrics = Metrics()
        self._journal = journal
        self._listeners: list[CommitListener] = []
        services = Services(journal, self.clock, metrics, self._listeners, snapshot_every)
        self._lead = lead = Leadership(services, setup, secret_seed, throttle or Throttle())
        self._running: asyncio.Task[None] | None = None
        self._connections: Counter[str] = Counter()
        self._read_turns = ReadTurns()
        metrics.ready.set_function(lambda: self.ready)
        metrics.seq.set_function(lambda: self.seq or lead.followed)
        metrics.clock_jump.set_function(lambda: self.clock.jump_seconds)
        metrics.connected.set_function(lambda: len(self._connections))
        metrics.waiting.set_function(
            lambda: lead.sequencer.waiting_commands if lead.sequencer else 0
        )
        metrics.subscriptions.set_function(
            lambda: lead.sequencer.publisher.subscriptions if lead.sequencer else 0
        )

    def attach(self, gateway: CommitListener) -> None:
        """It hears of what happens from now on. The rest, a restart's cancels too, is history."""
        self._listeners.append(gateway)

    def detach(self, gateway: CommitListener) -> None:
        self._listeners.remove(gateway)

    async def start(self) -> None:
        """Returns once it trades or stands by. Raises InputError if it can do neither."""
        self._running = asyncio.create_task(self._lead.run())
        await self._until(self._lead.started)

    async def wait_ready(self) -> None:
        await self._until(self._lead.leading)

    async def wait_stopped(self) -> None:
        """Returns after `close`. If trading stops for good by itself, it raises the cause."""
        if self._running is not None:
            await asyncio.shield(self._running)

    async def close(self) -> None:
        """Answers what it has taken, halts, and writes a snapshot."""
        self._lead.stopping.set()
        if self._running is not None and not self._running.done():
            await self.wait_stopped()

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    @property
    def ready(self) -> bool:
        sequencer = self._lead.sequencer
        return sequencer is not None and not sequencer.ended.done()

    @property
    def seq(self) -> int:
        """That of the latest durable event, or 0 while it is not ready."""
        return self._lead.sequencer.head.seq if self._lead.sequencer else 0

    @property
    def engine(self) -> Engine:
        """For an attached gateway, to read. It is ahead of the journal: send nothing of it yet."""
        return self._trading().engine

    @property
    def lineage(self) -> Lineage:
        """By this, a client that resumes learns that the venue was restored from a backup."""
        self._trading()
        return self._lead.lineage

    def now(self) -> datetime:
        return self.clock.now()

    def audience(self, account: str, *, strategies: bool = False) -> Audience:
        sequencer = self._lead.sequencer
        known = sequencer.audiences if sequencer else audiences(self._lead.setup)
        return known.get(account, PUBLIC).with_strategies(strategies)

    def submit(
        self, sender: str, commands: Sequence[Command], *, strategies: bool = False
    ) -> "asyncio.Future[Answer]":
        """An account's commands run in the order given. Await the answer now, or later.

        It raises InputError, RateLimited or Unavailable at once. The answer may raise Unavailable
        or CommandFailed.
        """
        sequencer = self._trading()
        if sender == VENUE:
            raise ValueError("the sender must be an account")
        submission = Submission(sender, commands, strategies)
        try:
            sequencer.submit(submission)
        except RateLimited:
            self.metrics.rate_limited.inc()
            raise
        return submission.future

    def execute(self, sender: str, command: Command) -> list[Event]:
        """For an attached gateway: runs a command now, and gives its events before the commit.

        They are in the full view, and a retry's is one `Repeated`. It raises what `submit` does.
        """
        if sender == VENUE:
            raise ValueError("the sender must be an account")
        return self._trading().execute(Submission(sender, [command]))

    async def closing(self, day: date) -> Closing | None:
        """Positions and limits as a day ended, or as they stand. None before the first day."""
        today, standing = await self._read(lambda e: (e.now.date(), Closing.of(e.view)))
        return standing if day >= today else await read_closing(self._journal, day)

    async def read(self, look: Callable[[Queries], _T], *, account: str = VENUE) -> _T:
        """`look` must copy what it wants, as the views do. What it raises is raised here.

        Name the account that asked, so that it waits behind its own reads and no one else does.
        """
        if account == VENUE:
            return await self._read(lambda engine: look(engine.view))
        return await self._read_in_turn(account, lambda engine: look(engine.view))

    async def preview(self, sender: str, command: Command) -> Preview:
        return await self._read_in_turn(sender, lambda engine: engine.preview(command, sender))

    async def history(self, account: str, search: Search, *, limit: int) -> list[Event]:
        """Fewer than `limit` means that there are no more."""
        found: list[Event] = []
        async with aclosing(self.scan(account, search)) as pages:
            async for page in pages:
                found += page
                if len(found) >= limit:
                    break
        return found[:limit]

    def scan(self, account: str, search: Search) -> AsyncGenerator[list[Event], None]:
        """All of a search, a page at a time, as the account sees it."""
        sequencer, audience = self._trading(), self.audience(account, strategies=search.strategies)
        pages = scan(self._journal, sequencer.index, sequencer.head, audience, search)
        return self._read_turns.pages(account, pages)

    async def order_status(self, account: str, id: str) -> list[OrderStatus]:
        """What became of today's order with this id. A quote has a status for each of its sides."""
        first, last = await self._read_in_turn(
            account, lambda engine: (engine.view.first_event(account, id), engine.seq)
        )
        if first is None:
            return []
        within = Search(after=first - 1, before=last + 1)
        return await find_orders(partial(self.scan, account), account, id, within)

    async def subscribe(self, account: str, *, strategies: bool = False) -> Subscription:
        """A snapshot, and then all that follows it. To resume, `scan` up to the snapshot's seq."""
        sequencer, audience = self._trading(), self.audience(account, strategies=strategies)
        publisher = sequencer.publisher
        subscription = publisher.add(account, audience)

        def build(engine: Engine) -> None:
            publisher.build_snapshot(subscription, engine.view, engine.seq, self.now())

        try:
            async with self._read_turns.turn(account, build) as build_a_slice:
                while subscription.snapshot is None:
                    await sequencer.read(build_a_slice, partial(publisher.go_live, subscription))
        except BaseException:
            subscription.close()
            raise
        return subscription

    def connect(self, account: str) -> None:
        """Pair each with a `disconnect`. When the last has gone, the engine is told."""
        self._connections[account] += 1

    def disconnect(self, account: str) -> None:
        self._connections[account] -= 1
        if self._connections[account] <= 0:
            del self._connections[account]
            if self.ready:
                self._send(Disconnected(account=account), behind=account)

    @contextmanager
    def connected(self, account: str) -> Iterator[None]:
        self.connect(account)
        try:
            yield
        finally:
            self.disconnect(account)

    async def configure(self, setup: Setup, *, throttle: Throttle | None = None) -> None:
        """Raises InputError if the engine refuses. A standby keeps them for when it leads."""
        if self._lead.has_lead:
            sequencer = self._trading()
            seeded = self._lead.with_seed(setup, sequencer.engine)
            if seeded != sequencer.engine.setup:
                removed = accounts_to_remove(sequencer.engine, seeded)
                check_applied((await self._send(Configure(setup=seeded))).events, removed)
            sequencer.set_throttle(throttle or self._lead.throttle)
        self._lead.setup, self._lead.throttle = setup, throttle or self._lead.throttle

    def commit(self) -> "asyncio.Future[None]":
        """Is done once all that has run is durable and published, with every changed book."""
        return self._read(lambda _: None)

    def request_commit(self) -> None:
        """Has a batch sealed, with or without commands, so that a gateway can add its rows."""
        self._trading().request_commit()

    async def gateway_state(self, prefix: str, *, last: str | None = None) -> dict[str, bytes]:
        """The durable rows with this prefix, or from it to `last` inclusive, in key order."""
        return (await self._journal.state(prefix, last or prefix + LAST_KEY))[1]

    async def next_due(self) -> datetime:
        return await self._read(lambda engine: engine.next_due)

    async def set_clock(self, *, speed: float | None = None, paused: bool | None = None) -> None:
        """Like `advance` and `skip`, it raises InputError on the real clock."""
        self._sandbox().change(speed=speed, paused=paused)
        await self._tick()

    async def advance(self, span: timedelta) -> None:
        """Returns once all that fell due has been published."""
        clock = self._sandbox()
        if not timedelta() <= span <= _LONGEST_ADVANCE:
            raise InputError(f"the clock moves forward, by {_LONGEST_ADVANCE.days} days at most")
        await self._tick()
        clock.set(clock.now() + span)
        await self._tick()

    async def skip(self) -> None:
        """To the next timer: the end of an interval, a bell, a clearing run or midnight."""
        clock = self._sandbox()
        await self._tick()
        clock.set(max(clock.now(), self._trading().engine.next_due))
        await self._tick()

    def _sandbox(self) -> SandboxClock:
        self._trading()
        if not isinstance(self.clock, SandboxClock):
            raise InputError("this venue runs on the real clock; only a sandbox's can be moved")
        return self.clock

    async def _tick(self) -> None:
        """Journals the time, and brings subscribers' books up to date."""
        await asyncio.gather(self._send(), self.commit())

    def _send(self, *commands: Command, behind: str = VENUE) -> "asyncio.Future[Answer]":
        sequencer, submission = self._trading(), Submission(VENUE, commands)
        sequencer.submit_own(submission, behind)
        return submission.future

    def _read(self, look: Callable[[Engine], _T]) -> "asyncio.Future[_T]":
        return self._trading().read(look)

    async def _read_in_turn(self, account: str, look: Callable[[Engine], _T]) -> _T:
        async with self._read_turns.turn(account, look) as timed:
            return await self._read(timed)

    def _trading(self) -> Sequencer:
        sequencer = self._lead.sequencer
        if sequencer is None or sequencer.ended.done():
            raise Unavailable("this venue is not trading: it is a standby, starting or stopped")
        return sequencer

    async def _until(self, event: asyncio.Event) -> None:
        assert self._running is not None, "start the venue first"
        waiting = asyncio.create_task(event.wait())
        try:
            await asyncio.wait([waiting, self._running], return_when=asyncio.FIRST_COMPLETED)
        finally:
            waiting.cancel()
        if self._running.done():
            self._running.result()
            raise Unavailable("the venue has stopped")
