"""One product's contracts in time: which futures trade, and when each option expires."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import islice
from typing import NamedTuple

from flexengine.contracts.calendar import BusinessDays, Calendar
from flexengine.contracts.expiry_rules import EXPIRY_RULES, WEEK, friday_on_or_after, next_month
from flexengine.contracts.product import ExpiryRule, Kind, Product
from flexengine.contracts.symbols import MONTH_CODES, Future
from flexengine.contracts.times import DAY, at


class Contract(NamedTuple):
    kind: Kind
    month: date
    future: Future
    last_day: date


class Schedule:
    """One product's calendar: which futures and options trade on a day, and when each ends."""

    def __init__(self, product: Product, calendar: Calendar) -> None:
        self.product = product
        self.days = BusinessDays(calendar, product.hours)
        self._last_days: dict[tuple[Kind, date], date] = {}

    def has_future(self, future: Future) -> bool:
        return MONTH_CODES[future.month - 1] in self.product.futures.months

    def last_day(self, future: Future) -> date:
        return self._last_day("future", _month(future), self.product.futures.last_day)

    def regular_expiry(self, future: Future) -> date:
        """Rule 01.I. It is also the latest expiry of a flexible option (rule 31.I)."""
        rule = self.product.options.expiry
        if rule == "with_future":
            return self._override("regular", f"{_month(future):%Y-%m}") or self.last_day(future)
        return self._last_day("regular", _month(future), rule)

    def futures_trading(self, day: date) -> list[Future]:
        unexpired = (f for f in self._futures_near(day) if self.last_day(f) >= day)
        return list(islice(unexpired, self.product.futures.listed))

    def unexpired_regulars(self, day: date) -> Iterator[Future]:
        """The futures of the regular options that have not expired, nearest first."""
        return (f for f in self._futures_near(day) if self.regular_expiry(f) >= day)

    def serials(self, future: Future) -> list[Contract]:
        """The option months outside the cycle that deliver this future (rule 01.D)."""
        found: list[Contract] = []
        month = (_month(future) - DAY).replace(day=1)
        while serial := self._serial(month):
            found.insert(0, serial)
            month = (month - DAY).replace(day=1)
        return found

    def weeklies_listed(self, day: date) -> list[Contract]:
        unexpired = (weekly for weekly in self._weeklies(day - WEEK) if weekly.last_day >= day)
        return list(islice(unexpired, self.product.options.weeklies))

    def weekly_expiry(self, friday: date) -> date:
        return self._override("weekly", str(friday)) or self.days.on_or_before(friday)

    def future_closes(self, future: Future, day: date) -> datetime:
        """The underlying's scheduled close, which rule 34 measures from."""
        closes = self.days.closes(day)
        if day == self.last_day(future):
            return min(closes, at(day, self.product.futures.last_time))
        return closes

    def step_down(self, future: Future) -> datetime | None:
        """When the expiring month's lower position limit starts (rule 01.F)."""
        expiring = self.product.limits.expiring
        if expiring is None:
            return None
        if expiring.starts == "first_day_of_month":
            return at(_month(future))
        if expiring.starts == "after_business_day":
            return self.days.closes(self.days.add(_month(future) - DAY, expiring.days))
        return self.days.closes(self.days.add(self.last_day(future), -expiring.days))

    def contracts(self, year: int) -> list[Contract]:
        """Every future and option whose contract month is in `year`, by last trading day."""
        found: list[Contract] = []
        for month in (date(year, number, 1) for number in range(1, 13)):
            future = Future(self.product.code, year, month.month)
            if self.has_future(future):
                found.append(Contract("future", month, future, self.last_day(future)))
                found.append(Contract("regular", month, future, self.regular_expiry(future)))
            elif serial := self._serial(month):
                found.append(serial)
        for weekly in self._weeklies(date(year, 1, 1)):
            if weekly.month.year > year:
                break
            found.append(weekly)
        return sorted(found, key=lambda contract: contract.last_day)

    def _futures_from(self, month: date) -> Iterator[Future]:
        while True:
            future = Future(self.product.code, month.year, month.month)
            if self.has_future(future):
                yield future
            month = next_month(month)

    def _futures_near(self, day: date) -> Iterator[Future]:
        # A dairy future trades into the month after its own.
        return self._futures_from((day - 62 * DAY).replace(day=1))

    def _serial(self, month: date) -> Contract | None:
        rule = self.product.options.serial_expiry
        future = next(self._futures_from(month))
        if rule is None or _month(future) == month:
            return None
        return Contract("serial", month, future, self._last_day("serial", month, rule))

    def _weeklies(self, first: date) -> Iterator[Contract]:
        friday = friday_on_or_after(first)
        while self.product.options.weeklies:
            expiry = self.weekly_expiry(friday)
            if not self._monthly_expires(expiry):
                future = next(self.unexpired_regulars(expiry + DAY))
                yield Contract("weekly", friday.replace(day=1), future, expiry)
            friday += WEEK

    def _monthly_expires(self, day: date) -> bool:
        future = next(self.unexpired_regulars(day))
        serials = [serial.last_day for serial in self.serials(future)]
        return day == self.regular_expiry(future) or day in serials

    def _last_day(self, kind: Kind, month: date, rule: ExpiryRule) -> date:
        if (kind, month) not in self._last_days:
            override = self._override(kind, f"{month:%Y-%m}")
            self._last_days[kind, month] = override or EXPIRY_RULES[rule](self.days, month)
        return self._last_days[kind, month]

    def _override(self, kind: Kind, key: str) -> date | None:
        return self.product.last_trading_days.get(kind, {}).get(key)


def _month(future: Future) -> date:
    return date(future.year, future.month, 1)
