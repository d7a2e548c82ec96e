"""Orders are checked against cached bounds, which must always agree with the band itself."""

import random
from decimal import Decimal

import pytest

from flexengine.core.commands import PlaceOrder
from flexengine.pricing.models import Option
from tests.support.desk import Desk, of_type

TICK = Decimal("0.025")
PUT, CALL = "LEJ27-20270402-228-P-A", "LEJ27-20270402-240-C-A"
DEEP_CALL = "LEJ27-20270402-210-C-A"
FENCE = f"B1:{PUT}_S1:{CALL}"


def is_questioned(desk, series, side, price):
    order = PlaceOrder(id="probe", series=series, side=side, quantity=1, price=price)
    rejected = desk.engine.preview(order, "b").rejected
    assert rejected is None or rejected.reason == "needs_confirmation"
    return rejected is not None


def change_something(desk, draw):
    price = 232 + draw.randint(-200, 200) * TICK * draw.choice([1, 1, 3])
    yesterday = desk.view.schedule("LE").days.add(desk.now.date(), -1)
    kind = draw.choices(["price", "settlement", "option", "day", "prepare"], [6, 1, 1, 1, 2])[0]
    if kind == "price":
        desk.do("clearing", "record_futures_price", future="LEJ27", price=price, confirm=True)
    elif kind == "settlement":
        fields = {"price": price, "date": yesterday, "confirm": True}
        desk.do("clearing", "set_settlement", future="LEJ27", **fields)
    elif kind == "option":
        fields = {"price": draw.randint(1, 4), "date": yesterday}
        desk.do("clearing", "set_option_settlement", series="LEJ27-20270402-210-P-A", **fields)
    elif kind == "day":
        desk.go_to(f"{desk.view.schedule('LE').days.add(desk.now.date(), 1)} 09:00")
    else:
        while not desk.engine.prepare_values():
            pass


@pytest.mark.parametrize("seed", range(3))
def test_an_order_is_questioned_exactly_when_it_is_outside_the_band(seed):
    desk, draw = Desk(settlements={"LEJ27": 232}, safeguards=True), random.Random(seed)
    for step in range(40):
        change_something(desk, draw)
        for series in (PUT, DEEP_CALL, FENCE):
            # A resting order keeps the market, and so its cached bounds, in use.
            resting = {"id": f"{step} {len(series)} {series[-7:]}", "quantity": 1, "price": TICK}
            desk.do("a", "place_order", series=series, side="buy", confirm=True, **resting)
            band = desk.view.value(series)
            assert not is_questioned(desk, series, "buy", band.band_high)
            assert is_questioned(desk, series, "buy", band.band_high + TICK)
            if band.band_low > TICK or series == FENCE:
                assert not is_questioned(desk, series, "sell", band.band_low)
                assert is_questioned(desk, series, "sell", band.band_low - TICK)


def test_once_values_are_prepared_no_order_near_the_money_needs_a_model(monkeypatch):
    desk = Desk(settlements={"LEJ27": 232}, safeguards=True)
    desk.do("clearing", "set_option_settlement", series=PUT, price=5, date="2027-01-11")
    while not desk.engine.prepare_values():
        pass
    monkeypatch.delattr(Option, "valuation")

    desk.do("a", "place_order", id="a", series=PUT, side="buy", quantity=1, price=5)
    desk.do("clearing", "record_futures_price", future="LEJ27", price=233)
    desk.do("a", "place_order", id="b", series=CALL, side="sell", quantity=1, price=4)
    desk.do("a", "place_order", id="c", series=FENCE, side="buy", quantity=1, price=1)


def test_the_question_gives_the_value_the_band_and_both_premiums():
    desk = Desk(settlements={"LEJ27": 232}, safeguards=True)
    events = desk.send("a", "place_order", id="a", series=PUT, side="buy", quantity=70, price=50)
    band = desk.view.value(PUT)
    assert of_type(events, "rejected")[0].message == (
        f"50 is far above the value of {PUT}, which is about 5.075, with a band from "
        f"{band.band_low} to {band.band_high}; the premium for 70 would be $1,400,000 instead of "
        "$142,100; to go ahead, send it again with confirm"
    )
