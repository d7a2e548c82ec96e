"""An instrument: whatever has one order book. An outright is an instrument with one leg."""

from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from flexengine.contracts.strategies import Hedge
from flexengine.core.book.order_book import BUY, SELL
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.product_state import ProductState, Underlying
from flexengine.core.instruments.series import ONE_FUTURE, Series

if TYPE_CHECKING:
    from mypy_extensions import i64


class InstrumentLeg:
    """Buying one of the instrument buys `ratio` of the series, or sells it if that is negative."""

    def __init__(self, series: Series, ratio: int) -> None:
        self.series = series
        self.ratio = ratio


class MonthDelta:
    """The futures equivalent, in one futures month, of buying one of an instrument."""

    def __init__(self, underlying: Underlying) -> None:
        self.underlying = underlying
        self.direction: i64 = BUY
        # In parts of one future, and never negative.
        self.factor: i64 = 0


class InstrumentHedge:
    """The futures that trade with a strategy."""

    def __init__(self, terms: Hedge, underlying: Underlying) -> None:
        self.terms = terms
        self.underlying = underlying


class PriceBounds:
    """The prices, in half ticks, about which a safeguard asks no question."""

    def __init__(self) -> None:
        # They hold while the product's version of them is this one.
        self.version: i64 = -1
        self.highest_buy: i64 = 0
        self.lowest_sell: i64 = 0
        self.lowest_possible: i64 = 0
        self.highest_possible: i64 = 0


class Instrument:
    """What is traded, with the figures that follow from its legs."""

    def __init__(
        self, symbol: str, legs: list[InstrumentLeg], hedge: InstrumentHedge | None
    ) -> None:
        self.symbol = symbol
        self.legs = legs
        self.hedge = hedge
        self.is_strategy = len(legs) > 1 or hedge is not None
        product = legs[0].series.product
        self.product: ProductState = product
        # The prices that have been found lawful. A product's outrights all have the same ones.
        self.prices: dict[Decimal, Price] = {} if self.is_strategy else product.prices
        months = {leg.series.underlying.symbol: leg.series.underlying for leg in legs}
        if hedge is not None:
            months[hedge.underlying.symbol] = hedge.underlying
        self.deltas = [MonthDelta(underlying) for underlying in months.values()]
        self.minimum: i64 = 1
        self.bounds = PriceBounds()
        self.inner_bounds = PriceBounds()
        self.refresh()

    def refresh(self) -> None:
        """Follows a change in a leg's risk factor or minimum."""
        self.minimum = max([-(-leg.series.minimum // abs(leg.ratio)) for leg in self.legs])
        if self.hedge is not None:
            # Rounding would distort the hedge of a smaller fill.
            self.minimum = self.product.spec.flexible.minimum
        for delta in self.deltas:
            net = self._net_delta(delta.underlying)
            delta.factor = abs(net)
            delta.direction = BUY if net > 0 else SELL if net else self.legs[0].series.direction

    def _net_delta(self, underlying: Underlying) -> int:
        in_month = [leg for leg in self.legs if leg.series.underlying is underlying]
        net = sum([leg.ratio * leg.series.direction * leg.series.factor for leg in in_month])
        if self.hedge is not None and self.hedge.underlying is underlying:
            net += int(Fraction(self.hedge.terms.delta) * ONE_FUTURE)
        return net

    def is_flexible(self) -> bool:
        return not all(leg.series.standard for leg in self.legs)


def outright(series: Series) -> Instrument:
    return Instrument(series.symbol, [InstrumentLeg(series, 1)], None)
