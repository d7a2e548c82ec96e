"""Says when the engine must be moved on, traffic or none: for timers, heartbeats and stalls."""

import asyncio
import time
from collections.abc import Callable
from datetime import datetime

from flexengine.core.engine import Engine
from flexengine.logs import get_logger
from flexengine.venue.clocks import Clock

# After a crash, downtime counts from the last record, so an interval loses no more than this.
HEARTBEAT_SECONDS = 1.0
# A process that has stood still for this long was down, as far as responders could tell.
STALL_SECONDS = 10.0
_TICK_SECONDS = 0.001

_log = get_logger(__name__)


class Timekeeper:
    """Owns the sequencer's alarm, and reads the clock. It never changes the engine."""

    def __init__(self, clock: Clock, wake: Callable[[], None]) -> None:
        self._clock = clock
        self._wake = wake
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_at = 0.0
        self._recorded_at = time.monotonic()
        self._looked_at = clock.elapsed_seconds()

    @property
    def has_alarm(self) -> bool:
        return self._alarm is not None

    def read(self) -> tuple[datetime, bool]:
        """The time, and whether the venue has in effect been down since the last reading."""
        now, elapsed = self._clock.now(), self._clock.elapsed_seconds()
        away, self._looked_at = elapsed - self._looked_at, elapsed
        stalled = away > STALL_SECONDS and not self._clock.paused
        if stalled:
            _log.warning("stalled", seconds=round(away, 1))
        return now, stalled

    def note_record(self) -> None:
        self._recorded_at = time.monotonic()

    def heartbeat_in_seconds(self, engine: Engine) -> float:
        """The time is journalled now and then, but only while an interval runs."""
        if self._clock.paused or not engine.view.intervals_running():
            return HEARTBEAT_SECONDS
        return self._recorded_at + HEARTBEAT_SECONDS - time.monotonic()

    def set_alarm(self, due: datetime | None, *within_seconds: float | None) -> None:
        """Wakes the sequencer by the earliest of these, and in any case within a second."""
        waits = [HEARTBEAT_SECONDS, *(each for each in within_seconds if each is not None)]
        if due is not None and not self._clock.paused:
            waits.append((due - self._clock.now()).total_seconds() / self._clock.speed)
        wait = max(min(waits), _TICK_SECONDS)
        at = time.monotonic() + wait
        if self._alarm is None or at < self._alarm_at - _TICK_SECONDS:
            self.cancel_alarm()
            self._alarm = asyncio.get_running_loop().call_later(wait, self._on_alarm)
            self._alarm_at = at

    def cancel_alarm(self) -> None:
        if self._alarm is not None:
            self._alarm.cancel()
            self._alarm = None

    def _on_alarm(self) -> None:
        self._alarm = None
        self._wake()
