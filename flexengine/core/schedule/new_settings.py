"""New settings for a venue that is already trading. The terms of a series are fixed (01.J)."""

from datetime import date

from flexengine.contracts.expiry_rules import WEEK, friday_on_or_after
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future
from flexengine.contracts.times import DAY
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.instruments.series import Series
from flexengine.core.instruments.strikes import list_strikes
from flexengine.core.refusal import Refusal
from flexengine.core.risk.common_owners import note_common_owners
from flexengine.core.risk.ten_lot_minimum import meets_minimum
from flexengine.core.schedule.trading_day import change_session, plan_timers
from flexengine.core.schedule.upgrade import forget_what_release_1_did_not_store
from flexengine.core.setup import Setup
from flexengine.core.trading import rfqs
from flexengine.core.trading.exposure_totals import recount, refresh_factors
from flexengine.core.trading.kill_switch import withdraw
from flexengine.core.trading.listing import convert_listed, is_in_use
from flexengine.core.trading.market import Market, Participant
from flexengine.core.trading.order_events import cancel_each
from flexengine.core.trading.rfq_cancellation import cancel_request
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.valuation.bands import forget_bands


def apply_setup(state: EngineState, setup: Setup) -> None:
    """Makes the products and accounts agree with the setup. It emits nothing."""
    state.setup = setup
    state.safeguards = setup.safeguards
    state.max_live_orders = setup.max_live_orders
    state.idempotency.set_budget(setup.max_remembered_ids)
    known, state.segments = state.segments, {}
    for spec in setup.products:
        segment = known.get(spec.code)
        if segment is None:
            segment = MarketSegment(ProductState(spec, setup.calendar, state.today - DAY))
        product = segment.product
        product.spec, product.schedule = spec, Schedule(spec, setup.calendar)
        product.prices.clear()
        product.paused = product.halted or state.stopped
        forget_bands(product)
        for underlying in product.underlyings.values():
            underlying.surfaces = {}
        state.segments[spec.code] = segment
    for name, entry in setup.accounts.items():
        account = state.accounts.setdefault(name, Participant(name, entry))
        account.setup, account.role = entry, entry.role
    for account in state.accounts.values():
        account.removed = account.name not in setup.accounts
    note_common_owners(list(state.accounts.values()))


def check_setup(state: EngineState, setup: Setup) -> None:
    schedules = {spec.code: Schedule(spec, setup.calendar) for spec in setup.products}
    for code, segment in state.segments.items():
        schedule = schedules.get(code)
        for market in segment.all_series():
            in_use = is_in_use(state, market) or segment.trades
            change = _change(market.series, schedule) if in_use else ""
            if change:
                message = f"these settings would {change} {market.symbol}, which is in use"
                raise Refusal("terms_fixed", message, segment.product.spec.terms_rule)
        held = [each.underlying.symbol for each in segment.ledger.all_futures() if each.quantities]
        if held and schedule is None:
            raise Refusal("terms_fixed", f"these settings would remove {held[0]}, which is held")


def _change(series: Series, new: Schedule | None) -> str:
    old, terms = series.product.schedule, series.terms
    if new is None or not new.has_future(terms.future):
        return "remove"
    was, now = old.product, new.product
    if (was.size, was.unit, was.dollars_per_point) != (now.size, now.unit, now.dollars_per_point):
        return "change the size of"
    if was.premium.tick != now.premium.tick:
        return "change the tick of"
    lawful = terms.expiry in new.days and terms.expiry <= new.regular_expiry(terms.future)
    if not lawful or (series.standard and _is_moved(old, new, terms.future, terms.expiry)):
        return "change the expiry of"
    return ""


def _is_moved(old: Schedule, new: Schedule, future: Future, expiry: date) -> bool:
    """Whether the standard option with this expiry would have another."""
    monthly = _monthly(old, future, expiry)
    if monthly != _monthly(new, future, expiry):
        return True
    # A weekly may be set to expire up to nine weeks either side of its Friday.
    fridays = [friday_on_or_after(expiry) + WEEK * weeks for weeks in range(-9, 10)]
    return not any(monthly) and any(
        old.weekly_expiry(friday) == expiry != new.weekly_expiry(friday) for friday in fridays
    )


def _monthly(schedule: Schedule, future: Future, expiry: date) -> tuple[bool, bool]:
    """Whether this is the expiry of the regular option, and whether of a serial."""
    serials = [serial.last_day for serial in schedule.serials(future)]
    return expiry == schedule.regular_expiry(future), expiry in serials


def configure(state: EngineState, setup: Setup) -> None:
    check_setup(state, setup)
    if state.setup.revision < 1 <= setup.revision:
        forget_what_release_1_did_not_store(state)
    schedules = {product.code: Schedule(product, setup.calendar) for product in setup.products}
    for segment in state.segments.values():
        _drop_outdated(state, segment, schedules.get(segment.product.code))
    apply_setup(state, setup)
    for name in sorted(state.accounts):
        account = state.accounts[name]
        if account.removed or account.role != "trader":
            withdraw(state, account, "account_removed")
    for segment in state.segments.values():
        recount(state, segment)
        refresh_factors(state, segment)
        list_strikes(segment.product, segment.product.all_underlyings(), state.today, new_day=False)
        convert_listed(state, segment)
        for market in segment.all_markets():
            _apply_flexible_rules(state, market)
        change_session(state, segment)
    plan_timers(state)


def _drop_outdated(state: EngineState, segment: MarketSegment, new: Schedule | None) -> None:
    """Series and listings that nobody uses give way to the new terms."""
    for market in segment.all_series():
        if _change(market.series, new):
            state.drop(market)
    if new is None:
        return
    old = segment.product.schedule
    for underlying in segment.product.all_underlyings():
        future = underlying.future
        for expiry, month in list(underlying.months.items()):
            lawful = expiry in new.days and new.has_future(future)
            if not lawful or _is_moved(old, new, future, expiry):
                del underlying.months[expiry]
            elif old.product.strikes != new.product.strikes:
                month.ranges.clear()


def _apply_flexible_rules(state: EngineState, market: Market) -> None:
    if not market.instrument.is_flexible() and market.instrument.hedge is None:
        return
    flexible = market.product.spec.flexible
    for leg in market.legs:
        leg.series.minimum = 1 if leg.series.standard else flexible.minimum
    market.instrument.refresh()
    orders = market.orders()
    for order in orders:
        order.working.note_if_closing(order)
    stale = [each for each in orders if not meets_minimum(each.working, each.sign, each.remaining)]
    cancel_each(state, stale, "below_minimum")
    for rfq in [] if flexible.permitted else rfqs.live_rfqs(state, market):
        if rfq.official is None:
            cancel_request(state, rfq, "flex_not_permitted")
