"""One term as leader: commands into the engine, batches into the journal, and only then out.

There are at most two batches. The open one takes what the engine does, while the one before it
is being written. It is sealed as soon as the journal is free, so batches grow with the load.
"""

import asyncio
import time
from collections.abc import Callable, Coroutine, Sequence
from datetime import datetime
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import structlog

from flexengine.core.codec import encode
from flexengine.core.commands import Command, VenueStarted, VenueStopped
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.setup import VENUE
from flexengine.journal.records import JournalError, Record, as_array, encode_step
from flexengine.journal.recovery import Replica, replay
from flexengine.journal.store import Journal
from flexengine.venue.audience import EVERYTHING, PUBLIC, audiences
from flexengine.venue.batch import Answer, Batch, Gateway, Read, Submission, settle
from flexengine.venue.books import ChangedBooks
from flexengine.venue.clocks import Clock
from flexengine.venue.closings import close_day
from flexengine.venue.errors import CommandFailed, RateLimited, Unavailable
from flexengine.venue.history import first_answers
from flexengine.venue.lanes import Lanes, Throttle
from flexengine.venue.metrics import Metrics
from flexengine.venue.snapshots import Snapshots
from flexengine.venue.streams import Streams

# Commands between one look at the sockets and timers and the next.
_PASS_COMMANDS = 200
# Commands and events. A full batch waits for the journal, and then the lanes fill.
_FULL_BATCH = 10_000
_HEARTBEAT_SECONDS = 1.0
# A process that has stood still for this long was down, as far as responders could tell.
_STALL_SECONDS = 10.0
# An account that makes the engine raise waits this many times as long as the rebuild took.
_FAULT_PENALTY = 10
_FAULT = "the venue met a fault of its own; nothing was changed"
_BUSY_SECONDS = 0.01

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
        self._journal, self._clock, self._metrics, self._gateways, every = parts
        self._loop = asyncio.get_running_loop()
        self.engine = engine
        # The last durable record.
        self.head = replica.head
        self.audiences = audiences(engine.setup)
        self.lanes = Lanes(throttle)
        self.streams = Streams()
        self.snapshots = Snapshots(self._journal, self._metrics, every, replica.replayed)
        self.open = Batch()
        # Its result is what ended the term.
        self.ended: asyncio.Future[Exception] = self._loop.create_future()
        self._setup = engine.setup
        self._books = ChangedBooks()
        self._sealed: Batch | None = None
        self._writing: asyncio.Future[None] | None = None
        self._tasks: set[asyncio.Task[None]] = set()
        self._awake = False
        self._rebuilding = False
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_at = 0.0
        self._stepped_at = time.monotonic()

    def wake(self) -> None:
        if not self._awake:
            self._awake = True
            self._loop.call_soon(self._work)

    def read(
        self, look: Callable[[Engine], Any], then: Callable[[], None] | None = None
    ) -> "asyncio.Future[Any]":
        read = Read(look, then)
        if self.ended.done():
            settle(read.future, Unavailable("the venue has stopped trading"))
        self.open.reads.append(read)
        self.wake()
        return read.future

    def step(self, now: datetime, commands: Sequence[Command] = ()) -> list[Event]:
        """Moves the clock and runs the venue's own commands, ahead of every lane."""
        events: list[Event] = []
        while now.date() > self.engine.now.date() and now >= self.engine.next_due:
            events += close_day(self.engine, self.open.changes)
        events += self.engine.advance(now)
        now = self.engine.now
        for command in commands:
            events += self.engine.handle(command, VENUE, now)
        self._keep(encode_step(now, VENUE, commands), events, encode(events))
        return events

    def execute(self, submission: Submission) -> list[Event]:
        """Runs one command at once, for a gateway that takes turns by itself."""
        if self._rebuilding or self.open.size >= _FULL_BATCH:
            raise RateLimited("the venue is busy", _BUSY_SECONDS)
        self.lanes.charge(submission)
        submission.future.cancel()
        self.wake()
        now = self._clock.now()
        try:
            self._keep_time(now)
            ran = self._run(submission, now)
        except Exception as error:
            self._fail(error)
            raise Unavailable("the venue has stopped trading") from None
        if not ran:
            raise CommandFailed(_FAULT)
        return submission.results[0]

    async def end(self, cause: Exception) -> None:
        """Whatever was not yet published never will be."""
        self._fail(cause)
        for task in self._tasks:
            task.cancel()
        writing = [self._writing] if self._writing else []
        await asyncio.gather(*self._tasks, *writing, return_exceptions=True)
        await self.snapshots.cancel()

    def _work(self) -> None:
        self._awake = False
        if self.ended.done() or self._rebuilding:
            return
        try:
            self._run_pass()
            if self._sealed is None and not self._rebuilding:
                self._seal()
            if self.lanes and self.open.size < _FULL_BATCH:
                self.wake()
            self._set_alarm()
        except Exception as error:
            # A timer or a gateway's hook. Neither can be left out, so trading cannot go on.
            self._fail(error)

    def _run_pass(self) -> None:
        now, budget = self._clock.now(), _PASS_COMMANDS
        self._keep_time(now)
        while self.lanes and budget > 0 and self.open.size < _FULL_BATCH:
            submission, cost = self.lanes.take()
            budget -= cost or 1
            if not self._run(submission, now):
                return

    def _keep_time(self, now: datetime) -> None:
        engine = self.engine
        if engine.view.intervals_running() and now > engine.now:
            idle = (now - engine.now).total_seconds() / self._clock.speed
            quiet = time.monotonic() - self._stepped_at
            if (quiet if self._clock.sandbox else idle) > _STALL_SECONDS and not self._clock.paused:
                _log.warning("stalled", seconds=round(max(idle, quiet), 1))
                self.step(engine.now, [VenueStopped()])
                self.step(now, [VenueStarted()])
            elif quiet >= _HEARTBEAT_SECONDS and now < engine.next_due:
                self.step(now)
        self._fire_timers(now)

    def _fire_timers(self, now: datetime) -> None:
        due = self.engine.next_due
        if now >= due:
            self._metrics.lateness.observe((now - due).total_seconds() / self._clock.speed)
            self.step(now)

    def _run(self, submission: Submission, now: datetime) -> bool:
        """False if the engine raised. That step is never journalled."""
        engine, sender, commands = self.engine, submission.sender, submission.commands
        # What was due fires as a step of its own, so that it is no part of an answer.
        self._fire_timers(max(now, engine.now))
        engine.advance(now)
        now, before, handle = engine.now, engine.seq, engine.handle
        try:
            step = encode_step(now, sender, commands)
            results = submission.results = [handle(command, sender, now) for command in commands]
            events = list(chain.from_iterable(results))
            has_retry = len(events) != engine.seq - before
            if has_retry:
                events = [event for event in events if event.seq]
            json = encode(events)
        except Exception:
            _log.exception("engine_fault", account=sender)
            self._rebuilding = True
            self._spawn(self._rebuild(submission), submission)
            return False
        if not has_retry:
            audience = EVERYTHING if sender == VENUE else self.audiences.get(sender, PUBLIC)
            submission.answer = Answer(results, events, json, audience)
        self.open.size += len(commands)
        self.open.submissions.append(submission)
        self._keep(step, events, json)
        return True

    def _keep(self, step: bytes, events: list[Event], json: bytes) -> None:
        batch = self.open
        batch.steps_json.append(step)
        if events:
            batch.events += events
            batch.events_json.append(json[1:-1])
            batch.size += len(events)
        self._stepped_at = time.monotonic()
        if self.engine.setup is not self._setup:
            self._setup = self.engine.setup
            self.audiences = audiences(self._setup)
            self.streams.keep_only(self.audiences)
        for gateway in self._gateways if events else ():
            gateway.observe(events)

    def _seal(self) -> None:
        batch, engine = self.open, self.engine
        if not (batch.steps_json or batch.reads or self._books.due_in_seconds == 0):
            return
        self.open, self._sealed = Batch(), batch
        batch.seq, batch.time = engine.seq, engine.now
        if self.streams or any(gateway.wants_books for gateway in self._gateways):
            batch.books = self._books.after(batch.events, engine.view, at_once=bool(batch.reads))
        else:
            self._books.forget()
        for read in batch.reads:
            try:
                read.value = read.look(engine)
            except Exception as error:
                read.value = error
        for gateway in self._gateways:
            gateway.before_commit(batch)
        if not (batch.steps_json or batch.changes):
            self._publish(batch, b"[]")
            return
        steps, events = as_array(batch.steps_json), as_array(batch.events_json)
        record = self.head.followed_by(batch.seq, batch.time, steps, events)
        self._writing = asyncio.ensure_future(self._journal.append([record], batch.changes))
        self._writing.add_done_callback(partial(self._written, batch, record, time.monotonic()))
        self.snapshots.consider(engine, record, batch.size, self._writing)

    def _written(
        self, batch: Batch, record: Record, began: float, writing: "asyncio.Future[None]"
    ) -> None:
        try:
            writing.result()
            if self.ended.done():
                return
            self.head = record
            self._metrics.commit.observe(time.monotonic() - began)
            self._metrics.commands.inc(batch.size - len(batch.events))
            self._metrics.written.inc(len(record.steps) + len(record.events))
            self._publish(batch, record.events)
            self.wake()
        except asyncio.CancelledError:
            self._fail(Unavailable("a write was cut short"))
        except Exception as error:
            self._fail(error)

    def _publish(self, batch: Batch, events_json: bytes) -> None:
        slow = self.streams.slow_readers
        self.streams.publish(batch, events_json, self.lanes.throttle.max_unread_bytes)
        if self.streams.slow_readers > slow:
            self._metrics.slow_readers.inc(self.streams.slow_readers - slow)
        for gateway in self._gateways:
            gateway.after_commit(batch)
        for submission in batch.submissions:
            if submission.answer is None and not submission.future.done():
                self._spawn(self._answer_again(submission), submission)
            else:
                settle(submission.future, submission.answer)
        for read in batch.reads:
            if read.then is not None:
                read.then()
            settle(read.future, read.value)
        self._sealed = None

    async def _answer_again(self, submission: Submission) -> None:
        try:
            results = await first_answers(self._journal, submission.results)
        except JournalError as error:
            _log.error("history_failed", cause=str(error))
            return
        audience = self.audiences.get(submission.sender, PUBLIC)
        settle(submission.future, Answer(results, list(chain(*results)), None, audience))

    async def _rebuild(self, culprit: Submission) -> None:
        """The engine raised part-way, and has no rollback. Makes another, without that step."""
        began, account = time.monotonic(), culprit.sender
        self._metrics.faults.inc()
        if self._writing is not None:
            await asyncio.wait([self._writing])
        replica = await Replica.from_snapshot(self._journal)
        await replica.catch_up(self._journal)
        assert replica.engine is not None
        steps = replica.head._replace(steps=as_array(self.open.steps_json)).read_steps()
        if replica.head.hash != self.head.hash or replay(replica.engine, steps) != self.open.events:
            raise JournalError("the engine could not be rebuilt to the state that it had")
        self.engine, self._rebuilding = replica.engine, False
        failure = CommandFailed(_FAULT)
        settle(culprit.future, failure)
        if account != VENUE:
            self.lanes.bar(account, (time.monotonic() - began) * _FAULT_PENALTY)
            for behind in self.lanes.withdraw(account):
                settle(behind.future, failure)
        self.wake()

    def _spawn(self, work: Coroutine[Any, Any, None], submission: Submission) -> None:
        def finished(task: "asyncio.Task[None]") -> None:
            self._tasks.discard(task)
            settle(submission.future, Unavailable("the journal could not be read; try again"))
            if not task.cancelled() and isinstance(error := task.exception(), Exception):
                self._fail(error)

        task = self._loop.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(finished)

    def _set_alarm(self) -> None:
        """At least each second, for the heartbeat and in case the host's clock is changed."""
        now, clock = time.monotonic(), self._clock
        wait = _HEARTBEAT_SECONDS
        if not clock.paused:
            wait = min(wait, (self.engine.next_due - clock.now()).total_seconds() / clock.speed)
            if self.engine.view.intervals_running():
                wait = min(wait, self._stepped_at + _HEARTBEAT_SECONDS - now)
        if self._sealed is None and (books := self._books.due_in_seconds) is not None:
            wait = min(wait, books)
        if self._alarm is not None and self._alarm_at <= now + wait + 0.001:
            return
        if self._alarm is not None:
            self._alarm.cancel()
        self._alarm_at = now + wait
        self._alarm = self._loop.call_later(max(wait, 0.001), self._ring)

    def _ring(self) -> None:
        self._alarm = None
        self.wake()

    def _fail(self, cause: Exception) -> None:
        if self.ended.done():
            return
        self.ended.set_result(cause)
        if self._alarm is not None:
            self._alarm.cancel()
        message = "the venue has stopped trading; retry, with the same ids, when it is back"
        self.streams.end(message)
        for batch in filter(None, [self._sealed, self.open]):
            for waiting in (*batch.submissions, *batch.reads):
                settle(waiting.future, Unavailable(message))
        while self.lanes:
            settle(self.lanes.take()[0].future, Unavailable(message))
        for gateway in self._gateways:
            gateway.interrupted()
