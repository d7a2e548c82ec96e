"""The listening port. uvicorn speaks HTTP on it, and hands over each WebSocket.

uvicorn's own `Server` takes over the process's signals, waits for ever for a request to begin or
end, and closes a transport by first draining it, which a dead peer never allows. So connections
are kept here. Of uvicorn, this relies only on how a protocol is constructed: it subclasses
nothing, and reads no attribute of one. That constructor is not part of uvicorn's public API, so
pyproject.toml allows no release of uvicorn later than the one that the tests have passed on.
"""

import asyncio
import ssl
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast

import uvicorn
from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.protocols.http.h11_impl import H11Protocol
from uvicorn.server import ServerState
from websockets.frames import CloseCode
from websockets.http11 import Request

from flexengine.api.errors import ApiError
from flexengine.api.transport.websocket import LINGER_SECONDS, WebSocketConnection
from flexengine.core.codec import encode
from flexengine.logs import get_logger
from flexengine.venue.settings import Limits

_HEADER_BYTES = 16 * 1024
_KEEP_ALIVE_SECONDS = 30

_log = get_logger(__name__)


class Handlers(NamedTuple):
    """`stream` gives what is to run on a new WebSocket, or refuses it with an ApiError."""

    http: ASGIApp
    stream: Callable[[WebSocketConnection, Request], Coroutine[Any, Any, None]]


class Listener:
    """Accepts connections up to the limit, times out idle ones, and ends them all at a stop."""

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
            idle = next((each for each in self.open if each.is_evictable), None)
            if idle is None:
                return False
            idle.transport.abort()
            idle.forget()
        return True

    async def start(
        self, address: str | Sequence[str], port: int, tls: ssl.SSLContext | None
    ) -> int:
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
        """Lets the requests in progress finish, for a short while."""
        self._server.close()
        self.stopping = True
        for connection in list(self.open):
            connection.begin_shutdown()
        with suppress(TimeoutError):
            async with asyncio.timeout(2 * LINGER_SECONDS):
                while self.open or self.tasks:  # noqa: ASYNC110 - once, and simpler than events
                    await asyncio.sleep(0.005)
        for connection in list(self.open):
            connection.transport.abort()
        for task in self.tasks:
            task.cancel()


class _Connection(asyncio.Protocol):
    """It stands between the transport and uvicorn, until an upgrade to WebSocket replaces it."""

    transport: asyncio.Transport

    def __init__(self, listener: Listener, config: uvicorn.Config, state: ServerState) -> None:
        self.listener = listener
        self._http = H11Protocol(config=config, server_state=state, app_state={"connection": self})
        self._websocket: WebSocketConnection | None = None
        self._requests = 0
        self._is_full = False
        self._timer: asyncio.TimerHandle | None = None

    @property
    def is_evictable(self) -> bool:
        return not (self._websocket.signed_in if self._websocket else self._requests)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self._http.connection_made(self.transport)
        has_room = self.listener.make_room()
        self.listener.open[self] = None
        limits = self.listener.limits()
        self._expect_request(limits.sign_in_seconds)
        if not has_room:
            self.transport.write(_too_many_connections(limits.connections))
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

    def begin_shutdown(self) -> None:
        if self._websocket:
            self._websocket.close(CloseCode.SERVICE_RESTART, "unavailable")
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
                self.begin_shutdown()

    def serve_stream(self, websocket: WebSocketConnection, request: Request) -> None:
        def finished(task: asyncio.Task[None]) -> None:
            fault = None if task.cancelled() else task.exception()
            if fault:
                _log.error("stream_failed", exc_info=fault)
            websocket.close(CloseCode.INTERNAL_ERROR if fault else CloseCode.NORMAL_CLOSURE)

        task = asyncio.create_task(self.listener.handlers.stream(websocket, request))
        task.add_done_callback(finished)
        self._keep(task)
        self._websocket = websocket
        self._stop_timer()

    def _keep(self, task: asyncio.Task[Any]) -> None:
        self.listener.tasks.add(task)
        task.add_done_callback(self.listener.tasks.discard)

    def _expect_request(self, seconds: float) -> None:
        self._stop_timer()
        if self._websocket is None and self in self.listener.open:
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


class _Upgraded(WebSocketConnection):
    """A WebSocketConnection, made as uvicorn makes a WebSocket protocol."""

    def __init__(self, *, app_state: dict[str, _Connection], **_: object) -> None:
        connection = app_state["connection"]
        most = connection.listener.limits().message_bytes
        super().__init__(most, connection.serve_stream, connection.forget)


def _too_many_connections(limit: int) -> bytes:
    body = encode(ApiError("unavailable", f"the venue takes at most {limit:,} connections").body)
    return (
        b"HTTP/1.1 503 Service Unavailable\r\ncontent-type: application/json\r\n"
        b"connection: close\r\ncontent-length: %d\r\n\r\n%b" % (len(body), body)
    )
