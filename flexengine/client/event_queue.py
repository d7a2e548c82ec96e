"""The events and books that have arrived, and that the program has yet to read."""

import asyncio
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from flexengine.client.errors import ClientError, FellBehind
from flexengine.core.events import Event
from flexengine.core.views import BookView


class Update(NamedTuple):
    """All that is new since the last one. With only the clock to report, both lists are empty."""

    events: list[Event]
    books: list[BookView]


class EventQueue:
    """A bounded queue, so a slow reader never holds up the connection.

    Both ways of taking from it give None once the client is closed.
    """

    def __init__(self, backlog: int) -> None:
        self._events: deque[Event] = deque(maxlen=backlog)
        self._backlog = backlog
        self._dropped = 0
        # Only the latest of each book matters.
        self._books: dict[str, BookView] = {}
        self._fresh = False
        self._arrived = asyncio.Event()
        self._has_reader = False
        self._ended = False
        self._error: BaseException | None = None
        # Set while the reader has dealt with everything, and is waiting for more.
        self.idle = asyncio.Event()

    def put(self, events: list[Event], books: Iterable[BookView]) -> None:
        self._dropped += max(len(self._events) + len(events) - self._backlog, 0)
        self._events.extend(events)
        self._books.update({book.series: book for book in books})
        self._fresh = True
        self._wake()

    def end(self, error: BaseException | None) -> None:
        self._ended, self._error = True, error
        self._wake()

    async def take_event(self) -> Event | None:
        while not (self._events or self._ended):
            self._books.clear()
            await self._wait()
        return self._events.popleft() if self._has_more() else None

    async def take_update(self) -> Update | None:
        while not (self._events or self._fresh or self._ended):
            await self._wait()
        if not self._has_more():
            return None
        update = Update(list(self._events), list(self._books.values()))
        self._events.clear()
        self._books.clear()
        self._fresh = False
        return update

    def _has_more(self) -> bool:
        """The events that came before the end are read before it."""
        if self._dropped:
            dropped, self._dropped = self._dropped, 0
            raise FellBehind(
                f"{dropped:,} unread events were dropped; read faster, or raise `backlog`"
            )
        if self._error and not self._events:
            raise self._error
        return bool(self._events) or not self._ended

    async def _wait(self) -> None:
        if self._has_reader:
            raise ClientError("another task is reading this client's events; it has one reader")
        self._has_reader = True
        self._arrived.clear()
        self.idle.set()
        try:
            await self._arrived.wait()
        finally:
            self._has_reader = False
            self.idle.clear()

    def _wake(self) -> None:
        self.idle.clear()
        self._arrived.set()
