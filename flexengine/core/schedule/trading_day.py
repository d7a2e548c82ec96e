"""The trading day: midnight, the open, the RFQ window and the close."""

from datetime import date, datetime

from flexengine.contracts.times import DAY, at
from flexengine.core.book.order_book import OrderBook
from flexengine.core.clearing.retention import forget_old_prices
from flexengine.core.clearing.run import plan_delayed_expiry, plan_run
from flexengine.core.events import (
    Resumed,
    SessionChanged,
    SessionState,
    WindowState,
)
from flexengine.core.id_index import IdIndex
from flexengine.core.instruments.hours import in_hours
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.instruments.strikes import list_strikes
from flexengine.core.risk.position_limits import review_product
from flexengine.core.timers import MIDNIGHT, SESSION_CHANGE, Timers
from flexengine.core.trading import interval, rfqs
from flexengine.core.trading.exposure_totals import refresh_factors
from flexengine.core.trading.listing import convert_listed, forget_idle_strategies
from flexengine.core.trading.market import CLOSED, INTERVAL, Market
from flexengine.core.trading.order_events import cancel_each
from flexengine.core.trading.phases import HOURS_END, change_phase, open_if_listed
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.trading.voice_trades import lapse_reports, plan_lapses
from flexengine.core.valuation.bands import forget_bands


def plan_timers(state: EngineState) -> None:
    """Derives every timer from the state: at the start, at midnight and when settings change."""
    state.timers = Timers()
    state.timers.add((at(state.today + DAY), MIDNIGHT, 0, ""))
    for place, segment in enumerate(state.segments.values()):
        product = segment.product
        plan_run(state, product)
        plan_delayed_expiry(state, product)
        plan_lapses(state, segment)
        for moment in _session_times(product, state.today):
            if moment > state.now:
                state.timers.add((moment, SESSION_CHANGE, place, product.code))
    for market in state.markets.values():
        if market.ends_at is not None:
            interval.run_until(state, market, market.ends_at)


def _session_times(product: ProductState, today: date) -> set[datetime]:
    """Every moment today at which something in the product may open, shut or step down."""
    schedule = product.schedule
    if today not in schedule.days:
        return set()
    closes = {schedule.future_closes(future, today) for future in schedule.futures_trading(today)}
    closes.add(schedule.days.closes(today))
    others = {schedule.days.opens(today), product.window_opens(today)}
    others.add(at(today, product.spec.options.last_time))
    return closes | {product.window_shuts(each) for each in closes} | others


def midnight(state: EngineState) -> None:
    state.today = today = state.now.date()
    _forget_old_ids(state)
    for account in state.accounts.values():
        account.new_markets = 0
        account.suspension_changes = []
    for segment in state.segments.values():
        product = segment.product
        forget_idle_strategies(state, segment)
        product.halt_changes = []
        for market in segment.all_markets():
            market.was_opened_at = None
        if product.halted:
            product.halted = False
            product.paused = state.stopped
            state.emit(Resumed(state.next_seq(), state.now, product.code))
        if product.trades_on(today):
            list_strikes(product, product.all_underlyings(), today, new_day=True)
            convert_listed(state, segment)
        forget_old_prices(state, segment)
        forget_bands(product)
        refresh_factors(state, segment)
        change_session(state, segment)
    plan_timers(state)


def change_session(state: EngineState, segment: MarketSegment) -> None:
    """Brings a product into line with the clock. Doing so twice does no harm."""
    product = segment.product
    session, window = session_states(state, product)
    if (session, window) != (product.session, product.window):
        product.session, product.window = session, window
        state.emit(SessionChanged(state.next_seq(), state.now, product.code, session, window))
    for market in segment.all_markets():
        if market.phase != CLOSED and not in_hours(market.instrument, state.today, state.now):
            _close(state, market)
        open_if_listed(state, market)
    lapse_reports(state, segment)
    plan_lapses(state, segment)
    review_product(state, product, segment.ledger)
    rfqs.process_queue(state, segment)


def session_states(state: EngineState, product: ProductState) -> tuple[SessionState, WindowState]:
    now, today, days = state.now, state.today, product.schedule.days
    if not product.trades_on(today) or now >= days.closes(today):
        return "closed", "shut"
    session: SessionState = "before_open" if now < days.opens(today) else "open"
    if not product.spec.flexible.permitted or now >= product.window_shuts(days.closes(today)):
        return session, "shut"
    return session, "not_open" if now < product.window_opens(today) else "open"


def _close(state: EngineState, market: Market) -> None:
    """Rule 37: a series stays open for the session. Tomorrow needs a new RFQ."""
    if market.phase == INTERVAL:
        interval.lapse(state, market)
    else:
        change_phase(market, HOURS_END)
    cancel_each(state, market.orders(), "session_closed")
    for rfq in market.rfqs:
        del rfq.account.rfqs[rfq.id]
    market.rfqs = []
    market.book = OrderBook()
    market.was_opened_at, market.opened_at = market.opened_at or market.was_opened_at, None


def _forget_old_ids(state: EngineState) -> None:
    """An id lasts for its trading day, and a request id to the end of the next business day."""
    today = state.today
    calendars = [segment.product.schedule.days for segment in state.segments.values()]
    last_business_day = min([days.add(today, -1) for days in calendars], default=today - DAY)
    state.idempotency.start_day(today, keep_from=last_business_day)
    new_trading_day, oldest = any(today in days for days in calendars), state.idempotency.oldest
    for account in state.accounts.values():
        account.ids = IdIndex() if new_trading_day else account.ids.since(oldest)
        account.requests = account.requests.since(oldest)
