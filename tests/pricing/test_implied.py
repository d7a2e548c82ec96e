from itertools import product

import pytest

from flexengine.pricing.implied import implied_volatility
from flexengine.pricing.models import Option


@pytest.mark.parametrize("rate", [0, 0.05])
@pytest.mark.parametrize("style", ["A", "E"])
def test_the_implied_volatility_is_the_one_that_made_the_price(style, rate):
    options = [("P", 120), ("P", 215), ("P", 230), ("C", 230), ("C", 245), ("C", 400)]
    solved = 0
    for (right, strike), days, volatility in product(options, (1, 30, 500), (0.03, 0.16, 0.6, 3)):
        option = Option(right, style, 230, strike, days / 365, rate)
        price = option.valuation(volatility).value
        if price >= 0.001:
            assert implied_volatility(option, price) == pytest.approx(volatility, rel=1e-6)
            solved += 1
    assert solved > 40


@pytest.mark.parametrize(
    ("strike", "years", "price"),
    [(220, 0.1, 9.5), (220, 0.1, 10), (240, 0.1, 231), (240, 0.1, 0), (240, 0, 1)],
)
def test_a_price_that_no_volatility_gives_has_none(strike, years, price):
    assert implied_volatility(Option("C", "A", 230, strike, years, 0), price) is None
