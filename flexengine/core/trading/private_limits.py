"""Private limits: a requester trades at the prices that responders showed, as far as its limit.

A limit waits unseen until its series is open. It then becomes an order that never rests, and takes
what `book/allocation.py` gives it. At the signal, limits go before the opening auction.
"""

from collections import deque
from collections.abc import Iterator
from typing import cast

from flexengine.core.book.allocation import Response, allocate
from flexengine.core.book.order_book import BUY, next_in_line, sign_of
from flexengine.core.events import RfqLimitSet, Source
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import check_limit
from flexengine.core.risk.ten_lot_minimum import check_minimum, closing_quantity, meets_minimum
from flexengine.core.trading.execution import Match, MergedTrades, match_orders
from flexengine.core.trading.market import OPEN, Market, Order, PrivateLimit, Rfq, WorkingOrders
from flexengine.core.trading.order_events import accept, cancel, new_order
from flexengine.core.trading.rfq_cancellation import cancel_request
from flexengine.core.trading.rfq_priority import in_priority, places
from flexengine.core.trading.state import EngineState
from flexengine.core.trading.turns import repeat_rotation


def check_private_limit(rfq: Rfq, limit: PrivateLimit) -> Price:
    """The checks of an order, which a limit meets when it is set and again when it executes."""
    working, sign = rfq.market.working_orders(rfq.account), sign_of(limit.side)
    price = lawful_price(rfq.market.instrument, limit.price, "limit")
    check_minimum(working, sign, rfq.quantity, "quantity")
    check_limit(working, sign, rfq.quantity)
    return price


def set_limit(state: EngineState, rfq: Rfq, limit: PrivateLimit) -> None:
    rfq.limit = limit
    state.emit(
        RfqLimitSet(
            state.next_seq(),
            state.now,
            rfq.account.name,
            rfq.id,
            rfq.number,
            rfq.market.symbol,
            limit.side,
            limit.price,
            limit.all_or_none,
        )
    )
    execute_if_open(state, rfq)


def execute_if_open(state: EngineState, rfq: Rfq) -> None:
    if rfq.has_limit_waiting() and rfq.official is not None and rfq.market.phase == OPEN:
        _serve_equals(state, [[rfq]], "book")


def serve_at_signal(state: EngineState, market: Market) -> None:
    """Serves each limit in rule 36's priority, and any visible order that ranks no lower."""
    ranks = [rfq.rank() for rfq in market.rfqs if rfq.has_limit_waiting()]
    if not ranks:
        return
    last = max(ranks)
    due = [rfq for rfq in market.rfqs if (rfq.orders or rfq.limit) and rfq.rank() <= last]
    # Drawn among all the RFQs, so that the order never depends on who has a limit.
    place = places(state, market.rfqs)
    by_rank: dict[int, dict[int, list[Rfq]]] = {}
    for rfq in sorted(in_priority(state, due), key=lambda each: place[each.number]):
        rank, requester = place[rfq.number]
        by_rank.setdefault(rank, {}).setdefault(requester, []).append(rfq)
    for requesters in by_rank.values():
        _serve_equals(state, list(requesters.values()), "opening")


def foresee_allocation(
    working: WorkingOrders, sign: int, price: Price, quantity: int, all_or_none: bool
) -> list[tuple[Order, int]]:
    """The fills that a request would get from the book as it stands. It changes nothing."""
    minimum, flat_at = working.instrument.minimum, max(sign * closing_quantity(working), 0)
    fills = allocate(_responses(working, sign, price), quantity, minimum, flat_at, all_or_none)
    if fills and fills[-1][1] < fills[-1][0].size:
        last, earlier = fills[-1][1], sum([size for _, size in fills[:-1]])
        # Closing one leg of a strategy may leave another under its minimum.
        if not meets_minimum(working, sign, last, earlier):
            fills = allocate(_responses(working, sign, price), quantity, minimum, 0, all_or_none)
    return [(cast("Order", response.order), size) for response, size in fills]


def _responses(working: WorkingOrders, sign: int, price: Price) -> Iterator[Response]:
    """Other accounts' orders within the limit, by price and then time."""
    entry = working.market.book.side(-sign).first_order()
    while entry is not None and entry.key + sign * price.half_ticks >= 0:
        owner = cast("Order", entry).working
        if owner is not working:
            yield Response(entry, owner)
        entry = next_in_line(entry)


def _serve_equals(state: EngineState, requesters: list[list[Rfq]], source: Source) -> None:
    """Requesters take turns until each has all that it can get. One left alone needs no turns."""
    trades = MergedTrades(state)
    queue = deque([deque(_orders_of(state, rfqs)) for rfqs in requesters])
    # The matches that have just been full turns. Once all have had one, all will again.
    rotation: list[Match] = []
    while queue:
        orders = queue.popleft()
        matches: list[Match] = []
        while orders and not matches:
            order, wanted = orders[0], int(orders[0].remaining)
            minimum = order.working.instrument.minimum
            in_turns = bool(queue) and wanted >= 2 * minimum and not _is_all_or_none(order)
            matches = _take(order, minimum if in_turns else wanted, source, trades)
            if not (in_turns and matches and order.remaining):
                _finish(state, orders.popleft())
                rotation = []
            elif len(matches) == 1 and _is_full_turn(matches[0]):
                rotation.append(matches[0])
            else:
                rotation = []
        if orders:
            queue.append(orders)
        if rotation and len(rotation) == len(queue):
            repeat_rotation(rotation, trades)
            rotation = []
    trades.finish()


def _orders_of(state: EngineState, rfqs: list[Rfq]) -> list[Order]:
    """Their visible orders, and an order for each limit that still passes its checks."""
    for rfq in rfqs:
        if rfq.limit is not None:
            _accept_limit(state, rfq, rfq.limit)
    return [order for rfq in rfqs for order in rfq.orders]


def _accept_limit(state: EngineState, rfq: Rfq, limit: PrivateLimit) -> None:
    try:
        price = check_private_limit(rfq, limit)
    except Refusal as refusal:
        cancel_request(state, rfq, refusal.reason, refusal.message)
        return
    working = rfq.market.working_orders(rfq.account)
    order = new_order(state, working, rfq.id, sign_of(limit.side), price, rfq.quantity)
    order.time_in_force = "fok" if limit.all_or_none else "ioc"
    order.rfq = rfq
    rfq.executed = True
    accept(state, order)


def _is_all_or_none(order: Order) -> bool:
    return order.time_in_force == "fok"


def _is_full_turn(match: Match) -> bool:
    return match.quantity == match.buyer.instrument.minimum


def _take(order: Order, quantity: int, source: Source, trades: MergedTrades) -> list[Match]:
    if quantity == 0:
        return []
    whole = _is_all_or_none(order)
    aggressor = order.book_side.side if source == "book" else None
    matches = []
    order.allocating = True
    fills = foresee_allocation(order.working, order.sign, order.price, quantity, whole)
    for response, size in fills:
        buy, sell = (order, response) if order.sign == BUY else (response, order)
        matches.append(match_orders(buy, sell, response.price, size, source, aggressor))
        trades.execute(matches[-1])
    order.allocating = False
    return matches


def _finish(state: EngineState, order: Order) -> None:
    """What is left of a limit is cancelled. What is left of a visible order stays, if it may."""
    if order.remaining and order.level is None:
        cancel(state, order, "unfilled")
    elif order.remaining and not meets_minimum(order.working, order.sign, order.remaining):
        cancel(state, order, "below_minimum")
