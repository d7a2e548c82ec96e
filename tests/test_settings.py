from datetime import time

import pytest

from flexengine.inputs.problems import InputError
from tests.support.desk import make_setup


def cattle(**changes):
    return make_setup(products={"LE": changes}).products[0]


def test_false_removes_a_value_and_leaves_its_neighbours():
    product = cattle(limits={"contracts": False}, exercise={"corrections": False})
    assert (product.limits.contracts, product.limits.rule) == (None, "101A01.F")
    assert product.exercise.corrections is False


def test_an_hour_may_have_one_digit():
    assert cattle(hours={"opens": "8:00"}).hours.opens == time(8)


def last(kind, key, day):
    return {"last_trading_days": {kind: {key: day}}}


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"name": ""}, "name", "at least 1 character"),
        ({"futures": {"lowest_price": 9999}}, "futures.lowest_price", "below highest_price"),
        ({"futures": {"months": "G J"}}, "futures.months", "month codes"),
        ({"premium": {"tick": "1e-10"}}, "premium.tick", "greater than or equal"),
        ({"strikes": {"weekly": []}}, "options.weeklies", "strikes.weekly"),
        ({"strikes": {"weekly": [{"step": 1, "width": 1001}]}}, "strikes", "at most 1000"),
        ({"hours": {"open": "08:00"}}, "hours.open", "should be a list"),
        ({"hours": {"early_closes": {"2027-01-12": "08:30"}}}, "2027-01-12", "after LE opens"),
        (last("regular", "2027-13", "2027-02-04"), "2027-13", "should be a month"),
        (last("weekly", "2027-01-14", "2027-01-13"), "2027-01-14", "weekly's Friday"),
        (last("weekly", "2027-01", "2027-01-13"), "2027-01", "named by its Friday"),
        (last("regular", "2027-03", "2027-03-04"), "2027-03", "no regular contract"),
        (last("serial", "2027-02", "2027-02-04"), "2027-02", "no serial contract"),
        (last("regular", "2027-02", "2027-02-06"), "2027-02", "not a business day"),
        (last("future", "2027-02", "2027-04-05"), "2027-02", "within 62 days"),
        (last("regular", "2027-02", "2027-03-01"), "2027-02", "after its future"),
        (last("future", "2027-02", "2027-02-04"), "2027-02", "after its future"),
    ],
)
def test_an_impossible_product_is_refused_at_its_field(changes, field, cause):
    with pytest.raises(InputError) as caught:
        cattle(**changes)
    (problem,) = caught.value.problems
    assert problem.field.startswith("products.LE.")
    assert problem.field.endswith(field)
    assert cause in problem.message


def test_an_option_may_expire_with_its_future():
    assert cattle(**last("regular", "2027-02", "2027-02-26")).last_trading_days
