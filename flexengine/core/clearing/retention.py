"""What is forgotten each midnight, so that memory stays flat, and what a correction still needs."""

from datetime import date, timedelta
from typing import Final

from flexengine.contracts.symbols import parse_series
from flexengine.core.clearing.futures import is_over, marking_days
from flexengine.core.positions.ledger import FuturePositions
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.valuation.volatility import volatility_day

# How long a day's prices and marks are kept, and so how long a correction reaches its marks.
PRICES_KEPT: Final = timedelta(days=45)
_PRICES_KEPT_BY_RELEASE_1: Final = timedelta(days=21)
# How long an expired future waits for the settlement of its last day, after a long stop.
_CLOSING_KEPT: Final = timedelta(days=366)


def forget_old_prices(state: EngineState, segment: MarketSegment) -> None:
    product, today = segment.product, state.today
    kept = PRICES_KEPT if state.setup.revision >= 1 else _PRICES_KEPT_BY_RELEASE_1
    in_use = {market.series.underlying.symbol for market in segment.series.values()}
    for underlying in product.all_underlyings():
        future = segment.ledger.future(underlying)
        is_held = underlying.symbol in in_use or bool(future.quantities)
        if is_over(underlying) and not is_held and not _may_be_corrected(state, future):
            del product.underlyings[underlying.future], segment.ledger.futures[underlying.future]
            continue
        for expiry in [each for each in underlying.months if product.last_day(each) < today]:
            del underlying.months[expiry]
        _forget_before(state, future, today - kept)
    for symbol, supplied in list(product.risk_factors.items()):
        for day in sorted(supplied)[:-1]:
            del supplied[day]
        if symbol not in segment.series and product.last_day(parse_series(symbol).expiry) < today:
            del product.risk_factors[symbol]


def _may_be_corrected(state: EngineState, future: FuturePositions) -> bool:
    """Whether a price for this expired future could still change something that was published."""
    underlying = future.underlying
    was_used = future.closed or future.marked or future.unmarked or future.marks
    if state.setup.revision < 1 or not (was_used or future.expiry_prices):
        return False
    last_day = underlying.product.schedule.last_day(underlying.future)
    is_settled = underlying.final_price is not None or last_day in underlying.settlements
    return state.today <= last_day + (PRICES_KEPT if is_settled else _CLOSING_KEPT)


def _forget_before(state: EngineState, future: FuturePositions, oldest: date) -> None:
    underlying = future.underlying
    # The oldest marks that are kept, or today's values, may rest on a still older day.
    basis = volatility_day(state, underlying, oldest)
    underlying.option_settlements = {
        day: prices
        for day, prices in underlying.option_settlements.items()
        if day >= oldest or day == basis
    }
    latest = volatility_day(state, underlying, state.today)
    underlying.surfaces = {
        d: each for d, each in underlying.surfaces.items() if d in (basis, latest)
    }
    needed = set(underlying.new_settlements)
    if state.setup.revision >= 1:
        needed |= marking_days(future)
    for day in sorted(underlying.settlements)[:-1]:
        if day < oldest and day != basis and day not in needed:
            del underlying.settlements[day]
    future.marks = {day: marks for day, marks in future.marks.items() if day >= oldest}
    future.expiry_prices = {
        symbol: price
        for symbol, price in future.expiry_prices.items()
        if parse_series(symbol).expiry >= oldest
    }
