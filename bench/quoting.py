"""A market maker's load: ten makers re-quote every series whenever the future moves.

Each series follows the future by its delta, so about 42% of sides do not change in a move. The
future stays within the narrowest spread, so no quote trades however the makers interleave.
"""

import random
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from bench.market import TICK, flexible_series
from bench.workloads import LOT

MAKERS = 10
SERIES = 500

_RANGE_TICKS = 4
_STEPS = (-2, -1, -1, 1, 1, 2)


class Prices(NamedTuple):
    """One maker's quote in one series, in ticks."""

    bid: int
    ask: int
    quantity: int


# Each maker's quotes, in the order of the series.
Sweep = list[list[Prices]]


class Quoting:
    def __init__(self, series: int = SERIES, *, seed: int = 1) -> None:
        self.symbols = flexible_series(series)
        self._random = draw = random.Random(seed)
        self._values = [(draw.uniform(40, 400), draw.uniform(0.05, 0.85)) for _ in self.symbols]
        self._future = 0
        self._ids = 0

    def sweeps(self, count: int) -> Iterator[Sweep]:
        for _ in range(count):
            while abs(moved := self._future + self._random.choice(_STEPS)) > _RANGE_TICKS:
                pass
            self._future = moved
            values = [round(value + delta * moved) for value, delta in self._values]
            yield [_quotes(maker, values) for maker in range(MAKERS)]

    def quotes(self, prices: list[Prices]) -> list[dict[str, Any]]:
        return [
            {
                "series": symbol,
                "bid": str(bid * TICK),
                "bid_quantity": quantity,
                "ask": str(ask * TICK),
                "ask_quantity": quantity,
            }
            for symbol, (bid, ask, quantity) in zip(self.symbols, prices, strict=True)
        ]

    def mass_quote(self, prices: list[Prices], *, in_place: bool) -> dict[str, Any]:
        """The release knows no `in_place`, so the field is there only when it is on."""
        command = {"type": "mass_quote", **self.new_ids(), "quotes": self.quotes(prices)}
        return command | {"in_place": True} if in_place else command

    def place_quotes(self, prices: list[Prices]) -> list[dict[str, Any]]:
        return [{"type": "place_quote", **self.new_ids(), **each} for each in self.quotes(prices)]

    def new_ids(self) -> dict[str, str]:
        """As long as those that our own client makes."""
        self._ids += 2
        return {"id": f"0123456789ab-{self._ids}", "request_id": f"0123456789ab-{self._ids + 1}"}


def unchanged_share(sweeps: list[Sweep]) -> float:
    same = [
        before == after
        for earlier, later in pairwise(sweeps)
        for before, after in zip(earlier[0], later[0], strict=True)
    ]
    return sum(same) / len(same)


def _quotes(maker: int, values: list[int]) -> list[Prices]:
    away, quantity = _RANGE_TICKS + 1 + maker // 2, LOT * (1 + maker % 3)
    return [Prices(value - away, value + away, quantity) for value in values]
