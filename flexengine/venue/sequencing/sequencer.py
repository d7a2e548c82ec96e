"""One term as leader: commands into the engine, batches into the journal, and only then out.

There are at most two batches. The open one takes what the engine does, while the one before it
is being written. It is sealed as soon as the journal is free, so batches grow with the load.

    FairQueue ──► Runner ──► Committer ──► Publisher, answers and reads

Each of those owns its own state and knows none of the others. The sequencer moves work between
them, and the Timekeeper wakes it when there is no traffic.
"""

import asyncio
from collections.abc import Callable
from datetime import datetime
from time import perf_counter
from traceback import format_exc
from typing import Any, NamedTuple

from flexengine.core.commands import VenueStarted, VenueStopped
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.setup import VENUE
from flexengine.core.views import BookView
from flexengine.journal.index import EventIndex
from flexengine.journal.records import Record
from flexengine.journal.recovery import Replica
from flexengine.journal.store import Journal
from flexengine.logs import get_logger
from flexengine.venue.clocks import Clock
from flexengine.venue.errors import CommandFailed, RateLimited, Unavailable
from flexengine.venue.metrics import Metrics
from flexengine.venue.publishing.audience import Audience
from flexengine.venue.publishing.publisher import Publisher
from flexengine.venue.sequencing.batch import Batch, CommitListener
from flexengine.venue.sequencing.committer import Committer
from flexengine.venue.sequencing.fair_queue import FairQueue
from flexengine.venue.sequencing.retries import Retries
from flexengine.venue.sequencing.runner import EngineFault, Runner
from flexengine.venue.sequencing.submission import Read, Submission, settle
from flexengine.venue.sequencing.timekeeper import Timekeeper
from flexengine.venue.settings import Throttle

# How long commands run between one look at the sockets and timers and the next.
_PASS_SECONDS = 0.001
_BUSY_SECONDS = 0.01
# An account that makes the engine raise waits this many times as long as the rebuild took.
_FAULT_PENALTY = 10
# How often it looks for volatilities to imply, and how long it rests between slices of them.
_VALUES_CHECK_SECONDS = 1.0
_VALUES_REST_SECONDS = 0.005
_STOPPED = "the venue has stopped trading; retry, with the same ids, when it is back"

_log = get_logger(__name__)


class Services(NamedTuple):
    """What a venue has for as long as it runs, from one term as leader to the next."""

    journal: Journal
    clock: Clock
    metrics: Metrics
    listeners: list[CommitListener]
    snapshot_every: int


class _Sealed(NamedTuple):
    """A batch on its way to the journal, and all that goes out once it is there."""

    batch: Batch
    books: list[BookView]
    reads: list[Read]


class Sequencer:
    """Puts every input in one order, and lets nothing out before it is durable."""

    def __init__(
        self, services: Services, runner: Runner, replica: Replica, throttle: Throttle
    ) -> None:
        self._journal, self._clock, self._metrics, self._listeners, snapshot_every = services
        self._loop = asyncio.get_running_loop()
        # Its result is what ended the term.
        self.ended: asyncio.Future[Exception] = self._loop.create_future()
        self.publisher = Publisher(self._metrics)
        self._queue = FairQueue(throttle)
        self._runner = runner
        self._committer = Committer(self._journal, self._metrics, replica, snapshot_every)
        self._timekeeper = Timekeeper(self._clock, self._wake)
        self._retries = Retries(self._journal, self._queue.count_waiting)
        # What waits for the open batch to be sealed.
        self._reads: list[Read] = []
        self._commit_is_requested = False
        self._sealed: _Sealed | None = None
        self._is_awake = False
        self._is_stopping = False
        self._rebuilding: asyncio.Task[None] | None = None
        self._valuing = self._loop.call_later(_VALUES_CHECK_SECONDS, self._prepare_values)

    @property
    def engine(self) -> Engine:
        """To read only. It is ahead of the journal."""
        return self._runner.engine

    @property
    def audiences(self) -> dict[str, Audience]:
        return self._runner.audiences

    @property
    def head(self) -> Record:
        """The last durable record."""
        return self._committer.head

    @property
    def index(self) -> EventIndex:
        return self._committer.index

    @property
    def waiting_commands(self) -> int:
        return self._queue.waiting

    def set_throttle(self, throttle: Throttle) -> None:
        self._queue.throttle = throttle

    def submit(self, submission: Submission) -> None:
        """Raises RateLimited."""
        self._queue.admit(submission)
        self._wake()

    def submit_own(self, submission: Submission, behind: str) -> None:
        """One of the venue's own, which runs after whatever that account has sent."""
        self._queue.add(behind, submission)
        self._wake()

    def execute(self, submission: Submission) -> list[Event]:
        """Runs one command at once, for a gateway that takes turns by itself."""
        if self._rebuilding or self._runner.is_full:
            raise RateLimited("the venue is busy", _BUSY_SECONDS)
        self._queue.charge(submission)
        submission.future.cancel()
        self._wake()
        try:
            ran = self._run(submission, self._keep_time())
        except Exception as error:
            self.fail(error)
            raise Unavailable(_STOPPED) from None
        if not ran:
            raise _fault(submission)
        return submission.results[0]

    def read(
        self, look: Callable[[Engine], Any], then: Callable[[], None] | None = None
    ) -> "asyncio.Future[Any]":
        read = Read(look, then)
        if self.ended.done():
            settle(read.future, Unavailable(_STOPPED))
        else:
            self._reads.append(read)
            self._wake()
        return read.future

    def request_commit(self) -> None:
        self._commit_is_requested = True
        self._wake()

    async def committed(self) -> None:
        """Returns once all that has run is published, or raises what ended the term."""
        try:
            await self.read(lambda _: None)
        except Unavailable:
            raise self.ended.result() from None

    async def stop(self) -> None:
        """Ends with a snapshot, so that an upgrade never replays old commands under new logic."""
        await self.committed()
        while self._queue:
            await self.committed()
        self._runner.step(self._keep_time(), VenueStopped())
        self._is_stopping = True
        await self.committed()
        await self._retries.finish()
        await self._committer.write_last_snapshot(self.engine)

    def fail(self, cause: Exception) -> None:
        """Ends the term. Whatever is not yet published never will be."""
        if self.ended.done():
            return
        self.ended.set_result(cause)
        self._timekeeper.cancel_alarm()
        self._valuing.cancel()
        self.publisher.end(_STOPPED)
        self._retries.abandon()
        unanswered: list[Submission | Read] = [*self._runner.seal().submissions, *self._reads]
        if self._sealed is not None:
            unanswered += [*self._sealed.batch.submissions, *self._sealed.reads]
        while self._queue:
            unanswered.append(self._queue.pop())
        for each in unanswered:
            settle(each.future, Unavailable(_STOPPED))
        for listener in list(self._listeners):
            listener.interrupted()

    async def end(self) -> None:
        self.fail(Unavailable(_STOPPED))
        if self._rebuilding is not None:
            await asyncio.wait([self._rebuilding])
        await self._retries.finish()
        await self._committer.close()

    def _wake(self) -> None:
        if not self._is_awake:
            self._is_awake = True
            self._loop.call_soon(self._work)

    def _work(self) -> None:
        self._is_awake = False
        if self.ended.done() or self._rebuilding:
            return
        try:
            if not self._run_pass():
                return
            if self._sealed is None:
                self._seal()
            if self._queue and not self._runner.is_full:
                self._wake()
            # A write is waiting for the GIL, and will wake the sequencer when it is done.
            elif self._sealed is None or not self._timekeeper.has_alarm:
                self._set_alarm()
        except Exception as error:
            # A timer or a listener. Neither can be left out, so trading cannot go on.
            self.fail(error)

    def _keep_time(self) -> datetime:
        """Does what has fallen due, and gives the time."""
        runner, engine = self._runner, self._runner.engine
        if self._is_stopping:
            return engine.now
        now, stalled = self._timekeeper.read()
        if stalled:
            runner.step(engine.now, VenueStopped())
            runner.step(now, VenueStarted())
        elif now >= engine.next_due:
            late_seconds = (now - engine.next_due).total_seconds() / self._clock.speed
            self._metrics.lateness.observe(late_seconds)
            runner.step(now)
        elif not runner.has_steps and self._timekeeper.heartbeat_in_seconds(engine) <= 0:
            runner.step(now)
        return now

    def _set_alarm(self) -> None:
        timekeeper, engine = self._timekeeper, self.engine
        due = None if self._is_stopping else engine.next_due
        if self._sealed is None and not self._is_stopping:
            heartbeat = timekeeper.heartbeat_in_seconds(engine)
            timekeeper.set_alarm(due, heartbeat, self.publisher.books_due_in_seconds)
        else:
            timekeeper.set_alarm(due)

    def _run_pass(self) -> bool:
        """Says whether the engine is still sound."""
        queue, now = self._queue, self._keep_time()
        began = last = perf_counter()
        while last - began < _PASS_SECONDS and not self._runner.is_full:
            submission = queue.first()
            if submission is None:
                break
            if not self._run(submission, now):
                queue.pop()
                return False
            ended = perf_counter()
            queue.spent(ended - last)
            last = ended
            if submission.has_run:
                queue.pop()
        return True

    def _run(self, submission: Submission, now: datetime) -> bool:
        try:
            self._runner.run(submission, now)
        except EngineFault:
            # As text: a logger that shows a traceback's variables could show the seed.
            _log.error("engine_fault", account=submission.sender, exception=format_exc())
            self._rebuilding = self._loop.create_task(self._rebuild(submission))
            return False
        return True

    def _seal(self) -> None:
        is_wanted = self._runner.has_steps or self._reads or self._commit_is_requested
        if not (is_wanted or self.publisher.books_due_in_seconds == 0):
            return
        batch, engine, reads = self._runner.seal(), self.engine, self._reads
        self._reads, self._commit_is_requested = [], False
        self._sealed = _Sealed(batch, [], reads)
        # A read must not find books newer than those that its reader's stream has carried.
        self._sealed.books.extend(
            self.publisher.note_sealed(
                batch.groups, engine.view, reconfigured=batch.reconfigures, flush=bool(reads)
            )
        )
        for read in reads:
            read.take(engine)
        for listener in self._listeners:
            listener.before_commit(batch)
        if batch.has_steps:
            self._timekeeper.note_record()
        if batch.has_steps or batch.changes:
            self._committer.write(batch, engine, self._written)
        else:
            self._publish()

    def _written(self, error: BaseException | None) -> None:
        if error is not None:
            self.fail(error if isinstance(error, Exception) else Unavailable(_STOPPED))
        elif not self.ended.done():
            try:
                commands = self._publish().commands
            except Exception as fault:
                self.fail(fault)
                return
            # These come behind the answers' callbacks, so that neither delays an answer.
            self._wake()
            self._loop.call_soon(self._prepare_snapshot, commands)

    def _publish(self) -> Batch:
        assert self._sealed is not None
        batch, books, reads = self._sealed
        if batch.reconfigures:
            self.publisher.drop_changed(self.audiences)
        most_unread = self._queue.throttle.max_unread_bytes
        self.publisher.publish(batch.seq, batch.time, batch.groups, books, most_unread)
        for listener in self._listeners:
            listener.after_commit(batch)
        for submission in batch.submissions:
            if not submission.has_retry:
                submission.answer(submission.results)
            elif not submission.future.done():
                self._retries.answer(submission)
        for read in reads:
            read.finish()
        self._sealed = None
        return batch

    def _prepare_snapshot(self, commands: int) -> None:
        """A little at a time, while peers are reading their answers."""
        if not self._rebuilding:
            self.engine.prepare_snapshot(commands)

    def _prepare_values(self) -> None:
        """Works through newly imported option prices, so that no order has to wait for them."""
        is_done = self._rebuilding is not None or self.engine.prepare_values()
        wait = _VALUES_CHECK_SECONDS if is_done else _VALUES_REST_SECONDS
        self._valuing = self._loop.call_later(wait, self._prepare_values)

    async def _rebuild(self, culprit: Submission) -> None:
        began, account = perf_counter(), culprit.sender
        self._metrics.faults.inc()
        try:
            await self._committer.settled()
            await self._runner.rebuild(self._journal, self.head)
        except Exception as error:
            self.fail(error)
        finally:
            settle(culprit.future, _fault(culprit))
        self._rebuilding = None
        if account != VENUE:
            self._queue.block(account, (perf_counter() - began) * _FAULT_PENALTY)
            for behind in self._queue.withdraw(account):
                settle(behind.future, _fault(behind))
        self._wake()


def _fault(submission: Submission) -> CommandFailed:
    done = len(submission.results)
    outcome = f"only the first {done:,} commands were run" if done else "nothing was changed"
    return CommandFailed(f"the venue met a fault of its own; {outcome}")
