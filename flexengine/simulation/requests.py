"""What a made-up customer asks for, and the prices at which it or a made-up maker would trade."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from math import sqrt
from random import Random
from typing import Literal, NamedTuple

from flexengine.client import Combination, strategies
from flexengine.client.symbols import product_of
from flexengine.contracts.prices import EXACT
from flexengine.contracts.strategies import Leg, is_strategy, parse_strategy
from flexengine.contracts.symbols import Right, Style
from flexengine.core.commands import Side
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.views import FutureView, ProductView
from flexengine.pricing.models import DAYS_A_YEAR
from flexengine.pricing.rounding import nearest_tick, on_tick

Shape = Literal["option", "fence", "vertical", "straddle", "hedged"]

# Requests in a hundred.
SHAPES: dict[Shape, int] = {"option": 55, "fence": 15, "vertical": 8, "straddle": 5, "hedged": 17}
SIZES = (10, 10, 20, 20, 30, 50)
_SHARE_BUYING = 0.6
_SHARE_AMERICAN = 0.3
_RIGHTS: tuple[Right, Right] = ("C", "P")
# In business days: soon enough that a long run shows expiries and exercise.
_EXPIRIES = slice(2, 25)
_DELTA_STEP = Decimal("0.01")


class Request(NamedTuple):
    """In the terms of the venue's book."""

    series: str
    side: Side
    quantity: int


def draw_request(
    view: Queries,
    random: Random,
    today: date,
    product: ProductView,
    futures: Sequence[FutureView],
    shape: Shape | None = None,
) -> Request | None:
    """Near the money, on the nearest priced future that has expiries left. None if none has."""
    for future in futures:
        expiries = view.expiries(future.future)[_EXPIRIES]
        if expiries and future.price is not None:
            shape = shape or random.choices(list(SHAPES), list(SHAPES.values()))[0]
            expiry = random.choice(expiries)
            try:
                wanted = _combination(view, random, product, future, today, expiry, shape)
                view.value(wanted.symbol)
            except Refusal:
                # The future's price is so high that strikes near it are out of range.
                return None
            side: Side = "buy" if random.random() < _SHARE_BUYING else "sell"
            return Request(wanted.symbol, wanted.own_side(side), random.choice(SIZES))
    return None


def price_from_value(view: Queries, symbol: str, side: Side, share: float) -> Decimal:
    """The venue's value, moved against this side by a share of its dearest leg's value.

    A share above zero is what a customer gives up, and it gives up two ticks more. A share below
    zero is what a maker or a patient customer holds out for.
    """
    legs = parse_strategy(symbol).legs if is_strategy(symbol) else (Leg(1, symbol),)
    tick = view.schedule(product_of(symbol)).product.premium.tick
    values = [ratio * float(view.value(series).value) for ratio, series in legs]
    given_up = max(map(abs, values)) * share + (2 * float(tick) if share > 0 else 0)
    price = on_tick(sum(values) + (given_up if side == "buy" else -given_up), tick, side)
    if any(leg.ratio < 0 for leg in legs):
        return price
    # Each leg trades at a tick or more.
    return max(price, EXACT.multiply(tick, sum(leg.ratio for leg in legs)))


def _combination(
    view: Queries,
    random: Random,
    product: ProductView,
    future: FutureView,
    today: date,
    expiry: date,
    shape: Shape,
) -> Combination:
    assert future.price is not None
    name, price, step = future.future, float(future.price), product.strike_step
    deviation = price * float(product.volatility or 0) * sqrt((expiry - today).days / DAYS_A_YEAR)
    middle = nearest_tick(price + deviation * random.uniform(-0.5, 0.5), step)
    width = max(nearest_tick(deviation * random.uniform(0.3, 0.8), step), step)
    low, high = EXACT.subtract(middle, width), EXACT.add(middle, width)
    right = random.choice(_RIGHTS)
    match shape:
        case "option":
            style: Style = "A" if random.random() < _SHARE_AMERICAN else "E"
            return strategies.option(name, expiry, right, middle, style=style)
        case "fence":
            return strategies.fence(name, expiry, put=low, call=high)
        case "vertical":
            further = high if right == "C" else low
            return strategies.vertical(name, expiry, right, buy=middle, sell=further)
        case "straddle":
            return strategies.straddle(name, expiry, middle)
        case "hedged":
            option = strategies.option(name, expiry, right, middle)
            delta = nearest_tick(float(view.value(option.symbol).delta), _DELTA_STEP)
            return option.hedged(delta.copy_negate(), future.price)
