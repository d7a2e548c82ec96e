"""Values and smiles, as queries return them."""

from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Final

from flexengine.contracts.prices import EXACT, plain
from flexengine.core.event_log import EventLog
from flexengine.core.instruments.instrument import Instrument, outright
from flexengine.core.instruments.price import Band
from flexengine.core.instruments.product_state import ProductState, Underlying
from flexengine.core.instruments.series import Series
from flexengine.core.refusal import Refusal
from flexengine.core.valuation.bands import band_of, highest_possible, lowest_possible
from flexengine.core.valuation.values import (
    PLACES,
    as_option,
    days_left,
    futures_price,
    volatility_now,
)
from flexengine.core.valuation.volatility import surface_of, volatility_day, volatility_of
from flexengine.core.views import SmilePoint, SmileView, ValueView
from flexengine.pricing.greeks import greeks
from flexengine.pricing.rounding import to_places

# Each point may need a volatility implied, and matching waits meanwhile.
_MOST_SMILE_POINTS: Final = 80
_CENT: Final = Decimal("0.01")


def value_view(log: EventLog, instrument: Instrument) -> ValueView:
    legs = [_series_value(log, leg.series) for leg in instrument.legs]
    if not instrument.is_strategy:
        return legs[0]
    value = _net(instrument, [leg.value for leg in legs])
    delta = _net(instrument, [leg.delta for leg in legs])
    hedge, band = instrument.hedge, shown_band(log, instrument)
    is_implied = all(leg.volatility_source == "settlements" for leg in legs)
    return ValueView(
        series=instrument.symbol,
        value=value,
        premium=premium_of(instrument.product, value),
        delta=delta if hedge is None else plain(EXACT.add(delta, hedge.terms.delta)),
        gamma=_net(instrument, [leg.gamma for leg in legs]),
        vega=_net(instrument, [leg.vega for leg in legs]),
        theta=_net(instrument, [leg.theta for leg in legs]),
        interest_rate=log.setup.interest_rate,
        volatility_source="settlements" if is_implied else "product",
        band_low=None if band is None else band.low,
        band_high=None if band is None else band.high,
        legs=legs,
    )


def _net(instrument: Instrument, figures: list[Decimal]) -> Decimal:
    total = Decimal(0)
    for leg, figure in zip(instrument.legs, figures, strict=True):
        total = EXACT.fma(leg.ratio, figure, total)
    return plain(total)


def _series_value(log: EventLog, series: Series) -> ValueView:
    underlying = series.underlying
    future, volatility = futures_price(log, series), volatility_now(log, series)
    if future is None:
        message = f"{underlying.symbol} has no price yet, so its options have no value"
        raise Refusal("no_value", message, field="series")
    if volatility is None:
        message = f"{underlying.symbol} has no option settlements, and its product no volatility"
        raise Refusal("no_value", message, field="series")
    days = days_left(log, series, log.now.time())
    found = greeks(as_option(log, series, future, days), volatility.level)
    value, band = to_places(found.value, PLACES), shown_band(log, outright(series))
    return ValueView(
        series=series.symbol,
        value=value,
        premium=premium_of(series.product, value),
        delta=to_places(found.delta, PLACES),
        gamma=to_places(found.gamma, PLACES),
        vega=to_places(found.vega, PLACES),
        theta=to_places(found.theta, PLACES),
        interest_rate=log.setup.interest_rate,
        volatility_source="product" if volatility.day is None else "settlements",
        volatility=to_places(volatility.level, PLACES),
        volatility_date=volatility.day,
        future=underlying.symbol,
        futures_price=future,
        futures_price_date=(
            underlying.last_price_day if future == underlying.last_price else series.last_day()
        ),
        days=to_places(days, PLACES),
        model="black_76" if series.terms.style == "E" else "barone_adesi_whaley",
        band_low=None if band is None else band.low,
        band_high=None if band is None else band.high,
    )


def premium_of(product: ProductState, value: Decimal) -> Decimal:
    """A value in dollars, to the nearest cent."""
    return EXACT.quantize(EXACT.multiply(value, product.spec.dollars_per_point), _CENT)


def shown_band(log: EventLog, instrument: Instrument) -> Band | None:
    """The lowest and highest ticks in the band."""
    band = band_of(log, instrument)
    least, most = lowest_possible(instrument), highest_possible(instrument)
    if band is None or least is None or most is None:
        return None
    tick = instrument.product.spec.premium.tick
    low, high = max(band.low, least), min(band.high, most)
    return Band(_on_tick(low, tick, ROUND_CEILING), _on_tick(high, tick, ROUND_FLOOR))


def _on_tick(price: Decimal, tick: Decimal, rounding: str) -> Decimal:
    return plain(EXACT.multiply(EXACT.divide(price, tick).to_integral_value(rounding, EXACT), tick))


def smile_view(log: EventLog, underlying: Underlying, expiry: date) -> SmileView:
    """With no option settlements, it is the product's flat volatility at the listed strikes."""
    day = volatility_day(log, underlying, log.today)
    settled: list[Decimal] = []
    if day is None:
        strikes = sorted({each for month in underlying.months.values() for each in month.strikes})
    else:
        surface = surface_of(log, underlying, day)
        strikes, settled = surface.strikes(expiry), surface.settled_strikes(expiry)
    points = []
    for strike in _thinned(strikes):
        volatility = volatility_of(log, underlying, expiry, strike, log.today)
        if volatility is not None:
            level = to_places(volatility.level, PLACES)
            points.append(SmilePoint(strike=strike, volatility=level, settled=strike in settled))
    return SmileView(
        future=underlying.symbol,
        expiry=expiry,
        futures_price=underlying.last_price,
        volatility_source="product" if day is None else "settlements",
        volatility_date=day,
        points=points,
    )


def _thinned(strikes: list[Decimal]) -> list[Decimal]:
    if len(strikes) <= _MOST_SMILE_POINTS:
        return strikes
    last, gaps = len(strikes) - 1, _MOST_SMILE_POINTS - 1
    return [strikes[place * last // gaps] for place in range(_MOST_SMILE_POINTS)]
