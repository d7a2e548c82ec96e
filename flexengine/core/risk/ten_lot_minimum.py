"""Rule 31.B: every flexible trade is for ten contracts or more, or leaves a party flat.

One invariant secures that without skipping an order or leaving a book crossed: a live order has
at least the minimum left, or exactly the number that closes its account's position. In a strategy,
the rule holds for each flexible leg.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from flexengine.core.book.order_book import BUY, SELL, side_of
from flexengine.core.instruments.instrument import Instrument
from flexengine.core.refusal import Refusal
from flexengine.core.risk.working_exposure import WorkingExposure

if TYPE_CHECKING:
    from mypy_extensions import i64


def meets_minimum(working: WorkingExposure, sign: int, quantity: int, traded: int = 0) -> bool:
    """Whether the account may trade this quantity, once it has traded `traded` on that side."""
    instrument = working.instrument
    if quantity >= instrument.minimum:
        return True
    legs = range(len(instrument.legs))
    return instrument.hedge is None and all(
        _leg_meets_minimum(working, leg, sign, quantity, traded) for leg in legs
    )


def _leg_meets_minimum(
    working: WorkingExposure, index: int, sign: int, quantity: int, traded: int
) -> bool:
    leg = working.instrument.legs[index]
    if quantity * abs(leg.ratio) >= leg.series.minimum:
        return True
    return working.positions[index].quantity + sign * leg.ratio * (traded + quantity) == 0


def closing_quantity(working: WorkingExposure) -> int:
    """What to buy, or if negative to sell, to close the leg that sets the minimum. Or else 0."""
    legs = working.instrument.legs
    sizes = [abs(leg.ratio) if leg.series.minimum > 1 else 1 << 30 for leg in legs]
    index = sizes.index(min(sizes))
    quantity, rest = divmod(-working.positions[index].quantity, legs[index].ratio)
    return 0 if rest else quantity


def closing_sign(working: WorkingExposure) -> int:
    return SELL if closing_quantity(working) < 0 else BUY


def check_minimum(working: WorkingExposure, sign: i64, quantity: i64, field: str) -> None:
    if quantity < working.instrument.minimum and not meets_minimum(working, sign, quantity):
        size, closing = abs(closing_quantity(working)), closing_sign(working)
        may_close = 0 < size < working.instrument.minimum and meets_minimum(working, closing, size)
        or_else = f"{side_of(closing)} exactly {size} to close out" if may_close else ""
        raise _below_minimum(working.instrument, or_else, field)


def check_minimum_between(buyer: WorkingExposure, seller: WorkingExposure, quantity: int) -> None:
    """For a voice trade, in which either party may be the one that closes out."""
    if buyer.instrument.hedge is not None and quantity < buyer.instrument.minimum:
        raise _below_minimum(buyer.instrument, "", "quantity")
    for leg in range(len(buyer.instrument.legs)):
        if not (
            _leg_meets_minimum(buyer, leg, BUY, quantity, 0)
            or _leg_meets_minimum(seller, leg, SELL, quantity, 0)
        ):
            raise _below_minimum(buyer.instrument, "", "quantity")


def _below_minimum(instrument: Instrument, or_else: str, field: str) -> Refusal:
    spec, minimum = instrument.product.spec, instrument.minimum
    if instrument.hedge is not None:
        return Refusal("below_minimum", f"a hedged strategy trades at least {minimum}", None, field)
    message = f"a flexible series trades at least {minimum} contracts, "
    if instrument.is_strategy:
        each = spec.flexible.minimum
        message = f"each flexible leg trades at least {each}, so the strategy at least {minimum}, "
    message += f"or {or_else}" if or_else else "unless fewer close out a position entirely"
    return Refusal("below_minimum", message, spec.rule("31.B"), field)
