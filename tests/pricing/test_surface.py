from datetime import date
from decimal import Decimal
from math import sqrt

import pytest

from flexengine.contracts.symbols import Future, Terms
from flexengine.pricing.models import Option
from flexengine.pricing.surface import Surface

DAY = date(2027, 1, 11)
NEAR, MIDDLE, FAR = date(2027, 1, 21), date(2027, 1, 31), date(2027, 2, 20)


def settlement(expiry, strike, right, volatility):
    """The terms and the price of an option at this volatility, with the future at 230."""
    option = Option(right, "A", 230, strike, (expiry - DAY).days / 365, 0)
    terms = Terms(Future("LE", 2027, 4), expiry, Decimal(strike), right, "A")
    return terms, Decimal(option.valuation(volatility).value)


def surface(*settlements):
    return Surface(DAY, Decimal(230), dict(settlements), 0)


@pytest.mark.parametrize(
    ("strike", "expected"), [(100, 0.2), (220, 0.2), (225, 0.19), (240, 0.16), (300, 0.16)]
)
def test_volatility_is_straight_between_strikes_and_flat_beyond_them(strike, expected):
    smile = surface(settlement(FAR, 220, "P", 0.2), settlement(FAR, 240, "C", 0.16))
    assert smile.volatility(FAR, Decimal(strike)) == pytest.approx(expected)


def test_variance_is_straight_between_expiries_and_volatility_flat_beyond_them():
    both = surface(settlement(NEAR, 230, "C", 0.3), settlement(FAR, 230, "C", 0.2))
    variance = 10 * 0.3**2 + (40 * 0.2**2 - 10 * 0.3**2) / 3
    assert both.volatility(MIDDLE, Decimal(230)) == pytest.approx(sqrt(variance / 20))
    assert both.volatility(date(2027, 1, 12), Decimal(230)) == pytest.approx(0.3)
    assert both.volatility(date(2027, 4, 1), Decimal(230)) == pytest.approx(0.2)


def test_options_in_the_money_or_expiring_that_day_do_not_count():
    unusable = surface(settlement(FAR, 220, "C", 0.5), settlement(DAY, 230, "C", 0.5))
    assert unusable.volatility(FAR, Decimal(230)) is None


def test_at_the_money_the_put_and_the_call_count_equally():
    both = surface(settlement(FAR, 230, "C", 0.2), settlement(FAR, 230, "P", 0.18))
    assert both.volatility(FAR, Decimal(230)) == pytest.approx(0.19)


def test_a_price_that_implies_no_volatility_is_passed_over():
    terms, _ = settlement(FAR, 235, "C", 0.2)
    smile = surface(
        settlement(FAR, 230, "C", 0.2), (terms, Decimal(500)), settlement(FAR, 240, "C", 0.1)
    )
    assert smile.volatility(FAR, Decimal(235)) == pytest.approx(0.15)
