"""Two-sided quotes, one series at a time or in mass. Either way it is all or nothing."""

from decimal import Decimal

from flexengine.core.book.order_book import BUY, SELL
from flexengine.core.commands import MassQuote, PlaceQuote, Quote
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import check_room
from flexengine.core.risk.ten_lot_minimum import check_minimum
from flexengine.core.trading.market import Order, Participant, WorkingOrders
from flexengine.core.trading.matching import check_would_rest, enter
from flexengine.core.trading.order_events import accept, cancel_each, new_order
from flexengine.core.trading.orders import check_order_count, working_orders_in
from flexengine.core.trading.state import EngineState


class Replacement:
    """The sides that a command would put in the books, and those that it would take out."""

    def __init__(self, post_only: bool) -> None:
        self.post_only = post_only
        self.new: list[tuple[WorkingOrders, int, Price, int]] = []
        self.old: list[Order] = []


def place_quote(state: EngineState, account: Participant, command: PlaceQuote) -> None:
    replacement = Replacement(command.post_only)
    _plan(state, account, command, replacement)
    _replace(state, account, command.id, replacement)


def mass_quote(state: EngineState, account: Participant, command: MassQuote) -> None:
    replacement = Replacement(command.post_only)
    for index, quote in enumerate(command.quotes):
        try:
            _plan(state, account, quote, replacement)
        except Refusal as refusal:
            field = f"quotes.{index}.{refusal.field or 'series'}"
            message = f"{quote.series}: {refusal.message}"
            raise Refusal(refusal.reason, message, refusal.rule, field) from None
    _replace(state, account, command.id, replacement)


def _plan(
    state: EngineState, account: Participant, quote: Quote | PlaceQuote, into: Replacement
) -> None:
    working = working_orders_in(state, account, quote.series)
    code = working.market.product.code
    protection = account.protections.get(code)
    if protection is not None and protection.tripped:
        message = f"protection in {code} has tripped; send reset_protection to quote again"
        raise Refusal("protection_tripped", message)
    bid, ask = quote.bid, quote.ask
    if bid is not None and ask is not None and bid >= ask:
        raise Refusal("invalid_price", f"the bid must be below the ask of {ask:f}", field="bid")
    _plan_side(working, BUY, bid, quote.bid_quantity, into)
    _plan_side(working, SELL, ask, quote.ask_quantity, into)
    into.old.extend(working.quote)


def _plan_side(
    working: WorkingOrders,
    sign: int,
    value: Decimal | None,
    quantity: int | None,
    into: Replacement,
) -> None:
    if value is None or quantity is None:
        return
    field = "bid" if sign == BUY else "ask"
    price = lawful_price(working.market.instrument, value, field)
    check_minimum(working, sign, quantity, "bid_quantity" if sign == BUY else "ask_quantity")
    if into.post_only:
        check_would_rest(working, sign, price, field)
    into.new.append((working, sign, price, quantity))


def _check_limits(replacement: Replacement) -> None:
    """Each futures month and side of the market is checked once, net of what is replaced."""
    added: dict[tuple[str, int], int] = {}
    for working, sign, _, quantity in replacement.new:
        _add_parts(added, working, sign, quantity)
    for order in replacement.old:
        _add_parts(added, order.working, order.sign, -order.remaining)
    for working, sign, _, _ in replacement.new:
        for charge in working.charges:
            delta = charge.delta
            check_room(charge, sign, added[delta.underlying.symbol, sign * delta.direction])


def _add_parts(
    totals: dict[tuple[str, int], int], working: WorkingOrders, sign: int, quantity: int
) -> None:
    for delta in working.instrument.deltas:
        key = (delta.underlying.symbol, sign * int(delta.direction))
        totals[key] = totals.get(key, 0) + quantity * int(delta.factor)


def _replace(state: EngineState, account: Participant, id: str, replacement: Replacement) -> None:
    _check_limits(replacement)
    check_order_count(state, account, len(replacement.new) - len(replacement.old))

    cancel_each(state, replacement.old, "replaced")
    orders = []
    for working, sign, price, quantity in replacement.new:
        order = new_order(state, working, id, sign, price, quantity)
        order.quote = True
        accept(state, order, "day")
        orders.append(order)
    for order in orders:
        # An earlier side's trade may have cancelled this one, by the minimum or by protection.
        if order.remaining:
            enter(state, order, "day")
