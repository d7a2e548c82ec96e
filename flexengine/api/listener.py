"""The listening port: uvicorn's protocols, with the bounds that uvicorn leaves out.

uvicorn waits for ever for a request to begin or end, and closes a transport by first draining
it, which a dead peer never allows. Its `Server` also takes over the process's signals.
"""

import asyncio
import ssl
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import uvicorn
from starlette.types import ASGIApp
from uvicorn.protocols.http.h11_impl import H11Protocol
from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from uvicorn.server import ServerState
from websockets.frames import CloseCode, Frame
from websockets.protocol import State

from flexengine.api.errors import ApiError
from flexengine.core.codec import encode
from flexengine.venue.settings import Limits

_HEADER_BYTES = 16 * 1024
_KEEP_ALIVE_SECONDS = 30
_LINGER_SECONDS = 2.0
_MOST_FRAGMENTS = 4_096


class Peer(WebSocketsSansIOProtocol):
    """One WebSocket. The stream finds it in its scope's state, and uses it in place of ASGI."""

    _heard = True
    _hung_up = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self.app_state = {"peer": self}

    def data_received(self, data: bytes) -> None:
        self._heard = True
        super().data_received(data)

    def resume_writing(self) -> None:
        # It is reading, though our ping may be far back in what it has to read.
        self._heard = True
        super().resume_writing()

    @property
    def is_open(self) -> bool:
        return self.conn.state is State.OPEN and not self.transport.is_closing()

    @property
    def unsent_bytes(self) -> int:
        return self.transport.get_write_buffer_size() if self.is_open else 0

    async def next_frame(self) -> str | bytes | None:
        """None at the end. It takes nothing from a peer that is not reading its answers."""
        await self.writable.wait()
        message: Mapping[str, Any] = await self.receive()
        if self._hung_up:
            return None
        frame: str | bytes | None = message.get("text", message.get("bytes"))
        return frame

    def send_frames(self, texts: list[bytes]) -> None:
        """Text frames, already in UTF-8, in one write."""
        if self.is_open:
            for text in texts:
                self.conn.send_text(text)
            self.transport.write(b"".join(self.conn.data_to_send()))

    def hang_up(self, code: int, reason: str) -> None:
        """Unlike ASGI's close, it does not wait for the peer to read what came before."""
        if self.is_open:
            self.conn.send_close(code, reason)
            self.transport.write(b"".join(self.conn.data_to_send()))
            self.close_sent = True
            # Closing with input unread would reset the connection, and might lose the reason.
            self.close_timer = self.loop.call_later(_LINGER_SECONDS, self.abort)
            self.read_paused = False
            self.transport.resume_reading()
        self._hung_up = True
        self.queue.put_nowait({"type": "websocket.disconnect", "code": code, "reason": reason})
        self.writable.set()

    def spoke(self) -> bool:
        """Whether anything has arrived since the last call, or we were too busy to listen."""
        heard, self._heard = self._heard, False
        return heard or (self.read_paused and self.writable.is_set())

    def handle_ping(self) -> None:
        if self.writable.is_set():
            super().handle_ping()
        else:
            # Pongs would pile up without bound behind a peer that does not read.
            self.conn.data_to_send()

    def handle_cont(self, event: Frame) -> None:
        # Empty fragments count for nothing against the size limit, but each takes memory.
        if len(self.frames) >= _MOST_FRAGMENTS:
            self.frames = [b"".join(self.frames)]
        super().handle_cont(event)

    def shutdown(self) -> None:
        if self.is_open or self._hung_up:
            self.hang_up(CloseCode.SERVICE_RESTART, "unavailable")
        else:
            super().shutdown()

    def on_task_complete(self, task: asyncio.Task[None]) -> None:
        super().on_task_complete(task)
        self.loop.call_later(_LINGER_SECONDS, self.abort)

    def abort(self) -> None:
        if not self.disconnected:
            self.transport.abort()


class _Http(H11Protocol):
    def __init__(self, config: uvicorn.Config, state: ServerState, limits: Limits) -> None:
        super().__init__(config, state, {})
        self._limits = limits
        self._timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        if len(self.connections) > self._limits.connections:
            transport.write(_turned_away(self._limits.connections))
            transport.close()
        self._expect_request(self._limits.sign_in_seconds)

    def on_response_complete(self) -> None:
        self._expect_request(2 * _KEEP_ALIVE_SECONDS)
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        if self._timer:
            self._timer.cancel()

    def _expect_request(self, seconds: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self.loop.call_later(seconds, self._expire)

    def _expire(self) -> None:
        # After an upgrade, the transport is a Peer's.
        if self not in self.connections:
            return
        if self.cycle is None or self.cycle.response_complete or self.flow.write_paused:
            self.transport.abort()
        else:
            self._expect_request(2 * _KEEP_ALIVE_SECONDS)


def _turned_away(limit: int) -> bytes:
    body = encode(ApiError("unavailable", f"the venue takes at most {limit:,} connections").body)
    return (
        b"HTTP/1.1 503 Service Unavailable\r\ncontent-type: application/json\r\n"
        b"connection: close\r\ncontent-length: %d\r\n\r\n%b" % (len(body), body)
    )


class Listener:
    def __init__(self, app: ASGIApp, limits: Callable[[], Limits]) -> None:
        self._limits = limits
        self._state = ServerState()
        self._config = uvicorn.Config(
            app,
            # Unlike httptools, h11 bounds a request's line and headers.
            http="h11",
            h11_max_incomplete_event_size=_HEADER_BYTES,
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            ws=Peer,
            ws_per_message_deflate=False,
            ws_ping_timeout=None,
            interface="asgi3",
            lifespan="off",
            proxy_headers=False,
            access_log=False,
            log_config=None,
        )

    @property
    def connections(self) -> int:
        return len(self._state.connections)

    async def start(self, address: str, port: int, tls: ssl.SSLContext | None) -> int:
        """Returns the port."""
        self._server = await asyncio.get_running_loop().create_server(
            self._accept,
            address,
            port,
            backlog=self._config.backlog,
            ssl=tls,
            ssl_handshake_timeout=self._limits().sign_in_seconds if tls else None,
        )
        return int(self._server.sockets[0].getsockname()[1])

    async def stop(self) -> None:
        """Lets the requests in hand finish, for a short while."""
        self._server.close()
        for connection in list(self._state.connections):
            connection.shutdown()
        if self._state.tasks:
            await asyncio.wait(self._state.tasks, timeout=_LINGER_SECONDS)
        with suppress(TimeoutError):
            async with asyncio.timeout(_LINGER_SECONDS):
                while self._state.connections:  # noqa: ASYNC110 - uvicorn has no event for this
                    await asyncio.sleep(0.005)
        for connection in list(self._state.connections):
            connection.transport.abort()
        for task in self._state.tasks:
            task.cancel()

    def _accept(self) -> asyncio.Protocol:
        limits = self._limits()
        self._config.ws_max_size = limits.message_bytes
        self._config.ws_ping_interval = limits.heartbeat_seconds
        return _Http(self._config, self._state, limits)
