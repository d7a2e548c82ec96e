"""The fields of the busiest commands, as tuples.

This module is never compiled. The interpreter reads a slot several times faster than compiled
code does, so one call here costs less than reading these fields there.
"""

from collections.abc import Iterable
from decimal import Decimal

from flexengine.core.commands import PlaceOrder, PlaceQuote, Quote, Side, TimeInForce

# The series, the bid and its quantity, and the ask and its quantity.
QuoteFields = tuple[str, Decimal | None, int | None, Decimal | None, int | None]


def order_fields(
    order: PlaceOrder,
) -> tuple[str, str, Side, int, Decimal, TimeInForce, bool, str | None]:
    return (
        order.id,
        order.series,
        order.side,
        order.quantity,
        order.price,
        order.time_in_force,
        order.post_only,
        order.rfq,
    )


def quote_fields(quotes: Iterable[Quote | PlaceQuote]) -> list[QuoteFields]:
    return [(q.series, q.bid, q.bid_quantity, q.ask, q.ask_quantity) for q in quotes]
