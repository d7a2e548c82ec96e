"""The venue's clock: the real one, or a sandbox's. Both read to the millisecond."""

import time
from datetime import UTC, datetime, timedelta
from functools import lru_cache

from flexengine.contracts.times import LAST_YEAR, in_chicago
from flexengine.inputs.problems import InputError

__all__ = ["MAX_SPEED", "Clock", "RealClock", "SandboxClock"]

MAX_SPEED = 100_000

_HOUR_MS = 3_600_000
_MILLISECOND = timedelta(milliseconds=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LAST_MS = (datetime(LAST_YEAR, 12, 31, tzinfo=UTC) - _EPOCH) // _MILLISECOND


class RealClock:
    sandbox = False
    paused = False
    speed = 1.0

    def now(self) -> datetime:
        return _reading(time.time_ns() // 1_000_000)


class SandboxClock:
    """`start` is for a new journal: otherwise it carries on from the last record.

    Once a venue has it, move it through the venue, which fires the timers.
    """

    sandbox = True

    def __init__(self, start: datetime, *, speed: float = 1, paused: bool = False) -> None:
        self.speed = _checked(speed)
        self.paused = paused
        self.set(start)

    def now(self) -> datetime:
        elapsed = 0 if self.paused else (time.monotonic() - self._since) * self.speed
        return _reading(min(self._origin_ms + int(elapsed * 1000), _LAST_MS))

    @property
    def origin(self) -> datetime:
        """What it was last set to."""
        return _reading(self._origin_ms)

    def set(self, moment: datetime) -> None:
        # Rounded up, so that a timer at that very moment is due.
        self._origin_ms = -((_EPOCH - in_chicago(moment)) // _MILLISECOND)
        self._since = time.monotonic()

    def change(self, *, speed: float | None = None, paused: bool | None = None) -> None:
        speed = self.speed if speed is None else _checked(speed)
        self.set(self.now())
        self.speed = speed
        self.paused = self.paused if paused is None else paused


Clock = RealClock | SandboxClock


def _checked(speed: float) -> float:
    if not 0 < speed <= MAX_SPEED:
        raise InputError(f"speed: should be above 0 and at most {MAX_SPEED:,}")
    return float(speed)


def _reading(epoch_ms: int) -> datetime:
    return _hour(epoch_ms // _HOUR_MS) + _MILLISECOND * (epoch_ms % _HOUR_MS)


@lru_cache(maxsize=16)
def _hour(number: int) -> datetime:
    """Chicago's offset changes only on the hour."""
    return in_chicago(_EPOCH + timedelta(hours=number))
