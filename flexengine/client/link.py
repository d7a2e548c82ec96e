"""Keeps a stream open to whichever venue leads, and takes it up again where it broke off."""

import asyncio
import logging
import random
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from time import monotonic

import msgspec
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed, InvalidStatus, WebSocketException
from websockets.protocol import State

from flexengine.client.address import is_local, stream_url
from flexengine.client.errors import ClientError, Unauthorized, Unavailable
from flexengine.client.frames import Frame, decode_frame
from flexengine.client.outbox import Outbox
from flexengine.inputs.problems import InputError

_log = logging.getLogger("flexengine.client")

_FIRST_PAUSE_SECONDS = 0.02
_LONGEST_PAUSE_SECONDS = 1.0
_CLOSE_SECONDS = 2
_TOO_LARGE = 1009


class _Lost(Exception):
    """This connection is no good, but another may be."""


_FAULTS = (_Lost, OSError, EOFError, WebSocketException, msgspec.DecodeError)


class Link:
    def __init__(
        self,
        urls: Sequence[str],
        token: str,
        deliver: Callable[[Frame], Awaitable[None]],
        *,
        reconnect_seconds: float | None,
        silence_seconds: float,
    ) -> None:
        self.headers = {"Authorization": f"Bearer {token}"}
        self.outbox = Outbox()
        self.connected = False
        self.seq: int | None = None
        self._urls = list(urls)
        self._deliver = deliver
        self._reconnect_seconds = reconnect_seconds
        self._silence_seconds = silence_seconds
        self._socket: ClientConnection | None = None

    @property
    def url(self) -> str:
        """The one in use, or being tried."""
        return self._urls[0]

    async def open(self) -> None:
        """Tries each address once, starting with the last one that worked."""
        causes = []
        for _ in self._urls:
            try:
                await self._dial()
            except _FAULTS as error:
                self._drop()
                causes.append(f"{self.url} ({_cause(error)})")
                self._urls.append(self._urls.pop(0))
            else:
                return
        raise Unavailable(f"no venue answers at {' or '.join(causes)}")

    async def run(self) -> None:
        """Ends only by raising."""
        while True:
            try:
                await self._converse()
            except _FAULTS as error:
                _log.warning("lost the venue at %s (%s); reconnecting", self.url, _cause(error))
                if isinstance(error, ConnectionClosed) and _code(error) == _TOO_LARGE:
                    self.outbox.failed(InputError("too large for this venue; send it in parts"))
            self._drop()
            self.outbox.interrupted()
            await self._reopen()
            _log.info("connected again, to %s", self.url)

    async def close(self) -> None:
        socket, self._socket, self.connected = self._socket, None, False
        if socket is not None:
            await socket.close()

    def _drop(self) -> None:
        # asyncio can raise on aborting a transport that has finished closing.
        if self._socket is not None and self._socket.state is not State.CLOSED:
            self._socket.transport.abort()
        self._socket, self.connected = None, False

    async def _reopen(self) -> None:
        lost_at, pause = monotonic(), _FIRST_PAUSE_SECONDS
        while True:
            # The jitter keeps a venue's clients from all coming back at one moment.
            await asyncio.sleep(pause * random.uniform(0.5, 1))
            pause = min(pause * 2, _LONGEST_PAUSE_SECONDS)
            try:
                return await self.open()
            except Unavailable as error:
                limit = self._reconnect_seconds
                if limit is not None and monotonic() - lost_at >= limit:
                    raise Unavailable(f"gave up after {limit:g} seconds: {error}") from None

    async def _dial(self) -> None:
        """Connects, and reads whatever was missed, up to the snapshot."""
        try:
            self._socket = await connect(
                stream_url(self.url) + ("" if self.seq is None else f"?after={self.seq}"),
                additional_headers=self.headers,
                compression=None,
                max_size=None,
                ping_interval=None,
                open_timeout=self._silence_seconds,
                close_timeout=_CLOSE_SECONDS,
                proxy=None if is_local(self.url) else True,
            )
        except InvalidStatus as error:
            if error.response.status_code == 401:
                raise self.unauthorized() from None
            raise
        while (frame := await self._receive()).type != "snapshot":
            if frame.error == "unauthorized":
                raise self.unauthorized()
            if frame.error == "invalid":
                raise ClientError(f"{self.url} is not the venue that it was: {frame.message}")
            if frame.error:
                raise _Lost(frame.message)
        self.connected = True

    def unauthorized(self) -> Unauthorized:
        cause = "does not know this token" if self.seq is None else "has revoked this token"
        return Unauthorized(f"the venue at {self.url} {cause}")

    async def _converse(self) -> None:
        assert self._socket is not None
        writer = asyncio.create_task(self._write(self._socket))
        try:
            while True:
                frame = await self._receive()
                if frame.type == "answer" and frame.ref == self.outbox.ref:
                    self.outbox.answered(frame.answers())
                elif frame.type == "error":
                    self._failed(frame)
        finally:
            writer.cancel()

    def _failed(self, frame: Frame) -> None:
        # Whether the token still holds is found out by signing in again.
        if frame.ref != self.outbox.ref or frame.error in ("unavailable", "unauthorized"):
            raise _Lost(frame.message)
        if frame.error == "rate_limited":
            self.outbox.retry_in(frame.retry_after)
        else:
            kind = InputError if frame.error == "invalid" else ClientError
            self.outbox.failed(kind(frame.message))

    async def _write(self, socket: ClientConnection) -> None:
        # The reader learns of a broken connection too, and deals with it.
        with suppress(ConnectionClosed):
            while True:
                await socket.send(await self.outbox.next_frame(), text=True)

    async def _receive(self) -> Frame:
        assert self._socket is not None
        # An idle venue sends heartbeats, so silence means a dead line.
        async with asyncio.timeout(self._silence_seconds):
            frame = decode_frame(await self._socket.recv(decode=False))
        if frame.clock is not None:
            await self._deliver(frame)
        if frame.type in ("snapshot", "events"):
            self.seq = frame.seq
        return frame


def _code(closed: ConnectionClosed) -> int | None:
    return closed.rcvd.code if closed.rcvd else None


def _cause(error: BaseException) -> str:
    if isinstance(error, ConnectionRefusedError):
        return "nothing is listening there"
    if isinstance(error, TimeoutError):
        return "it is silent"
    if isinstance(error, InvalidStatus):
        return f"it answered HTTP {error.response.status_code}"
    return str(error) or type(error).__name__
