from datetime import date, timedelta

import pytest

from flexengine.journal import JournalError
from flexengine.venue.errors import Unavailable
from flexengine.venue.publishing.history import Search
from tests.support.venues import MemoryJournal, do, history, make_venue, open_series, order, types


@pytest.fixture
async def venue(tmp_path):
    """Two days. One record holds the end of the first and the start of the second."""
    async with make_venue(tmp_path) as venue:
        for _ in range(2):
            await open_series(venue)
            await do(venue, "a", order("Secret"), order('quo"te'))
            await do(venue, "b", order("ask", "sell"))
            await venue.advance(timedelta(days=1))
        yield venue


async def test_any_range_in_either_direction(venue):
    everything = await history(venue)
    assert [event.seq for event in everything] == list(range(1, venue.seq + 1))
    for after in range(0, venue.seq + 2, 5):
        for before in range(0, venue.seq + 9, 7):
            expected = [event for event in everything if after < event.seq < before]
            assert await history(venue, after=after, before=before) == expected
            backwards = Search(after, before, newest_first=True)
            assert await venue.history("official", backwards, limit=3) == expected[::-1][:3]


async def test_by_day_and_type(venue):
    everything = await history(venue)
    for day in (date.min, *(date(2027, 1, n) for n in range(11, 16)), date.max):
        assert await history(venue, day=day) == [e for e in everything if e.time.date() == day]
    trades = await history(venue, "c", day=date(2027, 1, 13), types=["trade", "halted"])
    assert [(trade.trade, trade.buyer) for trade in trades] == [(2, None)]


async def test_a_search_finds_only_what_the_account_is_shown(venue):
    assert len(await history(venue, "a", text="sECRET")) == 4
    assert len(await history(venue, "a", text="secret premium")) == 2
    assert len(await history(venue, "a", text='quo"te accepted')) == 2
    assert await history(venue, "b", text="secret") == []
    assert await history(venue, "a", text="\ud800") == []


async def test_a_search_for_an_account_gives_its_own_rows_to_those_who_may_see_them(venue):
    for reader in ("b", "official"):
        found = await history(venue, reader, accounts=["b"])
        assert types(found) == ["order_accepted", "trade"] * 2
    assert await history(venue, "a", accounts=["b"]) == []


async def test_finding_trades_reads_none_of_the_records_that_hold_only_quoting(monkeypatch):
    journal, numbers_read = MemoryJournal(), []
    read = journal.read

    async def noting_read(*arguments, **options):
        page = await read(*arguments, **options)
        numbers_read.extend(record.number for record in page)
        return page

    async with make_venue(journal) as venue:
        await open_series(venue)
        await do(venue, "a", order("bid"))
        await do(venue, "b", order("ask", "sell"))
        for round in range(20):
            await do(venue, "c", *(order(f"{round}.{n}", price="1") for n in range(20)))
        await venue.commit()
        monkeypatch.setattr(journal, "read", noting_read)
        assert types(await history(venue, "a", types=["trade"])) == ["trade"]
        assert numbers_read == []
        assert types(await history(venue, "a", accounts=["a"])) == ["order_accepted", "trade"]
        assert len(numbers_read) <= 2


async def test_damaged_history_is_never_served():
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await open_series(venue)
        await do(venue, "a", order("o"))
        journal.records[1] = journal.records[1]._replace(events=b"[]")
        with pytest.raises(JournalError, match="record 2 is damaged"):
            await history(venue)
        journal.records[1] = journal.records[1]._replace(seq=0)
        with pytest.raises(JournalError, match="record 2 is damaged"):
            await history(venue)
        with pytest.raises(Unavailable, match="first answer could not be read"):
            await open_series(venue)
        del journal.records[2]
        with pytest.raises(JournalError, match="record 3 is missing"):
            await history(venue, newest_first=True)
