from decimal import Decimal, localcontext

import pytest

from flexengine.pricing.rounding import nearest_tick, on_tick, to_places
from tests.support.numbers import AWKWARD_CONTEXT

TICK = Decimal("0.025")


@pytest.mark.parametrize(
    ("value", "price"), [(2.512, "2.5"), (2.5125, "2.525"), (0.012, "0"), (-2.5125, "-2.525")]
)
def test_a_value_midway_between_ticks_rounds_away_from_zero(value, price):
    assert str(nearest_tick(value, TICK)) == price


def test_rounding_does_not_depend_on_the_programs_decimal_context():
    with localcontext(AWKWARD_CONTEXT):
        prices = [on_tick(231.26, TICK, "sell"), nearest_tick(231.26, TICK), to_places(231.26, 4)]
    assert [str(price) for price in prices] == ["231.275", "231.25", "231.26"]
