"""Dates in a product's data that its own calendar contradicts."""

from collections.abc import Iterator
from datetime import date

from flexengine.contracts.calendar import Calendar
from flexengine.contracts.product import Kind, Product
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future
from flexengine.inputs.problems import Problem

# The schedule looks no further than this from a contract's month for its last trading day.
_FURTHEST_DAYS = 62


def contradictions(product: Product, calendar: Calendar) -> Iterator[Problem]:
    schedule, where = Schedule(product, calendar), ("products", product.code)
    early_closes = {
        ("calendar", "early_closes"): calendar.early_closes,
        (*where, "hours", "early_closes"): product.hours.early_closes,
    }
    for location, closes in early_closes.items():
        for day in closes:
            if day in schedule.days and schedule.days.closes(day) <= schedule.days.opens(day):
                message = f"should be after {product.code} opens, at {product.hours.opens:%H:%M}"
                yield Problem((*location, str(day)), message)
    for kind, days in product.last_trading_days.items():
        for key, day in days.items():
            if fault := _fault(schedule, kind, key, day):
                yield Problem((*where, "last_trading_days", kind, key), fault)


def _fault(schedule: Schedule, kind: Kind, key: str, day: date) -> str | None:
    by_friday = len(key) > len("2027-02")
    if by_friday != (kind == "weekly"):
        return "a weekly is named by its Friday, and any other contract by its month"
    named = date.fromisoformat(key if by_friday else f"{key}-01")
    future = Future(schedule.product.code, named.year, named.month)
    if not by_friday and schedule.has_future(future) == (kind == "serial"):
        return f"{schedule.product.code} has no {kind} contract in {key}"
    if day not in schedule.days:
        return f"{day} is not a business day"
    if abs((day - named).days) > _FURTHEST_DAYS:
        return f"{day} should be within {_FURTHEST_DAYS} days of {named}"
    if kind in ("future", "regular"):
        expiry, last_day = schedule.regular_expiry(future), schedule.last_day(future)
        if expiry > last_day:
            return f"the option would expire on {expiry}, after its future on {last_day}"
    return None
