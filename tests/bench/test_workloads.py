from collections import Counter

import pytest

from bench.measure import WrongResult
from bench.workloads import amend_mix, design_mix


@pytest.mark.parametrize(
    ("mix", "percentages"),
    [
        (design_mix, {"place": 65, "cancel": 35}),
        (amend_mix, {"amend": 82, "place": 9, "cancel": 6, "ioc": 3}),
    ],
)
def test_a_mix_keeps_its_proportions_and_its_book(mix, percentages):
    workload = mix(20_000)
    counts = Counter(step.action for step in workload.steps)
    assert {action: n / 200 for action, n in counts.items()} == pytest.approx(percentages, abs=1)
    assert workload.resting == pytest.approx(1_000, abs=100)


def test_a_tenth_of_the_first_mix_is_marketable():
    takers = {fill.incoming for fill in design_mix(20_000).fills}
    assert len(takers) == pytest.approx(2_000, rel=0.1)


@pytest.mark.parametrize(
    ("book", "mix"),
    [
        ("core", design_mix),
        ("core", amend_mix),
        ("liquibook", design_mix),
        ("liquibook", amend_mix),
        ("liquibook_premade", amend_mix),
    ],
)
def test_a_book_is_timed_only_if_its_fills_are_right(book, mix):
    pytest.importorskip("liquibook")
    from bench import core

    time_book, workload = getattr(core, f"time_{book}"), mix(1_000)
    assert time_book(workload) >= 0
    workload.fills[-1] = workload.fills[-1]._replace(quantity=1)
    with pytest.raises(WrongResult, match="fills differ"):
        time_book(workload)
