"""Expiry: options in the money are exercised, unless abandoned, and the rest lapse."""

from datetime import date
from decimal import Decimal

from flexengine.core.clearing.exercise import deliver, take_notices
from flexengine.core.events import Expired
from flexengine.core.instruments.series import Series
from flexengine.core.positions.ledger import post_options
from flexengine.core.trading.market import SeriesMarket
from flexengine.core.trading.state import EngineState


def expire(state: EngineState, market: SeriesMarket, day: date) -> bool:
    """False if the settlement is missing: the run never guesses."""
    series, positions = market.series, market.positions
    if positions.open_interest():
        price = _expiry_price(series)
        if price is None:
            return False
        in_the_money = (price - series.terms.strike) * series.direction > 0
        exercises = []
        for position in positions.by_name():
            automatic = position.quantity - position.abandoned if in_the_money else 0
            exercises.append((position, max(take_notices(position, day), automatic)))
        deliver(state, positions, exercises, day)
    for position in positions.by_name():
        if position.quantity:
            name, quantity = position.account.name, position.quantity
            state.emit(Expired(state.next_seq(), state.now, name, series.symbol, quantity))
            post_options(position, -quantity)
    state.drop(market)
    return True


def _expiry_price(series: Series) -> Decimal | None:
    product, underlying = series.product, series.underlying
    with_future = series.last_day() >= product.schedule.last_day(underlying.future)
    if product.spec.exercise.against == "final_settlement" and with_future:
        return underlying.final_price
    return underlying.settlements.get(series.last_day())
