"""Builds a subscriber's snapshot a slice at a time, so that a large one holds up nobody."""

from collections import deque
from contextlib import suppress
from datetime import date, datetime

from flexengine.contracts.strategies import is_strategy, parse_strategy
from flexengine.core.events import FuturesPriceRecorded
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.views import BookView, SeriesView
from flexengine.venue.publishing.audience import MARKET_EVENTS, ORDER_EVENTS, Audience, Snapshot
from flexengine.venue.publishing.routing import EventGroup

# This many series take about five milliseconds.
SLICE_SERIES = 250
LATEST_TRADES = 500

# It starts again this often at most, and then ends in one step, so that it always ends.
_RESTARTS = 3
# A market event that names no series may change any of them, except for these.
_CHANGES_ANY_SERIES = MARKET_EVENTS - {FuturesPriceRecorded}


class SnapshotBuilder:
    """Drafts the views of series and books between batches, and drops each that goes out of date.

    The last step makes whatever is missing, so the snapshot is the state at one `seq`.
    """

    def __init__(self, audience: Audience) -> None:
        self._audience = audience
        self._day: date | None = None
        self._restarts = 0
        self._to_draft: deque[str] | None = None
        self._series: dict[str, SeriesView] = {}
        self._books: dict[str, BookView] = {}

    def step(self, view: Queries, seq: int, time: datetime) -> Snapshot | None:
        """None until it is finished. Every batch since the last step must have been noted."""
        if time.date() != self._day:
            self._day = time.date()
            self._start_again()
        if self._to_draft is None:
            self._to_draft = deque(self._symbols(view))
        if len(self._to_draft) <= SLICE_SERIES:
            return self._finish(view, seq, time)
        for symbol in [self._to_draft.popleft() for _ in range(SLICE_SERIES)]:
            # It may have expired since the first step.
            with suppress(Refusal):
                self._books[symbol] = view.book(symbol)
                if not is_strategy(symbol):
                    self._series[symbol] = view.series(symbol)
        return None

    def note(self, groups: list[EventGroup], *, reconfigured: bool) -> None:
        is_all_outdated = reconfigured
        for group in groups:
            for symbol in group.symbols:
                self._books.pop(symbol, None)
            for event in [each for each in group.events if type(each) not in ORDER_EVENTS]:
                if series := getattr(event, "series", None):
                    self._series.pop(series, None)
                elif type(event) in _CHANGES_ANY_SERIES:
                    is_all_outdated = True
        if is_all_outdated:
            self._start_again()

    def _start_again(self) -> None:
        self._series.clear()
        self._books.clear()
        if self._to_draft is not None:
            self._restarts += 1
            self._to_draft = None if self._restarts <= _RESTARTS else deque()

    def _symbols(self, view: Queries) -> list[str]:
        """Those with an order, a position, a trade today, or an RFQ or report that it may see."""
        audience = self._audience
        found = {*view.active_symbols(), *view.active_strategies()}
        for rfq in view.rfqs():
            if rfq.state == "accepted" or audience.sees(rfq.account):
                found.add(rfq.series)
        found.update(report.series for report in view.reports() if audience.sees(report.account))
        strategies = set(filter(is_strategy, found))
        found.update(leg.series for each in strategies for leg in parse_strategy(each).legs)
        return sorted(found if audience.strategies else found - strategies)

    def _finish(self, view: Queries, seq: int, time: datetime) -> Snapshot:
        audience, symbols = self._audience, self._symbols(view)
        return Snapshot(
            seq=seq,
            time=time,
            products=view.products(),
            series=[self._series.get(s) or view.series(s) for s in symbols if not is_strategy(s)],
            books=[self._books.get(symbol) or view.book(symbol) for symbol in symbols],
            rfqs=audience.rfqs(view),
            orders=audience.orders(view),
            trades=audience.trades(view, LATEST_TRADES),
            positions=audience.positions(view),
            limits=audience.limits(view),
            reports=audience.reports(view),
            notices=audience.notices(view),
            accounts=audience.accounts(view),
            strategies=[view.strategy(symbol) for symbol in symbols if is_strategy(symbol)],
            strategy_trades=audience.strategy_trades(view, LATEST_TRADES),
        )
