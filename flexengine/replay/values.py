"""Times, dates and short names, as a person writes them in a scenario."""

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from typing import NamedTuple

from flexengine.contracts.symbols import future_symbol, series_symbol
from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR, in_chicago
from flexengine.inputs.problems import shorten, suggest

_DAY = r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,6}))?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?P<offset>Z|[+-]\d\d(?::?\d\d)?)?"
)
_MOMENT = re.compile(rf"(?:{_DAY}(?:T|\s+|$))?(?:{_CLOCK})?", re.IGNORECASE | re.ASCII)
_TIME_HELP = "write 08:45, 08:45:00.250 or 2027-01-13 08:45"


class Context(NamedTuple):
    """What a value's meaning depends on: the file's short names, and the step's day."""

    symbols: Mapping[str, str]
    day: date


def parse_day(value: object) -> date:
    match = _MOMENT.fullmatch(value.strip()) if isinstance(value, str) else None
    if not match or not match["year"] or match["hour"]:
        raise ValueError(f"{_quoted(value)} is not a date; write it year first, as in 2027-01-12")
    return _day(match)


def parse_moment(value: object, day: date) -> datetime:
    """A time alone is on `day`, and a date alone is its midnight. With no offset, in Chicago."""
    match = _MOMENT.fullmatch(value.strip()) if isinstance(value, str) else None
    if not match or not match[0]:
        raise ValueError(f"{_quoted(value)} is not a time; {_TIME_HELP}")
    written = datetime.combine(_day(match) if match["year"] else day, _clock(match))
    moment = in_chicago(written)
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"should be between {FIRST_YEAR} and {LAST_YEAR} in Chicago")
    return moment


def _day(match: re.Match[str]) -> date:
    year, month, day = int(match["year"]), int(match["month"]), int(match["day"])
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(f"should be between {FIRST_YEAR} and {LAST_YEAR}")
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(f"the calendar has no {year}-{month:02}-{day:02}") from None


def _clock(match: re.Match[str]) -> time:
    if not match["hour"]:
        return time.min
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] in "pP" else 0) if 1 <= hour <= 12 else 99
    rest = f"{match['minute']}:{match['second'] or '00'}.{match['fraction'] or 0}"
    try:
        return time.fromisoformat(f"{hour:02}:{rest}{(match['offset'] or '').upper()}")
    except ValueError:
        raise ValueError(f"{_quoted(match[0])} is not a time of day; {_TIME_HELP}") from None


def _quoted(value: object) -> str:
    return f"'{shorten(value)}'" if isinstance(value, str) else "this"


def any_symbol(text: str) -> str:
    return series_symbol(text) if "-" in text else future_symbol(text)


def resolve(name: object, symbols: Mapping[str, str], spell: Callable[[str], str]) -> str:
    """The symbol that a short name stands for, or the one spelling of a symbol."""
    if not isinstance(name, str):
        raise ValueError("should be a symbol, or a short name from `symbols`")
    try:
        return spell(symbols.get(name, name))
    except ValueError as error:
        if not symbols or name in symbols or name.count("-") > 2:
            raise
        hint = suggest(name, symbols)
        raise ValueError(f"{error}, or a short name from `symbols`; {hint}") from None
