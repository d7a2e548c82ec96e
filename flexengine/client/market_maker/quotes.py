"""The prices and sizes that the reference market maker wants to show in one product."""

from collections.abc import Mapping
from decimal import Decimal
from math import inf

from flexengine.client.client import Client
from flexengine.client.market_maker.settings import MakerSettings
from flexengine.client.market_maker.values import Values, Worth, parts_of
from flexengine.contracts.prices import EXACT
from flexengine.contracts.strategies import Strategy
from flexengine.core.commands import Side
from flexengine.pricing.rounding import on_tick

# Price and quantity, for each side that is shown.
Sides = dict[Side, tuple[Decimal, int]]

# The venue weighs options by yesterday's risk factors, not by these deltas, so room is left.
_SHARE_OF_LIMIT = 0.9
_AT_THE_MONEY_DELTA = 0.5
# An option that comes with its hedge brings no delta, so a maker that hedges quotes it tighter.
_HEDGED_SPREAD = 0.6
_HEDGED_DELTA = 0.1


class QuoteBuilder:
    """One round of quotes. Working quotes count towards a position limit, so each uses up room."""

    def __init__(
        self, settings: MakerSettings, client: Client, values: Values, product: str
    ) -> None:
        self._settings = settings
        self._client = client
        self._product = client.products[product]
        self._held = values.held_deltas(product)
        self._net_delta = sum(self._held.values())
        # Futures equivalents left under the position limit, by future and by whether they are long.
        self._room: dict[tuple[str, bool], float] = {}
        for future in self._product.futures:
            limit = future.limit * _SHARE_OF_LIMIT if future.limit else inf
            held = self._held.get(future.future, 0)
            self._room[future.future, True] = limit - held
            self._room[future.future, False] = limit + held

    def sides(self, symbol: str, worth: Worth, asked: Mapping[Side, int]) -> Sides:
        """`asked` is how many contracts RFQs want from each of the maker's sides."""
        parts, sides = parts_of(symbol), {}
        for side, price in self._prices(parts, worth).items():
            if quantity := self._quantity(parts, worth, side, asked.get(side, 0)):
                for future, delta in worth.deltas.items():
                    self._room[future, delta * _sign(side) > 0] -= quantity * abs(delta)
                sides[side] = (price, quantity)
        return sides

    def _prices(self, parts: Strategy, worth: Worth) -> dict[Side, Decimal]:
        settings, tick = self._settings, self._product.tick
        share = settings.spread
        if settings.max_delta and parts.hedge and abs(worth.delta) < _HEDGED_DELTA:
            share *= _HEDGED_SPREAD
        spread = max(worth.largest_leg * share, 2 * float(tick))
        middle = worth.value - settings.skew * self._lean(parts, worth) * spread
        bid = on_tick(middle - spread / 2, tick, "buy")
        ask = on_tick(middle + spread / 2, tick, "sell")
        if any(leg.ratio < 0 for leg in parts.legs):
            return {"buy": bid, "sell": ask}
        # Each leg trades at a tick or more.
        lowest = EXACT.multiply(tick, sum(leg.ratio for leg in parts.legs))
        return {"buy": bid, "sell": ask} if bid >= lowest else {"sell": max(ask, lowest)}

    def _lean(self, parts: Strategy, worth: Worth) -> float:
        """Above zero if buying would add to the risk that the maker has. 1 is at its limit."""
        settings = self._settings
        held = sum(leg.ratio * self._client.position(leg.series) for leg in parts.legs)
        lean = held / settings.max_position
        if settings.max_delta:
            used = max(-1.0, min(1.0, self._net_delta / settings.max_delta))
            lean += used * worth.delta / _AT_THE_MONEY_DELTA
        return lean

    def _quantity(self, parts: Strategy, worth: Worth, side: Side, asked: int) -> int:
        """Rule 31.B: the minimum or more, or else exactly what closes a position in a series."""
        settings, sign = self._settings, _sign(side)
        minimum = self._product.minimum if self._product.flexible or parts.hedge else 1
        bounds: list[float] = [max(settings.size, minimum, min(asked, settings.max_size))]
        for ratio, series in parts.legs:
            held = self._client.position(series) * sign * (1 if ratio > 0 else -1)
            bounds.append((settings.max_position - held) / abs(ratio))
        for future, delta in worth.deltas.items():
            if delta:
                bounds.append(self._room[future, delta * sign > 0] / abs(delta))
        if settings.max_delta and (delta := worth.delta * sign):
            towards = self._net_delta if delta > 0 else -self._net_delta
            bounds.append((settings.max_delta - towards) / abs(delta))
        quantity = int(min(bounds))
        if quantity >= minimum:
            return quantity
        is_series = len(parts.legs) == 1 and parts.hedge is None
        closing = -self._client.position(parts.legs[0].series) * sign if is_series else 0
        return closing if 0 < closing <= quantity else 0


def _sign(side: Side) -> int:
    return 1 if side == "buy" else -1
