"""A stretch of the journal, command by command, with the state from which it starts."""

from collections.abc import AsyncIterator, Iterator
from datetime import date, datetime, timedelta
from typing import NamedTuple

from flexengine.contracts.times import DAY, at
from flexengine.core.commands import Command
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.setup import VENUE, Setup
from flexengine.journal.records import JournalError, Record, Step, microseconds
from flexengine.journal.recovery import Replica, compare, replay
from flexengine.journal.store import Journal

__all__ = ["Entry", "Excerpt", "excerpt"]

# The time, the sender, the command (None when only the clock moved), and the events.
Entry = tuple[datetime, str, Command | None, list[Event]]

_INSTANT = timedelta(microseconds=1)


class Excerpt(NamedTuple):
    """It holds the seed. There is no `snapshot` if it starts where the journal does."""

    setup: Setup
    start: datetime
    snapshot: bytes | None
    entries: list[Entry]


async def excerpt(journal: Journal, day: date | None = None) -> Excerpt:
    """One day, or else the whole journal. Its events are checked against those recorded."""
    head = await journal.head()
    if head.number == 0:
        raise JournalError(f"the journal in {journal.name} has no records")
    first = await journal.record(1)
    first_day, last_day = first.time.date(), head.time.date()
    if day is not None and not first_day <= day <= last_day:
        raise JournalError(
            f"the journal runs from {first_day} to {last_day}, so {day} is not in it"
        )
    begins, ends = at(day or first_day), at((day or last_day) + DAY) - _INSTANT
    number = await journal.find("microseconds", microseconds(begins))
    replica = await Replica.from_snapshot(journal, before=number)
    await replica.follow(journal, max(number - 1, 1))
    assert replica.engine is not None
    last = min(await journal.find("microseconds", microseconds(ends) + 1), head.number)
    builder = _ExcerptBuilder(replica.engine, begins, ends)
    async for record in _records(journal, replica.head, last):
        builder.add(record)
    return builder.finish()


class _ExcerptBuilder:
    """Records do not end at midnight, so the first and last may be partly another day's."""

    def __init__(self, engine: Engine, begins: datetime, ends: datetime) -> None:
        self._engine, self._begins, self._ends = engine, begins, ends
        is_first_day = engine.now >= begins
        self._excerpt = Excerpt(engine.setup, engine.now, None, []) if is_first_day else None

    def add(self, record: Record) -> None:
        compare(record, [event for step in record.read_steps() for event in self._step(step)])

    def finish(self) -> Excerpt:
        assert self._excerpt is not None
        return self._excerpt

    def _step(self, step: Step) -> Iterator[Event]:
        engine = self._engine
        if self._excerpt is None and step.time >= self._begins:
            yield from engine.advance(self._begins - _INSTANT)
            self._excerpt = Excerpt(engine.setup, engine.now, engine.snapshot(), [])
        if self._excerpt is None:
            yield from replay(engine, [step])
            return
        if engine.now <= self._ends:
            time = min(step.time, self._ends)
            yield from self._add_entry(time, VENUE, None, engine.advance(time))
        if step.time > self._ends:
            yield from replay(engine, [step])
            return
        for command in step.commands:
            events = engine.handle(command, step.sender, engine.now)
            yield from self._add_entry(
                step.time, step.sender, command, [e for e in events if e.seq]
            )

    def _add_entry(
        self, time: datetime, sender: str, command: Command | None, events: list[Event]
    ) -> list[Event]:
        assert self._excerpt is not None
        if command is not None or events:
            self._excerpt.entries.append((time, sender, command, events))
        return events


async def _records(journal: Journal, after: Record, last: int) -> AsyncIterator[Record]:
    async for page in journal.pages(after, last):
        for record in page:
            yield record
