import asyncio
import os
import sqlite3
import threading
from contextlib import closing

import pytest

from flexengine.journal import JournalError, journal_at
from flexengine.journal.records import Snapshot
from flexengine.journal.sqlite import store as sqlite
from flexengine.venue.errors import Unavailable
from tests.support.venues import do, history, make_venue, open_series, order


def run_sql(folder, statement):
    with closing(sqlite3.connect(folder / sqlite.FILE, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


def on_the_writer(journal, statement):
    return journal._write(lambda db: db.execute(statement).fetchall())


async def test_every_commit_is_synced_to_a_write_ahead_log(tmp_path):
    journal = journal_at(tmp_path)
    async with make_venue(journal):
        assert await on_the_writer(journal, "PRAGMA journal_mode") == [("wal",)]
        assert await on_the_writer(journal, "PRAGMA synchronous") == [(2,)]


async def test_a_throw_away_journal_does_not_wait_for_the_disk(tmp_path):
    journal = journal_at(tmp_path, durable=False)
    async with make_venue(journal):
        assert await on_the_writer(journal, "PRAGMA synchronous") == [(0,)]


@pytest.mark.skipif(os.name != "posix", reason="modes are POSIX's")
async def test_only_its_owner_can_read_it(tmp_path):
    async with make_venue(tmp_path / "data"):
        files = list((tmp_path / "data").glob(f"{sqlite.FILE}*"))
        assert len(files) == 3
        assert [path.stat().st_mode & 0o077 for path in files] == [0, 0, 0]


async def test_a_second_venue_on_the_same_data_is_refused(tmp_path):
    async with make_venue(tmp_path) as first:
        with pytest.raises(JournalError, match="in use by a running venue"):
            await make_venue(tmp_path).start()
        await open_series(first)


async def test_a_full_disk_publishes_nothing_and_stops_trading(tmp_path):
    journal = journal_at(tmp_path)
    async with make_venue(journal) as venue:
        await open_series(venue)
        before, stream = await history(venue), await venue.subscribe("official")
        await on_the_writer(journal, "PRAGMA max_page_count = 1")
        with pytest.raises(Unavailable):
            await do(venue, "a", *(order(f"o{n}") for n in range(500)))
        with pytest.raises(JournalError, match="disk is full"):
            await venue.wait_stopped()
        assert not venue.ready
        assert stream.drain() == []
    async with make_venue(tmp_path) as venue:
        assert await history(venue) == before


@pytest.mark.parametrize("behind_snapshot", [False, True])
async def test_a_write_that_hangs_stops_trading(tmp_path, monkeypatch, behind_snapshot):
    journal, disk = journal_at(tmp_path), threading.Event()
    async with make_venue(journal) as venue:
        await open_series(venue)
        await journal._write(lambda db: db.set_trace_callback(lambda _: disk.wait(60)))
        if behind_snapshot:
            on_the_writer(journal, "DELETE FROM snapshots")
        monkeypatch.setattr(sqlite, "WRITE_SECONDS", 0.5)
        with pytest.raises(Unavailable):
            await asyncio.wait_for(do(venue, "a", order("o")), 30)
        disk.set()
        with pytest.raises(JournalError, match="has not finished"):
            await venue.wait_stopped()


async def test_a_snapshot_cut_short_is_never_used(tmp_path):
    journal = journal_at(tmp_path)
    async with make_venue(journal):
        await journal.save_snapshot(Snapshot(1, bytes(600_000), at_stop=False))
        run_sql(tmp_path, "DELETE FROM snapshots WHERE parts_left = 0")
        assert await journal.snapshot(9) is None


@pytest.mark.parametrize("damage", ["events = NULL", "steps = 1", "seq = 'x'", "hash = NULL"])
async def test_damage_that_changes_a_columns_type_is_still_named(tmp_path, damage):
    async with make_venue(tmp_path) as venue:
        await open_series(venue)
    with closing(sqlite3.connect(tmp_path / sqlite.FILE, isolation_level=None)) as db:
        db.executescript("CREATE TABLE loose AS SELECT * FROM records; DROP TABLE records")
        db.executescript(f"UPDATE loose SET {damage}; ALTER TABLE loose RENAME TO records")
    with pytest.raises(JournalError, match=r"record \d+ is damaged"):
        await make_venue(tmp_path).start()


async def test_a_later_format_is_refused(tmp_path):
    async with make_venue(tmp_path):
        pass
    run_sql(tmp_path, "PRAGMA user_version = 3")
    with pytest.raises(JournalError, match="format 3, from a later release"):
        await make_venue(tmp_path).start()


async def test_other_files_are_refused_and_left_alone(tmp_path):
    run_sql(tmp_path, "CREATE TABLE recipes (name)")
    with pytest.raises(JournalError, match="not a flexengine journal"):
        await make_venue(tmp_path).start()
    assert run_sql(tmp_path, "SELECT name FROM sqlite_master") == [("recipes",)]
    (tmp_path / sqlite.FILE).write_text("not a database, " * 100)
    with pytest.raises(JournalError, match="file is not a database"):
        await make_venue(tmp_path).start()
    with pytest.raises(JournalError, match="cannot be opened"):
        await make_venue(tmp_path / sqlite.FILE).start()


@pytest.mark.skipif(os.name != "posix", reason="elsewhere an open file cannot be deleted")
@pytest.mark.parametrize("name", ["journal.sqlite", "journal.sqlite-wal", "journal.lock"])
async def test_a_file_deleted_under_it_stops_trading(tmp_path, monkeypatch, name):
    monkeypatch.setattr(sqlite, "WATCH_SECONDS", 0.01)
    async with make_venue(tmp_path) as venue:
        await open_series(venue)
        before = await history(venue)
        (tmp_path / name).unlink()
        with pytest.raises(JournalError, match=f"{name} was deleted, moved or replaced"):
            await asyncio.wait_for(venue.wait_stopped(), 30)
    if name != sqlite.FILE:
        async with make_venue(tmp_path) as venue:
            assert await history(venue) == before


async def test_a_copy_that_lost_its_write_ahead_log_gets_one_again(tmp_path):
    async with make_venue(tmp_path / "data"):
        run_sql(tmp_path / "data", f"VACUUM INTO '{tmp_path / sqlite.FILE}'")
    assert run_sql(tmp_path, "PRAGMA journal_mode") == [("delete",)]
    async with make_venue(tmp_path):
        assert run_sql(tmp_path, "PRAGMA journal_mode") == [("wal",)]


async def test_a_write_that_hangs_during_a_stop_leaves_no_one_waiting(tmp_path, monkeypatch):
    journal, disk = journal_at(tmp_path), threading.Event()
    async with make_venue(journal) as venue:
        await journal._write(lambda db: db.set_trace_callback(lambda _: disk.wait(60)))
        monkeypatch.setattr(sqlite, "WRITE_SECONDS", 0.5)
        answer, closing = venue.submit("a", [order("o")]), asyncio.create_task(venue.close())
        with pytest.raises(Unavailable):
            await asyncio.wait_for(answer, 30)
        disk.set()
        with pytest.raises(JournalError, match=r"not clean: .* has not finished"):
            await closing
