"""One WebSocket: the `websockets` library's I/O-free protocol, joined to a transport.

ASGI is not used here. Its `send` must be awaited, cannot tell how much is unsent, and closes only
after the peer has read everything, which a dead peer never does.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from typing import cast

from websockets.frames import CloseCode, Frame, Opcode
from websockets.http11 import Request
from websockets.protocol import SEND_EOF, State
from websockets.server import ServerProtocol

from flexengine.api.errors import ApiError
from flexengine.core.codec import encode

# How long a peer has to read our close frame. Closing with its input unread would reset the
# connection, and might lose the frame.
LINGER_SECONDS = 2.0

_DATA = (Opcode.TEXT, Opcode.BINARY, Opcode.CONT)


class WebSocketConnection(asyncio.Protocol):
    """One WebSocket, from its handshake to its close.

    `accept` is given a sound handshake before that is answered, and refuses it with an ApiError.
    """

    _transport: asyncio.Transport

    def __init__(
        self,
        max_bytes: int,
        accept: Callable[["WebSocketConnection", Request], None],
        lost: Callable[[], None],
    ) -> None:
        self._protocol = ServerProtocol(max_size=max_bytes)
        self._accept = accept
        self._lost = lost
        self._messages: deque[str | bytes] = deque()
        self._arrived = asyncio.Event()
        self._fragments = bytearray()
        self._is_text = True
        self._is_active = True
        self._paused = False
        self._ended = False
        self._deadline: asyncio.TimerHandle | None = None
        self.address: str | None = None
        self.signed_in = False
        # Clear while the transport is full.
        self.writable = asyncio.Event()
        self.writable.set()

    @property
    def is_open(self) -> bool:
        return self._protocol.state is State.OPEN and not self._transport.is_closing()

    @property
    def unsent_bytes(self) -> int:
        return self._transport.get_write_buffer_size() if self.is_open else 0

    async def next_frame(self) -> str | bytes | None:
        """None at the end. It takes nothing from a peer that is not reading its answers."""
        await self.writable.wait()
        while not (self._messages or self._ended):
            self._resume_reading()
            self._arrived.clear()
            await self._arrived.wait()
        return self._messages.popleft() if self._messages else None

    @property
    def has_frame(self) -> bool:
        """Whether `next_frame` would return a frame without waiting."""
        return bool(self._messages) and self.writable.is_set()

    def send_frames(self, texts: list[bytes]) -> None:
        """Text frames, already in UTF-8, in one write."""
        if self.is_open:
            for text in texts:
                self._protocol.send_text(text)
            self._flush()

    def ping(self) -> None:
        if self.is_open:
            self._protocol.send_ping(b"")
            self._flush()

    def close(self, code: int, reason: str = "") -> None:
        """What the peer has sent and we have not yet taken is dropped."""
        if self.is_open:
            self._protocol.send_close(code, reason)
            self._flush()
        self._messages.clear()
        self._end()

    def take_activity(self) -> bool:
        """Whether anything has arrived since the last call, or we were too busy to listen."""
        was_active, self._is_active = self._is_active, False
        return was_active or (self._paused and self.writable.is_set())

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self.address = (transport.get_extra_info("peername") or [None])[0]

    def data_received(self, data: bytes) -> None:
        self._is_active = True
        if self._messages and not self._ended:
            self._paused = True
            self._transport.pause_reading()
        self._protocol.receive_data(data)
        for event in self._protocol.events_received():
            if isinstance(event, Request):
                self._answer(event)
            elif isinstance(event, Frame) and event.opcode in _DATA and not self._ended:
                self._assemble(event)
        if self.is_open and not self.writable.is_set():
            # Pongs would pile up without bound behind a peer that does not read.
            self._protocol.data_to_send()
        self._flush()

    def pause_writing(self) -> None:
        if not self._ended:
            self.writable.clear()

    def resume_writing(self) -> None:
        # It is reading, though our ping may be far back in what it has to read.
        self._is_active = True
        self.writable.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self._end()
        if self._deadline:
            self._deadline.cancel()
        self._lost()

    def _answer(self, request: Request) -> None:
        response = self._protocol.accept(request)
        if response.status_code == 101:
            try:
                self._accept(self, request)
            except ApiError as error:
                response = self._protocol.reject(error.status, encode(error.body).decode())
                del response.headers["Content-Type"]
                response.headers.update({"Content-Type": "application/json", **error.headers})
        self._protocol.send_response(response)

    def _assemble(self, frame: Frame) -> None:
        if frame.opcode is not Opcode.CONT:
            self._is_text = frame.opcode is Opcode.TEXT
        self._fragments += frame.data
        if frame.fin:
            whole, self._fragments = self._fragments, bytearray()
            try:
                self._messages.append(whole.decode() if self._is_text else bytes(whole))
            except UnicodeDecodeError:
                self._protocol.fail(CloseCode.INVALID_DATA, "a text frame should be UTF-8")
                self._end()
            self._arrived.set()

    def _flush(self) -> None:
        writes, transport = self._protocol.data_to_send(), self._transport
        if not writes or transport.is_closing():
            return
        transport.write(b"".join(writes))
        if writes[-1] == SEND_EOF:
            self._end()
            transport.close()

    def _resume_reading(self) -> None:
        if self._paused and not self._transport.is_closing():
            self._paused = False
            self._transport.resume_reading()

    def _end(self) -> None:
        if not self._ended:
            self._ended = True
            self._resume_reading()
            self._arrived.set()
            self.writable.set()
            loop = asyncio.get_running_loop()
            self._deadline = loop.call_later(LINGER_SECONDS, self._transport.abort)
