"""Black-76 for European options, and Barone-Adesi and Whaley's approximation for American ones."""

from math import sqrt
from typing import NamedTuple

from flexengine.contracts.symbols import Right, Style
from flexengine.pricing.maths import exp, expm1, log, normal, normal_density

DAYS_A_YEAR = 365

# The search for the futures price at which exercise pays, as the logarithm of its ratio to the
# strike. Newton's method takes about six steps, and the bound allows for bisection throughout.
_WIDEST_LOG_MONEYNESS = 10.0
_TOLERANCE = 1e-11
_MOST_STEPS = 60


class Valuation(NamedTuple):
    value: float
    # Signed: a put's is negative.
    delta: float


def value_option(
    right: Right,
    style: Style,
    *,
    future: float,
    strike: float,
    years: float,
    volatility: float,
    rate: float,
) -> Valuation:
    """Black-76 for a European option, and Barone-Adesi and Whaley's for an American one."""
    if future <= 0 or strike <= 0:
        raise ValueError("the future's price and the strike should be above zero")
    sign = 1 if right == "C" else -1
    exercised = Valuation(sign * (future - strike), sign)
    if years <= 0 or volatility <= 0:
        if exercised.value <= 0:
            return Valuation(0.0, 0.0)
        discount = exp(-rate * max(years, 0))
        discount = max(discount, 1) if style == "A" else discount
        return Valuation(discount * exercised.value, discount * sign)
    option = _Model(sign, strike, volatility * sqrt(years), rate * years)
    # All that early exercise gains is interest on the proceeds.
    if style == "E" or rate <= 0:
        return option.european(future)
    return option.american(future) or exercised


class Option(NamedTuple):
    """An option and its market: all that a model needs but the volatility."""

    right: Right
    style: Style
    future: float
    strike: float
    years: float
    rate: float

    def valuation(self, volatility: float) -> Valuation:
        return value_option(
            self.right,
            self.style,
            future=self.future,
            strike=self.strike,
            years=self.years,
            volatility=volatility,
            rate=self.rate,
        )

    def european_vega(self, volatility: float) -> float:
        """The slope of the Black-76 value in the volatility, both being above zero."""
        root = sqrt(self.years)
        d1 = _d1(self.future, self.strike, volatility * root)
        return exp(-self.rate * self.years) * self.future * normal_density(d1) * root


def _d1(future: float, strike: float, deviation: float) -> float:
    return log(future / strike) / deviation + deviation / 2


class _Model:
    """Both models for one option. The deviation and the interest are over its whole life."""

    def __init__(self, sign: int, strike: float, deviation: float, interest: float) -> None:
        self.sign = sign
        self.strike = strike
        self.deviation = deviation
        self.interest = interest
        self.discount = exp(-interest) if interest else 1.0

    def european(self, future: float) -> Valuation:
        sign, d1 = self.sign, _d1(future, self.strike, self.deviation)
        delta = sign * self.discount * normal(sign * d1)
        paid = sign * self.discount * self.strike * normal(sign * (d1 - self.deviation))
        return Valuation(max(future * delta - paid, 0.0), delta)

    def american(self, future: float) -> Valuation | None:
        """The European value plus a premium for early exercise. None if that is due now."""
        pull = 8 * self.interest / (self.deviation * self.deviation * -expm1(-self.interest))
        power = (1 + self.sign * sqrt(1 + pull)) / 2
        critical = self._critical_price(power)
        if self.sign * (future - critical) >= 0:
            return None
        premium = (self.sign - self.european(critical).delta) * critical / power
        premium *= exp(power * log(future / critical))
        european = self.european(future)
        american = Valuation(european.value + premium, european.delta + premium * power / future)
        # The approximation overshoots far from the money, where all the interest is its bound.
        growth = exp(self.interest)
        return min(american, Valuation(european.value * growth, european.delta * growth))

    def _critical_price(self, power: float) -> float:
        """The future's price at which holding is worth just what exercising is."""
        sign, near, far = self.sign, 0.0, _WIDEST_LOG_MONEYNESS
        distance = min(2 * self.deviation, far / 2)
        for _ in range(_MOST_STEPS):
            price = self.strike * exp(sign * distance)
            value, delta = self.european(price)
            gain = value + (sign - delta) * price / power - sign * (price - self.strike)
            near, far = (distance, far) if gain > 0 else (near, distance)
            d1 = sign * distance / self.deviation + self.deviation / 2
            curve = self.discount * normal_density(d1) / self.deviation
            slope = sign * price * ((delta - sign) * (1 - 1 / power) - curve / power)
            following = distance - gain / slope if slope else far
            if slope and abs(following - distance) < _TOLERANCE:
                break
            distance = following if near < following < far else (near + far) / 2
            if far - near < _TOLERANCE:
                break
        return self.strike * exp(sign * distance)
