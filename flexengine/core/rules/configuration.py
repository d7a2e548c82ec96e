"""New settings for a venue that is already trading. The terms of a series are fixed (01.J)."""

from datetime import date

from flexengine.contracts.expiry_rules import WEEK, friday_on_or_after
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future
from flexengine.contracts.times import DAY
from flexengine.core.refusal import Refusal
from flexengine.core.rules import rfqs, session
from flexengine.core.rules.fills import cancel_each
from flexengine.core.rules.limits import recount, refresh_factors
from flexengine.core.rules.listing import convert_listed, is_in_use
from flexengine.core.rules.minimum import no_longer_closing
from flexengine.core.rules.protections import withdraw
from flexengine.core.rules.strikes import list_strikes
from flexengine.core.setup import Setup
from flexengine.core.state.accounts import Account
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.series import Series


def furnish(floor: Floor, setup: Setup) -> None:
    """Makes the pits and accounts agree with the setup. It emits nothing."""
    floor.setup = setup
    floor.max_live_orders = setup.max_live_orders
    known, floor.pits = floor.pits, {}
    for product in setup.products:
        pit = known.get(product.code) or Pit(product, setup.calendar, floor.today - DAY)
        pit.product, pit.schedule, pit.ticks = product, Schedule(product, setup.calendar), {}
        pit.paused = pit.halted or floor.stopped
        floor.pits[product.code] = pit
    for name, entry in setup.accounts.items():
        account = floor.accounts.setdefault(name, Account(name, entry))
        account.setup, account.role = entry, entry.role
    for account in floor.accounts.values():
        account.removed = account.name not in setup.accounts


def check_setup(floor: Floor, setup: Setup) -> None:
    schedules = {product.code: Schedule(product, setup.calendar) for product in setup.products}
    for pit in floor.pits.values():
        schedule = schedules.get(pit.code)
        for series in pit.all_series():
            change = _change(series, schedule) if is_in_use(series) or pit.trades else ""
            if change:
                message = f"these settings would {change} {series.symbol}, which is in use"
                raise Refusal("terms_fixed", message, pit.product.terms_rule)
        held = [each.symbol for each in pit.all_underlyings() if each.positions]
        if held and schedule is None:
            raise Refusal("terms_fixed", f"these settings would remove {held[0]}, which is held")


def _change(series: Series, new: Schedule | None) -> str:
    old, terms = series.pit.schedule, series.terms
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


def configure(floor: Floor, setup: Setup) -> None:
    check_setup(floor, setup)
    schedules = {product.code: Schedule(product, setup.calendar) for product in setup.products}
    for pit in floor.pits.values():
        _drop_outdated(floor, pit, schedules.get(pit.code))
    furnish(floor, setup)
    for name in sorted(floor.accounts):
        account = floor.accounts[name]
        if account.removed or account.role != "trader":
            withdraw(floor, account, "account_removed")
    for pit in floor.pits.values():
        recount(floor, pit)
        refresh_factors(floor, pit)
        list_strikes(pit, pit.all_underlyings(), floor.today, new_day=False)
        convert_listed(floor, pit)
        for series in pit.all_series():
            _apply_flexible_rules(floor, series)
        session.ring(floor, pit)
    session.plan_timers(floor)


def _drop_outdated(floor: Floor, pit: Pit, new: Schedule | None) -> None:
    """Series and listings that nobody uses give way to the new terms."""
    for series in pit.all_series():
        if _change(series, new):
            floor.drop(series)
    if new is None:
        return
    old = pit.schedule
    for underlying in pit.all_underlyings():
        future = underlying.future
        for expiry, month in list(underlying.months.items()):
            lawful = expiry in new.days and new.has_future(future)
            if not lawful or _is_moved(old, new, future, expiry):
                del underlying.months[expiry]
            elif old.product.strikes != new.product.strikes:
                month.reaches.clear()


def _apply_flexible_rules(floor: Floor, series: Series) -> None:
    if series.standard:
        return
    flexible = series.pit.product.flexible
    series.minimum = flexible.minimum
    for order in series.book.orders():
        order.holding.note_size(order)
    stale = [order for holding in series.holders() for order in no_longer_closing(holding)]
    cancel_each(floor, stale, "below_minimum")
    for rfq in [] if flexible.permitted else rfqs.live_rfqs(series):
        if rfq.official is None:
            rfqs.cancel(floor, rfq, "flex_not_permitted")
