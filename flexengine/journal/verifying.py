"""Checks a whole journal, where a restart checks only what follows the last snapshot."""

from datetime import datetime
from typing import NamedTuple

import msgspec

from flexengine.core.codec import decode_events
from flexengine.core.snapshot.compare import is_same_state
from flexengine.journal.index.segments import Segment, read_end
from flexengine.journal.records import ORIGIN, JournalError, Record
from flexengine.journal.recovery import Replica
from flexengine.journal.store import Journal

__all__ = ["Verified", "verify"]


class Verified(NamedTuple):
    records: int
    events: int
    snapshots: int
    replayed_records: int
    last_time: datetime
    last_hash: str


class _Numbered(msgspec.Struct, gc=False):
    seq: int


_decode_numbers = msgspec.json.Decoder(list[_Numbered]).decode


async def verify(journal: Journal, *, replay_all: bool = False) -> Verified:
    """Raises JournalError at the first fault. A venue may be running meanwhile."""
    await journal.check_not_barred()
    snapshots = set()
    async for snapshot in journal.snapshots():
        snapshot.unpack(await journal.record(snapshot.record))
        snapshots.add(snapshot.record)
    replica = Replica() if replay_all else await Replica.from_snapshot(journal)
    replay_after, head = replica.head.number, ORIGIN
    segment, indexed = Segment(0), await read_end(journal)
    async for page in journal.pages(ORIGIN, (await journal.head()).number):
        for record in page:
            _check_numbering(head, record)
            if record.number <= indexed:
                segment.add(record, decode_events(record.events))
                if segment.is_full:
                    await segment.check_stored(journal)
                    segment = Segment(record.number)
            if record.number > replay_after:
                await replica.apply_all(journal, [record])
                if record.number in snapshots:
                    await _check_snapshot(journal, replica)
            head = record
    if head is ORIGIN:
        raise JournalError(f"the journal in {journal.name} has no records")
    replayed = head.number - replay_after
    return Verified(head.number, head.seq, len(snapshots), replayed, head.time, head.hash.hex())


async def _check_snapshot(journal: Journal, replayed: Replica) -> None:
    """A running venue may have dropped it since."""
    number = replayed.head.number
    saved = await Replica.from_snapshot(journal, before=number + 1)
    if saved.head.number != number or saved.engine is None or replayed.engine is None:
        return
    if not is_same_state(saved.engine.snapshot(), replayed.engine.snapshot()):
        raise JournalError(f"the snapshot at record {number} is not what the records replay to")


def _check_numbering(earlier: Record, record: Record) -> None:
    numbers = [event.seq for event in _decode_numbers(record.events)]
    if numbers != list(range(earlier.seq + 1, record.seq + 1)):
        raise JournalError(f"record {record.number} has a gap in seq, after {earlier.seq}")
