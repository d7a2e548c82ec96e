"""Placing, amending and cancelling orders."""

from typing import Final

from flexengine.core.commands import AmendOrder, CancelAll, CancelOrder, PlaceOrder
from flexengine.core.events import OrderAmended
from flexengine.core.refusal import Refusal
from flexengine.core.rules.access import check_not_suspended
from flexengine.core.rules.fills import accept, cancel, cancel_each, new_order
from flexengine.core.rules.limits import check_limit
from flexengine.core.rules.matching import check_would_rest, enter
from flexengine.core.rules.minimum import check_minimum
from flexengine.core.rules.premiums import tick_for
from flexengine.core.rules.terms import check_takes_orders, find_pit, find_series
from flexengine.core.state.accounts import Account, Holding
from flexengine.core.state.book import Order, Tick, sign_of
from flexengine.core.state.floor import Floor
from flexengine.core.state.series import CLOSED, GATHERING, Rfq, Series
from flexengine.inputs.problems import shorten

_OrderAmended: Final = OrderAmended


def tradable_holding(floor: Floor, account: Account, symbol: str) -> Holding:
    series = floor.series.get(symbol)
    if series is None or series.phase == CLOSED or series.pit.paused or account.suspended:
        check_not_suspended(account)
        series = find_series(floor, symbol)
        check_takes_orders(floor, series)
    holding = series.holdings.get(account.name)
    return series.holding(account) if holding is None else holding


def check_order_count(floor: Floor, account: Account, added: int) -> None:
    if added > 0 and account.live_count + added > floor.max_live_orders:
        message = f"an account may have {floor.max_live_orders:,} live orders; cancel some first"
        raise Refusal("too_many_orders", message)


def interval_running(series: Series, what: str) -> Refusal:
    until = "" if series.ends_at is None else f" until {series.ends_at:%H:%M:%S}"
    message = f"nothing trades in {series.symbol}{until}, so {what}"
    return Refusal("interval_running", message, series.pit.product.rule("35"))


def place_order(floor: Floor, account: Account, id: str, command: PlaceOrder) -> None:
    holding = tradable_holding(floor, account, command.series)
    series = holding.series
    sign, quantity, time_in_force = sign_of(command.side), command.quantity, command.time_in_force
    tick = tick_for(series.pit, command.price, "price")
    rfq = None
    if series.phase == GATHERING:
        if time_in_force != "day":
            raise interval_running(series, "only day orders are taken")
        rfq = _named_rfq(holding, command)
    check_minimum(holding, sign, quantity, "quantity")
    check_limit(holding, sign, quantity)
    check_order_count(floor, account, 1)
    post_only = command.post_only
    if post_only:
        check_would_rest(holding, sign, tick, "price")

    order = new_order(floor, holding, id, sign, tick, quantity)
    order.rfq = rfq
    order.post_only = post_only
    accept(floor, order, time_in_force)
    enter(floor, order, time_in_force)


def _named_rfq(holding: Holding, command: PlaceOrder) -> Rfq | None:
    if command.rfq is None:
        return None
    series = holding.series
    rfq = holding.account.rfqs.get(command.rfq)
    if rfq is None or rfq.official is None or rfq.series is not series:
        message = f"the account has no accepted RFQ '{shorten(command.rfq)}' in {series.symbol}"
        raise Refusal("unknown_rfq", message, series.pit.product.rule("36"), "rfq")
    if rfq.side is not None and rfq.side != command.side:
        message = f"the RFQ is to {rfq.side}, and only such orders carry its priority"
        raise Refusal("exceeds_rfq", message, series.pit.product.rule("36"), "side")
    _check_within(rfq, command.quantity)
    return rfq


def _check_within(rfq: Rfq, added: int) -> None:
    room = rfq.quantity - sum(order.quantity for order in rfq.orders)
    if added > room:
        message = f"the RFQ is for {rfq.quantity}, and its orders may grow by only {room}"
        raise Refusal("exceeds_rfq", message, rfq.series.pit.product.rule("36"), "quantity")


def amend_order(floor: Floor, account: Account, command: AmendOrder) -> None:
    order = account.orders.get(command.id)
    if order is None:
        raise _not_amendable(account, command.id)
    holding = order.holding
    series = holding.series
    check_takes_orders(floor, series)
    price, total = command.price, command.quantity
    tick = order.tick if price is None else tick_for(series.pit, price, "price")
    quantity = order.quantity if total is None else total
    added = quantity - order.quantity
    remaining = order.remaining + added
    if remaining <= 0:
        cancel(floor, order, "requested")
        return
    check_minimum(holding, order.sign, remaining, "quantity")
    keeps_place = added <= 0 and tick.half_ticks == order.tick.half_ticks
    if not keeps_place:
        check_limit(holding, order.sign, added)
        if order.rfq is not None and series.phase == GATHERING:
            _check_within(order.rfq, added)
        if order.post_only:
            check_would_rest(holding, order.sign, tick, "price")

    if order.level is not None and not keeps_place:
        order.ladder.remove(order, order.level)
    _amend(floor, order, tick, quantity, remaining)
    if not keeps_place:
        enter(floor, order, "day")


def _amend(floor: Floor, order: Order, tick: Tick, quantity: int, remaining: int) -> None:
    holding = order.holding
    if order.rfq is not None and holding.series.phase != GATHERING:
        order.rfq.release(order)
    order.reprice(tick)
    if quantity != order.quantity:
        order.quantity = quantity
        holding.resize(order, remaining)
    floor.seq += 1
    floor.events.append(
        _OrderAmended(
            floor.seq,
            floor.now,
            holding.account.name,
            order.id,
            order.number,
            holding.series.symbol,
            order.ladder.side,
            tick.price,
            quantity,
            remaining,
            None if order.rfq is None else order.rfq.number,
        )
    )


def _not_amendable(account: Account, id: str) -> Refusal:
    if id in account.quotes:
        return Refusal("not_permitted", "a quote is changed only by replacing it", field="id")
    return _unknown_order(id)


def _unknown_order(id: str) -> Refusal:
    return Refusal("unknown_order", f"the account has no live order '{shorten(id)}'", None, "id")


def cancel_order(floor: Floor, account: Account, command: CancelOrder) -> None:
    id = command.id
    order = account.orders.get(id)
    if order is not None:
        cancel(floor, order, "requested")
    elif id in account.quotes:
        cancel_each(floor, list(account.quotes[id].values()), "requested")
    else:
        raise _unknown_order(id)


def cancel_all(floor: Floor, account: Account, command: CancelAll) -> None:
    orders = account.quote_sides() if command.quotes_only else account.live_orders()
    if command.product is not None:
        pit = find_pit(floor, command.product)
        orders = [order for order in orders if order.holding.series.pit is pit]
    if command.series is not None:
        series = find_series(floor, command.series)
        orders = [order for order in orders if order.holding.series is series]
    cancel_each(floor, orders, "requested")
