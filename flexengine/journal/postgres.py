"""The journal in PostgreSQL, which several processes share: one leads, and the rest stand by.

An advisory lock elects, and the server frees it when the leader dies. A leader that falls silent
instead has its session ended by a standby. Neither is the fence: that is the epoch, which each
new leader raises and every append checks.
"""

import asyncio
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import asyncpg
import structlog

from flexengine.journal import postgres_sql as sql
from flexengine.journal.records import ORIGIN, JournalError, Record, Snapshot, check_format
from flexengine.journal.store import LAST_KEY, Changes, Interrupted, Journal
from flexengine.journal.urls import MALFORMED, Url

LEASE_SECONDS = 3.0
_BEATS_IN_A_LEASE = 6
_CONNECT_SECONDS = 5
_WRITE_SECONDS = 10
_READ_SECONDS = 60
_READERS = 4
_WARNING = "01000"
_SESSION = {
    "application_name": "flexengine",
    "client_min_messages": "warning",
    "default_transaction_isolation": "read committed",
    "statement_timeout": "0",
    "jit": "off",
}
_FAILURES = (asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError, OSError)
_UNSAFE = {
    ("fsync", "off"): "a power cut can lose answered commands",
    ("full_page_writes", "off"): "a power cut can damage the journal",
    ("synchronous_standby_names", ""): "failing over to a replica can lose answered commands",
}

_log = structlog.get_logger()


class PostgresJournal(Journal):
    has_standbys = True

    def __init__(self, url: str, *, lease_seconds: float = LEASE_SECONDS) -> None:
        self._url = Url(url)
        self.name = self._url.shown
        self._lease_seconds = lease_seconds
        self._readers: asyncpg.Pool[Any] | None = None
        # It holds the advisory lock, and does all the writing.
        self._session: asyncpg.Connection[Any] | None = None
        self._session_free = asyncio.Lock()
        self._warning: str | None = None
        self._epoch: int | None = None
        # The other leader's epoch and beat, and when they were first seen.
        self._pulse: tuple[int, int] | None = None
        self._pulse_at = 0.0

    async def open(self, *, create: bool = False) -> None:
        try:
            await self._open(create)
        except BaseException:
            await self.close()
            raise

    async def close(self) -> None:
        await self.resign()
        readers, self._readers = self._readers, None
        if readers is not None:
            readers.terminate()

    async def lead(self) -> bool:
        if self._session is None:
            await self._connect()
        (locked, *pulse), now = await self._in_session(sql.TRY_LOCK), time.monotonic()
        if locked:
            (self._epoch,) = await self._in_session(sql.NEW_EPOCH)
            return True
        if tuple(pulse) != self._pulse:
            self._pulse, self._pulse_at = (pulse[0], pulse[1]), now
        elif now - self._pulse_at >= self._lease_seconds:
            _log.warning("leader_silent", journal=self.name, epoch=pulse[0])
            self._pulse = None
            await self._in_session(sql.END_SILENT_LEADER, *pulse)
        return False

    async def hold(self) -> None:
        while True:
            await self._fenced(sql.BEAT)
            await asyncio.sleep(self._lease_seconds / _BEATS_IN_A_LEASE)

    async def resign(self) -> None:
        session, self._session, self._epoch, self._pulse = self._session, None, None, None
        if session is not None:
            session.terminate()

    async def append(self, records: Sequence[Record], changes: Changes) -> None:
        columns = [[record[place] for record in records] for place in range(len(Record._fields))]
        prefixes, keys = (
            [key.encode() for key in each] for each in (changes.prefixes, changes.rows)
        )
        await self._fenced(sql.APPEND, *columns, prefixes, keys, list(changes.rows.values()))

    async def head(self) -> Record:
        rows = await self._fetch(sql.HEAD)
        return Record(*rows[0]) if rows else ORIGIN

    async def read(self, first: int, last: int, *, backwards: bool = False) -> list[Record]:
        query = sql.PAGE.format(order="DESC" if backwards else "ASC")
        return [Record(*row) for row in await self._fetch(query, first, last)]

    async def find(self, column: Literal["seq", "microseconds"], least: int) -> int:
        return int((await self._fetch(sql.FIND.format(column=column), least))[0][0])

    async def state(self, first: str = "", last: str = LAST_KEY) -> tuple[int, dict[str, bytes]]:
        rows = await self._fetch(sql.STATE, first.encode(), last.encode())
        return rows[0][0], {key.decode(): value for _, key, value in rows if key is not None}

    async def save_snapshot(self, snapshot: Snapshot) -> None:
        """It needs no fence: it is of a record that has been committed, whoever leads now."""
        await self._fetch(sql.SAVE_SNAPSHOT, *snapshot)
        await self._fetch(sql.DROP_SNAPSHOTS)

    async def snapshot(self, before: int) -> Snapshot | None:
        rows = await self._fetch(sql.SNAPSHOT, before)
        return Snapshot(*rows[0]) if rows else None

    async def _open(self, create: bool) -> None:
        with self._translating():
            self._readers = readers = await asyncpg.create_pool(
                min_size=1, max_size=_READERS, reset=_no_reset, **self._options(_READ_SECONDS)
            )
            if not await readers.fetchval(sql.EXISTS):
                if not create:
                    raise JournalError(f"{self.name}: there is no journal in this database")
                await readers.execute(sql.CREATE)
            check_format(await readers.fetchval(sql.FORMAT_KEPT))
            for name, value in await readers.fetch(sql.SETTINGS) if create else []:
                if risk := _UNSAFE.get((name, value)):
                    _log.warning("unsafe_database_setting", setting=name, value=value, risk=risk)

    async def _connect(self) -> None:
        with self._translating():
            self._session = await asyncpg.connect(**self._options(_WRITE_SECONDS))
        self._warning = None
        self._session.add_log_listener(self._note_warning)
        await self._in_session(sql.WAIT_FOR_COMMITS)

    def _options(self, command_seconds: float) -> dict[str, Any]:
        return {
            "dsn": self._url.secret,
            "timeout": _CONNECT_SECONDS,
            "command_timeout": command_seconds,
            "server_settings": _SESSION,
            # Of several hosts, the one that takes writes. A replica may be behind.
            "target_session_attrs": "primary",
        }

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
            if self._session is None:
                raise Interrupted(f"{self.name}: this process does not lead")
            try:
                with self._translating():
                    row = await self._session.fetchrow(statement, *values)
                if self._warning is not None:
                    raise Interrupted(f"{self.name}: {self._warning}")
            except BaseException:
                await self.resign()
                raise
            return row

    async def _fetch(self, query: str, *values: object) -> list[Any]:
        if self._readers is None:
            raise Interrupted(f"{self.name}: the journal is closed")
        with self._translating():
            return await self._readers.fetch(query, *values)

    @contextmanager
    def _translating(self) -> Iterator[None]:
        """No cause is chained, since the driver's own may quote the URL."""
        try:
            yield
        except JournalError:
            raise
        except (ValueError, OverflowError):
            raise JournalError(MALFORMED) from None
        except _FAILURES as error:
            cause = self._url.scrubbed(str(error)) or "no answer in time"
            raise Interrupted(f"{self.name}: {cause}") from None


async def _no_reset(_: object) -> None:
    """Readers change nothing in their sessions, so the pool's reset would be a wasted trip."""
