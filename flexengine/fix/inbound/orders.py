"""Requests about orders. One that succeeds is answered by the reports of its events."""

from flexengine.core.events import OrderCancelled, Repeated
from flexengine.fix.codec.decoding import Fields, Message
from flexengine.fix.codec.refusals import OTHER, SHARED_CODES, Refused, forbid, need, unsupported
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.codec.values import (
    check_units,
    echo_symbol,
    read_post_only,
    read_series,
    read_side,
    read_symbol,
    read_time_in_force,
    spell_scope,
)
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.outbound.order_cache import REJECTED, describe, status_of
from flexengine.fix.stored import OrderState

_NO_ORDER_ID = "NONE"
_UNSUPPORTED = frozenset(
    ("MinQty", "MaxFloor", "MaxShow", "StopPx", "EffectiveTime", "ExpireTime", "NoAllocs")
) | {"CashOrderQty", "PegOffsetValue", "DiscretionInst", "DiscretionOffsetValue", "TargetStrategy"}
_ORDER_CODES = SHARED_CODES | {
    "unknown_order": 5,
    "duplicate_id": 6,
    "unsupported": 11,
    "below_minimum": 13,
}
_CANCEL_CODES = {"too_late": 0, "unknown_order": 1, "duplicate_id": 6}


def place(context: SessionContext, message: Message) -> None:
    body = message.body
    _check_is_limit(body)
    name = body["ClOrdID"]
    earlier = context.ticket(body, name)
    if earlier and earlier.remaining and earlier.id != name:
        raise _in_use(name)
    events = context.submit(
        "place_order",
        body,
        id=name,
        series=read_series(body),
        side=read_side(body),
        quantity=need(body, "OrderQty"),
        price=need(body, "Price"),
        time_in_force=read_time_in_force(body),
        rfq=body.get("QuoteReqID"),
        post_only=read_post_only(body),
    )
    if type(events[0]) is Repeated:
        if earlier is None:
            raise Refused("duplicate_id", "this order was taken earlier today, and has ended")
        _tell_status(context, message, earlier)


def refuse_order(context: SessionContext, message: Message, refusal: Refused) -> None:
    body, numbers = message.body, context.session.numbers
    report = _no_order(context, body, refusal) | {
        "ExecID": f"R{numbers.epoch}-{numbers.next_out}",
        "ExecType": REJECTED,
        "OrderQty": body.get("OrderQty"),
        "Price": body.get("Price"),
    }
    # The sender must not take the order that has this ClOrdID for rejected.
    if refusal.reason == "duplicate_id" and (earlier := context.ticket(body, body["ClOrdID"])):
        report |= describe(earlier)
    context.session.reply(message, "ExecutionReport", report)


def cancel(context: SessionContext, message: Message) -> None:
    if ticket := _to_change(context, message):
        context.submit("cancel_order", message.body, id=ticket.id)
        context.order_cache.renames[ticket.order] = message.body["ClOrdID"]


def replace(context: SessionContext, message: Message) -> None:
    body = message.body
    _check_is_limit(body)
    if ticket := _to_change(context, message):
        _check_same_order(body, ticket)
        quantity, price = body.get("OrderQty"), body.get("Price")
        context.submit("amend_order", body, id=ticket.id, quantity=quantity, price=price)
        context.order_cache.renames[ticket.order] = body["ClOrdID"]


def refuse_change(context: SessionContext, message: Message, refusal: Refused) -> None:
    body = message.body
    ticket = context.ticket(body, body["OrigClOrdID"])
    has_ended = refusal.reason == "unknown_order" and ticket and not ticket.remaining
    answer = {
        "OrderID": ticket.order if ticket else _NO_ORDER_ID,
        "ClOrdID": body["ClOrdID"],
        "OrigClOrdID": body["OrigClOrdID"],
        "OrdStatus": status_of(ticket) if ticket else REJECTED,
        "CxlRejResponseTo": 1 if message.name == "OrderCancelRequest" else 2,
        "CxlRejReason": _CANCEL_CODES.get("too_late" if has_ended else refusal.reason, OTHER),
        "Text": refusal.text,
    }
    context.session.reply(message, "OrderCancelReject", answer)


def status(context: SessionContext, message: Message) -> None:
    context.count_reads()
    ticket = context.ticket(message.body, message.body["ClOrdID"])
    if ticket is None:
        raise _unknown("ClOrdID (11)")
    _tell_status(context, message, ticket)


def refuse_status(context: SessionContext, message: Message, refusal: Refused) -> None:
    report = _no_order(context, message.body, refusal) | _as_status(message)
    context.session.reply(message, "ExecutionReport", report)


def mass_status(context: SessionContext, message: Message) -> None:
    body = message.body
    forbid(body, frozenset(("Side",)))
    if body["MassStatusReqType"] != "7":
        raise unsupported("MassStatusReqType", "must be 7 (all orders)")
    # Before the orders are listed, so that a request over the rate costs nothing.
    context.count_reads(0)
    tickets = context.live_tickets(body)
    context.count_reads(len(tickets) or 1)
    if not tickets:
        raise Refused("unknown_order", "the account has no live orders")
    for ticket in tickets:
        _tell_one_of(
            context, message, describe(ticket), len(tickets), is_last=ticket is tickets[-1]
        )


def refuse_mass_status(context: SessionContext, message: Message, refusal: Refused) -> None:
    _tell_one_of(context, message, _no_order(context, message.body, refusal), 0, is_last=True)


def _tell_one_of(
    context: SessionContext, message: Message, report: Fields, total: int, is_last: bool
) -> None:
    report |= {
        "MassStatusReqID": message.body["MassStatusReqID"],
        "TotNumReports": total,
        "LastRptRequested": is_last,
    }
    context.session.reply(message, "ExecutionReport", report | _as_status(message))


def mass_cancel(context: SessionContext, message: Message) -> None:
    body = message.body
    forbid(body, frozenset(("Side",)))
    kind = body["MassCancelRequestType"]
    if kind == "1":
        events = context.cancel_all(body, [read_series(body)])
    elif kind == "2":
        scope = body.get("UnderlyingSymbol") or read_symbol(body) or need(body, "UnderlyingSymbol")
        events = context.cancel_all(body, [spell_scope(scope)])
    elif kind == "7":
        events = context.submit("cancel_all", body)
    else:
        raise unsupported("MassCancelRequestType", "must be 1 (series), 2 (underlying) or 7 (all)")
    count = sum(type(event) is OrderCancelled for event in events)
    _answer_mass_cancel(
        context, message, {"MassCancelResponse": kind, "TotalAffectedOrders": count}
    )


def refuse_mass_cancel(context: SessionContext, message: Message, refusal: Refused) -> None:
    kind = message.body["MassCancelRequestType"]
    code = "0" if refusal.reason == "unsupported" else None
    code = kind if refusal.is_about_series else code
    answer = {"MassCancelResponse": 0, "MassCancelRejectReason": code, "Text": refusal.text}
    _answer_mass_cancel(context, message, answer)


def _answer_mass_cancel(context: SessionContext, message: Message, answer: Fields) -> None:
    about = {name: message.body[name] for name in ("ClOrdID", "MassCancelRequestType")}
    context.session.reply(
        message, "OrderMassCancelReport", about | answer | {"OrderID": _NO_ORDER_ID}
    )


def _check_is_limit(body: Fields) -> None:
    if body["OrdType"] != "2":
        raise unsupported("OrdType", "must be 2: the venue takes only limit orders")
    forbid(body, _UNSUPPORTED)
    check_units(body)


def _check_same_order(body: Fields, ticket: OrderState) -> None:
    series = read_series(body) if read_symbol(body) else ticket.series
    terms = series, read_side(body), read_time_in_force(body)
    if terms != (ticket.series, ticket.side, "day") or read_post_only(body) > ticket.post_only:
        raise Refused("unsupported", "a replace can change only Price (44) and OrderQty (38)")


def _to_change(context: SessionContext, message: Message) -> OrderState | None:
    """The live order that a cancel or replace names. None if it is a resend, now answered."""
    body = message.body
    name, old_name = body["ClOrdID"], body["OrigClOrdID"]
    named, ticket = context.ticket(body, name), context.ticket(body, old_name)
    if message.header.get("PossResend") == "Y":
        moved_on = ticket if ticket and ticket.cl_ord_id != old_name else None
        if done := named or moved_on:
            _tell_status(context, message, done)
            return None
    if ticket is None:
        raise _unknown("OrigClOrdID (41)")
    if not ticket.remaining:
        raise Refused("too_late", "the order has already filled or been cancelled")
    if named and named.remaining:
        raise _in_use(name)
    return ticket


def _tell_status(context: SessionContext, message: Message, ticket: OrderState) -> None:
    context.session.reply(message, "ExecutionReport", describe(ticket) | _as_status(message))


def _as_status(message: Message) -> Fields:
    return {"ExecID": 0, "ExecType": "I", "OrdStatusReqID": message.body.get("OrdStatusReqID")}


def _no_order(context: SessionContext, body: Fields, refusal: Refused) -> Fields:
    return {
        "OrderID": _NO_ORDER_ID,
        "ClOrdID": body.get("ClOrdID"),
        "Symbol": echo_symbol(body),
        "Side": body.get("Side", "7"),
        "OrdStatus": REJECTED,
        "OrdRejReason": _ORDER_CODES.get(refusal.reason, OTHER),
        "LeavesQty": 0,
        "CumQty": 0,
        "AvgPx": 0,
        "TransactTime": format_time(context.venue.now()),
        "Text": refusal.text,
    }


def _unknown(field: str) -> Refused:
    return Refused("unknown_order", f"{field} is not the first or latest ClOrdID of a known order")


def _in_use(name: str) -> Refused:
    return Refused("duplicate_id", f"a live order has the ClOrdID (11) '{name}'; choose a new one")
