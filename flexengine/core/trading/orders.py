"""Placing, amending and cancelling orders."""

from typing import Final

from flexengine.core.book.order_book import sign_of
from flexengine.core.command_fields import order_fields
from flexengine.core.commands import AmendOrder, CancelAll, CancelOrder, PlaceOrder
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import check_limit
from flexengine.core.risk.safeguards import check_band, is_in_band
from flexengine.core.risk.ten_lot_minimum import check_minimum
from flexengine.core.trading.access import check_not_suspended
from flexengine.core.trading.lookup import (
    check_new_markets,
    check_takes_orders,
    find_market,
    find_segment,
)
from flexengine.core.trading.market import (
    CLOSED,
    INTERVAL,
    Market,
    Order,
    Participant,
    Rfq,
    WorkingOrders,
)
from flexengine.core.trading.matching import check_would_rest, enter
from flexengine.core.trading.order_events import accept, amend, cancel, cancel_each
from flexengine.core.trading.rfq_cancellation import cancel_waiting_limits
from flexengine.core.trading.state import EngineState
from flexengine.inputs.problems import shorten

# Compiled code reaches a Final name directly, and looks any other up at each use.
_order_fields: Final = order_fields


def working_orders_in(
    state: EngineState, account: Participant, symbol: str, made: dict[str, Market] | None = None
) -> WorkingOrders:
    """Refuses unless the market takes orders from this account now."""
    market = state.markets.get(symbol)
    if market is None or market.phase == CLOSED or market.product.paused or account.suspended:
        check_not_suspended(account)
        market = find_market(state, symbol, made)
        check_takes_orders(state, market)
        check_new_markets(state, account, [market])
    working = market.working.get(account.name)
    return market.working_orders(account) if working is None else working


def check_order_count(state: EngineState, account: Participant, added: int) -> None:
    if added > 0 and account.live_count + added > state.max_live_orders:
        message = f"an account may have {state.max_live_orders:,} live orders; cancel some first"
        raise Refusal("too_many_orders", message)


def interval_running(market: Market, what: str) -> Refusal:
    until = "" if market.ends_at is None else f" until {market.ends_at:%H:%M:%S}"
    message = f"nothing trades in {market.symbol}{until}, so {what}"
    return Refusal("interval_running", message, market.product.spec.rule("35"))


def place_order(state: EngineState, account: Participant, command: PlaceOrder) -> None:
    order = checked_order(state, account, command)

    state.last_order = order.number
    accept(state, order)
    enter(state, order)


def checked_order(state: EngineState, account: Participant, command: PlaceOrder) -> Order:
    """The order that the command would make. It changes nothing."""
    id, symbol, side, quantity, value, time_in_force, post_only, rfq_id = _order_fields(command)
    working = working_orders_in(state, account, symbol)
    market, sign = working.market, sign_of(side)
    price = lawful_price(market.instrument, value, "price")
    if market.phase == INTERVAL and time_in_force != "day":
        raise interval_running(market, "only day orders are taken")
    rfq = None if rfq_id is None else _named_rfq(working, command, rfq_id)
    check_minimum(working, sign, quantity, "quantity")
    check_limit(working, sign, quantity)
    check_order_count(state, account, 1)
    if post_only:
        check_would_rest(working, sign, price, "price")
    if state.safeguards and not is_in_band(state, market.instrument, sign, price):
        check_band(state, market.instrument, sign, price, quantity, command.confirm, "price")
    order = Order(state.last_order + 1, id, working, sign, price, quantity)
    order.time_in_force = time_in_force
    order.rfq = rfq
    order.post_only = post_only
    return order


def _named_rfq(working: WorkingOrders, command: PlaceOrder, id: str) -> Rfq | None:
    """The RFQ whose priority the order takes. Priority counts only at the opening."""
    market = working.market
    rfq = working.account.rfqs.get(id)
    if rfq is not None and rfq.limit is not None:
        message = "an RFQ with a limit takes no orders; send this order without `rfq`"
        raise Refusal("exceeds_rfq", message, market.product.spec.rule("36"), "rfq")
    if market.phase != INTERVAL:
        return None
    if rfq is None or rfq.official is None or rfq.market is not market:
        message = f"the account has no accepted RFQ '{shorten(id)}' in {market.symbol}"
        raise Refusal("unknown_rfq", message, market.product.spec.rule("36"), "rfq")
    if rfq.side is not None and rfq.side != command.side:
        message = f"the RFQ is to {rfq.side}, and only such orders carry its priority"
        raise Refusal("exceeds_rfq", message, market.product.spec.rule("36"), "side")
    _check_within(rfq, command.quantity)
    return rfq


def _check_within(rfq: Rfq, added: int) -> None:
    room = rfq.quantity - sum(order.quantity for order in rfq.orders)
    if added > room:
        message = f"the RFQ is for {rfq.quantity}, and its orders may grow by only {room}"
        raise Refusal("exceeds_rfq", message, rfq.market.product.spec.rule("36"), "quantity")


def amend_order(state: EngineState, account: Participant, command: AmendOrder) -> None:
    order = account.orders.get(command.id)
    if order is None:
        raise _not_amendable(account, command.id)
    working = order.working
    market = working.market
    check_takes_orders(state, market)
    value, total = command.price, command.quantity
    price = order.price if value is None else lawful_price(market.instrument, value, "price")
    added = 0 if total is None else total - order.quantity
    remaining = order.remaining + added
    if remaining <= 0:
        cancel(state, order, "requested")
        return
    check_minimum(working, order.sign, remaining, "quantity")
    keeps_place = added <= 0 and price.half_ticks == order.price.half_ticks
    if not keeps_place:
        check_limit(working, order.sign, added)
        if order.rfq is not None and market.phase == INTERVAL:
            _check_within(order.rfq, added)
        if order.post_only:
            check_would_rest(working, order.sign, price, "price")
        if state.safeguards and not is_in_band(state, market.instrument, order.sign, price):
            instrument, confirm = market.instrument, command.confirm
            check_band(state, instrument, order.sign, price, remaining, confirm, "price")

    if order.level is not None and not keeps_place:
        order.book_side.remove(order, order.level)
    amend(state, order, price, remaining)
    if not keeps_place:
        enter(state, order)


def _not_amendable(account: Participant, id: str) -> Refusal:
    if id in account.quotes:
        return Refusal("not_permitted", "a quote is changed only by replacing it", field="id")
    return _unknown_order(id)


def _unknown_order(id: str) -> Refusal:
    return Refusal("unknown_order", f"the account has no live order '{shorten(id)}'", None, "id")


def cancel_order(state: EngineState, account: Participant, command: CancelOrder) -> None:
    id = command.id
    order = account.orders.get(id)
    if order is not None:
        cancel(state, order, "requested")
    elif id in account.quotes:
        cancel_each(state, list(account.quotes[id].values()), "requested")
    else:
        raise _unknown_order(id)


def cancel_all(state: EngineState, account: Participant, command: CancelAll) -> None:
    product = None if command.product is None else find_segment(state, command.product).product
    only = None if command.series is None else find_market(state, command.series)

    def is_named(market: Market) -> bool:
        return (product is None or market.product is product) and (only is None or market is only)

    orders = account.quote_sides() if command.quotes_only else account.live_orders()
    cancel_each(state, [order for order in orders if is_named(order.working.market)], "requested")
    if not command.quotes_only:
        named = [rfq for rfq in account.all_rfqs() if is_named(rfq.market)]
        cancel_waiting_limits(state, named, "requested")
