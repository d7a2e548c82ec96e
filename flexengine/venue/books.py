"""Which books have changed. Depth is never journalled: it is worked out for whoever listens."""

import time
from typing import Final

from flexengine.core import events
from flexengine.core.events import Event
from flexengine.core.queries import Queries
from flexengine.core.rules.refusal import Refusal
from flexengine.core.views import BookView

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

    def after(self, happened: list[Event], view: Queries, *, at_once: bool) -> list[BookView]:
        """The books that these events or earlier ones changed, unless it is too soon for more."""
        kinds = set(map(type, happened))
        self._symbols |= {e.series for e in happened if type(e) in _TOUCHES_BOOK}  # type: ignore[attr-defined]
        if events.SessionChanged in kinds:
            self._symbols.update(view.symbols())
        began = time.monotonic()
        if not self._symbols or (began < self._rest_until and not at_once):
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
