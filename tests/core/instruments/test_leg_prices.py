"""Splitting a strategy's price among its legs, in ticks."""

import itertools
import math
import random

import pytest

from flexengine.core.instruments.leg_prices import can_add_up, leg_prices


def test_cmes_condor_prints_its_published_leg_prices():
    tick, values = 25, [2900, 2550, 2150, 1850]
    prices = leg_prices([1, -1, -1, 1], [value // tick for value in values], 175 // tick)
    assert [price * tick for price in prices] == [2950, 2525, 2125, 1875]


def test_a_price_equal_to_the_value_leaves_each_leg_at_its_own():
    assert leg_prices([1, -2, 1], [90, 50, 20], 10) == [90, 50, 20]


def test_what_is_left_over_goes_to_the_first_leg_that_can_take_it():
    assert leg_prices([2, -1], [50, 40], 61) == [50, 39]


def test_no_leg_goes_below_one_tick():
    assert leg_prices([1, -1], [10, 2], 30) == [31, 1]
    assert leg_prices([1, 1], [0, 100], 2) == [1, 1]


@pytest.mark.parametrize("ratios", [[1, 1], [2, 3], [3, 5], [4, 6, 9]])
def test_a_price_is_lawful_just_when_some_leg_prices_add_up_to_it(ratios):
    every = itertools.product(range(1, 21), repeat=len(ratios))
    sums = {sum(map(math.prod, zip(ratios, prices, strict=True))) for prices in every}
    assert {net for net in range(-5, 41) if can_add_up(ratios, net)} == sums & set(range(41))


@pytest.mark.parametrize("seed", range(4))
def test_leg_prices_are_positive_and_add_up_exactly(seed):
    draw, checked = random.Random(seed), 0
    for _ in range(500):
        signs = draw.choice([[1], [1, -1]])
        others = [draw.choice(signs) * draw.randint(1, 20) for _ in range(draw.randint(1, 19))]
        ratios = [draw.randint(1, 20), *others[: draw.choice([1, 2, 3, 19])]]
        values = [draw.choice([0, 1, draw.randint(1, 2_000)]) for _ in ratios]
        net = draw.randint(-50, 500) * draw.choice([1, 1, 1_000])
        if math.gcd(*ratios) == 1 and can_add_up(ratios, net):
            prices = leg_prices(ratios, values, net)
            assert min(prices) >= 1
            assert sum(map(math.prod, zip(ratios, prices, strict=True))) == net
            checked += 1
    assert checked > 300
