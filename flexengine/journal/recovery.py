"""Recovery: the last snapshot, and then the records since, each checked against its events."""

import asyncio
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from flexengine import __version__
from flexengine.core.codec import decode_json, encode
from flexengine.core.commands import Configure
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.journal.records import ORIGIN, JournalError, Record, Snapshot, Step
from flexengine.journal.releases import release_of
from flexengine.journal.store import ANY_RECORD, Journal
from flexengine.logs import get_logger

# The field in which each of these events gives a refusal's wording.
_WORDING_FIELD: dict[object, str] = {"rejected": "message", "rfq_cancelled": "note"}

_log = get_logger(__name__)


class Replica:
    """An engine that follows a journal. It has none until the first record, which starts one."""

    def __init__(self, engine: Engine | None = None, head: Record = ORIGIN) -> None:
        self.engine = engine
        self.head = head
        # What a restart would have to repeat since the snapshot that it began with.
        self.replayed = 0

    @staticmethod
    async def from_snapshot(journal: Journal, *, before: int = ANY_RECORD) -> "Replica":
        """Passes over a damaged snapshot: the records can make it again, and are checked."""
        async for snapshot in journal.snapshots(before=before):
            record = await journal.record(snapshot.record)
            try:
                state = snapshot.unpack(record)
            except JournalError as error:
                _log.warning("snapshot_skipped", journal=journal.name, cause=str(error))
            else:
                return Replica(await asyncio.to_thread(_restore_engine, snapshot, state), record)
        return Replica()

    async def catch_up(self, journal: Journal) -> None:
        last = await journal.find("seq", ANY_RECORD) - 1
        if last < self.head.number:
            raise lost(self.head)
        await self.follow(journal, last)

    async def follow(self, journal: Journal, last: int) -> None:
        async for page in journal.pages(self.head, last):
            await self.apply_all(journal, page)

    async def apply_all(self, journal: Journal, records: Iterable[Record]) -> None:
        """Applies records that have been checked, and names the release behind a failure."""
        for record in records:
            try:
                self.apply(record)
            except JournalError as error:
                release = await release_of(journal, record.number)
                if release in (None, __version__):
                    raise
                raise JournalError(
                    f"{error}\nRelease {release} wrote it, and this is {__version__}. "
                    "To upgrade, first start that release and stop it cleanly."
                ) from None

    def apply(self, record: Record) -> None:
        steps = record.read_steps()
        if self.engine is None:
            self.engine = _first_engine(steps)
        else:
            try:
                events = replay(self.engine, steps)
            except Exception as error:
                message = f"record {record.number} cannot be replayed: {error!r}"
                raise JournalError(message) from error
            compare(record, events)
            commands = sum(len(step.commands) for step in steps)
            self.engine.prepare_snapshot(commands)
            self.replayed += 1 + commands + len(events)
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


def _restore_engine(snapshot: Snapshot, state: bytes) -> Engine:
    try:
        return Engine.restore(state)
    except ValueError as error:
        message = f"the snapshot at record {snapshot.record} cannot be read: {error}"
        raise JournalError(message) from None


def _first_engine(steps: list[Step]) -> Engine:
    match steps:
        case [Step(time, _, [Configure(setup=setup)])]:
            return Engine.start(setup, time)
    raise JournalError("record 1 should hold the venue's settings, and nothing else")


def lost(record: Record) -> JournalError:
    return JournalError(
        f"the journal no longer holds record {record.number} as it was written: "
        "the store has lost commits, as a fail-over to an asynchronous replica can"
    )


def compare(record: Record, events: list[Event]) -> None:
    recomputed = encode(events)
    if recomputed == record.events:
        return
    for was, now in zip_longest(decode_json(record.events), decode_json(recomputed)):
        if not _agrees(was, now):
            shown = [encode(each).decode() if each else "no event" for each in (was, now)]
            raise JournalError(
                f"record {record.number} does not replay to the events that were published, "
                f"at seq {(was or now)['seq']}\n  recorded:   {shown[0]}\n"
                f"  recomputed: {shown[1]}"
            )


def _agrees(recorded: Any, recomputed: Any) -> bool:
    """Only recorded fields count, so that a later release may add one, or reword a refusal."""
    if isinstance(recorded, dict) and isinstance(recomputed, dict):
        wording = _WORDING_FIELD.get(recorded.get("type"))
        return all(n == wording or _agrees(was, recomputed.get(n)) for n, was in recorded.items())
    if isinstance(recorded, list) and isinstance(recomputed, list):
        return len(recorded) == len(recomputed) and all(map(_agrees, recorded, recomputed))
    return bool(recorded == recomputed)
