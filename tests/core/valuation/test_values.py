from datetime import date
from decimal import Decimal
from math import log, sqrt
from statistics import NormalDist

import pytest

from flexengine.core.engine import Engine, Refusal
from tests.support.desk import Desk

PUT = "LEJ27-20270312-225-P-E"
CALL = "LEJ27-20270312-240-C-E"


def black_put(future, strike, volatility, days):
    spread = volatility * sqrt(days / 365)
    d1 = log(future / strike) / spread + spread / 2
    return strike * NormalDist().cdf(spread - d1) - future * NormalDist().cdf(-d1)


def evening(**settings):
    """Time stands still after the close, so the options have a whole number of days left."""
    return Desk("2027-01-12 14:00", {"LEJ27": 232}, **settings)


def settle_put(desk, strike, volatility):
    """Yesterday's settlement of a listed put, which then had 81 days left."""
    price = round(black_put(232, strike, volatility, 81), 6)
    series = f"LEJ27-20270402-{strike}-P-A"
    desk.do("clearing", "set_option_settlement", series=series, price=str(price), date="2027-01-11")


def test_with_no_option_settlements_a_value_uses_the_products_volatility_and_says_so():
    found = evening().view.value(PUT)
    assert float(found.value) == pytest.approx(black_put(232, 225, 0.16, 59), abs=1e-6)
    assert found.premium == round(found.value * 400, 2)
    assert (found.volatility, found.volatility_source) == (Decimal("0.16"), "product")
    assert (found.futures_price, found.futures_price_date) == (232, date(2027, 1, 11))
    assert (found.days, found.model) == (59, "black_76")


def test_a_flexible_strike_takes_its_volatility_from_the_settlements_on_either_side():
    desk = evening()
    settle_put(desk, 220, 0.24)
    settle_put(desk, 230, 0.20)
    found = desk.view.value(PUT)
    assert float(found.value) == pytest.approx(black_put(232, 225, 0.22, 59), abs=1e-5)
    assert (found.volatility_source, found.volatility_date) == ("settlements", date(2027, 1, 11))
    smile = desk.view.smile("LEJ27", date(2027, 4, 2))
    assert {point.strike: round(float(point.volatility), 4) for point in smile.points} == {
        220: 0.24,
        230: 0.20,
    }


def test_a_value_follows_the_latest_futures_price():
    desk = evening()
    desk.do("clearing", "record_futures_price", future="LEJ27", price=228)
    assert float(desk.view.value(PUT).value) == pytest.approx(black_put(228, 225, 0.16, 59))


def test_with_interest_an_american_option_is_worth_more_than_a_european():
    view = evening(interest_rate="0.05").view
    american, european = (view.value(f"LEJ27-20270312-290-P-{style}") for style in "AE")
    assert american.model == "barone_adesi_whaley"
    assert american.value >= 290 - 232 > european.value


def test_a_strategy_is_the_sum_of_its_legs_and_its_delta_includes_the_hedge():
    view = evening().view
    put, call = view.value(PUT), view.value(CALL)
    found = view.value(f"B2:{PUT}_S1:{CALL}_B0.35:LEJ27@232")
    assert found.legs == [put, call]
    assert found.value == 2 * put.value - call.value
    assert found.delta == 2 * put.delta - call.delta + Decimal("0.35")
    assert found.vega == 2 * put.vega - call.vega
    assert found.band_low < found.value < found.band_high


@pytest.mark.parametrize(
    ("symbol", "reason"),
    [
        ("LEM27-20270312-225-P-E", "no_value"),
        ("LEJ27-20270312-225.1-P-E", "invalid_strike"),
        ("ZZJ27-20270312-225-P-E", "unknown_underlying"),
        (f"B1:{PUT}_S1:LEM27-20270312-240-C-E", "no_value"),
    ],
)
def test_what_has_no_value_raises_the_public_refusal(symbol, reason):
    with pytest.raises(Refusal) as raised:
        evening().view.value(symbol)
    assert raised.value.reason == reason
    assert isinstance(raised.value, ValueError)


def test_asking_for_a_value_changes_nothing_and_a_restored_engine_gives_the_same():
    desk = evening()
    settle_put(desk, 220, 0.24)
    before = desk.engine.snapshot()
    found = desk.view.value(f"B1:{PUT}_S1:{CALL}")
    assert desk.engine.snapshot() == before
    assert Engine.restore(before).view.value(found.series) == found
