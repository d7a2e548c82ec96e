"""The opening auction: what rested in the interval trades by price, RFQ priority and time."""

from collections import Counter, deque
from typing import cast

from flexengine.core.book.auction import auction_prices
from flexengine.core.book.order_book import BEYOND_ANY_KEY, BUY, SELL, BookOrder, Level
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.trading.execution import MergedTrades, match_orders
from flexengine.core.trading.market import Market, Order, first_at
from flexengine.core.trading.rfq_priority import in_priority, places
from flexengine.core.trading.state import EngineState


class Turns:
    """The requesters of equal rank at one price, each with its orders. The first is next."""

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


def run_opening(state: EngineState, market: Market) -> None:
    turns = _put_requesters_first(state, market)
    # Cancelled remainders can leave the book crossed, and then the auction runs again.
    while (price := opening_price(state, market)) is not None:
        trades = MergedTrades(state)
        _trade_at(market, price, turns, trades)
        trades.finish()


def opening_price(state: EngineState, market: Market) -> Price | None:
    """None if the book is not crossed. During an interval, this is the indicative price."""
    book = market.book
    tied = auction_prices(book)
    if not tied:
        return None
    price = tied[0] if len(tied) == 1 else _break_tie(state, market, tied)
    return cast("Order", book.bids.first_at(price) or book.asks.first_at(-price)).price


def _break_tie(state: EngineState, market: Market, tied: list[int]) -> int:
    """The best price for the first requester whose order could trade at one of them.

    Failing that it is the nearest to the last trade, and failing that the lowest.
    """
    lowest, highest = tied[0], tied[-1]
    for rfq in in_priority(state, [rfq for rfq in market.rfqs if rfq.orders]):
        for order in rfq.orders:
            if order.sign == BUY and order.price.half_ticks >= lowest:
                return lowest
            if order.sign == SELL and order.price.half_ticks <= highest:
                return highest
    if market.last_price is None:
        return lowest
    last = lawful_price(market.instrument, market.last_price, "price").half_ticks
    return min([(abs(price - last), price) for price in tied])[1]


def _put_requesters_first(state: EngineState, market: Market) -> dict[int, Turns]:
    """Returns the turns by level key."""
    rfqs = [rfq for rfq in market.rfqs if rfq.orders]
    place = places(state, rfqs)

    def place_of(order: Order) -> tuple[int, int]:
        return (BEYOND_ANY_KEY, 0) if order.rfq is None else place[order.rfq.number]

    levels = {order.key: order.level for rfq in rfqs for order in rfq.orders if order.level}
    turns = {}
    for key, level in levels.items():
        queue = sorted(cast("list[Order]", level.orders()), key=place_of)
        level.requeue(cast("list[BookOrder]", queue))
        equals: dict[int, list[Order]] = {}
        for order in queue:
            if order.rfq is not None and order.rfq.before_open:
                equals.setdefault(place_of(order)[1], []).append(order)
        if len(equals) > 1:
            turns[key] = Turns(list(equals.values()))
    return turns


def _trade_at(market: Market, price: Price, turns: dict[int, Turns], trades: MergedTrades) -> None:
    minimum = market.instrument.minimum
    # The pairs that have just taken full turns. When the first comes round again, all will.
    rotation: list[tuple[Order, Order]] = []
    while True:
        bids, asks = market.book.bids.best, market.book.asks.best
        if bids is None or asks is None or not -asks.key <= price.half_ticks <= bids.key:
            return
        buy, buyer_in_turn = _next_order(bids, turns)
        sell, seller_in_turn = _next_order(asks, turns)
        if rotation and rotation[0][0] is buy and rotation[0][1] is sell:
            _repeat(rotation, price, trades)
            rotation = []
        quantity = min(buy.remaining, sell.remaining)
        # A turn never leaves the smaller order under the minimum.
        if (buyer_in_turn or seller_in_turn) and quantity >= 2 * minimum:
            quantity = minimum
            rotation.append((buy, sell))
        else:
            rotation = []
        trades.execute(match_orders(buy, sell, price, quantity, "opening", None))


def _repeat(rotation: list[tuple[Order, Order]], price: Price, trades: MergedTrades) -> None:
    """Runs every further rotation of full turns at once, so vast orders cannot stall the venue."""
    taken = Counter(order for pair in rotation for order in pair)
    # Protection may trip at any turn.
    if any(order.quote and order.working.account.protections for order in taken):
        return
    turn: int = rotation[0][0].working.instrument.minimum
    times = min((order.remaining - turn) // (turn * count) for order, count in taken.items())
    for buy, sell in rotation if times > 0 else []:
        trades.execute(match_orders(buy, sell, price, times * turn, "opening", None))


def _next_order(level: Level, turns: dict[int, Turns]) -> tuple[Order, bool]:
    order = turns[level.key].take() if level.key in turns else None
    return (first_at(level), False) if order is None else (order, True)
