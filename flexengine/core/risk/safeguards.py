"""Safeguards on a price: an option's outside its band, or a future's far from its settlement."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from flexengine.contracts.prices import EXACT, in_dollars, plain
from flexengine.core.book.order_book import BUY, SELL
from flexengine.core.event_log import EventLog
from flexengine.core.instruments.instrument import Instrument, PriceBounds
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.refusal import Refusal
from flexengine.core.valuation.bands import (
    LARGEST_MOVE_PERCENT,
    bounds_of,
    highest_possible,
    is_far_from,
    lowest_possible,
)
from flexengine.core.valuation.values import instrument_value
from flexengine.core.valuation.views import shown_band
from flexengine.pricing.rounding import nearest_tick

if TYPE_CHECKING:
    from mypy_extensions import i64


def check_band(
    log: EventLog,
    instrument: Instrument,
    sign: i64,
    price: Price,
    quantity: i64,
    confirm: bool,
    field: str,
) -> None:
    """Refuses a buy above the band or a sell below it, unless it is confirmed."""
    if not log.safeguards or is_in_band(log, instrument, sign, price):
        return
    least, most = lowest_possible(instrument), highest_possible(instrument)
    if most is not None and price.value > most:
        raise _impossible(instrument, price, f"above {most:f}", field)
    if least is not None and price.value < least:
        raise _impossible(instrument, price, f"below {least:f}", field)
    check_hedge_price(log, instrument, confirm)
    if not confirm:
        raise _doubtful(log, instrument, sign, price, quantity, field)


def check_hedge_price(log: EventLog, instrument: Instrument, confirm: bool) -> None:
    hedge = instrument.hedge
    if log.safeguards and not confirm and hedge is not None and hedge.underlying.settlements:
        underlying = hedge.underlying
        day = max(underlying.settlements)
        check_move(underlying, hedge.terms.price, day, underlying.settlements[day], "series")


def check_move(
    underlying: Underlying, price: Decimal, day: date, settlement: Decimal, field: str
) -> None:
    if is_far_from(price, settlement):
        doubt = (
            f"{price:f} is more than {LARGEST_MOVE_PERCENT}% from {underlying.symbol}'s "
            f"settlement of {settlement:f} on {day}"
        )
        raise needs_confirmation(doubt, field)


def needs_confirmation(doubt: str, field: str) -> Refusal:
    message = f"{doubt}; to go ahead, send it again with confirm"
    return Refusal("needs_confirmation", message, field=field)


def is_in_band(log: EventLog, instrument: Instrument, sign: i64, price: Price) -> bool:
    inner = instrument.inner_bounds
    if inner.version != instrument.product.inner_band_version:
        bounds_of(log, instrument, True)
    return _admits(inner, sign, price) or _admits(bounds_of(log, instrument, False), sign, price)


def is_off_market(log: EventLog, instrument: Instrument, price: Price) -> bool:
    """Whether a voice trade is outside the band, on either side."""
    return log.safeguards and not (
        is_in_band(log, instrument, BUY, price) and is_in_band(log, instrument, SELL, price)
    )


def _admits(bounds: PriceBounds, sign: i64, price: Price) -> bool:
    if sign == BUY:
        return bounds.lowest_possible <= price.half_ticks <= bounds.highest_buy
    return bounds.lowest_sell <= price.half_ticks <= bounds.highest_possible


def _impossible(instrument: Instrument, price: Price, beyond: str, field: str) -> Refusal:
    message = (
        f"{instrument.symbol} cannot be worth {price.value:f}, or anything {beyond}: "
        "no call is worth more than its future, and no put more than its strike"
    )
    return Refusal("invalid_price", message, field=field)


def _doubtful(
    log: EventLog, instrument: Instrument, sign: i64, price: Price, quantity: int, field: str
) -> Refusal:
    spec = instrument.product.spec
    value, band = instrument_value(log, instrument), shown_band(log, instrument)
    assert value is not None
    assert band is not None
    expected = nearest_tick(float(value), spec.premium.tick)
    asked = EXACT.multiply(price.dollars, quantity)
    fair = EXACT.multiply(EXACT.multiply(expected, spec.dollars_per_point), quantity)
    doubt = (
        f"{price.value:f} is far {'above' if sign == BUY else 'below'} the value of "
        f"{instrument.symbol}, which is about {expected:f}, with a band from {band.low:f} to "
        f"{band.high:f}; the premium for {quantity:,} would be {_dollars(asked)} instead of "
        f"{_dollars(fair)}"
    )
    return needs_confirmation(doubt, field)


def _dollars(amount: Decimal) -> str:
    size = amount.copy_abs()
    shown = plain(size) if size == int(size) else in_dollars(size)
    return f"{'-' if amount < 0 else ''}${shown:,f}"
