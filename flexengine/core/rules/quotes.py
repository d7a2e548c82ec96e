"""Two-sided quotes, one series at a time or in mass. Either way it is all or nothing."""

from decimal import Decimal

from flexengine.core.commands import MassQuote, PlaceQuote, Quote
from flexengine.core.refusal import Refusal
from flexengine.core.rules.fills import accept, cancel_each, new_order
from flexengine.core.rules.limits import check_limit
from flexengine.core.rules.matching import check_would_rest, enter
from flexengine.core.rules.minimum import check_minimum
from flexengine.core.rules.orders import check_order_count, tradable_holding
from flexengine.core.rules.premiums import tick_for
from flexengine.core.state.accounts import Account, Holding
from flexengine.core.state.book import BUY, SELL, Order, Tick
from flexengine.core.state.floor import Floor


class Replacement:
    """The sides that a command would put in the books, and those that it would take out."""

    def __init__(self, post_only: bool) -> None:
        self.post_only = post_only
        self.new: list[tuple[Holding, int, Tick, int]] = []
        self.old: list[Order] = []


def place_quote(floor: Floor, account: Account, command: PlaceQuote) -> None:
    replacement = Replacement(command.post_only)
    _plan(floor, account, command, replacement)
    _replace(floor, account, command.id, replacement)


def mass_quote(floor: Floor, account: Account, command: MassQuote) -> None:
    replacement = Replacement(command.post_only)
    for index, quote in enumerate(command.quotes):
        try:
            _plan(floor, account, quote, replacement)
        except Refusal as refusal:
            field = f"quotes.{index}.{refusal.field or 'series'}"
            message = f"{quote.series}: {refusal.message}"
            raise Refusal(refusal.reason, message, refusal.rule, field) from None
    _replace(floor, account, command.id, replacement)


def _plan(floor: Floor, account: Account, quote: Quote | PlaceQuote, into: Replacement) -> None:
    holding = tradable_holding(floor, account, quote.series)
    code = holding.series.pit.code
    protection = account.protections.get(code)
    if protection is not None and protection.tripped:
        message = f"protection in {code} has tripped; send reset_protection to quote again"
        raise Refusal("protection_tripped", message)
    bid, ask = quote.bid, quote.ask
    if bid is not None and ask is not None and bid >= ask:
        raise Refusal("invalid_price", f"the bid must be below the ask of {ask:f}", field="bid")
    _plan_side(holding, BUY, bid, quote.bid_quantity, into)
    _plan_side(holding, SELL, ask, quote.ask_quantity, into)
    into.old.extend(holding.quote)


def _plan_side(
    holding: Holding, sign: int, price: Decimal | None, quantity: int | None, into: Replacement
) -> None:
    if price is None or quantity is None:
        return
    field = "bid" if sign == BUY else "ask"
    tick = tick_for(holding.series.pit, price, field)
    check_minimum(holding, sign, quantity, "bid_quantity" if sign == BUY else "ask_quantity")
    if into.post_only:
        check_would_rest(holding, sign, tick, field)
    into.new.append((holding, sign, tick, quantity))


def _check_limits(replacement: Replacement) -> None:
    """Each futures month and side of the market is checked once, net of what is replaced."""
    added: dict[tuple[str, int], int] = {}
    for holding, sign, _, quantity in replacement.new:
        key = (holding.series.underlying.symbol, sign * holding.series.direction)
        added[key] = added.get(key, 0) + quantity * holding.series.factor
    for order in replacement.old:
        series = order.holding.series
        key = (series.underlying.symbol, order.sign * series.direction)
        added[key] = added.get(key, 0) - order.remaining * series.factor
    for holding, sign, _, _ in replacement.new:
        direction = sign * holding.series.direction
        check_limit(holding, sign, 0, added[holding.series.underlying.symbol, direction])


def _replace(floor: Floor, account: Account, id: str, replacement: Replacement) -> None:
    _check_limits(replacement)
    check_order_count(floor, account, len(replacement.new) - len(replacement.old))

    cancel_each(floor, replacement.old, "replaced")
    orders = []
    for holding, sign, tick, quantity in replacement.new:
        order = new_order(floor, holding, id, sign, tick, quantity)
        order.quote = True
        accept(floor, order, "day")
        orders.append(order)
    for order in orders:
        # An earlier side's trade may have cancelled this one, by the minimum or by protection.
        if order.remaining:
            enter(floor, order, "day")
