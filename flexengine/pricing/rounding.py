"""From a model's float back to an exact number."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from typing import Literal

from flexengine.contracts.prices import EXACT, plain

# Nine places absorb a float's error, so that 0.075 does not become a bid of 0.05.
_FLOAT_ERROR = Decimal("1e-9")


def on_tick(value: float, tick: Decimal, side: Literal["buy", "sell"]) -> Decimal:
    """The exact price at or behind `value`: a bid rounds down, and an offer up."""
    return _to_multiple(value, tick, ROUND_FLOOR if side == "buy" else ROUND_CEILING)


def nearest_tick(value: float, tick: Decimal) -> Decimal:
    """Midway between two ticks, it is the one further from zero."""
    return _to_multiple(value, tick, ROUND_HALF_UP)


def to_places(value: float, places: int) -> Decimal:
    return plain(Decimal(f"{value:.{places}f}"))


def _to_multiple(value: float, step: Decimal, rounding: str) -> Decimal:
    exact = value if isinstance(value, Decimal) else Decimal.from_float(float(value))
    steps = EXACT.quantize(EXACT.divide(exact, step), _FLOAT_ERROR)
    return plain(EXACT.multiply(steps.to_integral_value(rounding, EXACT), step))
