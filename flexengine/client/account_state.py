"""Live orders and positions, kept from a snapshot and the events that follow it."""

from collections.abc import Callable, Iterable
from typing import Any

from msgspec.structs import replace

from flexengine.core import events
from flexengine.core.views import OrderView, PositionView


class AccountState:
    """The orders and positions of every account that the events name.

    A view that has been handed out never changes.
    """

    def __init__(
        self, orders: Iterable[OrderView] = (), positions: Iterable[PositionView] = ()
    ) -> None:
        self.positions = {(each.account, each.symbol): each.quantity for each in positions}
        # Most quotes are replaced before anybody looks, so an order's view is made on demand.
        self._orders: dict[int, OrderView | events.OrderAccepted] = {
            order.order: order for order in orders
        }

    def order_views(self) -> list[OrderView]:
        return [self._view(number) for number in self._orders]

    def position_views(self) -> list[PositionView]:
        return [
            PositionView(account=account, symbol=symbol, quantity=quantity)
            for (account, symbol), quantity in sorted(self.positions.items())
        ]

    def apply(self, new_events: Iterable[events.Event]) -> list[events.Event]:
        """Returns the events that change no order and no position."""
        orders = self._orders
        others: list[events.Event] = []
        for event in new_events:
            # These two are nearly all of a market maker's events, so they skip the table.
            if type(event) is events.OrderAccepted:
                orders[event.order] = event
            elif type(event) is events.OrderCancelled:
                orders.pop(event.order, None)
            elif handler := _HANDLERS.get(type(event)):
                handler(self, event)
            else:
                others.append(event)
        return others

    def _order_amended(self, event: events.OrderAmended) -> None:
        if event.order in self._orders:
            self._orders[event.order] = replace(
                self._view(event.order),
                price=event.price,
                quantity=event.quantity,
                remaining=event.remaining,
                rfq=event.rfq,
            )

    def _traded(self, event: events.Trade) -> None:
        self._fill(event.buy_order, event.quantity)
        self._fill(event.sell_order, event.quantity)
        self._move(event.buyer, event.series, event.quantity)
        self._move(event.seller, event.series, -event.quantity)

    def _strategy_traded(self, event: events.StrategyTrade) -> None:
        """The legs' own trades, which name no order, move the positions."""
        self._fill(event.buy_order, event.quantity)
        self._fill(event.sell_order, event.quantity)

    def _busted(self, event: events.TradeBusted) -> None:
        self._move(event.buyer, event.series, -event.quantity)
        self._move(event.seller, event.series, event.quantity)

    def _exercised(self, event: events.Exercised) -> None:
        self._move(event.account, event.series, -event.quantity)
        self._move(event.account, event.future, event.futures)

    def _assigned(self, event: events.Assigned) -> None:
        self._move(event.account, event.series, event.quantity)
        self._move(event.account, event.future, event.futures)

    def _expired(self, event: events.Expired) -> None:
        self._move(event.account, event.series, -event.quantity)

    def _future_closed(self, event: events.FutureClosed) -> None:
        self._move(event.account, event.future, -event.quantity)

    def _futures_position_set(self, event: events.FuturesPositionSet) -> None:
        self.positions.pop((event.account, event.future), None)
        self._move(event.account, event.future, event.quantity)

    def _fill(self, number: int | None, quantity: int) -> None:
        if number is None or number not in self._orders:
            return
        order = self._view(number)
        if order.remaining > quantity:
            self._orders[number] = replace(order, remaining=order.remaining - quantity)
        else:
            del self._orders[number]

    def _move(self, account: str | None, symbol: str, change: int) -> None:
        if account is not None and (position := self.positions.pop((account, symbol), 0) + change):
            self.positions[account, symbol] = position

    def _view(self, number: int) -> OrderView:
        order = self._orders[number]
        if isinstance(order, events.OrderAccepted):
            order = self._orders[number] = OrderView(
                order=order.order,
                account=order.account,
                id=order.id,
                series=order.series,
                side=order.side,
                price=order.price,
                quantity=order.quantity,
                remaining=order.quantity,
                quote=order.quote,
                post_only=order.post_only,
                rfq=order.rfq,
            )
        return order


_HANDLERS: dict[type[events.Event], Callable[[AccountState, Any], None]] = {
    events.OrderAmended: AccountState._order_amended,
    events.Trade: AccountState._traded,
    events.StrategyTrade: AccountState._strategy_traded,
    events.TradeBusted: AccountState._busted,
    events.Exercised: AccountState._exercised,
    events.Assigned: AccountState._assigned,
    events.Expired: AccountState._expired,
    events.FutureClosed: AccountState._future_closed,
    events.FuturesPositionSet: AccountState._futures_position_set,
}
