"""The order book on its own, beside a plain list."""

import random

import pytest

from flexengine.core.book.order_book import BUY, SELL, BookOrder, OrderBook, next_in_line


def rest(book, sign, price, quantity=10):
    order = BookOrder(sign * price, quantity)
    book.side(sign).add(order)
    return order


def walk(side):
    order = side.first_order()
    while order is not None:
        yield order
        order = next_in_line(order)


def test_orders_rank_by_price_and_then_by_time():
    book = OrderBook()
    low, high, later = rest(book, BUY, 5), rest(book, BUY, 6), rest(book, BUY, 5)
    dear, cheap = rest(book, SELL, 9), rest(book, SELL, 8)
    assert book.orders() == [high, low, later, cheap, dear]


def test_prices_may_be_zero_or_negative():
    book = OrderBook()
    asks = {price: rest(book, SELL, price) for price in (0, -2, 1)}
    assert list(walk(book.asks)) == [asks[-2], asks[0], asks[1]]


def test_a_book_is_empty_again_once_its_orders_are_removed():
    book = OrderBook()
    order = rest(book, BUY, 5)
    assert not book.is_empty()
    book.bids.remove(order, order.level)
    assert book.is_empty()
    assert book.bids.levels() == []


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("prices", [5, 300])
def test_a_side_agrees_with_a_sorted_list(seed, prices):
    draw, book, resting = random.Random(seed), OrderBook(), []
    for step in range(1_500):
        # The book fills and drains in turn, which leaves long runs of empty levels.
        draining = step // 250 % 2
        if resting and draw.random() < (0.9 if draining else 0.1):
            order = resting.pop(draw.randrange(len(resting)))
            book.bids.remove(order, order.level)
        else:
            resting.append(rest(book, BUY, draw.randint(-prices, prices), draw.randint(1, 50)))
        assert list(walk(book.bids)) == sorted(resting, key=lambda order: -order.key)
        price = draw.randint(-prices, prices)
        at_or_better = sum(order.remaining for order in resting if order.key >= price)
        assert book.bids.quantity_from(price) == at_or_better
