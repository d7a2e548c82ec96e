"""Listing on demand, delisting, and the conversion of a flexible series once listed (31.A)."""

from flexengine.contracts.symbols import Right, Terms
from flexengine.core.commands import DelistSeries, ListSeries
from flexengine.core.events import SeriesConverted, SeriesDelisted, SeriesListed
from flexengine.core.instruments.standard_terms import check_standard_terms, standard_expiries
from flexengine.core.instruments.strikes import in_daily_range
from flexengine.core.refusal import Refusal
from flexengine.core.trading import interval, rfqs
from flexengine.core.trading.lookup import find_series
from flexengine.core.trading.market import CLOSED, INTERVAL, OPEN, Market, Participant, SeriesMarket
from flexengine.core.trading.order_events import cancel_each
from flexengine.core.trading.phases import LISTING_CHANGES, change_phase, open_if_listed
from flexengine.core.trading.rfq_cancellation import cancel_request
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.trading.voice_trades import lapse_reports


def list_series(state: EngineState, _: Participant, command: ListSeries) -> None:
    series = find_series(state, command.series).series
    product, terms, underlying = series.product, series.terms, series.underlying
    expiries = standard_expiries(product, terms.future, state.today)
    check_standard_terms(product, terms, expiries)
    rule = product.spec.strikes.rule
    if series.standard:
        raise Refusal("listed_as_standard", f"{series.symbol} is already listed", rule, "series")
    regular = underlying.months.get(product.schedule.regular_expiry(terms.future))
    if regular is None or not regular.strikes:
        message = f"{terms.future} has no options until it has a previous day's settlement"
        raise Refusal("unknown_underlying", message, rule, "series")
    if expiries[terms.expiry] == "serial" and terms.strike not in regular.strikes:
        raise Refusal(
            "invalid_strike",
            f"a serial takes a strike listed in the regular option on {terms.future}, "
            f"from {min(regular.strikes)} to {max(regular.strikes)}",
            rule,
            "series",
        )

    underlying.month(terms.expiry).strikes.add(terms.strike)
    for symbol in _call_and_put(terms):
        state.emit(SeriesListed(state.next_seq(), state.now, symbol))
    convert_listed(state, state.segments[product.code])


def delist_series(state: EngineState, _: Participant, command: DelistSeries) -> None:
    series = find_series(state, command.series).series
    product, terms = series.product, series.terms
    rule = product.spec.strikes.rule
    month = series.underlying.months.get(terms.expiry)
    if month is None or not series.standard:
        raise Refusal("unknown_series", f"{series.symbol} is not listed", rule, "series")
    in_range = in_daily_range(product, month, terms.strike)
    if in_range is None:
        raise Refusal("not_permitted", f"{product.code} strikes stay listed until expiry", rule)
    if in_range:
        message = "only a strike outside today's range may be delisted"
        raise Refusal("invalid_strike", message, rule, "series")
    segment = state.segments[product.code]
    in_use = [segment.series[symbol] for symbol in _call_and_put(terms) if symbol in segment.series]
    if any(each.positions.open_interest() for each in in_use):
        message = "a strike may be delisted only when its put and call have no open interest"
        raise Refusal("open_interest", message, rule, "series")

    month.strikes.remove(terms.strike)
    for symbol in _call_and_put(terms):
        state.emit(SeriesDelisted(state.next_seq(), state.now, symbol))
    for each in in_use:
        cancel_each(state, each.orders(), "series_delisted")
        for strategy in each.all_strategies():
            _empty_and_close(state, strategy, "series_delisted")
        state.drop(each)
    lapse_reports(state, segment)


def convert_listed(state: EngineState, segment: MarketSegment) -> None:
    for market in segment.all_series():
        series, terms = market.series, market.series.terms
        listed = terms.style == "A" and series.underlying.lists(terms.expiry, terms.strike)
        if listed and not series.standard:
            _convert(state, market)


def _convert(state: EngineState, market: SeriesMarket) -> None:
    """Nothing is transferred: the same positions now come under the standard rules."""
    if is_in_use(state, market):
        state.emit(SeriesConverted(state.next_seq(), state.now, market.symbol))
    affected: list[Market] = [market, *market.all_strategies()]
    for each in affected:
        _empty_and_close(state, each, "series_converted")
    market.series.standard = True
    market.series.minimum = 1
    for each in affected:
        each.instrument.refresh()
        open_if_listed(state, each)
        # No voice trade can have been agreed while it was closed or in its interval (34, 35).
        if each.phase == OPEN and each.opened_at is None and state.setup.revision >= 1:
            each.was_opened_at = state.now
    if market.strategies:
        lapse_reports(state, state.segment_of(market))


def _empty_and_close(state: EngineState, market: Market, reason: str) -> None:
    cancel_each(state, market.orders(), reason)
    for rfq in rfqs.live_rfqs(state, market):
        cancel_request(state, rfq, reason)
    if market.phase == INTERVAL:
        interval.lapse(state, market)
    elif market.phase == OPEN:
        change_phase(market, LISTING_CHANGES)


def is_in_use(state: EngineState, market: SeriesMarket) -> bool:
    if market.strategies:
        return True
    if market.series.standard:
        return market.is_active()
    opened = market.series.first_opened is not None or market.phase != CLOSED
    return opened or bool(rfqs.live_rfqs(state, market))


def _call_and_put(terms: Terms) -> list[str]:
    rights: list[Right] = ["C", "P"]
    return [str(Terms(terms.future, terms.expiry, terms.strike, right, "A")) for right in rights]


def forget_idle_strategies(state: EngineState, segment: MarketSegment) -> None:
    """A strategy holds no position, so nothing of it outlasts the day's orders and RFQs."""
    queued = {rfq.market.symbol for rfq in segment.queue.values()}
    for market in segment.all_strategies():
        if market.phase == CLOSED and market.symbol not in queued:
            state.drop(market)
