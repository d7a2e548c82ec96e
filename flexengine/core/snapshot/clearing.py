"""The part of a snapshot that is clearing's: futures with their prices and marks, and positions."""

from datetime import date

from flexengine.contracts.symbols import parse_future
from flexengine.core.instruments.product_state import PriceRange, Underlying
from flexengine.core.positions.ledger import (
    ClosedFutures,
    ExercisedFutures,
    FuturePositions,
    Mark,
    MarkedFutures,
    Notice,
    Position,
    post_futures,
    post_options,
)
from flexengine.core.schedule.upgrade import infer_price_days
from flexengine.core.snapshot import schema
from flexengine.core.trading.state import EngineState, MarketSegment


def is_known(future: FuturePositions) -> bool:
    """A future only looked at, by a query or a refused command, is no part of the state."""
    underlying = future.underlying
    if underlying.last_price is not None or underlying.months or underlying.option_settlements:
        return True
    return bool(
        future.quantities or future.unmarked or future.closed or future.marks or future.missing
    )


def write_future(future: FuturePositions) -> schema.SavedUnderlying:
    underlying = future.underlying
    months = {
        expiry: schema.SavedMonth(sorted(month.strikes), dict(month.ranges))
        for expiry, month in underlying.months.items()
    }
    return schema.SavedUnderlying(
        underlying.symbol,
        underlying.settlements,
        underlying.final_price,
        underlying.last_price,
        sorted(underlying.new_settlements),
        underlying.new_sales,
        months,
        future.quantities,
        list(future.unmarked),
        underlying.final_day,
        underlying.last_price_day,
        sorted(underlying.corrected_days),
        underlying.option_settlements,
        list(future.marked),
        list(future.closed),
        sorted(future.missing),
        {day: dict(marks) for day, marks in future.marks.items()},
        future.expiry_prices,
    )


def read_future(state: EngineState, segment: MarketSegment, saved: schema.SavedUnderlying) -> None:
    underlying = segment.product.underlying(parse_future(saved.symbol), state.now)
    _read_prices(underlying, saved)
    for expiry, each in saved.months.items():
        month = underlying.month(expiry)
        month.strikes = set(each.strikes)
        month.ranges = {index: PriceRange(*ends) for index, ends in each.reaches.items()}
    future = segment.ledger.future(underlying)
    for name, quantity in saved.positions.items():
        post_futures(future, state.accounts[name], quantity)
    future.unmarked = [ExercisedFutures(*each) for each in saved.marks]
    future.marked = [MarkedFutures(ExercisedFutures(*each), price) for each, price in saved.marked]
    future.closed = [ClosedFutures(*each) for each in saved.closed]
    future.missing = set(saved.missing)
    for day, marks in saved.series_marks.items():
        future.marks[day] = {s: None if m is None else Mark(m[0], m[1]) for s, m in marks.items()}
    future.expiry_prices = saved.expiry_prices


def _read_prices(underlying: Underlying, saved: schema.SavedUnderlying) -> None:
    underlying.settlements = saved.settlements
    underlying.final_price = saved.final_price
    underlying.last_price = saved.last_price
    underlying.new_settlements = set(saved.fresh_settlements)
    underlying.new_sales = saved.fresh_sales
    underlying.corrected_days = set(saved.corrected_days)
    underlying.option_settlements = saved.option_settlements
    underlying.final_day, underlying.last_price_day = saved.final_day, saved.last_price_day
    if saved.last_price_day is None:
        infer_price_days(underlying)


def write_position(position: Position) -> schema.SavedPosition:
    saved = schema.SavedPosition(position.account.name, position.quantity, {}, 0)
    for notice in position.notices:
        if notice.id is not None:
            saved.named.append((notice.id, notice.kind, notice.day, notice.quantity))
        elif notice.kind == "exercise":
            saved.notices[notice.day] = notice.quantity
        else:
            saved.abandoned += notice.quantity
    return saved


def read_position(position: Position, saved: schema.SavedPosition) -> None:
    post_options(position, saved.position)
    position.notices = [Notice(None, "exercise", day, n) for day, n in saved.notices.items()]
    if saved.abandoned:
        position.notices.append(Notice(None, "abandon", date.min, saved.abandoned))
    position.notices += [Notice(*each) for each in saved.named]
