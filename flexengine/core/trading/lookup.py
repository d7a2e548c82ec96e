"""Finds the product, future or market that a command names, or refuses the command."""

from datetime import date

from flexengine.contracts.strategies import Strategy, is_strategy
from flexengine.contracts.symbols import Future, parse_future, parse_series
from flexengine.core.instruments.flexible_terms import check_flexible
from flexengine.core.instruments.hours import (
    check_not_halted,
    check_time_of_day,
    check_trading_day,
)
from flexengine.core.instruments.instrument import Instrument, InstrumentHedge, InstrumentLeg
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.instruments.series import Series
from flexengine.core.instruments.standard_terms import not_listed
from flexengine.core.instruments.strategy_terms import (
    check_each_leg,
    check_hedge,
    in_leg,
    lawful_strategy,
)
from flexengine.core.refusal import Refusal
from flexengine.core.risk.risk_factors import risk_factor
from flexengine.core.trading.market import CLOSED, Market, Participant, SeriesMarket, StrategyMarket
from flexengine.core.trading.phases import open_if_listed
from flexengine.core.trading.state import EngineState, MarketSegment, counts_as_new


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


def find_market(state: EngineState, symbol: str, made: dict[str, Market] | None = None) -> Market:
    """The market in use for this series or strategy, or else one that is not kept yet.

    A command that names several markets passes one `made`, so that they share their new legs.
    """
    known = state.markets.get(symbol)
    if known is not None:
        return known
    made = {} if made is None else made
    if not is_strategy(symbol):
        return _shared_series(state, symbol, made)
    market = make_strategy(state, lawful_strategy(symbol), made)
    if market.instrument.hedge is not None:
        check_hedge(market.instrument.hedge, state.today)
    open_if_listed(state, market)
    return market


def make_strategy(
    state: EngineState, strategy: Strategy, made: dict[str, Market]
) -> StrategyMarket:
    markets, legs = [], []
    for leg in strategy.legs:
        try:
            markets.append(_shared_series(state, leg.series, made))
        except Refusal as refusal:
            raise in_leg(leg.series, refusal) from None
        legs.append(InstrumentLeg(markets[-1].series, leg.ratio))
    hedge = None
    if strategy.hedge is not None:
        underlying = _underlying(state, parse_future(strategy.hedge.future), "series")
        hedge = InstrumentHedge(strategy.hedge, underlying)
    return StrategyMarket(Instrument(str(strategy), legs, hedge), markets)


def _shared_series(state: EngineState, symbol: str, made: dict[str, Market]) -> SeriesMarket:
    if symbol not in made:
        made[symbol] = find_series(state, symbol)
    return made[symbol].legs[0]


def find_series(state: EngineState, symbol: str) -> SeriesMarket:
    """The market in use for this series, or else one that is not kept yet."""
    known = state.markets.get(symbol)
    if isinstance(known, SeriesMarket):
        return known
    terms = parse_series(symbol)
    underlying = _underlying(state, terms.future, "series")
    listed = terms.style == "A" and underlying.lists(terms.expiry, terms.strike)
    series = Series(terms, underlying, listed)
    series.factor = risk_factor(state, series)
    market = SeriesMarket(series, state.segments[series.product.code].ledger)
    open_if_listed(state, market)
    return market


def check_exists(market: SeriesMarket, day: date) -> None:
    """Refuses a series that is neither in use, nor listed, nor a lawful flexible one on `day`."""
    series = market.series
    if not (market.kept or series.standard):
        if not series.product.spec.flexible.permitted:
            raise not_listed(series)
        check_flexible(series, day)


def check_takes_orders(state: EngineState, market: Market) -> None:
    if market.phase == CLOSED or market.product.paused:
        _refuse_orders(state, market)


def _refuse_orders(state: EngineState, market: Market) -> None:
    product, today = market.product, state.today
    check_trading_day(product, today)
    check_time_of_day(market.instrument, today, state.now)
    check_not_halted(product)
    check_each_leg(market.instrument, lambda series: check_may_trade(series, today))
    what = "is a flexible series, which"
    if market.instrument.is_strategy:
        what = "has a flexible leg, and so"
    message = f"{market.symbol} {what} opens each day only through an RFQ"
    raise Refusal("series_not_open", message, product.spec.rule("34"), "series")


def check_may_trade(series: Series, today: date) -> None:
    """A series is listed and has not expired, or else has lawful flexible terms."""
    if series.standard and today <= series.last_day():
        return
    if series.standard or not series.product.spec.flexible.permitted:
        raise not_listed(series)
    check_flexible(series, today)


def check_new_markets(state: EngineState, account: Participant, markets: list[Market]) -> None:
    """Bounds the series and strategies that an account brings into use in a day."""
    each = {one.symbol: one for market in markets for one in [market, *market.legs]}
    added = len([one for one in each.values() if not one.kept and counts_as_new(one)])
    most = state.setup.max_new_series
    if added and account.new_markets + added > most and state.setup.revision >= 1:
        message = (
            f"an account may bring {most:,} new flexible series and strategies into use in a day; "
            "those in use already can still be requested and traded"
        )
        raise Refusal("too_many_series", message, field="series")
