from datetime import date
from decimal import Decimal
from math import log, sqrt
from statistics import NormalDist

import pytest

from flexengine.contracts.symbols import parse_series
from flexengine.pricing.risk_factor import black_delta
from tests.support.desk import CALL, Desk


@pytest.mark.parametrize("days", [1, 9, 90, 700])
@pytest.mark.parametrize("strike", ["0.25", "150", "215", "229.75", "230", "236", "300", "1000"])
def test_the_decimal_delta_agrees_with_the_standard_librarys_normal(strike, days):
    spread = 0.16 * sqrt(days / 365)
    call = NormalDist().cdf(log(230 / float(strike)) / spread + spread / 2)
    for right, expected in (("C", call), ("P", 1 - call)):
        terms = parse_series(f"LEG27-20270205-{strike}-{right}-E")
        delta = black_delta(terms, Decimal(230), Decimal("0.16"), days)
        assert delta == Decimal(f"{expected:.4f}")


def test_a_supplied_factor_applies_from_the_next_day_and_an_estimate_until_then():
    desk = Desk().open()
    desk.do("clearing", "set_risk_factor", series=CALL, factor="0.9")
    assert desk.view.series(CALL).risk_factor == Decimal("0.4195")
    desk.go_to("2027-01-15 09:00")
    assert desk.view.series(CALL).risk_factor == Decimal("0.9")
    desk.do("clearing", "set_risk_factor", series=CALL, factor="0.1", date=date(2027, 1, 11))
    assert desk.view.series(CALL).risk_factor == Decimal("0.9")


def test_with_no_factor_and_no_settlement_an_option_counts_as_a_whole_future():
    assert Desk(settlements={}).view.series(CALL).risk_factor == 1


def test_the_estimate_is_from_the_previous_days_settlement_and_not_todays():
    desk = Desk()
    desk.do("clearing", "set_settlement", future="LEG27", price=240)
    assert desk.view.series(CALL).risk_factor == Decimal("0.4195")


@pytest.mark.parametrize("strike", ["0.25", "231.25"])
def test_on_its_last_day_an_option_has_one_day_to_run(strike):
    symbol = f"LEG27-20270112-{strike}-P-E"
    expected = black_delta(parse_series(symbol), Decimal(230), Decimal("0.16"), 1)
    assert Desk().view.series(symbol).risk_factor == expected


def test_a_factor_for_a_series_not_yet_in_use_lasts_through_its_last_day():
    desk = Desk("2027-01-19 09:00")
    desk.do("clearing", "set_risk_factor", series=CALL, factor="0.9")
    desk.go_to("2027-01-20 09:00")
    assert desk.view.series(CALL).risk_factor == Decimal("0.9")
