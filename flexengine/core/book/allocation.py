"""Shares a request out among responses, so that the minimum size strands as little as it can.

A response under the minimum is a closing order. A set of fills is lawful when:

- each fill is at least the minimum, or is the whole of a closing order, or is the last fill and
  leaves the requester flat; and
- nothing trades at a worse price while a response of the minimum or more gets no fill at a better
  one (no trade-through).

The allocation is the lawful set with the most contracts. Among those, it gives most to the first
response, then most to the second, and so on.

Taking responses in rank order is nearly always that set. When it would strand a remainder, a
dynamic programme searches the sets near it, in time that is linear in the responses.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Final

from flexengine.core.book.order_book import BookOrder

# The search takes back at most this many minimums from the rank-order fills. Only a request that
# would have to pass over that much in closing orders could gain by more.
_SEARCH_WIDTH: Final = 40
_WIDEST_SEARCH: Final = 10_000
# An owner's fill stops its closing order from closing, so only one of the two can trade. Both
# choices are tried for this many owners. For the rest, the earlier order is the one.
_MOST_ALTERNATIVES: Final = 3


class Response:
    """A resting order that a request may take. Equal `owner`s are one account."""

    def __init__(self, order: BookOrder, owner: object) -> None:
        self.order = order
        self.owner = owner
        self.key: int = order.key
        self.size: int = order.remaining


Fills = list[tuple[Response, int]]


def allocate(
    responses: Iterator[Response], quantity: int, minimum: int, flat_at: int, all_or_none: bool
) -> Fills:
    """Responses come best first. `flat_at` is the total that closes the requester out, or 0."""
    read: list[Response] = []
    fills = _in_rank_order(responses, quantity, minimum, read)
    if _total(fills) < quantity:
        return [] if all_or_none else fills
    last, size = fills[-1]
    if size >= minimum or size == last.size or flat_at == quantity:
        return fills
    read.extend(responses)
    fills = _best(read, quantity, minimum, flat_at, trade_through=False)
    if all_or_none and _total(fills) < quantity:
        fills = _best(read, quantity, minimum, 0, trade_through=True)
    return [] if all_or_none and _total(fills) < quantity else fills


def _total(fills: Fills) -> int:
    return sum([size for _, size in fills])


def _in_rank_order(
    responses: Iterator[Response], quantity: int, minimum: int, read: list[Response]
) -> Fills:
    """Fills each response as far as it can, whether or not the last fill is lawful."""
    fills: Fills = []
    filled: set[object] = set()
    for response in responses:
        read.append(response)
        if response.size >= minimum or response.owner not in filled:
            size = min(response.size, quantity)
            fills.append((response, size))
            filled.add(response.owner)
            quantity -= size
            if quantity == 0:
                break
    return fills


def _best(
    responses: list[Response], quantity: int, minimum: int, flat_at: int, trade_through: bool
) -> Fills:
    candidates = [
        _Search(responses, sizes, quantity, minimum, trade_through).best()
        for sizes in _alternatives(responses, minimum, trade_through)
    ]
    if 0 < flat_at < quantity:
        closing = dict(_in_rank_order(iter(responses), flat_at, minimum, []))
        candidates.append([closing.get(response, 0) for response in responses])
    _, best = max([(sum(each), each) for each in candidates])
    return [(response, size) for response, size in zip(responses, best, strict=True) if size]


def _alternatives(responses: list[Response], minimum: int, trade_through: bool) -> list[list[int]]:
    """What each response may give, for each way of choosing between an owner's orders."""
    sizes = [response.size for response in responses]
    earlier: dict[object, list[int]] = {}
    closers: set[object] = set()
    choices: list[tuple[int, list[int]]] = []
    for index, response in enumerate(responses):
        owner = response.owner
        if response.size >= minimum:
            earlier.setdefault(owner, []).append(index)
            continue
        ahead = earlier.get(owner, [])
        if ahead or owner in closers:
            sizes[index] = 0
        may_pass = bool(ahead) and (trade_through or responses[ahead[0]].key == response.key)
        if may_pass and owner not in closers and len(choices) < _MOST_ALTERNATIVES:
            choices.append((index, list(ahead)))
        closers.add(owner)
    found = []
    for count in range(len(choices) + 1):
        for chosen in combinations(choices, count):
            alternative = list(sizes)
            for closing, passed_over in chosen:
                alternative[closing] = responses[closing].size
                for index in passed_over:
                    alternative[index] = 0
            found.append(alternative)
    return found


class _Search:
    """Finds the best lawful fills when each response may give up to its entry in `sizes`.

    The baseline takes whole responses in rank order while they fit. A set of totals is an int:
    bit `width + n` is set if the responses from some place on can give n more than their baseline.
    """

    def __init__(
        self,
        responses: list[Response],
        sizes: list[int],
        quantity: int,
        minimum: int,
        trade_through: bool,
    ) -> None:
        self._responses = responses
        self._sizes = sizes
        self._minimum = minimum
        self._trade_through = trade_through
        self._width = min(quantity, max(2 * minimum, min(_SEARCH_WIDTH * minimum, _WIDEST_SEARCH)))
        self._mask = (1 << (2 * self._width + 1)) - 1
        self._baseline = [0] * len(sizes)
        self._shortfall = quantity
        for index, size in enumerate(sizes):
            if size > self._shortfall:
                break
            self._baseline[index] = size
            self._shortfall -= size
        # The totals after each response: if any price may trade, and if only its own still may.
        self._any_price = [0] * len(sizes)
        self._same_price = [0] * len(sizes)

    def best(self) -> list[int]:
        reachable = self._find_totals() & ((2 << (self._width + self._shortfall)) - 1)
        fills = [0] * len(self._sizes)
        wanted = reachable.bit_length() - 1
        passed_over = False
        for index in range(len(fills) if reachable else 0):
            after = self._same_price[index] if passed_over else self._any_price[index]
            fills[index] = self._largest_fill(index, wanted, after)
            wanted -= fills[index] - self._baseline[index]
            passed_over = passed_over or (fills[index] == 0 and self._is_protected(index))
            if passed_over and self._ends_its_price(index):
                break
        return fills

    def _find_totals(self) -> int:
        """Works back from the last response, and returns the totals that all can give."""
        any_price = same_price = nothing = 1 << self._width
        for index in range(len(self._sizes) - 1, -1, -1):
            if self._ends_its_price(index):
                same_price = nothing
            self._any_price[index], self._same_price[index] = any_price, same_price
            baseline = self._baseline[index]
            unfilled = same_price if self._is_protected(index) else any_price
            any_price = self._filled(index, any_price) | unfilled >> baseline
            same_price = self._filled(index, same_price) | same_price >> baseline
            nothing >>= baseline
        return any_price

    def _filled(self, index: int, after: int) -> int:
        """The totals in which this response gets a fill, given those of the ones after it."""
        size, baseline, reach = self._sizes[index], self._baseline[index], 2 * self._width
        low = max(min(size, self._minimum) - baseline, -reach)
        high = min(size - baseline, reach)
        if size == 0 or low > high:
            return 0
        # Doubling covers every shift from low to high in a few steps.
        totals, covered = after, 1
        while covered <= high - low:
            step = min(covered, high - low + 1 - covered)
            totals |= totals << step
            covered += step
        return (totals << low if low >= 0 else totals >> -low) & self._mask

    def _largest_fill(self, index: int, wanted: int, after: int) -> int:
        """The most that this response can give while those after it make up the bit `wanted`."""
        size, baseline = self._sizes[index], self._baseline[index]
        lowest_bit = max(wanted + baseline - size, 0)
        possible = after >> lowest_bit
        bit = lowest_bit + (possible & -possible).bit_length() - 1
        fill = wanted + baseline - bit
        return fill if possible and fill >= min(size, self._minimum) else 0

    def _is_protected(self, index: int) -> bool:
        """Whether leaving this response unfilled forbids trading at a worse price."""
        return not self._trade_through and self._responses[index].size >= self._minimum

    def _ends_its_price(self, index: int) -> bool:
        responses = self._responses
        return index + 1 == len(responses) or responses[index + 1].key != responses[index].key
