"""What the reference market maker takes each series and strategy to be worth."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from flexengine.client.client import Client
from flexengine.client.errors import ClientError
from flexengine.client.market_maker.settings import MakerSettings
from flexengine.client.valuation import fair_value
from flexengine.contracts.strategies import Leg, Strategy, is_strategy, parse_strategy
from flexengine.inputs.problems import InputError


class Worth(NamedTuple):
    """One series or strategy, as its buyer holds it."""

    value: float
    # The value of its dearest leg. A spread is a share of this, since a net value may be zero.
    largest_leg: float
    # Futures equivalents, by future.
    deltas: dict[str, float]

    @property
    def delta(self) -> float:
        return sum(self.deltas.values())


class Values:
    """Values at the venue's volatilities, which are fetched once and kept until new settlements.

    The model runs here, so a move in a future needs no request to the venue.
    """

    def __init__(self, settings: MakerSettings, client: Client) -> None:
        self._settings = settings
        self._client = client
        self._volatilities: dict[str, float | None] = {}
        # The futures with no option settlements, whose series all have the product's volatility.
        self._flat: set[str] = set()
        # Each held series' delta, with the futures price and the hour for which it was worked out.
        self._deltas: dict[str, tuple[tuple[Decimal | None, datetime], float]] = {}

    async def fetch_volatilities(self, symbols: Iterable[str]) -> None:
        if self._settings.volatility is not None:
            return
        for series in [leg.series for symbol in symbols for leg in parts_of(symbol).legs]:
            if series in self._volatilities or _future_under(series) in self._flat:
                continue
            # With no answer, as from a venue that has no values, the product's volatility serves.
            self._volatilities[series] = None
            with suppress(ClientError, InputError):
                view = await self._client.fetch_value(series)
                if view.volatility_source == "product":
                    self._flat.add(_future_under(series))
                elif view.volatility is not None:
                    self._volatilities[series] = float(view.volatility)

    def forget_volatilities(self) -> None:
        self._volatilities.clear()
        self._flat.clear()

    def of(self, symbol: str) -> Worth | None:
        """None if a future has no price, or there is no volatility to use."""
        legs, hedge = parts_of(symbol)
        value = largest_leg = 0.0
        deltas: dict[str, float] = {}
        for ratio, series in legs:
            volatility = self._volatilities.get(series, self._settings.volatility)
            leg = fair_value(self._client, series, volatility=volatility, rate=self._settings.rate)
            if leg is None:
                return None
            value += ratio * leg.value
            largest_leg = max(largest_leg, abs(ratio) * leg.value)
            future = _future_under(series)
            deltas[future] = deltas.get(future, 0) + ratio * leg.delta
        if hedge is not None:
            view = self._client.future(hedge.future)
            if view is None or view.price is None:
                return None
            value += float(hedge.delta) * (float(view.price) - float(hedge.price))
            deltas[hedge.future] = deltas.get(hedge.future, 0) + float(hedge.delta)
        return Worth(value, largest_leg, deltas)

    def held_deltas(self, product: str) -> dict[str, float]:
        """The account's futures equivalents in each of a product's futures."""
        prices = {each.future: each.price for each in self._client.products[product].futures}
        hour = self._client.now.replace(minute=0, second=0, microsecond=0)
        deltas: dict[str, float] = {}
        positions = self._client.positions
        for held in positions:
            future = _future_under(held.symbol)
            if future in prices:
                is_future = held.symbol == future
                delta = 1 if is_future else self._delta(held.symbol, (prices[future], hour))
                deltas[future] = deltas.get(future, 0) + held.quantity * delta
        for series in self._deltas.keys() - {held.symbol for held in positions}:
            del self._deltas[series]
        return deltas

    def _delta(self, series: str, market: tuple[Decimal | None, datetime]) -> float:
        known = self._deltas.get(series)
        if known is None or known[0] != market:
            worth = self.of(series)
            known = self._deltas[series] = (market, worth.delta if worth else 0)
        return known[1]


def parts_of(symbol: str) -> Strategy:
    """A series is a strategy of one leg."""
    return parse_strategy(symbol) if is_strategy(symbol) else Strategy((Leg(1, symbol),))


def _future_under(series: str) -> str:
    return series.partition("-")[0]
