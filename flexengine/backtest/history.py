"""The daily prices of a back-test: read from settlement files, or made up from the seed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import pairwise
from math import exp, sqrt
from pathlib import Path
from random import Random

from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import parse_future
from flexengine.contracts.times import DAY
from flexengine.core.commands import OptionRow, SettlementRow
from flexengine.core.setup import Setup
from flexengine.files.settlements import ChoiceNeeded, DateOrder, read_history
from flexengine.inputs.problems import InputError
from flexengine.inputs.text import read_bytes
from flexengine.pricing.rounding import nearest_tick
from flexengine.simulation.prices import LEVELS

_MADE_UP_START = date(2027, 1, 4)
_MADE_UP_FUTURES = 2
_TRADING_DAYS_A_YEAR = 252
# A price is carried over a missing day, but not over a longer gap than this.
_LONGEST_GAP = timedelta(days=31)


@dataclass
class PriceDay:
    """What the Clearing House publishes after one day's close."""

    date: date
    settlements: list[SettlementRow] = field(default_factory=list)
    options: list[OptionRow] = field(default_factory=list)
    # The futures whose settlement is an earlier day's, because no file has this one.
    carried: set[str] = field(default_factory=set)


@dataclass
class History:
    """Nobody trades on the first day. It only gives the second day its previous settlements."""

    products: list[str]
    days: list[PriceDay]
    notes: list[str]


def made_up_history(setup: Setup, product: str, days: int, seed: int) -> History:
    """A random walk at the product's volatility, with no drift, and one price for every month."""
    schedule, random = _schedules(setup, product)[product], Random(f"{seed} prices")
    futures = schedule.product.futures
    deviation = float(schedule.product.options.volatility or 0) / sqrt(_TRADING_DAYS_A_YEAR)
    level, day, history = float(LEVELS[product]), _MADE_UP_START, History([product], [], [])
    for _ in range(days + 1):
        price = nearest_tick(level, futures.tick)
        rows = [
            SettlementRow(
                future=str(each), date=day, price=price, final=day == schedule.last_day(each)
            )
            for each in schedule.futures_trading(day)[:_MADE_UP_FUTURES]
        ]
        history.days.append(PriceDay(day, rows))
        level *= exp(random.gauss(-(deviation**2) / 2, deviation))
        level = min(max(level, float(futures.lowest_price)), float(futures.highest_price))
        day = schedule.days.add(day, 1)
    return history


def read_files(
    setup: Setup,
    paths: Sequence[Path],
    *,
    product: str | None,
    contract: str | None,
    date_order: DateOrder | None,
) -> History:
    """Only products with flexible options are kept, since the customers ask for those."""
    schedules = _schedules(setup, product)
    settled: dict[tuple[date, str], tuple[Path, SettlementRow]] = {}
    options: dict[tuple[date, str], OptionRow] = {}
    notes: list[str] = []
    for path in paths:
        try:
            file = read_history(
                read_bytes(path),
                setup,
                name=str(path),
                product=product,
                contract=contract,
                date_order=date_order,
            )
        except ChoiceNeeded as error:
            if error.parameter != "contract" or contract is not None:
                raise
            raise InputError(f"{error}, or --product if it follows the front month") from None
        notes += [f"{path.name}: {note}" for note in file.summary.notes]
        for row in file.command.settlements:
            first, earlier = settled.setdefault((row.date, row.future), (path, row))
            if earlier.price != row.price:
                raise InputError(
                    f"{path}: {row.future} settles at {row.price} on {row.date}, "
                    f"but {first} has {earlier.price}"
                )
        options |= {(row.date, row.series): row for row in file.command.options}
    rows = [settled[key][1] for key in sorted(settled)]
    return _by_day(schedules, rows, [options[key] for key in sorted(options)], notes)


def _schedules(setup: Setup, product: str | None) -> dict[str, Schedule]:
    flexible = {each.code: each for each in setup.products if each.flexible.permitted}
    if product is not None and product not in flexible:
        choices = ", ".join(flexible)
        raise InputError(f"product: should be one with flexible options: {choices}")
    return {
        code: Schedule(flexible[code], setup.calendar)
        for code in flexible
        if product in (None, code)
    }


def _by_day(
    schedules: dict[str, Schedule],
    rows: list[SettlementRow],
    options: list[OptionRow],
    notes: list[str],
) -> History:
    given: dict[date, list[SettlementRow]] = defaultdict(list)
    closed_days = set()
    for row in rows:
        if schedule := schedules.get(parse_future(row.future).product):
            if row.date in schedule.days:
                given[row.date].append(row)
            else:
                closed_days.add(row.date)
    _check_span(list(given), schedules)
    days = list(_without_gaps(schedules, given))
    by_date = {day.date: day for day in days}
    for option in options:
        future = option.series.partition("-")[0]
        if any(row.future == future for row in given.get(option.date, ())):
            by_date[option.date].options.append(option)
    if closed_days:
        notes.append(
            f"days skipped because the market was closed: {len(closed_days):,}, "
            f"the first being {min(closed_days)}"
        )
    if carried := [day.date for day in days if day.carried]:
        notes.append(
            f"days on which a future has no price, and keeps its last: {len(carried):,}, "
            f"the first being {carried[0]}"
        )
    products = {parse_future(row.future).product for day in days for row in day.settlements}
    return History(sorted(products), days, notes)


def _check_span(days: list[date], schedules: dict[str, Schedule]) -> None:
    if not days:
        raise InputError(f"the files have no prices for {' or '.join(schedules)}")
    if len(days) == 1:
        raise InputError(
            f"the files have prices only for {days[0]}; a back-test needs two days or more, "
            "because the first day only sets the previous settlements"
        )
    for earlier, later in pairwise(days):
        if later - earlier > _LONGEST_GAP:
            raise InputError(
                f"the files have no prices between {earlier} and {later}; "
                f"the longest gap allowed is {_LONGEST_GAP.days} days, so test each span by itself"
            )


def _without_gaps(
    schedules: dict[str, Schedule], given: dict[date, list[SettlementRow]]
) -> Iterator[PriceDay]:
    """Marks and expiries wait for a missing settlement, so every future gets one every day."""
    has_final = {row.future for rows in given.values() for row in rows if row.final}
    latest: dict[str, SettlementRow] = {}
    first, last = min(given), max(given)
    for today in (first + DAY * ahead for ahead in range((last - first).days + 1)):
        latest |= {row.future: row for row in given.get(today, ())}
        day = PriceDay(today)
        for symbol, row in list(latest.items()):
            future = parse_future(symbol)
            schedule = schedules[future.product]
            if today not in schedule.days:
                continue
            if row.date != today:
                day.carried.add(symbol)
                row = SettlementRow(future=symbol, date=today, price=row.price)
            if today >= schedule.last_day(future):
                row = replace(row, final=row.final or symbol not in has_final)
                del latest[symbol]
            day.settlements.append(row)
        if day.settlements:
            yield day
