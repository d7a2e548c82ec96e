"""The step from revision 0 of the rules, which is release 1.0, to today's.

Release 1.0 stored less than the engine now keeps. So an engine that has replayed its journal knows
more than one restored from its snapshot. Both forget the difference at the upgrade, or else they
would go on to give different events.
"""

from datetime import date

from flexengine.core.instruments.product_state import Underlying
from flexengine.core.positions.ledger import FuturePositions, Notice, Position
from flexengine.core.trading.state import EngineState, MarketSegment


def forget_what_release_1_did_not_store(state: EngineState) -> None:
    for account in state.accounts.values():
        account.new_markets = 0
        account.suspension_changes = []
        for rfq in account.all_rfqs():
            rfq.executed = rfq.executed and rfq.limit is not None
    for segment in state.segments.values():
        segment.product.halt_changes = []
        _forget_report_times(segment)
        for market in segment.all_series():
            market.was_opened_at = None
            for position in market.positions.by_name():
                _merge_notices(position)
        for future in segment.ledger.all_futures():
            _forget_past_clearing(future)
        for underlying in segment.product.all_underlyings():
            underlying.corrected_days = set()
            infer_price_days(underlying)


def infer_price_days(underlying: Underlying) -> None:
    """Release 1.0 stored the final price and the last price, but not their days."""
    settlements = underlying.settlements
    finals = [day for day, price in settlements.items() if price == underlying.final_price]
    underlying.final_day = max(finals, default=None)
    underlying.last_price_day = max([*settlements, *underlying.new_sales], default=None)


def _forget_report_times(segment: MarketSegment) -> None:
    for same in segment.voice_reports.values():
        same[:] = [report._replace(reported_at=report.traded_at) for report in same]


def _merge_notices(position: Position) -> None:
    """One total for each day's exercise and one to abandon, with no ids."""
    abandoned = position.noticed("abandon")
    by_day: dict[date, int] = {}
    for notice in position.notices:
        if notice.kind == "exercise":
            by_day[notice.day] = by_day.get(notice.day, 0) + notice.quantity
    position.notices = [Notice(None, "exercise", day, total) for day, total in by_day.items()]
    if abandoned:
        position.notices.append(Notice(None, "abandon", date.min, abandoned))


def _forget_past_clearing(future: FuturePositions) -> None:
    future.marked, future.closed = [], []
    future.missing = set()
    future.expiry_prices = {}
