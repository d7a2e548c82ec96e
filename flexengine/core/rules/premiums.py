"""Rule 01.C: a premium is a positive multiple of the tick, or exactly one half tick."""

from decimal import Decimal
from typing import Final

from flexengine.contracts.prices import in_dollars, plain
from flexengine.core.refusal import Refusal
from flexengine.core.state.book import Tick
from flexengine.core.state.pit import Pit

_MOST_REMEMBERED: Final = 65_536


def tick_for(pit: Pit, price: Decimal, field: str) -> Tick:
    tick = pit.ticks.get(price)
    return _check(pit, price, field) if tick is None else tick


def _check(pit: Pit, price: Decimal, field: str) -> Tick:
    product = pit.product
    premium = product.premium
    if price != premium.half_tick and (price <= 0 or price % premium.tick):
        raise Refusal(
            "invalid_price",
            f"{pit.code} premiums are positive multiples of {premium.tick} {product.unit}, "
            f"or exactly {plain(premium.half_tick)}; {price:f} is neither",
            premium.rule,
            field,
        )
    if len(pit.ticks) >= _MOST_REMEMBERED:
        pit.ticks.clear()
    dollars = in_dollars(price * product.dollars_per_point)
    tick = pit.ticks[price] = Tick(int(price / premium.half_tick), price, dollars)
    return tick
