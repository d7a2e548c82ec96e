"""Times, dates and short names, as a person writes them in a scenario."""

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from flexengine.contracts.strategies import instrument_symbol, is_strategy
from flexengine.contracts.symbols import future_symbol
from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR, in_chicago
from flexengine.inputs.problems import shorten, suggest

_DAY = r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,6}))?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?P<offset>Z|[+-]\d\d(?::?\d\d)?)?"
)
_MOMENT = re.compile(rf"(?:{_DAY}(?:T|\s+|$))?(?:{_CLOCK})?", re.IGNORECASE | re.ASCII)
_RELATIVE = re.compile(
    r"\+\s*(?:(?P<days>\d{1,4})d\s*)?(?:(?P<hours>\d{1,6})h\s*)?(?:(?P<minutes>\d{1,6})m\s*)?"
    r"(?:(?P<seconds>\d{1,6}(?:\.\d{1,3})?)s\s*)?(?:(?P<milliseconds>\d{1,6})ms)?",
    re.IGNORECASE | re.ASCII,
)
# A short name may have underscores of its own, so a leg runs to the next ratio or hedge price.
_LEG = re.compile(r"(?P<ratio>[BSbs][0-9.]{1,20}:)(?P<name>[^:@]{1,80}?)(?=_[BSbs][0-9.]+:|@|$)")
_TIME_HELP = "write 08:45, 08:45:00.250, 2027-01-13 08:45 or +5m"


class Context(NamedTuple):
    """What a value's meaning depends on: the file's short names, and the latest time in it."""

    symbols: Mapping[str, str]
    now: datetime


def parse_day(value: object) -> date:
    match = _MOMENT.fullmatch(value.strip()) if isinstance(value, str) else None
    if not match or not match["year"] or match["hour"]:
        raise ValueError(f"{_quoted(value)} is not a date; write it year first, as in 2027-01-12")
    return _day(match)


def parse_moment(value: object, now: datetime) -> datetime:
    """A time alone is on the day of `now`, a date alone is its midnight, and `+5m` is after `now`.

    A time with no offset is in Chicago.
    """
    text = value.strip() if isinstance(value, str) else ""
    if text.startswith("+"):
        moment = _after(now, text)
    elif text and (match := _MOMENT.fullmatch(text)):
        day = _day(match) if match["year"] else now.date()
        moment = in_chicago(datetime.combine(day, _clock(match)))
    else:
        raise ValueError(f"{_quoted(value)} is not a time; {_TIME_HELP}")
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"should be between {FIRST_YEAR} and {LAST_YEAR} in Chicago")
    return moment


def _after(now: datetime, text: str) -> datetime:
    match = _RELATIVE.fullmatch(text)
    if not match or not any(match.groups()):
        raise ValueError(
            f"{_quoted(text)} is not a relative time; give each number a unit, "
            "as in +1d, +1h30m, +5m, +90s or +250ms"
        )
    amounts = {unit: float(amount) for unit, amount in match.groupdict("0").items()}
    if days := amounts.pop("days"):
        # The same time of day, even if the clocks change in between.
        now = in_chicago(now.replace(tzinfo=None) + timedelta(days=days))
    return in_chicago(now + timedelta(**amounts))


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
    """A series, a strategy or a future."""
    return instrument_symbol(text) if "-" in text or is_strategy(text) else future_symbol(text)


def resolve(name: object, symbols: Mapping[str, str], spell: Callable[[str], str]) -> str:
    """The symbol that a short name stands for, or the one spelling of a symbol."""
    if not isinstance(name, str):
        raise ValueError("should be a symbol, or a short name from `symbols`")
    symbol = symbols.get(name) or with_legs_named(name, symbols)
    try:
        return spell(symbol)
    except ValueError as error:
        if not symbols or name in symbols or name.count("-") > 2 or is_strategy(name):
            raise
        hint = suggest(name, symbols)
        raise ValueError(f"{error}, or a short name from `symbols`; {hint}") from None


def with_legs_named(text: str, symbols: Mapping[str, object]) -> str:
    """A strategy's legs may be short names, as in `B1:put_S1:call`."""

    def spelled(leg: re.Match[str]) -> str:
        name = leg["name"]
        if isinstance(symbol := symbols.get(name), str):
            return leg["ratio"] + symbol
        if symbols and not any(character.isdigit() for character in name):
            raise ValueError(f"the leg '{shorten(name)}' is unknown; {suggest(name, symbols)}")
        return leg[0]

    return _LEG.sub(spelled, text)
