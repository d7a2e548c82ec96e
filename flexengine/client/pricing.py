"""What an option on a future is worth. The models use floats; `on_tick` leads back to prices."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from math import erfc, exp, expm1, log, sqrt
from typing import NamedTuple

from flexengine.contracts.prices import plain
from flexengine.contracts.symbols import Right, Style
from flexengine.core.commands import Side

# The search for the price at which exercise pays: this many halvings leave a part in 1e11.
_HALVINGS = 40
_WIDEST_LOG_MONEYNESS = 10.0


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
    option = _Option(sign, strike, volatility * sqrt(years), rate * years)
    # All that early exercise gains is interest on the proceeds.
    if style == "E" or rate <= 0:
        return option.european(future)
    return option.american(future) or exercised


def on_tick(value: float, tick: Decimal, side: Side) -> Decimal:
    """The exact price at or behind `value`: a bid rounds down, and an offer up."""
    # Nine places absorb a float's error, so that 0.075 does not become a bid of 0.05.
    ticks = round(Decimal(value) / tick, 9)
    return plain(ticks.to_integral_value(ROUND_FLOOR if side == "buy" else ROUND_CEILING) * tick)


class _Option(NamedTuple):
    sign: int
    strike: float
    # Both over the option's whole life.
    deviation: float
    interest: float

    def european(self, future: float) -> Valuation:
        sign, discount = self.sign, exp(-self.interest)
        d1 = log(future / self.strike) / self.deviation + self.deviation / 2
        delta = sign * discount * _normal(sign * d1)
        paid = sign * discount * self.strike * _normal(sign * (d1 - self.deviation))
        return Valuation(max(future * delta - paid, 0.0), delta)

    def american(self, future: float) -> Valuation | None:
        """The European value plus a premium for early exercise. None if that is due now."""
        pull = 8 * self.interest / (self.deviation**2 * -expm1(-self.interest))
        power = (1 + self.sign * sqrt(1 + pull)) / 2
        critical = self._critical_price(power)
        if self.sign * (future - critical) >= 0:
            return None
        premium = self._premium_at(critical, power) * (future / critical) ** power
        european = self.european(future)
        american = Valuation(european.value + premium, european.delta + premium * power / future)
        # The approximation overshoots far from the money, where all the interest is its bound.
        growth = exp(self.interest)
        return min(american, Valuation(european.value * growth, european.delta * growth))

    def _premium_at(self, critical: float, power: float) -> float:
        return (self.sign - self.european(critical).delta) * critical / power

    def _critical_price(self, power: float) -> float:
        """The future's price at which holding is worth just what exercising is."""
        near, far = 0.0, self.sign * _WIDEST_LOG_MONEYNESS
        for _ in range(_HALVINGS):
            middle = (near + far) / 2
            price = self.strike * exp(middle)
            held = self.european(price).value + self._premium_at(price, power)
            near, far = (
                (middle, far) if held > self.sign * (price - self.strike) else (near, middle)
            )
        return self.strike * exp(far)


def _normal(x: float) -> float:
    return erfc(-x / sqrt(2)) / 2
