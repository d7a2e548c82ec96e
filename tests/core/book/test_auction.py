"""The auction price, on a bare book."""

from flexengine.core.book.auction import auction_prices, matched
from flexengine.core.book.order_book import BookOrder, OrderBook


def book_of(bids, asks):
    """Each side is a quantity by price."""
    book = OrderBook()
    for price, quantity in bids.items():
        book.bids.add(BookOrder(price, quantity))
    for price, quantity in asks.items():
        book.asks.add(BookOrder(-price, quantity))
    return book


def test_a_book_that_is_not_crossed_has_no_price():
    assert auction_prices(book_of({4: 10}, {5: 10})) == []
    assert auction_prices(book_of({4: 10}, {})) == []


def test_the_price_that_matches_the_most_wins():
    book = book_of({7: 10, 5: 30}, {4: 10, 5: 20, 6: 50})
    assert auction_prices(book) == [5]
    assert matched(book, 5) == 30


def test_among_those_the_smallest_surplus_wins():
    assert auction_prices(book_of({7: 20, 5: 30}, {5: 20, 7: 10})) == [7]


def test_surplus_buyers_take_the_highest_price_and_surplus_sellers_the_lowest():
    assert auction_prices(book_of({7: 30}, {5: 20})) == [7]
    assert auction_prices(book_of({7: 20}, {5: 30})) == [5]


def test_prices_that_still_tie_are_all_given():
    assert auction_prices(book_of({1: 20}, {-3: 20})) == [-3, 1]
