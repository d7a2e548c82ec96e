"""Futures from exercise are marked to market (rule 02.B), and closed when they expire."""

from datetime import date
from decimal import Decimal

from flexengine.contracts.prices import in_dollars
from flexengine.core.events import FutureClosed, MarkedToMarket
from flexengine.core.instruments.product_state import ProductState, Underlying
from flexengine.core.positions.ledger import FuturePositions, post_futures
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


def _close_future(state: EngineState, future: FuturePositions) -> None:
    underlying = future.underlying
    price = underlying.final_price or underlying.latest_settlement()
    _mark_to_market(state, future, price)
    future.unmarked.clear()
    for name, quantity in sorted(future.quantities.items()):
        state.emit(
            FutureClosed(state.next_seq(), state.now, name, underlying.symbol, quantity, price)
        )
        post_futures(future, state.accounts[name], -quantity)


def _mark_to_market(
    state: EngineState, future: FuturePositions, closing_price: Decimal | None
) -> None:
    underlying, product = future.underlying, future.underlying.product
    waiting = []
    for each in future.unmarked:
        day = each.day
        if day in product.unopened and day not in underlying.settlements:
            day = next_to_open(product, day)
        settlement = underlying.settlements.get(day, closing_price)
        if settlement is None:
            waiting.append(each)
            continue
        points = (settlement - each.strike) * each.quantity
        state.emit(
            MarkedToMarket(
                state.next_seq(),
                state.now,
                each.account,
                each.series,
                underlying.symbol,
                each.quantity,
                each.strike,
                settlement,
                day,
                in_dollars(points * product.spec.dollars_per_point),
            )
        )
    future.unmarked = waiting
