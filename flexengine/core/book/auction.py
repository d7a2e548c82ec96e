"""The single price at which a crossed book trades, chosen among the limit prices in it.

1. The most contracts matched.
2. The smallest surplus.
3. The highest if every tied price has surplus buyers; the lowest if each has surplus sellers.
"""

from flexengine.core.book.order_book import OrderBook


def auction_prices(book: OrderBook) -> list[int]:
    """The prices that tie after all three steps, lowest first. None if the book is not crossed."""
    bid, ask = book.bids.best, book.asks.best
    if bid is None or ask is None or bid.key + ask.key < 0:
        return []
    candidates = _near_the_balance(book, -ask.key, bid.key)
    merits = [(matched(book, price), -abs(_surplus(book, price))) for price in candidates]
    best = max(merits)
    tied = [price for price, merit in zip(candidates, merits, strict=True) if merit == best]
    if _surplus(book, tied[-1]) > 0:
        return tied[-1:]
    if _surplus(book, tied[0]) < 0:
        return tied[:1]
    return tied


def matched(book: OrderBook, price: int) -> int:
    """How many contracts would trade at this price."""
    return min(book.bids.quantity_from(price), book.asks.quantity_from(-price))


def _surplus(book: OrderBook, price: int) -> int:
    """Buyers less sellers. It never rises with the price."""
    return book.bids.quantity_from(price) - book.asks.quantity_from(-price)


def _above(book: OrderBook, price: int) -> int:
    return min(book.bids.next_key(price, 1), -book.asks.next_key(-price, -1))


def _below(book: OrderBook, price: int) -> int:
    return max(book.bids.next_key(price, -1), -book.asks.next_key(-price, 1))


def _near_the_balance(book: OrderBook, lowest: int, highest: int) -> list[int]:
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
