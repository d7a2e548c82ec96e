"""The listening port. uvicorn speaks HTTP on it, and hands each WebSocket to a Peer.

uvicorn's own `Server` takes over the process's signals, waits for ever for a request to begin or
end, and closes a transport by first draining it, which a dead peer never allows. So connections
are kept here. Of uvicorn, this relies only on how a protocol is constructed: it subclasses
nothing, and reads no attribute of one.
"""

import asyncio
import ssl
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any, NamedTuple, cast

import structlog
import uvicorn
from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.protocols.http.h11_impl import H11Protocol
from uvicorn.server import ServerState
from websockets.frames import CloseCode
from websockets.http11 import Request

from flexengine.api.errors import ApiError
from flexengine.api.peer import LINGER_SECONDS, Peer
from flexengine.core.codec import encode
from flexengine.venue.settings import Limits

_HEADER_BYTES = 16 * 1024
_KEEP_ALIVE_SECONDS = 30

_log = structlog.get_logger(__name__)


class Handlers(NamedTuple):
    """`stream` gives what is to run on a new WebSocket, or refuses it with an ApiError."""

    http: ASGIApp
    stream: Callable[[Peer, Request], Coroutine[Any, Any, None]]


class Listener:
    def __init__(self, handlers: Handlers, limits: Callable[[], Limits]) -> None:
        self.handlers = handlers
        self.limits = limits
        # Oldest first.
        self.open: dict[_Connection, None] = {}
        self.tasks: set[asyncio.Task[Any]] = set()
        self.stopping = False
        self._state = ServerState()
        self._config = uvicorn.Config(
            _serve_request,
            # Unlike httptools, h11 bounds a request's line and headers.
            http=H11Protocol,
            h11_max_incomplete_event_size=_HEADER_BYTES,
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            ws=_Upgraded,
            interface="asgi3",
            lifespan="off",
            proxy_headers=False,
            access_log=False,
            log_config=None,
        )

    @property
    def connections(self) -> int:
        return len(self.open)

    def make_room(self) -> bool:
        """Connections that have no token must not be able to shut out those that do."""
        while self.connections >= self.limits().connections:
            spare = next((each for each in self.open if each.is_spare), None)
            if spare is None:
                return False
            spare.transport.abort()
            spare.forget()
        return True

    async def start(self, address: str, port: int, tls: ssl.SSLContext | None) -> int:
        """Returns the port."""
        self._server = await asyncio.get_running_loop().create_server(
            lambda: _Connection(self, self._config, self._state),
            address,
            port,
            backlog=self._config.backlog,
            ssl=tls,
            ssl_handshake_timeout=self.limits().sign_in_seconds if tls else None,
        )
        return int(self._server.sockets[0].getsockname()[1])

    async def stop(self) -> None:
        """Lets the requests in hand finish, for a short while."""
        self._server.close()
        self.stopping = True
        for connection in list(self.open):
            connection.wind_up()
        with suppress(TimeoutError):
            async with asyncio.timeout(2 * LINGER_SECONDS):
                while self.open or self.tasks:  # noqa: ASYNC110 - once, and simpler than events
                    await asyncio.sleep(0.005)
        for connection in list(self.open):
            connection.transport.abort()
        for task in self.tasks:
            task.cancel()


class _Connection(asyncio.Protocol):
    """It stands between the transport and uvicorn, until an upgrade puts a Peer in its place."""

    transport: asyncio.Transport

    def __init__(self, listener: Listener, config: uvicorn.Config, state: ServerState) -> None:
        self.listener = listener
        self._http = H11Protocol(config=config, server_state=state, app_state={"connection": self})
        self._peer: Peer | None = None
        self._requests = 0
        self._is_full = False
        self._timer: asyncio.TimerHandle | None = None

    @property
    def is_spare(self) -> bool:
        return not (self._peer.signed_in if self._peer else self._requests)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self._http.connection_made(self.transport)
        has_room = self.listener.make_room()
        self.listener.open[self] = None
        limits = self.listener.limits()
        self._expect_request(limits.sign_in_seconds)
        if not has_room:
            self.transport.write(_turned_away(limits.connections))
            self.transport.close()

    def data_received(self, data: bytes) -> None:
        self._http.data_received(data)

    def pause_writing(self) -> None:
        self._is_full = True
        self._http.pause_writing()

    def resume_writing(self) -> None:
        self._is_full = False
        self._http.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._http.connection_lost(exc)
        self.forget()

    def forget(self) -> None:
        self.listener.open.pop(self, None)
        self._stop_timer()

    def wind_up(self) -> None:
        if self._peer:
            self._peer.hang_up(CloseCode.SERVICE_RESTART, "unavailable")
        elif not self._requests:
            self.transport.close()

    async def serve_request(self, scope: Scope, receive: Receive, send: Send) -> None:
        task = asyncio.current_task()
        assert task is not None
        self._keep(task)
        self._requests += 1
        try:
            await self.listener.handlers.http(scope, receive, send)
        finally:
            self._requests -= 1
            self._expect_request(2 * _KEEP_ALIVE_SECONDS)
            if self.listener.stopping:
                self.wind_up()

    def serve_stream(self, peer: Peer, request: Request) -> None:
        def finished(task: asyncio.Task[None]) -> None:
            fault = None if task.cancelled() else task.exception()
            if fault:
                _log.error("stream_failed", exc_info=fault)
            peer.hang_up(CloseCode.INTERNAL_ERROR if fault else CloseCode.NORMAL_CLOSURE)

        task = asyncio.create_task(self.listener.handlers.stream(peer, request))
        task.add_done_callback(finished)
        self._keep(task)
        self._peer = peer
        self._stop_timer()

    def _keep(self, task: asyncio.Task[Any]) -> None:
        self.listener.tasks.add(task)
        task.add_done_callback(self.listener.tasks.discard)

    def _expect_request(self, seconds: float) -> None:
        self._stop_timer()
        if self._peer is None and self in self.listener.open:
            self._timer = asyncio.get_running_loop().call_later(seconds, self._expire)

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _expire(self) -> None:
        if self._requests and not self._is_full:
            self._expect_request(2 * _KEEP_ALIVE_SECONDS)
        else:
            self.transport.abort()


async def _serve_request(scope: Scope, receive: Receive, send: Send) -> None:
    await scope["state"]["connection"].serve_request(scope, receive, send)


class _Upgraded(Peer):
    """A Peer, made as uvicorn makes a WebSocket protocol."""

    def __init__(self, *, app_state: dict[str, _Connection], **_: object) -> None:
        connection = app_state["connection"]
        most = connection.listener.limits().message_bytes
        super().__init__(most, connection.serve_stream, connection.forget)


def _turned_away(limit: int) -> bytes:
    body = encode(ApiError("unavailable", f"the venue takes at most {limit:,} connections").body)
    return (
        b"HTTP/1.1 503 Service Unavailable\r\ncontent-type: application/json\r\n"
        b"connection: close\r\ncontent-length: %d\r\n\r\n%b" % (len(body), body)
    )
