from math import exp, log, sqrt
from statistics import NormalDist

import pytest

from flexengine.pricing.greeks import greeks
from flexengine.pricing.models import Option


@pytest.mark.parametrize("strike", [200, 230, 250])
@pytest.mark.parametrize("right", ["C", "P"])
def test_gamma_and_vega_agree_with_blacks_formulas(right, strike):
    future, years, volatility, rate = 230, 0.25, 0.16, 0.04
    deviation = volatility * sqrt(years)
    density = exp(-rate * years) * NormalDist().pdf(
        log(future / strike) / deviation + deviation / 2
    )
    found = greeks(Option(right, "E", future, strike, years, rate), volatility)
    assert found.gamma == pytest.approx(density / (future * deviation), rel=1e-5)
    assert found.vega == pytest.approx(future * density * sqrt(years) / 100, rel=1e-5)


def test_in_its_last_day_an_option_at_the_money_loses_all_its_value():
    found = greeks(Option("C", "E", 230, 230, 0.5 / 365, 0), 0.16)
    assert found.theta == -found.value < 0


def test_an_expired_option_has_only_its_exercise_value_and_delta():
    assert greeks(Option("P", "A", 230, 240, 0, 0.04), 0.16) == (10, -1, 0, 0, 0)
