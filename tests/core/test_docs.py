"""The examples in the pages on private limits and strategies."""

import pytest

from flexengine.replay import loads, run
from tests.client.test_docs import example
from tests.support.desk import of_type


@pytest.mark.parametrize("page", ["docs/requests.md", "docs/strategies.md"])
def test_the_pages_scenario_passes(page):
    assert run(loads(example(page, "steps:"))).failures == []


def test_a_visible_price_costs_what_the_page_says():
    def premium(scenario):
        return sum(trade.premium for trade in of_type(run(loads(scenario)).events, "trade"))

    private = example("docs/requests.md", "steps:")
    assert premium(private.replace("limit:", "price:")) - premium(private) == 20_400
