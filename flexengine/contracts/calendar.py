"""Business days and trading hours."""

from calendar import FRIDAY, SATURDAY
from datetime import date, datetime

from pydantic import field_serializer

from flexengine.contracts.product import Data, Hours, ShortDay, TimeOfDay
from flexengine.contracts.times import DAY, at


class Calendar(Data):
    """Every closure, spelled out, so that a journal does not depend on a holiday package."""

    closed: frozenset[date]
    federal_holidays: frozenset[date]
    early_closes: dict[date, TimeOfDay] = {}

    @field_serializer("closed", "federal_holidays")
    def _in_order(self, days: frozenset[date]) -> list[date]:
        return sorted(days)


class BusinessDays:
    """The venue's calendar, as one product's hours amend it."""

    def __init__(self, calendar: Calendar, hours: Hours) -> None:
        self.federal_holidays = calendar.federal_holidays
        self._hours = hours
        self._closed = calendar.closed | set(hours.closed)
        self._early_closes = calendar.early_closes | hours.early_closes

    def __contains__(self, day: date) -> bool:
        if day in self._hours.open:
            return True
        if day.weekday() >= SATURDAY or day in self._closed:
            return False
        short = self._short_day(day)
        return short is None or short.closes is not None

    def add(self, day: date, count: int) -> date:
        """The business day `count` after `day`, or before it if `count` is negative."""
        for _ in range(abs(count)):
            day += DAY if count > 0 else -DAY
            while day not in self:
                day += DAY if count > 0 else -DAY
        return day

    def on_or_before(self, day: date) -> date:
        return self.add(day + DAY, -1)

    def on_or_after(self, day: date) -> date:
        return self.add(day - DAY, 1)

    def opens(self, day: date) -> datetime:
        return at(day, self._hours.opens)

    def closes(self, day: date) -> datetime:
        short = self._short_day(day)
        early = self._early_closes.get(day) or (short.closes if short else None)
        return at(day, min(early or self._hours.closes, self._hours.closes))

    def _short_day(self, day: date) -> ShortDay | None:
        if (day.month, day.day) == (12, 24):
            name = "christmas_eve"
        elif day.month == 11 and day.weekday() == FRIDAY and 23 <= day.day <= 29:
            name = "day_after_thanksgiving"
        else:
            return None
        applying = [s for s in self._hours.short_days if s.day == name and s.since <= day.year]
        return applying[-1] if applying else None
