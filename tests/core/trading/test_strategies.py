"""What a strategy's scenarios cannot check: the words of refusals, and the views."""

from decimal import Decimal

import pytest

from tests.support.desk import Desk, of_type

PUT, CALL = "LEG27-20270120-225-P-E", "LEG27-20270120-235-C-E"
FENCE = f"B1:{PUT}_S1:{CALL}"
DEAL = {"quantity": 10, "price": "-0.1"}
MANY_LEGS = [f"B1:LEG27-20270120-{strike}-C-E" for strike in range(200, 221)]


@pytest.mark.parametrize(
    ("symbol", "reason", "words"),
    [
        ("_".join(MANY_LEGS), "invalid_strategy", f"{MANY_LEGS[-1]} is one leg too many"),
        (f"B1:{PUT}_S21:{CALL}", "invalid_strategy", f"S21:{CALL} has a bad ratio"),
        (f"B1:{PUT}_S1.5:{CALL}", "invalid_strategy", f"S1.5:{CALL} has a bad ratio"),
        (f"B1:{PUT}_S1:LBSH27-20270120-560-C-E", "invalid_strategy", "is in one product"),
        (f"B1:{PUT}_B35:LEG27@230", "invalid_strategy", "B35:LEG27@230 has a bad delta"),
        (f"B1:{PUT}_S1:LEG27-20270123-235-C-E", "invalid_expiry", "the leg LEG27-20270123-235-C-E"),
        (f"B1:{PUT}_S1:LEG27-20270120-235.1-C-E", "invalid_strike", "the leg LEG27-20270120-235.1"),
    ],
)
def test_a_bad_strategy_is_refused_by_its_leg_and_changes_nothing(symbol, reason, words):
    desk = Desk()
    (rejected,) = desk.send("a", "submit_rfq", id="r", series=symbol, quantity=10)
    assert rejected.reason == reason
    assert words in rejected.message
    assert desk.view.symbols() == desk.view.strategies() == []


def test_another_form_is_told_the_right_symbol_side_quantity_and_price():
    rfq = {"series": f"S2:{PUT}_B2:{CALL}", "quantity": 10, "side": "buy", "limit": 1}
    (rejected,) = Desk().send("a", "submit_rfq", id="r", **rfq)
    assert rejected.message.endswith(f"{FENCE}, with side sell, quantity 20, limit -0.5")


def test_a_price_that_lowest_terms_cannot_give_is_to_be_rounded():
    rfq = {"series": f"B3:{PUT}_S3:{CALL}", "quantity": 10, "side": "buy", "limit": 1}
    (rejected,) = Desk().send("a", "submit_rfq", id="r", **rfq)
    assert rejected.message.endswith("quantity 30, limit 0.333333 rounded to the tick")


def test_the_smallest_hedge_keeps_its_side_in_lowest_terms():
    rfq = {"series": f"B3:{PUT}_B0.0001:LEG27@230", "quantity": 10}
    (rejected,) = Desk().send("a", "submit_rfq", id="r", **rfq)
    assert f"send it as B1:{PUT}_B0.0001:LEG27@230," in rejected.message


def fills_of_two_equal_requests(series, quantity, **protection):
    desk = Desk("2027-01-12 08:00", products={"LE": {"limits": {"contracts": None}}})
    for account in "ab":
        request = {"quantity": quantity, "side": "buy", "limit": 2}
        desk.do(account, "submit_rfq", id="r", series=series, **request)
    desk.go_to("08:41")
    desk.do("d", "set_protection", product="LE", window_seconds=1, **protection)
    desk.do("d", "place_quote", id="q", series=series, ask=2, ask_quantity=2 * quantity)
    return of_type(desk.go_to("08:45"), "strategy_trade")


def test_protection_that_does_not_trip_leaves_equal_requests_their_fills_and_hedges():
    hedged = f"B1:{PUT}_B0.35:LEG27@230"
    for protection in ({}, {"max_quantity": 1_000_000, "max_delta": 1_000_000}):
        fills = fills_of_two_equal_requests(hedged, 10_000, **protection)
        own = [(fill.quantity, fill.futures) for fill in fills if fill.buyer == "a"]
        assert own == [(10, 4), (9_980, 3_493), (10, 4)]


@pytest.mark.parametrize(("max_quantity", "traded"), [(1_000, 500), (1_001, 510), (30, 20)])
def test_protection_trips_at_the_turn_that_reaches_its_maximum(max_quantity, traded):
    fills = fills_of_two_equal_requests(FENCE, 10_000, max_quantity=max_quantity)
    assert sum(fill.quantity for fill in fills) == traded


def test_protection_trips_at_the_turn_that_reaches_its_delta():
    deep_and_hedged = "B1:LEG27-20270120-100-C-E_S0.5:LEG27@230"
    fills = fills_of_two_equal_requests(deep_and_hedged, 10_000, max_delta=250)
    assert sum(fill.quantity for fill in fills) == 500


def test_cmes_condor_prints_its_published_leg_prices():
    """CME's prices are in thousandths here, which makes its tick of 25 that of live cattle."""
    desk = Desk()
    desk.do("clearing", "set_settlement", future="LEG27", price=230)
    values = {230: "2.9", 231: "2.55", 232: "2.15", 233: "1.85"}
    calls = [f"LEG27-20270205-{strike}-C-A" for strike in values]
    for call, value in zip(calls, values.values(), strict=True):
        desk.do("clearing", "set_option_settlement", series=call, price=value)
    condor = "_".join(f"{side}1:{call}" for side, call in zip("BSSB", calls, strict=True))
    order = {"id": "o", "series": condor, "quantity": 1, "price": "0.175"}
    desk.do("a", "place_order", side="buy", **order)
    trades = of_type(desk.do("b", "place_order", side="sell", **order), "trade")
    assert [trade.price * 1_000 for trade in trades] == [2950, 2525, 2125, 1875]


def test_a_strategy_is_shown_with_its_legs_until_the_day_ends():
    desk = Desk().open(FENCE)
    desk.do("official", "record_trade", id="t", series=FENCE, buyer="a", seller="b", **DEAL)
    (shown,) = desk.view.strategies()
    assert [(leg.ratio, leg.series) for leg in shown.legs] == [(1, PUT), (-1, CALL)]
    assert (shown.phase, shown.last_price, shown.volume) == ("open", Decimal("-0.1"), 10)
    assert desk.view.symbols() == [PUT, CALL]
    assert desk.view.active_strategies() == [FENCE]
    desk.go_to("2027-01-13 09:00")
    assert desk.view.strategies() == []
