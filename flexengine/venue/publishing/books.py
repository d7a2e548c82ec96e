"""Which books have changed. Depth is never journalled: it is worked out for whoever listens."""

import time
from typing import Any, Final

from flexengine.core import events
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.views import BookView
from flexengine.venue.sequencing.batch import Batch

# Conflation: working out books may take about a tenth of the venue's time, and no more.
_REST_RATIO = 9
_LONGEST_REST_SECONDS = 1

_TOUCHES_BOOK: Final = frozenset(
    {
        events.OrderAccepted,
        events.OrderAmended,
        events.OrderCancelled,
        events.Trade,
        events.RfqAccepted,
        events.RfqCancelled,
        events.IntervalStarted,
        events.IntervalEnded,
        events.IntervalLapsed,
        events.SeriesConverted,
    }
)


class ChangedBooks:
    def __init__(self) -> None:
        self._symbols: set[str] = set()
        self._rest_until = 0.0

    @property
    def due_in_seconds(self) -> float | None:
        return max(0.0, self._rest_until - time.monotonic()) if self._symbols else None

    def forget(self) -> None:
        self._symbols.clear()

    def after(self, batch: Batch, view: Queries) -> list[BookView]:
        """The books that this batch or earlier ones changed, unless it is too soon for more."""
        happened: list[Any] = batch.events
        self._symbols |= {event.series for event in happened if type(event) in _TOUCHES_BOOK}
        if batch.reconfigures or events.SessionChanged in map(type, happened):
            self._symbols.update(view.symbols())
        began = time.monotonic()
        # A read must not find books newer than those that its reader's stream has carried.
        if not self._symbols or (began < self._rest_until and not batch.reads):
            return []
        books = [_book(view, symbol) for symbol in sorted(self._symbols)]
        self._symbols.clear()
        ended = time.monotonic()
        self._rest_until = ended + min((ended - began) * _REST_RATIO, _LONGEST_REST_SECONDS)
        return books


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
