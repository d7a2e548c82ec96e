"""Connections to whichever of a URL's hosts is the primary.

The driver's own list of hosts shares one time-out, so a first host that has gone silent hides the
rest. Its pool waits for a silent host to confirm that a query was cancelled.
"""

import asyncio
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakKeyDictionary

import asyncpg

from flexengine.journal.postgres.urls import MALFORMED, Url
from flexengine.journal.records import JournalError
from flexengine.journal.store import Interrupted

CONNECT_SECONDS = 5.0
_READERS = 4
# A firewall may forget a quiet connection without telling either end.
_IDLE_SECONDS = 60
_SESSION = {
    "client_min_messages": "warning",
    "default_transaction_isolation": "read committed",
    "statement_timeout": "0",
    "jit": "off",
}
_FAILURES = (asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError, OSError)


class Hosts:
    """Opens connections to the primary, and keeps a small pool of them for reading."""

    def __init__(self, url: Url) -> None:
        self._url = url
        # The one that last answered comes first.
        self._hosts = deque(url.hosts)
        self._host_of: WeakKeyDictionary[object, str] = WeakKeyDictionary()
        self._free = asyncio.Semaphore(_READERS)
        # Each with the time when it was last used.
        self._idle: list[tuple[asyncpg.Connection[Any], float]] = []
        self._generation = 0

    async def connect(self) -> "asyncpg.Connection[Any]":
        options: dict[str, Any] = {
            "timeout": self._url.connect_seconds or CONNECT_SECONDS,
            "server_settings": _SESSION | {"application_name": self._url.application_name},
            # A replica may be behind.
            "target_session_attrs": "primary",
        }
        causes = {}
        for host in list(self._hosts):
            try:
                with self.translating_errors():
                    connection: asyncpg.Connection[Any] = await asyncpg.connect(
                        self._url.with_password(host), **options
                    )
            except Interrupted as error:
                causes[host] = str(error).removeprefix(f"{self._url.shown}: ")
            else:
                self._hosts.rotate(-self._hosts.index(host))
                self._host_of[connection] = host
                return connection
        named = (f"{host}: {cause}" for host, cause in sorted(causes.items()))
        told = "; ".join(named if len(causes) > 1 else causes.values())
        raise Interrupted(f"{self._url.shown}: {told}")

    async def fetch(self, query: str, *values: object, seconds: float) -> list[Any]:
        async with self._free:
            generation = self._generation
            connection = self._take_idle() or await self.connect()
            try:
                with self.translating_errors():
                    rows = await connection.fetch(query, *values, timeout=seconds)
            except BaseException as error:
                connection.terminate()
                if isinstance(error, Interrupted):
                    self.demote(connection)
                raise
            if generation == self._generation:
                self._idle.append((connection, time.monotonic()))
            else:
                connection.terminate()
            return rows

    def demote(self, failed: object) -> None:
        """Another host may be the primary by now, so this connection's is tried last."""
        self._hosts.rotate(-self._hosts.index(self._host_of[failed]) - 1)
        self.drop_readers()

    def drop_readers(self) -> None:
        self._generation += 1
        while self._idle:
            self._idle.pop()[0].terminate()

    @contextmanager
    def translating_errors(self) -> Iterator[None]:
        """No cause is chained, since the driver's own may quote the URL."""
        try:
            yield
        except asyncpg.TargetServerAttributeNotMatched:
            raise Interrupted(f"{self._url.shown}: it is a replica, not the primary") from None
        except _FAILURES as error:
            cause = self._url.scrubbed(str(error)) or "no answer in time"
            raise Interrupted(f"{self._url.shown}: {cause}") from None
        except (ValueError, OverflowError):
            raise JournalError(MALFORMED) from None

    def _take_idle(self) -> "asyncpg.Connection[Any] | None":
        while self._idle:
            connection, used_at = self._idle.pop()
            if not connection.is_closed() and time.monotonic() - used_at < _IDLE_SECONDS:
                return connection
            connection.terminate()
        return None
