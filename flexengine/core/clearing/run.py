"""The clearing run: each evening's exercise, assignment, expiry and marks (rules 02 and 32)."""

from datetime import date, timedelta
from typing import Final

from flexengine.contracts.times import DAY, at, in_chicago
from flexengine.core.clearing.exercise import exercise_notices
from flexengine.core.clearing.expiry import expire
from flexengine.core.clearing.futures import missing_settlements, settle_futures
from flexengine.core.clearing.marks import mark_series
from flexengine.core.clearing.notices import contrary_day
from flexengine.core.events import ClearingFinished, ExpiryDelayed, SettlementMissing
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.positions.notices import reduce_notices
from flexengine.core.timers import CLEARING_RUN, DELAYED_EXPIRY
from flexengine.core.trading.listing import forget_idle_strategies, is_in_use
from flexengine.core.trading.market import SeriesMarket
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.trading.voice_trades import lapse_reports

# Rule 02.A lets clearing correct an exercise after the deadline. Downtime must not take that away.
_TIME_TO_CORRECT: Final = timedelta(minutes=30)


def plan_run(state: EngineState, product: ProductState) -> None:
    day = _next_run_day(product)
    time_of_day = state.setup.clearing_run
    next_morning = time_of_day <= product.spec.exercise.deadline
    due = at(day + DAY if next_morning else day, time_of_day)
    state.timers.add((due, CLEARING_RUN, 0, product.code))


def run_clearing(state: EngineState, segment: MarketSegment) -> None:
    product = segment.product
    day = product.cleared_through = _next_run_day(product)
    segment.trades, segment.strategy_trades = {}, {}
    lapse_reports(state, segment)
    forget_idle_strategies(state, segment)
    missing: set[tuple[str, date]] = set()
    for market in segment.all_series():
        series = market.series
        market.volume = 0
        market.last_cleared_price = market.last_price
        if day < contrary_day(series):
            exercise_notices(state, market.positions, day)
            _forget_unused(state, market)
        elif _must_wait(state, market):
            series.delayed = True
        else:
            _finish(state, market, day, missing)
    _report_missing(state, missing)
    settle_futures(state, segment)
    _report_unmarked(state, segment)
    mark_series(state, segment, day)
    state.emit(ClearingFinished(state.next_seq(), state.now, product.code, day))
    plan_run(state, product)


def catch_up(state: EngineState, segment: MarketSegment) -> None:
    """Does whatever was waiting for a settlement that has now arrived."""
    for market in segment.all_series():
        if market.series.awaiting_settlement:
            expire(state, market, segment.product.schedule.days.on_or_after(state.today))
    settle_futures(state, segment)


def delay_expiry(state: EngineState, segment: MarketSegment) -> None:
    """On a restart after the deadline, gives clearing time to correct the expiring series."""
    if state.setup.revision < 1:
        return
    product = segment.product
    day = _next_run_day(product)
    is_past_deadline = state.now > at(day, product.spec.exercise.deadline)
    held = [each.series for each in segment.series.values() if each.positions.open_interest()]
    if any(each.delayed or (is_past_deadline and day == contrary_day(each)) for each in held):
        until = product.expiry_delayed_until = in_chicago(state.now + _TIME_TO_CORRECT)
        plan_delayed_expiry(state, product)
        state.emit(ExpiryDelayed(state.next_seq(), state.now, product.code, until))


def plan_delayed_expiry(state: EngineState, product: ProductState) -> None:
    if product.expiry_delayed_until is not None:
        state.timers.add((product.expiry_delayed_until, DELAYED_EXPIRY, 0, product.code))


def finish_delayed(state: EngineState, segment: MarketSegment) -> None:
    product = segment.product
    # A second restart may have put it off again.
    if product.expiry_delayed_until is None or state.now < product.expiry_delayed_until:
        return
    product.expiry_delayed_until = None
    missing: set[tuple[str, date]] = set()
    for market in segment.all_series():
        if market.series.delayed and not state.stopped:
            _finish(state, market, contrary_day(market.series), missing)
    _report_missing(state, missing)
    settle_futures(state, segment)
    _report_unmarked(state, segment)


def _next_run_day(product: ProductState) -> date:
    return product.schedule.days.add(product.cleared_through, 1)


def _must_wait(state: EngineState, market: SeriesMarket) -> bool:
    """Whether downtime has kept clearing from correcting this series, which is due to finish."""
    if state.setup.revision < 1 or market.series.awaiting_settlement:
        return False
    is_delayed = state.stopped or market.product.expiry_delayed_until is not None
    return is_delayed and market.positions.open_interest() > 0


def _finish(
    state: EngineState, market: SeriesMarket, day: date, missing: set[tuple[str, date]]
) -> None:
    """Without its settlement, the series exercises its notices and waits."""
    series = market.series
    series.delayed = False
    if not expire(state, market, day) and not series.awaiting_settlement:
        exercise_notices(state, market.positions, day)
        series.awaiting_settlement = True
        missing.add((series.underlying.symbol, series.last_day()))
        market.positions.future.missing.add(series.last_day())


def _report_missing(state: EngineState, missing: set[tuple[str, date]]) -> None:
    for future, day in sorted(missing):
        state.emit(SettlementMissing(state.next_seq(), state.now, future, day))


def _report_unmarked(state: EngineState, segment: MarketSegment) -> None:
    """Says, once for each day, that an exercise has no settlement to be marked at."""
    if state.setup.revision < 1:
        return
    for future in segment.ledger.all_futures():
        days = set(missing_settlements(future, segment.product.cleared_through)) - future.missing
        future.missing |= days
        _report_missing(state, {(future.underlying.symbol, day) for day in days})


def _forget_unused(state: EngineState, market: SeriesMarket) -> None:
    market.working = {
        name: each for name, each in market.working.items() if each.buying or each.selling
    }
    for position in market.positions.by_name():
        if position.notices:
            reduce_notices(state, position)
        if position.quantity <= 0:
            position.notices = [each for each in position.notices if each.kind != "abandon"]
        in_use = market.strategies or position.account.name in market.working
        if position.is_empty() and not in_use:
            del market.positions.by_account[position.account.name]
    if not is_in_use(state, market):
        state.drop(market)
