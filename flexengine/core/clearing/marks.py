"""Marks: each day's settlement price of every series that has open interest."""

from datetime import date
from functools import lru_cache

from flexengine.contracts.symbols import parse_series
from flexengine.core.events import SeriesMarked
from flexengine.core.instruments.series import Series
from flexengine.core.positions.ledger import FuturePositions, Mark
from flexengine.core.trading.market import SeriesMarket
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.valuation.values import model_mark
from flexengine.core.valuation.volatility import volatility_day


def mark_series(state: EngineState, segment: MarketSegment, day: date) -> None:
    if state.setup.revision < 1:
        return
    for market in segment.all_series():
        if market.positions.open_interest():
            _mark(state, market.positions.future, market.series, day)


def correct_marks(state: EngineState, future: FuturePositions, changed: set[date]) -> None:
    """Makes the marks that waited for these days' prices, and corrects those that rest on them."""
    underlying = future.underlying
    for day in sorted(future.marks):
        # A later day's marks rest on a changed day if their volatility did, or does now.
        since = volatility_day(state, underlying, day) or date.min
        rests_on_change = day in changed or any(
            since <= each < day and each in underlying.option_settlements for each in changed
        )
        # A series that outlives its last day is marked at the price that decides its expiry.
        for symbol in future.marks[day]:
            if rests_on_change or _expiry(symbol) <= day:
                _mark(state, future, _series(state, future, symbol), day)


@lru_cache(maxsize=65_536)
def _expiry(symbol: str) -> date:
    return parse_series(symbol).expiry


def _series(state: EngineState, future: FuturePositions, symbol: str) -> Series:
    market = state.markets.get(symbol)
    if isinstance(market, SeriesMarket):
        return market.series
    return Series(parse_series(symbol), future.underlying, False)


def _mark(state: EngineState, future: FuturePositions, series: Series, day: date) -> None:
    marks = future.marks.setdefault(day, {})
    previous = marks.get(series.symbol)
    mark = marks[series.symbol] = _price(state, series, day) or previous
    if mark is not None and mark != previous:
        state.emit(
            SeriesMarked(
                state.next_seq(),
                state.now,
                series.symbol,
                day,
                mark.price,
                mark.source,
                previous is not None,
            )
        )


def _price(state: EngineState, series: Series, day: date) -> Mark | None:
    """None while the future has no settlement for it."""
    underlying = series.underlying
    decided = series.expiry_price() if day >= series.last_day() else None
    future = decided if day > series.last_day() else decided or underlying.settlements.get(day)
    if future is None:
        return None
    supplied = underlying.option_settlements.get(day, {}).get(series.symbol)
    if supplied is not None:
        return Mark(supplied, "supplied")
    price = model_mark(state, series, day, future)
    return None if price is None else Mark(price, "model")
