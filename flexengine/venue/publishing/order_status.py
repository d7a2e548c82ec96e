"""What became of an order. The engine forgets one that is done, so this reads its events."""

import datetime as dt
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from decimal import Decimal, localcontext
from typing import Any, Literal

from flexengine.contracts.prices import EXACT, plain
from flexengine.core.commands import Side, TimeInForce
from flexengine.core.events import Event, OrderAccepted, OrderAmended, OrderCancelled
from flexengine.core.views import View
from flexengine.venue.publishing.history import Search

__all__ = ["OrderStatus"]

_FILLS = ("trade", "strategy_trade")
_BUSTS = ("trade_busted", "strategy_trade_busted")
_CHANGES = ("order_accepted", "order_amended", "order_cancelled", *_FILLS, *_BUSTS)
_AVERAGE_PLACES = Decimal("1e-8")

_Scan = Callable[[Search], AsyncGenerator[list[Event], None]]


class OrderStatus(View, kw_only=True):
    """An order, or one side of a quote, as of its latest event.

    `filled` leaves out fills that were busted. A bust never puts contracts back in the book, so
    an order that was filled and then busted is `cancelled`, with the reason `busted`.
    """

    account: str
    id: str
    order: int
    series: str
    side: Side
    price: Decimal
    quantity: int
    filled: int
    # What is still working in the book.
    remaining: int
    average_price: Decimal | None
    state: Literal["live", "filled", "cancelled"]
    # Why it was cancelled.
    reason: str | None
    time_in_force: TimeInForce
    quote: bool
    post_only: bool
    rfq: int | None
    time: dt.datetime
    seq: int


class _Order:
    """Follows one order through its events."""

    def __init__(self, accepted: OrderAccepted) -> None:
        self._accepted = accepted
        self._terms: OrderAccepted | OrderAmended = accepted
        self._latest: Event = accepted
        self.remaining = accepted.quantity
        self._filled = 0
        self._cost = Decimal(0)
        self._reason: str | None = None

    def apply(self, event: Any) -> None:
        self._latest = event
        if isinstance(event, OrderAmended):
            self._terms, self.remaining = event, event.remaining
        elif isinstance(event, OrderCancelled):
            self._reason, self.remaining = event.reason, 0
        else:
            change = -event.quantity if event.type in _BUSTS else event.quantity
            self._filled += change
            self._cost = EXACT.fma(event.price, change, self._cost)
            self.remaining -= max(change, 0)

    def status(self) -> OrderStatus:
        accepted, terms, reason = self._accepted, self._terms, self._reason
        if not self.remaining and self._filled < terms.quantity:
            reason = reason or "busted"
        return OrderStatus(
            account=accepted.account,
            id=accepted.id,
            order=accepted.order,
            series=accepted.series,
            side=accepted.side,
            price=terms.price,
            quantity=terms.quantity,
            filled=self._filled,
            remaining=self.remaining,
            average_price=self._average_price(),
            state="live" if self.remaining else "cancelled" if reason else "filled",
            reason=reason,
            time_in_force=accepted.time_in_force,
            quote=accepted.quote,
            post_only=accepted.post_only,
            rfq=terms.rfq,
            time=self._latest.time,
            seq=self._latest.seq,
        )

    def _average_price(self) -> Decimal | None:
        if not self._filled:
            return None
        with localcontext(EXACT):
            return plain((self._cost / self._filled).quantize(_AVERAGE_PLACES))


async def find_orders(scan: _Scan, account: str, id: str, within: Search) -> list[OrderStatus]:
    """The orders under one id, which were accepted in the range of events that `within` gives."""
    orders: dict[int, _Order] = {}
    search = within._replace(types=_CHANGES, text=id, strategies=True, accounts=[account])
    async with aclosing(scan(search)) as pages:
        async for page in pages:
            _apply(page, orders, account, id)
            if page and orders and not any(order.remaining for order in orders.values()):
                search = search._replace(after=page[-1].seq, types=_BUSTS)
                break
        else:
            return [order.status() for order in orders.values()]
    # Only a bust can change it now, and those are found without reading the account's quoting.
    async for page in scan(search):
        _apply(page, orders, account, id)
    return [order.status() for order in orders.values()]


def _apply(events: list[Any], orders: dict[int, _Order], account: str, id: str) -> None:
    for event in events:
        if isinstance(event, OrderAccepted):
            if (event.account, event.id) == (account, id):
                orders[event.order] = _Order(event)
            continue
        is_trade = event.type in _FILLS + _BUSTS
        for number in (event.buy_order, event.sell_order) if is_trade else (event.order,):
            if number in orders:
                orders[number].apply(event)
