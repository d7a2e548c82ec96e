"""Asking for a quote, and executing the request against its responses with a private limit."""

from decimal import Decimal

from flexengine.contracts.strategies import is_strategy
from flexengine.core.events import Repeated, RfqCancelled, RfqLimitSet
from flexengine.core.views import RfqView
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.instruments import echo_symbol, read_symbol
from flexengine.fix.codec.refusals import OTHER, Refused, forbid, require, unsupported
from flexengine.fix.codec.values import (
    check_units,
    read_all_or_none,
    read_flag,
    read_side,
)
from flexengine.fix.inbound.request import Request
from flexengine.fix.outbound.announcements import (
    QUOTE_ACCEPTED,
    QUOTE_CANCELED,
    QUOTE_PENDING,
    QUOTE_REJECTED,
    RFQ_REJECT_CODES,
    limit_status,
)

_UNDISCLOSED = "7"
_UNSUPPORTED = frozenset(("ValidUntilTime", "ExpireTime", "MinBidSize", "MinOfferSize"))
# QuoteRespType (694).
_HIT_OR_LIFT, _DONE_AWAY, _PASS = "1", "5", "6"


def submit(request: Request) -> None:
    entries = request.body["NoRelatedSym"]
    if len(entries) != 1:
        raise unsupported("NoRelatedSym", "must be 1: an RFQ is for one series or one strategy")
    entry, name = entries[0], request.body["QuoteReqID"]
    forbid(entry, _UNSUPPORTED)
    check_units(entry)
    symbol = request.read_instrument(entry)
    has_side = entry.get("Side", _UNDISCLOSED) != _UNDISCLOSED
    request.named_account = entry.get("Account")
    events = request.submit(
        "submit_rfq",
        id=name,
        series=symbol,
        quantity=require(entry, "OrderQty"),
        side=read_side(entry, of_strategy=is_strategy(symbol)) if has_side else None,
        price=entry.get("Price"),
        limit=entry.get("PrivateLimitPx"),
        all_or_none=read_all_or_none(entry) or None,
        confirm=read_flag(entry, "Confirm"),
    )
    if type(events[0]) is Repeated:
        # Its number is in the first answer. To refuse it would say that it is no longer live.
        answer = {"QuoteReqID": name, "QuoteID": "NONE", "Symbol": symbol, "Text": "repeated"}
        request.reply("QuoteStatusReport", answer)


def refuse_request(request: Request, refusal: Refused) -> None:
    entries = request.body["NoRelatedSym"] or [{}]
    answer = {
        "QuoteReqID": request.body["QuoteReqID"],
        "QuoteRequestRejectReason": RFQ_REJECT_CODES.get(refusal.reason, OTHER),
        "NoRelatedSym": [{"Symbol": echo_symbol(entries[0])}],
        "Text": refusal.text,
    }
    request.reply("QuoteRequestReject", answer)


def respond(request: Request) -> None:
    """A QuoteResponse: the requester takes the responses up to a limit, or withdraws its RFQ."""
    kind = request.body["QuoteRespType"]
    if kind not in (_HIT_OR_LIFT, _DONE_AWAY, _PASS):
        raise unsupported("QuoteRespType", "must be 1 to trade, or 5 or 6 to withdraw the RFQ")
    rfq = _find_rfq(request)
    if kind == _HIT_OR_LIFT:
        answer = _execute(request, rfq)
    else:
        events = request.submit("cancel_rfq", id=rfq.id)
        answer = {"QuoteStatus": QUOTE_CANCELED, "Text": "rfq_cancelled"}
        request.context.answered_seq = next(e.seq for e in events if type(e) is RfqCancelled)
    about = {"QuoteReqID": rfq.id, "QuoteID": rfq.rfq, "Symbol": rfq.series}
    request.reply(
        "QuoteStatusReport", about | answer | {"QuoteRespID": request.body["QuoteRespID"]}
    )


def refuse_response(request: Request, refusal: Refused) -> None:
    body = request.body
    answer = {
        "QuoteRespID": body["QuoteRespID"],
        "QuoteReqID": body.get("QuoteReqID"),
        "QuoteID": body.get("QuoteID", "NONE"),
        "Symbol": echo_symbol(body),
        "QuoteStatus": QUOTE_REJECTED,
        "Text": refusal.text,
    }
    request.reply("QuoteStatusReport", answer)


def _execute(request: Request, rfq: RfqView) -> Fields:
    body = request.body
    if body.get("OrdType", "2") != "2":
        raise unsupported("OrdType", "must be 2: give the worst price that you will take")
    forbid(body, _UNSUPPORTED)
    check_units(body)
    is_implied = rfq.side and "Side" not in body
    side = rfq.side if is_implied else read_side(body, of_strategy=is_strategy(rfq.series))
    assert side is not None
    # An engine that lifts an offer may say so by echoing that side of the quote.
    taken = "Offer" if side == "buy" else "Bid"
    limit = body.get("Price") or body.get(f"{taken}Px") or require(body, "Price")
    quantity = body.get("OrderQty") or body.get(f"{taken}Size")
    if quantity and Decimal(quantity) != rfq.quantity:
        raise unsupported("OrderQty", f"must be {rfq.quantity}: an RFQ executes for all it asked")
    events = request.submit(
        "execute_rfq",
        id=rfq.id,
        side=side,
        limit=limit,
        all_or_none=read_all_or_none(body) or None,
        confirm=read_flag(body, "Confirm"),
    )
    limit_set = next(event for event in events if isinstance(event, RfqLimitSet))
    request.context.answered_seq = limit_set.seq
    status = QUOTE_ACCEPTED if rfq.state == "accepted" else QUOTE_PENDING
    return limit_status(limit_set) | {"QuoteStatus": status}


def _find_rfq(request: Request) -> RfqView:
    """By the venue's number, or by the requester's own id. All that is given must agree."""
    body = request.body
    number = body.get("QuoteID")
    # The order that results has the RFQ's id as its ClOrdID.
    name = body.get("QuoteReqID") or (None if number else body.get("ClOrdID"))
    if not (number or name):
        raise Refused("invalid", "name the RFQ by its number in QuoteID (117), or QuoteReqID (131)")
    symbol = request.read_instrument(body) if read_symbol(body) or body.get("NoLegs") else None
    for rfq in request.view.rfqs() if request.sees_account else ():
        if (
            rfq.account == request.account
            and name in (None, rfq.id)
            and number in (None, str(rfq.rfq))
            and symbol in (None, rfq.series)
            and request.context.audience.sees_symbol(rfq.series)
        ):
            return rfq
    message = "the account has no RFQ with this QuoteID (117), QuoteReqID (131) and Symbol (55)"
    raise Refused("unknown_rfq", message)
