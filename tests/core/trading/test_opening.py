"""The opening price beside a search of every limit price, and the lot among equal requesters."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from tests.support.desk import CALL, TRADERS, Desk, of_type

LOWEST_PRICES = ["0.0125", "0.025", "0.05", "0.075"]


def by_the_five_steps(orders, last_price):
    def totals(price):
        demand = sum(o.remaining for o in orders if o.side == "buy" and o.price >= price)
        supply = sum(o.remaining for o in orders if o.side == "sell" and o.price <= price)
        return min(demand, supply), demand - supply

    tied = sorted({order.price for order in orders})
    most = max((totals(price)[0] for price in tied), default=0)
    if not most:
        return None, 0
    tied = [price for price in tied if totals(price)[0] == most]
    least = min(abs(totals(price)[1]) for price in tied)
    tied = [price for price in tied if abs(totals(price)[1]) == least]
    if all(totals(price)[1] > 0 for price in tied):
        return tied[-1], most
    if all(totals(price)[1] < 0 for price in tied):
        return tied[0], most
    for order in sorted((o for o in orders if o.rfq), key=lambda o: o.rfq):
        if order.side == "buy" and order.price >= tied[0]:
            return tied[0], most
        if order.side == "sell" and order.price <= tied[-1]:
            return tied[-1], most
    return min(tied, key=lambda price: abs(price - (last_price or 0))), most


@pytest.mark.parametrize("seed", range(12))
def test_the_indicative_and_opening_prices_follow_the_five_steps(seed):
    draw, desk, last_price = random.Random(seed), Desk(), None
    for day in (12, 13, 14, 15, 19):
        desk.go_to(f"2027-01-{day} 09:00")
        desk.do("f", "submit_rfq", id="first", series=CALL, quantity=10)
        for number in range(draw.randint(4, 30)):
            orders = desk.view.orders()
            if orders and draw.random() < 0.25:
                order = draw.choice(orders)
                desk.do(order.account, "cancel_order", id=order.id)
            else:
                desk.do(
                    draw.choice(TRADERS),
                    "submit_rfq" if draw.random() < 0.15 else "place_order",
                    id=str(number),
                    series=CALL,
                    side=draw.choice(["buy", "sell"]),
                    quantity=draw.choice([10, 10, 20]),
                    price=Decimal(draw.randint(10, 22)) / 10,
                )
            price, quantity = by_the_five_steps(desk.view.orders(), last_price)
            book = desk.view.book(CALL)
            assert (book.indicative_price, book.indicative_quantity) == (price, quantity)
        trades = of_type(desk.wait(minutes=5), "trade")
        assert {trade.price for trade in trades} == {price} - {None}
        assert sum(trade.quantity for trade in trades) == quantity
        last_price = price or last_price


def first_served(seed, requesters, accounts=None):
    desk = Desk("2027-01-12 07:00", accounts=accounts, seed=seed)
    for number, account in enumerate(requesters):
        fields = {"series": CALL, "quantity": 10, "side": "buy", "price": 2}
        desk.do(account, "submit_rfq", id=f"r{number}", **fields)
    desk.go_to("08:41")
    desk.do("f", "place_order", id="s", series=CALL, side="sell", quantity=10, price=2)
    (trade,) = of_type(desk.go_to("08:45"), "trade")
    return trade.buyer


def test_the_lot_among_equal_requesters_follows_the_seed_and_never_arrival():
    winners = [first_served(seed, "ab") for seed in range(30)]
    assert winners == [first_served(seed, "ba") for seed in range(30)]
    assert min(Counter(winners)["a"], Counter(winners)["b"]) >= 8
    # A journal replays these draws, so they never change.
    assert "".join(winners[:12]) == "babbaaaabbab"


def test_splitting_a_request_over_orders_or_commonly_owned_accounts_wins_no_more_lots():
    owned = {name: {"owners": ["x"]} for name in "acd"}
    for seed in range(20):
        alone = first_served(seed, "ab", owned) == "b"
        assert (first_served(seed, "acdaab", owned) == "b") == alone


@pytest.mark.parametrize("seed", range(20))
def test_the_five_steps_hold_half_a_tick_and_one_contract_apart(seed):
    draw, desk = random.Random(seed), Desk()
    desk.do("f", "submit_rfq", id="first", series=CALL, quantity=10)
    for number in range(40):
        orders, quantity = desk.view.orders(), draw.choice([10, 10, 11])
        if len(orders) > 4:
            order = draw.choice(orders)
            desk.do(order.account, "amend_order", id=order.id, quantity=draw.choice([0, 0, 10]))
        else:
            side, price = draw.choice(["buy", "sell"]), draw.choice(LOWEST_PRICES)
            fields = {"series": CALL, "side": side, "quantity": quantity, "price": price}
            desk.do("a" if side == "buy" else "b", "place_order", id=str(number), **fields)
        book = desk.view.book(CALL)
        expected = by_the_five_steps(desk.view.orders(), None)
        assert (book.indicative_price, book.indicative_quantity) == expected
