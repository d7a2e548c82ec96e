"""The FIX port."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from ssl import SSLContext

from flexengine.fix.connection import Connection
from flexengine.fix.gateway import FixGateway
from flexengine.journal.store import Interrupted
from flexengine.logs import get_logger
from flexengine.venue.errors import Unavailable
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import Tokens
from flexengine.venue.venue import Venue

__all__ = ["FixAcceptor"]

_RETRY_SECONDS = 0.1
_DAMAGED_RETRY_SECONDS = 30
_STOP_SECONDS = 3

_log = get_logger(__name__)


class FixAcceptor:
    """Listens for FIX connections. Start it after the venue, and stop it before.

    On a standby it drops every connection.
    """

    def __init__(self, venue: Venue, settings: VenueSettings, tokens: Tokens) -> None:
        self.port = 0
        self._venue, self._settings, self._tokens = venue, settings, tokens
        self._gateway: FixGateway | None = None
        self._server: asyncio.Server | None = None
        self._following: asyncio.Task[None] | None = None
        # Oldest first.
        self._connections: dict[Connection, None] = {}
        self._empty = asyncio.Event()

    @property
    def is_open(self) -> bool:
        """Whether it takes logons: the venue leads, and the sessions have caught up with it."""
        return self._server is not None and self._gateway is not None and self._gateway.is_open

    async def start(
        self, host: str | Sequence[str], port: int, *, ssl: SSLContext | None = None
    ) -> None:
        """Port 0 picks a free one. Raises OSError, or InputError for unreadable sessions."""
        try:
            if self._venue.ready:
                with suppress(Unavailable, Interrupted):
                    await self._open_gateway()
            self._server = await asyncio.get_running_loop().create_server(
                self._accept,
                host,
                port,
                ssl=ssl,
                ssl_handshake_timeout=self._settings.limits.sign_in_seconds if ssl else None,
            )
        except BaseException:
            self._close_gateway()
            raise
        self.port = self._server.sockets[0].getsockname()[1]
        self._following = asyncio.create_task(self._follow_leadership())

    async def stop(self) -> None:
        """Logs every session out, and waits a moment for the peers to answer."""
        if self._server is None or self._following is None:
            return
        self._server.close()
        self._server = None
        for connection in list(self._connections):
            connection.log_out("The venue is stopping")
        with suppress(TimeoutError):
            if self._connections:
                await asyncio.wait_for(self._empty.wait(), _STOP_SECONDS)
        for connection in list(self._connections):
            connection.abort("the venue is stopping")
        with suppress(Unavailable):
            await self._venue.commit()
        self._following.cancel()
        await asyncio.wait([self._following])
        self._close_gateway()

    def reconfigure(self, settings: VenueSettings) -> None:
        """`Tokens` ends the sessions of the accounts whose access has changed."""
        self._settings = settings
        if self._gateway:
            self._gateway.reconfigure(settings)

    async def _follow_leadership(self) -> None:
        """Each term as leader starts afresh from the journal, which another may have written."""
        while True:
            if self._gateway:
                await self._gateway.ended.wait()
                self._close_gateway()
            while not self._venue.ready:  # noqa: ASYNC110 - `wait_ready` raises once it stops
                await asyncio.sleep(_RETRY_SECONDS)
            try:
                await self._open_gateway()
            except (Unavailable, Interrupted):
                await asyncio.sleep(_RETRY_SECONDS)
            except Exception:
                _log.exception("fix_sessions_unreadable")
                await asyncio.sleep(_DAMAGED_RETRY_SECONDS)

    async def _open_gateway(self) -> None:
        gateway = self._gateway = FixGateway(self._venue, self._settings, self._tokens)
        self._venue.attach(gateway)
        try:
            await gateway.open()
        except BaseException:
            self._close_gateway()
            raise

    def _close_gateway(self) -> None:
        if self._gateway:
            self._gateway.interrupted()
            self._venue.detach(self._gateway)
            self._gateway = None

    def _accept(self) -> asyncio.Protocol:
        limits = self._settings.limits
        if not (self._gateway and self.is_open):
            return _CloseAtOnce()
        if len(self._connections) >= limits.connections:
            _log.warning("fix_too_many_connections", limit=limits.connections)
            anonymous = next((each for each in self._connections if each.protocol is None), None)
            if anonymous is None:
                return _CloseAtOnce()
            anonymous.abort("the port was full, and it had not logged on")
        connection = Connection(self._gateway, limits, self._forget)
        self._connections[connection] = None
        self._empty.clear()
        return connection

    def _forget(self, connection: Connection) -> None:
        self._connections.pop(connection, None)
        if not self._connections:
            self._empty.set()


class _CloseAtOnce(asyncio.Protocol):
    """FIX has nothing to say before a logon. An engine tries again, or tries its other host."""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        transport.close()
