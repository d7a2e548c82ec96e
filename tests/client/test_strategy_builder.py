import random
from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

from flexengine.client import InputError, strategies, views
from flexengine.contracts.strategies import parse_strategy
from tests.support.numbers import AWKWARD_CONTEXT, ForeignInteger

MARCH = ("LEJ27", "2027-03-12")
MAY = ("LEM27", date(2027, 5, 7))


def series(strike, right):
    return f"LEJ27-20270312-{strike}-{right}-E"


@pytest.mark.parametrize(
    ("made", "legs", "multiple"),
    [
        (strategies.vertical(*MARCH, "C", buy=230, sell=240), "B1:230-C_S1:240-C", 1),
        (strategies.vertical(*MARCH, "P", buy=230, sell=220), "B1:220-P_S1:230-P", -1),
        (strategies.straddle(*MARCH, "230.50"), "B1:230.5-C_B1:230.5-P", 1),
        (strategies.strangle(*MARCH, put=225, call=240), "B1:225-P_B1:240-C", 1),
        (strategies.fence(*MARCH, put=225, call=240), "B1:225-P_S1:240-C", 1),
        (
            strategies.three_way(*MARCH, sold_put=210, put=225, call=240),
            "B1:210-P_S1:225-P_B1:240-C",
            -1,
        ),
        (strategies.butterfly(*MARCH, "C", 220, 230, 240), "B1:220-C_S2:230-C_B1:240-C", 1),
        (
            strategies.condor(*MARCH, "P", 210, 220, 230, 240),
            "B1:210-P_S1:220-P_S1:230-P_B1:240-P",
            1,
        ),
        (strategies.ratio(*MARCH, "C", buy=230, sell=240), "B1:230-C_S2:240-C", 1),
        (strategies.ratio(*MARCH, "P", buy=230, sell=220, ratios=(2, 6)), "B3:220-P_S1:230-P", -2),
        (
            strategies.calendar("C", 230, sell=MARCH, buy=MAY),
            "B1:230-C_S1:LEM27-20270507-230-C",
            -1,
        ),
        (strategies.strip("P", 225, [MAY, MARCH]), "B1:225-P_B1:LEM27-20270507-225-P", 1),
        (strategies.option(*MARCH, "P", 225).hedged("0.35", 232), "B1:225-P_B0.35:LEJ27@232", 1),
        (
            strategies.from_legs((-2, series(225, "P"))).hedged(-1, 232),
            "B1:225-P_B0.5:LEJ27@232",
            -2,
        ),
    ],
)
def test_each_shape_has_its_standard_symbol(made, legs, multiple):
    assert made.symbol.replace("LEJ27-20270312-", "").replace("-E", "") == legs
    assert made.multiple == multiple
    assert strategies.from_symbol(made.own_symbol).multiple == multiple


def test_a_reversed_strategy_changes_side_and_sign():
    put_spread = strategies.vertical(*MARCH, "P", buy=230, sell=220)
    assert put_spread.fields(side="buy", quantity=20, limit="3.5", all_or_none=True) == {
        "series": f"B1:{series(220, 'P')}_S1:{series(230, 'P')}",
        "side": "sell",
        "quantity": 20,
        "limit": Decimal("-3.5"),
        "all_or_none": True,
    }
    quote = put_spread.fields(bid=3, bid_quantity=10, ask=4, ask_quantity=30)
    assert [quote[key] for key in ("bid", "bid_quantity", "ask", "ask_quantity")] == [
        -4,
        30,
        -3,
        10,
    ]
    assert put_spread.fields(buyer="a", seller="b")["seller"] == "a"


def test_the_venues_order_gives_the_legs_and_the_cash_that_the_user_asked_for():
    pick = random.Random(1)
    for _ in range(200):
        scale, strikes = pick.randint(1, 3), pick.sample(range(200, 260), pick.randint(2, 5))
        legs = {series(each, "C"): scale * pick.choice([-3, -2, -1, 1, 2]) for each in strikes}
        made = strategies.from_legs(*((ratio, name) for name, ratio in legs.items()))
        side, quantity = pick.choice(["buy", "sell"]), pick.randint(1, 50)
        price = Decimal("0.025") * made.multiple * pick.randint(-200, 200)
        with localcontext(AWKWARD_CONTEXT):
            sent = made.fields(side=side, quantity=ForeignInteger(quantity), price=price)
            back = made.own_side(sent["side"]), made.own_price(sent["price"])
        bought = quantity if side == "buy" else -quantity
        sent_bought = sent["quantity"] if sent["side"] == "buy" else -sent["quantity"]
        standard = parse_strategy(sent["series"])
        assert standard.standard_form()[1] == 1
        assert {leg.series: leg.ratio * sent_bought for leg in standard.legs} == {
            name: ratio * bought for name, ratio in legs.items()
        }
        assert sent["price"] * sent_bought == price * bought
        assert (*back, made.own_quantity(sent["quantity"])) == (side, price, quantity)


def test_a_book_is_shown_in_the_users_terms():
    made = strategies.ratio(*MARCH, "P", buy=230, sell=220, ratios=(2, 2))
    book = views.BookView(
        series=made.symbol,
        phase="interval",
        bids=[(Decimal(-4), 30), (Decimal(-5), 21)],
        asks=[(Decimal(-3), 20)],
        responses=3,
        indicative_price=None,
        indicative_quantity=0,
    )
    own = made.own_book(book)
    assert (own.bids, own.asks) == ([(6, 10)], [(8, 15), (10, 10)])
    assert made.own_quantity(21) == Fraction(21, 2)


def test_it_is_said_in_words():
    assert str(strategies.ratio(*MARCH, "C", buy=230, sell=240).hedged("-0.1", 232)) == (
        "buy 1 LEJ27 230 European call expiring 2027-03-12; "
        "sell 2 LEJ27 240 European calls expiring 2027-03-12; sell 0.1 LEJ27 futures at 232"
    )


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: strategies.fence(*MARCH, put=240, call=225), "call: should be above put"),
        (lambda: strategies.straddle(*MARCH, 230.1), "strike: a binary float is not exact"),
        (lambda: strategies.straddle("LEJ27", "March", 230), "expiry: 'March' is not a date"),
        (lambda: strategies.straddle("LE", "2027-03-12", 230), "'LE' is not a future"),
        (lambda: strategies.vertical(*MARCH, "call", buy=1, sell=2), "right: should be C"),
        (lambda: strategies.vertical(*MARCH, "C", buy=230, sell=230), "is there twice"),
        (lambda: strategies.ratio(*MARCH, "C", buy=1, sell=2, ratios=(1, 21)), "a bad ratio"),
        (lambda: strategies.strip("C", 90, [MARCH, ("HEJ27", "2027-03-12")]), "in one product"),
        (lambda: strategies.option(*MARCH, "P", 225).hedged(35, 232), "has a bad delta"),
        (lambda: strategies.from_legs((0, series(1, "C"))), "has a ratio of 0"),
        (lambda: strategies.from_legs(), "at least one option"),
        (lambda: strategies.from_legs((3, series(1, "C"))).fields(price=1), "should divide by 3"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
