"""Finds the product, future or market that a command names, or refuses the command."""

from flexengine.contracts.symbols import Future, parse_future, parse_series
from flexengine.core.instruments.flexible_terms import check_flexible
from flexengine.core.instruments.hours import (
    check_not_halted,
    check_time_of_day,
    check_trading_day,
)
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.instruments.series import Series
from flexengine.core.instruments.standard_terms import not_listed
from flexengine.core.refusal import Refusal
from flexengine.core.risk.risk_factors import risk_factor
from flexengine.core.trading.market import CLOSED, Market, SeriesMarket
from flexengine.core.trading.phases import open_if_listed
from flexengine.core.trading.state import EngineState, MarketSegment


def find_segment(state: EngineState, code: str, field: str = "product") -> MarketSegment:
    segment = state.segments.get(code)
    if segment is None:
        message = f"there is no product {code} here; there are {', '.join(state.segments)}"
        raise Refusal("unknown_underlying", message, field=field)
    return segment


def find_future(state: EngineState, symbol: str) -> Underlying:
    return _underlying(state, parse_future(symbol), "future")


def _underlying(state: EngineState, future: Future, field: str) -> Underlying:
    product = find_segment(state, future.product, field).product
    if not product.schedule.has_future(future):
        spec = product.spec
        months = " ".join(spec.futures.months)
        raise Refusal(
            "unknown_underlying",
            f"there is no future {future}; the months of {product.code} are {months}",
            spec.rule("31.D") if spec.flexible.permitted else None,
            field,
        )
    return product.underlying(future, state.now)


def find_market(state: EngineState, symbol: str) -> Market:
    """The market in use for this symbol, or else one that is not kept yet."""
    return find_series(state, symbol)


def find_series(state: EngineState, symbol: str) -> SeriesMarket:
    """The market in use for this series, or else one that is not kept yet."""
    known = state.markets.get(symbol)
    if isinstance(known, SeriesMarket):
        return known
    terms = parse_series(symbol)
    underlying = _underlying(state, terms.future, "series")
    listed = terms.style == "A" and underlying.lists(terms.expiry, terms.strike)
    series = Series(terms, underlying, listed)
    series.factor = risk_factor(series, state.today)
    market = SeriesMarket(series, state.segments[series.product.code].ledger)
    open_if_listed(state, market)
    return market


def check_takes_orders(state: EngineState, market: Market) -> None:
    if market.phase == CLOSED or market.product.paused:
        _refuse_orders(state, market)


def _refuse_orders(state: EngineState, market: Market) -> None:
    product, series = market.product, market.legs[0].series
    check_trading_day(product, state.today)
    check_time_of_day(market.instrument, state.today, state.now)
    check_not_halted(product)
    if series.standard or not product.spec.flexible.permitted:
        raise not_listed(series)
    check_flexible(series, state.today)
    message = f"{market.symbol} is a flexible series, which opens each day only through an RFQ"
    raise Refusal("series_not_open", message, product.spec.rule("34"), "series")
