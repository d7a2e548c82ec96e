"""A series' volatility: from the latest option settlements on its future, or else the product's."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.symbols import parse_series
from flexengine.core.event_log import EventLog
from flexengine.core.instruments.product_state import Underlying
from flexengine.pricing.surface import Surface


class Volatility(NamedTuple):
    level: float
    # The day of the settlements that imply it, or None if it is the product's.
    day: date | None


def volatility_of(
    log: EventLog, underlying: Underlying, expiry: date, strike: Decimal, as_of: date
) -> Volatility | None:
    """Only the settlements of days up to `as_of` count."""
    for day in settled_days(underlying, as_of):
        level = surface_of(log, underlying, day).volatility(expiry, strike)
        if level is not None:
            return Volatility(level, day)
    flat = underlying.product.spec.options.volatility
    return None if flat is None else Volatility(float(flat), None)


def volatility_day(log: EventLog, underlying: Underlying, as_of: date) -> date | None:
    """The day whose settlements give the volatilities of `as_of`, if any day's do."""
    for day in settled_days(underlying, as_of):
        if surface_of(log, underlying, day).is_usable():
            return day
    return None


def settled_days(underlying: Underlying, as_of: date) -> list[date]:
    """The days on which both the future and some of its options settled, latest first."""
    days = underlying.option_settlements
    return sorted([d for d in days if d <= as_of and d in underlying.settlements], reverse=True)


def surface_of(log: EventLog, underlying: Underlying, day: date) -> Surface:
    surface = underlying.surfaces.get(day)
    if surface is None:
        prices = underlying.option_settlements[day]
        options = {parse_series(symbol): price for symbol, price in prices.items()}
        surface = Surface(day, underlying.settlements[day], options, float(log.setup.interest_rate))
        underlying.surfaces[day] = surface
    return surface


def prepare_volatilities(log: EventLog, underlying: Underlying, most: int) -> int:
    """Implies up to `most` of the future's latest volatilities, and says how many."""
    days = settled_days(underlying, log.today)
    return surface_of(log, underlying, days[0]).imply_ahead(most) if days else 0
