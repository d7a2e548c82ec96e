"""Cancelling an RFQ, and with it any private limit and the orders that carry its priority."""

from flexengine.core.events import RfqCancelled
from flexengine.core.trading.market import Rfq
from flexengine.core.trading.order_events import cancel_each
from flexengine.core.trading.state import EngineState


def cancel_request(state: EngineState, rfq: Rfq, reason: str, note: str | None = None) -> None:
    del rfq.account.rfqs[rfq.id]
    if rfq.official is None:
        del state.segment_of(rfq.market).queue[rfq.number]
    else:
        rfq.market.rfqs.remove(rfq)
    state.emit(
        RfqCancelled(
            state.next_seq(),
            state.now,
            rfq.number,
            rfq.market.symbol,
            rfq.quantity,
            rfq.side,
            rfq.account.name,
            rfq.id,
            reason,
            note,
            rfq.official is not None,
        )
    )
    cancel_each(state, rfq.orders, reason)


def cancel_waiting_limits(state: EngineState, rfqs: list[Rfq], reason: str) -> None:
    """For whatever cancels an account's orders, since a limit would trade as an order does."""
    for rfq in rfqs:
        if rfq.has_limit_waiting():
            cancel_request(state, rfq, reason)
