"""Which books to send. Depth is never journalled: it is worked out for whoever listens."""

import time
from collections.abc import Iterable
from typing import Final

from flexengine.contracts.strategies import is_strategy
from flexengine.core.codec import EVENTS
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.views import BookView
from flexengine.venue.publishing.audience import MARKET_EVENTS

__all__ = ["BOOK_EVENTS"]

# Conflation: working out books and sending them may take about a twentieth of the venue's time.
_REST_RATIO = 19
_LONGEST_REST_SECONDS = 1
# Unless a reader is waiting for them all, more than this many are sent in several updates.
_BOOKS_AT_ONCE = 500

# These come by the hundred and never change a book. Leaving one out here costs only time.
_REFERENCE_DATA: Final = {
    "series_listed",
    "series_marked",
    "option_settlement_set",
    "risk_factor_set",
}

# The events that may change their series' book: those of orders, and those that the market sees.
# So a private event about no order, such as the setting of a limit, never causes a book frame.
BOOK_EVENTS: Final = frozenset(
    kind
    for name, kind in EVENTS.items()
    if "series" in kind.__struct_fields__
    and ("order" in kind.__struct_fields__ or kind in MARKET_EVENTS)
    and name not in _REFERENCE_DATA
)


class BookConflator:
    """Sends each book only when it has changed, and less often when sending is costly."""

    def __init__(self) -> None:
        # Each book as subscribers last had it, from a snapshot or an update.
        self._sent: dict[str, BookView] = {}
        # The symbols whose books may differ from that, the longest waiting first.
        self._pending: dict[str, None] = {}
        # Those to send even if they have not changed.
        self._announced: set[str] = set()
        self._rest_until = 0.0
        self._working_seconds = 0.0

    @property
    def due_in_seconds(self) -> float | None:
        return max(0.0, self._rest_until - time.monotonic()) if self._pending else None

    def note_sent(self, books: Iterable[BookView]) -> None:
        self._sent.update((book.series, book) for book in books)

    def touch(self, symbols: Iterable[str]) -> None:
        self._pending.update(dict.fromkeys(symbols))

    def announce(self, symbol: str) -> None:
        """For an accepted RFQ, since snapshots leave out a series while it is empty."""
        self._pending[symbol] = None
        self._announced.add(symbol)

    def touch_all(self, view: Queries) -> None:
        """For a change of session or of settings, which names no series."""
        self.touch(self._sent)
        in_use = set(view.symbols())
        self._sent = {
            symbol: book
            for symbol, book in self._sent.items()
            if symbol in in_use or _shows(book) or (is_strategy(symbol) and book.phase == "open")
        }

    def forget(self) -> None:
        self._sent.clear()
        self._pending.clear()
        self._announced.clear()

    def take(self, view: Queries, *, flush: bool) -> list[BookView]:
        """The books that have changed. Without `flush`, it may be too soon for some or all."""
        if not self._pending or (time.monotonic() < self._rest_until and not flush):
            return []
        began, changed = time.thread_time(), []
        for symbol in sorted(self._pending if flush else list(self._pending)[:_BOOKS_AT_ONCE]):
            del self._pending[symbol]
            book, sent = _book(view, symbol), self._sent.get(symbol)
            if symbol in self._announced or (_shows(book) if sent is None else book != sent):
                self._announced.discard(symbol)
                self._sent[symbol] = book
                changed.append(book)
        self._working_seconds = time.thread_time() - began
        self.rest(0)
        return changed

    def rest(self, sending_seconds: float) -> None:
        """Puts off the next books by what the last ones cost to work out and to send."""
        cost = self._working_seconds + sending_seconds
        self._rest_until = time.monotonic() + min(cost * _REST_RATIO, _LONGEST_REST_SECONDS)


def _shows(book: BookView) -> bool:
    """Whether a book is worth sending to subscribers that do not have it."""
    return bool(book.bids or book.asks or book.phase == "interval")


def _book(view: Queries, symbol: str) -> BookView:
    try:
        return view.book(symbol)
    except Refusal:
        # It has expired since.
        return BookView(
            series=symbol,
            phase="closed",
            bids=[],
            asks=[],
            responses=0,
            indicative_price=None,
            indicative_quantity=0,
        )
