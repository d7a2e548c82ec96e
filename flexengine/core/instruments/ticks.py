"""Rule 01.C: a premium is a positive multiple of the tick, or exactly one half tick."""

from decimal import Decimal
from typing import Final

from flexengine.contracts.prices import in_dollars, plain
from flexengine.core.instruments.instrument import Instrument
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.refusal import Refusal

_MOST_REMEMBERED: Final = 65_536


def lawful_price(instrument: Instrument, value: Decimal, field: str) -> Price:
    product = instrument.product
    price = product.prices.get(value)
    return _new_premium(product, value, field) if price is None else price


def _new_premium(product: ProductState, value: Decimal, field: str) -> Price:
    spec = product.spec
    premium = spec.premium
    if value != premium.half_tick and (value <= 0 or value % premium.tick):
        raise Refusal(
            "invalid_price",
            f"{product.code} premiums are positive multiples of {premium.tick} {spec.unit}, "
            f"or exactly {plain(premium.half_tick)}; {value:f} is neither",
            premium.rule,
            field,
        )
    if len(product.prices) >= _MOST_REMEMBERED:
        product.prices.clear()
    dollars = in_dollars(value * spec.dollars_per_point)
    price = product.prices[value] = Price(int(value / premium.half_tick), value, dollars)
    return price
