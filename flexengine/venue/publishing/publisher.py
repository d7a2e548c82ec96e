"""Delivers each durable batch to every subscription, encoded once for each audience."""

import asyncio
import time
from datetime import datetime

from flexengine.core.codec import encode
from flexengine.core.events import RfqAccepted, SessionChanged
from flexengine.core.queries import Queries
from flexengine.core.views import BookView
from flexengine.venue.errors import Dropped
from flexengine.venue.metrics import Metrics
from flexengine.venue.publishing.audience import Audience
from flexengine.venue.publishing.books import BookConflator
from flexengine.venue.publishing.routing import EventGroup, Router
from flexengine.venue.publishing.snapshot_builder import SnapshotBuilder
from flexengine.venue.publishing.subscriptions import Subscription, Update


class Publisher:
    """Owns the subscriptions of one term as leader, and the books that they have been sent."""

    def __init__(self, metrics: Metrics) -> None:
        self._metrics = metrics
        self._all: set[Subscription] = set()
        self._builders: dict[Subscription, SnapshotBuilder] = {}
        self._live: dict[Audience, set[Subscription]] = {}
        self._books = BookConflator()

    @property
    def subscriptions(self) -> int:
        return len(self._all)

    @property
    def books_due_in_seconds(self) -> float | None:
        return self._books.due_in_seconds

    def add(self, account: str, audience: Audience) -> Subscription:
        subscription = Subscription(account, audience, self._leave)
        self._all.add(subscription)
        self._builders[subscription] = SnapshotBuilder(audience)
        return subscription

    def build_snapshot(
        self, subscription: Subscription, view: Queries, seq: int, now: datetime
    ) -> None:
        """Does a slice of the work, and sets `subscription.snapshot` if that was the last.

        The books must just have been flushed, so that every subscriber holds the same.
        """
        builder = self._builders.get(subscription)
        if builder is None:
            raise subscription.dropped.result()
        subscription.snapshot = builder.step(view, seq, now)
        if subscription.snapshot is not None:
            del self._builders[subscription]
            self._books.note_sent(subscription.snapshot.books)

    def go_live(self, subscription: Subscription) -> None:
        """Once its snapshot is built and durable, it gets every later batch."""
        if subscription in self._all and subscription not in self._builders:
            self._live.setdefault(subscription.audience, set()).add(subscription)

    def note_sealed(
        self, groups: list[EventGroup], view: Queries, *, reconfigured: bool, flush: bool
    ) -> list[BookView]:
        """Gives the books to send with a batch. `view` is as that batch leaves the engine."""
        if not self._all:
            self._books.forget()
            return []
        for builder in self._builders.values():
            builder.note(groups, reconfigured=reconfigured)
        for group in groups:
            self._books.touch(group.symbols)
        public = [event for group in groups if not group.is_private for event in group.events]
        kinds = set(map(type, public))
        for event in public if RfqAccepted in kinds else ():
            if isinstance(event, RfqAccepted):
                self._books.announce(event.series)
        if reconfigured or SessionChanged in kinds:
            self._books.touch_all(view)
        return self._books.take(view, flush=flush)

    def publish(
        self, seq: int, now: datetime, groups: list[EventGroup], books: list[BookView], most: int
    ) -> None:
        """A subscription with more than `most` bytes unread is dropped."""
        if not self._live or not (groups or books):
            return
        began = time.thread_time() if books else 0
        router, encoded_books = Router(groups), {}
        for audience, subscriptions in list(self._live.items()):
            if audience.strategies not in encoded_books:
                shown = [book for book in books if audience.sees_symbol(book.series)]
                encoded_books[audience.strategies] = shown, encode(shown)
            shown, books_json = encoded_books[audience.strategies]
            events, events_json = router.seen_by(audience)
            if events or shown:
                update = Update(seq, now, events, shown, events_json, books_json)
                for subscription in list(subscriptions):
                    self._deliver(subscription, update, most)
        if books:
            # This runs behind the readers that have just been woken, so it counts their sending.
            asyncio.get_running_loop().call_soon(self._books_sent, began)

    def drop_changed(self, audiences: dict[str, Audience]) -> None:
        """Ends each subscription whose account may no longer see the same."""
        for subscription in list(self._all):
            before, now = subscription.audience, audiences.get(subscription.account)
            if now is None or now.with_strategies(before.strategies) != before:
                message = "the account's settings have changed; subscribe again"
                subscription.end(Dropped("account_changed", message))

    def end(self, message: str) -> None:
        for subscription in list(self._all):
            subscription.end(Dropped("unavailable", message))

    def _books_sent(self, began: float) -> None:
        self._books.rest(time.thread_time() - began)

    def _deliver(self, subscription: Subscription, update: Update, most: int) -> None:
        if subscription.unread_bytes <= most:
            subscription.push(update)
            return
        self._metrics.slow_readers.inc()
        message = f"over {most:,} bytes were left unread; resume after the last seq that you have"
        subscription.end(Dropped("slow_reader", message))

    def _leave(self, subscription: Subscription) -> None:
        self._all.discard(subscription)
        self._builders.pop(subscription, None)
        others = self._live.get(subscription.audience, set())
        others.discard(subscription)
        if not others:
            self._live.pop(subscription.audience, None)
