"""The opening auction: what rested in the interval trades by price, RFQ priority and time."""

from typing import cast

from flexengine.core.book.auction import auction_prices, matched
from flexengine.core.book.order_book import BEYOND_ANY_KEY, BUY, SELL, BookOrder, Level
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.trading.execution import Match, MergedTrades, match_orders
from flexengine.core.trading.market import Market, Order, first_at
from flexengine.core.trading.rfq_priority import in_priority, places
from flexengine.core.trading.state import EngineState
from flexengine.core.trading.turns import Turns, repeat_rotation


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
    # The matches that have just been full turns. When the first comes round again, all will.
    rotation: list[Match] = []
    while True:
        bids, asks = market.book.bids.best, market.book.asks.best
        if bids is None or asks is None or not -asks.key <= price.half_ticks <= bids.key:
            return
        buy, buyer_in_turn = _next_order(bids, turns)
        sell, seller_in_turn = _next_order(asks, turns)
        if rotation and rotation[0].buy is buy and rotation[0].sell is sell:
            repeat_rotation(rotation, trades)
            rotation = []
        quantity = min(buy.remaining, sell.remaining)
        # A turn never leaves the smaller order under the minimum.
        full_turn = (buyer_in_turn or seller_in_turn) and quantity >= 2 * minimum
        match = match_orders(buy, sell, price, minimum if full_turn else quantity, "opening", None)
        if full_turn:
            rotation.append(match)
        else:
            rotation = []
        trades.execute(match)


def _next_order(level: Level, turns: dict[int, Turns]) -> tuple[Order, bool]:
    order = turns[level.key].take() if level.key in turns else None
    return (first_at(level), False) if order is None else (order, True)


def foresee_opening(state: EngineState, order: Order) -> list[tuple[Price, int]]:
    """What an order that is not live yet would get, if the auction ran now with it in the book."""
    market, side = order.working.market, order.book_side
    rfq = order.rfq
    side.add(order)
    accepted = market.rfqs
    if rfq is not None:
        rfq.orders.append(order)
        market.rfqs = accepted if rfq in accepted else [*accepted, rfq]
    try:
        price = opening_price(state, market)
        if price is None or order.key < order.sign * price.half_ticks:
            return []
        level = cast("Level", order.level)
        others = [each for each in cast("list[Order]", level.orders()) if each is not order]
        if rfq is not None:
            others = [each for each in others if each.rfq and each.rfq.rank() <= rfq.rank()]
        ahead = side.quantity_from(order.key + 1) + sum([int(each.remaining) for each in others])
        quantity = min(matched(market.book, price.half_ticks) - ahead, order.quantity)
        return [(price, quantity)] if quantity > 0 else []
    finally:
        side.remove(order, cast("Level", order.level))
        market.rfqs = accepted
        if rfq is not None:
            rfq.orders.remove(order)
