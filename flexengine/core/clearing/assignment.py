"""Rule 02.B: assignment by random selection."""

from random import Random
from typing import Final

# `random()` is the one method whose sequence Python keeps the same from version to version.
_RESOLUTION: Final = 1 << 53
# The weight of the likeliest outcome. Weights are whole numbers, so that every machine agrees.
_LIKELIEST: Final = 1 << 80


def assign(exercised: int, shorts: list[int], seed: int) -> list[int]:
    """How many of each short position are assigned. Every short contract is equally likely."""
    draw = Random(seed).random
    others = sum(shorts)
    assigned = []
    for short in shorts:
        others -= short
        chosen = _hypergeometric(exercised, short, others, int(draw() * _RESOLUTION))
        assigned.append(chosen)
        exercised -= chosen
    return assigned


def _hypergeometric(drawn: int, own: int, others: int, draw: int) -> int:
    """How many of `drawn` contracts fall among `own`, for a `draw` below the resolution.

    It weighs only the outcomes near the likeliest, so a vast position cannot hold up the run.
    """
    likeliest = (drawn + 1) * (own + 1) // (own + others + 2)
    fewer = _tail(drawn, others, own, drawn - likeliest)
    weights = [*reversed(fewer), _LIKELIEST, *_tail(drawn, own, others, likeliest)]
    left = draw * sum(weights) // _RESOLUTION
    index = 0
    while left >= weights[index]:
        left -= weights[index]
        index += 1
    return likeliest - len(fewer) + index


def _tail(drawn: int, own: int, others: int, count: int) -> list[int]:
    """The weights of the outcomes above `count`, until they vanish."""
    weights: list[int] = []
    weight = _LIKELIEST
    while True:
        weight *= (own - count) * (drawn - count)
        count += 1
        weight //= count * (others - drawn + count)
        if not weight:
            return weights
        weights.append(weight)
