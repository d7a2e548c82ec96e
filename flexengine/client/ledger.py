"""Live orders and positions, kept from a snapshot and the events that follow it."""

from collections.abc import Iterable

from msgspec.structs import replace

from flexengine.core import events
from flexengine.core.views import OrderView, PositionView


class Ledger:
    """It covers the accounts whose names the events show. A view once handed out never changes."""

    def __init__(
        self, orders: Iterable[OrderView] = (), positions: Iterable[PositionView] = ()
    ) -> None:
        self.orders = {order.order: order for order in orders}
        self.positions = {(each.account, each.symbol): each.quantity for each in positions}

    def position_views(self) -> list[PositionView]:
        return [
            PositionView(account=account, symbol=symbol, quantity=quantity)
            for (account, symbol), quantity in sorted(self.positions.items())
        ]

    def apply(self, event: events.Event) -> None:
        match event:
            case events.OrderAccepted():
                self.orders[event.order] = _new_order(event)
            case events.OrderAmended():
                self._amend(event)
            case events.OrderCancelled():
                self.orders.pop(event.order, None)
            case events.Trade():
                self._fill(event.buy_order, event.quantity)
                self._fill(event.sell_order, event.quantity)
                self._move(event.buyer, event.series, event.quantity)
                self._move(event.seller, event.series, -event.quantity)
            case events.TradeBusted():
                self._move(event.buyer, event.series, -event.quantity)
                self._move(event.seller, event.series, event.quantity)
            case events.Delivery():
                options = event.quantity if isinstance(event, events.Assigned) else -event.quantity
                self._move(event.account, event.series, options)
                self._move(event.account, event.future, event.futures)
            case events.Expired():
                self._move(event.account, event.series, -event.quantity)
            case events.FutureClosed():
                self._move(event.account, event.future, -event.quantity)
            case events.FuturesPositionSet():
                self.positions.pop((event.account, event.future), None)
                self._move(event.account, event.future, event.quantity)

    def _amend(self, event: events.OrderAmended) -> None:
        if order := self.orders.get(event.order):
            self.orders[event.order] = replace(
                order,
                price=event.price,
                quantity=event.quantity,
                remaining=event.remaining,
                rfq=event.rfq,
            )

    def _fill(self, number: int | None, quantity: int) -> None:
        if number is None or (order := self.orders.get(number)) is None:
            return
        if order.remaining > quantity:
            self.orders[number] = replace(order, remaining=order.remaining - quantity)
        else:
            del self.orders[number]

    def _move(self, account: str | None, symbol: str, change: int) -> None:
        if account is not None and (position := self.positions.pop((account, symbol), 0) + change):
            self.positions[account, symbol] = position


def _new_order(event: events.OrderAccepted) -> OrderView:
    return OrderView(
        order=event.order,
        account=event.account,
        id=event.id,
        series=event.series,
        side=event.side,
        price=event.price,
        quantity=event.quantity,
        remaining=event.quantity,
        quote=event.quote,
        post_only=event.post_only,
        rfq=event.rfq,
    )
