"""When a voice trade may be reported. It is judged at the time that it was agreed (rule 38)."""

from datetime import datetime, timedelta
from typing import Final

from flexengine.contracts.times import in_chicago
from flexengine.core.instruments.hours import in_hours
from flexengine.core.refusal import Refusal
from flexengine.core.timers import REPORT_LAPSE
from flexengine.core.trading.lookup import check_takes_orders
from flexengine.core.trading.market import CLOSED, INTERVAL, Market, Participant
from flexengine.core.trading.orders import interval_running
from flexengine.core.trading.state import EngineState, VoiceReport

# A report may come in the very last moment that is allowed, so its match lapses just after.
_MOMENT: Final = timedelta(milliseconds=1)


def time_agreed(state: EngineState, traded_at: datetime, other: VoiceReport | None) -> datetime:
    """The earliest time that either party's report shows."""
    if other is None or state.setup.revision < 1:
        return traded_at
    return min(traded_at, other.traded_at)


def is_late(state: EngineState, traded_at: datetime, reported_at: datetime) -> bool:
    return reported_at - traded_at > timedelta(seconds=state.setup.late_report_seconds)


def check_takes_reports(state: EngineState, market: Market, traded_at: datetime) -> None:
    if market.product.paused or not is_just_closed(state, market, traded_at):
        check_takes_orders(state, market)
    if market.phase == INTERVAL:
        raise interval_running(market, "no trade can be reported yet")


def is_just_closed(state: EngineState, market: Market, traded_at: datetime) -> bool:
    """Whether the market has closed since this trade, which it is not yet late to report."""
    if market.phase != CLOSED or state.setup.revision < 1:
        return False
    instrument, today = market.instrument, state.today
    return (
        (market.was_opened_at is not None or not instrument.is_flexible())
        and market.product.cleared_through < today
        and traded_at <= state.now
        and in_hours(instrument, today, traded_at)
        and not is_late(state, traded_at, state.now)
    )


def plan_lapse(state: EngineState, market: Market, report: VoiceReport) -> None:
    """For an unmatched report that outlives its market's close."""
    due = in_chicago(
        report.traded_at + timedelta(seconds=state.setup.late_report_seconds) + _MOMENT
    )
    state.timers.add((due, REPORT_LAPSE, report.seq, market.product.code))


def check_not_in_future(state: EngineState, traded_at: datetime) -> None:
    if traded_at > state.now:
        message = f"traded_at is in the future; it is now {state.now:%Y-%m-%d %H:%M:%S}"
        raise Refusal("invalid_date", message, field="traded_at")


def check_was_open(state: EngineState, market: Market, traded_at: datetime) -> None:
    product = market.product
    signal = market.opened_at or market.was_opened_at
    opened_at = signal or product.schedule.days.opens(state.today)
    if traded_at < opened_at:
        message = f"{market.symbol} opened at {opened_at:%H:%M:%S} today; nothing traded earlier"
        rule = product.spec.hours.rule if signal is None else product.spec.rule("35")
        raise Refusal("series_not_open", message, rule, "traded_at")


def check_was_not_halted(state: EngineState, market: Market, traded_at: datetime) -> None:
    """Downtime does not count: the parties cannot know of it, nor the venue just when it began."""
    product = market.product
    if _was_on(state, product.halt_changes, traded_at):
        message = f"{product.code} was halted at {traded_at:%H:%M:%S}, so nothing traded then"
        raise Refusal("halted", message, field="traded_at")


def check_was_not_suspended(state: EngineState, account: Participant, traded_at: datetime) -> None:
    if _was_on(state, account.suspension_changes, traded_at):
        message = f"{account.name} was suspended at {traded_at:%H:%M:%S}, so it could not trade"
        raise Refusal("account_suspended", message, field="traded_at")


def _was_on(state: EngineState, changes: list[datetime], moment: datetime) -> bool:
    """Whether a halt or suspension that is off now, and changed at these times, was on then."""
    changes_since = len([change for change in changes if change > moment])
    return changes_since % 2 == 1 and state.setup.revision >= 1
