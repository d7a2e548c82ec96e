"""The band: the prices that an option could sensibly trade at today.

Working one out takes two model values, so an instrument caches its band as whole half ticks. That
lasts only until the next futures price, which may be a second away. So it also caches an inner
band, which leaves out the allowance for a move in the future. The inner band lies inside the true
one for as long as the future stays within that allowance, and most prices need nothing more.
A series' inner band is also kept with its future, so it can be worked out ahead of the first order.
"""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Final

from flexengine.contracts.prices import EXACT
from flexengine.contracts.symbols import Right, Terms
from flexengine.core.event_log import EventLog
from flexengine.core.instruments.instrument import Instrument, InstrumentLeg, PriceBounds
from flexengine.core.instruments.price import Band
from flexengine.core.instruments.product_state import ProductState, Underlying
from flexengine.core.instruments.series import Series
from flexengine.core.valuation.values import PLACES, as_option, days_left, volatility_now
from flexengine.pricing.rounding import to_places

LARGEST_MOVE_PERCENT: Final = 10

_VOLATILITY_FACTOR: Final = 2.0
_MOVE_AFTER_A_PRICE_TODAY: Final = Decimal("0.01")
_MOVE_OTHERWISE: Final = Decimal("0.04")
_EXTRA_TICKS: Final = 4
# The tick that is held back covers any rounding in the models.
_INNER_EXTRA_TICKS: Final = 3
_UNBOUNDED: Final = 1 << 62
_MOST_INNER_BANDS: Final = 20_000


def band_of(log: EventLog, instrument: Instrument, inner: bool = False) -> Band | None:
    """The sum of its legs' bands. None if a leg has no futures price or no volatility."""
    low = high = Decimal(0)
    for leg in instrument.legs:
        band = _inner_band(log, leg.series) if inner else _series_band(log, leg.series, False)
        if band is None:
            return None
        low = EXACT.fma(leg.ratio, band.low if leg.ratio > 0 else band.high, low)
        high = EXACT.fma(leg.ratio, band.high if leg.ratio > 0 else band.low, high)
    return Band(low, high)


def highest_possible(instrument: Instrument, inner: bool = False) -> Decimal | None:
    """No call is worth more than its future, and no put more than its strike."""
    return _at_most([leg for leg in instrument.legs if leg.ratio > 0], inner)


def lowest_possible(instrument: Instrument, inner: bool = False) -> Decimal | None:
    """It is below zero only for a strategy that sells some of its legs."""
    return _at_most([leg for leg in instrument.legs if leg.ratio < 0], inner)


def _at_most(legs: list[InstrumentLeg], inner: bool) -> Decimal | None:
    """The net price of these legs, if each were worth the most that it can be."""
    total = Decimal(0)
    for leg in legs:
        most = _highest_possible(leg.series, inner)
        if most is None:
            return None
        total = EXACT.fma(leg.ratio, most, total)
    return total


def is_far_from(price: Decimal, settlement: Decimal) -> bool:
    """Whether a futures price is too far from the previous settlement to be taken on trust."""
    move = EXACT.subtract(price, settlement).copy_abs()
    return EXACT.multiply(move, 100) > EXACT.multiply(settlement, LARGEST_MOVE_PERCENT)


def has_doubtful_hedge(instrument: Instrument) -> bool:
    hedge = instrument.hedge
    settlement = None if hedge is None else hedge.underlying.latest_settlement()
    return (
        hedge is not None and settlement is not None and is_far_from(hedge.terms.price, settlement)
    )


def bounds_of(log: EventLog, instrument: Instrument, inner: bool) -> PriceBounds:
    """The cached band, brought up to date if need be."""
    product = instrument.product
    bounds = instrument.inner_bounds if inner else instrument.bounds
    version = product.inner_band_version if inner else product.band_version
    if bounds.version != version:
        half_tick = product.spec.premium.half_tick
        band, most = band_of(log, instrument, inner), highest_possible(instrument, inner)
        highest = _UNBOUNDED if most is None else _count(most, half_tick, ROUND_FLOOR)
        bounds.highest_possible = bounds.highest_buy = highest
        least = lowest_possible(instrument, inner)
        lowest = -_UNBOUNDED if least is None else _count(least, half_tick, ROUND_CEILING)
        bounds.lowest_possible = bounds.lowest_sell = lowest
        if has_doubtful_hedge(instrument):
            bounds.highest_buy, bounds.lowest_sell = -_UNBOUNDED, _UNBOUNDED
        elif band is not None:
            bounds.highest_buy = min(_count(band.high, half_tick, ROUND_FLOOR), highest)
            bounds.lowest_sell = max(_count(band.low, half_tick, ROUND_CEILING), lowest)
        bounds.version = version
    return bounds


def forget_bands(product: ProductState) -> None:
    """For a new day, new settlements or new settings."""
    product.band_version += 1
    product.inner_band_version += 1
    for underlying in product.underlyings.values():
        _move_inner_bands(underlying, None)


def follow_futures_price(log: EventLog, underlying: Underlying) -> None:
    """Ends the cached bands that a newly recorded futures price has made untrue."""
    product, price, centre = underlying.product, underlying.last_price, underlying.inner_band_price
    product.band_version += 1
    if price is not None and centre is not None:
        allowed = EXACT.multiply(price, _move(log, underlying))
        if EXACT.subtract(price, centre).copy_abs() <= allowed:
            return
    _move_inner_bands(underlying, price)
    product.inner_band_version += 1


def prepare_bands(log: EventLog, underlying: Underlying, most: int) -> int:
    """Works out up to `most` inner bands of the future's listed options, and says how many."""
    waiting = underlying.bands_to_prepare
    if waiting is None:
        rights: list[Right] = ["C", "P"]
        waiting = underlying.bands_to_prepare = [
            Terms(underlying.future, expiry, strike, right, "A")
            for expiry, month in underlying.months.items()
            for strike in month.strikes
            for right in rights
        ]
    count = min(most, len(waiting))
    for _ in range(count):
        _inner_band(log, Series(waiting.pop(), underlying, True))
    return count


def _move_inner_bands(underlying: Underlying, price: Decimal | None) -> None:
    underlying.inner_band_price = price
    underlying.inner_bands = {}
    underlying.bands_to_prepare = None


def _inner_band(log: EventLog, series: Series) -> Band | None:
    known = series.underlying.inner_bands
    if series.symbol not in known:
        if len(known) >= _MOST_INNER_BANDS:
            known.clear()
        known[series.symbol] = _series_band(log, series, True)
    return known[series.symbol]


def _series_band(log: EventLog, series: Series, inner: bool) -> Band | None:
    underlying, spec = series.underlying, series.product.spec
    future, volatility = _futures_price(underlying, inner), volatility_now(log, series)
    if future is None or volatility is None:
        return None
    move = Decimal(0) if inner else EXACT.multiply(future, _move(log, underlying))
    in_favour = EXACT.multiply(move, series.direction)
    # The times are the two ends of the session, so that one band serves all day.
    least, most = (
        days_left(log, series, spec.hours.closes),
        days_left(log, series, spec.hours.opens),
    )
    worst = as_option(log, series, EXACT.subtract(future, in_favour), least)
    best = as_option(log, series, EXACT.add(future, in_favour), most)
    low = to_places(worst.valuation(volatility.level / _VOLATILITY_FACTOR).value, PLACES)
    high = to_places(best.valuation(volatility.level * _VOLATILITY_FACTOR).value, PLACES)
    extra = EXACT.multiply(spec.premium.tick, _INNER_EXTRA_TICKS if inner else _EXTRA_TICKS)
    return Band(EXACT.subtract(low, extra), EXACT.add(high, extra))


def _highest_possible(series: Series, inner: bool) -> Decimal | None:
    if series.terms.right == "P":
        return series.terms.strike
    future = _futures_price(series.underlying, inner)
    if future is not None and inner:
        return EXACT.subtract(future, EXACT.multiply(future, _MOVE_OTHERWISE))
    return future


def _futures_price(underlying: Underlying, inner: bool) -> Decimal | None:
    if underlying.inner_band_price is None:
        underlying.inner_band_price = underlying.last_price
    return underlying.inner_band_price if inner else underlying.last_price


def _move(log: EventLog, underlying: Underlying) -> Decimal:
    return _MOVE_AFTER_A_PRICE_TODAY if underlying.last_price_day == log.today else _MOVE_OTHERWISE


def _count(price: Decimal, half_tick: Decimal, rounding: str) -> int:
    count = int(EXACT.divide(price, half_tick).to_integral_value(rounding, EXACT))
    return max(-_UNBOUNDED, min(count, _UNBOUNDED))
