"""The clearing run: exercise, assignment, expiry and marking to market (rules 02 and 32)."""

from datetime import date
from decimal import Decimal

from flexengine.contracts.prices import in_dollars
from flexengine.contracts.times import DAY, at
from flexengine.core.events import (
    Assigned,
    ClearingFinished,
    Exercised,
    Expired,
    FutureClosed,
    MarkedToMarket,
    SettlementMissing,
)
from flexengine.core.rules.assignment import assign
from flexengine.core.rules.exercise import contrary_day
from flexengine.core.rules.limits import review_pit
from flexengine.core.rules.listing import is_in_use
from flexengine.core.state.accounts import Holding
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.series import Series
from flexengine.core.state.timers import CLEARING_RUN
from flexengine.core.state.underlying import Mark, Underlying


def plan_run(floor: Floor, pit: Pit) -> None:
    day = pit.schedule.days.add(pit.cleared_through, 1)
    clock = floor.setup.clearing_run
    next_morning = clock <= pit.product.exercise.deadline
    floor.timers.add((at(day + DAY if next_morning else day, clock), CLEARING_RUN, 0, pit.code))


def run(floor: Floor, pit: Pit) -> None:
    day = pit.cleared_through = pit.schedule.days.add(pit.cleared_through, 1)
    pit.trades = {}
    missing: set[tuple[str, date]] = set()
    for series in pit.all_series():
        series.volume = 0
        series.last_cleared_price = series.last_price
        if day < contrary_day(series):
            _exercise_notices(floor, series, day)
            _tidy(floor, series)
        elif not _finish(floor, series, day) and not series.awaiting_settlement:
            _exercise_notices(floor, series, day)
            series.awaiting_settlement = True
            missing.add((series.underlying.symbol, series.last_day()))
    for future, wanted in sorted(missing):
        floor.emit(SettlementMissing(floor.next_seq(), floor.now, future, wanted))
    _settle_futures(floor, pit)
    floor.emit(ClearingFinished(floor.next_seq(), floor.now, pit.code, day))
    plan_run(floor, pit)


def catch_up(floor: Floor, pit: Pit) -> None:
    """Does whatever was waiting for a settlement that has now arrived."""
    for series in pit.all_series():
        if series.awaiting_settlement:
            _finish(floor, series, pit.schedule.days.on_or_after(floor.today))
    _settle_futures(floor, pit)


def _noticed(holding: Holding, day: date) -> int:
    """Takes the notices due by `day`, capped at the position now held."""
    total = sum(holding.notices.pop(each) for each in list(holding.notices) if each <= day)
    return min(total, max(holding.position, 0))


def _exercise_notices(floor: Floor, series: Series, day: date) -> None:
    # A European notice waits if a closure has since moved the expiry.
    if series.terms.style == "A" or day >= series.last_day():
        _deliver(floor, series, [(h, _noticed(h, day)) for h in series.holders()], day)


def _finish(floor: Floor, series: Series, day: date) -> bool:
    """False if the settlement is missing: the run never guesses."""
    if series.open_interest():
        price = _expiry_price(series)
        if price is None:
            return False
        in_the_money = (price - series.terms.strike) * series.direction > 0
        exercises = []
        for holding in series.holders():
            automatic = holding.position - holding.abandoned if in_the_money else 0
            exercises.append((holding, max(_noticed(holding, day), automatic)))
        _deliver(floor, series, exercises, day)
    for holding in series.holders():
        if holding.position:
            name, position = holding.account.name, holding.position
            floor.emit(Expired(floor.next_seq(), floor.now, name, series.symbol, position))
            holding.move(-position)
    floor.drop(series)
    return True


def _expiry_price(series: Series) -> Decimal | None:
    pit, underlying = series.pit, series.underlying
    with_future = series.last_day() >= pit.schedule.last_day(underlying.future)
    if pit.product.exercise.against == "final_settlement" and with_future:
        return underlying.final_price
    return underlying.settlements.get(series.last_day())


def _deliver(floor: Floor, series: Series, exercises: list[tuple[Holding, int]], day: date) -> None:
    total = sum(quantity for _, quantity in exercises)
    if not total:
        return
    shorts = [holding for holding in series.holders() if holding.position < 0]
    seed = floor.lot("assignment", str(day), series.symbol, str(series.open_interest()))
    assigned = assign(total, [-holding.position for holding in shorts], seed)
    marked_on = day
    for _ in range(series.pit.product.exercise.marked_after_days):
        marked_on = _next_to_open(series.pit, marked_on)
    for holding, quantity in exercises:
        _take_futures(floor, holding, quantity, marked_on)
    for holding, quantity in zip(shorts, assigned, strict=True):
        _take_futures(floor, holding, -quantity, marked_on)


def _next_to_open(pit: Pit, day: date) -> date:
    day = pit.schedule.days.add(day, 1)
    while day in pit.unopened:
        day = pit.schedule.days.add(day, 1)
    return day


def _take_futures(floor: Floor, holding: Holding, options: int, marked_on: date) -> None:
    """Turns a signed number of options into futures at the strike."""
    if not options:
        return
    series, name = holding.series, holding.account.name
    underlying, strike, futures = series.underlying, series.terms.strike, options * series.direction
    holding.move(-options)
    underlying.move(holding.account, futures)
    underlying.marks.append(Mark(name, series.symbol, futures, strike, marked_on))
    event = Exercised if options > 0 else Assigned
    floor.emit(
        event(
            floor.next_seq(),
            floor.now,
            name,
            series.symbol,
            abs(options),
            underlying.symbol,
            strike,
            marked_on,
            futures,
        )
    )


def _settle_futures(floor: Floor, pit: Pit) -> None:
    in_use = {series.underlying.symbol for series in pit.series.values() if series.open_interest()}
    for underlying in pit.all_underlyings():
        _mark(floor, underlying, None)
        if is_over(underlying) and underlying.symbol not in in_use:
            _close_future(floor, underlying)
    review_pit(floor, pit)


def is_over(underlying: Underlying) -> bool:
    """The future has expired, and the run that finishes its last options has been."""
    pit = underlying.pit
    schedule, future = pit.schedule, underlying.future
    expiry = pit.last_day(schedule.regular_expiry(future))
    finished = schedule.days.add(expiry, pit.product.exercise.contrary_days)
    return pit.cleared_through >= max(schedule.last_day(future), finished)


def _close_future(floor: Floor, underlying: Underlying) -> None:
    price = underlying.final_price or underlying.latest_settlement()
    _mark(floor, underlying, price)
    underlying.marks.clear()
    for name, position in sorted(underlying.positions.items()):
        floor.emit(
            FutureClosed(floor.next_seq(), floor.now, name, underlying.symbol, position, price)
        )
        underlying.move(floor.accounts[name], -position)


def _mark(floor: Floor, underlying: Underlying, closing_price: Decimal | None) -> None:
    waiting = []
    for mark in underlying.marks:
        day = mark.day
        if day in underlying.pit.unopened and day not in underlying.settlements:
            day = _next_to_open(underlying.pit, day)
        settlement = underlying.settlements.get(day, closing_price)
        if settlement is None:
            waiting.append(mark)
            continue
        points = (settlement - mark.strike) * mark.quantity
        floor.emit(
            MarkedToMarket(
                floor.next_seq(),
                floor.now,
                mark.account,
                mark.series,
                underlying.symbol,
                mark.quantity,
                mark.strike,
                settlement,
                day,
                in_dollars(points * underlying.pit.product.dollars_per_point),
            )
        )
    underlying.marks = waiting


def _tidy(floor: Floor, series: Series) -> None:
    for holding in series.holders():
        if holding.position <= 0:
            # An instruction goes with the position that it was about.
            holding.abandoned = 0
        if holding.is_empty():
            del series.holdings[holding.account.name], holding.account.holdings[series.symbol]
    if not is_in_use(series):
        floor.drop(series)
