"""The terms that a strategy may have, besides those of each of its legs."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Final

from flexengine.contracts.prices import EXACT, plain
from flexengine.contracts.strategies import Strategy, parse_strategy
from flexengine.core.book.order_book import side_of, sign_of
from flexengine.core.instruments.instrument import Instrument, InstrumentHedge
from flexengine.core.instruments.series import Series
from flexengine.core.refusal import Refusal

_PLACES_SHOWN: Final = Decimal("1e-6")


class NotStandardForm(Refusal):
    """The strategy has a book, under another symbol. `multiple` of that make one of this."""

    def __init__(self, standard: Strategy, multiple: int) -> None:
        message = (
            "a strategy has one book, in which its first leg is bought and its ratios are in "
            f"lowest terms; send it as {standard}"
        )
        super().__init__("invalid_strategy", message, None, "series")
        self.multiple = multiple


def lawful_strategy(symbol: str) -> Strategy:
    try:
        strategy = parse_strategy(symbol)
    except ValueError as error:
        raise Refusal("invalid_strategy", str(error), field="series") from None
    standard, multiple = strategy.standard_form()
    if multiple != 1:
        raise NotStandardForm(standard, multiple)
    return strategy


def restated(command: object, multiple: int) -> str:
    """A command's side, quantity and price, as they would be for the standard form."""
    names = {"bid": "ask", "ask": "bid"} if multiple < 0 else {}
    parts = []
    side = getattr(command, "side", None)
    if side is not None:
        parts.append(f"side {side_of(sign_of(side) * (1 if multiple > 0 else -1))}")
    elif multiple < 0 and hasattr(command, "buyer"):
        parts.append("the buyer and the seller exchanged")
    for field in ("quantity", "price", "limit", "bid", "bid_quantity", "ask", "ask_quantity"):
        value = getattr(command, field, None)
        name = names.get(field[:3], field[:3]) + field[3:]
        if isinstance(value, int):
            parts.append(f"{name} {value * abs(multiple)}")
        elif value is not None:
            parts.append(f"{name} {_divided(value, multiple)}")
    return f", with {', '.join(parts)}" if parts else ""


def _divided(price: Decimal, multiple: int) -> str:
    rounded = EXACT.quantize(EXACT.divide(price, multiple), _PLACES_SHOWN)
    if EXACT.multiply(rounded, multiple) == price:
        return f"{plain(rounded):f}"
    return f"{plain(rounded):f} rounded to the tick"


def check_hedge(hedge: InstrumentHedge, today: date) -> None:
    underlying, price = hedge.underlying, hedge.terms.price
    product = underlying.product
    futures = product.spec.futures
    if underlying.future not in product.schedule.futures_trading(today):
        message = f"{hedge.terms}: {underlying.symbol} is not trading"
        raise Refusal("unknown_underlying", message, field="series")
    on_tick = (Fraction(price) / Fraction(futures.tick)).denominator == 1
    if not (on_tick and futures.lowest_price <= price <= futures.highest_price):
        message = (
            f"{hedge.terms}: {product.code} futures trade at multiples of {futures.tick}, "
            f"from {futures.lowest_price} to {futures.highest_price}"
        )
        raise Refusal("invalid_price", message, field="series")


def check_each_leg(instrument: Instrument, check: Callable[[Series], None]) -> None:
    """A leg is refused as it would be alone. In a strategy, the message also names it."""
    for leg in instrument.legs:
        try:
            check(leg.series)
        except Refusal as refusal:
            if not instrument.is_strategy:
                raise
            raise in_leg(leg.series.symbol, refusal) from None


def in_leg(symbol: str, refusal: Refusal) -> Refusal:
    message = f"in the leg {symbol}: {refusal.message}"
    return Refusal(refusal.reason, message, refusal.rule, refusal.field)
