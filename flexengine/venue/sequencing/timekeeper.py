"""Keeps the engine in time with the clock, traffic or none: timers, heartbeats and stalls."""

import asyncio
import time
from collections.abc import Callable
from datetime import datetime

import structlog

from flexengine.core.commands import VenueStarted, VenueStopped
from flexengine.venue.clocks import Clock
from flexengine.venue.metrics import Metrics
from flexengine.venue.sequencing.runner import Runner

# After a crash, downtime counts from the last record, so an interval loses no more than this.
HEARTBEAT_SECONDS = 1.0
# A process that has stood still for this long was down, as far as responders could tell.
STALL_SECONDS = 10.0
_TICK_SECONDS = 0.001

_log = structlog.get_logger()


class Timekeeper:
    def __init__(
        self, runner: Runner, clock: Clock, metrics: Metrics, wake: Callable[[], None]
    ) -> None:
        self._runner = runner
        self._clock = clock
        self._metrics = metrics
        self._wake = wake
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_at = 0.0
        self._recorded_at = time.monotonic()
        # By the wall clock, which unlike the monotonic one runs on while the host is asleep.
        self._looked_at = time.time()
        self._stopped = False

    def catch_up(self) -> datetime:
        """Does what has fallen due, and gives the time."""
        runner, clock = self._runner, self._clock
        if self._stopped:
            return runner.engine.now
        now, away = clock.now(), time.time() - self._looked_at
        self._looked_at += away
        if away > STALL_SECONDS and not clock.paused:
            _log.warning("stalled", seconds=round(away, 1))
            runner.step(runner.engine.now, VenueStopped())
            runner.step(now, VenueStarted())
        elif now >= runner.engine.next_due:
            late = (now - runner.engine.next_due).total_seconds() / clock.speed
            self._metrics.lateness.observe(late)
            runner.step(now)
        elif self._heartbeat_in() <= 0 and not runner.batch.steps_json:
            runner.step(now)
        return now

    def recorded(self) -> None:
        self._recorded_at = time.monotonic()

    def set_alarm(self, within: float | None) -> None:
        """It rings at least each second, in case the host's clock is changed."""
        waits = [HEARTBEAT_SECONDS] if within is None else [HEARTBEAT_SECONDS, within]
        if not self._clock.paused and not self._stopped:
            until_due = self._runner.engine.next_due - self._clock.now()
            waits.append(until_due.total_seconds() / self._clock.speed)
            if not self._runner.batch.steps_json:
                waits.append(self._heartbeat_in())
        wait = max(min(waits), _TICK_SECONDS)
        at = time.monotonic() + wait
        if self._alarm is None or at < self._alarm_at - _TICK_SECONDS:
            self._cancel_alarm()
            self._alarm = asyncio.get_running_loop().call_later(wait, self._ring)
            self._alarm_at = at

    def keep_alarm(self) -> None:
        """During a write, which is waiting for the GIL, and after which it is set in earnest."""
        if self._alarm is None:
            self.set_alarm(None)

    def stop(self) -> None:
        self._stopped = True
        self._cancel_alarm()

    def _heartbeat_in(self) -> float:
        if self._clock.paused or not self._runner.engine.view.intervals_running():
            return HEARTBEAT_SECONDS
        return self._recorded_at + HEARTBEAT_SECONDS - time.monotonic()

    def _cancel_alarm(self) -> None:
        if self._alarm is not None:
            self._alarm.cancel()

    def _ring(self) -> None:
        self._alarm = None
        self._wake()
