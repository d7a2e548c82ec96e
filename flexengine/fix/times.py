"""UTCTIMESTAMP, written to the millisecond."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache


def format_time(moment: datetime) -> str:
    return format_seconds(moment.timestamp())


def format_seconds(seconds: float) -> str:
    """From seconds since 1970."""
    minute, milliseconds = divmod(round(seconds * 1e6) // 1000, 60_000)
    return f"{_minute_as_text(minute)}:{milliseconds // 1000:02}.{milliseconds % 1000:03}"


def parse_seconds(text: str) -> float:
    """A valid UTCTIMESTAMP, as seconds since 1970."""
    return _minute_as_seconds(text[:14]) + float(text[15:])


@lru_cache(maxsize=8)
def _minute_as_text(minute: int) -> str:
    return f"{datetime.fromtimestamp(minute * 60, UTC):%Y%m%d-%H:%M}"


@lru_cache(maxsize=8)
def _minute_as_seconds(minute: str) -> float:
    return parse_time(f"{minute}:00").timestamp()


def parse_time(text: str) -> datetime:
    """Reads a well-formed UTCTIMESTAMP. Raises ValueError if there is no such day."""
    minute = datetime.fromisoformat(f"{text[:8]}T{text[9:14]}Z")
    if minute.year == datetime.max.year:
        minute = minute.replace(minute=0)  # "Never" is often 9999-12-31, where a leap overflows.
    return minute + timedelta(seconds=float(text[15:]))
