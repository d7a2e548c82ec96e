"""Recovery: the last snapshot, and then the records since, each checked against its events."""

import asyncio
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

import structlog

from flexengine.core.codec import decode_json, encode
from flexengine.core.commands import Configure
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.journal.records import ORIGIN, JournalError, Record, Snapshot, Step
from flexengine.journal.store import Journal

_ANY_RECORD = 2**62

_log = structlog.get_logger()


class Replica:
    """An engine that follows a journal. It has none until the first record, which starts one."""

    def __init__(self, engine: Engine | None = None, head: Record = ORIGIN) -> None:
        self.engine = engine
        self.head = head
        # What a restart would have to repeat since the snapshot that it began with.
        self.replayed = 0

    @staticmethod
    async def from_snapshot(journal: Journal) -> "Replica":
        """Passes over a damaged snapshot: the records can make it again, and are checked."""
        before = _ANY_RECORD
        while (snapshot := await journal.snapshot(before)) is not None:
            record = await journal.record(snapshot.record)
            try:
                state = snapshot.unpack(record)
            except JournalError as error:
                _log.warning("snapshot_skipped", journal=journal.name, cause=str(error))
                before = snapshot.record
            else:
                return Replica(await asyncio.to_thread(restored, snapshot, state), record)
        return Replica()

    async def catch_up(self, journal: Journal) -> None:
        head = await journal.head()
        if head.number <= self.head.number and head.hash != self.head.hash:
            raise JournalError(
                f"the journal no longer holds record {self.head.number} as it was written: "
                "the store has lost or changed records"
            )
        async for page in journal.pages(self.head, head.number):
            for record in page:
                self.apply(record)

    def apply(self, record: Record) -> None:
        steps = list(record.read_steps())
        if self.engine is None:
            self.engine = _started(steps.pop(0) if steps else None)
        try:
            events = replay(self.engine, steps)
        except Exception as error:
            raise JournalError(f"record {record.number} cannot be replayed: {error!r}") from error
        recomputed = encode(events)
        if recomputed != record.events:
            _compare(record, recomputed)
        self.replayed += 1 + len(events) + sum(len(step.commands) for step in steps)
        self.head = record


def replay(engine: Engine, steps: Iterable[Step]) -> list[Event]:
    events: list[Event] = []
    for time, sender, commands in steps:
        events += engine.advance(time)
        now = engine.now
        for command in commands:
            events += engine.handle(command, sender, now)
    # A retry's `Repeated` is no part of the record.
    return [event for event in events if event.seq]


def restored(snapshot: Snapshot, state: bytes) -> Engine:
    try:
        return Engine.restore(state)
    except ValueError as error:
        message = f"the snapshot at record {snapshot.record} cannot be read: {error}"
        raise JournalError(message) from None


def _started(first: Step | None) -> Engine:
    if first is None or not first.commands or not isinstance(first.commands[0], Configure):
        raise JournalError("record 1 should hold the venue's settings")
    return Engine.start(first.commands[0].setup, first.time)


def _compare(record: Record, recomputed: bytes) -> None:
    for was, now in zip_longest(decode_json(record.events), decode_json(recomputed)):
        if not _agrees(was, now):
            shown = [encode(each).decode() if each else "no event" for each in (was, now)]
            raise JournalError(
                f"record {record.number} does not replay to the events that were published, "
                f"at seq {(was or now)['seq']}\n  recorded:   {shown[0]}\n"
                f"  recomputed: {shown[1]}\n"
                "If another release wrote it, start that release and stop it cleanly first."
            )


def _agrees(recorded: Any, recomputed: Any) -> bool:
    """Only recorded fields count, so that a later release may add one."""
    if isinstance(recorded, dict) and isinstance(recomputed, dict):
        return all(_agrees(value, recomputed.get(name)) for name, value in recorded.items())
    if isinstance(recorded, list) and isinstance(recomputed, list):
        return len(recorded) == len(recomputed) and all(map(_agrees, recorded, recomputed))
    return bool(recorded == recomputed)
