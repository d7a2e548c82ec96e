"""The value of a series now, and its mark at the end of a day."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Final

from flexengine.contracts.prices import EXACT
from flexengine.core.event_log import EventLog
from flexengine.core.instruments.instrument import Instrument
from flexengine.core.instruments.series import Series, exercise_value
from flexengine.core.valuation.volatility import Volatility, volatility_of
from flexengine.pricing.models import DAYS_A_YEAR, Option
from flexengine.pricing.rounding import nearest_tick, to_places

# The decimal places of a value, a volatility or a Greek.
PLACES: Final = 6

_DAY: Final = timedelta(days=1)


def value_of(log: EventLog, series: Series) -> Decimal | None:
    """None if its future has no price, or there is no volatility to use."""
    future, volatility = futures_price(log, series), volatility_now(log, series)
    if future is None or volatility is None:
        return None
    option = as_option(log, series, future, days_left(log, series, log.now.time()))
    return to_places(option.valuation(volatility.level).value, PLACES)


def instrument_value(log: EventLog, instrument: Instrument) -> Decimal | None:
    """The sum of its legs' values, or None if one has none."""
    total = Decimal(0)
    for leg in instrument.legs:
        value = value_of(log, leg.series)
        if value is None:
            return None
        total = EXACT.fma(leg.ratio, value, total)
    return total


def model_mark(log: EventLog, series: Series, day: date, future: Decimal) -> Decimal | None:
    """Its value at the close of `day`, on the tick. None if there is no volatility to use."""
    terms, days = series.terms, (series.last_day() - day).days
    exercised = exercise_value(terms, future)
    value = float(exercised)
    if days > 0:
        volatility = volatility_of(log, series.underlying, terms.expiry, terms.strike, day)
        if volatility is None:
            return None
        value = as_option(log, series, future, float(days)).valuation(volatility.level).value
    price = nearest_tick(value, series.product.spec.premium.tick)
    return max(price, exercised) if terms.style == "A" else price


def futures_price(log: EventLog, series: Series) -> Decimal | None:
    """The latest price. After the series' last day, it is the one that decides its expiry."""
    decided = series.expiry_price() if log.today > series.last_day() else None
    return decided or series.underlying.last_price


def volatility_now(log: EventLog, series: Series) -> Volatility | None:
    terms = series.terms
    return volatility_of(log, series.underlying, terms.expiry, terms.strike, log.today)


def days_left(log: EventLog, series: Series, at_time: time) -> float:
    """Calendar days from this time today to the usual close on its last day.

    Time stands still from the close to midnight, so that an evening's value is that day's mark.
    """
    today, closes = log.today, series.product.spec.hours.closes
    until_close = datetime.combine(today, closes) - datetime.combine(today, min(at_time, closes))
    return max(series.last_day() - today + until_close, timedelta()) / _DAY


def as_option(log: EventLog, series: Series, future: Decimal, days: float) -> Option:
    terms, rate = series.terms, float(log.setup.interest_rate)
    years = days / DAYS_A_YEAR
    return Option(terms.right, terms.style, float(future), float(terms.strike), years, rate)
