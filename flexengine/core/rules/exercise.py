"""Rules 02.A and 32.A: exercise notices, contrary instructions and corrections."""

from datetime import date, datetime

from flexengine.contracts.times import at
from flexengine.core.commands import Abandon, CorrectExercise, Exercise
from flexengine.core.events import ExerciseCorrected, NoticeAccepted
from flexengine.core.refusal import Refusal
from flexengine.core.rules.access import find_trader
from flexengine.core.rules.terms import find_series
from flexengine.core.state.accounts import Account
from flexengine.core.state.floor import Floor
from flexengine.core.state.series import Series


def last_notice_day(series: Series) -> date:
    days_early = 0 if series.pit.product.exercise.on_expiry_day or not series.standard else 1
    return series.pit.schedule.days.add(series.last_day(), -days_early)


def takes_notices(series: Series, day: date) -> bool:
    last = last_notice_day(series)
    in_time = day == last if series.terms.style == "E" else day <= last
    return in_time and day in series.pit.schedule.days


def contrary_day(series: Series) -> date:
    """The last day for a contrary instruction. That day's clearing run finishes the series."""
    product = series.pit.product
    days = product.exercise.contrary_days if series.standard else product.flexible.contrary_days
    return series.pit.schedule.days.add(series.last_day(), days)


def deadline(series: Series, day: date) -> datetime:
    return at(day, series.pit.product.exercise.deadline)


def exercise(floor: Floor, account: Account, command: Exercise) -> None:
    series, today = find_series(floor, command.series), floor.today
    if not takes_notices(series, today):
        raise _wrong_day(series)
    _check_by(floor, series, deadline(series, today))
    holding = series.holding(account)
    _check_held(series, command.quantity, holding.position - sum(holding.notices.values()))

    holding.notices[today] = holding.notices.get(today, 0) + command.quantity
    _acknowledge(floor, account, command)


def abandon(floor: Floor, account: Account, command: Abandon) -> None:
    series = find_series(floor, command.series)
    _check_by(floor, series, deadline(series, contrary_day(series)))
    holding = series.holding(account)
    undecided = holding.position - sum(holding.notices.values()) - holding.abandoned
    _check_held(series, command.quantity, undecided)

    holding.abandoned += command.quantity
    _acknowledge(floor, account, command)


def correct_exercise(floor: Floor, _: Account, command: CorrectExercise) -> None:
    account = find_trader(floor, command.account, "account")
    series = find_series(floor, command.series)
    day = _day_open_to_correction(floor, series)
    holding = series.holding(account)
    _check_held(series, command.quantity, holding.position)

    holding.notices = {each: n for each, n in holding.notices.items() if each > day}
    if command.quantity:
        holding.notices[day] = command.quantity
    if day == contrary_day(series):
        holding.abandoned = max(holding.position, 0) - command.quantity
    floor.emit(
        ExerciseCorrected(
            floor.next_seq(),
            floor.now,
            account.name,
            series.symbol,
            command.quantity,
            command.reason,
        )
    )


def _day_open_to_correction(floor: Floor, series: Series) -> date:
    pit = series.pit
    rule = pit.product.exercise.rule
    if not pit.product.exercise.corrections:
        raise Refusal("exercise_not_allowed", f"{pit.code} exercises cannot be corrected", rule)
    day = pit.schedule.days.add(pit.cleared_through, 1)
    if pit.cleared_through >= min(floor.today, contrary_day(series)):
        message = "the clearing run is over; a correction comes between the deadline and the run"
        raise Refusal("deadline_passed", message, rule)
    if floor.now < deadline(series, day):
        message = f"corrections are taken after {deadline(series, day):%H:%M}; until then, notices"
        raise Refusal("exercise_not_allowed", message, rule)
    if not takes_notices(series, day) and day != contrary_day(series):
        raise _wrong_day(series)
    return day


def _acknowledge(floor: Floor, account: Account, notice: Exercise | Abandon) -> None:
    floor.emit(
        NoticeAccepted(
            floor.next_seq(),
            floor.now,
            account.name,
            notice.id,
            notice.series,
            notice.quantity,
            notice.type,
        )
    )


def _rule(series: Series) -> str | None:
    product = series.pit.product
    is_flexible = product.flexible.permitted and not series.standard
    return product.rule("32.A") if is_flexible else product.exercise.rule


def _wrong_day(series: Series) -> Refusal:
    when = "only on" if series.terms.style == "E" else "on business days through"
    message = f"{series.symbol} can be exercised {when} {last_notice_day(series)}"
    return Refusal("exercise_not_allowed", message, _rule(series), "series")


def _check_by(floor: Floor, series: Series, due: datetime) -> None:
    if floor.now > due:
        message = f"this was due by {due:%H:%M} on {due:%Y-%m-%d}"
        raise Refusal("deadline_passed", message, _rule(series))


def _check_held(series: Series, quantity: int, available: int) -> None:
    if quantity > max(available, 0):
        message = f"the account has {max(available, 0)} long in {series.symbol} free for this"
        raise Refusal("insufficient_position", message, _rule(series), "quantity")
