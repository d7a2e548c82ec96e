"""A refusal names the field at fault, and what it offers instead is right."""

import pytest

from flexengine.core.commands import VenueStopped
from flexengine.core.setup import VENUE
from tests.support.desk import CALL, Desk

STANDARD = "LEG27-20270205-230-C-A"
ORDER = {"id": "o", "series": CALL, "side": "buy", "quantity": 10, "price": 2}
DEAL = {"id": "t", "series": CALL, "buyer": "a", "seller": "b", "quantity": 10, "price": 2}


def refusal(desk, sender, type, **fields):
    (rejected,) = desk.send(sender, type, **fields)
    assert rejected.type == "rejected"
    return rejected


def test_an_expiry_on_a_holiday_is_offered_the_business_days_round_it():
    rejected = refusal(
        Desk(), "a", "submit_rfq", id="r", series="LEG27-20270118-230-C-E", quantity=10
    )
    assert rejected.message.endswith("the nearest are 2027-01-15 and 2027-01-19")


def test_a_closed_market_says_when_it_next_opens():
    desk = Desk("2027-01-16 09:00")
    assert refusal(desk, "a", "place_order", **ORDER).message.endswith("opens on 2027-01-19")
    desk.do("official", "close_day", product="LE", date="2027-01-19")
    assert refusal(desk, "a", "place_order", **ORDER).message.endswith("opens on 2027-01-20")


@pytest.mark.parametrize(
    ("sender", "type", "series", "offer"),
    [
        ("a", "place_order", "DYG27-20270302-90-C-A", "strikes run from 55 to 65"),
        ("a", "place_order", "DYG27-20270301-60-C-A", "options expire on 2027-03-02"),
        ("official", "list_series", "LEJ27-20270305-300-C-A", "from 206 to 254"),
        ("official", "list_series", "LEJ27-20270401-230-C-A", "2027-04-02 (regular)"),
    ],
)
def test_a_series_that_is_not_listed_is_told_what_is(sender, type, series, offer):
    desk = Desk("2027-01-12 10:00", {"LEJ27": 230, "DYG27": 60})
    fields = (ORDER if type == "place_order" else {}) | {"series": series}
    assert refusal(desk, sender, type, **fields).message.endswith(offer)


@pytest.mark.parametrize(
    ("held", "account", "offer"),
    [
        (1, "a", "or sell exactly 1 to close out"),
        (9, "b", "or buy exactly 9 to close out"),
        (0, "a", "unless fewer close out a position entirely"),
        (10, "a", "unless fewer close out a position entirely"),
    ],
)
def test_an_order_under_the_minimum_is_told_what_would_close_out(held, account, offer):
    desk = Desk().open()
    desk.do("official", "record_trade", **DEAL | {"quantity": 10 + held})
    desk.do("official", "record_trade", **DEAL | {"id": "back", "buyer": "b", "seller": "a"})
    assert refusal(desk, account, "place_order", **ORDER | {"quantity": 5}).message.endswith(offer)


@pytest.mark.parametrize("side", ["bid", "ask"])
def test_a_quote_is_refused_at_the_side_at_fault(side):
    desk = Desk().open()
    quote = {"series": CALL, "bid": 1, "bid_quantity": 10, "ask": 3, "ask_quantity": 10}
    for field, wrong in ((side, "2.01"), (f"{side}_quantity", 9)):
        faulty = quote | {field: wrong}
        assert refusal(desk, "a", "place_quote", id="q", **faulty).field == field
        assert (
            refusal(desk, "a", "mass_quote", id="m", quotes=[faulty]).field == f"quotes.0.{field}"
        )


def test_a_post_only_order_is_told_where_it_would_rest():
    desk = Desk().open()
    desk.do("b", "place_order", **ORDER | {"side": "sell"})
    assert refusal(desk, "a", "place_order", **ORDER, post_only=True).message.endswith("below 2")


@pytest.mark.parametrize(
    ("party", "account", "futures", "room"), [("buyer", "a", 6298, 2), ("seller", "b", -6400, 0)]
)
def test_a_recorded_trade_over_a_limit_names_the_party_and_its_room(party, account, futures, room):
    desk = Desk().open()
    desk.do("clearing", "set_futures_position", account=account, future="LEG27", quantity=futures)
    rejected = refusal(desk, "official", "record_trade", **DEAL)
    assert rejected.field == party
    assert f"there is room for {room}," in rejected.message


def test_a_notice_is_told_its_day_and_how_many_are_free():
    desk = Desk().open()
    desk.do("official", "record_trade", **DEAL | {"series": STANDARD})
    notice = {"id": "n", "series": STANDARD, "quantity": 11}
    assert "has 10 long" in refusal(desk, "a", "exercise", **notice).message
    assert "has 0 long" in refusal(desk, "b", "exercise", **notice).message
    european = refusal(desk, "a", "exercise", **notice | {"series": CALL})
    assert european.message.endswith("only on 2027-01-20")


def test_only_a_trader_can_be_a_party():
    desk = Desk().open()
    for name in ("nobody", "clearing"):
        rejected = refusal(desk, "official", "record_trade", **DEAL | {"seller": name})
        assert (rejected.reason, rejected.field) == ("unknown_account", "seller")


def test_a_stranger_can_send_nothing_and_the_venue_only_its_own_commands():
    desk = Desk()
    assert refusal(desk, "nobody", "cancel_all").reason == "not_permitted"
    assert refusal(desk, VENUE, "cancel_all").reason == "not_permitted"
    (rejected,) = desk.engine.handle(VenueStopped(), "nobody", desk.now)
    assert rejected.reason == "not_permitted"
