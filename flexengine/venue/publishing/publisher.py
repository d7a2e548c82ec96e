"""Delivers each durable batch to every subscription, encoded once for each audience."""

import asyncio
import time
from datetime import datetime

from flexengine.core.codec import encode
from flexengine.core.events import SessionChanged
from flexengine.core.queries import Queries
from flexengine.core.views import BookView
from flexengine.venue.errors import Dropped
from flexengine.venue.metrics import Metrics
from flexengine.venue.publishing.audience import Audience, Snapshot
from flexengine.venue.publishing.books import BookConflator
from flexengine.venue.publishing.routing import EventGroup, Router
from flexengine.venue.publishing.subscriptions import Subscription, Update


class Publisher:
    """Owns the subscriptions of one term as leader, and the books that they have been sent."""

    def __init__(self, metrics: Metrics) -> None:
        self._metrics = metrics
        self._all: set[Subscription] = set()
        # Those whose snapshot is durable, which get every later batch.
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
        return subscription

    def snapshot(self, audience: Audience, view: Queries, seq: int, now: datetime) -> Snapshot:
        """The books must just have been flushed, so that every subscriber holds the same."""
        snapshot = audience.snapshot(view, seq, now)
        self._books.note_sent(snapshot.books)
        return snapshot

    def go_live(self, subscription: Subscription) -> None:
        if subscription in self._all:
            self._live.setdefault(subscription.audience, set()).add(subscription)

    def changed_books(
        self, groups: list[EventGroup], view: Queries, *, reconfigured: bool, flush: bool
    ) -> list[BookView]:
        """The books to send with a batch. `view` must be as that batch leaves the engine."""
        if not self._all:
            self._books.forget()
            return []
        for group in groups:
            self._books.touch(group.symbols)
        public = (group for group in groups if not group.is_private)
        if reconfigured or any(SessionChanged in map(type, group.events) for group in public):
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
        others = self._live.get(subscription.audience, set())
        others.discard(subscription)
        if not others:
            self._live.pop(subscription.audience, None)
