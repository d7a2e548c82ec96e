"""Rule 01.E: the bands of standard strikes that follow a future's prices."""

from datetime import date
from decimal import Decimal
from itertools import islice
from math import ceil, floor

from flexengine.contracts.prices import plain
from flexengine.contracts.product import Band
from flexengine.core.instruments.product_state import (
    OptionMonth,
    PriceRange,
    ProductState,
    Underlying,
)


def list_strikes(
    product: ProductState, underlyings: list[Underlying], today: date, new_day: bool
) -> None:
    """Begins the bands that are due. At the start of a trading day, also extends the others.

    Only the prices of earlier days count.
    """
    strikes, schedule = product.spec.strikes, product.schedule
    farthest = max(band.nearest or 0 for band in strikes.regular)
    nearest = list(islice(schedule.unexpired_regulars(today), farthest))
    weeklies = schedule.weeklies_listed(today)
    for underlying in underlyings:
        future = underlying.future
        settled = underlying.settled_before(today)
        if settled is not None and schedule.has_future(future):
            months = [(w.last_day, strikes.weekly) for w in weeklies if w.future == future]
            if product.last_day(schedule.regular_expiry(future)) >= today:
                months.append((schedule.regular_expiry(future), strikes.regular))
            for expiry, bands in months:
                due = [not band.nearest or future in nearest[: band.nearest] for band in bands]
                month = underlying.month(expiry)
                _list_month(underlying, month, bands, due, settled, today if new_day else None)
        if new_day:
            sales = underlying.new_sales
            underlying.new_settlements &= {today}
            underlying.corrected_days = set()
            underlying.new_sales = {today: sales[today]} if today in sales else {}


def _list_month(
    underlying: Underlying,
    month: OptionMonth,
    bands: tuple[Band, ...],
    due: list[bool],
    settled: date,
    new_day: date | None,
) -> None:
    spans: list[tuple[int, int, Decimal]] = []
    for index, band in enumerate(bands):
        if not due[index]:
            continue
        followed = known = month.ranges.get(index)
        if band.method == "fill":
            listed = [end * step for first, last, step in spans for end in (first, last)]
            followed = PriceRange(settled, min(listed), max(listed)) if listed else None
        elif followed is None or (new_day and band.method == "percent"):
            followed = _begin(band, settled, underlying.settlements[settled])
        elif new_day:
            since = followed.since
            if since in underlying.corrected_days:
                followed = _begin(band, since, underlying.settlements[since])
            followed = _extend(band, followed, underlying, new_day)
        if followed is None:
            continue
        first, last = _steps(band, followed)
        spans.append((first, last, band.step))
        month.ranges[index] = followed
        if known is None or (first, last) != _steps(band, known):
            month.strikes.update(plain(n * band.step) for n in range(first, last + 1))


def _begin(band: Band, settled: date, price: Decimal) -> PriceRange:
    if band.method != "follow":
        # The at-the-money strike. Midway between two, it is the larger.
        price = floor(price / band.step + Decimal("0.5")) * band.step
    return PriceRange(settled, price, price)


def _extend(band: Band, followed: PriceRange, underlying: Underlying, today: date) -> PriceRange:
    prices = [followed.low, followed.high]
    for day, extremes in underlying.new_sales.items():
        if followed.since < day < today:
            prices.extend(extremes)
    if band.method == "follow":
        days = [day for day in underlying.new_settlements if followed.since <= day < today]
        prices.extend(underlying.settlements[day] for day in days)
    return PriceRange(followed.since, min(prices), max(prices))


def _steps(band: Band, followed: PriceRange) -> tuple[int, int]:
    """The lowest and highest strikes, as multiples of the band's step."""
    width = band.width or Decimal(0)
    if band.method == "percent":
        width = followed.low * width / 100
    return max(ceil((followed.low - width) / band.step), 1), floor(
        (followed.high + width) / band.step
    )


def in_daily_range(product: ProductState, month: OptionMonth, strike: Decimal) -> bool | None:
    """Rule 60A01.E. None if the product's range is not set afresh each day."""
    for index, band in enumerate(product.spec.strikes.regular):
        if band.method == "percent" and index in month.ranges:
            first, last = _steps(band, month.ranges[index])
            return first * band.step <= strike <= last * band.step
    return None
