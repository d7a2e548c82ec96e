"""Continuous matching: price, then time, at the resting order's price."""

from flexengine.core.commands import TimeInForce
from flexengine.core.refusal import Refusal
from flexengine.core.rules.fills import book_trade, cancel, cancel_each, fill
from flexengine.core.rules.minimum import meets_minimum
from flexengine.core.state.accounts import Holding
from flexengine.core.state.book import BEYOND_ANY_KEY, BUY, Level, Order, Tick, next_in_line
from flexengine.core.state.floor import Floor
from flexengine.core.state.series import GATHERING


def enter(floor: Floor, incoming: Order, time_in_force: TimeInForce) -> None:
    """Takes a live order that is not in the book. It trades, rests or is cancelled."""
    series = incoming.holding.series
    opposite = series.book.asks if incoming.sign == BUY else series.book.bids
    if series.phase == GATHERING:
        _cancel_own_crossed(floor, incoming)
    elif time_in_force != "fok" or _fills_whole(incoming):
        while incoming.remaining:
            level = opposite.best
            if level is None or level.key + incoming.key < 0:
                break
            _meet(floor, incoming, level)
    if incoming.remaining == 0:
        return
    if time_in_force == "day":
        incoming.ladder.add(incoming)
    else:
        cancel(floor, incoming, "unfilled")


def _meet(floor: Floor, incoming: Order, level: Level) -> None:
    resting = level.first
    assert resting is not None
    if resting.holding is incoming.holding:
        cancel(floor, resting, "self_match")
        return
    buy, sell = (incoming, resting) if incoming.sign == BUY else (resting, incoming)
    quantity = min(incoming.remaining, resting.remaining)
    book_trade(floor, buy, sell, level.tick, quantity, "book", incoming.ladder.side)
    fill(floor, buy, sell, quantity)


def _fills_whole(incoming: Order) -> bool:
    """Foresees the sweep, with every cancellation that its fills would cause, changing nothing.

    Market-maker protection plays no part: an account has one quote on this side of the series,
    and that has filled by the time it trips.
    """
    series = incoming.holding.series
    remaining, position = incoming.remaining, incoming.holding.position
    traded: set[str] = set()
    resting = series.book.ladder(-incoming.sign).first_order()
    while resting is not None and resting.key + incoming.key >= 0:
        name = resting.holding.account.name
        stale = name in traded and resting.remaining < series.minimum
        if resting.holding is not incoming.holding and not stale:
            quantity = min(remaining, resting.remaining)
            remaining -= quantity
            position += incoming.sign * quantity
            if remaining == 0:
                return True
            if not meets_minimum(remaining, incoming.sign, position, series.minimum):
                return False
            traded.add(name)
        resting = next_in_line(resting)
    return False


def _cancel_own_crossed(floor: Floor, incoming: Order) -> None:
    """Nothing trades in an interval, so a self-match must be headed off before the opening."""
    holding, key = incoming.holding, incoming.key
    opposite = holding.top_ask if incoming.sign == BUY else holding.top_bid
    if key + opposite >= 0:
        own = [
            order
            for order in holding.account.live_orders()
            if order.holding is holding and order.sign != incoming.sign
        ]
        cancel_each(floor, [order for order in own if order.key + key >= 0], "self_match")
        opposite = max([order.key for order in own if order.remaining], default=-BEYOND_ANY_KEY)
    if incoming.sign == BUY:
        holding.top_bid, holding.top_ask = max(holding.top_bid, key), opposite
    else:
        holding.top_bid, holding.top_ask = opposite, max(holding.top_ask, key)


def check_would_rest(holding: Holding, sign: int, tick: Tick, field: str) -> None:
    """Post-only. In an interval nobody takes, so there any price may rest."""
    series = holding.series
    resting = None if series.phase == GATHERING else series.book.ladder(-sign).first_order()
    while resting is not None and resting.key + sign * tick.half_ticks >= 0:
        if resting.holding is not holding:
            bound = "below" if sign == BUY else "above"
            message = f"to rest, a post-only price must be {bound} {resting.tick.price}"
            raise Refusal("would_trade", message, field=field)
        resting = next_in_line(resting)
