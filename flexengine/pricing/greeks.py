"""An option's value and its sensitivities, in the units that a trader quotes them in."""

from math import sqrt
from typing import NamedTuple

from flexengine.pricing.models import DAYS_A_YEAR, Option

# The steps of the differences: a share of one standard deviation, and of the volatility.
_PRICE_STEP = 0.001
_VOLATILITY_STEP = 0.001
_VOLATILITY_POINT = 0.01


class Greeks(NamedTuple):
    value: float
    # The change of value for a rise of one in the future's price. A put's is negative.
    delta: float
    # The change of delta for the same rise.
    gamma: float
    # The change of value for a rise of one point of volatility, as from 16% to 17%.
    vega: float
    # The change of value over the next calendar day, or until expiry if that is sooner.
    theta: float


def greeks(option: Option, volatility: float) -> Greeks:
    """By finite differences, so that one method serves both models."""
    value, delta = option.valuation(volatility)
    if option.years <= 0 or volatility <= 0:
        return Greeks(value, delta, 0.0, 0.0, 0.0)
    step = option.future * min(volatility * sqrt(option.years), 1.0) * _PRICE_STEP
    up = option._replace(future=option.future + step).valuation(volatility)
    down = option._replace(future=option.future - step).valuation(volatility)
    change = volatility * _VOLATILITY_STEP
    gained = option.valuation(volatility + change).value
    gained -= option.valuation(volatility - change).value
    tomorrow = option._replace(years=max(option.years - 1 / DAYS_A_YEAR, 0.0))
    return Greeks(
        value,
        delta,
        gamma=(up.delta - down.delta) / (2 * step),
        vega=gained / (2 * change) * _VOLATILITY_POINT,
        theta=tomorrow.valuation(volatility).value - value,
    )
