"""The orders that FIX sessions are told about, with what FIX says of one and events do not."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.prices import EXACT
from flexengine.contracts.strategies import product_code
from flexengine.core.events import OrderAccepted
from flexengine.core.queries import Queries
from flexengine.core.views import OrderView
from flexengine.fix.outbound.fills import Fill, series_fill, strategy_fills
from flexengine.fix.outbound.order_fields import ended_status
from flexengine.fix.stored import OrderState, RfqRoute
from flexengine.venue.publishing.order_status import OrderStatus

# Orders that ended with no fill are kept only so that a question by their latest ClOrdID has an
# answer. Past this many, the oldest are found by their first ClOrdID alone, in the journal.
MAX_ENDED_ORDERS = 10_000


class PendingChange(NamedTuple):
    """A cancel or a replace that has been carried out, and that the order's next report answers."""

    cl_ord_id: str
    is_replace: bool


class OrderCache:
    """Each order's ClOrdIDs, running totals and route, from its acceptance to the clearing run."""

    def __init__(self, stored: list[OrderState], routes: Iterable[RfqRoute] = ()) -> None:
        # By the RFQ's number. An RFQ may become an order long after it was sent.
        self.rfq_routes = {each.rfq: each for each in routes}
        self.unsaved_routes: set[int] = set()
        # The next four are by the venue's order number.
        self.orders: dict[int, OrderState] = {}
        # Those that have changed or gone since they were last stored.
        self.unsaved: set[int] = set()
        self.pending_changes: dict[int, PendingChange] = {}
        # For orders that have been placed, and are yet to be reported.
        self.pending_routes: dict[int, dict[str, str]] = {}
        self._by_name: dict[tuple[str, str], OrderState] = {}
        self._ended: deque[OrderState] = deque()
        for order in stored:
            # The first release left a busted fill in a live order's quantity.
            restate_quantity(order)
            self._add(order)
            self.changed(order)
        self.unsaved.clear()

    def find(self, account: str, name: str) -> OrderState | None:
        """An order, by its first ClOrdID or its latest."""
        return self._by_name.get((account, name))

    def open(self, event: OrderAccepted) -> OrderState:
        order = OrderState(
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
            route=self.pending_routes.pop(event.order, None) or self.route_of_rfq(event.rfq),
        )
        self._add(order)
        return order

    def keep_rfq_route(self, route: RfqRoute) -> None:
        self.rfq_routes[route.rfq] = route
        self.unsaved_routes.add(route.rfq)

    def route_of_rfq(self, number: int | None) -> dict[str, str] | None:
        kept = self.rfq_routes.get(number) if number else None
        return kept.route if kept else None

    def rename(self, order: OrderState, cl_ord_id: str) -> None:
        if order.cl_ord_id != order.id:
            self._forget_name(order, order.cl_ord_id)
        order.cl_ord_id = cl_ord_id
        self._by_name[order.account, cl_ord_id] = order

    def changed(self, order: OrderState) -> None:
        self.unsaved.add(order.order)
        # One with a fill stays, since the fill may yet be busted.
        if order.remaining or order.filled:
            return
        if order.quote:
            del self.orders[order.order]
        else:
            self._ended.append(order)
            if len(self._ended) > MAX_ENDED_ORDERS:
                self._forget(self._ended.popleft())

    def forget_cleared(self, product: str, day: date) -> None:
        """After the clearing run, nothing more can happen to the day's orders and RFQs."""
        self.unsaved_routes.update(n for n, each in self.rfq_routes.items() if each.day <= day)
        self.rfq_routes = {n: each for n, each in self.rfq_routes.items() if each.day > day}
        for order in list(self.orders.values()):
            if not order.remaining and product_code(order.series) == product:
                self._forget(order)
        self._ended = deque(order for order in self._ended if order.order in self.orders)

    def follow_accounts(self, view: Queries, is_watched: Callable[[str], bool]) -> None:
        """When sessions come or go: takes up the orders that they see, and drops the others."""
        for order in list(self.orders.values()):
            if not is_watched(order.account):
                self._forget(order)
        watched = [each.account for each in view.accounts() if is_watched(each.account)]
        live = (order for account in watched for order in view.orders(account))
        new = {order.order: _from_view(order) for order in live if order.order not in self.orders}
        for fills in _standing_fills(view) if new else ():
            for party in fills[0].parties:
                if party.order in new:
                    add_to_totals(new[party.order], fills)
        for order in new.values():
            restate_quantity(order)
            self._add(order)

    def _add(self, order: OrderState) -> None:
        self.orders[order.order] = order
        self.unsaved.add(order.order)
        if not order.quote:
            self._by_name[order.account, order.id] = order
            self._by_name[order.account, order.cl_ord_id] = order

    def _forget(self, order: OrderState) -> None:
        if self.orders.get(order.order) is order:
            del self.orders[order.order]
            self.unsaved.add(order.order)
        self._forget_name(order, order.id)
        self._forget_name(order, order.cl_ord_id)

    def _forget_name(self, order: OrderState, name: str) -> None:
        if self._by_name.get((order.account, name)) is order:
            del self._by_name[order.account, name]


def add_to_totals(order: OrderState, fills: list[Fill]) -> None:
    """Counts a fill, or takes a bust away. For a strategy, the legs follow the first fill."""
    whole = fills[0]
    order.filled += whole.signed_quantity
    order.value = EXACT.fma(whole.price, whole.signed_quantity, order.value)
    for leg in fills[1:]:
        order.legs = order.legs or {}
        filled, value = order.legs.get(leg.symbol, (0, Decimal(0)))
        change = leg.signed_quantity
        order.legs[leg.symbol] = filled + change, EXACT.fma(leg.price, change, value)


def _standing_fills(view: Queries) -> Iterator[list[Fill]]:
    trades = {trade.trade: trade for trade in view.trades()}
    for whole in view.strategy_trades():
        yield strategy_fills(whole, [trades.pop(number) for number in whole.trades])
    for trade in trades.values():
        yield [series_fill(trade)]


def restate_quantity(order: OrderState) -> None:
    """Keeps OrderQty = CumQty + LeavesQty on a live order, where a bust has taken a fill away."""
    if order.remaining:
        working_total = order.filled + order.remaining
        order.busted += order.quantity - working_total
        order.quantity = working_total


def from_status(status: OrderStatus) -> OrderState:
    """An order that has ended, as the journal tells of it."""
    return OrderState(
        status.order,
        status.account,
        status.id,
        status.id,
        status.series,
        status.side,
        status.price,
        status.quantity,
        status.remaining,
        status.time_in_force,
        status.quote,
        filled=status.filled,
        value=EXACT.multiply(status.average_price or 0, status.filled),
        ended_as=ended_status(status.reason),
    )


def _from_view(order: OrderView) -> OrderState:
    return OrderState(
        order.order,
        order.account,
        order.id,
        order.id,
        order.series,
        order.side,
        order.price,
        order.quantity,
        order.remaining,
        "day",
        order.quote,
        post_only=order.post_only,
    )
