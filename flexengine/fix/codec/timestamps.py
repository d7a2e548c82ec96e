"""UTCTIMESTAMP, written to the millisecond."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache

_MILLISECONDS = [f".{count:03}" for count in range(1000)]


def format_time(moment: datetime) -> str:
    return format_seconds(moment.timestamp())


def format_seconds(seconds: float) -> str:
    """From seconds since 1970."""
    second, milliseconds = divmod(round(seconds * 1e6) // 1000, 1000)
    return _second_as_text(second) + _MILLISECONDS[milliseconds]


def parse_seconds(text: str) -> float:
    """A valid UTCTIMESTAMP, as seconds since 1970."""
    return _minute_as_seconds(text[:14]) + float(text[15:])


@lru_cache(maxsize=8)
def _second_as_text(second: int) -> str:
    return f"{datetime.fromtimestamp(second, UTC):%Y%m%d-%H:%M:%S}"


@lru_cache(maxsize=8)
def _minute_as_seconds(minute: str) -> float:
    return parse_time(f"{minute}:00").timestamp()


def parse_time(text: str) -> datetime:
    """Reads a well-formed UTCTIMESTAMP. Raises ValueError if there is no such day."""
    minute = datetime.fromisoformat(f"{text[:8]}T{text[9:14]}Z")
    if minute.year == datetime.max.year:
        minute = minute.replace(minute=0)  # "Never" is often 9999-12-31, where a leap overflows.
    return minute + timedelta(seconds=float(text[15:]))
