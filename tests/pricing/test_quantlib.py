from itertools import product

import pytest

from flexengine.pricing.models import value_option

# Computed with QuantLib 1.44 (quantlib.org): AnalyticEuropeanEngine and
# BaroneAdesiWhaleyApproximationEngine, Actual/365, the dividend yield set to the rate.
# Right, future, strike, days, volatility, rate; European value and delta; American value.
QUANTLIB = [
    ("C", 230, 231.25, 8, 0.16, 0.04, 1.609728, 0.413752, 1.609859),
    ("P", 230, 231.25, 8, 0.16, 0.04, 2.858633, -0.585372, 2.858883),
    ("C", 230, 200, 180, 0.16, 0.04, 30.623322, 0.885568, 30.876981),
    ("P", 230, 200, 180, 0.16, 0.04, 1.209304, -0.094899, 1.216675),
    ("C", 230, 260, 180, 0.16, 0.04, 1.879189, 0.147402, 1.889633),
    ("P", 230, 260, 180, 0.16, 0.04, 31.293206, -0.833065, 31.525922),
    ("C", 85, 85, 90, 0.26, 0.05, 4.321369, 0.519293, 4.332196),
    ("P", 85, 85, 90, 0.26, 0.05, 4.321369, -0.468454, 4.332197),
    ("C", 85, 60, 365, 0.26, 0.08, 23.790547, 0.857732, 25.105588),
    ("P", 85, 60, 365, 0.26, 0.08, 0.712639, -0.065384, 0.739775),
    ("C", 85, 120, 365, 0.26, 0.08, 1.037164, 0.106886, 1.076288),
    ("P", 85, 120, 365, 0.26, 0.08, 33.346237, -0.816231, 35.170442),
    ("C", 550, 500, 45, 0.35, 0.01, 58.005772, 0.797719, 58.015704),
    ("P", 550, 500, 45, 0.35, 0.01, 8.067378, -0.201048, 8.068482),
    ("C", 550, 700, 400, 0.6, 0.1, 80.537254, 0.423132, 83.790209),
    ("P", 550, 700, 400, 0.6, 0.1, 214.967609, -0.473071, 225.155338),
    ("C", 100, 100, 1, 0.2, 0.05, 0.417573, 0.502019, 0.417576),
    ("P", 100, 100, 1, 0.2, 0.05, 0.417573, -0.497844, 0.417576),
]


@pytest.mark.parametrize("row", QUANTLIB, ids=lambda row: "-".join(map(str, row[:4])))
def test_values_agree_with_quantlib(row):
    right, future, strike, days, volatility, rate, european, delta, american = row
    terms = {"strike": strike, "years": days / 365, "volatility": volatility, "rate": rate}
    assert value_option(right, "E", future=future, **terms) == pytest.approx(
        (european, delta), abs=1e-6
    )
    # QuantLib stops its search for the critical price at a millionth of the strike.
    found = value_option(right, "A", future=future, **terms)
    assert found.value == pytest.approx(american, abs=strike * 1e-6)
    up, down = (value_option(right, "A", future=future + h, **terms).value for h in (1e-4, -1e-4))
    assert found.delta == pytest.approx((up - down) / 2e-4, abs=1e-5)


def test_an_american_option_is_worth_at_least_a_european_one_and_its_exercise():
    grid = product(
        "CP", (0.25, 200, 230, 1000), (0, 1e-9, 0.1, 3), (0, 0.01, 0.3, 5), (0, 1e-9, 0.2)
    )
    for right, strike, years, volatility, rate in grid:
        terms = {"strike": strike, "years": years, "volatility": volatility, "rate": rate}
        american, european = (value_option(right, style, future=230, **terms) for style in "AE")
        exercised = 230 - strike if right == "C" else strike - 230
        assert american.value >= max(european.value, exercised, 0) - 1e-6, (right, terms)
        assert american.value <= (230 if right == "C" else strike) + 1e-6, (right, terms)
        assert abs(american.delta) <= 1 + 1e-6
