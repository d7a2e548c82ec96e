"""One term as leader: commands into the engine, batches into the journal, and only then out.

There are at most two batches. The open one takes what the engine does, while the one before it
is being written. It is sealed as soon as the journal is free, so batches grow with the load.
"""

import asyncio
import time
from collections.abc import Callable
from datetime import datetime
from functools import partial
from traceback import format_exc
from typing import Any, NamedTuple

import structlog

from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.setup import VENUE
from flexengine.journal.records import Record, as_array
from flexengine.journal.recovery import Replica
from flexengine.journal.store import Journal
from flexengine.venue.clocks import Clock
from flexengine.venue.errors import CommandFailed, RateLimited, Unavailable
from flexengine.venue.metrics import Metrics
from flexengine.venue.publishing.audience import PUBLIC
from flexengine.venue.publishing.books import ChangedBooks
from flexengine.venue.publishing.subscriptions import Streams
from flexengine.venue.sequencing.batch import Batch, Gateway, Read, Submission, settle
from flexengine.venue.sequencing.fair_queue import Lanes
from flexengine.venue.sequencing.retries import Retries
from flexengine.venue.sequencing.runner import EngineFault, Runner
from flexengine.venue.sequencing.snapshots import Snapshots
from flexengine.venue.sequencing.timekeeper import Timekeeper
from flexengine.venue.settings import Throttle

# Commands between one look at the sockets and timers and the next.
_PASS_COMMANDS = 200
_BUSY_SECONDS = 0.01
# An account that makes the engine raise waits this many times as long as the rebuild took.
_FAULT_PENALTY = 10
_FAULT = "the venue met a fault of its own; nothing was changed"
_STOPPED = "the venue has stopped trading; retry, with the same ids, when it is back"

_log = structlog.get_logger()


class Parts(NamedTuple):
    """What outlasts a term."""

    journal: Journal
    clock: Clock
    metrics: Metrics
    gateways: list[Gateway]
    snapshot_every: int


class Sequencer:
    def __init__(self, parts: Parts, engine: Engine, replica: Replica, throttle: Throttle) -> None:
        self._journal, clock, self._metrics, self._gateways, every = parts
        self._loop = asyncio.get_running_loop()
        # The last durable record.
        self.head = replica.head
        self.runner = Runner(engine, self._observe)
        self.lanes = Lanes(throttle)
        self.retries = Retries(self._journal, self.lanes)
        self.streams = Streams(self._metrics)
        self.timekeeper = Timekeeper(self.runner, clock, self._metrics, self.wake)
        self.snapshots = Snapshots(self._journal, self._metrics, every, replica.replayed)
        # Its result is what ended the term.
        self.ended: asyncio.Future[Exception] = self._loop.create_future()
        self._books = ChangedBooks()
        self._sealed: Batch | None = None
        self._writing: asyncio.Future[None] | None = None
        self._awake = False
        self._rebuilding: asyncio.Task[None] | None = None

    def wake(self) -> None:
        if not self._awake:
            self._awake = True
            self._loop.call_soon(self._work)

    def read(
        self, look: Callable[[Engine], Any], then: Callable[[], None] | None = None
    ) -> "asyncio.Future[Any]":
        read = Read(look, then)
        if self.ended.done():
            settle(read.future, Unavailable(_STOPPED))
        self.runner.batch.reads.append(read)
        self.wake()
        return read.future

    def execute(self, submission: Submission) -> list[Event]:
        """Runs one command at once, for a gateway that takes turns by itself."""
        if self._rebuilding or self.runner.batch.is_full:
            raise RateLimited("the venue is busy", _BUSY_SECONDS)
        self.lanes.charge(submission)
        submission.future.cancel()
        self.wake()
        try:
            ran = self._run(submission, self.timekeeper.catch_up())
        except Exception as error:
            self.fail(error)
            raise Unavailable(_STOPPED) from None
        if not ran:
            raise CommandFailed(_FAULT)
        return submission.results[0]

    def fail(self, cause: Exception) -> None:
        """Ends the term. Whatever is not yet published never will be."""
        if self.ended.done():
            return
        self.ended.set_result(cause)
        self.timekeeper.stop()
        self.streams.end(_STOPPED)
        self.retries.abandon()
        for batch in filter(None, [self._sealed, self.runner.batch]):
            for future in batch.futures():
                settle(future, Unavailable(_STOPPED))
        while self.lanes:
            settle(self.lanes.take()[0].future, Unavailable(_STOPPED))
        for gateway in list(self._gateways):
            gateway.interrupted()

    async def end(self) -> None:
        self.fail(Unavailable(_STOPPED))
        pending = filter(None, [self._rebuilding, self._writing])
        await asyncio.gather(*pending, self.retries.finish(), return_exceptions=True)
        await self.snapshots.cancel()

    def _work(self) -> None:
        self._awake = False
        if self.ended.done() or self._rebuilding:
            return
        try:
            if not self._run_pass():
                return
            if self._sealed is None:
                self._seal()
            if self.lanes and not self.runner.batch.is_full:
                self.wake()
            if self._sealed is None:
                self.timekeeper.set_alarm(self._books.due_in_seconds)
            else:
                self.timekeeper.keep_alarm()
        except Exception as error:
            # A timer or a gateway's hook. Neither can be left out, so trading cannot go on.
            self.fail(error)

    def _run_pass(self) -> bool:
        now, budget = self.timekeeper.catch_up(), _PASS_COMMANDS
        while self.lanes and budget > 0 and not self.runner.batch.is_full:
            submission, cost = self.lanes.take()
            budget -= cost or 1
            if not self._run(submission, now):
                return False
        return True

    def _run(self, submission: Submission, now: datetime) -> bool:
        try:
            self.runner.run(submission, now)
        except EngineFault:
            # As text: a logger that shows a traceback's variables could show the seed.
            _log.error("engine_fault", account=submission.sender, exception=format_exc())
            self._rebuilding = self._loop.create_task(self._rebuild(submission))
            return False
        except Exception:
            settle(submission.future, Unavailable(_STOPPED))
            raise
        return True

    def _observe(self, events: list[Event]) -> None:
        for gateway in self._gateways:
            gateway.observe(events)

    def _seal(self) -> None:
        batch, engine = self.runner.batch, self.runner.engine
        if not (batch.steps_json or batch.reads or self._books.due_in_seconds == 0):
            return
        self.runner.batch, self._sealed = Batch(), batch
        batch.seq, batch.time = engine.seq, engine.now
        if self.streams:
            batch.books = self._books.after(batch, engine.view)
        else:
            self._books.forget()
        for read in batch.reads:
            read.take(engine)
        for gateway in self._gateways:
            gateway.before_commit(batch)
        if batch.steps_json or batch.changes:
            self._write(batch)
        else:
            self._publish(batch, b"[]")

    def _write(self, batch: Batch) -> None:
        steps, events = as_array(batch.steps_json), as_array(batch.events_json)
        record = self.head.followed_by(batch.seq, batch.time, steps, events)
        self._writing = asyncio.ensure_future(self._journal.append([record], batch.changes))
        self._writing.add_done_callback(partial(self._written, batch, record, time.monotonic()))
        if batch.steps_json:
            self.timekeeper.recorded()
        self.snapshots.consider(self.runner.engine, record, batch.size, self._writing)

    def _written(
        self, batch: Batch, record: Record, began: float, writing: "asyncio.Future[None]"
    ) -> None:
        try:
            writing.result()
            if self.ended.done():
                return
            self.head = record
            self._publish(batch, record.events)
            # These come behind the answers' callbacks, so that neither delays an answer.
            self.wake()
            self._loop.call_soon(self._tidy, batch, record, time.monotonic() - began)
        except asyncio.CancelledError:
            self.fail(Unavailable(_STOPPED))
        except Exception as error:
            self.fail(error)

    def _publish(self, batch: Batch, events_json: bytes) -> None:
        if batch.reconfigures:
            self.streams.keep_only(self.runner.audiences)
        self.streams.publish(batch, events_json, self.lanes.throttle.max_unread_bytes)
        for gateway in self._gateways:
            gateway.after_commit(batch)
        for submission in batch.submissions:
            if submission.answer is not None:
                settle(submission.future, submission.answer)
            elif not submission.future.done():
                audience = self.runner.audiences.get(submission.sender, PUBLIC)
                self.retries.answer(submission, audience)
        for read in batch.reads:
            read.finish()
        self._sealed = None

    def _tidy(self, batch: Batch, record: Record, seconds: float) -> None:
        self._metrics.committed(batch.commands, record, seconds)
        if not self._rebuilding:
            # A little at a time, while peers are reading their answers.
            self.runner.engine.prepare_snapshot(batch.commands)

    async def _rebuild(self, culprit: Submission) -> None:
        began, account = time.monotonic(), culprit.sender
        self._metrics.faults.inc()
        try:
            if self._writing is not None:
                await asyncio.wait([self._writing])
            await self.runner.rebuild(self._journal, self.head)
        except Exception as error:
            self.fail(error)
        finally:
            settle(culprit.future, CommandFailed(_FAULT))
        self._rebuilding = None
        if account != VENUE:
            self.lanes.bar(account, (time.monotonic() - began) * _FAULT_PENALTY)
            for behind in self.lanes.withdraw(account):
                settle(behind.future, CommandFailed(_FAULT))
        self.wake()
