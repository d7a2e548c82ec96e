"""Rule 31.B: every flexible trade is for the minimum, or leaves a party flat.

One invariant secures that without skipping an order or leaving a book crossed: a live order has
at least the minimum left, or exactly the number that closes its account's position.
"""

from flexengine.core.refusal import Refusal
from flexengine.core.state.accounts import Holding
from flexengine.core.state.book import BUY, SELL, Order, side_of
from flexengine.core.state.series import Series


def meets_minimum(quantity: int, sign: int, position: int, minimum: int) -> bool:
    """The minimum size, or exactly what closes the position."""
    return quantity >= minimum or position + sign * quantity == 0


def closing_sign(holding: Holding) -> int:
    return SELL if holding.position > 0 else BUY


def check_minimum(holding: Holding, sign: int, quantity: int, field: str) -> None:
    series = holding.series
    if not meets_minimum(quantity, sign, holding.position, series.minimum):
        size = abs(holding.position)
        closing = f"{side_of(closing_sign(holding))} exactly {size} to close out"
        raise below_minimum(series, closing if 0 < size < series.minimum else "", field)


def below_minimum(series: Series, or_else: str, field: str) -> Refusal:
    message = f"a flexible series trades at least {series.minimum} contracts, "
    message += f"or {or_else}" if or_else else "unless fewer close out a position entirely"
    return Refusal("below_minimum", message, series.pit.product.rule("31.B"), field)


def no_longer_closing(holding: Holding) -> list[Order]:
    minimum = holding.series.minimum
    return [
        order
        for order in holding.small
        if not meets_minimum(order.remaining, order.sign, holding.position, minimum)
    ]
