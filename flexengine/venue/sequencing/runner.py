"""Runs the engine, and notes in the open batch all that goes in and all that comes out."""

from collections.abc import Sequence
from datetime import datetime
from itertools import chain
from time import perf_counter

from flexengine.core.commands import Command
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.setup import VENUE
from flexengine.journal.records import JournalError, Record, decode_steps, encode_step
from flexengine.journal.recovery import Replica, replay
from flexengine.journal.store import Changes, Journal
from flexengine.venue.publishing.audience import PUBLIC, audiences
from flexengine.venue.publishing.end_of_day import close_day
from flexengine.venue.publishing.routing import EventGroup
from flexengine.venue.sequencing.batch import Batch, CommitListener
from flexengine.venue.sequencing.submission import Submission

# A list always runs this far with nothing in between, and on to its end if that is quick.
_UNBROKEN_COMMANDS = 20
_FIRST_SLICE_SECONDS = 0.005
# The rest runs in shorter slices.
_SLICE_SECONDS = 0.001


class EngineFault(Exception):
    """The engine raised part-way through a command. It has no rollback, so it must be rebuilt."""


class Runner:
    """Owns the engine and the open batch. Nothing else changes either."""

    def __init__(self, engine: Engine, changes: Changes, listeners: list[CommitListener]) -> None:
        """`changes` commit with the first batch."""
        self.engine = engine
        self.audiences = audiences(engine.setup)
        self._setup = engine.setup
        self._listeners = listeners
        self._batch = Batch(engine.seq, engine.now)
        self._batch.changes = changes

    @property
    def has_steps(self) -> bool:
        return self._batch.has_steps

    @property
    def is_full(self) -> bool:
        return self._batch.is_full

    def seal(self) -> Batch:
        """Gives up the open batch, and opens the next."""
        sealed, self._batch = self._batch, Batch(self.engine.seq, self.engine.now)
        return sealed

    def step(self, now: datetime, *commands: Command) -> list[Event]:
        """Moves the clock, which fires what is due, and runs the venue's own commands."""
        engine, events = self.engine, []
        while now.date() > engine.now.date() and now >= engine.next_due:
            events += close_day(engine, self._batch.changes)
        events += engine.advance(now)
        for command in commands:
            events += engine.handle(command, VENUE, engine.now)
        self._keep(encode_step(engine.now, VENUE, commands), 0, EventGroup(events))
        return events

    def run(self, submission: Submission, now: datetime) -> None:
        """Runs the submission's next slice. After an EngineFault, the batch holds none of that."""
        engine, sender, done = self.engine, submission.sender, len(submission.results)
        if max(now, engine.now) >= engine.next_due:
            # A step of their own, so that timers' events are no part of an answer.
            self.step(now)
        engine.advance(now)
        before = engine.seq
        try:
            results = self._handle(submission.commands, done, sender)
            step = encode_step(engine.now, sender, submission.commands[done : done + len(results)])
            events = results[0] if len(results) == 1 else list(chain.from_iterable(results))
            has_retry = len(events) != engine.seq - before
            group = EventGroup([event for event in events if event.seq] if has_retry else events)
        except Exception as error:
            raise EngineFault from error
        audience = self.audiences.get(sender, PUBLIC)
        submission.add_slice(results, None if has_retry else group, audience)
        if submission.has_run:
            self._batch.submissions.append(submission)
        self._keep(step, len(results), group)

    async def rebuild(self, journal: Journal, head: Record) -> None:
        """Makes another engine from the journal and the open batch, as a restart would."""
        replica = await Replica.from_snapshot(journal)
        await replica.catch_up(journal)
        assert replica.engine is not None
        events = replay(replica.engine, decode_steps(self._batch.steps_json))
        if replica.head.hash != head.hash or events != self._batch.events:
            raise JournalError("the engine could not be rebuilt to the state that it had")
        self.engine = replica.engine
        self._setup = self.engine.setup

    def _handle(self, commands: Sequence[Command], done: int, sender: str) -> list[list[Event]]:
        handle, now = self.engine.handle, self.engine.now
        if len(commands) <= _UNBROKEN_COMMANDS:
            return [handle(command, sender, now) for command in commands]
        until = perf_counter() + (_SLICE_SECONDS if done else _FIRST_SLICE_SECONDS)
        results: list[list[Event]] = []
        for count, command in enumerate(commands[done:], done + 1):
            results.append(handle(command, sender, now))
            if count >= _UNBROKEN_COMMANDS and perf_counter() > until:
                break
        return results

    def _keep(self, step: bytes, commands: int, group: EventGroup) -> None:
        self._batch.add(step, commands, group, self.engine.now)
        if self.engine.setup is not self._setup:
            self._setup = self.engine.setup
            self.audiences = audiences(self._setup)
            self._batch.reconfigures = True
        if group.events:
            for listener in self._listeners:
                listener.observe(group.events)
