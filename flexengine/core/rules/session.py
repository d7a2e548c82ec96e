"""The trading day: midnight, the bells, halts and closures."""

from datetime import date, datetime

from flexengine.contracts.times import DAY, at
from flexengine.core.commands import CloseDay, Halt, Resume
from flexengine.core.events import (
    DayClosed,
    Halted,
    Resumed,
    SessionChanged,
    SessionState,
    WindowState,
)
from flexengine.core.refusal import Refusal
from flexengine.core.rules import clearing, interval, rfqs
from flexengine.core.rules.fills import cancel_each
from flexengine.core.rules.limits import refresh_factors, review_pit
from flexengine.core.rules.listing import convert_listed
from flexengine.core.rules.reported import lapse_reports
from flexengine.core.rules.retries import forget_old_receipts
from flexengine.core.rules.settlements import forget_old_prices
from flexengine.core.rules.strikes import list_strikes
from flexengine.core.rules.terms import find_pit, in_hours
from flexengine.core.state.accounts import Account
from flexengine.core.state.book import Book
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.series import CLOSED, GATHERING, OPEN, Series
from flexengine.core.state.timers import BELL, MIDNIGHT, Timers


def plan_timers(floor: Floor) -> None:
    """Derives every timer from the state: at the start, at midnight and when settings change."""
    floor.timers = Timers()
    floor.timers.add((at(floor.today + DAY), MIDNIGHT, 0, ""))
    for place, pit in enumerate(floor.pits.values()):
        clearing.plan_run(floor, pit)
        for moment in _bells(pit, floor.today):
            if moment > floor.now:
                floor.timers.add((moment, BELL, place, pit.code))
    for series in floor.series.values():
        if series.ends_at is not None:
            interval.run_until(floor, series, series.ends_at)


def _bells(pit: Pit, today: date) -> set[datetime]:
    """Every moment today at which something in the product may open, shut or step down."""
    schedule = pit.schedule
    if today not in schedule.days:
        return set()
    closes = {schedule.future_closes(future, today) for future in schedule.futures_trading(today)}
    closes.add(schedule.days.closes(today))
    others = {schedule.days.opens(today), pit.window_opens(today)}
    others.add(at(today, pit.product.options.last_time))
    return closes | {pit.window_shuts(each) for each in closes} | others


def midnight(floor: Floor) -> None:
    floor.today = today = floor.now.date()
    forget_old_receipts(floor)
    for pit in floor.pits.values():
        if pit.halted:
            pit.halted = False
            pit.paused = floor.stopped
            floor.emit(Resumed(floor.next_seq(), floor.now, pit.code))
        if pit.trades_on(today):
            list_strikes(pit, pit.all_underlyings(), today, new_day=True)
            convert_listed(floor, pit)
        forget_old_prices(pit, today)
        refresh_factors(floor, pit)
        ring(floor, pit)
    plan_timers(floor)


def ring(floor: Floor, pit: Pit) -> None:
    """Brings a product into line with the clock. Ringing twice does no harm."""
    states = session_states(floor, pit)
    if states != (pit.session, pit.window):
        pit.session, pit.window = states
        floor.emit(SessionChanged(floor.next_seq(), floor.now, pit.code, pit.session, pit.window))
    for series in pit.all_series():
        if series.phase != CLOSED and not in_hours(floor, series):
            _close(floor, series)
        elif series.standard and series.phase == CLOSED and in_hours(floor, series):
            series.phase = OPEN
    lapse_reports(floor, pit)
    review_pit(floor, pit)
    rfqs.work_queue(floor, pit)


def session_states(floor: Floor, pit: Pit) -> tuple[SessionState, WindowState]:
    now, today, days = floor.now, floor.today, pit.schedule.days
    if not pit.trades_on(today) or now >= days.closes(today):
        return "closed", "shut"
    session: SessionState = "before_open" if now < days.opens(today) else "open"
    if not pit.product.flexible.permitted or now >= pit.window_shuts(days.closes(today)):
        return session, "shut"
    return session, "not_open" if now < pit.window_opens(today) else "open"


def _close(floor: Floor, series: Series) -> None:
    """Rule 37: a series stays open for the session. Tomorrow needs a new RFQ."""
    if series.phase == GATHERING:
        interval.lapse(floor, series)
    cancel_each(floor, series.book.orders(), "session_closed")
    for rfq in series.rfqs:
        del rfq.account.rfqs[rfq.id]
    series.rfqs = []
    series.book = Book()
    series.phase = CLOSED
    series.opened_at = None


def halt(floor: Floor, official: Account, command: Halt) -> None:
    pit = find_pit(floor, command.product)
    if pit.halted:
        raise Refusal("halted", f"{pit.code} is already halted", field="product")
    pit.halted = True
    floor.emit(Halted(floor.next_seq(), floor.now, pit.code, official.name, command.note))
    _pause_or_resume(floor, pit)


def resume(floor: Floor, official: Account, command: Resume) -> None:
    pit = find_pit(floor, command.product)
    if not pit.halted:
        raise Refusal("not_halted", f"{pit.code} is not halted", field="product")
    pit.halted = False
    floor.emit(Resumed(floor.next_seq(), floor.now, pit.code, official.name))
    _pause_or_resume(floor, pit)


def set_stopped(floor: Floor, stopped: bool) -> None:
    """Downtime is a halt, so that responders always get the whole interval live."""
    floor.stopped = stopped
    for pit in floor.pits.values():
        _pause_or_resume(floor, pit)


def _pause_or_resume(floor: Floor, pit: Pit) -> None:
    pit.paused = pit.halted or floor.stopped
    for series in pit.all_series():
        if pit.paused:
            interval.pause(floor, series)
        else:
            interval.resume(floor, series)
    rfqs.work_queue(floor, pit)


def _has_opened(floor: Floor, pit: Pit, day: date) -> bool:
    """An official may record a failure to open after the bell, so long as nothing has traded."""
    traded = any(trade.time.date() == day for trade in pit.trades.values())
    return traded or floor.now >= pit.schedule.days.closes(day)


def close_day(floor: Floor, _: Account, command: CloseDay) -> None:
    pit, day = find_pit(floor, command.product), command.date
    if day < floor.today or day <= pit.cleared_through:
        message = f"{day} is over; a day can be closed until its clearing run"
        raise Refusal("invalid_date", message, field="date")
    if not pit.trades_on(day):
        raise Refusal("market_closed", f"{pit.code} is already closed on {day}", field="date")
    pit.closures.add(day)
    if not _has_opened(floor, pit, day):
        pit.unopened.add(day)
    floor.emit(DayClosed(floor.next_seq(), floor.now, pit.code, day))
    refresh_factors(floor, pit)
    ring(floor, pit)
