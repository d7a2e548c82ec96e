"""Rules 34 and 36: submitting, queueing, accepting and cancelling requests for quotes."""

from datetime import datetime
from decimal import Decimal
from typing import Final

from flexengine.core.book.order_book import sign_of
from flexengine.core.commands import AcceptRfq, CancelRfq, ExecuteRfq, RejectRfq, Side, SubmitRfq
from flexengine.core.events import RfqAccepted, RfqQueued
from flexengine.core.instruments.flexible_terms import check_flexible, check_not_new_on_last_day
from flexengine.core.instruments.hours import check_not_halted, check_trading_day, closes
from flexengine.core.instruments.series import Series
from flexengine.core.instruments.strategy_terms import check_each_leg
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import check_limit
from flexengine.core.risk.safeguards import check_band, check_hedge_price
from flexengine.core.risk.ten_lot_minimum import check_minimum, closing_sign
from flexengine.core.trading import interval
from flexengine.core.trading.access import check_not_suspended, find_trader
from flexengine.core.trading.lookup import (
    check_may_trade,
    check_new_markets,
    check_takes_orders,
    find_market,
)
from flexengine.core.trading.market import CLOSED, INTERVAL, Market, Participant, PrivateLimit, Rfq
from flexengine.core.trading.matching import enter
from flexengine.core.trading.order_events import accept, new_order
from flexengine.core.trading.orders import check_order_count
from flexengine.core.trading.private_limits import check_private_limit, execute_if_open, set_limit
from flexengine.core.trading.rfq_cancellation import cancel_request
from flexengine.core.trading.rfq_priority import in_priority
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.inputs.problems import shorten

AUTOMATIC: Final = "automatic"


def checked_rfq(state: EngineState, account: Participant, command: SubmitRfq) -> Rfq:
    """The RFQ that the command would make. It changes nothing."""
    check_not_suspended(account)
    market = find_market(state, command.series)
    check_trading_day(market.product, state.today)
    _check_requestable(state, market)
    check_not_halted(market.product)
    if len(account.rfqs) >= state.setup.max_live_rfqs:
        message = f"an account may have {state.setup.max_live_rfqs:,} live RFQs; cancel some first"
        raise Refusal("too_many_rfqs", message)
    check_new_markets(state, account, [market])
    rfq = Rfq(
        state.last_rfq + 1,
        account,
        command.id,
        market,
        command.quantity,
        command.side,
        command.price,
        state.now,
        state.now < market.product.schedule.days.opens(state.today),
    )
    _check_size_and_order(state, rfq)
    limit = limit_of(command)
    if limit is not None:
        check_private_limit(rfq, limit)
        _check_band(state, rfq, limit.side, limit.price, command.confirm, "limit")
    elif rfq.side is not None and rfq.price is not None:
        _check_band(state, rfq, rfq.side, rfq.price, command.confirm, "price")
    check_hedge_price(state, market.instrument, command.confirm)
    return rfq


def _check_band(
    state: EngineState, rfq: Rfq, side: Side, value: Decimal, confirm: bool, field: str
) -> None:
    instrument = rfq.market.instrument
    price = lawful_price(instrument, value, field)
    check_band(state, instrument, sign_of(side), price, rfq.quantity, confirm, field)


def limit_of(command: SubmitRfq | ExecuteRfq) -> PrivateLimit | None:
    if command.side is None or command.limit is None:
        return None
    return PrivateLimit(command.side, command.limit, command.all_or_none)


def _check_requestable(state: EngineState, market: Market) -> None:
    instrument, spec = market.instrument, market.product.spec
    if _only_announces(market):
        check_takes_orders(state, market)
        return
    check_each_leg(instrument, lambda series: _check_leg(state, series, instrument.is_strategy))
    shuts = window_shuts(state, market)
    if state.now >= shuts:
        future = market.legs[0].series.underlying.symbol
        where = "this strategy" if instrument.is_strategy else future
        message = f"RFQs in {where} are taken before {shuts:%H:%M} today"
        raise Refusal("rfq_window_closed", message, spec.rule("34"))


def _only_announces(market: Market) -> bool:
    """A strategy of listed options is open without an RFQ, so one needs no official or interval."""
    return market.instrument.is_strategy and not market.instrument.is_flexible()


def _check_leg(state: EngineState, series: Series, in_strategy: bool) -> None:
    spec = series.product.spec
    if series.standard and in_strategy:
        check_may_trade(series, state.today)
        return
    if series.standard and spec.flexible.permitted and series.last_day() >= state.today:
        message = f"{series.symbol} is listed as a standard option; send an order, with no RFQ"
        raise Refusal("listed_as_standard", message, spec.rule("31.A"), "series")
    check_flexible(series, state.today)
    check_not_new_on_last_day(series, state.today)


def _check_size_and_order(state: EngineState, rfq: Rfq) -> None:
    working = rfq.market.working_orders(rfq.account)
    sign = closing_sign(working) if rfq.side is None else sign_of(rfq.side)
    check_minimum(working, sign, rfq.quantity, "quantity")
    if rfq.price is not None:
        lawful_price(rfq.market.instrument, rfq.price, "price")
        check_limit(working, sign, rfq.quantity)
        check_order_count(state, rfq.account, 1)


def window_shuts(state: EngineState, market: Market) -> datetime:
    """Rule 34, by the first close among the flexible legs. A listed leg may close sooner still."""
    product, today = market.product, state.today
    futures = [leg.series.terms.future for leg in market.legs if not leg.series.standard]
    times = [product.window_shuts(product.schedule.future_closes(each, today)) for each in futures]
    return min([*times, closes(market.instrument, today)])


def accepts_automatically(state: EngineState, market: Market) -> bool:
    product = market.product
    is_open = state.now >= product.window_opens(state.today)
    automatic = state.setup.acceptance == AUTOMATIC and is_open and not product.paused
    return automatic or _only_announces(market)


def submit_rfq(state: EngineState, account: Participant, command: SubmitRfq) -> None:
    rfq = checked_rfq(state, account, command)
    market = rfq.market
    state.last_rfq = rfq.number
    state.keep(market, account)
    account.rfqs[rfq.id] = state.segment_of(market).queue[rfq.number] = rfq
    if accepts_automatically(state, market):
        _accept(state, rfq, AUTOMATIC)
    else:
        state.emit(
            RfqQueued(
                state.next_seq(),
                state.now,
                rfq.number,
                market.symbol,
                rfq.quantity,
                rfq.side,
                account.name,
                rfq.id,
                rfq.before_open,
            )
        )
    limit = limit_of(command)
    if limit is not None:
        set_limit(state, rfq, limit)


def execute_rfq(state: EngineState, account: Participant, command: ExecuteRfq) -> None:
    rfq, limit = checked_execution(state, account, command)
    set_limit(state, rfq, limit)


def checked_execution(
    state: EngineState, account: Participant, command: ExecuteRfq
) -> tuple[Rfq, PrivateLimit]:
    """The RFQ that the command names, and the limit that it would set. It changes nothing."""
    check_not_suspended(account)
    rfq = _live_rfq(account, command.id)
    check_not_halted(rfq.market.product)
    rule = rfq.market.product.spec.rule("36")
    if rfq.executed:
        message = "an RFQ executes once, and this one has; send a new RFQ or an order"
        raise Refusal("exceeds_rfq", message, rule, "id")
    if rfq.price is not None:
        message = "an RFQ with a visible price takes no limit; cancel it and ask with a limit"
        raise Refusal("exceeds_rfq", message, rule, "id")
    if rfq.orders:
        message = "orders name this RFQ, so it takes no limit; cancel them first"
        raise Refusal("exceeds_rfq", message, rule, "id")
    if rfq.side is not None and rfq.side != command.side:
        raise Refusal("exceeds_rfq", f"the RFQ is to {rfq.side}, and so is its limit", rule, "side")
    limit = PrivateLimit(command.side, command.limit, command.all_or_none)
    check_private_limit(rfq, limit)
    _check_band(state, rfq, limit.side, limit.price, command.confirm, "limit")
    return rfq, limit


def process_queue(state: EngineState, segment: MarketSegment) -> None:
    """Cancels the RFQs whose window has shut, and accepts the rest if the venue may."""
    for rfq in in_priority(state, list(segment.queue.values())):
        if not segment.product.trades_on(state.today):
            cancel_request(state, rfq, "market_closed")
        elif state.now >= window_shuts(state, rfq.market):
            cancel_request(state, rfq, "rfq_window_closed")
        elif accepts_automatically(state, rfq.market):
            _accept(state, rfq, AUTOMATIC)


def end_interval(state: EngineState, market: Market) -> None:
    """Rule 36: RFQs from before the open are equal, so none of them misses the opening."""
    if state.setup.revision >= 1:
        queue = state.segment_of(market).queue.values()
        equals = [rfq for rfq in queue if rfq.before_open and rfq.market is market]
        for rfq in in_priority(state, equals):
            _accept(state, rfq, AUTOMATIC)
    interval.end(state, market)


def accept_rfq(state: EngineState, official: Participant, command: AcceptRfq) -> None:
    rfq = _queued(state, command.account, command.id)
    product = rfq.market.product
    opens = product.window_opens(state.today)
    if state.now < opens:
        message = f"{product.code} RFQs are accepted from {opens:%H:%M}"
        raise Refusal("rfq_window_not_open", message, product.spec.rule("34"))
    check_not_halted(product)
    # The queue is in order of submission, so nothing outranks its head.
    head = next(iter(state.segment_of(rfq.market).queue.values()))
    if head.rank() < rfq.rank():
        message = f"RFQ {head.number} was submitted earlier; accept or reject it first"
        raise Refusal("out_of_priority", message, product.spec.rule("36"))
    _accept(state, rfq, official.name)


def _accept(state: EngineState, rfq: Rfq, official: str) -> None:
    try:
        _check_size_and_order(state, rfq)
    except Refusal as refusal:
        cancel_request(state, rfq, refusal.reason, refusal.message)
        return
    market = rfq.market
    del state.segment_of(market).queue[rfq.number]
    market.rfqs.append(rfq)
    rfq.official = official
    state.emit(
        RfqAccepted(
            state.next_seq(),
            state.now,
            rfq.number,
            market.symbol,
            rfq.quantity,
            rfq.side,
            rfq.account.name,
            rfq.id,
            official,
        )
    )
    if market.phase == CLOSED:
        interval.start(state, market)
    if rfq.price is not None and rfq.side is not None:
        price = lawful_price(market.instrument, rfq.price, "price")
        working = market.working_orders(rfq.account)
        order = new_order(state, working, rfq.id, sign_of(rfq.side), price, rfq.quantity)
        order.rfq = rfq if market.phase == INTERVAL else None
        accept(state, order)
        enter(state, order)
    execute_if_open(state, rfq)


def reject_rfq(state: EngineState, _: Participant, command: RejectRfq) -> None:
    cancel_request(state, _queued(state, command.account, command.id), "rejected", command.note)


def _queued(state: EngineState, account: str, id: str) -> Rfq:
    rfq = find_trader(state, account, "account").rfqs.get(id)
    if rfq is None or rfq.official is not None:
        message = f"'{shorten(account)}' has no RFQ '{shorten(id)}' in the queue"
        raise Refusal("unknown_rfq", message, field="id")
    return rfq


def cancel_rfq(state: EngineState, account: Participant, command: CancelRfq) -> None:
    cancel_request(state, _live_rfq(account, command.id), "requested")


def _live_rfq(account: Participant, id: str) -> Rfq:
    rfq = account.rfqs.get(id)
    if rfq is None:
        raise Refusal("unknown_rfq", f"the account has no live RFQ '{shorten(id)}'", field="id")
    return rfq


def live_rfqs(state: EngineState, market: Market) -> list[Rfq]:
    queue = state.segment_of(market).queue
    return market.rfqs + [rfq for rfq in queue.values() if rfq.market is market]
