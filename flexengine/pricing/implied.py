"""Implied volatility: the volatility at which a model gives an option's price."""

from math import sqrt

from flexengine.pricing.maths import log
from flexengine.pricing.models import Option

LOWEST_VOLATILITY = 0.0001
HIGHEST_VOLATILITY = 10.0

_TOLERANCE = 1e-9
_MOST_STEPS = 60


def implied_volatility(option: Option, price: float) -> float | None:
    """None if no volatility from 0.01% to 1,000% gives the price."""
    if option.years <= 0 or price <= option.valuation(0.0).value:
        return None
    european = option._replace(style="E")
    # The first term is where the value rises fastest, and the second suits the money.
    moneyness = abs(log(option.future / option.strike))
    guess = (sqrt(2 * moneyness) / 4 + 2.5 * price / option.future) / sqrt(option.years)
    found = _solve(european, price, guess)
    if option.style == "E" or option.rate <= 0:
        return found
    # An American value takes several times as long, so the search for it starts close.
    return _solve(option, price, found or guess)


def _solve(option: Option, price: float, guess: float) -> float | None:
    """Newton's method on the value's logarithm, which is nearly straight far from the money.

    It bisects whenever a step would leave the range that is known to hold the answer.
    """
    low, high = LOWEST_VOLATILITY, HIGHEST_VOLATILITY
    volatility = min(max(guess, low), high)
    for _ in range(_MOST_STEPS):
        value, vega = option.valuation(volatility).value, option.european_vega(volatility)
        low, high = (volatility, high) if value < price else (low, volatility)
        following = high
        if value > 0 and vega > 0:
            following = volatility - log(value / price) * value / vega
            if abs(following - volatility) < _TOLERANCE:
                return following
        if high - low < _TOLERANCE:
            break
        volatility = following if low < following < high else sqrt(low * high)
    return volatility if low > LOWEST_VOLATILITY and high < HIGHEST_VOLATILITY else None
