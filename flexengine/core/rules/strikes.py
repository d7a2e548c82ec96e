"""Rule 01.E: the bands of standard strikes that follow a future's prices."""

from datetime import date
from decimal import Decimal
from itertools import islice
from math import ceil, floor

from flexengine.contracts.prices import plain
from flexengine.contracts.product import Band
from flexengine.core.state.pit import Pit
from flexengine.core.state.underlying import OptionMonth, Reach, Underlying


def list_strikes(pit: Pit, underlyings: list[Underlying], today: date, new_day: bool) -> None:
    """Begins the bands that are due. At the start of a trading day, also extends the others.

    Only the prices of earlier days count.
    """
    strikes, schedule = pit.product.strikes, pit.schedule
    farthest = max(band.nearest or 0 for band in strikes.regular)
    nearest = list(islice(schedule.unexpired_regulars(today), farthest))
    weeklies = schedule.weeklies_listed(today)
    for underlying in underlyings:
        future = underlying.future
        settled = underlying.settled_before(today)
        if settled is not None and schedule.has_future(future):
            months = [(w.last_day, strikes.weekly) for w in weeklies if w.future == future]
            if pit.last_day(schedule.regular_expiry(future)) >= today:
                months.append((schedule.regular_expiry(future), strikes.regular))
            for expiry, bands in months:
                due = [not band.nearest or future in nearest[: band.nearest] for band in bands]
                month = underlying.month(expiry)
                _list_month(underlying, month, bands, due, settled, today if new_day else None)
        if new_day:
            sales = underlying.fresh_sales
            underlying.fresh_settlements &= {today}
            underlying.fresh_sales = {today: sales[today]} if today in sales else {}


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
        reach = known = month.reaches.get(index)
        if band.method == "fill":
            listed = [end * step for first, last, step in spans for end in (first, last)]
            reach = Reach(settled, min(listed), max(listed)) if listed else None
        elif reach is None or (new_day and band.method == "percent"):
            reach = _begin(band, settled, underlying.settlements[settled])
        elif new_day:
            reach = _extend(band, reach, underlying, new_day)
        if reach is None:
            continue
        first, last = _steps(band, reach)
        spans.append((first, last, band.step))
        month.reaches[index] = reach
        if known is None or (first, last) != _steps(band, known):
            month.strikes.update(plain(n * band.step) for n in range(first, last + 1))


def _begin(band: Band, settled: date, price: Decimal) -> Reach:
    if band.method != "follow":
        # The at-the-money strike. Midway between two, it is the larger.
        price = floor(price / band.step + Decimal("0.5")) * band.step
    return Reach(settled, price, price)


def _extend(band: Band, reach: Reach, underlying: Underlying, today: date) -> Reach:
    prices = [reach.low, reach.high]
    for day, extremes in underlying.fresh_sales.items():
        if reach.since < day < today:
            prices.extend(extremes)
    if band.method == "follow":
        days = [day for day in underlying.fresh_settlements if reach.since <= day < today]
        prices.extend(underlying.settlements[day] for day in days)
    return Reach(reach.since, min(prices), max(prices))


def _steps(band: Band, reach: Reach) -> tuple[int, int]:
    """The lowest and highest strikes, as multiples of the band's step."""
    width = band.width or Decimal(0)
    if band.method == "percent":
        width = reach.low * width / 100
    return max(ceil((reach.low - width) / band.step), 1), floor((reach.high + width) / band.step)


def in_daily_range(pit: Pit, month: OptionMonth, strike: Decimal) -> bool | None:
    """Rule 60A01.E. None if the product's range is not set afresh each day."""
    for index, band in enumerate(pit.product.strikes.regular):
        if band.method == "percent" and index in month.reaches:
            first, last = _steps(band, month.reaches[index])
            return first * band.step <= strike <= last * band.step
    return None
