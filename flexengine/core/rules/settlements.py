"""Prices and risk factors from the Clearing House, one at a time or as a file's rows."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Final

from flexengine.contracts.product import Kind
from flexengine.contracts.symbols import Future, Terms, parse_series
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
from flexengine.core.refusal import Refusal
from flexengine.core.rules import clearing
from flexengine.core.rules.limits import refresh_factors, review_future
from flexengine.core.rules.listing import check_standard_terms, convert_listed, standard_expiries
from flexengine.core.rules.risk import risk_factor
from flexengine.core.rules.strikes import list_strikes
from flexengine.core.rules.terms import find_future, find_series
from flexengine.core.state.accounts import Account
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.underlying import Underlying

# Longer than any series waits between its expiry and its contrary deadline.
_SETTLEMENTS_KEPT: Final = timedelta(days=21)


def set_settlement(floor: Floor, _: Account, command: SetSettlement) -> None:
    day = command.date or floor.today
    row = SettlementRow(future=command.future, date=day, price=command.price, final=command.final)
    _check_settlement(floor, row)
    underlying = _settle(floor, row)
    _follow(floor, underlying.pit, [underlying], backdated=day < floor.today)


def record_futures_price(floor: Floor, _: Account, command: RecordFuturesPrice) -> None:
    underlying = find_future(floor, command.future)
    _check_price(underlying, command.price, "price")
    underlying.saw(floor.today, command.price)
    underlying.last_price = command.price
    floor.emit(FuturesPriceRecorded(floor.next_seq(), floor.now, command.future, command.price))


def set_risk_factor(floor: Floor, _: Account, command: SetRiskFactor) -> None:
    series, day = find_series(floor, command.series), command.date or floor.today
    _check_day(floor, day)
    series.pit.risk_factors.setdefault(series.symbol, {})[day] = command.factor
    floor.emit(RiskFactorSet(floor.next_seq(), floor.now, series.symbol, command.factor, day))
    series.set_factor(risk_factor(series, floor.today))
    review_future(floor, series.underlying)


def check_import(floor: Floor, command: ImportSettlements) -> list[tuple[OptionRow, Terms]]:
    """Returns the option rows that have not expired. A refusal's field names the row."""
    where = ""
    unexpired = []
    expiries: dict[Future, dict[date, Kind]] = {}
    try:
        for index, row in enumerate(command.settlements):
            where = f"settlements.{index}"
            _check_settlement(floor, row)
        for index, option in enumerate(command.options):
            where = f"options.{index}"
            _check_day(floor, option.date)
            terms = parse_series(option.series)
            pit = find_future(floor, str(terms.future)).pit
            if pit.last_day(terms.expiry) >= floor.today:
                if terms.future not in expiries:
                    expiries[terms.future] = standard_expiries(pit, terms.future, floor.today)
                check_standard_terms(pit, terms, expiries[terms.future])
                unexpired.append((option, terms))
    except Refusal as refusal:
        field = f"{where}.{refusal.field}"
        raise Refusal(refusal.reason, refusal.message, refusal.rule, field) from None
    return unexpired


def import_settlements(floor: Floor, _: Account, command: ImportSettlements) -> None:
    options = check_import(floor, command)
    settled = {row.future: _settle(floor, row) for row in command.settlements}
    factors = 0
    for row, terms in options:
        pit = floor.pits[terms.future.product]
        pit.underlying(terms.future, floor.now).month(terms.expiry).strikes.add(terms.strike)
        if row.factor is not None:
            pit.risk_factors.setdefault(row.series, {})[row.date] = row.factor
            factors += 1
    count = len(command.settlements)
    floor.emit(SettlementsImported(floor.next_seq(), floor.now, count, len(options), factors))
    for pit in floor.pits.values():
        _follow(floor, pit, [each for each in settled.values() if each.pit is pit], backdated=True)


def _check_settlement(floor: Floor, row: SettlementRow) -> None:
    underlying = find_future(floor, row.future)
    _check_day(floor, row.date)
    for field, price in (("price", row.price), ("high", row.high), ("low", row.low)):
        if price is not None:
            _check_price(underlying, price, field)


def _check_day(floor: Floor, day: date) -> None:
    if day > floor.today:
        message = f"{day} is in the future; today is {floor.today}"
        raise Refusal("invalid_date", message, field="date")


def _check_price(underlying: Underlying, price: Decimal, field: str) -> None:
    product = underlying.pit.product
    lowest, highest = product.futures.lowest_price, product.futures.highest_price
    if not lowest <= price <= highest:
        raise Refusal(
            "invalid_price",
            f"{price:f} is not a plausible price for {underlying.symbol}: {product.name} is "
            f"quoted in {product.unit}, from {lowest} to {highest}",
            field=field,
        )


def _settle(floor: Floor, row: SettlementRow) -> Underlying:
    underlying = find_future(floor, row.future)
    if not underlying.settlements or row.date >= max(underlying.settlements):
        is_stale = any(day > row.date for day in underlying.fresh_sales)
        underlying.last_price = underlying.last_price if is_stale else row.price
    underlying.settlements[row.date] = row.price
    underlying.fresh_settlements.add(row.date)
    if row.final:
        underlying.final_price = row.price
    for price in (row.high, row.low):
        if price is not None:
            underlying.saw(row.date, price)
    floor.emit(
        SettlementSet(floor.next_seq(), floor.now, row.future, row.price, row.date, row.final)
    )
    return underlying


def _follow(floor: Floor, pit: Pit, settled: list[Underlying], backdated: bool) -> None:
    """Today's prices bear on tomorrow's strikes and risk factors; earlier ones on today's."""
    if backdated:
        today = floor.today
        # Rule 01.E lists strikes for the day after a price, so until the open it is not too late.
        in_time = pit.trades_on(today) and floor.now < pit.schedule.days.opens(today)
        list_strikes(pit, settled, today, new_day=in_time)
        convert_listed(floor, pit)
        refresh_factors(floor, pit)
    clearing.catch_up(floor, pit)


def forget_old_prices(pit: Pit, today: date) -> None:
    """Keeps memory flat from day to day."""
    oldest = today - _SETTLEMENTS_KEPT
    in_use = {series.underlying.symbol for series in pit.series.values()}
    for underlying in pit.all_underlyings():
        if clearing.is_over(underlying) and not (
            underlying.symbol in in_use or underlying.positions
        ):
            del pit.underlyings[underlying.future]
            continue
        for expiry in [each for each in underlying.months if pit.last_day(each) < today]:
            del underlying.months[expiry]
        for day in sorted(underlying.settlements)[:-1]:
            if day < oldest and day not in underlying.fresh_settlements:
                del underlying.settlements[day]
    for symbol, supplied in list(pit.risk_factors.items()):
        for day in sorted(supplied)[:-1]:
            del supplied[day]
        if symbol not in pit.series and pit.last_day(parse_series(symbol).expiry) < today:
            del pit.risk_factors[symbol]
