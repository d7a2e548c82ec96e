"""Subscriptions: each batch, as each audience sees it, encoded once."""

import asyncio
from collections import deque
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple, Self

from flexengine.core.codec import encode
from flexengine.core.events import Event
from flexengine.core.views import BookView
from flexengine.journal.records import as_array
from flexengine.venue.errors import Dropped
from flexengine.venue.metrics import Metrics
from flexengine.venue.publishing.audience import MARKET_EVENTS, PUBLIC, Audience, Snapshot, parties
from flexengine.venue.sequencing.batch import Batch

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


class Streams:
    def __init__(self, metrics: Metrics) -> None:
        self._metrics = metrics
        self._all: set[Subscription] = set()
        self._live: dict[Audience, set[Subscription]] = {}

    def __len__(self) -> int:
        return len(self._all)

    def add(self, account: str, audience: Audience) -> Subscription:
        subscription = Subscription(account, audience, self._leave)
        self._all.add(subscription)
        return subscription

    def go_live(self, subscription: Subscription) -> None:
        if subscription in self._all:
            self._live.setdefault(subscription.audience, set()).add(subscription)

    def publish(self, batch: Batch, events_json: bytes, max_unread_bytes: int) -> None:
        if not self._live or not (batch.events or batch.books):
            return
        books_json = encode(batch.books)
        routed: _Routed | None = None
        for audience, subscriptions in list(self._live.items()):
            if audience.everything:
                events, json = batch.events, events_json
            else:
                routed = routed or _Routed(batch.events)
                events, json = routed.seen_by(audience)
            if events or batch.books:
                update = Update(batch.seq, batch.time, events, batch.books, json, books_json)
                for subscription in list(subscriptions):
                    self._deliver(subscription, update, max_unread_bytes)

    def keep_only(self, audiences: dict[str, Audience]) -> None:
        for subscription in list(self._all):
            if audiences.get(subscription.account) != subscription.audience:
                message = "the account's settings have changed; subscribe again"
                subscription.end(Dropped("account_changed", message))

    def end(self, message: str) -> None:
        for subscription in list(self._all):
            subscription.end(Dropped("unavailable", message))

    def _deliver(self, subscription: Subscription, update: Update, most: int) -> None:
        if subscription.unread_bytes <= most:
            subscription.push(update)
            return
        self._metrics.slow_readers.inc()
        message = f"over {most:,} bytes were left unread; resume after the last seq that you have"
        subscription.end(Dropped("slow_reader", message))

    def _leave(self, subscription: Subscription) -> None:
        self._all.discard(subscription)
        others = self._live.get(subscription.audience, set())
        others.discard(subscription)
        if not others:
            self._live.pop(subscription.audience, None)


class _Routed:
    """A batch sorted once, so that an audience costs no more than what it sees."""

    def __init__(self, events: list[Event]) -> None:
        self._own: dict[str, list[Event]] = {}
        self._public: dict[int, Event] = {}
        for event in events:
            for party in parties(event):
                self._own.setdefault(party, []).append(event)
            if type(event) in MARKET_EVENTS and (shown := PUBLIC.event(event)) is not None:
                self._public[event.seq] = shown
        self._public_json = {seq: encode(event) for seq, event in self._public.items()}
        self._for_public = list(self._public.values()), as_array(self._public_json.values())

    def seen_by(self, audience: Audience) -> tuple[list[Event], bytes]:
        names = audience.names | audience.owners
        own = {event.seq: event for name in names for event in self._own.get(name, ())}
        if not own:
            return self._for_public
        seen = self._public | {event.seq: event for event in audience.events(list(own.values()))}
        events = [seen[seq] for seq in sorted(seen)]
        if not self._public:
            return events, encode(events)
        shared = self._public_json
        return events, as_array(encode(e) if e.seq in own else shared[e.seq] for e in events)
