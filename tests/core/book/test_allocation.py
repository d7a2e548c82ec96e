"""Allocation beside a search of every possible set of fills."""

import itertools
import os
import random

import pytest

from flexengine.core.book.allocation import Response, allocate
from flexengine.core.book.order_book import BookOrder

SEEDS = range(int(os.environ.get("FLEXENGINE_SEEDS", "4")))


def offers(*entries):
    """Each is a price, a size and, if it matters, an owner."""
    return [
        Response(BookOrder(-price, size), owner[0] if owner else object())
        for price, size, *owner in entries
    ]


def allocated(responses, quantity, minimum=10, flat_at=0, all_or_none=False):
    fills = dict(allocate(iter(responses), quantity, minimum, flat_at, all_or_none))
    return [fills.get(response, 0) for response in responses]


def meets_the_minimum(responses, sizes, minimum, flat_at):
    fills = [(response, size) for response, size in zip(responses, sizes, strict=True) if size]
    for place, (response, size) in enumerate(fills):
        is_closing = response.size < minimum
        if is_closing and any(earlier.owner == response.owner for earlier, _ in fills[:place]):
            return False
        leaves_flat = place == len(fills) - 1 and sum(sizes) == flat_at
        if not (size >= minimum or size == response.size or leaves_flat):
            return False
    return True


def trades_through(responses, sizes, minimum):
    pairs = list(zip(responses, sizes, strict=True))
    traded = [response.key for response, size in pairs if size]
    passed = [response.key for response, size in pairs if not size and response.size >= minimum]
    return bool(traded and passed) and max(passed) > min(traded)


def by_brute_force(responses, quantity, minimum, flat_at, all_or_none):
    every = itertools.product(*(range(response.size + 1) for response in responses))
    sized = [
        sizes
        for sizes in every
        if (sum(sizes) == quantity if all_or_none else sum(sizes) <= quantity)
        and meets_the_minimum(responses, sizes, minimum, flat_at)
    ]
    lawful = [sizes for sizes in sized if not trades_through(responses, sizes, minimum)]
    nothing = [0] * len(responses)
    return list(max(lawful or sized, key=lambda sizes: (sum(sizes), sizes), default=nothing))


def random_book(draw, minimum, most):
    """An owner's closing orders are all the size of its position."""
    positions = {owner: draw.randint(1, minimum - 1) for owner in "abcd"}
    entries = []
    for price in sorted(draw.choices([1, 1, 2, 3], k=draw.randint(1, most))):
        owner = draw.choice("abcd")
        size = draw.choice([positions[owner], minimum, draw.randint(minimum, 2 * minimum)])
        entries.append((price, size, owner))
    return offers(*entries)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("minimum", "most_responses", "books"), [(4, 5, 150), (10, 3, 100)])
def test_allocation_equals_a_brute_force_search(seed, minimum, most_responses, books):
    draw = random.Random(seed)
    for _ in range(books):
        responses = random_book(draw, minimum, most_responses)
        quantity = draw.randint(1, sum(response.size for response in responses) + 2)
        flat_at = draw.choice([0, 0, quantity, draw.randint(1, quantity + 2)])
        terms = (quantity, minimum, flat_at, draw.random() < 0.3)
        assert allocated(responses, *terms) == by_brute_force(responses, *terms)


def test_the_first_response_gives_way_so_that_nothing_is_stranded():
    assert allocated(offers((1, 20), (2, 20)), 25) == [15, 10]


def test_a_better_price_is_not_traded_through_to_fill_more():
    assert allocated(offers((1, 10), (2, 50)), 15) == [10, 0]


def test_all_or_none_trades_through_if_nothing_else_stands_in_its_way():
    assert allocated(offers((1, 10), (2, 50)), 15, all_or_none=True) == [0, 15]
    assert allocated(offers((1, 10), (2, 10)), 15, all_or_none=True) == [0, 0]


def test_a_last_fill_may_be_small_if_it_leaves_the_requester_flat():
    assert allocated(offers((1, 10), (2, 10)), 15, flat_at=15) == [10, 5]
    assert allocated(offers((1, 10), (2, 10)), 17, flat_at=13) == [10, 3]


def test_an_owners_closing_order_is_taken_instead_of_its_larger_one_to_fill_more():
    assert allocated(offers((1, 10, "x"), (1, 10, "y"), (1, 5, "x")), 15) == [0, 10, 5]


def test_the_only_response_with_room_gives_way_however_far_back_it_is():
    responses = offers((1, 17), *[(price, 10) for price in range(2, 3_002)])
    assert allocated(responses, 20_013) == [13] + [10] * 2_000 + [0] * 1_000
