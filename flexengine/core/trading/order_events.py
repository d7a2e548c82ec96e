"""Accepting, amending and cancelling an order that has passed its checks, with its event."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from flexengine.core.events import OrderAccepted, OrderAmended, OrderCancelled
from flexengine.core.instruments.price import Price
from flexengine.core.trading.market import INTERVAL, Order, WorkingOrders, by_number
from flexengine.core.trading.state import EngineState

if TYPE_CHECKING:
    from mypy_extensions import i64

# Compiled code reaches a Final name directly, and looks any other up at each use.
_OrderAccepted: Final = OrderAccepted
_OrderAmended: Final = OrderAmended
_OrderCancelled: Final = OrderCancelled


def new_order(
    state: EngineState, working: WorkingOrders, id: str, sign: i64, price: Price, quantity: i64
) -> Order:
    state.last_order += 1
    return Order(state.last_order, id, working, sign, price, quantity)


def accept(state: EngineState, order: Order) -> None:
    working = order.working
    if not working.market.kept:
        state.keep(working.market, working.account)
    working.add_order(order)
    state.seq += 1
    state.events.append(
        _OrderAccepted(
            state.seq,
            state.now,
            working.account.name,
            order.id,
            order.number,
            working.market.symbol,
            order.book_side.side,
            order.price.value,
            order.quantity,
            order.time_in_force,
            order.quote,
            order.post_only,
            None if order.rfq is None else order.rfq.number,
        )
    )


def amend(state: EngineState, order: Order, price: Price, remaining: i64) -> None:
    """An order that is to lose its place must be out of the book already."""
    working = order.working
    if order.rfq is not None and working.market.phase != INTERVAL:
        order.rfq.release(order)
    order.reprice(price)
    if remaining != order.remaining:
        order.quantity += remaining - order.remaining
        working.resize(order, remaining)
    state.seq += 1
    state.events.append(
        _OrderAmended(
            state.seq,
            state.now,
            working.account.name,
            order.id,
            order.number,
            working.market.symbol,
            order.book_side.side,
            price.value,
            order.quantity,
            remaining,
            None if order.rfq is None else order.rfq.number,
        )
    )


def cancel(state: EngineState, order: Order, reason: str) -> None:
    working = order.working
    state.seq += 1
    state.events.append(
        _OrderCancelled(
            state.seq,
            state.now,
            working.account.name,
            order.id,
            order.number,
            working.market.symbol,
            order.book_side.side,
            order.price.value,
            order.remaining,
            reason,
        )
    )
    working.resize(order, 0)


def cancel_each(state: EngineState, orders: list[Order], reason: str) -> None:
    for order in sorted(orders, key=by_number):
        cancel(state, order, reason)
