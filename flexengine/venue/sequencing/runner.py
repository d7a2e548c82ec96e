"""Runs the engine, and notes in the open batch all that goes in and all that comes out."""

from collections.abc import Callable
from datetime import datetime
from itertools import chain

from flexengine.core.codec import encode
from flexengine.core.commands import Command
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.setup import VENUE
from flexengine.journal.records import JournalError, Record, as_array, decode_steps, encode_step
from flexengine.journal.recovery import Replica, replay
from flexengine.journal.store import Journal
from flexengine.venue.publishing.audience import PUBLIC, audiences
from flexengine.venue.publishing.end_of_day import close_day
from flexengine.venue.sequencing.batch import Answer, Batch, Submission


class EngineFault(Exception):
    """The engine raised part-way through a command. It has no rollback, so it must be rebuilt."""


class Runner:
    def __init__(self, engine: Engine, observe: Callable[[list[Event]], None]) -> None:
        self.engine = engine
        self.batch = Batch()
        self.audiences = audiences(engine.setup)
        self._setup = engine.setup
        self._observe = observe

    def step(self, now: datetime, *commands: Command) -> list[Event]:
        """Moves the clock, which fires what is due, and runs the venue's own commands."""
        engine, events = self.engine, []
        while now.date() > engine.now.date() and now >= engine.next_due:
            events += close_day(engine, self.batch.changes)
        events += engine.advance(now)
        for command in commands:
            events += engine.handle(command, VENUE, engine.now)
        self._keep(encode_step(engine.now, VENUE, commands), events, encode(events))
        return events

    def run(self, submission: Submission, now: datetime) -> None:
        """After an EngineFault, the batch holds nothing of this submission."""
        engine, sender, commands = self.engine, submission.sender, submission.commands
        if max(now, engine.now) >= engine.next_due:
            # A step of their own, so that timers' events are no part of an answer.
            self.step(now)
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
        except Exception as error:
            raise EngineFault from error
        if not has_retry:
            submission.answer = Answer(results, events, json, self.audiences.get(sender, PUBLIC))
        self.batch.commands += len(commands)
        self.batch.submissions.append(submission)
        self._keep(step, events, json)

    async def rebuild(self, journal: Journal, head: Record) -> None:
        """Makes another engine from the journal and the open batch, as a restart would."""
        replica = await Replica.from_snapshot(journal)
        await replica.catch_up(journal)
        assert replica.engine is not None
        events = replay(replica.engine, decode_steps(as_array(self.batch.steps_json)))
        if replica.head.hash != head.hash or events != self.batch.events:
            raise JournalError("the engine could not be rebuilt to the state that it had")
        self.engine = replica.engine

    def _keep(self, step: bytes, events: list[Event], json: bytes) -> None:
        batch = self.batch
        batch.steps_json.append(step)
        batch.step_bytes += len(step)
        if self.engine.setup is not self._setup:
            self._setup = self.engine.setup
            self.audiences = audiences(self._setup)
            batch.reconfigures = True
        if events:
            batch.events += events
            batch.events_json.append(json[1:-1])
            self._observe(events)
