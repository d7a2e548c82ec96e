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
from flexengine.core.timers import INTERVAL_END
from flexengine.core.trading.market import CLOSED, Market, SeriesMarket
from flexengine.core.trading.opening import run_opening
from flexengine.core.trading.phases import LAPSE, RFQ_ACCEPTED, SIGNAL, change_phase
from flexengine.core.trading.private_limits import serve_at_signal
from flexengine.core.trading.state import EngineState


def start(state: EngineState, market: Market) -> None:
    """A strategy's flexible legs open through intervals of their own, which end before its."""
    ends_at = state.now + timedelta(seconds=market.product.spec.flexible.interval_seconds)
    for leg in market.legs:
        if leg is not market and leg.phase == CLOSED and not leg.series.standard:
            start(state, leg)
        # Only a change of settings can have given a leg a later end.
        ends_at = max(ends_at, leg.ends_at or ends_at)
    change_phase(market, RFQ_ACCEPTED)
    market.interval_seq = state.next_seq()
    state.emit(IntervalStarted(market.interval_seq, state.now, market.symbol, ends_at))
    run_until(state, market, ends_at)


def end(state: EngineState, market: Market) -> None:
    change_phase(market, SIGNAL)
    market.ends_at = None
    market.opened_at = state.now
    if isinstance(market, SeriesMarket):
        market.series.first_opened = market.series.first_opened or state.today
    signalled = [Signalled(rfq.number, rfq.official) for rfq in market.rfqs]
    state.emit(IntervalEnded(state.next_seq(), state.now, market.symbol, signalled))
    serve_at_signal(state, market)
    run_opening(state, market)


def pause(state: EngineState, market: Market) -> None:
    if market.ends_at is not None:
        left = market.time_left = market.ends_at - state.now
        _stop_timer(state, market)
        state.emit(IntervalPaused(state.next_seq(), state.now, market.symbol, milliseconds(left)))


def resume(state: EngineState, market: Market) -> None:
    if market.time_left is not None:
        ends_at = state.now + market.time_left
        market.time_left = None
        state.emit(IntervalResumed(state.next_seq(), state.now, market.symbol, ends_at))
        run_until(state, market, ends_at)


def lapse(state: EngineState, market: Market) -> None:
    _stop_timer(state, market)
    market.time_left = None
    change_phase(market, LAPSE)
    state.emit(IntervalLapsed(state.next_seq(), state.now, market.symbol))


def run_until(state: EngineState, market: Market, ends_at: datetime) -> None:
    market.ends_at = ends_at
    state.timers.add((ends_at, INTERVAL_END, market.interval_seq, market.symbol))


def milliseconds(span: timedelta) -> int:
    return span // timedelta(milliseconds=1)


def _stop_timer(state: EngineState, market: Market) -> None:
    if market.ends_at is not None:
        state.timers.remove((market.ends_at, INTERVAL_END, market.interval_seq, market.symbol))
        market.ends_at = None
