"""The venue's clock: the real one, or a sandbox's. Both read to the millisecond."""

import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import lru_cache, partial

from flexengine.contracts.times import LAST_YEAR, in_chicago
from flexengine.inputs.problems import InputError
from flexengine.logs import get_logger

__all__ = ["MAX_SPEED", "Clock", "RealClock", "SandboxClock"]

MAX_SPEED = 100_000
# The host's clock has jumped if it moves this much more, or less, than the time that has passed.
JUMP_SECONDS = 1.0
# A jump is followed once it has lasted this long.
LASTING_SECONDS = 60.0

_HOUR_MS = 3_600_000
_MILLISECOND = timedelta(milliseconds=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LAST_MS = (datetime(LAST_YEAR, 12, 31, tzinfo=UTC) - _EPOCH) // _MILLISECOND

# A monotonic clock that, where the system has one, runs on while the host is asleep.
_steady_seconds: Callable[[], float] = (
    partial(time.clock_gettime, time.CLOCK_BOOTTIME)
    if hasattr(time, "CLOCK_BOOTTIME")
    else time.monotonic
)

_log = get_logger(__name__)


class RealClock:
    """The host's clock, without the jumps that the monotonic clock contradicts.

    The engine's time never goes back, so one wrong reading could shut the market for the day.
    During a jump, this clock runs on from where it was. It follows only a jump that lasts.
    """

    sandbox = False
    paused = False
    speed = 1.0
    # How far the host's clock is ahead of this one. It is 0 except during a jump.
    jump_seconds = 0.0

    # This clock's reading less the monotonic clock's.
    _offset: float | None = None
    _jumped_at = 0.0
    _skipped_seconds = 0.0

    def now(self) -> datetime:
        return _reading(int(self.seconds() * 1000))

    def seconds(self) -> float:
        """Since 1970."""
        host, steady = time.time_ns() / 1e9, _steady_seconds()
        offset = self._offset
        if offset is not None and abs(jump := host - steady - offset) > JUMP_SECONDS:
            if not self._has_lasted(jump, steady):
                return steady + offset
            _log.warning("clock_jump_followed", seconds=round(jump, 1))
            self._skipped_seconds += max(jump, 0)
        elif self.jump_seconds:
            _log.info("clock_jump_ended")
        self._offset, self.jump_seconds = host - steady, 0.0
        return host

    def elapsed_seconds(self) -> float:
        """Monotonic. Time that a followed jump has skipped counts, since nobody traded in it."""
        return _steady_seconds() + self._skipped_seconds

    def _has_lasted(self, jump: float, steady: float) -> bool:
        if abs(jump - self.jump_seconds) > JUMP_SECONDS:
            self._jumped_at = steady
            advice = f"the venue keeps its own time, unless this lasts {LASTING_SECONDS:g} seconds"
            _log.warning("clock_jumped", seconds=round(jump, 1), advice=advice)
        self.jump_seconds = jump
        return steady - self._jumped_at >= LASTING_SECONDS


class SandboxClock:
    """`start` is for a new journal: otherwise it carries on from the last record.

    Once a venue has it, move it through the venue, which fires the timers.
    """

    sandbox = True
    jump_seconds = 0.0

    def __init__(self, start: datetime, *, speed: float = 1, paused: bool = False) -> None:
        self.speed = _checked(speed)
        self.paused = paused
        self.set(start)

    def now(self) -> datetime:
        elapsed = 0 if self.paused else (time.monotonic() - self._since) * self.speed
        return _reading(min(self._origin_ms + int(elapsed * 1000), _LAST_MS))

    def elapsed_seconds(self) -> float:
        """Monotonic, and in real seconds whatever the speed."""
        return _steady_seconds()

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
