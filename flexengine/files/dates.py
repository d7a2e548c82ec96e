"""Dates as people and spreadsheets spell them. The order of day and month is never guessed."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR
from flexengine.inputs.problems import shorten

DateOrder = Literal["dmy", "mdy"]

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *)?"
_TIME = r"(?:(?:t|,? +)[0-9]{1,2}:[0-9]{2}[0-9:.]* *(?:[ap]m)? *(?:[a-z]{1,4}|[+-][0-9:]{2,5})?)?"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH_NAME = r"(?P<month>[a-z]{3,9})"
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_GAP = r"[-/., ]"
_SPELLINGS = [
    re.compile(_WEEKDAY + spelling + _TIME)
    for spelling in (
        rf"(?P<year>[0-9]{{4}}){_GAP}+(?P<month>[0-9]{{1,2}}|[a-z]{{3,9}}){_GAP}+{_DAY}",
        r"(?P<year>(?:19|20)[0-9]{2})(?P<month>[0-9]{2})(?P<day>[0-9]{2})",
        rf"{_DAY}{_GAP}*{_MONTH_NAME}{_GAP}*{_YEAR}",
        rf"{_MONTH_NAME}{_GAP}*{_DAY}{_GAP}+{_YEAR}",
        rf"(?P<first>[0-9]{{1,2}})(?P<gap>[-/.]) ?(?P<second>[0-9]{{1,2}})(?P=gap) ?{_YEAR}",
    )
]
# A spreadsheet's count of days, from 1982 to 2118.
_SERIAL = re.compile(r"([3-7][0-9]{4})(?:[.,][0-9]+)?")
_SERIAL_ZERO = date(1899, 12, 30)


class AmbiguousDate(ValueError):
    pass


class OutOfRange(ValueError):
    pass


class _Readings(NamedTuple):
    """The date if the day comes first, and if the month does. Most spellings give one date."""

    dmy: date | None
    mdy: date | None
    gap: str = ""


class Dates:
    """Reads one file's dates, in the order given or else the one that its `samples` show.

    `usual` is the order of a layout that has one. Dates with points have the day first.
    """

    def __init__(
        self, samples: Iterable[str], order: DateOrder | None, usual: DateOrder | None = None
    ) -> None:
        self._order = order or _order_shown(samples)
        self._usual = usual

    def read(self, text: str) -> date:
        dmy, mdy, gap = _readings(text)
        if dmy is None and mdy is None:
            shown = f"'{shorten(text)}' is not a date" if text else "the date is missing"
            raise ValueError(f"{shown}; write it as 2027-01-11")
        order = self._order or ("dmy" if gap == "." else self._usual)
        if order is None and dmy != mdy:
            raise AmbiguousDate(
                f"the date '{shorten(text)}' is ambiguous: {mdy} if the month comes first, {dmy} "
                "if the day does; give --date-order mdy or dmy, or write dates as 2027-01-11"
            )
        day = dmy if order == "dmy" else mdy
        if day is None:
            first = "day" if order == "dmy" else "month"
            raise ValueError(f"'{shorten(text)}' is not a date in a file with the {first} first")
        if not FIRST_YEAR <= day.year <= LAST_YEAR:
            raise OutOfRange(f"{day} is not between {FIRST_YEAR} and {LAST_YEAR}")
        return day


def is_date(text: str) -> bool:
    readings = _readings(text)
    return bool(readings.dmy or readings.mdy)


def _order_shown(samples: Iterable[str]) -> DateOrder | None:
    for text in samples:
        dmy, mdy, _ = _readings(text)
        if (dmy is None) != (mdy is None):
            return "dmy" if dmy else "mdy"
    return None


@lru_cache(maxsize=1024)
def _readings(text: str) -> _Readings:
    if serial := _SERIAL.fullmatch(text):
        day = _SERIAL_ZERO + timedelta(days=int(serial[1]))
        return _Readings(day, day)
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(" ".join(text.lower().split())):
            parts = match.groupdict()
            if "gap" in parts:
                year, first, second = parts["year"], parts["first"], parts["second"]
                return _Readings(
                    _date(year, second, first), _date(year, first, second), match["gap"]
                )
            only = _date(parts["year"], parts["month"], parts["day"])
            return _Readings(only, only)
    return _Readings(None, None)


def _date(year: str, month: str, day: str) -> date | None:
    named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(month))
    number = int(month) if month.isdigit() else next(named, 7 if month == "jly" else 0)
    try:
        return date(int(year) + (FIRST_YEAR if len(year) == 2 else 0), number, int(day))
    except ValueError:
        return None
