"""Rule 02.B: each short contract is equally likely to be assigned."""

from collections import Counter
from math import comb

from flexengine.core.clearing.assignment import assign
from tests.support.desk import Desk, of_type

STANDARD = "LEG27-20270205-230-C-A"


def chi_square(observed, expected):
    return sum((observed[key] - count) ** 2 / count for key, count in expected.items())


def assigned_by_a_venue(seed, exercised):
    desk = Desk(seed=seed)
    for seller, quantity in {"b": 10, "c": 30, "d": 60}.items():
        deal = {"series": STANDARD, "buyer": "a", "seller": seller, "quantity": quantity}
        desk.do("official", "record_trade", id=seller, price=2, **deal)
    desk.do("a", "exercise", id="x", series=STANDARD, quantity=exercised)
    return {event.account: event.quantity for event in of_type(desk.go_to("20:00"), "assigned")}


def test_assignment_is_proportional_to_short_positions():
    totals = Counter()
    for seed in range(120):
        totals.update(assigned_by_a_venue(seed, 10))
    assert totals.total() == 1200
    # Two degrees of freedom: a fair draw exceeds 13.8 once in a thousand.
    assert chi_square(totals, {"b": 120, "c": 360, "d": 720}) < 13.8


def test_it_is_a_draw_of_contracts_and_not_a_share_out():
    draws = 6000
    counts = Counter(assign(4, [3, 4, 5], seed)[1] for seed in range(draws))
    hypergeometric = {k: draws * comb(4, k) * comb(8, 4 - k) / comb(12, 4) for k in range(5)}
    # Four degrees of freedom, at the same one in a thousand.
    assert chi_square(counts, hypergeometric) < 18.5


def test_nobody_is_assigned_more_than_they_are_short():
    for exercised in range(13):
        assigned = assign(exercised, [3, 4, 5], seed=exercised)
        assert sum(assigned) == exercised
        assert all(n <= short for n, short in zip(assigned, [3, 4, 5], strict=True))


def test_a_seed_reproduces_its_assignment():
    assert assigned_by_a_venue(7, 40) == assigned_by_a_venue(7, 40) != assigned_by_a_venue(8, 40)
