"""Splits a strategy's net price among its legs. Every price here is a whole number of ticks.

Each leg starts from its value. The difference from the net price is spread evenly over the legs,
and what is left over goes to the first leg that can take it. No leg goes below one tick.
"""

from flexengine.contracts.strategies import MAX_RATIO


def can_add_up(ratios: list[int], net: int) -> bool:
    """Whether any leg prices give this net price. The ratios are in lowest terms."""
    if min(ratios) < 0:
        return True
    spare = net - sum(ratios)
    # Every number above the square of the largest ratio is a sum of the ratios.
    if not 0 <= spare <= MAX_RATIO**2:
        return spare >= 0
    sums = {0}
    for total in range(1, spare + 1):
        if any(total - ratio in sums for ratio in ratios):
            sums.add(total)
    return spare in sums


def leg_prices(ratios: list[int], values: list[int], net: int) -> list[int]:
    """The net price must be one that `can_add_up`."""
    prices = [max(value, 1) for value in values]
    left = net - sum([ratio * price for ratio, price in zip(ratios, prices, strict=True)])
    left = _spread_evenly(ratios, prices, left)
    for index, ratio in enumerate(ratios):
        if left % ratio == 0 and prices[index] + left // ratio >= 1:
            prices[index] += left // ratio
            return prices
    furthest = 1
    while not _share_out(ratios, prices, left, furthest):
        furthest *= 2
    return prices


def _spread_evenly(ratios: list[int], prices: list[int], left: int) -> int:
    """Moves the legs by equal steps, each only as far as one tick. Returns what is left over."""
    while True:
        rising = [ratio * left > 0 for ratio in ratios]
        movable = [index for index in range(len(ratios)) if rising[index] or prices[index] > 1]
        step = abs(left) // sum([abs(ratios[index]) for index in movable]) if movable else 0
        if step == 0:
            return left
        for index in movable:
            move = step if rising[index] else -min(step, prices[index] - 1)
            prices[index] += move
            left -= ratios[index] * move


def _share_out(ratios: list[int], prices: list[int], left: int, furthest: int) -> bool:
    """For a leftover that no one leg can take. Each moves up to `furthest`, the last least."""
    moves = [sorted(range(max(-furthest, 1 - price), furthest + 1), key=abs) for price in prices]
    # Bit `zero + n` of an entry is set if the legs before that place can take n between them.
    zero = furthest * sum([abs(ratio) for ratio in ratios]) + abs(left)
    reachable = [1 << zero]
    for ratio, choices in zip(ratios, moves, strict=True):
        totals = 0
        for move in choices:
            shift = ratio * move
            totals |= reachable[-1] << shift if shift >= 0 else reachable[-1] >> -shift
        reachable.append(totals)
    if not _has(reachable[-1], zero + left):
        return False
    for index in range(len(ratios) - 1, -1, -1):
        for move in moves[index]:
            if _has(reachable[index], zero + left - ratios[index] * move):
                prices[index] += move
                left -= ratios[index] * move
                break
    return True


def _has(bits: int, bit: int) -> bool:
    return bit >= 0 and (bits >> bit) & 1 == 1
