"""The journal in PostgreSQL, which several processes share: one leads, and the rest stand by.

An advisory lock elects, and the server frees it when the leader dies. A leader that falls silent
instead has its session ended by a standby. Neither is the fence: that is the epoch, which each
new leader raises and every append checks.
"""

import asyncio
import time
from collections.abc import Sequence
from typing import Any, Literal

import asyncpg

from flexengine.journal.postgres import sql
from flexengine.journal.postgres.hosts import Hosts
from flexengine.journal.postgres.urls import Url
from flexengine.journal.records import ORIGIN, JournalError, Record, Snapshot, check_format
from flexengine.journal.store import LAST_KEY, Changes, Interrupted, Journal, one_page
from flexengine.logs import get_logger

LEASE_SECONDS = 3.0
_HEARTBEATS_IN_A_LEASE = 6
ANSWER_SECONDS = 10.0
# For a snapshot or a range of rows, which have no limit on their size.
_BULK_SECONDS = 120
_WARNING = "01000"
_UNSAFE = {
    ("fsync", "off"): "a power cut can lose answered commands",
    ("full_page_writes", "off"): "a power cut can damage the journal",
    ("synchronous_standby_names", ""): "failing over to a replica can lose answered commands",
}

_log = get_logger(__name__)


class PostgresJournal(Journal):
    """Four tables in one schema, written through the session that holds the leader's lock."""

    has_standbys = True

    def __init__(self, url: str, *, lease_seconds: float = LEASE_SECONDS) -> None:
        parsed = Url(url)
        self.name = parsed.shown
        self._lease_seconds = lease_seconds
        self._hosts = Hosts(parsed)
        self._is_open = False
        # It holds the advisory lock, and does all the writing.
        self._session: asyncpg.Connection[Any] | None = None
        self._session_free = asyncio.Lock()
        self._warning: str | None = None
        self._epoch: int | None = None
        self._format = 1
        # The other leader's epoch and beat, and when they were first seen.
        self._heartbeat: tuple[int, int] | None = None
        self._heartbeat_at = 0.0

    async def open(self, *, create: bool = False) -> None:
        try:
            await self._open(create)
        except BaseException:
            await self.close()
            raise

    async def close(self) -> None:
        await self.resign()
        self._is_open = False
        self._hosts.drop_readers()

    async def lead(self) -> bool:
        if self._session is None:
            await self._connect()
        locked, self._format, *heartbeat = await self._in_session(sql.TRY_LOCK)
        now = time.monotonic()
        # A later release may have converted the journal since this one opened it.
        check_format(self._format)
        if locked:
            (self._epoch,) = await self._in_session(sql.NEW_EPOCH)
            return True
        if tuple(heartbeat) != self._heartbeat:
            self._heartbeat, self._heartbeat_at = (heartbeat[0], heartbeat[1]), now
        elif now - self._heartbeat_at >= self._lease_seconds:
            _log.warning("leader_silent", journal=self.name, epoch=heartbeat[0])
            self._heartbeat = None
            await self._in_session(sql.END_SILENT_LEADER, *heartbeat)
        return False

    async def hold(self) -> None:
        while True:
            await self._fenced(sql.HEARTBEAT)
            await asyncio.sleep(self._lease_seconds / _HEARTBEATS_IN_A_LEASE)

    async def resign(self) -> None:
        session, self._session, self._epoch, self._heartbeat = self._session, None, None, None
        if session is not None:
            session.terminate()

    async def append(self, records: Sequence[Record], changes: Changes) -> None:
        newest = max((record.format for record in records), default=1)
        if newest > self._format:
            await self._fenced(sql.RAISE_FORMAT, newest)
            self._format = newest
        rows = [record.as_row() for record in records]
        columns = [[row[place] for row in rows] for place in range(len(Record._fields))]
        prefixes, keys = (
            [key.encode() for key in each] for each in (changes.prefixes, changes.rows)
        )
        await self._fenced(sql.APPEND, *columns, prefixes, keys, list(changes.rows.values()))

    async def head(self) -> Record:
        rows = await self._fetch(sql.HEAD)
        return Record.from_row(rows[0]) if rows else ORIGIN

    async def read(self, first: int, last: int, *, backwards: bool = False) -> list[Record]:
        query = sql.PAGE.format(order="DESC" if backwards else "ASC")
        return one_page(await self._fetch(query, first, last))

    async def find(self, column: Literal["seq", "microseconds"], least: int) -> int:
        return int((await self._fetch(sql.FIND.format(column=column), least))[0][0])

    async def state(self, first: str = "", last: str = LAST_KEY) -> tuple[int, dict[str, bytes]]:
        rows = await self._fetch(sql.STATE, first.encode(), last.encode(), bulk=first != last)
        return rows[0][0], {key.decode(): value for _, key, value in rows if key is not None}

    async def save_snapshot(self, snapshot: Snapshot) -> None:
        """It needs no fence: it is of a record that has been committed, whoever leads now."""
        await self._fetch(sql.SAVE_SNAPSHOT, *snapshot, bulk=True)
        await self._fetch(sql.DROP_SNAPSHOTS, bulk=True)

    async def snapshot(self, before: int) -> Snapshot | None:
        rows = await self._fetch(sql.SNAPSHOT, before, bulk=True)
        return Snapshot(*rows[0]) if rows else None

    async def _open(self, create: bool) -> None:
        self._is_open = True
        if not (await self._fetch(sql.EXISTS))[0][0]:
            if not create:
                raise JournalError(f"{self.name}: there is no journal in this database")
            await self._create()
        check_format((await self._fetch(sql.FORMAT_KEPT))[0][0])
        for name, value in await self._fetch(sql.SETTINGS) if create else []:
            if risk := _UNSAFE.get((name, value)):
                _log.warning("unsafe_database_setting", setting=name, value=value, risk=risk)

    async def _create(self) -> None:
        connection = await self._hosts.connect()
        try:
            with self._hosts.translating_errors():
                await connection.execute(sql.CREATE, timeout=_BULK_SECONDS)
        finally:
            connection.terminate()

    async def _connect(self) -> None:
        self._session = await self._hosts.connect()
        # They may still be on a former primary.
        self._hosts.drop_readers()
        self._warning = None
        self._session.add_log_listener(self._note_warning)
        await self._in_session(sql.WAIT_FOR_COMMITS)

    def _note_warning(self, _: object, message: asyncpg.PostgresLogMessage) -> None:
        """A commit whose wait for a replica is cancelled succeeds, with no more than a warning."""
        if message.sqlstate == _WARNING:
            self._warning = str(message)

    async def _fenced(self, statement: str, *values: object) -> None:
        if self._epoch is None or not await self._in_session(statement, self._epoch, *values):
            await self.resign()
            raise Interrupted(f"{self.name}: another process leads")

    async def _in_session(self, statement: str, *values: object) -> Any:
        """If anything goes wrong, the outcome is unknown, and this process no longer leads."""
        async with self._session_free:
            if (session := self._session) is None:
                raise Interrupted(f"{self.name}: this process does not lead")
            try:
                with self._hosts.translating_errors():
                    row = await session.fetchrow(statement, *values, timeout=ANSWER_SECONDS)
                if self._warning is not None:
                    raise Interrupted(f"{self.name}: {self._warning}")
            except BaseException as error:
                if isinstance(error, Interrupted):
                    self._hosts.demote(session)
                await self.resign()
                raise
            return row

    async def _fetch(self, query: str, *values: object, bulk: bool = False) -> list[Any]:
        if not self._is_open:
            raise Interrupted(f"{self.name}: the journal is closed")
        seconds = _BULK_SECONDS if bulk else ANSWER_SECONDS
        return await self._hosts.fetch(query, *values, seconds=seconds)
