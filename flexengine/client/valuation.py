"""A series' or a strategy's value on the venue's clock and prices."""

from datetime import time, timedelta

from flexengine.client.client import Client
from flexengine.client.sync_client import SyncClient
from flexengine.contracts.strategies import is_strategy, parse_strategy
from flexengine.contracts.symbols import parse_series
from flexengine.contracts.times import at
from flexengine.pricing.models import Valuation, value_option

DEFAULT_RATE = 0.04

_YEAR = timedelta(days=365)


def fair_value(
    client: Client | SyncClient,
    series: str,
    *,
    volatility: float | None = None,
    rate: float = DEFAULT_RATE,
) -> Valuation | None:
    """The value and delta of a series or a strategy, at the venue's time and futures prices.

    The volatility is by default the product's. A strategy's value may be zero or negative. Its
    hedge counts in the delta, and in the value by how far its price is from the future's. The
    result is None if a future has no price, or there is no volatility to use.
    """
    product = client.product(series)
    chosen = product.volatility if volatility is None else volatility
    closes = product.closes.time() if product.closes else time(12)
    legs, hedge = parse_strategy(series) if is_strategy(series) else ([(1, series)], None)
    value = delta = 0.0
    for ratio, leg in legs:
        terms, future = parse_series(leg), _futures_price(client, leg)
        if future is None or chosen is None:
            return None
        option = value_option(
            terms.right,
            terms.style,
            future=future,
            strike=float(terms.strike),
            years=(at(terms.expiry, closes) - client.now) / _YEAR,
            volatility=float(chosen),
            rate=rate,
        )
        value, delta = value + ratio * option.value, delta + ratio * option.delta
    if hedge is not None:
        if (future := _futures_price(client, hedge.future)) is None:
            return None
        value += float(hedge.delta) * (future - float(hedge.price))
        delta += float(hedge.delta)
    return Valuation(value, delta)


def _futures_price(client: Client | SyncClient, symbol: str) -> float | None:
    future = client.future(symbol)
    return None if future is None or future.price is None else float(future.price)
