"""An unscheduled closure of a product's market (rules 03 and 33)."""

from datetime import date

from flexengine.core.commands import CloseDay
from flexengine.core.events import DayClosed
from flexengine.core.refusal import Refusal
from flexengine.core.schedule.trading_day import change_session
from flexengine.core.trading.exposure_totals import refresh_factors
from flexengine.core.trading.lookup import find_segment
from flexengine.core.trading.market import Participant
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.valuation.bands import forget_bands


def close_day(state: EngineState, _: Participant, command: CloseDay) -> None:
    segment = find_segment(state, command.product)
    product, day = segment.product, command.date
    if day < state.today or day <= product.cleared_through:
        message = f"{day} is over; a day can be closed until its clearing run"
        raise Refusal("invalid_date", message, field="date")
    if not product.trades_on(day):
        raise Refusal("market_closed", f"{product.code} is already closed on {day}", field="date")
    product.closures.add(day)
    if not _has_opened(state, segment, day):
        product.unopened.add(day)
    state.emit(DayClosed(state.next_seq(), state.now, product.code, day))
    refresh_factors(state, segment)
    forget_bands(product)
    change_session(state, segment)


def _has_opened(state: EngineState, segment: MarketSegment, day: date) -> bool:
    """An official may record a failure to open late, so long as nothing has traded."""
    traded = any(trade.time.date() == day for trade in segment.trades.values())
    return traded or state.now >= segment.product.schedule.days.closes(day)
