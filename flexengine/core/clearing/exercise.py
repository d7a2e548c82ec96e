"""Rules 02.A and 32.A: exercised and assigned options become futures at the strike."""

from datetime import date

from flexengine.core.clearing.assignment import assign
from flexengine.core.clearing.futures import next_to_open
from flexengine.core.events import Assigned, Exercised
from flexengine.core.positions.ledger import (
    ExercisedFutures,
    FuturePositions,
    Position,
    SeriesPositions,
    post_futures,
    post_options,
)
from flexengine.core.trading.state import EngineState


def exercise_notices(state: EngineState, positions: SeriesPositions, day: date) -> None:
    series = positions.series
    # A European notice waits if a closure has since moved the expiry.
    if series.terms.style == "A" or day >= series.last_day():
        exercises = [(each, take_notices(each, day)) for each in positions.by_name()]
        deliver(state, positions, exercises, day)


def take_notices(position: Position, day: date) -> int:
    """Takes the notices due by `day`, capped at the position now held."""
    due = [each for each in position.notices if each.kind == "exercise" and each.day <= day]
    position.notices = [each for each in position.notices if each not in due]
    return min(sum([each.quantity for each in due]), max(position.quantity, 0))


def deliver(
    state: EngineState, positions: SeriesPositions, exercises: list[tuple[Position, int]], day: date
) -> None:
    total = sum(quantity for _, quantity in exercises)
    if not total:
        return
    series = positions.series
    shorts = [each for each in positions.by_name() if each.quantity < 0]
    seed = state.random_draw("assignment", str(day), series.symbol, str(positions.open_interest()))
    assigned = assign(total, [-each.quantity for each in shorts], seed)
    marked_on = day
    for _ in range(series.product.spec.exercise.marked_after_days):
        marked_on = next_to_open(series.product, marked_on)
    for position, quantity in exercises:
        _take_futures(state, positions.future, position, quantity, marked_on)
    for position, quantity in zip(shorts, assigned, strict=True):
        _take_futures(state, positions.future, position, -quantity, marked_on)


def _take_futures(
    state: EngineState, future: FuturePositions, position: Position, options: int, marked_on: date
) -> None:
    """Turns a signed number of options into futures at the strike."""
    if not options:
        return
    series, name = position.series, position.account.name
    strike, futures = series.terms.strike, options * series.direction
    post_options(position, -options)
    post_futures(future, position.account, futures)
    future.unmarked.append(ExercisedFutures(name, series.symbol, futures, strike, marked_on))
    event = Exercised if options > 0 else Assigned
    state.emit(
        event(
            state.next_seq(),
            state.now,
            name,
            series.symbol,
            abs(options),
            series.underlying.symbol,
            strike,
            marked_on,
            futures,
        )
    )
