"""Futures from exercise are marked to market (rule 02.B), and closed when they expire."""

from datetime import date
from decimal import Decimal

from flexengine.contracts.prices import in_dollars
from flexengine.core.events import FutureClosed, MarkedToMarket
from flexengine.core.instruments.product_state import ProductState, Underlying
from flexengine.core.positions.ledger import (
    ClosedFutures,
    ExercisedFutures,
    FuturePositions,
    MarkedFutures,
    post_futures,
)
from flexengine.core.risk.position_limits import review_product
from flexengine.core.trading.state import EngineState, MarketSegment


def settle_futures(state: EngineState, segment: MarketSegment) -> None:
    held = [market for market in segment.series.values() if market.positions.open_interest()]
    in_use = {market.series.underlying.symbol for market in held}
    for future in segment.ledger.all_futures():
        _mark_to_market(state, future, None)
        if is_over(future.underlying) and future.underlying.symbol not in in_use:
            _close_future(state, future)
    review_product(state, segment.product, segment.ledger)


def is_over(underlying: Underlying) -> bool:
    """The future has expired, and the run that finishes its last options has been."""
    product = underlying.product
    schedule, future = product.schedule, underlying.future
    expiry = product.last_day(schedule.regular_expiry(future))
    finished = schedule.days.add(expiry, product.spec.exercise.contrary_days)
    return product.cleared_through >= max(schedule.last_day(future), finished)


def next_to_open(product: ProductState, day: date) -> date:
    day = product.schedule.days.add(day, 1)
    while day in product.unopened:
        day = product.schedule.days.add(day, 1)
    return day


def missing_settlements(future: FuturePositions, through: date) -> list[date]:
    """The days up to `through` whose settlement an exercise is waiting for."""
    days = {_marking_day(future.underlying, each) for each in future.unmarked}
    return sorted([day for day in days if day <= through])


def correct_futures(state: EngineState, future: FuturePositions) -> None:
    """Brings the marks and closings that have been made into line with the prices as they are."""
    underlying = future.underlying
    closing_price = underlying.closing_price()
    for index, (futures, previous) in enumerate(future.marked):
        # Only a future that has been closed can have been marked without its day's settlement.
        settlement = underlying.settlements.get(_marking_day(underlying, futures), closing_price)
        if settlement is not None and settlement != previous:
            future.marked[index] = MarkedFutures(futures, settlement)
            _emit_mark(state, underlying, futures, settlement, previous)
    for index, (name, quantity, price) in enumerate(future.closed):
        if price != closing_price:
            future.closed[index] = ClosedFutures(name, quantity, closing_price)
            _emit_closing(state, underlying, ClosedFutures(name, -quantity, price), True)
            _emit_closing(state, underlying, future.closed[index], True)


def _close_future(state: EngineState, future: FuturePositions) -> None:
    price = future.underlying.closing_price()
    _mark_to_market(state, future, price)
    if state.setup.revision < 1:
        future.unmarked.clear()
    for name, quantity in sorted(future.quantities.items()):
        future.closed.append(ClosedFutures(name, quantity, price))
        _emit_closing(state, future.underlying, future.closed[-1], False)
        post_futures(future, state.accounts[name], -quantity)


def _mark_to_market(
    state: EngineState, future: FuturePositions, closing_price: Decimal | None
) -> None:
    underlying, waiting = future.underlying, []
    for futures in future.unmarked:
        settlement = underlying.settlements.get(_marking_day(underlying, futures), closing_price)
        if settlement is None:
            waiting.append(futures)
        else:
            future.marked.append(MarkedFutures(futures, settlement))
            _emit_mark(state, underlying, futures, settlement, None)
    future.unmarked = waiting


def marking_days(future: FuturePositions) -> set[date]:
    """The days whose settlements have marked futures from an exercise."""
    return {_marking_day(future.underlying, each.futures) for each in future.marked}


def _marking_day(underlying: Underlying, futures: ExercisedFutures) -> date:
    day, product = futures.day, underlying.product
    if day in product.unopened and day not in underlying.settlements:
        return next_to_open(product, day)
    return day


def _emit_mark(
    state: EngineState,
    underlying: Underlying,
    futures: ExercisedFutures,
    settlement: Decimal,
    previous: Decimal | None,
) -> None:
    points = (settlement - (futures.strike if previous is None else previous)) * futures.quantity
    state.emit(
        MarkedToMarket(
            state.next_seq(),
            state.now,
            futures.account,
            futures.series,
            underlying.symbol,
            futures.quantity,
            futures.strike,
            settlement,
            _marking_day(underlying, futures),
            in_dollars(points * underlying.product.spec.dollars_per_point),
            previous is not None,
        )
    )


def _emit_closing(
    state: EngineState, underlying: Underlying, closed: ClosedFutures, correction: bool
) -> None:
    state.emit(
        FutureClosed(
            state.next_seq(),
            state.now,
            closed.account,
            underlying.symbol,
            closed.quantity,
            closed.price,
            correction,
        )
    )
