"""Expiry: options in the money are exercised, unless abandoned, and the rest lapse."""

from datetime import date

from flexengine.contracts.symbols import parse_series
from flexengine.core.clearing.exercise import deliver, take_notices
from flexengine.core.events import ExerciseFlagged, Expired
from flexengine.core.instruments.series import exercise_value, expiry_price
from flexengine.core.positions.ledger import FuturePositions, post_options
from flexengine.core.trading.market import SeriesMarket
from flexengine.core.trading.state import EngineState


def expire(state: EngineState, market: SeriesMarket, day: date) -> bool:
    """False if the settlement is missing: the run never guesses."""
    series, positions = market.series, market.positions
    if positions.open_interest():
        price = series.expiry_price()
        if price is None:
            return False
        positions.future.expiry_prices[series.symbol] = price
        in_the_money = exercise_value(series.terms, price) > 0
        exercises = []
        for position in positions.by_name():
            automatic = position.quantity - position.noticed("abandon") if in_the_money else 0
            exercises.append((position, max(take_notices(position, day), automatic)))
        deliver(state, positions, exercises, day)
    for position in positions.by_name():
        if position.quantity:
            name, quantity = position.account.name, position.quantity
            state.emit(Expired(state.next_seq(), state.now, name, series.symbol, quantity))
            post_options(position, -quantity)
    state.drop(market)
    return True


def review_expiries(state: EngineState, future: FuturePositions) -> None:
    """An expiry stands, but clearing is told if a corrected price would have changed it."""
    underlying = future.underlying
    for symbol, previous in sorted(future.expiry_prices.items()):
        terms = parse_series(symbol)
        day = underlying.product.last_day(terms.expiry)
        price = future.expiry_prices[symbol] = expiry_price(underlying, day) or previous
        in_the_money = exercise_value(terms, price) > 0
        if in_the_money != (exercise_value(terms, previous) > 0):
            state.emit(
                ExerciseFlagged(
                    state.next_seq(), state.now, symbol, day, price, previous, in_the_money
                )
            )
