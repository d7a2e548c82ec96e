"""Prices and risk factors from the Clearing House, one at a time or as a file's rows.

A price for a day that already has one is a correction, and whatever rests on it follows.
"""

from datetime import date
from decimal import Decimal

from flexengine.core.clearing.expiry import review_expiries
from flexengine.core.clearing.futures import correct_futures
from flexengine.core.clearing.marks import correct_marks
from flexengine.core.clearing.price_checks import (
    SettlementHistory,
    check_futures_price,
    check_import,
    check_not_future_day,
    check_option_price,
    check_settlement,
)
from flexengine.core.clearing.run import catch_up
from flexengine.core.commands import (
    ImportSettlements,
    RecordFuturesPrice,
    SetOptionSettlement,
    SetRiskFactor,
    SetSettlement,
    SettlementRow,
)
from flexengine.core.events import (
    FuturesPriceRecorded,
    OptionSettlementSet,
    RiskFactorSet,
    SettlementSet,
    SettlementsImported,
)
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.instruments.strikes import list_strikes
from flexengine.core.risk.position_limits import review_future
from flexengine.core.trading.exposure_totals import refresh_factor, refresh_factors
from flexengine.core.trading.listing import convert_listed
from flexengine.core.trading.lookup import check_exists, find_future, find_series
from flexengine.core.trading.market import Participant
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.valuation.bands import follow_futures_price, forget_bands

# The days for which a command has brought prices, by future.
_Changes = dict[Underlying, set[date]]


def set_settlement(state: EngineState, _: Participant, command: SetSettlement) -> None:
    underlying, day = find_future(state, command.future), command.date or state.today
    row = SettlementRow(future=command.future, date=day, price=command.price, final=command.final)
    check_settlement(state, SettlementHistory(underlying, {}), row, command.confirm)

    _settle(state, underlying, row)
    segment = state.segments[underlying.product.code]
    if day < state.today:
        _relist(state, segment, [underlying])
    _follow_prices(state, segment, {underlying: {day}})


def set_option_settlement(state: EngineState, _: Participant, command: SetOptionSettlement) -> None:
    market, day = find_series(state, command.series), command.date or state.today
    series, underlying = market.series, market.series.underlying
    check_not_future_day(state, day)
    if series.symbol not in market.positions.future.marks.get(day, {}):
        check_exists(market, day)
    history = SettlementHistory(underlying, {})
    check_option_price(state, history, series.terms, day, command.price, command.confirm)

    _settle_option(underlying, series.symbol, day, command.price)
    state.emit(OptionSettlementSet(state.next_seq(), state.now, series.symbol, command.price, day))
    _follow_prices(state, state.segment_of(market), {underlying: {day}})


def record_futures_price(state: EngineState, _: Participant, command: RecordFuturesPrice) -> None:
    underlying = find_future(state, command.future)
    check_futures_price(state, underlying, command.price, command.confirm)

    underlying.record_price(state.today, command.price)
    underlying.last_price, underlying.last_price_day = command.price, state.today
    follow_futures_price(state, underlying)
    state.emit(FuturesPriceRecorded(state.next_seq(), state.now, command.future, command.price))


def set_risk_factor(state: EngineState, _: Participant, command: SetRiskFactor) -> None:
    market, day = find_series(state, command.series), command.date or state.today
    series = market.series
    check_not_future_day(state, day)

    series.product.risk_factors.setdefault(series.symbol, {})[day] = command.factor
    state.emit(RiskFactorSet(state.next_seq(), state.now, series.symbol, command.factor, day))
    refresh_factor(state, market)
    review_future(state, market.positions.future)


def import_settlements(state: EngineState, _: Participant, command: ImportSettlements) -> None:
    options = check_import(state, command)

    changes: _Changes = {}
    for row in command.settlements:
        underlying = find_future(state, row.future)
        _settle(state, underlying, row)
        changes.setdefault(underlying, set()).add(row.date)
    settled = list(changes)
    listed = factors = prices = 0
    for option, terms in options:
        product = state.segments[terms.future.product].product
        underlying = product.underlying(terms.future, state.now)
        # An option that has since expired lists nothing, but its day's marks may need its price.
        if option.price is not None:
            _settle_option(underlying, option.series, option.date, option.price)
            changes.setdefault(underlying, set()).add(option.date)
            prices += 1
        if product.last_day(terms.expiry) >= state.today:
            underlying.month(terms.expiry).strikes.add(terms.strike)
            listed += 1
            if option.factor is not None:
                product.risk_factors.setdefault(option.series, {})[option.date] = option.factor
                factors += 1
    count = len(command.settlements)
    state.emit(SettlementsImported(state.next_seq(), state.now, count, listed, factors, prices))
    for segment in state.segments.values():
        product = segment.product
        _relist(state, segment, [each for each in settled if each.product is product])
        own = {each: days for each, days in changes.items() if each.product is product}
        _follow_prices(state, segment, own)


def _settle(state: EngineState, underlying: Underlying, row: SettlementRow) -> None:
    if state.setup.revision >= 1:
        _replace_earlier_price(underlying, row)
    if _is_latest(state, underlying, row.date):
        underlying.last_price, underlying.last_price_day = row.price, row.date
    underlying.settlements[row.date] = row.price
    underlying.new_settlements.add(row.date)
    underlying.surfaces.pop(row.date, None)
    if row.final:
        underlying.final_price, underlying.final_day = row.price, row.date
    for price in (row.high, row.low):
        if price is not None:
            underlying.record_price(row.date, price)
    state.emit(
        SettlementSet(state.next_seq(), state.now, row.future, row.price, row.date, row.final)
    )


def _replace_earlier_price(underlying: Underlying, row: SettlementRow) -> None:
    """Takes back whatever this row shows to have been wrong."""
    previous, final_day = underlying.settlements.get(row.date), underlying.final_day
    if previous is not None and previous != row.price:
        underlying.corrected_days.add(row.date)
    if previous is not None and row.high is not None and row.low is not None:
        underlying.new_sales.pop(row.date, None)
    last_day = underlying.product.schedule.last_day(underlying.future)
    if final_day == row.date:
        underlying.final_price = row.price
    elif final_day is not None and final_day < min(row.date, last_day):
        underlying.final_price = underlying.final_day = None


def _is_latest(state: EngineState, underlying: Underlying, day: date) -> bool:
    """Whether no later day has a price."""
    if state.setup.revision < 1:
        return not any(each > day for each in [*underlying.settlements, *underlying.new_sales])
    return underlying.last_price_day is None or day >= underlying.last_price_day


def _settle_option(underlying: Underlying, symbol: str, day: date, price: Decimal) -> None:
    underlying.option_settlements.setdefault(day, {})[symbol] = price
    underlying.surfaces.pop(day, None)


def _relist(state: EngineState, segment: MarketSegment, settled: list[Underlying]) -> None:
    """An earlier day's prices bear on today's strikes and risk factors."""
    product, today = segment.product, state.today
    # Rule 01.E lists strikes for the day after a price, so until the open it is not too late.
    in_time = product.trades_on(today) and state.now < product.schedule.days.opens(today)
    list_strikes(product, settled, today, new_day=in_time)
    convert_listed(state, segment)
    refresh_factors(state, segment)


def _follow_prices(state: EngineState, segment: MarketSegment, changes: _Changes) -> None:
    """Corrects what was done at other prices, and then does what was waiting for these."""
    if changes:
        forget_bands(segment.product)
    if state.setup.revision >= 1:
        for underlying, days in changes.items():
            future = segment.ledger.future(underlying)
            review_expiries(state, future)
            correct_futures(state, future)
            correct_marks(state, future, days)
    catch_up(state, segment)
