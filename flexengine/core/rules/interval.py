"""Rule 35: the response time interval, which a halt stops and the close cuts short."""

from datetime import datetime, timedelta

from flexengine.core.events import (
    IntervalEnded,
    IntervalLapsed,
    IntervalPaused,
    IntervalResumed,
    IntervalStarted,
    Signalled,
)
from flexengine.core.rules.opening import run_opening
from flexengine.core.state.floor import Floor
from flexengine.core.state.series import CLOSED, GATHERING, OPEN, Series
from flexengine.core.state.timers import INTERVAL_END


def start(floor: Floor, series: Series) -> None:
    ends_at = floor.now + timedelta(seconds=series.pit.product.flexible.interval_seconds)
    series.phase = GATHERING
    series.interval_seq = floor.next_seq()
    floor.emit(IntervalStarted(series.interval_seq, floor.now, series.symbol, ends_at))
    run_until(floor, series, ends_at)


def end(floor: Floor, series: Series) -> None:
    series.phase = OPEN
    series.ends_at = None
    series.opened_at = floor.now
    series.first_opened = series.first_opened or floor.today
    signalled = [Signalled(rfq.number, rfq.official) for rfq in series.rfqs]
    floor.emit(IntervalEnded(floor.next_seq(), floor.now, series.symbol, signalled))
    run_opening(floor, series)


def pause(floor: Floor, series: Series) -> None:
    if series.ends_at is not None:
        left = series.time_left = series.ends_at - floor.now
        _stop_clock(floor, series)
        floor.emit(IntervalPaused(floor.next_seq(), floor.now, series.symbol, milliseconds(left)))


def resume(floor: Floor, series: Series) -> None:
    if series.time_left is not None:
        ends_at = floor.now + series.time_left
        series.time_left = None
        floor.emit(IntervalResumed(floor.next_seq(), floor.now, series.symbol, ends_at))
        run_until(floor, series, ends_at)


def lapse(floor: Floor, series: Series) -> None:
    _stop_clock(floor, series)
    series.time_left = None
    series.phase = CLOSED
    floor.emit(IntervalLapsed(floor.next_seq(), floor.now, series.symbol))


def run_until(floor: Floor, series: Series, ends_at: datetime) -> None:
    series.ends_at = ends_at
    floor.timers.add((ends_at, INTERVAL_END, series.interval_seq, series.symbol))


def milliseconds(span: timedelta) -> int:
    return span // timedelta(milliseconds=1)


def _stop_clock(floor: Floor, series: Series) -> None:
    if series.ends_at is not None:
        floor.timers.remove((series.ends_at, INTERVAL_END, series.interval_seq, series.symbol))
        series.ends_at = None
