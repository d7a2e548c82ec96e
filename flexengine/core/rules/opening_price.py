"""The one price at which a series opens, chosen among the limit prices in its book.

1. The most contracts matched.
2. The smallest surplus.
3. The highest if every tied price has surplus buyers; the lowest if each has surplus sellers.
4. The best for the highest-priority requester whose order could trade at a tied price.
5. The nearest to the last trade, and failing that the lowest.

Prices here are in half ticks.
"""

from flexengine.core.rules.premiums import tick_for
from flexengine.core.rules.priority import in_priority
from flexengine.core.state.book import BUY, SELL, Book, Tick
from flexengine.core.state.floor import Floor
from flexengine.core.state.series import Series


def opening_price(floor: Floor, series: Series) -> Tick | None:
    """None if the book is not crossed. During an interval, this is the indicative price."""
    book = series.book
    bid, ask = book.bids.best, book.asks.best
    if bid is None or ask is None or bid.key + ask.key < 0:
        return None
    candidates = _round_the_balance(book, -ask.key, bid.key)
    merits = [(matched(book, price), -abs(_surplus(book, price))) for price in candidates]
    best = max(merits)
    tied = [price for price, merit in zip(candidates, merits, strict=True) if merit == best]
    price = tied[0] if len(tied) == 1 else _break_tie(floor, series, tied)
    return book.bids.tick_at(price) or book.asks.tick_at(-price)


def matched(book: Book, price: int) -> int:
    return min(book.bids.quantity_from(price), book.asks.quantity_from(-price))


def _surplus(book: Book, price: int) -> int:
    """Buyers less sellers. It never rises with the price."""
    return book.bids.quantity_from(price) - book.asks.quantity_from(-price)


def _above(book: Book, price: int) -> int:
    return min(book.bids.next_key(price, 1), -book.asks.next_key(-price, -1))


def _below(book: Book, price: int) -> int:
    return max(book.bids.next_key(price, -1), -book.asks.next_key(-price, 1))


def _round_the_balance(book: Book, lowest: int, highest: int) -> list[int]:
    """The only limit prices that can win steps 1 and 2, lowest first.

    Both measures improve towards the point where the surplus changes sign, and no three limit
    prices have the same demand and supply. So two on each side of that point are enough.
    """
    price = _below(book, min(max(book.balance, lowest), highest) + 1)
    while price < highest and _surplus(book, _above(book, price)) >= 0:
        price = _above(book, price)
    while price > lowest and _surplus(book, price) < 0:
        price = _below(book, price)
    book.balance = price
    above = _above(book, price)
    near = [_below(book, price), price, above, _above(book, above)]
    return [each for each in near if lowest <= each <= highest]


def _break_tie(floor: Floor, series: Series, tied: list[int]) -> int:
    lowest, highest = tied[0], tied[-1]
    if _surplus(series.book, highest) > 0:
        return highest
    if _surplus(series.book, lowest) < 0:
        return lowest
    for rfq in in_priority(floor, [rfq for rfq in series.rfqs if rfq.orders]):
        for order in rfq.orders:
            if order.sign == BUY and order.tick.half_ticks >= lowest:
                return lowest
            if order.sign == SELL and order.tick.half_ticks <= highest:
                return highest
    if series.last_price is None:
        return lowest
    last = tick_for(series.pit, series.last_price, "price").half_ticks
    return min([(abs(price - last), price) for price in tied])[1]
