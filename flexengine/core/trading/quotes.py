"""Two-sided quotes, one series at a time or in mass. Either way it is all or nothing.

A new quote cancels the old one's sides and makes new orders. With `in_place` it keeps the old
orders instead, and amends only those that change.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from flexengine.core.book.order_book import BUY, SELL
from flexengine.core.command_fields import QuoteFields, quote_fields
from flexengine.core.commands import MassQuote, PlaceQuote
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.instruments.strategy_terms import NotStandardForm, restated
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import check_room
from flexengine.core.risk.safeguards import check_band, is_in_band
from flexengine.core.risk.ten_lot_minimum import check_minimum
from flexengine.core.trading.lookup import check_new_markets
from flexengine.core.trading.market import Market, Order, Participant, WorkingOrders
from flexengine.core.trading.matching import check_would_rest, enter
from flexengine.core.trading.order_events import accept, amend, cancel_each, new_order
from flexengine.core.trading.orders import check_order_count, working_orders_in
from flexengine.core.trading.state import EngineState

if TYPE_CHECKING:
    from mypy_extensions import i64

_quote_fields: Final = quote_fields


class SideChange:
    """A side that a command would put in a book. `order` is the one that it amends, if any."""

    def __init__(
        self, working: WorkingOrders, sign: i64, price: Price, quantity: i64, order: Order | None
    ) -> None:
        self.working = working
        self.sign: i64 = sign
        self.price = price
        self.quantity: i64 = quantity
        self.order = order
        self.keeps_place = (
            order is not None
            and price.half_ticks == order.price.half_ticks
            and quantity <= order.remaining
        )


class MonthTotal:
    """The parts of a future that a command would add to each side of the market in one month."""

    def __init__(self, underlying: Underlying) -> None:
        self.underlying = underlying
        self.long = 0
        self.short = 0


class Requote:
    """All that one command would change, gathered before any of it is done."""

    def __init__(self, command: PlaceQuote | MassQuote) -> None:
        self.id = command.id
        self.post_only = command.post_only
        self.in_place = command.in_place
        self.confirm = command.confirm
        self.changes: list[SideChange] = []
        self.cancels: list[Order] = []
        self.added_orders: i64 = 0
        self.totals: list[MonthTotal] = []
        # The markets that are not in use yet, by symbol.
        self.new_markets: dict[str, Market] = {}

    def total(self, underlying: Underlying) -> MonthTotal:
        for total in self.totals:
            if total.underlying is underlying:
                return total
        self.totals.append(MonthTotal(underlying))
        return self.totals[-1]

    def count(self, working: WorkingOrders, sign: i64, contracts: i64) -> None:
        for delta in working.instrument.deltas:
            total, parts = self.total(delta.underlying), int(contracts * delta.factor)
            if sign == delta.direction:
                total.long += parts
            else:
                total.short += parts


def place_quote(state: EngineState, account: Participant, command: PlaceQuote) -> None:
    requote = Requote(command)
    _check_quote(state, account, _quote_fields((command,))[0], requote)
    _carry_out(state, account, requote)


def mass_quote(state: EngineState, account: Participant, command: MassQuote) -> None:
    requote = Requote(command)
    quotes = _quote_fields(command.quotes)
    index = 0
    try:
        while index < len(quotes):
            _check_quote(state, account, quotes[index], requote)
            index += 1
    except Refusal as refusal:
        field = f"quotes.{index}.{refusal.field or 'series'}"
        message = f"{command.quotes[index].series}: {refusal.message}"
        if isinstance(refusal, NotStandardForm):
            message += restated(command.quotes[index], refusal.multiple)
        raise Refusal(refusal.reason, message, refusal.rule, field) from None
    _carry_out(state, account, requote)


def _check_quote(
    state: EngineState, account: Participant, quote: QuoteFields, requote: Requote
) -> None:
    symbol, bid, bid_quantity, ask, ask_quantity = quote
    working = working_orders_in(state, account, symbol, requote.new_markets)
    market = working.market
    if not market.kept:
        requote.new_markets[market.symbol] = market
    protection = account.protections.get(market.product.code) if account.protections else None
    if protection is not None and protection.tripped:
        code = market.product.code
        message = f"protection in {code} has tripped; send reset_protection to quote again"
        raise Refusal("protection_tripped", message)
    if bid is not None and ask is not None and bid >= ask:
        raise Refusal("invalid_price", f"the bid must be below the ask of {ask:f}", field="bid")
    if bid is not None:
        price = lawful_price(market.instrument, bid, "bid")
        _check_side(state, working, BUY, price, bid_quantity or 0, working.bid, requote)
    elif working.bid is not None:
        _plan_cancel(working.bid, requote)
    if ask is not None:
        price = lawful_price(market.instrument, ask, "ask")
        _check_side(state, working, SELL, price, ask_quantity or 0, working.ask, requote)
    elif working.ask is not None:
        _plan_cancel(working.ask, requote)


def _check_side(
    state: EngineState,
    working: WorkingOrders,
    sign: i64,
    price: Price,
    quantity: i64,
    old: Order | None,
    requote: Requote,
) -> None:
    if old is not None and not requote.in_place:
        _plan_cancel(old, requote)
        old = None
    added = quantity if old is None else quantity - old.remaining
    if old is not None and added == 0 and price.half_ticks == old.price.half_ticks:
        return
    check_minimum(working, sign, quantity, "bid_quantity" if sign == BUY else "ask_quantity")
    if requote.post_only:
        check_would_rest(working, sign, price, "bid" if sign == BUY else "ask")
    change, instrument = SideChange(working, sign, price, quantity, old), working.instrument
    if state.safeguards and not (change.keeps_place or is_in_band(state, instrument, sign, price)):
        field = "bid" if sign == BUY else "ask"
        check_band(state, instrument, sign, price, quantity, requote.confirm, field)
    requote.changes.append(change)
    if added:
        requote.count(working, sign, added)
    if old is None:
        requote.added_orders += 1


def _plan_cancel(order: Order, requote: Requote) -> None:
    requote.cancels.append(order)
    requote.count(order.working, order.sign, -order.remaining)
    requote.added_orders -= 1


def _check_limits(requote: Requote) -> None:
    """Each futures month and side of the market is checked net of what is replaced."""
    for change in requote.changes:
        if not change.keeps_place:
            for charge in change.working.charges:
                total = requote.total(charge.delta.underlying)
                long = change.sign == charge.delta.direction
                check_room(charge, change.sign, total.long if long else total.short)


def _carry_out(state: EngineState, account: Participant, requote: Requote) -> None:
    _check_limits(requote)
    check_order_count(state, account, requote.added_orders)
    if requote.new_markets:
        check_new_markets(state, account, list(requote.new_markets.values()))

    cancel_each(state, requote.cancels, "replaced")
    # Revision 0 reported every quote as not post-only.
    post_only = requote.post_only and state.setup.revision >= 1
    # Every old side leaves its book before any new one can trade.
    entering = []
    for change in requote.changes:
        order = change.order
        if order is None:
            working, sign = change.working, change.sign
            order = new_order(state, working, requote.id, sign, change.price, change.quantity)
            order.quote = True
            order.post_only = post_only
            accept(state, order)
        else:
            if order.level is not None and not change.keeps_place:
                order.book_side.remove(order, order.level)
            amend(state, order, change.price, change.quantity)
        if not change.keeps_place:
            entering.append(order)
    for order in entering:
        # An earlier side's trade may have cancelled this one, by the minimum or by protection.
        if order.remaining:
            enter(state, order)
