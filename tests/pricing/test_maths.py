import math
from random import Random

import pytest

from flexengine.pricing import maths


def samples(low, high):
    random = Random(1)
    return [random.uniform(low, high) for _ in range(2_000)]


def test_the_exponential_agrees_with_the_standard_library():
    for x in [0.0, *samples(-600, 600), *samples(-1, 1), *samples(-1e-9, 1e-9)]:
        assert math.isclose(maths.exp(x), math.exp(x), rel_tol=1e-15)
        assert math.isclose(maths.expm1(x), math.expm1(x), rel_tol=2e-15)


def test_the_logarithm_agrees_with_the_standard_library():
    for x in [1.0, *samples(1e-6, 1e6), *samples(0.5, 2), *samples(0.999999, 1.000001)]:
        assert math.isclose(maths.log(x), math.log(x), rel_tol=1e-15)


def test_the_normal_distribution_agrees_with_the_standard_library():
    for x in [0.0, -1e9, 1e9, *samples(-40, 40), *samples(-4, 4)]:
        assert maths.normal(x) == pytest.approx(math.erfc(-x / math.sqrt(2)) / 2, abs=1e-15)
