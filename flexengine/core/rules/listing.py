"""Listing on demand, delisting, and the conversion of a flexible series once listed (31.A)."""

from datetime import date

from flexengine.contracts.product import Kind
from flexengine.contracts.symbols import Future, Right, Terms
from flexengine.core.commands import DelistSeries, ListSeries
from flexengine.core.events import SeriesConverted, SeriesDelisted, SeriesListed
from flexengine.core.refusal import Refusal
from flexengine.core.rules import interval, rfqs
from flexengine.core.rules.fills import cancel_each
from flexengine.core.rules.reported import lapse_reports
from flexengine.core.rules.strikes import in_daily_range
from flexengine.core.rules.terms import find_series, in_hours
from flexengine.core.state.accounts import Account
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.series import CLOSED, GATHERING, OPEN, Series


def standard_expiries(pit: Pit, future: Future, today: date) -> dict[date, Kind]:
    """The unexpired standard options that this future has, or may have on demand."""
    schedule = pit.schedule
    found: dict[date, Kind] = {schedule.regular_expiry(future): "regular"}
    for contract in schedule.serials(future) + schedule.weeklies_listed(today):
        if contract.future == future:
            found[contract.last_day] = contract.kind
    return {day: found[day] for day in sorted(found) if pit.last_day(day) >= today}


def check_standard_terms(pit: Pit, terms: Terms, expiries: dict[date, Kind]) -> None:
    product = pit.product
    if terms.style != "A":
        message = "standard options are American: the symbol ends in A"
        raise Refusal("unknown_series", message, product.exercise.rule, "series")
    if terms.expiry not in expiries:
        valid = ", ".join(f"{day} ({kind})" for day, kind in expiries.items()) or "no later day"
        message = f"standard options on {terms.future} expire on {valid}"
        raise Refusal("invalid_expiry", message, product.options.rule, "series")
    step = product.strikes.finest_step
    if terms.strike <= 0 or terms.strike % step:
        message = f"{pit.code} standard strikes are positive multiples of {step}"
        raise Refusal("invalid_strike", message, product.strikes.rule, "series")


def list_series(floor: Floor, _: Account, command: ListSeries) -> None:
    series = find_series(floor, command.series)
    pit, terms, underlying = series.pit, series.terms, series.underlying
    expiries = standard_expiries(pit, terms.future, floor.today)
    check_standard_terms(pit, terms, expiries)
    rule = pit.product.strikes.rule
    if series.standard:
        raise Refusal("listed_as_standard", f"{series.symbol} is already listed", rule, "series")
    regular = underlying.months.get(pit.schedule.regular_expiry(terms.future))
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
        floor.emit(SeriesListed(floor.next_seq(), floor.now, symbol))
    convert_listed(floor, pit)


def delist_series(floor: Floor, _: Account, command: DelistSeries) -> None:
    series = find_series(floor, command.series)
    pit, terms = series.pit, series.terms
    rule = pit.product.strikes.rule
    month = series.underlying.months.get(terms.expiry)
    if month is None or not series.standard:
        raise Refusal("unknown_series", f"{series.symbol} is not listed", rule, "series")
    in_range = in_daily_range(pit, month, terms.strike)
    if in_range is None:
        raise Refusal("not_permitted", f"{pit.code} strikes stay listed until expiry", rule)
    if in_range:
        message = "only a strike outside today's range may be delisted"
        raise Refusal("invalid_strike", message, rule, "series")
    in_use = [floor.series[symbol] for symbol in _call_and_put(terms) if symbol in floor.series]
    if any(each.open_interest() for each in in_use):
        message = "a strike may be delisted only when its put and call have no open interest"
        raise Refusal("open_interest", message, rule, "series")

    month.strikes.remove(terms.strike)
    for symbol in _call_and_put(terms):
        floor.emit(SeriesDelisted(floor.next_seq(), floor.now, symbol))
    for each in in_use:
        cancel_each(floor, each.book.orders(), "series_delisted")
        floor.drop(each)
    lapse_reports(floor, pit)


def convert_listed(floor: Floor, pit: Pit) -> None:
    for series in pit.all_series():
        terms = series.terms
        listed = terms.style == "A" and series.underlying.lists(terms.expiry, terms.strike)
        if listed and not series.standard:
            _convert(floor, series)


def _convert(floor: Floor, series: Series) -> None:
    """Nothing is transferred: the same positions now come under the standard rules."""
    if is_in_use(series):
        floor.emit(SeriesConverted(floor.next_seq(), floor.now, series.symbol))
    cancel_each(floor, series.book.orders(), "series_converted")
    for rfq in rfqs.live_rfqs(series):
        rfqs.cancel(floor, rfq, "series_converted")
    if series.phase == GATHERING:
        interval.lapse(floor, series)
    series.standard = True
    series.minimum = 1
    series.phase = OPEN if in_hours(floor, series) else CLOSED


def is_in_use(series: Series) -> bool:
    if series.standard:
        has_orders = series.book.bids.best is not None or series.book.asks.best is not None
        return has_orders or series.volume > 0 or series.open_interest() > 0
    opened = series.first_opened is not None or series.phase != CLOSED
    return opened or bool(rfqs.live_rfqs(series))


def _call_and_put(terms: Terms) -> list[str]:
    rights: list[Right] = ["C", "P"]
    return [str(Terms(terms.future, terms.expiry, terms.strike, right, "A")) for right in rights]
