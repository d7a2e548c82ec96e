"""Rules 34 and 36: submitting, queueing, accepting and cancelling requests for quotes."""

from datetime import datetime
from typing import Final

from flexengine.core.commands import AcceptRfq, CancelRfq, RejectRfq, SubmitRfq
from flexengine.core.events import RfqAccepted, RfqCancelled, RfqQueued
from flexengine.core.refusal import Refusal
from flexengine.core.rules import interval
from flexengine.core.rules.access import check_not_suspended, find_trader
from flexengine.core.rules.fills import accept, cancel_each, new_order
from flexengine.core.rules.limits import check_limit
from flexengine.core.rules.matching import enter
from flexengine.core.rules.minimum import check_minimum, closing_sign
from flexengine.core.rules.orders import check_order_count
from flexengine.core.rules.premiums import tick_for
from flexengine.core.rules.priority import in_priority
from flexengine.core.rules.terms import (
    check_flexible,
    check_not_halted,
    check_trading_day,
    find_series,
    is_new_on_last_day,
)
from flexengine.core.state.accounts import Account
from flexengine.core.state.book import sign_of
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.series import CLOSED, GATHERING, Rfq, Series
from flexengine.inputs.problems import shorten

AUTOMATIC: Final = "automatic"


def checked_rfq(floor: Floor, account: Account, command: SubmitRfq) -> Rfq:
    """The RFQ that the command would make. It changes nothing."""
    check_not_suspended(account)
    series = find_series(floor, command.series)
    check_trading_day(series.pit, floor.today)
    _check_requestable(floor, series)
    check_not_halted(series.pit)
    if len(account.rfqs) >= floor.setup.max_live_rfqs:
        message = f"an account may have {floor.setup.max_live_rfqs:,} live RFQs; cancel some first"
        raise Refusal("too_many_rfqs", message)
    rfq = Rfq(
        floor.last_rfq + 1,
        account,
        command.id,
        series,
        command.quantity,
        command.side,
        command.price,
        floor.now,
        floor.now < series.pit.schedule.days.opens(floor.today),
    )
    _check_size_and_order(floor, rfq)
    return rfq


def _check_requestable(floor: Floor, series: Series) -> None:
    product = series.pit.product
    if series.standard and product.flexible.permitted and series.last_day() >= floor.today:
        message = f"{series.symbol} is listed as a standard option; send an order, with no RFQ"
        raise Refusal("listed_as_standard", message, product.rule("31.A"), "series")
    check_flexible(series, floor.today)
    if is_new_on_last_day(series, floor.today):
        message = "a new flexible series cannot open on its last day; choose a later expiry"
        raise Refusal("new_series_on_last_day", message, product.rule("31.I"), "series")
    shuts = window_shuts(floor, series)
    if floor.now >= shuts:
        message = f"RFQs in {series.underlying.symbol} are taken before {shuts:%H:%M} today"
        raise Refusal("rfq_window_closed", message, product.rule("34"))


def _check_size_and_order(floor: Floor, rfq: Rfq) -> None:
    holding = rfq.series.holding(rfq.account)
    sign = closing_sign(holding) if rfq.side is None else sign_of(rfq.side)
    check_minimum(holding, sign, rfq.quantity, "quantity")
    if rfq.price is not None:
        tick_for(rfq.series.pit, rfq.price, "price")
        check_limit(holding, sign, rfq.quantity)
        check_order_count(floor, rfq.account, 1)


def window_shuts(floor: Floor, series: Series) -> datetime:
    pit = series.pit
    return pit.window_shuts(pit.schedule.future_closes(series.terms.future, floor.today))


def accepts_automatically(floor: Floor, pit: Pit) -> bool:
    is_open = floor.now >= pit.window_opens(floor.today)
    return floor.setup.acceptance == AUTOMATIC and is_open and not pit.paused


def submit_rfq(floor: Floor, account: Account, command: SubmitRfq) -> None:
    rfq = checked_rfq(floor, account, command)
    series = rfq.series
    floor.last_rfq = rfq.number
    floor.keep(series)
    account.rfqs[rfq.id] = series.pit.queue[rfq.number] = rfq
    if accepts_automatically(floor, series.pit):
        _accept(floor, rfq, AUTOMATIC)
    else:
        floor.emit(
            RfqQueued(
                floor.next_seq(),
                floor.now,
                rfq.number,
                series.symbol,
                rfq.quantity,
                rfq.side,
                account.name,
                rfq.id,
                rfq.before_open,
            )
        )


def work_queue(floor: Floor, pit: Pit) -> None:
    """Cancels the RFQs whose window has shut, and accepts the rest if the venue may."""
    for rfq in in_priority(floor, list(pit.queue.values())):
        if not pit.trades_on(floor.today):
            cancel(floor, rfq, "market_closed")
        elif floor.now >= window_shuts(floor, rfq.series):
            cancel(floor, rfq, "rfq_window_closed")
        elif accepts_automatically(floor, pit):
            _accept(floor, rfq, AUTOMATIC)


def accept_rfq(floor: Floor, official: Account, command: AcceptRfq) -> None:
    rfq = _queued(floor, command.account, command.id)
    pit = rfq.series.pit
    opens = pit.window_opens(floor.today)
    if floor.now < opens:
        message = f"{pit.code} RFQs are accepted from {opens:%H:%M}"
        raise Refusal("rfq_window_not_open", message, pit.product.rule("34"))
    check_not_halted(pit)
    # The queue is in order of submission, so nothing outranks its head.
    head = next(iter(pit.queue.values()))
    if head.rank() < rfq.rank():
        message = f"RFQ {head.number} was submitted earlier; accept or reject it first"
        raise Refusal("out_of_priority", message, pit.product.rule("36"))
    _accept(floor, rfq, official.name)


def _accept(floor: Floor, rfq: Rfq, official: str) -> None:
    try:
        _check_size_and_order(floor, rfq)
    except Refusal as refusal:
        cancel(floor, rfq, refusal.reason, refusal.message)
        return
    series = rfq.series
    del series.pit.queue[rfq.number]
    series.rfqs.append(rfq)
    rfq.official = official
    floor.emit(
        RfqAccepted(
            floor.next_seq(),
            floor.now,
            rfq.number,
            series.symbol,
            rfq.quantity,
            rfq.side,
            rfq.account.name,
            rfq.id,
            official,
        )
    )
    if series.phase == CLOSED:
        interval.start(floor, series)
    if rfq.price is not None and rfq.side is not None:
        tick = tick_for(series.pit, rfq.price, "price")
        holding = series.holding(rfq.account)
        order = new_order(floor, holding, rfq.id, sign_of(rfq.side), tick, rfq.quantity)
        order.rfq = rfq if series.phase == GATHERING else None
        accept(floor, order, "day")
        enter(floor, order, "day")


def reject_rfq(floor: Floor, _: Account, command: RejectRfq) -> None:
    cancel(floor, _queued(floor, command.account, command.id), "rejected", command.note)


def _queued(floor: Floor, account: str, id: str) -> Rfq:
    rfq = find_trader(floor, account, "account").rfqs.get(id)
    if rfq is None or rfq.official is not None:
        message = f"'{shorten(account)}' has no RFQ '{shorten(id)}' in the queue"
        raise Refusal("unknown_rfq", message, field="id")
    return rfq


def cancel_rfq(floor: Floor, account: Account, command: CancelRfq) -> None:
    rfq = account.rfqs.get(command.id)
    if rfq is None:
        message = f"the account has no live RFQ '{shorten(command.id)}'"
        raise Refusal("unknown_rfq", message, field="id")
    cancel(floor, rfq, "requested")


def cancel(floor: Floor, rfq: Rfq, reason: str, note: str | None = None) -> None:
    del rfq.account.rfqs[rfq.id]
    if rfq.official is None:
        del rfq.series.pit.queue[rfq.number]
    else:
        rfq.series.rfqs.remove(rfq)
    floor.emit(
        RfqCancelled(
            floor.next_seq(),
            floor.now,
            rfq.number,
            rfq.series.symbol,
            rfq.quantity,
            rfq.side,
            rfq.account.name,
            rfq.id,
            reason,
            note,
            rfq.official is not None,
        )
    )
    cancel_each(floor, rfq.orders, reason)


def live_rfqs(series: Series) -> list[Rfq]:
    return series.rfqs + [rfq for rfq in series.pit.queue.values() if rfq.series is series]
