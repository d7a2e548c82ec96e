"""Prices and risk factors from the Clearing House, one at a time or as a file's rows."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Final

from flexengine.contracts.product import Kind
from flexengine.contracts.symbols import Future, Terms, parse_series
from flexengine.core.clearing.futures import is_over
from flexengine.core.clearing.run import catch_up
from flexengine.core.commands import (
    ImportSettlements,
    OptionRow,
    RecordFuturesPrice,
    SetRiskFactor,
    SetSettlement,
    SettlementRow,
)
from flexengine.core.events import (
    FuturesPriceRecorded,
    RiskFactorSet,
    SettlementSet,
    SettlementsImported,
)
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.instruments.standard_terms import check_standard_terms, standard_expiries
from flexengine.core.instruments.strikes import list_strikes
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import review_future
from flexengine.core.trading.exposure_totals import refresh_factor, refresh_factors
from flexengine.core.trading.listing import convert_listed
from flexengine.core.trading.lookup import find_future, find_series
from flexengine.core.trading.market import Participant
from flexengine.core.trading.state import EngineState, MarketSegment

# Longer than any series waits between its expiry and its contrary deadline.
_SETTLEMENTS_KEPT: Final = timedelta(days=21)


def set_settlement(state: EngineState, _: Participant, command: SetSettlement) -> None:
    day = command.date or state.today
    row = SettlementRow(future=command.future, date=day, price=command.price, final=command.final)
    _check_settlement(state, row)
    underlying = _settle(state, row)
    segment = state.segments[underlying.product.code]
    _apply_prices(state, segment, [underlying], backdated=day < state.today)


def record_futures_price(state: EngineState, _: Participant, command: RecordFuturesPrice) -> None:
    underlying = find_future(state, command.future)
    _check_price(underlying, command.price, "price")
    underlying.record_price(state.today, command.price)
    underlying.last_price = command.price
    state.emit(FuturesPriceRecorded(state.next_seq(), state.now, command.future, command.price))


def set_risk_factor(state: EngineState, _: Participant, command: SetRiskFactor) -> None:
    market, day = find_series(state, command.series), command.date or state.today
    series = market.series
    _check_day(state, day)
    series.product.risk_factors.setdefault(series.symbol, {})[day] = command.factor
    state.emit(RiskFactorSet(state.next_seq(), state.now, series.symbol, command.factor, day))
    refresh_factor(state, market)
    review_future(state, market.positions.future)


def check_import(state: EngineState, command: ImportSettlements) -> list[tuple[OptionRow, Terms]]:
    """Returns the option rows that have not expired. A refusal's field names the row."""
    where = ""
    unexpired = []
    expiries: dict[Future, dict[date, Kind]] = {}
    try:
        for index, row in enumerate(command.settlements):
            where = f"settlements.{index}"
            _check_settlement(state, row)
        for index, option in enumerate(command.options):
            where = f"options.{index}"
            _check_day(state, option.date)
            terms = parse_series(option.series)
            product = find_future(state, str(terms.future)).product
            if product.last_day(terms.expiry) >= state.today:
                if terms.future not in expiries:
                    expiries[terms.future] = standard_expiries(product, terms.future, state.today)
                check_standard_terms(product, terms, expiries[terms.future])
                unexpired.append((option, terms))
    except Refusal as refusal:
        field = f"{where}.{refusal.field}"
        raise Refusal(refusal.reason, refusal.message, refusal.rule, field) from None
    return unexpired


def import_settlements(state: EngineState, _: Participant, command: ImportSettlements) -> None:
    options = check_import(state, command)
    settled = {row.future: _settle(state, row) for row in command.settlements}
    factors = 0
    for row, terms in options:
        product = state.segments[terms.future.product].product
        product.underlying(terms.future, state.now).month(terms.expiry).strikes.add(terms.strike)
        if row.factor is not None:
            product.risk_factors.setdefault(row.series, {})[row.date] = row.factor
            factors += 1
    count = len(command.settlements)
    state.emit(SettlementsImported(state.next_seq(), state.now, count, len(options), factors))
    for segment in state.segments.values():
        own = [each for each in settled.values() if each.product is segment.product]
        _apply_prices(state, segment, own, backdated=True)


def _check_settlement(state: EngineState, row: SettlementRow) -> None:
    underlying = find_future(state, row.future)
    _check_day(state, row.date)
    for field, price in (("price", row.price), ("high", row.high), ("low", row.low)):
        if price is not None:
            _check_price(underlying, price, field)


def _check_day(state: EngineState, day: date) -> None:
    if day > state.today:
        message = f"{day} is in the future; today is {state.today}"
        raise Refusal("invalid_date", message, field="date")


def _check_price(underlying: Underlying, price: Decimal, field: str) -> None:
    spec = underlying.product.spec
    lowest, highest = spec.futures.lowest_price, spec.futures.highest_price
    if not lowest <= price <= highest:
        raise Refusal(
            "invalid_price",
            f"{price:f} is not a plausible price for {underlying.symbol}: {spec.name} is "
            f"quoted in {spec.unit}, from {lowest} to {highest}",
            field=field,
        )


def _settle(state: EngineState, row: SettlementRow) -> Underlying:
    underlying = find_future(state, row.future)
    if not underlying.settlements or row.date >= max(underlying.settlements):
        is_stale = any(day > row.date for day in underlying.new_sales)
        underlying.last_price = underlying.last_price if is_stale else row.price
    underlying.settlements[row.date] = row.price
    underlying.new_settlements.add(row.date)
    if row.final:
        underlying.final_price = row.price
    for price in (row.high, row.low):
        if price is not None:
            underlying.record_price(row.date, price)
    state.emit(
        SettlementSet(state.next_seq(), state.now, row.future, row.price, row.date, row.final)
    )
    return underlying


def _apply_prices(
    state: EngineState, segment: MarketSegment, settled: list[Underlying], backdated: bool
) -> None:
    """Today's prices bear on tomorrow's strikes and risk factors; earlier ones on today's."""
    if backdated:
        product, today = segment.product, state.today
        # Rule 01.E lists strikes for the day after a price, so until the open it is not too late.
        in_time = product.trades_on(today) and state.now < product.schedule.days.opens(today)
        list_strikes(product, settled, today, new_day=in_time)
        convert_listed(state, segment)
        refresh_factors(state, segment)
    catch_up(state, segment)


def forget_old_prices(segment: MarketSegment, today: date) -> None:
    """Keeps memory flat from day to day."""
    product, oldest = segment.product, today - _SETTLEMENTS_KEPT
    in_use = {market.series.underlying.symbol for market in segment.series.values()}
    for underlying in product.all_underlyings():
        held = segment.ledger.future(underlying).quantities
        if is_over(underlying) and not (underlying.symbol in in_use or held):
            del product.underlyings[underlying.future], segment.ledger.futures[underlying.future]
            continue
        for expiry in [each for each in underlying.months if product.last_day(each) < today]:
            del underlying.months[expiry]
        for day in sorted(underlying.settlements)[:-1]:
            if day < oldest and day not in underlying.new_settlements:
                del underlying.settlements[day]
    for symbol, supplied in list(product.risk_factors.items()):
        for day in sorted(supplied)[:-1]:
            del supplied[day]
        if symbol not in segment.series and product.last_day(parse_series(symbol).expiry) < today:
            del product.risk_factors[symbol]
