"""The WebSocket to whichever venue leads, resumed after a break from the last event received."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from random import SystemRandom
from time import monotonic
from urllib.parse import urlencode

import msgspec
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed, InvalidStatus, WebSocketException
from websockets.protocol import State

from flexengine.client.address import stream_url
from flexengine.client.errors import ClientError, HistoryChanged, Unauthorized, Unavailable
from flexengine.client.frames import Frame, FrameDecoder
from flexengine.client.http import HttpClient, describe_failure
from flexengine.client.outbox import Outbox
from flexengine.client.proxies import describe_route, proxy_for
from flexengine.client.watchdog import LeaderChanged, Watchdog
from flexengine.core.events import Event
from flexengine.inputs.problems import InputError

_log = logging.getLogger("flexengine.client")
# The `random` module's own generator belongs to the program, which may have seeded it.
_jitter = SystemRandom()

_FIRST_PAUSE_SECONDS = 0.02
_LONGEST_PAUSE_SECONDS = 1.0
_CLOSE_SECONDS = 2
_CLOSED_AS_TOO_LARGE = 1009


class _Lost(Exception):
    """This connection is no good, but another may be."""


_FAULTS = (_Lost, LeaderChanged, OSError, EOFError, WebSocketException, msgspec.DecodeError)


class Connection:
    """Sends the outbox's commands, and hands each frame of state to `deliver` exactly once."""

    def __init__(
        self,
        urls: Sequence[str],
        http: HttpClient,
        deliver: Callable[[Frame, list[Event]], Awaitable[None]],
        *,
        strategies: bool,
        reconnect_seconds: float | None,
        silence_seconds: float,
    ) -> None:
        self.outbox = Outbox()
        self.connected = False
        # Where to resume: the last event received, and the venue's name for the history it is in.
        self.seq: int | None = None
        self._history: str | None = None
        self._urls = list(urls)
        self._http = http
        self._deliver = deliver
        self._strategies = strategies
        self._reconnect_seconds = reconnect_seconds
        self._watchdog = Watchdog(http, silence_seconds)
        self._decoder = FrameDecoder()
        self._socket: ClientConnection | None = None
        self._url_changed = asyncio.Event()

    @property
    def url(self) -> str:
        """The address in use, or being tried."""
        return self._urls[0]

    async def wait_for_another_url(self, url: str) -> None:
        """Returns once the stream is connected to an address other than `url`."""
        while self.url == url or not self.connected:
            self._url_changed.clear()
            await self._url_changed.wait()

    async def open(self) -> None:
        """Tries each address once, starting with the last one that worked."""
        causes: list[str] = []
        while len(causes) < len(self._urls):
            route = describe_route(self.url, proxy_for(self.url))
            try:
                async with self._watched():
                    await self._connect()
            except LeaderChanged:
                continue
            except _FAULTS as error:
                causes.append(f"{route} ({_cause(error)})")
                self._urls.append(self._urls.pop(0))
            else:
                return
        raise Unavailable(f"no venue answers at {' or '.join(causes)}")

    async def run(self) -> None:
        """Sends and receives, and reconnects after each break. It ends only by raising."""
        while True:
            url = self.url
            try:
                async with self._watched():
                    await self._exchange_frames()
            except _FAULTS as error:
                _log.warning("lost the venue at %s (%s); reconnecting", url, _cause(error))
                if _close_code(error) == _CLOSED_AS_TOO_LARGE:
                    self.outbox.failed(InputError("too large for this venue; send it in parts"))
            self.outbox.interrupted()
            await self._reconnect()
            _log.info("connected again, to %s", self.url)

    async def close(self) -> None:
        socket, self._socket, self.connected = self._socket, None, False
        if socket is not None:
            await socket.close()

    @asynccontextmanager
    async def _watched(self) -> AsyncIterator[None]:
        """Drops the socket after any fault, and puts a new leader's address first."""
        try:
            async with self._watchdog.watching(tuple(self._urls)):
                yield
        except _FAULTS as error:
            # asyncio can raise on aborting a transport that has finished closing.
            if self._socket is not None and self._socket.state is not State.CLOSED:
                self._socket.transport.abort()
            self._socket, self.connected = None, False
            if isinstance(error, LeaderChanged):
                self._urls.sort(key=error.url.__ne__)
            raise

    async def _reconnect(self) -> None:
        lost_at, pause = monotonic(), _FIRST_PAUSE_SECONDS
        while True:
            # The jitter keeps a venue's clients from all coming back at one moment.
            await asyncio.sleep(pause * _jitter.uniform(0.5, 1))
            pause = min(pause * 2, _LONGEST_PAUSE_SECONDS)
            try:
                return await self.open()
            except Unavailable as error:
                limit = self._reconnect_seconds
                if limit is not None and monotonic() - lost_at >= limit:
                    raise Unavailable(f"gave up after {limit:g} seconds: {error}") from None

    async def _connect(self) -> None:
        """Connects, and reads whatever was missed, up to the snapshot."""
        proxy = proxy_for(self.url)
        try:
            self._socket = await connect(
                stream_url(self.url) + self._query(),
                additional_headers=self._http.authorization,
                compression=None,
                max_size=None,
                ping_interval=None,
                open_timeout=None,
                close_timeout=_CLOSE_SECONDS,
                proxy=proxy.url if proxy else None,
            )
        except InvalidStatus as error:
            if error.response.status_code == 401:
                raise self._unauthorized() from None
            raise
        while (frame := await self._receive()).type != "snapshot":
            if frame.error:
                raise self._refusal(frame)
        self.connected = True
        self._url_changed.set()

    def _query(self) -> str:
        options = {
            "after": self.seq,
            "history": None if self.seq is None else self._history,
            "strategies": "true" if self._strategies else None,
        }
        given = {name: value for name, value in options.items() if value is not None}
        return f"?{urlencode(given)}" if given else ""

    def _refusal(self, frame: Frame) -> Exception:
        """What an error before the snapshot means."""
        if frame.error == "unauthorized":
            return self._unauthorized()
        if frame.error not in ("invalid", "another_history"):
            return _Lost(frame.message)
        if self.seq is None:
            return ClientError(f"the venue at {self.url} refused the stream: {frame.message}")
        return HistoryChanged(f"{self.url} is not the venue that it was: {frame.message}")

    def _unauthorized(self) -> Unauthorized:
        cause = "does not know this token" if self.seq is None else "has revoked this token"
        return Unauthorized(f"the venue at {self.url} {cause}")

    async def _exchange_frames(self) -> None:
        assert self._socket is not None
        writer = asyncio.create_task(self._write(self._socket))
        try:
            while True:
                frame = await self._receive()
                if frame.type == "answer" and frame.ref == self.outbox.ref:
                    self.outbox.answered(self._decoder.answers(frame))
                elif frame.type == "error":
                    self._handle_error(frame)
        finally:
            writer.cancel()

    def _handle_error(self, frame: Frame) -> None:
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
        frame = self._decoder.frame(await self._socket.recv(decode=False))
        self._watchdog.heard = True
        self._history = frame.history or self._history
        if frame.type in ("snapshot", "events"):
            self.seq = frame.seq
        if frame.clock is not None:
            await self._deliver(frame, self._decoder.events(frame))
        return frame


def _close_code(error: BaseException) -> int | None:
    return error.rcvd.code if isinstance(error, ConnectionClosed) and error.rcvd else None


def _cause(error: BaseException) -> str:
    if isinstance(error, InvalidStatus):
        return f"the answer was HTTP {error.response.status_code}"
    return describe_failure(error)
