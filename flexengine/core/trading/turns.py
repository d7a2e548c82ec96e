"""Rule 36: requesters of equal rank take turns, each for the minimum size."""

from collections import Counter, deque
from typing import cast

from flexengine.core.trading.execution import Match, MergedTrades, match_orders
from flexengine.core.trading.market import Order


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
    # Protection may trip at any turn.
    if any(order.quote and order.working.account.protections for order in taken):
        return
    turn: int = rotation[0].buyer.instrument.minimum
    times = min((order.remaining - turn) // (turn * count) for order, count in taken.items())
    for match, (buy, sell) in zip(rotation, pairs, strict=True) if times > 0 else []:
        size = times * turn
        trades.execute(match_orders(buy, sell, match.price, size, match.source, match.aggressor))
