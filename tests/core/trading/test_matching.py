"""The book beside two independent ones: a naive list, and liquibook."""

import random
from dataclasses import dataclass
from decimal import Decimal

import pytest

from flexengine.core.engine import Engine
from tests.support.desk import CALL, TRADERS, Desk, of_type

STANDARD = "LEG27-20270205-230-C-A"
TICK = Decimal("0.025")
NO_LIMIT = {"products": {"LE": {"limits": {"contracts": None}}}}


@dataclass
class Resting:
    account: str
    id: str
    sign: int
    price: int
    total: int
    left: int


class NaiveBook:
    """The matching rules, written for plainness: one list in order of time."""

    def __init__(self):
        self.orders = []
        self.positions = dict.fromkeys(TRADERS, 0)

    def stands(self, order, left):
        return left >= 10 or self.positions[order.account] + order.sign * left == 0

    def enter(self, incoming, time_in_force):
        before = [(o, o.left) for o in self.orders], dict(self.positions)
        fills = self.sweep(incoming)
        if time_in_force == "fok" and sum(fill[3] for fill in fills) < incoming.total:
            for order, left in before[0]:
                order.left = left
            self.orders, self.positions = [order for order, _ in before[0]], before[1]
            return []
        if incoming.left and time_in_force == "day":
            self.orders.append(incoming)
        return fills

    def sweep(self, incoming):
        fills, sign = [], incoming.sign
        while incoming.left:
            crossed = [o for o in self.orders if o.sign != sign]
            crossed = [o for o in crossed if (incoming.price - o.price) * sign >= 0]
            if not crossed:
                break
            resting = min(crossed, key=lambda order: order.price * sign)
            if resting.account == incoming.account:
                self.orders.remove(resting)
                continue
            size = min(incoming.left, resting.left)
            for order in (incoming, resting):
                order.left -= size
                self.positions[order.account] += order.sign * size
            fills.append((*(incoming.id, resting.id)[::sign], resting.price, size))
            self.orders = [o for o in self.orders if o.left and self.stands(o, o.left)]
            incoming.left = incoming.left if self.stands(incoming, incoming.left) else 0
        return fills

    def amend(self, order, price, total):
        left = order.left + total - order.total
        if left > 0 and not self.stands(order, left):
            return []
        keeps_place = price == order.price and total <= order.total
        order.price, order.total, order.left = price, total, left
        if left <= 0 or not keeps_place:
            self.orders.remove(order)
        return self.enter(order, "day") if left > 0 and not keeps_place else []


def fills_in(events):
    return [(t.buy_id, t.sell_id, t.price / TICK, t.quantity) for t in of_type(events, "trade")]


@pytest.mark.parametrize("seed", range(8))
def test_fills_equal_a_naive_books_under_every_flexible_rule(seed):
    draw, desk, naive = random.Random(seed), Desk(**NO_LIMIT).open(), NaiveBook()
    traded = 0
    for number in range(1200):
        price, size = draw.randint(97, 103), draw.randint(6, 24)
        if naive.orders and draw.random() < 0.25:
            order = draw.choice(naive.orders)
            price = draw.choice([price, order.price])
            fields = {"id": order.id, "price": price * TICK, "quantity": size}
            events = desk.send(order.account, "amend_order", **fields)
            expected = naive.amend(order, price, size)
        else:
            account, sign = draw.choice(TRADERS[:4]), draw.choice([1, -1])
            held = naive.positions[account]
            if 0 < abs(held) < 30 and draw.random() < 0.6:
                size, sign = abs(held), -1 if held > 0 else 1
            elif abs(held) >= 30:
                sign = -1 if held > 0 else 1
            lasting = draw.choice(["day", "day", "day", "ioc", "fok"])
            order = Resting(account, str(number), sign, price, size, size)
            fields = {"id": order.id, "series": CALL, "price": price * TICK, "quantity": size}
            side = "buy" if sign > 0 else "sell"
            events = desk.send(account, "place_order", side=side, time_in_force=lasting, **fields)
            expected = naive.enter(order, lasting) if naive.stands(order, size) else []
        assert fills_in(events) == expected
        assert {o.id: o.remaining for o in desk.view.orders()} == {
            o.id: o.left for o in naive.orders
        }
        traded += len(expected)
    assert traded > 200


@pytest.mark.parametrize("seed", range(3))
def test_fills_equal_liquibooks_one_for_one(seed):
    liquibook = pytest.importorskip("liquibook")
    theirs, ours, names, orders = [], [], {}, []

    class Listener(liquibook.OrderListener):
        def on_accept(self, *_):
            pass

        on_cancel = on_cancel_reject = on_accept

        def on_fill(self, incoming, resting, quantity, price):
            ids = (names[incoming.order_id_], names[resting.order_id_])
            theirs.append((*ids[:: 1 if incoming.is_buy() else -1], price, quantity))

    book, listener = liquibook.DepthOrderBook(), Listener()
    book.set_order_listener(listener)
    draw, desk = random.Random(seed), Desk(**NO_LIMIT)
    for number in range(4000):
        if orders and draw.random() < 0.3:
            account, id, order = draw.choice(orders[-200:])
            book.cancel(order)
            desk.send(account, "cancel_order", id=id)
            continue
        buys, price, size = draw.random() < 0.5, draw.randint(90, 110), draw.randint(1, 40)
        ioc = draw.random() < 0.1
        # liquibook has no self-match prevention, so one account buys and another sells.
        account, side = ("a", "buy") if buys else ("b", "sell")
        conditions = liquibook.oc_immediate_or_cancel if ioc else liquibook.oc_no_conditions
        order = liquibook.SimpleOrder(buys, price, size, 0, conditions)
        names[order.order_id_] = str(number)
        orders.append((account, str(number), order))
        book.add(order, conditions)
        fields = {"series": STANDARD, "side": side, "quantity": size, "price": price * TICK}
        lasting = "ioc" if ioc else "day"
        ours += fills_in(
            desk.do(account, "place_order", id=str(number), time_in_force=lasting, **fields)
        )
    assert len(ours) > 1000
    assert ours == theirs


def test_the_best_price_is_found_beyond_a_long_run_of_emptied_levels():
    desk = Desk(**NO_LIMIT)
    bid = {"series": STANDARD, "side": "buy", "quantity": 1}
    for ticks in range(1, 201):
        desk.do("a", "place_order", id=f"b{ticks}", price=ticks * TICK, **bid)
    for ticks in range(2, 201):
        desk.do("a", "cancel_order", id=f"b{ticks}")
    assert desk.view.book(STANDARD).bids == [(TICK, 1)]
    for ticks in (50, 150, 20, 199):
        desk.do("a", "place_order", id=f"again{ticks}", price=ticks * TICK, **bid)
    desk.engine = Engine.restore(desk.engine.snapshot())
    sell = bid | {"side": "sell", "quantity": 9}
    fills = fills_in(desk.do("b", "place_order", id="s", price=TICK, **sell))
    assert [price for _, _, price, _ in fills] == [199, 150, 50, 20, 1]
