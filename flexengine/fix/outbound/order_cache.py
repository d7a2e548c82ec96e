"""The orders that FIX sessions are told about, with what FIX says of one and events do not."""

from collections import deque
from collections.abc import Callable
from decimal import Decimal

from flexengine.contracts.prices import plain
from flexengine.core.events import OrderAccepted
from flexengine.core.queries import Queries
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.values import SIDE_CODES, TIME_IN_FORCE_CODES, scopes
from flexengine.fix.stored import OrderState

# Orders that ended with no fill are remembered only so that a late question has an answer.
MAX_ENDED_ORDERS = 10_000

NEW, PARTLY_FILLED, FILLED, DONE_FOR_DAY, CANCELED, REJECTED = "0", "1", "2", "3", "4", "8"

_AVERAGE_PLACES = Decimal("1e-8")
_IN_VIEW = ("order", "account", "id", "series", "side", "price", "quantity", "remaining", "quote")


def status_of(ticket: OrderState) -> str:
    if ticket.remaining:
        return PARTLY_FILLED if ticket.filled else NEW
    return FILLED if ticket.filled == ticket.quantity else ticket.ended_as


def describe(ticket: OrderState) -> Fields:
    """Its part of an ExecutionReport."""
    filled = ticket.filled
    return {
        "OrderID": ticket.order,
        "ClOrdID": ticket.cl_ord_id,
        "Account": ticket.account,
        "Symbol": ticket.series,
        "Side": SIDE_CODES[ticket.side],
        "OrdType": "2",
        "Price": ticket.price,
        "OrderQty": ticket.quantity,
        "TimeInForce": TIME_IN_FORCE_CODES[ticket.time_in_force],
        "OrdStatus": status_of(ticket),
        "LeavesQty": ticket.remaining,
        "CumQty": filled,
        "AvgPx": plain((ticket.value / filled).quantize(_AVERAGE_PLACES)) if filled else 0,
    }


class OrderCache:
    def __init__(self, stored: list[OrderState]) -> None:
        # Live orders, and those with a fill that could still be busted. These are stored.
        self.tickets: dict[int, OrderState] = {}
        # The order numbers whose tickets have changed or gone since they were last stored.
        self.unsaved: set[int] = set()
        # The ClOrdID of the cancel or replace that an order's next report answers.
        self.renames: dict[int, str] = {}
        # The routes of orders that have been placed, and are yet to be reported.
        self.routes: dict[int, dict[str, str]] = {}
        self._by_name: dict[tuple[str, str], OrderState] = {}
        self._ended: deque[OrderState] = deque()
        for ticket in stored:
            self._add(ticket)
        self.unsaved.clear()

    def find(self, account: str, name: str) -> OrderState | None:
        """An order, by its first ClOrdID or its latest."""
        return self._by_name.get((account, name))

    def open(self, event: OrderAccepted) -> OrderState:
        ticket = OrderState(
            event.order,
            event.account,
            event.id,
            event.id,
            event.series,
            event.side,
            event.price,
            event.quantity,
            event.quantity,
            event.time_in_force,
            event.quote,
            post_only=event.post_only,
            route=self.routes.pop(event.order, None),
        )
        self._add(ticket)
        return ticket

    def rename(self, ticket: OrderState) -> str | None:
        """If a cancel or replace is being answered, takes its ClOrdID and returns the old one."""
        name = self.renames.pop(ticket.order, None)
        if name is None:
            return None
        old, ticket.cl_ord_id = ticket.cl_ord_id, name
        if old != ticket.id:
            self._unname(ticket, old)
        self._by_name[ticket.account, name] = ticket
        return old

    def changed(self, ticket: OrderState) -> None:
        self.unsaved.add(ticket.order)
        if ticket.remaining or ticket.filled:
            return
        del self.tickets[ticket.order]
        if not ticket.quote:
            self._ended.append(ticket)
            if len(self._ended) > MAX_ENDED_ORDERS:
                self._forget(self._ended.popleft())

    def clear(self, product: str) -> None:
        """After the clearing run, nothing more can happen to the day's orders."""
        for ticket in [*self.tickets.values(), *self._ended]:
            if not ticket.remaining and product in scopes(ticket.series):
                self._forget(ticket)

    def align(self, view: Queries, is_watched: Callable[[str], bool]) -> None:
        """When sessions come or go: takes up the orders that they see, and drops the others."""
        for ticket in list(self.tickets.values()):
            if not is_watched(ticket.account):
                self._forget(ticket)
        watched = [each.account for each in view.accounts() if is_watched(each.account)]
        orders = (order for name in watched for order in view.orders(name))
        new = {
            order.order: OrderState(
                **{name: getattr(order, name) for name in _IN_VIEW},
                cl_ord_id=order.id,
                time_in_force="day",
                post_only=order.post_only,
            )
            for order in orders
            if order.order not in self.tickets
        }
        for trade in view.trades() if new else ():
            for number in (trade.buy_order, trade.sell_order):
                if number in new:
                    new[number].filled += trade.quantity
                    new[number].value += trade.price * trade.quantity
        for ticket in new.values():
            self._add(ticket)

    def _add(self, ticket: OrderState) -> None:
        self.tickets[ticket.order] = ticket
        self.unsaved.add(ticket.order)
        if not ticket.quote:
            self._by_name[ticket.account, ticket.id] = ticket
            self._by_name[ticket.account, ticket.cl_ord_id] = ticket

    def _forget(self, ticket: OrderState) -> None:
        if self.tickets.pop(ticket.order, None):
            self.unsaved.add(ticket.order)
        self._unname(ticket, ticket.id)
        self._unname(ticket, ticket.cl_ord_id)

    def _unname(self, ticket: OrderState, name: str) -> None:
        if self._by_name.get((ticket.account, name)) is ticket:
            del self._by_name[ticket.account, name]
