"""A search through the index finds what a scan of every record would, and reads far less."""

import asyncio
import random
from datetime import timedelta
from decimal import Decimal

import pytest

from flexengine.core import events
from flexengine.core.codec import EVENTS, decode_events, encode
from flexengine.journal import JournalError, journal_at
from flexengine.journal.copying import back_up
from flexengine.journal.index import EventIndex, Selection, event_index, segments
from flexengine.journal.records import ORIGIN
from flexengine.journal.store import DERIVED, LAST_KEY, Changes
from flexengine.journal.verifying import verify
from tests.release.folders.stored import DATA, Stored
from tests.support.desk import CALL, moment
from tests.support.venues import MemoryJournal

NOW = moment("2027-01-12 09:00")
ALL = frozenset(EVENTS)
# One name is the start of another, and would pass for it in a careless key.
ACCOUNTS = ["mm", "mm/0", "ranch", "Añejo"]
TERMS = {"series": CALL, "price": Decimal(2), "quantity": 10}


def quote(seq, account):
    order = {"account": account, "id": "q", "order": seq, "side": "buy"}
    return events.OrderAccepted(seq, NOW, **order, **TERMS, time_in_force="day", quote=True)


def trade(seq, buyer, seller):
    parties = {"buyer": buyer, "seller": seller}
    return events.Trade(seq, NOW, seq, **TERMS, premium=Decimal(8000), source="book", **parties)


def any_event(seq, draw):
    one, other = draw.choices(ACCOUNTS, [20, 5, 1, 1], k=2)
    rare = [
        trade(seq, one, other),
        events.Rejected(seq, NOW, "invalid", "No.", "place_order", sender=one),
        events.LimitBreached(seq, NOW, one, "LEG27", 1, Decimal(2)),
        events.SeriesListed(seq, NOW, CALL),
    ]
    return draw.choice(rare) if draw.random() < 0.3 else quote(seq, one)


class Leader:
    """Commits batches of events, and keeps each with its record's number."""

    def __init__(self, journal):
        self.journal, self.index = journal, EventIndex(journal)
        self.head, self.written = ORIGIN, []

    async def commit(self, batch):
        time = NOW + timedelta(seconds=self.head.number)
        self.head = self.head.followed_by(self.head.seq + len(batch), time, b"[]", encode(batch))
        await self.journal.append([self.head], Changes())
        self.written += [(self.head.number, event) for event in batch]
        self.index.add(self.head, batch)

    async def commit_at_random(self, records, draw):
        for _ in range(records):
            seqs = range(self.head.seq + 1, self.head.seq + draw.randint(1, 9))
            await self.commit([any_event(seq, draw) for seq in seqs])

    async def search(self, selection, first=1, last=None, **options):
        pages = self.index.search(selection, first, last or self.head.number, **options)
        return [event async for page in pages for event in page]

    async def check_searches(self, count, draw):
        kinds = ["trade", "order_accepted", "rejected", "limit_breached", "series_listed"]
        for _ in range(count):
            types = draw.choice([ALL, *(draw.sample(kinds, n) for n in (0, 0, 1, 2))])
            parties, party_types = draw.sample(ACCOUNTS, draw.randint(0, 2)), draw.sample(kinds, 3)
            first, last = sorted(draw.choices(range(1, self.head.number + 1), k=2))
            expected = [
                event
                for record, event in self.written
                if first <= record <= last
                if event.type in types or (event.type in party_types and concerns(event, parties))
            ]
            selection = Selection(*map(frozenset, (types, parties, party_types)))
            assert await self.search(selection, first, last) == expected
            assert await self.search(selection, first, last, backwards=True) == expected[::-1]


def concerns(event, parties):
    fields = ("account", "sender", "owner", "buyer", "seller")
    return any(getattr(event, field, None) in parties for field in fields)


@pytest.fixture(autouse=True)
def small_segments(monkeypatch):
    monkeypatch.setattr(segments, "MAX_RECORDS", 12)
    monkeypatch.setattr(segments, "MAX_COPIES", 15)
    monkeypatch.setattr(segments, "BLOCK_EVENTS", 4)
    monkeypatch.setattr(segments, "_GAP_EVENTS", 3)
    monkeypatch.setattr(event_index, "_FIRST_WINDOW", 16)


async def test_searches_agree_with_a_scan_in_each_store_and_across_a_restart(place):
    journal, draw = journal_at(place), random.Random(1)
    await journal.open(create=True)
    assert await journal.lead()
    leader = Leader(journal)
    for _ in range(2):
        await leader.commit_at_random(50, draw)
        await leader.check_searches(15, draw)
        await leader.index.wait_idle()
        await leader.index.close()
        leader.index = EventIndex(journal)
        await leader.check_searches(15, draw)
    assert await segments.read_end(journal) > 88
    await journal.close()


async def test_searches_are_right_while_old_records_are_still_being_indexed():
    leader, draw = Leader(MemoryJournal()), random.Random(2)
    await leader.index.close()
    await leader.commit_at_random(150, draw)
    assert await segments.read_end(leader.journal) == 0

    leader.index = EventIndex(leader.journal)
    ends = set()
    for _ in range(60):
        await leader.commit_at_random(1, draw)
        for _ in range(10):
            await asyncio.sleep(0)
        await leader.check_searches(2, draw)
        ends.add(await segments.read_end(leader.journal))
    assert len(ends) > 1
    await leader.index.wait_idle()
    assert await segments.read_end(leader.journal) > 198
    await leader.check_searches(50, draw)


@pytest.mark.parametrize("quoting_records", [30, 300])
async def test_what_a_search_reads_does_not_grow_with_quoting(quoting_records, monkeypatch):
    leader = Leader(MemoryJournal())
    own = [quote(1, "ranch"), trade(2, "ranch", "mm")]
    await leader.commit(own)
    for _ in range(quoting_records):
        await leader.commit([quote(leader.head.seq + n, "mm") for n in range(1, 6)])
    await leader.index.wait_idle()

    ranges, read = [], leader.journal.read
    monkeypatch.setattr(leader.journal, "read", lambda *r, **o: ranges.append(r) or read(*r, **o))
    assert await leader.search(Selection(frozenset({"trade"}))) == own[1:]
    assert await leader.search(Selection(frozenset(), {"mm"}, frozenset({"trade"}))) == own[1:]
    assert ranges == []
    assert await leader.search(Selection(frozenset(), {"ranch"}, ALL)) == own
    assert ranges == [(1, 1)]


async def test_a_damaged_index_is_named_and_never_served():
    leader = Leader(MemoryJournal())
    await leader.commit([trade(seq, "ranch", "mm") for seq in range(1, 20)])
    await leader.index.wait_idle()
    _, rows = await leader.journal.state(DERIVED, LAST_KEY)
    block = next(key for key in rows if "/events/" in key)
    leader.journal.rows[block] = rows[block][:-1] + bytes([rows[block][-1] ^ 1])
    with pytest.raises(JournalError, match="index is damaged near record 1"):
        await leader.search(Selection(frozenset({"trade"})))


async def test_a_damaged_record_stops_the_indexing_and_is_named_by_a_search():
    leader = Leader(MemoryJournal())
    await leader.index.close()
    await leader.commit([trade(1, "ranch", "mm")])
    leader.journal.records[0] = leader.head._replace(events=b"[]")
    leader.index = EventIndex(leader.journal)
    await leader.commit([])
    await leader.index.wait_idle()
    with pytest.raises(JournalError, match="record 1 is damaged"):
        await leader.search(Selection(frozenset({"trade"})))


async def test_the_last_releases_records_are_indexed_and_verified(tmp_path):
    stored = Stored(DATA / "format-1", "killed")
    data, trades = stored.copy(tmp_path), Selection(frozenset({"trade"}))
    expected = [each["seq"] for each in stored.expected()["history"] if each["type"] == "trade"]
    async with journal_at(data) as journal:
        assert await journal.lead()
        index, head = EventIndex(journal), await journal.head()
        index.add(head, decode_events(head.events))
        await index.wait_idle()
        assert await segments.read_end(journal) > head.number - segments.MAX_RECORDS
        pages = index.search(trades, 1, head.number, keep=lambda _: pytest.fail("read a record"))
        assert [event.seq async for page in pages for event in page] == expected
        await verify(journal)

        changes = Changes()
        changes.delete(f"{DERIVED}index/1/party/ranch/")
        await journal.append([], changes)
        with pytest.raises(JournalError, match="index is damaged"):
            await verify(journal)

    await back_up(journal_at(data), journal_at(tmp_path / "copy"))
    async with journal_at(tmp_path / "copy") as copy:
        assert await segments.read_end(copy) == 0
        await verify(copy)
