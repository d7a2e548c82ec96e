"""One reader's stream: a snapshot, and then a queue of updates."""

import asyncio
from collections import deque
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple, Self

from flexengine.core.events import Event
from flexengine.core.views import BookView
from flexengine.venue.errors import Dropped
from flexengine.venue.publishing.audience import Audience, Snapshot

__all__ = ["Subscription", "Update"]

# What a waiting update costs besides its JSON.
_OVERHEAD_BYTES = 200


class Update(NamedTuple):
    """What the audience may see of everything up to `seq`. Each book replaces the one before."""

    seq: int
    time: datetime
    events: list[Event]
    books: list[BookView]
    events_json: bytes
    books_json: bytes

    @property
    def size(self) -> int:
        return len(self.events_json) + len(self.books_json) + _OVERHEAD_BYTES


class Subscription:
    """Iterate for updates, until it raises Dropped. Close it, or use it in a `with`."""

    def __init__(
        self, account: str, audience: Audience, leave: Callable[["Subscription"], None]
    ) -> None:
        self.account = account
        self.audience = audience
        # Set it to None once it is sent: it may be large.
        self.snapshot: Snapshot | None = None
        # Done as soon as it ends, for a gateway that is stuck in a send.
        self.dropped: asyncio.Future[Dropped] = asyncio.get_running_loop().create_future()
        self.unread_bytes = 0
        self._leave = leave
        self._ended: Dropped | None = None
        self._updates: deque[Update] = deque()
        self._arrived = asyncio.Event()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Update:
        while not self._updates:
            if self._ended is not None:
                raise self._ended
            self._arrived.clear()
            await self._arrived.wait()
        return self._take()

    def drain(self) -> list[Update]:
        """The updates that are waiting, for a gateway that sends them ahead of an answer."""
        return [self._take() for _ in range(len(self._updates))]

    def close(self) -> None:
        self.end(Dropped("closed", "the subscription was closed"))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def push(self, update: Update) -> None:
        self._updates.append(update)
        self.unread_bytes += update.size
        self._arrived.set()

    def end(self, cause: Dropped) -> None:
        if self._ended is None:
            self._ended = cause
            self._updates.clear()
            self.unread_bytes = 0
            self._arrived.set()
            self._leave(self)
            if not self.dropped.done():
                self.dropped.set_result(cause)

    def _take(self) -> Update:
        update = self._updates.popleft()
        self.unread_bytes -= update.size
        return update
