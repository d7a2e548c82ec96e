"""The edges of what a product file may say."""

import pytest

from flexengine.contracts.catalog import standard_products
from flexengine.contracts.product import Exercise, Flexible
from flexengine.inputs.problems import InputError
from tests.support.desk import make_setup


def last_day(day):
    return {"last_trading_days": {"future": {"2027-04": day}}}


@pytest.mark.parametrize(
    ("taken", "refused", "cause"),
    [
        ({"hours": {"closes": "08:31"}}, {"hours": {"closes": "08:30"}}, "should be before closes"),
        (
            {"futures": {"lowest_price": 999}},
            {"futures": {"lowest_price": 1000}},
            "below highest_price",
        ),
        (
            {"futures": {"highest_price": 100_000}},
            {"futures": {"highest_price": 100_001}},
            "finest strike step is too small",
        ),
        (last_day("2027-06-02"), last_day("2027-06-03"), "within 62 days"),
    ],
)
def test_a_value_at_its_bound_is_taken_and_the_next_is_refused(taken, refused, cause):
    make_setup(products={"LE": taken})
    with pytest.raises(InputError, match=cause):
        make_setup(products={"LE": refused})


def test_what_a_product_file_leaves_out_is_as_for_cattle():
    cattle = standard_products()[0]
    assert Exercise(rule="101A02.A") == cattle.exercise
    assert Flexible(permitted=True, strike_step="0.25", highest_strike=1000) == cattle.flexible
