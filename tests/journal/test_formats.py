"""Format 2 compresses what it stores, and leaves the records of format 1 as they are."""

import asyncio
import sqlite3
from contextlib import closing

import pytest

from flexengine.journal import JournalError, journal_at
from flexengine.journal.compression import compress, decompress, is_compressed
from flexengine.journal.verifying import verify
from tests.support import released
from tests.support.venues import do, history, make_venue, open_series, order

TRADE_ON_THE_RELEASE = """
import asyncio, sys
from tests.support.venues import do, make_venue, open_series, order

async def main():
    async with make_venue(sys.argv[1]) as venue:
        await venue.wait_ready()
        await open_series(venue)
        await do(venue, "a", *(order(f"old{n}") for n in range(20)))

asyncio.run(main())
"""


async def stored_rows(place):
    query = "SELECT number, format, hash, steps, events FROM {} ORDER BY number"
    if isinstance(place, str):
        async with journal_at(place) as journal:
            return [tuple(row) for row in await journal._fetch(query.format("flexengine_records"))]
    with closing(sqlite3.connect(place / "journal.sqlite")) as db:
        return db.execute(query.format("records")).fetchall()


async def test_the_releases_journal_trades_on_unchanged_and_is_then_refused_by_it(place):
    await asyncio.to_thread(released.run, TRADE_ON_THE_RELEASE, place)
    old = await stored_rows(place)
    async with make_venue(place) as venue:
        await venue.wait_ready()
        await do(venue, "b", *(order(f"new{n}", "sell") for n in range(20)))
        assert len(await history(venue, "a", types=["trade"])) == 20

    rows = await stored_rows(place)
    assert rows[: len(old)] == old
    assert {row[1] for row in old} == {1}
    assert {row[1] for row in rows[len(old) :]} == {2}
    async with journal_at(place) as journal:
        assert (await verify(journal, replay_all=True)).snapshots == 2
    with pytest.raises(AssertionError, match="format 2, from a later release"):
        await asyncio.to_thread(released.run, TRADE_ON_THE_RELEASE, place)


async def test_a_list_of_orders_is_stored_in_a_fraction_of_its_json(place, monkeypatch):
    # On a slow machine the list would run in slices, and be spread over several records.
    monkeypatch.setattr("flexengine.venue.sequencing.runner._FIRST_SLICE_SECONDS", 60)
    async with make_venue(place) as venue:
        await open_series(venue)
        await do(venue, "a", *(order(f"o{n}") for n in range(200)))
    *_, steps, events = max(await stored_rows(place), key=lambda row: len(decompress(row[-1])))
    assert len(decompress(events)) > 30_000
    assert len(steps + events) * 10 < len(decompress(steps) + decompress(events))


async def test_damage_inside_a_compressed_record_is_named(tmp_path):
    async with make_venue(tmp_path) as venue:
        await open_series(venue)
        await do(venue, "a", *(order(f"o{n}") for n in range(20)))
    number, *_, events = next(row for row in await stored_rows(tmp_path) if is_compressed(row[-1]))
    with closing(sqlite3.connect(tmp_path / "journal.sqlite")) as db, db:
        db.execute("UPDATE records SET events = ? WHERE number = ?", (events[:-9], number))
    async with journal_at(tmp_path) as journal:
        with pytest.raises(JournalError, match=f"record {number} is damaged"):
            await verify(journal)


@pytest.mark.parametrize("data", [b"", b"[]", b"[1]" * 1000, compress(b"[1]" * 1000)], ids=len)
def test_any_bytes_come_back_as_they_were(data):
    assert decompress(compress(data)) == data
