"""The venue's clock: the real one, or a sandbox's. Both read to the millisecond."""

import time
from datetime import UTC, datetime, timedelta

from flexengine.contracts.times import LAST_YEAR, in_chicago
from flexengine.inputs.problems import InputError

__all__ = ["MAX_SPEED", "Clock", "RealClock", "SandboxClock"]

MAX_SPEED = 100_000

_END_OF_TIME = in_chicago(datetime(LAST_YEAR, 12, 31))


class RealClock:
    sandbox = False
    paused = False
    speed = 1.0

    def now(self) -> datetime:
        return _reading(datetime.now(UTC))


class SandboxClock:
    """`start` is for a new journal: otherwise it carries on from the last record.

    Once a venue has it, move it through the venue, which fires the timers.
    """

    sandbox = True

    def __init__(self, start: datetime, *, speed: float = 1, paused: bool = False) -> None:
        self._origin = in_chicago(start)
        self._since = time.monotonic()
        self.speed = _checked(speed)
        self.paused = paused

    def now(self) -> datetime:
        elapsed = 0 if self.paused else (time.monotonic() - self._since) * self.speed
        return _reading(min(self._origin + timedelta(seconds=elapsed), _END_OF_TIME))

    @property
    def origin(self) -> datetime:
        """What it was last set to."""
        return _reading(self._origin)

    def set(self, moment: datetime) -> None:
        self._origin, self._since = moment, time.monotonic()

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


def _reading(moment: datetime) -> datetime:
    return in_chicago(moment.replace(microsecond=moment.microsecond // 1000 * 1000))
