"""When a product or an instrument trades."""

from datetime import date, datetime

from flexengine.core.instruments.instrument import Instrument
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.refusal import Refusal


def closes(instrument: Instrument, day: date) -> datetime:
    """An instrument closes when the first of its legs does, or the future that hedges it."""
    times = [leg.series.closes(day) for leg in instrument.legs]
    if instrument.hedge is not None:
        future = instrument.hedge.underlying.future
        times.append(instrument.product.schedule.future_closes(future, day))
    return min(times)


def in_hours(instrument: Instrument, today: date, now: datetime) -> bool:
    product = instrument.product
    return (
        product.trades_on(today)
        and all(today <= leg.series.last_day() for leg in instrument.legs)
        and product.schedule.days.opens(today) <= now < closes(instrument, today)
    )


def check_trading_day(product: ProductState, today: date) -> None:
    if not product.trades_on(today):
        following = product.schedule.days.add(today, 1)
        while not product.trades_on(following):
            following = product.schedule.days.add(following, 1)
        message = f"{product.code} is closed on {today}; it next opens on {following}"
        raise Refusal("market_closed", message, product.spec.hours.rule)


def check_time_of_day(instrument: Instrument, today: date, now: datetime) -> None:
    product = instrument.product
    start, end = product.schedule.days.opens(today), closes(instrument, today)
    if not start <= now < end:
        message = f"{instrument.symbol} trades from {start:%H:%M} to {end:%H:%M} today"
        raise Refusal("market_closed", message, product.spec.hours.rule)


def check_not_halted(product: ProductState) -> None:
    if product.paused:
        message = f"{product.code} is halted; only cancels are taken until it resumes"
        raise Refusal("halted", message)
