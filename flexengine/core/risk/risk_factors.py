"""Risk factors (rule 01.F): a recent one from the Clearing House, or else an estimate."""

from datetime import date
from decimal import Decimal
from typing import Final

from flexengine.contracts.prices import EXACT
from flexengine.core.event_log import EventLog
from flexengine.core.instruments.series import ONE_FUTURE, Series
from flexengine.pricing.risk_factor import black_delta

# The rule asks for the previous business day's factor. One serves for this many business days.
_DAYS_OF_USE: Final = 5


def risk_factor(log: EventLog, series: Series) -> int:
    """Today's, in parts of one future."""
    factor = _supplied(log, series)
    if factor is None:
        factor = _estimate(series, log.today)
    return round(EXACT.multiply(factor, ONE_FUTURE))


def _supplied(log: EventLog, series: Series) -> Decimal | None:
    supplied = series.product.risk_factors.get(series.symbol, {})
    earlier = [day for day in supplied if day < log.today]
    if not earlier or _is_stale(log, series, max(earlier)):
        return None
    return supplied[max(earlier)]


def _is_stale(log: EventLog, series: Series, day: date) -> bool:
    if log.setup.revision < 1 or (log.today - day).days <= _DAYS_OF_USE:
        return False
    return day < series.product.schedule.days.add(log.today, -_DAYS_OF_USE)


def _estimate(series: Series, today: date) -> Decimal:
    settled = series.underlying.settled_before(today)
    volatility = series.product.spec.options.volatility
    if settled is None or volatility is None or series.terms.strike <= 0:
        return Decimal(1)
    days = max((series.last_day() - today).days, 0) + 1
    return black_delta(series.terms, series.underlying.settlements[settled], volatility, days)
