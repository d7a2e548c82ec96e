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
