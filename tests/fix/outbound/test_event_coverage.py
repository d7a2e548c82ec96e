"""A new event must be given a FIX message, or be listed here as having none."""

from flexengine.core.codec import EVENTS
from flexengine.fix.outbound.announcements import ANNOUNCERS
from flexengine.fix.outbound.executions import ExecutionReporter
from flexengine.fix.outbound.order_cache import OrderCache

# The answer to a request says what these do.
ANSWERS = """
    rejected repeated report_accepted protection_set protection_reset cancel_on_disconnect_set"""
MARKET_DATA = "series_marked"
# The business of clearing and officials, and exercise, are on HTTP and WebSocket only.
NOT_IN_FIX = """
    day_closed settlement_set option_settlement_set settlements_imported settlement_missing
    futures_price_recorded risk_factor_set futures_position_set exemption_granted limit_breached
    trade_flagged notice_accepted notice_cancelled exercise_corrected exercise_flagged
    expiry_delayed exercised assigned expired marked_to_market future_closed"""


def test_every_event_is_accounted_for():
    sent = {*ANNOUNCERS, *ExecutionReporter(OrderCache([]), lambda account: []).handlers}
    silent = {name for name, kind in EVENTS.items() if kind not in sent}
    assert silent == set(f"{ANSWERS} {MARKET_DATA} {NOT_IN_FIX}".split()) & EVENTS.keys()
