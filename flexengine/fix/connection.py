"""One socket. Whatever it writes after a logon has been committed to the journal first."""

import asyncio
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator
from typing import Protocol, cast

from flexengine.fix.codec.framing import Frame, FrameReader, FrameTooLargeError, Garbled
from flexengine.fix.session.logon import LogonRefusedError
from flexengine.fix.session.protocol import SessionProtocol, State
from flexengine.fix.session.state import Outbox, ResendRange, Session
from flexengine.logs import get_logger
from flexengine.venue.settings import Limits

MAX_LOGON_BYTES = 8 * 1024
# A connection has this much of a batch and then waits for the next, so that one which floods, or
# which asks costly questions, neither holds up the others nor runs ahead of the disk.
MESSAGES_PER_TURN = 100
SECONDS_PER_TURN = 0.01

_TICK_SECONDS = 0.2
_LINGER_SECONDS = 5
# What a resend that waits behind another counts for in the backlog.
_RESEND_BYTES = 1024

_log = get_logger(__name__)


class ConnectionHandler(Protocol):
    """What a connection needs from the gateway."""

    def log_on(self, connection: "Connection", first: Frame | Garbled) -> None:
        """Sets the connection's protocol, or raises LogonRefusedError."""

    def log_off(self, connection: "Connection", cause: str) -> None: ...

    @property
    def is_busy(self) -> bool:
        """Whether messages should wait for the next batch."""

    def report_events(self) -> None:
        """Numbers the reports of all that has happened so far."""

    def commit(self, connection: "Connection") -> None:
        """Has `end_turn` called as the batch is sealed, and `release` once it is durable."""

    def resend(self, account: str, session: Session, wanted: ResendRange) -> AsyncIterator[bytes]:
        """The bytes of a resend, a page at a time."""


class Connection(asyncio.Protocol):
    """Feeds a socket's bytes to the session protocol, and writes its output once durable."""

    def __init__(
        self, handler: ConnectionHandler, limits: Limits, on_end: Callable[["Connection"], None]
    ) -> None:
        self.protocol: SessionProtocol | None = None
        self.account = self.address = ""
        # What it has had since the last batch was sealed.
        self.seconds_taken = 0.0
        self._messages_taken = 0
        self._limits = limits
        self._handler = handler
        self._on_end = on_end
        self._loop = asyncio.get_running_loop()
        self._transport: asyncio.Transport | None = None
        self._reader = FrameReader(min(MAX_LOGON_BYTES, limits.message_bytes))
        self._paused = self._closing = self._ended = False
        # Output that waits behind a resend, which is read from the journal a page at a time.
        self._queue: deque[bytes | ResendRange] = deque()
        self._queued_bytes = 0
        self._resending: asyncio.Task[None] | None = None
        self._writable = asyncio.Event()
        self._writable.set()
        # It runs from the accept, so it covers a TLS handshake too.
        self._timer = self._loop.call_later(limits.sign_in_seconds, self.abort, "no logon in time")

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast("asyncio.Transport", transport)
        self.address = (transport.get_extra_info("peername") or ("",))[0]
        if self._ended:
            self._transport.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        self.abort("the peer hung up")

    def pause_writing(self) -> None:
        self._writable.clear()

    def resume_writing(self) -> None:
        self._writable.set()

    def data_received(self, data: bytes) -> None:
        if self._closing:
            return
        try:
            self._handler.report_events()
            self._take(self._reader.feed(data))
        except FrameTooLargeError as error:
            self.drop(str(error))
        except LogonRefusedError as error:
            _log.warning("fix_logon_refused", address=self.address, cause=str(error))
            self._write(error.answer)
            self._close()
        except Exception:
            _log.exception("fix_fault", account=self.account)
            self.drop("The venue met a fault of its own")
        self._request_commit()

    def _take(self, items: Iterator[Frame | Garbled]) -> None:
        if self.protocol is None and (first := next(items, None)):
            self._handler.log_on(self, first)
            self._reader.max_body_bytes = self._limits.message_bytes
            self._set_timer(_TICK_SECONDS, self._tick)
        while (
            self.protocol and self.protocol.state is not State.CLOSED and not self._reader.is_empty
        ):
            must_wait = self._handler.is_busy or self.protocol.application.is_waiting
            if self._transport and (must_wait or self._has_had_its_turn()):
                self._paused = True
                self._transport.pause_reading()
                return
            started = time.perf_counter()
            if (item := next(items, None)) is None:
                return
            self.protocol.receive(item)
            self._messages_taken += 1
            self.seconds_taken += time.perf_counter() - started

    def _has_had_its_turn(self) -> bool:
        return self._messages_taken >= MESSAGES_PER_TURN or self.seconds_taken > SECONDS_PER_TURN

    def log_out(self, text: str) -> None:
        """Sends a Logout, and gives the peer a moment to answer."""
        if self.protocol is None:
            self.abort(text)
        else:
            self._handler.report_events()
            self.protocol.log_out(text)
            self._request_commit()

    def drop(self, text: str) -> None:
        """Sends a Logout that says why, and takes nothing more."""
        if self.protocol is None:
            self.abort(text)
        else:
            self.protocol.drop(text)
            self._request_commit()

    def _request_commit(self) -> None:
        """After anything that may have moved the protocol."""
        if self.protocol is not None:
            if self.protocol.state is not State.OPEN:
                self._handler.log_off(self, self.protocol.close_cause)
            self._handler.commit(self)

    def _tick(self) -> None:
        assert self.protocol is not None
        self._set_timer(_TICK_SECONDS, self._tick)
        self.protocol.tick()
        if self.protocol.outbox or self.protocol.state is State.CLOSED:
            self._request_commit()

    def end_turn(self) -> tuple[Outbox, bool]:
        """What to release when the batch is durable, and whether it is the last."""
        assert self.protocol is not None
        output = self.protocol.outbox.copy()
        self.protocol.outbox.clear()
        self._messages_taken, self.seconds_taken = 0, 0.0
        if self._paused and not self.protocol.application.is_waiting:
            self._paused = False
            self._loop.call_soon(self._resume)
        return output, self.protocol.state is State.CLOSED

    def release(self, output: Outbox, is_last: bool) -> None:
        if self._closing or self._transport is None:
            return
        # What waits already is what counts: one large burst does not make a reader slow.
        if (
            self._transport.get_write_buffer_size() + self._queued_bytes
            > self._limits.backlog_bytes
        ):
            self.abort("slow reader")
            return
        if self._resending or ResendRange in map(type, output):
            self._queue += output
            self._queued_bytes += sum(map(_size, output))
            self._resending = self._resending or self._loop.create_task(self._resend())
        else:
            self._write(b"".join(cast("list[bytes]", output)))
        if is_last:
            self._close()

    def _resume(self) -> None:
        self.data_received(b"")
        if self._transport and not (self._paused or self._closing):
            self._transport.resume_reading()

    async def _resend(self) -> None:
        assert self.protocol is not None
        try:
            while self._queue:
                item = self._queue.popleft()
                self._queued_bytes -= _size(item)
                if not isinstance(item, ResendRange):
                    self._write(item)
                    continue
                async for page in self._handler.resend(self.account, self.protocol.session, item):
                    self._write(page)
                    await self._writable.wait()
        except Exception:
            _log.exception("fix_resend_failed", address=self.address)
            self.abort("the journal could not be read")
        self._resending = None
        if self._closing:
            self._close()

    def _write(self, data: bytes) -> None:
        if data and self._transport and not self._transport.is_closing():
            self._transport.write(data)

    def _close(self) -> None:
        """Lets what was written drain, but not for ever."""
        if not self._closing:
            self._closing = True
            self._set_timer(_LINGER_SECONDS, self.abort, "closed")
        if self._transport and not self._resending:
            self._transport.close()

    def abort(self, cause: str) -> None:
        if self._ended:
            return
        self._closing = self._ended = True
        self._timer.cancel()
        if self._resending:
            self._resending.cancel()
        if self._transport:
            self._transport.abort()
        if self.protocol:
            self.protocol.close(cause)
            self._request_commit()
        self._on_end(self)

    def _set_timer(self, seconds: float, action: Callable[..., None], *arguments: str) -> None:
        self._timer.cancel()
        self._timer = self._loop.call_later(seconds, action, *arguments)


def _size(item: bytes | ResendRange) -> int:
    return _RESEND_BYTES if isinstance(item, ResendRange) else len(item)
