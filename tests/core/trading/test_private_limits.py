"""What a private limit gets, over seeded random intervals."""

import random
from decimal import Decimal

import pytest

from flexengine.core.engine import Engine
from tests.support.desk import CALL, Desk, of_type

REQUESTERS, RESPONDERS = "abc", "def"
SIDES = ["buy", "sell"]


def random_price(draw):
    return Decimal(draw.randint(18, 22)) / 10


def random_limit(draw):
    side = draw.choice(SIDES)
    return {"side": side, "limit": random_price(draw), "all_or_none": draw.random() < 0.3}


def interval_with_responses(seed):
    """Each requester has an RFQ with no limit yet, or else one with a visible price."""
    draw, desk = random.Random(seed), Desk()
    for account in REQUESTERS:
        rfq = {"id": "r", "series": CALL, "quantity": draw.randint(10, 60)}
        if account != "b" and draw.random() < 0.3:
            rfq |= {"side": draw.choice(SIDES), "price": random_price(draw)}
        desk.do(account, "submit_rfq", **rfq)
    for number in range(draw.randint(2, 8)):
        order = {"side": draw.choice(SIDES), "quantity": draw.randint(10, 30)}
        order |= {"id": str(number), "series": CALL, "price": random_price(draw)}
        desk.do(draw.choice(RESPONDERS), "place_order", **order)
    return desk


def fills_of(account, events):
    trades = [each for each in of_type(events, "trade") if account in (each.buyer, each.seller)]
    return [(trade.price, trade.quantity) for trade in trades]


def test_what_a_limit_gets_does_not_depend_on_the_limits_of_later_rfqs():
    filled = 0
    for seed in range(60):
        draw = random.Random(-seed)
        earlier, own = random_limit(draw), random_limit(draw)
        results = []
        for later in (None, random_limit(draw), random_limit(draw)):
            desk = interval_with_responses(seed)
            desk.send("a", "execute_rfq", id="r", **earlier)
            desk.do("b", "execute_rfq", id="r", **own)
            if later is not None:
                desk.send("c", "execute_rfq", id="r", **later)
            results.append(fills_of("b", desk.wait(minutes=5)))
        assert results[0] == results[1] == results[2]
        filled += bool(results[0])
    assert filled > 15


def test_a_higher_limit_never_raises_the_price_of_a_fill():
    desk = Desk()
    desk.do("a", "submit_rfq", id="r", series=CALL, quantity=70, side="buy", limit="5.5")
    desk.do("d", "place_order", id="o", series=CALL, side="sell", quantity=20, price="4.45")
    desk.do("e", "place_order", id="o", series=CALL, side="sell", quantity=30, price="4.5")
    assert sum(trade.premium for trade in of_type(desk.wait(minutes=5), "trade")) == 89_600


@pytest.mark.parametrize("all_or_none", [False, True])
def test_a_limit_survives_a_restart(all_or_none):
    desk = Desk()
    limit = {"side": "buy", "limit": 3, "all_or_none": all_or_none}
    desk.do("a", "submit_rfq", id="r", series=CALL, quantity=30, **limit)
    desk.do("d", "place_order", id="o", series=CALL, side="sell", quantity=20, price=2)
    desk.engine = Engine.restore(desk.engine.snapshot())
    assert fills_of("a", desk.wait(minutes=5)) == ([] if all_or_none else [(2, 20)])


def test_vast_equal_requests_share_a_response_without_a_trade_for_each_turn():
    desk = Desk("2027-01-12 08:00", products={"LE": {"limits": {"contracts": None}}})
    for account in "ab":
        desk.do(account, "submit_rfq", id="r", series=CALL, quantity=900_000, side="buy", limit=2)
    desk.go_to("08:41")
    desk.do("d", "place_order", id="o", series=CALL, side="sell", quantity=1_000_000, price=2)
    events = desk.go_to("08:45")
    assert fills_of("a", events) == fills_of("b", events) == [(2, 500_000)]
