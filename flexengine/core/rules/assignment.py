"""Rule 02.B: assignment by random selection."""

from random import Random
from typing import Final

_RESOLUTION: Final = 1 << 53


def assign(exercised: int, shorts: list[int], seed: int) -> list[int]:
    """How many of each short position are assigned. Every short contract is equally likely.

    This is selection sampling. It uses only `random()`, the one method whose sequence Python
    keeps the same from version to version.
    """
    draw = Random(seed).random
    left = sum(shorts)
    if exercised == left:
        return shorts
    assigned = []
    for short in shorts:
        chosen = 0
        for _ in range(short if exercised else 0):
            if int(draw() * _RESOLUTION) * left < exercised * _RESOLUTION:
                chosen += 1
                exercised -= 1
            left -= 1
        assigned.append(chosen)
    return assigned
