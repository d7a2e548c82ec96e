"""The opening: what gathered in the interval trades by price, then RFQ priority, then time."""

from collections import Counter, deque

from flexengine.core.events import Trade
from flexengine.core.rules.fills import book_trade, fill
from flexengine.core.rules.opening_price import opening_price
from flexengine.core.rules.priority import places
from flexengine.core.state.book import BEYOND_ANY_KEY, Level, Order, Tick
from flexengine.core.state.floor import Floor
from flexengine.core.state.series import Series

# By the numbers of the buy and the sell order.
Trades = dict[tuple[int, int], Trade]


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


def run_opening(floor: Floor, series: Series) -> None:
    turns = _put_requesters_first(floor, series)
    # Cancelled remainders can leave the book crossed, and then the opening runs again.
    while (tick := opening_price(floor, series)) is not None:
        _trade_at(floor, series, tick, turns)


def _put_requesters_first(floor: Floor, series: Series) -> dict[int, Turns]:
    """Returns the turns by level key."""
    rfqs = [rfq for rfq in series.rfqs if rfq.orders]
    place = places(floor, rfqs)

    def place_of(order: Order) -> tuple[int, int]:
        return (BEYOND_ANY_KEY, 0) if order.rfq is None else place[order.rfq.number]

    levels = {order.key: order.level for rfq in rfqs for order in rfq.orders if order.level}
    turns = {}
    for key, level in levels.items():
        queue = sorted(level.orders(), key=place_of)
        level.requeue(queue)
        equals: dict[int, list[Order]] = {}
        for order in queue:
            if order.rfq is not None and order.rfq.before_open:
                equals.setdefault(place_of(order)[1], []).append(order)
        if len(equals) > 1:
            turns[key] = Turns(list(equals.values()))
    return turns


def _trade_at(floor: Floor, series: Series, tick: Tick, turns: dict[int, Turns]) -> None:
    trades: Trades = {}
    # The pairs that have just taken full turns. When the first comes round again, all will.
    lap: list[tuple[Order, Order]] = []
    while True:
        bids, asks = series.book.bids.best, series.book.asks.best
        if bids is None or asks is None or not -asks.key <= tick.half_ticks <= bids.key:
            return
        buy, buyer_in_turn = _next_order(bids, turns)
        sell, seller_in_turn = _next_order(asks, turns)
        if lap and lap[0][0] is buy and lap[0][1] is sell:
            _repeat(floor, lap, tick, trades)
            lap = []
        quantity = min(buy.remaining, sell.remaining)
        # A turn never leaves the smaller order under the minimum.
        if (buyer_in_turn or seller_in_turn) and quantity >= 2 * series.minimum:
            quantity = series.minimum
            lap.append((buy, sell))
        else:
            lap = []
        _trade(floor, buy, sell, tick, quantity, trades)


def _repeat(floor: Floor, lap: list[tuple[Order, Order]], tick: Tick, trades: Trades) -> None:
    """Runs at once every further lap of full turns, so vast orders cannot hold up the venue."""
    taken = Counter(order for pair in lap for order in pair)
    # Protection may trip at any turn.
    if any(order.quote and order.holding.account.protections for order in taken):
        return
    turn: int = lap[0][0].holding.series.minimum
    laps = min((order.remaining - turn) // (turn * count) for order, count in taken.items())
    for buy, sell in lap if laps > 0 else []:
        _trade(floor, buy, sell, tick, laps * turn, trades)


def _trade(floor: Floor, buy: Order, sell: Order, tick: Tick, size: int, trades: Trades) -> None:
    """Turns between the same two orders are reported as one trade."""
    pair = (buy.number, sell.number)
    if pair in trades:
        trades[pair].quantity += size
        trades[pair].premium += tick.dollars * size
    else:
        trades[pair] = book_trade(floor, buy, sell, tick, size, "opening", None)
    fill(floor, buy, sell, size)


def _next_order(level: Level, turns: dict[int, Turns]) -> tuple[Order, bool]:
    order = turns[level.key].take() if level.key in turns else None
    if order is not None:
        return order, True
    assert level.first is not None
    return level.first, False
