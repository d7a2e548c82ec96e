"""A dry run: what a command would do, by the same checks that it would meet."""

from decimal import Decimal, localcontext

from flexengine.contracts.prices import EXACT, plain
from flexengine.core.book.order_book import sign_of
from flexengine.core.clearing.price_checks import check_import
from flexengine.core.commands import (
    Command,
    ExecuteRfq,
    ImportSettlements,
    PlaceOrder,
    SubmitRfq,
)
from flexengine.core.dispatch import rejection
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.refusal import Refusal
from flexengine.core.trading import rfqs
from flexengine.core.trading.access import acting_account
from flexengine.core.trading.market import (
    INTERVAL,
    OPEN,
    Order,
    Participant,
    PrivateLimit,
    Rfq,
    SeriesMarket,
)
from flexengine.core.trading.matching import foresee_sweep
from flexengine.core.trading.opening import foresee_opening
from flexengine.core.trading.orders import checked_order
from flexengine.core.trading.private_limits import foresee_allocation
from flexengine.core.trading.state import EngineState
from flexengine.core.views import Outcome, Preview, PreviewFill


def preview(state: EngineState, command: Command, sender: str) -> Preview:
    account: Participant | None = None
    try:
        account = acting_account(state, command, state.accounts.get(sender))
        if isinstance(command, SubmitRfq | PlaceOrder) and account.ids.has(command.id):
            row = account.ids.row(command.id)
            state.idempotency.first_answer(row, command, account.name, "id")
            return Preview(outcome="repeat", message="This was sent already; nothing would change.")
        if isinstance(command, SubmitRfq):
            return _preview_rfq(state, account, command)
        if isinstance(command, ExecuteRfq):
            return _preview_execution(state, account, command)
        if isinstance(command, PlaceOrder):
            return _preview_order(state, account, command)
        if isinstance(command, ImportSettlements):
            check_import(state, command)
            return Preview(outcome="valid", message="Every row would be taken.")
        message = "only submit_rfq, execute_rfq, place_order and import_settlements have a dry run"
        raise Refusal("not_permitted", message)
    except Refusal as refusal:
        rejected = rejection(state, 0, refusal, command, sender, account)
        return Preview(outcome="refused", message=refusal.message, rejected=rejected)


def _preview_rfq(state: EngineState, account: Participant, command: SubmitRfq) -> Preview:
    rfq = rfqs.checked_rfq(state, account, command)
    market = rfq.market
    outcome: Outcome
    if market.phase == OPEN:
        outcome, message = "series_open", "The series is open, so no interval would start."
    elif market.phase == INTERVAL:
        outcome, message = "joins_interval", "It would join the interval that is running."
    elif isinstance(market, SeriesMarket) and market.series.first_opened is None:
        outcome, message = "new_series", "A new series: acceptance would start its interval."
    else:
        outcome, message = "starts_interval", "Acceptance would start today's interval."
    queued = not rfqs.accepts_automatically(state, market)
    if queued and state.setup.acceptance == rfqs.AUTOMATIC:
        message += f" It would queue until {market.product.window_opens(state.today):%H:%M}."
    elif queued:
        message += " It would queue for an official."
    answer = Preview(outcome=outcome, message=message, queued=queued)
    limit = rfqs.limit_of(command)
    if limit is not None:
        return _with_fills(answer, _limit_fills(rfq, limit), rfq.quantity)
    if rfq.price is not None and rfq.side is not None:
        price = lawful_price(market.instrument, rfq.price, "price")
        working = market.working_orders(account)
        order = Order(0, rfq.id, working, sign_of(rfq.side), price, rfq.quantity)
        order.rfq = rfq
        return _with_fills(answer, _order_fills(state, order), rfq.quantity)
    return answer


def _preview_execution(state: EngineState, account: Participant, command: ExecuteRfq) -> Preview:
    rfq, limit = rfqs.checked_execution(state, account, command)
    queued = rfq.official is None
    if queued:
        message = "The limit would wait, unseen, for the RFQ to be accepted."
    elif rfq.market.phase == OPEN:
        message = "The series is open, so the limit would execute at once."
    else:
        message = "The limit would wait, unseen, for the end of the interval."
        if any(each.rank() <= rfq.rank() and each is not rfq for each in rfq.market.rfqs):
            message += " Other RFQs rank ahead of this one, or equal to it, and may trade first."
    answer = Preview(outcome="valid", message=message, queued=queued)
    return _with_fills(answer, _limit_fills(rfq, limit), rfq.quantity)


def _preview_order(state: EngineState, account: Participant, command: PlaceOrder) -> Preview:
    order = checked_order(state, account, command)
    message = "The order would be accepted."
    if order.working.market.phase == INTERVAL:
        message = "The order would be visible, and would trade at the opening's single price."
    fills = _order_fills(state, order)
    return _with_fills(Preview(outcome="valid", message=message), fills, order.quantity)


def _limit_fills(rfq: Rfq, limit: PrivateLimit) -> list[tuple[Price, int]]:
    """Other accounts' limits play no part, since a dry run would then reveal them."""
    working = rfq.market.working_orders(rfq.account)
    price = lawful_price(working.instrument, limit.price, "limit")
    fills = foresee_allocation(working, sign_of(limit.side), price, rfq.quantity, limit.all_or_none)
    return [(response.price, size) for response, size in fills]


def _order_fills(state: EngineState, order: Order) -> list[tuple[Price, int]]:
    if order.working.market.phase == INTERVAL:
        return foresee_opening(state, order)
    fills = foresee_sweep(order.working, order.sign, order.price, order.quantity)
    if order.time_in_force == "fok" and sum([size for _, size in fills]) < order.quantity:
        return []
    return [(resting.price, size) for resting, size in fills]


def _with_fills(answer: Preview, fills: list[tuple[Price, int]], quantity: int) -> Preview:
    answer.fills = [PreviewFill(price=price.value, quantity=size) for price, size in fills]
    answer.filled = sum([size for _, size in fills])
    if not fills:
        answer.message += " As the book stands, nothing would fill."
        return answer
    with localcontext(EXACT):
        points = sum([price.value * size for price, size in fills], Decimal(0))
        answer.average_price = plain(round(points / answer.filled, 6))
        answer.premium = sum([price.dollars * size for price, size in fills], Decimal(0))
    answer.message += (
        f" As the book stands, {answer.filled:,} of {quantity:,} would fill at an average of "
        f"{answer.average_price:f}, for a premium of {answer.premium:,f} dollars."
    )
    return answer
