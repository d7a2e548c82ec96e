"""Continuous matching: price, then time, at the resting order's price."""

from typing import cast

from flexengine.core.book.order_book import BEYOND_ANY_KEY, BUY, next_in_line
from flexengine.core.instruments.price import Price
from flexengine.core.refusal import Refusal
from flexengine.core.risk.ten_lot_minimum import meets_minimum
from flexengine.core.trading.execution import execute, match_orders
from flexengine.core.trading.market import INTERVAL, Order, WorkingOrders
from flexengine.core.trading.order_events import cancel, cancel_each
from flexengine.core.trading.state import EngineState


def enter(state: EngineState, incoming: Order) -> None:
    """Takes a live order that is not in the book. It trades, rests or is cancelled."""
    market = incoming.working.market
    opposite = market.book.asks if incoming.sign == BUY else market.book.bids
    if market.phase == INTERVAL:
        _cancel_own_crossed(state, incoming)
    elif incoming.time_in_force != "fok" or _fills_whole(incoming):
        while incoming.remaining and opposite.crosses(incoming.key):
            _match_one(state, incoming, cast("Order", opposite.first_order()))
    if incoming.remaining == 0:
        return
    if incoming.time_in_force == "day":
        incoming.book_side.add(incoming)
    else:
        cancel(state, incoming, "unfilled")


def _match_one(state: EngineState, incoming: Order, resting: Order) -> None:
    if resting.working is incoming.working:
        cancel(state, resting, "self_match")
        return
    buy, sell = (incoming, resting) if incoming.sign == BUY else (resting, incoming)
    quantity = min(incoming.remaining, resting.remaining)
    aggressor = incoming.book_side.side
    execute(state, match_orders(buy, sell, resting.price, quantity, "book", aggressor))


def _fills_whole(incoming: Order) -> bool:
    fills = foresee_sweep(incoming.working, incoming.sign, incoming.price, incoming.remaining)
    return sum([quantity for _, quantity in fills]) == incoming.remaining


def foresee_sweep(
    working: WorkingOrders, sign: int, price: Price, quantity: int
) -> list[tuple[Order, int]]:
    """The fills that an order would get, with every cancellation that they would cause.

    It changes nothing. Market-maker protection plays no part: an account has one quote on this
    side of the market, and that has filled by the time it trips.
    """
    fills: list[tuple[Order, int]] = []
    filled = 0
    traded: set[str] = set()
    entry = working.market.book.side(-sign).first_order()
    while entry is not None and entry.key + sign * price.half_ticks >= 0:
        resting = cast("Order", entry)
        name = resting.working.account.name
        stale = name in traded and resting.remaining < working.instrument.minimum
        if resting.working is not working and not stale:
            size = min(quantity - filled, int(resting.remaining))
            fills.append((resting, size))
            filled += size
            if filled == quantity or not meets_minimum(working, sign, quantity - filled, filled):
                break
            traded.add(name)
        entry = next_in_line(entry)
    return fills


def _cancel_own_crossed(state: EngineState, incoming: Order) -> None:
    """Nothing trades in an interval, so a self-match must be headed off before the opening."""
    working, key = incoming.working, incoming.key
    opposite = working.top_ask if incoming.sign == BUY else working.top_bid
    if key + opposite >= 0:
        own = [
            order
            for order in working.account.live_orders()
            if order.working is working and order.sign != incoming.sign
        ]
        cancel_each(state, [order for order in own if order.key + key >= 0], "self_match")
        opposite = max([order.key for order in own if order.remaining], default=-BEYOND_ANY_KEY)
    if incoming.sign == BUY:
        working.top_bid, working.top_ask = max(working.top_bid, key), opposite
    else:
        working.top_bid, working.top_ask = opposite, max(working.top_ask, key)


def check_would_rest(working: WorkingOrders, sign: int, price: Price, field: str) -> None:
    """Post-only. In an interval nobody takes, so there any price may rest."""
    market = working.market
    entry = None if market.phase == INTERVAL else market.book.side(-sign).first_order()
    while entry is not None and entry.key + sign * price.half_ticks >= 0:
        resting = cast("Order", entry)
        if resting.working is not working:
            bound = "below" if sign == BUY else "above"
            message = f"to rest, a post-only price must be {bound} {resting.price.value}"
            raise Refusal("would_trade", message, field=field)
        entry = next_in_line(entry)
