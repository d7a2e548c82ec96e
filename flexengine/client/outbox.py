"""Commands that await their answers.

One frame is in flight at a time, and what is sent meanwhile shares the next. So commands run in
the order in which they were given, whatever has to be sent again.
"""

import asyncio
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from time import monotonic

from flexengine.client.errors import Unavailable
from flexengine.core.events import Event
from flexengine.venue.settings import MAX_COMMANDS

# Callers wait for room beyond this many requests.
_MAX_WAITING = 10_000
# Requests share a frame up to this size, far under a venue's usual limit.
_SHARED_BYTES = 64 * 1024
# A frame that the connection has died under this often is taken to be the cause.
_MAX_ATTEMPTS = 25


@dataclass
class _Request:
    # Joined by commas.
    commands: bytes
    count: int
    answer: asyncio.Future[list[list[Event]]]
    attempts: int = 0


class Outbox:
    """The queue of commands, kept until each is answered so that it can be sent again."""

    def __init__(self) -> None:
        self.ref = 0
        self._waiting: deque[_Request] = deque()
        self._in_flight: list[_Request] = []
        self._room = asyncio.Semaphore(_MAX_WAITING)
        self._changed = asyncio.Event()
        self._not_before = 0.0
        self._error: BaseException | None = None

    async def send(self, commands: Sequence[bytes]) -> list[list[Event]]:
        """Takes each command's JSON. If the caller gives up, they are not sent, or not again."""
        async with self._room:
            if self._error:
                raise self._error
            answer: asyncio.Future[list[list[Event]]] = asyncio.Future()
            self._waiting.append(_Request(b",".join(commands), len(commands), answer))
            self._changed.set()
            return await answer

    async def next_frame(self) -> bytes:
        while True:
            if (pause := self._not_before - monotonic()) > 0:
                await asyncio.sleep(pause)
            if not self._in_flight and self._fill_frame():
                break
            self._changed.clear()
            await self._changed.wait()
        self.ref += 1
        commands = b",".join(each.commands for each in self._in_flight if each.count)
        return b'{"ref":%d,"commands":[%b]}' % (self.ref, commands)

    def answered(self, answers: list[list[Event]]) -> None:
        start = 0
        for request in self._take_in_flight():
            if not request.answer.done():
                request.answer.set_result(answers[start : start + request.count])
            start += request.count

    def failed(self, error: BaseException) -> None:
        for request in self._take_in_flight():
            _fail(request, error)

    def retry_in(self, seconds: float) -> None:
        self._not_before = monotonic() + seconds
        self._waiting.extendleft(reversed(self._take_in_flight()))

    def interrupted(self) -> None:
        for request in self._in_flight:
            request.attempts += 1
            if request.attempts >= _MAX_ATTEMPTS:
                cause = f"the connection was lost {_MAX_ATTEMPTS} times under one command"
                _fail(request, Unavailable(f"{cause}, which may or may not have run"))
        self.retry_in(0)

    def end(self, error: BaseException) -> None:
        self._error = error
        self.failed(error)
        while self._waiting:
            _fail(self._waiting.popleft(), error)

    def _fill_frame(self) -> bool:
        count = size = 0
        while self._waiting:
            request = self._waiting[0]
            if not request.answer.done():
                count, size = count + request.count, size + len(request.commands)
                if self._in_flight and (count > MAX_COMMANDS or size > _SHARED_BYTES):
                    break
                self._in_flight.append(request)
            self._waiting.popleft()
        return bool(self._in_flight)

    def _take_in_flight(self) -> list[_Request]:
        requests, self._in_flight = self._in_flight, []
        self._changed.set()
        return requests


def _fail(request: _Request, error: BaseException) -> None:
    if not request.answer.done():
        request.answer.set_exception(error)
