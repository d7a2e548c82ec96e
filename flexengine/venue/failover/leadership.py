"""From start to stop: recover, wait for the lead, trade, and step down if the journal says so."""

import asyncio
import secrets
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import structlog

from flexengine.core.commands import Configure, VenueStarted, VenueStopped
from flexengine.core.engine import Engine
from flexengine.core.events import Event, Rejected
from flexengine.core.setup import VENUE, Setup
from flexengine.inputs.problems import InputError
from flexengine.journal.records import ORIGIN, JournalError, as_array, as_recorded, encode_step
from flexengine.journal.recovery import Replica, lost
from flexengine.journal.releases import note_release
from flexengine.journal.store import Changes, Interrupted
from flexengine.venue.clocks import SandboxClock
from flexengine.venue.errors import Unavailable
from flexengine.venue.sequencing.runner import Runner
from flexengine.venue.sequencing.sequencer import Parts, Sequencer
from flexengine.venue.settings import Throttle

_POLL_SECONDS = 0.1
_RETRY_SECONDS = 0.25
# A host's clock may be stepped back a little. The engine's then stands still until it catches up.
_CLOCK_SLACK = timedelta(minutes=1)
_CLOCK_KEY = "venue/clock"

_log = structlog.get_logger()


class _UncleanStop(Interrupted):
    """It is no cause to step down: whoever is about to upgrade must hear of it."""


class Leadership:
    def __init__(self, parts: Parts, setup: Setup, secret_seed: bool, throttle: Throttle) -> None:
        self.setup = setup
        self.throttle = throttle
        # The term in progress, once it is ready to trade.
        self.sequencer: Sequencer | None = None
        self.leading = asyncio.Event()
        # From the moment that it has the lead, which is before it is ready.
        self.has_lead = False
        # The seq up to which it has followed the journal, while it does not trade.
        self.followed = 0
        # Set once it trades or stands by.
        self.started = asyncio.Event()
        self.stopping = asyncio.Event()
        self._parts = parts
        self._journal = parts.journal
        self._secret_seed = secret_seed
        # The last record of its own last term.
        self._published = ORIGIN
        self._complaint = ""

    async def run(self) -> None:
        await self._journal.open(create=True)
        try:
            while not self.stopping.is_set():
                try:
                    await self._serve_a_term()
                except _UncleanStop:
                    raise
                except Interrupted as error:
                    if not (self._journal.has_standbys and self.started.is_set()):
                        raise
                    self._complain("stepped_down", error)
                    await self._journal.resign()
                    await self._pause(_RETRY_SECONDS)
        finally:
            await self._journal.close()

    def with_seed(self, setup: Setup, engine: Engine | None) -> Setup:
        if not self._secret_seed:
            return setup
        seed = secrets.randbits(63) if engine is None else engine.setup.seed
        return setup.model_copy(update={"seed": seed})

    async def _serve_a_term(self) -> None:
        replica = await self._wait_for_lead()
        if replica is None:
            return
        holding, self.has_lead = asyncio.create_task(self._journal.hold()), True
        try:
            await replica.catch_up(self._journal)
            sequencer = await self._take_over(replica)
            await self._trade(sequencer, holding)
        finally:
            self.has_lead = False
            holding.cancel()
            await asyncio.gather(holding, return_exceptions=True)

    async def _wait_for_lead(self) -> Replica | None:
        journal = self._journal
        if not journal.has_standbys:
            if not await journal.lead():
                raise journal.in_use()
            return await Replica.from_snapshot(journal)
        replica = await Replica.from_snapshot(journal)
        await self._check_journal()
        while not self.stopping.is_set():
            try:
                await replica.catch_up(journal)
                self.followed = replica.head.seq
                if await journal.lead():
                    return replica
            except Interrupted as error:
                # It keeps what it has followed, so it would notice a store that lost records.
                self._complain("journal_unreachable", error)
                await journal.resign()
                await self._pause(_RETRY_SECONDS)
            if not self.started.is_set():
                _log.info("standing_by", journal=journal.name)
                self._compare_settings(replica.engine)
                self.started.set()
            await self._pause(_POLL_SECONDS)
        return None

    def _compare_settings(self, engine: Engine | None) -> None:
        """Better known now than at a takeover: it may even be another group's journal."""
        if engine is not None:
            own = self.with_seed(self.setup, engine)
            if names := [name for name, value in own if value != getattr(engine.setup, name)]:
                _log.warning("settings_differ", journal=self._journal.name, settings=names)

    async def _take_over(self, replica: Replica) -> Sequencer:
        """Downtime is a halt from the last record. It is applied before any overdue timer."""
        await self._check_journal()
        if await self._journal.head() != replica.head:
            raise lost(replica.head)
        is_new = replica.engine is None
        engine = replica.engine or await self._found(replica)
        clock = self._parts.clock
        if not clock.sandbox and clock.now() < engine.now - _CLOCK_SLACK:
            raise JournalError(
                f"this host's clock reads {clock.now():%Y-%m-%d %H:%M:%S}, but the journal "
                f"has reached {engine.now:%Y-%m-%d %H:%M:%S}; put the clock right first"
            )
        if isinstance(clock, SandboxClock):
            clock.set(engine.now)
        sequencer = Sequencer(self._parts, engine, replica, self.throttle)
        if not is_new:
            runner = sequencer.runner
            await note_release(self._journal, runner.batch.changes, replica.head.number + 1)
            runner.step(engine.now, VenueStopped())
            now = clock.now()
            self._bring_in_settings(runner, now)
            runner.step(now, VenueStarted())
        return sequencer

    def _bring_in_settings(self, runner: Runner, now: datetime) -> None:
        """A refusal stops a start, which someone is watching, but never a takeover."""
        setup = self.with_seed(self.setup, runner.engine)
        if setup == runner.engine.setup:
            return
        try:
            check_accepted(runner.step(now, *as_recorded([Configure(setup=setup)])))
        except InputError as error:
            if not self.started.is_set():
                raise
            _log.error("settings_refused", cause=str(error))

    async def _found(self, replica: Replica) -> Engine:
        """The first record holds the settings and the seed."""
        clock, changes = self._parts.clock, Changes()
        now = clock.origin if isinstance(clock, SandboxClock) else clock.now()
        step = encode_step(now, VENUE, [Configure(setup=self.with_seed(self.setup, None))])
        record = replica.head.followed_by(0, now, as_array([step]), b"[]")
        changes.put(_CLOCK_KEY, b"sandbox" if clock.sandbox else b"real")
        await note_release(self._journal, changes, record.number)
        replica.apply(record)
        await self._journal.append([record], changes)
        _log.info("journal_created", journal=self._journal.name)
        assert replica.engine is not None
        return replica.engine

    async def _check_journal(self) -> None:
        await self._journal.check_not_barred()
        number = self._published.number
        if number and await self._journal.read(number, number) != [self._published]:
            raise lost(self._published)
        # A sandbox's clock would carry a real journal into the future, for good.
        kept, sandbox = await self._journal.row(_CLOCK_KEY), self._parts.clock.sandbox
        if kept == b"real" and sandbox:
            message = "runs on the real clock; leave out --start, or use a new data folder"
            raise JournalError(f"the journal in {self._journal.name} {message}")
        if kept == b"sandbox" and not sandbox:
            message = "is a sandbox's; give --start, or use a new data folder"
            raise JournalError(f"the journal in {self._journal.name} {message}")

    async def _trade(self, sequencer: Sequencer, holding: "asyncio.Task[None]") -> None:
        stopping = asyncio.create_task(self.stopping.wait())
        # At any stage: the first commit and the last can hang like any other.
        holding.add_done_callback(partial(_lost_hold, sequencer))
        try:
            await _committed(sequencer)
            self.sequencer, self._complaint = sequencer, ""
            self._parts.metrics.leaderships.inc()
            _log.info("leading", journal=self._journal.name, seq=sequencer.head.seq)
            self.leading.set()
            self.started.set()
            ends: list[asyncio.Future[Any]] = [sequencer.ended, stopping]
            await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
            self._stop_taking()
            if sequencer.ended.done():
                raise sequencer.ended.result()
            try:
                await self._stop_cleanly(sequencer)
            except Interrupted as error:
                raise _UncleanStop(f"the stop was not clean: {error}") from None
        except Exception as error:
            # Said now, since a write that hangs holds up everything that follows.
            _log.error("trading_stopped", journal=self._journal.name, cause=str(error))
            raise
        finally:
            self._stop_taking()
            stopping.cancel()
            self._published, self.followed = sequencer.head, sequencer.head.seq
            await sequencer.end()

    def _stop_taking(self) -> None:
        self.sequencer = None
        self.leading.clear()

    async def _stop_cleanly(self, sequencer: Sequencer) -> None:
        """Ends with a snapshot, so that an upgrade never replays old commands under new logic."""
        await _committed(sequencer)
        while sequencer.lanes:
            await _committed(sequencer)
        sequencer.runner.step(sequencer.timekeeper.catch_up(), VenueStopped())
        sequencer.timekeeper.stop()
        await _committed(sequencer)
        await sequencer.retries.finish()
        await sequencer.snapshots.take_last(sequencer.runner.engine, sequencer.head)
        _log.info("stopped", journal=self._journal.name, seq=sequencer.head.seq)

    def _complain(self, event: str, error: Interrupted) -> None:
        """Once for each cause, however many times it is tried again."""
        if str(error) != self._complaint:
            self._complaint = str(error)
            _log.warning(event, journal=self._journal.name, cause=self._complaint)

    async def _pause(self, seconds: float) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self.stopping.wait(), seconds)


def check_accepted(events: list[Event]) -> None:
    for event in events:
        if isinstance(event, Rejected):
            rule = f" (rule {event.rule})" if event.rule else ""
            raise InputError(f"the new settings are refused: {event.message}{rule}")


def _lost_hold(sequencer: Sequencer, holding: "asyncio.Task[None]") -> None:
    if not holding.cancelled() and isinstance(cause := holding.exception(), Exception):
        sequencer.fail(cause)


async def _committed(sequencer: Sequencer) -> None:
    try:
        await sequencer.read(lambda _: None)
    except Unavailable:
        raise sequencer.ended.result() from None
