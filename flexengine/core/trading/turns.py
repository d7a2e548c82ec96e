"""Rule 36: requesters of equal rank take turns, each for the minimum size."""

from collections import Counter, deque
from typing import cast

from flexengine.core.trading.execution import Match, MergedTrades, match_orders
from flexengine.core.trading.market import Order, WorkingOrders


class Turns:
    """Requesters of equal rank, each with its orders. The first is next."""

    def __init__(self, requesters: list[list[Order]]) -> None:
        self._requesters: deque[deque[Order]] = deque(deque(orders) for orders in requesters)

    def take(self) -> Order | None:
        while self._requesters:
            orders = self._requesters.popleft()
            while orders and not orders[0].remaining:
                orders.popleft()
            if orders:
                self._requesters.append(orders)
                return orders[0]
        return None


def repeat_rotation(rotation: list[Match], trades: MergedTrades) -> None:
    """Runs every further rotation of full turns at once, so vast orders cannot stall the venue.

    `rotation` is the match that each requester has just had in its turn.
    """
    pairs = [(cast("Order", match.buy), cast("Order", match.sell)) for match in rotation]
    taken = Counter(order for pair in pairs for order in pair)
    turn: int = rotation[0].buyer.instrument.minimum
    times = min((order.remaining - turn) // (turn * count) for order, count in taken.items())
    protected = [order for order in taken if order.quote and order.working.account.protections]
    # A series' turns become one trade in any case, and release 1.0's protection counted each.
    if protected and not rotation[0].buyer.instrument.is_strategy:
        return
    for order in protected:
        turns = sum([count for each, count in taken.items() if each.working is order.working])
        times = _before_protection_trips(order.working, turn * turns, times)
    for match, (buy, sell) in zip(rotation, pairs, strict=True) if times > 0 else []:
        size = times * turn
        trades.execute(match_orders(buy, sell, match.price, size, match.source, match.aggressor))


def _before_protection_trips(working: WorkingOrders, quantity: int, times: int) -> int:
    """How many times, up to `times`, the account's quote can surely trade this quantity."""
    instrument = working.instrument
    protection = working.account.protections.get(instrument.product.code)
    if protection is None:
        return times
    contracts = sum([abs(leg.ratio) for leg in instrument.legs])
    delta = abs(sum([int(each.direction * each.factor) for each in instrument.deltas]))
    return protection.times_below_bounds(quantity * contracts, quantity * delta, times)
