"""The three things that happen to an order: it is accepted, it fills, it is cancelled."""

from typing import Final

from flexengine.core.commands import Side, TimeInForce
from flexengine.core.events import (
    OrderAccepted,
    OrderCancelled,
    ProtectionTripped,
    Source,
    Trade,
)
from flexengine.core.rules.limits import in_futures, review_holding
from flexengine.core.rules.minimum import no_longer_closing
from flexengine.core.state.accounts import Holding
from flexengine.core.state.book import Order, Tick, by_number
from flexengine.core.state.floor import Floor

_OrderAccepted: Final = OrderAccepted
_OrderCancelled: Final = OrderCancelled
_Trade: Final = Trade


def new_order(floor: Floor, holding: Holding, id: str, sign: int, tick: Tick, size: int) -> Order:
    floor.last_order += 1
    return Order(floor.last_order, id, holding, sign, tick, size)


def accept(floor: Floor, order: Order, time_in_force: TimeInForce) -> None:
    holding = order.holding
    if not holding.series.kept:
        floor.keep(holding.series)
    holding.enrol(order)
    floor.seq += 1
    floor.events.append(
        _OrderAccepted(
            floor.seq,
            floor.now,
            holding.account.name,
            order.id,
            order.number,
            holding.series.symbol,
            order.ladder.side,
            order.tick.price,
            order.quantity,
            time_in_force,
            order.quote,
            order.post_only,
            None if order.rfq is None else order.rfq.number,
        )
    )


def cancel(floor: Floor, order: Order, reason: str) -> None:
    holding = order.holding
    floor.seq += 1
    floor.events.append(
        _OrderCancelled(
            floor.seq,
            floor.now,
            holding.account.name,
            order.id,
            order.number,
            holding.series.symbol,
            order.ladder.side,
            order.tick.price,
            order.remaining,
            reason,
        )
    )
    holding.resize(order, 0)


def cancel_each(floor: Floor, orders: list[Order], reason: str) -> None:
    for order in sorted(orders, key=by_number):
        cancel(floor, order, reason)


def book_trade(
    floor: Floor,
    buy: Order,
    sell: Order,
    tick: Tick,
    quantity: int,
    source: Source,
    aggressor: Side | None,
) -> Trade:
    """The record of a trade between two orders. `fill` then carries it out."""
    series = buy.holding.series
    floor.last_trade += 1
    trade = _Trade(
        floor.next_seq(),
        floor.now,
        floor.last_trade,
        series.symbol,
        tick.price,
        quantity,
        tick.dollars * quantity,
        source,
        aggressor,
        buy.holding.account.name,
        sell.holding.account.name,
        buy.id,
        sell.id,
        buy.number,
        sell.number,
    )
    publish(floor, buy.holding, trade, tick)
    return trade


def publish(floor: Floor, buyer: Holding, trade: Trade, tick: Tick) -> None:
    buyer.series.pit.trades[floor.last_trade] = trade
    buyer.series.last_price = tick.price
    floor.emit(trade)


def fill(floor: Floor, buy: Order, sell: Order, quantity: int) -> None:
    buy.holding.resize(buy, buy.remaining - quantity)
    sell.holding.resize(sell, sell.remaining - quantity)
    transfer(floor, buy.holding, sell.holding, quantity)
    buy.holding.series.volume += quantity
    if buy.quote:
        _protect(floor, buy, quantity)
    if sell.quote:
        _protect(floor, sell, quantity)


def transfer(floor: Floor, buyer: Holding, seller: Holding, quantity: int) -> None:
    """Moves positions, and sees to what the minimum and the limits then ask."""
    buyer.move(quantity)
    seller.move(-quantity)
    if buyer.small or seller.small:
        cancel_each(floor, no_longer_closing(buyer) + no_longer_closing(seller), "below_minimum")
    review_holding(floor, buyer)
    review_holding(floor, seller)


def _protect(floor: Floor, order: Order, quantity: int) -> None:
    """Market-maker protection. It acts after each fill, so in the middle of a sweep too."""
    account, series = order.holding.account, order.holding.series
    pit = series.pit
    protection = account.protections.get(pit.code)
    if protection is None:
        return
    protection.forget_through(floor.now - protection.window)
    protection.count(floor.now, quantity, order.sign * series.direction * quantity * series.factor)
    if protection.is_reached():
        protection.tripped = True
        delta = in_futures(protection.delta)
        floor.emit(
            ProtectionTripped(
                floor.next_seq(), floor.now, account.name, pit.code, protection.quantity, delta
            )
        )
        quotes = [side for side in account.quote_sides() if side.holding.series.pit is pit]
        cancel_each(floor, quotes, "protection")
