"""Chicago time, whatever the host's zone.

Every moment carries a fixed offset. Python adds to and compares the wall-clock readings of
times that share a ZoneInfo, which goes wrong when the clocks change.
"""

from datetime import date, datetime, time, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo

CHICAGO = ZoneInfo("America/Chicago")
DAY = timedelta(days=1)

# Symbols carry two digits of the year.
FIRST_YEAR = 2000
LAST_YEAR = 2099

_fixed = cache(timezone)


def in_chicago(moment: datetime) -> datetime:
    """The same moment on Chicago's clock. A time with no zone is taken to be Chicago's."""
    local = moment.astimezone(CHICAGO) if moment.tzinfo else moment.replace(tzinfo=CHICAGO)
    return local.replace(tzinfo=_fixed(local.utcoffset() or timedelta()))


def at(day: date, clock: time = time.min) -> datetime:
    return in_chicago(datetime.combine(day, clock))
