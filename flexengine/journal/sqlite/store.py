"""The journal in one SQLite file. One thread writes and another reads, off the event loop."""

import asyncio
import os
import sqlite3
from bisect import bisect_left
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any, Final, Literal, TypeVar

from flexengine.journal.records import ORIGIN, JournalError, Record, Snapshot, check_format
from flexengine.journal.sqlite.connection import ConnectionThread, connect, is_writable
from flexengine.journal.store import (
    LAST_KEY,
    PAGE_RECORDS,
    SNAPSHOTS_KEPT,
    Changes,
    Interrupted,
    Journal,
    one_page,
)

FILE: Final = "journal.sqlite"
_LOCK_FILE = "journal.lock"
_APPLICATION_ID = int.from_bytes(b"FLEX")
# A snapshot is written a part at a time, so that appends get their turns in between.
_PART_BYTES = 256 * 1024
WRITE_SECONDS = 30
WATCH_SECONDS = 0.25

# `user_version` is the newest format of any record, so that an earlier release knows to refuse.
_SCHEMA = f"""
BEGIN;
CREATE TABLE records (
    number INTEGER PRIMARY KEY, format INTEGER NOT NULL, seq INTEGER NOT NULL,
    microseconds INTEGER NOT NULL, previous BLOB NOT NULL, hash BLOB NOT NULL,
    steps BLOB NOT NULL, events BLOB NOT NULL);
CREATE TABLE snapshots (
    record INTEGER NOT NULL, parts_left INTEGER NOT NULL, at_stop INTEGER NOT NULL,
    data BLOB NOT NULL, PRIMARY KEY (record, parts_left));
CREATE TABLE state (key TEXT PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = 1;
COMMIT;
"""
_FEW_ROWS = 16
_INSERT = "INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
# SQLite lets any column hold any type. Damage should fail its hash, and not a decoder.
_RECORDS = """
SELECT number, format, seq, microseconds, previous, hash,
    CAST(ifnull(steps, '') AS BLOB), CAST(ifnull(events, '') AS BLOB) FROM records"""
_WHOLE = "SELECT record FROM snapshots WHERE parts_left = 0"
_SNAPSHOT_PARTS = f"""
SELECT record, at_stop, CAST(ifnull(data, '') AS BLOB) FROM snapshots
WHERE record = ({_WHOLE} AND record < ? ORDER BY record DESC LIMIT 1) ORDER BY parts_left DESC
"""
# The last part comes first, so what is left of a snapshot never passes for a whole one.
_STALE_PARTS = f"""
SELECT record, parts_left FROM snapshots
WHERE record NOT IN ({_WHOLE} ORDER BY record DESC LIMIT {SNAPSHOTS_KEPT})
    AND record NOT IN ({_WHOLE} AND at_stop) ORDER BY record, parts_left
"""

_T = TypeVar("_T")


class SqliteJournal(Journal):
    """A data folder. A lock on a second file in it keeps out any other writer."""

    has_standbys = False

    def __init__(self, folder: Path, *, durable: bool = True) -> None:
        self.name = str(folder)
        self._durable = durable
        self._folder = folder
        self._path = folder / FILE
        self._reading: ConnectionThread | None = None
        self._writing: ConnectionThread | None = None
        self._lock: sqlite3.Connection | None = None
        # While an append is in progress, and for good once one has failed.
        self._in_doubt = False
        self._format = 1
        self._latest_append: asyncio.Future[None] | None = None
        self._files: dict[str, int | None] = {}

    async def open(self, *, create: bool = False) -> None:
        try:
            if create:
                await asyncio.to_thread(self._create)
            elif not self._path.is_file():
                raise self._not_found()
        except (sqlite3.Error, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            raise JournalError(f"{self._path}: cannot be opened: {cause}") from None
        self._reading = ConnectionThread(self._path)
        try:
            await self._reading.run(self._check)
        except JournalError:
            await self.close()
            raise

    async def close(self) -> None:
        reading, self._reading = self._reading, None
        if reading is not None:
            await reading.close()
        await self.resign()

    async def lead(self) -> bool:
        """An exclusive lock on a second file, which the system frees however the process ends."""
        self._check_writable()
        try:
            self._lock = _take_lock(self._folder / _LOCK_FILE)
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                return False
            raise JournalError(f"{self._folder / _LOCK_FILE}: {error}") from None
        self._writing = ConnectionThread(self._path, durable=self._durable)
        self._in_doubt = False
        self._files = self._inodes()
        # A later release may have converted the journal since this one opened it.
        await self._read(self._check)
        return True

    async def hold(self) -> None:
        """A disk can stop answering, and writes to a deleted file succeed but are lost."""
        # Seconds are counted, not read from a clock, so that a frozen process blames no write.
        seconds, seen = 0.0, self._latest_append
        while seconds < WRITE_SECONDS:
            await asyncio.sleep(WATCH_SECONDS)
            for name, inode in self._inodes().items():
                if inode != self._files[name]:
                    raise Interrupted(f"{self._folder / name} was deleted, moved or replaced")
            is_waiting = seen is not None and not seen.done()
            seconds, seen = seconds + WATCH_SECONDS if is_waiting else 0, self._latest_append
        raise Interrupted(f"{self._path}: a write has not finished in {WRITE_SECONDS} seconds")

    async def resign(self) -> None:
        writing, self._writing = self._writing, None
        if writing is not None:
            await writing.close()
        if self._lock is not None:
            self._lock.close()
            self._lock = None

    def append(self, records: Sequence[Record], changes: Changes) -> Awaitable[None]:
        # Compressed here, since the writing thread would wait to get the GIL back after each call.
        rows = [record.as_row() for record in records]
        newest = max((record.format for record in records), default=1)
        self._latest_append = self._write(self._append, rows, newest, changes)
        return self._latest_append

    async def head(self) -> Record:
        rows = await self._select(f"{_RECORDS} ORDER BY number DESC LIMIT 1")
        return Record.from_row(rows[0]) if rows else ORIGIN

    async def read(self, first: int, last: int, *, backwards: bool = False) -> list[Record]:
        return await self._read(_page, first, last, backwards)

    async def find(self, column: Literal["seq", "microseconds"], least: int) -> int:
        return await self._read(_find, column, least)

    async def state(self, first: str = "", last: str = LAST_KEY) -> tuple[int, dict[str, bytes]]:
        return await self._read(_state, first, last)

    async def save_snapshot(self, snapshot: Snapshot) -> None:
        number, data, at_stop = snapshot
        await self._write(_all, "DELETE FROM snapshots WHERE record = ?", number)
        starts = range(0, len(data), _PART_BYTES)
        for place, start in enumerate(starts, 1):
            part = number, len(starts) - place, at_stop, data[start : start + _PART_BYTES]
            await self._write(_all, "INSERT INTO snapshots VALUES (?, ?, ?, ?)", *part)
        for part in await self._select(_STALE_PARTS):
            drop = "DELETE FROM snapshots WHERE record = ? AND parts_left = ?"
            await self._write(_all, drop, *part)

    async def snapshot(self, before: int) -> Snapshot | None:
        rows = await self._select(_SNAPSHOT_PARTS, before)
        data = b"".join(part for _, _, part in rows)
        return Snapshot(rows[0][0], data, bool(rows[0][1])) if rows else None

    def _not_found(self) -> JournalError:
        """The folder that was given may be the one above a data folder, or above some backups."""
        below = sorted(self._folder.glob(f"*/{FILE}"))
        hint = f"; did you mean {below[-1].parent}?" if below else ""
        return JournalError(f"{self.name}: there is no journal here (no {FILE}){hint}")

    def _create(self) -> None:
        new = [each for each in (self._folder, *self._folder.parents) if not each.exists()]
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for folder in new:
            _sync_entry(folder)
        if not self._path.exists():
            # It will hold the seed. SQLite gives its other files the same mode.
            os.close(os.open(self._path, os.O_CREAT | os.O_WRONLY, 0o600))
        self._check_writable()
        with closing(connect(self._path)) as db:
            is_new = not _all(db, "SELECT 1 FROM sqlite_master")
            if not is_new:
                self._check(db)
            # A copy made with SQLite's own tools may have lost the mode. A refusal raises nothing.
            if _all(db, "PRAGMA journal_mode = WAL") != [("wal",)]:
                raise JournalError(f"{self._path}: this disk cannot hold a write-ahead log")
            if is_new:
                db.executescript(_SCHEMA)

    def _check_writable(self) -> None:
        if not is_writable(self._path):
            advice = "`flexengine journal backup` copies it to a folder that can be served"
            raise JournalError(f"{self._path}: is read-only for this user; {advice}")

    def _inodes(self) -> dict[str, int | None]:
        return {name: _inode(self._folder / name) for name in (FILE, f"{FILE}-wal", _LOCK_FILE)}

    def _check(self, db: sqlite3.Connection) -> None:
        if _all(db, "PRAGMA application_id") != [(_APPLICATION_ID,)]:
            raise JournalError(f"{self._path}: this is not a flexengine journal")
        self._format = _all(db, "PRAGMA user_version")[0][0]
        check_format(self._format)

    def _append(
        self, db: sqlite3.Connection, rows: list[Any], format: int, changes: Changes
    ) -> None:
        if self._in_doubt:
            raise Interrupted(f"{self._path}: an earlier write failed")
        self._in_doubt = True
        if len(rows) == 1 and not changes and format <= self._format:
            # Each call into SQLite waits to get the GIL back, so the usual case makes just one.
            db.execute(_INSERT, rows[0])
        else:
            with _transaction(db, "IMMEDIATE"):
                if format > self._format:
                    db.execute(f"PRAGMA user_version = {format}")
                    self._format = format
                db.executemany(_INSERT, rows)
                for prefix in changes.prefixes:
                    _all(
                        db, "DELETE FROM state WHERE key BETWEEN ? AND ?", prefix, prefix + LAST_KEY
                    )
                _put(db, changes.rows)
        self._in_doubt = False

    def _select(self, query: str, *values: object) -> Awaitable[list[Any]]:
        return self._read(_all, query, *values)

    def _read(self, job: Callable[..., _T], *arguments: object) -> Awaitable[_T]:
        if self._reading is None:
            raise Interrupted(f"{self.name}: the journal is closed")
        return self._reading.run(job, *arguments)

    def _write(self, job: Callable[..., _T], *arguments: object) -> "asyncio.Future[_T]":
        if self._writing is None:
            raise Interrupted(f"{self.name}: this process does not lead")
        return self._writing.run(job, *arguments)


def _put(db: sqlite3.Connection, rows: dict[str, bytes]) -> None:
    """A few rows, such as one FIX order's, go in one call."""
    put = "INSERT OR REPLACE INTO state VALUES (?, ?)"
    if 1 < len(rows) <= _FEW_ROWS:
        db.execute(put + ", (?, ?)" * (len(rows) - 1), [*chain.from_iterable(rows.items())])
    else:
        db.executemany(put, rows.items())


def _inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None


def _sync_entry(folder: Path) -> None:
    """SQLite syncs the folder that holds its files, but not that folder's own name."""
    # Not every system lets a folder be opened or synced.
    with suppress(OSError):
        parent = os.open(folder.parent, os.O_RDONLY)
        try:
            os.fsync(parent)
        finally:
            os.close(parent)


def _take_lock(path: Path) -> sqlite3.Connection:
    lock = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error:
        lock.close()
        raise
    return lock


@contextmanager
def _transaction(db: sqlite3.Connection, kind: str) -> Iterator[None]:
    db.execute(f"BEGIN {kind}")
    with db:
        yield


def _all(db: sqlite3.Connection, query: str, *values: object) -> list[Any]:
    return db.execute(query, values).fetchall()


def _last_number(db: sqlite3.Connection) -> int:
    return int(_all(db, "SELECT max(number) FROM records")[0][0] or 0)


def _page(db: sqlite3.Connection, first: int, last: int, backwards: bool) -> list[Record]:
    order = "DESC" if backwards else "ASC"
    query = f"{_RECORDS} WHERE number BETWEEN ? AND ? ORDER BY number {order} LIMIT ?"
    with closing(db.execute(query, (first, last, PAGE_RECORDS))) as rows:
        return one_page(rows)


def _find(db: sqlite3.Connection, column: str, least: int) -> int:
    """Both columns only ever rise, so halving finds a value with no index to write."""
    query = f"SELECT CAST(ifnull({column}, 0) AS INTEGER) FROM records WHERE number >= ?"
    query += " ORDER BY number LIMIT 1"
    numbers = range(1, _last_number(db) + 1)
    return 1 + bisect_left(numbers, least, key=lambda number: _all(db, query, number)[0][0])


def _state(db: sqlite3.Connection, first: str, last: str) -> tuple[int, dict[str, bytes]]:
    query = "SELECT key, value FROM state WHERE key BETWEEN ? AND ? ORDER BY key"
    with _transaction(db, "DEFERRED"):
        return _last_number(db), dict(_all(db, query, first, last))
