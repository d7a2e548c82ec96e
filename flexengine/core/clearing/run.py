"""The clearing run: each evening's exercise, assignment, expiry and marks (rules 02 and 32)."""

from datetime import date

from flexengine.contracts.times import DAY, at
from flexengine.core.clearing.exercise import exercise_notices
from flexengine.core.clearing.expiry import expire
from flexengine.core.clearing.futures import settle_futures
from flexengine.core.clearing.notices import contrary_day
from flexengine.core.events import ClearingFinished, SettlementMissing
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.timers import CLEARING_RUN
from flexengine.core.trading.listing import forget_idle_strategies, is_in_use
from flexengine.core.trading.market import SeriesMarket
from flexengine.core.trading.state import EngineState, MarketSegment


def plan_run(state: EngineState, product: ProductState) -> None:
    day = product.schedule.days.add(product.cleared_through, 1)
    time_of_day = state.setup.clearing_run
    next_morning = time_of_day <= product.spec.exercise.deadline
    due = at(day + DAY if next_morning else day, time_of_day)
    state.timers.add((due, CLEARING_RUN, 0, product.code))


def run_clearing(state: EngineState, segment: MarketSegment) -> None:
    product = segment.product
    day = product.cleared_through = product.schedule.days.add(product.cleared_through, 1)
    segment.trades, segment.strategy_trades = {}, {}
    forget_idle_strategies(state, segment)
    missing: set[tuple[str, date]] = set()
    for market in segment.all_series():
        series = market.series
        market.volume = 0
        market.last_cleared_price = market.last_price
        if day < contrary_day(series):
            exercise_notices(state, market.positions, day)
            _forget_unused(state, market)
        elif not expire(state, market, day) and not series.awaiting_settlement:
            exercise_notices(state, market.positions, day)
            series.awaiting_settlement = True
            missing.add((series.underlying.symbol, series.last_day()))
    for future, wanted in sorted(missing):
        state.emit(SettlementMissing(state.next_seq(), state.now, future, wanted))
    settle_futures(state, segment)
    state.emit(ClearingFinished(state.next_seq(), state.now, product.code, day))
    plan_run(state, product)


def catch_up(state: EngineState, segment: MarketSegment) -> None:
    """Does whatever was waiting for a settlement that has now arrived."""
    for market in segment.all_series():
        if market.series.awaiting_settlement:
            expire(state, market, segment.product.schedule.days.on_or_after(state.today))
    settle_futures(state, segment)


def _forget_unused(state: EngineState, market: SeriesMarket) -> None:
    market.working = {
        name: each for name, each in market.working.items() if each.buying or each.selling
    }
    for position in market.positions.by_name():
        if position.quantity <= 0:
            # An instruction goes with the position that it was about.
            position.abandoned = 0
        in_use = market.strategies or position.account.name in market.working
        if position.is_empty() and not in_use:
            del market.positions.by_account[position.account.name]
    if not is_in_use(state, market):
        state.drop(market)
