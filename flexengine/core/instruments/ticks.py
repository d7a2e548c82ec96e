"""Rule 01.C: a premium is a positive multiple of the tick, or exactly one half tick.

A strategy's net price is any multiple of the tick that its legs' premiums can add up to.
"""

from decimal import Decimal
from fractions import Fraction
from typing import Final

from flexengine.contracts.prices import EXACT, in_dollars, plain
from flexengine.core.instruments.instrument import Instrument
from flexengine.core.instruments.leg_prices import can_add_up
from flexengine.core.instruments.price import Price
from flexengine.core.refusal import Refusal

# How many lawful prices are remembered, for a product's outrights and for each strategy.
_MOST_PREMIUMS: Final = 65_536
_MOST_NET_PRICES: Final = 64


def lawful_price(instrument: Instrument, value: Decimal, field: str) -> Price:
    price = instrument.prices.get(value)
    return _new_price(instrument, value, field) if price is None else price


def _new_price(instrument: Instrument, value: Decimal, field: str) -> Price:
    spec = instrument.product.spec
    ticks = Fraction(value) / Fraction(spec.premium.tick)
    if instrument.is_strategy:
        _check_net_price(instrument, value, ticks, field)
    elif ticks * 2 != 1 and (ticks <= 0 or ticks.denominator != 1):
        raise Refusal(
            "invalid_price",
            f"{spec.code} premiums are positive multiples of {spec.premium.tick} {spec.unit}, "
            f"or exactly {plain(spec.premium.half_tick)}; {value:f} is neither",
            spec.premium.rule,
            field,
        )
    most = _MOST_NET_PRICES if instrument.is_strategy else _MOST_PREMIUMS
    if len(instrument.prices) >= most:
        instrument.prices.clear()
    dollars = in_dollars(EXACT.multiply(value, spec.dollars_per_point))
    price = instrument.prices[value] = Price(int(ticks * 2), value, dollars)
    return price


def _check_net_price(instrument: Instrument, value: Decimal, ticks: Fraction, field: str) -> None:
    spec = instrument.product.spec
    tick, ratios = spec.premium.tick, [leg.ratio for leg in instrument.legs]
    if ticks.denominator != 1:
        message = f"a strategy's price is a multiple of {tick} {spec.unit}; {value:f} is not"
    elif not can_add_up(ratios, int(ticks)):
        least = plain(EXACT.multiply(tick, sum(ratios)))
        message = (
            f"each leg trades at a positive multiple of {tick}, and no such prices add up to "
            f"{value:f}; the lowest price of this strategy is {least:f}"
        )
    else:
        return
    raise Refusal("invalid_price", message, spec.premium.rule, field)
