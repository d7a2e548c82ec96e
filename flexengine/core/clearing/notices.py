"""Rules 02.A and 32.A: exercise notices, contrary instructions and corrections."""

from datetime import date, datetime

from flexengine.contracts.times import at
from flexengine.core.commands import Abandon, CancelNotice, CorrectExercise, Exercise
from flexengine.core.events import ExerciseCorrected, NoticeAccepted
from flexengine.core.instruments.series import Series
from flexengine.core.positions.ledger import Notice, Position
from flexengine.core.positions.notices import cut_notice
from flexengine.core.refusal import Refusal
from flexengine.core.trading.access import find_trader
from flexengine.core.trading.lookup import find_series
from flexengine.core.trading.market import Participant
from flexengine.core.trading.state import EngineState
from flexengine.inputs.problems import shorten


def last_notice_day(series: Series) -> date:
    days_early = 0 if series.product.spec.exercise.on_expiry_day or not series.standard else 1
    return series.product.schedule.days.add(series.last_day(), -days_early)


def takes_notices(series: Series, day: date) -> bool:
    last = last_notice_day(series)
    in_time = day == last if series.terms.style == "E" else day <= last
    return in_time and day in series.product.schedule.days


def contrary_day(series: Series) -> date:
    """The last day for a contrary instruction. That day's clearing run finishes the series."""
    spec = series.product.spec
    days = spec.exercise.contrary_days if series.standard else spec.flexible.contrary_days
    return series.product.schedule.days.add(series.last_day(), days)


def deadline(series: Series, day: date) -> datetime:
    return at(day, series.product.spec.exercise.deadline)


def notice_deadline(series: Series, notice: Notice) -> datetime:
    return deadline(series, notice.day if notice.kind == "exercise" else contrary_day(series))


def exercise(state: EngineState, account: Participant, command: Exercise) -> None:
    market, today = find_series(state, command.series), state.today
    series = market.series
    if not takes_notices(series, today):
        raise _wrong_day(series)
    _check_by(state, series, deadline(series, today))
    position = market.positions.of(account)
    _check_held(series, command.quantity, position.quantity - position.noticed("exercise"))

    position.notices.append(Notice(command.id, "exercise", today, command.quantity))
    _acknowledge(state, account, command)


def abandon(state: EngineState, account: Participant, command: Abandon) -> None:
    market = find_series(state, command.series)
    series = market.series
    _check_by(state, series, deadline(series, contrary_day(series)))
    position = market.positions.of(account)
    undecided = position.quantity - position.noticed("exercise") - position.noticed("abandon")
    _check_held(series, command.quantity, undecided)

    position.notices.append(Notice(command.id, "abandon", state.today, command.quantity))
    _acknowledge(state, account, command)


def cancel_notice(state: EngineState, account: Participant, command: CancelNotice) -> None:
    """An id can be used again on a later day, and then it names the latest notice."""
    found: tuple[Position, int] | None = None
    latest = date.min
    for segment in state.segments.values():
        for market in segment.all_series():
            position = market.positions.by_account.get(account.name)
            for index, notice in enumerate([] if position is None else position.notices):
                if position is not None and notice.id == command.id and notice.day > latest:
                    found, latest = (position, index), notice.day
    if found is None:
        message = f"the account has no notice '{shorten(command.id)}' that waits for a clearing run"
        raise Refusal("unknown_notice", message, field="id")
    held, index = found
    notice = held.notices[index]
    _check_by(state, held.series, notice_deadline(held.series, notice))

    cut_notice(state, held, index, notice.quantity, "requested")


def correct_exercise(state: EngineState, _: Participant, command: CorrectExercise) -> None:
    account = find_trader(state, command.account, "account")
    market = find_series(state, command.series)
    series = market.series
    day = _day_open_to_correction(state, series)
    position = market.positions.of(account)
    _check_held(series, command.quantity, position.quantity)

    corrected = [Notice(None, "exercise", day, command.quantity)]
    kept = [each for each in position.notices if each.kind == "abandon" or each.day > day]
    if day == contrary_day(series):
        corrected.append(Notice(None, "abandon", day, max(position.quantity, 0) - command.quantity))
        kept = [each for each in kept if each.kind != "abandon"]
    position.notices = [each for each in corrected if each.quantity] + kept
    state.emit(
        ExerciseCorrected(
            state.next_seq(),
            state.now,
            account.name,
            series.symbol,
            command.quantity,
            command.reason,
        )
    )


def _day_open_to_correction(state: EngineState, series: Series) -> date:
    product = series.product
    rule = product.spec.exercise.rule
    if not product.spec.exercise.corrections:
        raise Refusal("exercise_not_allowed", f"{product.code} exercises cannot be corrected", rule)
    if (series.awaiting_settlement or series.delayed) and state.setup.revision >= 1:
        return contrary_day(series)
    day = product.schedule.days.add(product.cleared_through, 1)
    if product.cleared_through >= min(state.today, contrary_day(series)):
        message = "the clearing run is over; a correction comes between the deadline and the run"
        raise Refusal("deadline_passed", message, rule)
    if state.now < deadline(series, day):
        message = f"corrections are taken after {deadline(series, day):%H:%M}; until then, notices"
        raise Refusal("exercise_not_allowed", message, rule)
    if not takes_notices(series, day) and day != contrary_day(series):
        raise _wrong_day(series)
    return day


def _acknowledge(state: EngineState, account: Participant, notice: Exercise | Abandon) -> None:
    state.emit(
        NoticeAccepted(
            state.next_seq(),
            state.now,
            account.name,
            notice.id,
            notice.series,
            notice.quantity,
            notice.type,
        )
    )


def _rule(series: Series) -> str | None:
    spec = series.product.spec
    is_flexible = spec.flexible.permitted and not series.standard
    return spec.rule("32.A") if is_flexible else spec.exercise.rule


def _wrong_day(series: Series) -> Refusal:
    when = "only on" if series.terms.style == "E" else "on business days through"
    message = f"{series.symbol} can be exercised {when} {last_notice_day(series)}"
    return Refusal("exercise_not_allowed", message, _rule(series), "series")


def _check_by(state: EngineState, series: Series, due: datetime) -> None:
    if state.now > due:
        message = f"this was due by {due:%H:%M} on {due:%Y-%m-%d}"
        raise Refusal("deadline_passed", message, _rule(series))


def _check_held(series: Series, quantity: int, available: int) -> None:
    if quantity > max(available, 0):
        message = f"the account has {max(available, 0)} long in {series.symbol} free for this"
        raise Refusal("insufficient_position", message, _rule(series), "quantity")
