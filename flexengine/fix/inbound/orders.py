"""Placing, cancelling and replacing orders. Success is answered by the reports of its events."""

from flexengine.contracts.strategies import is_strategy
from flexengine.core.events import Repeated
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.instruments import read_symbol
from flexengine.fix.codec.refusals import OTHER, Refused, forbid, require, unsupported
from flexengine.fix.codec.values import (
    check_units,
    read_flag,
    read_post_only,
    read_side,
    read_time_in_force,
)
from flexengine.fix.inbound.order_status import (
    NO_ORDER_ID,
    check_describes,
    no_order_fields,
    reply_status,
    unknown_order,
)
from flexengine.fix.inbound.request import Request
from flexengine.fix.outbound.order_cache import PendingChange
from flexengine.fix.outbound.order_fields import REJECTED, order_fields, status_of
from flexengine.fix.stored import OrderState

_UNSUPPORTED = frozenset(
    ("MinQty", "MaxFloor", "MaxShow", "StopPx", "EffectiveTime", "ExpireTime", "NoAllocs")
) | {"CashOrderQty", "PegOffsetValue", "DiscretionInst", "DiscretionOffsetValue", "TargetStrategy"}
_CANCEL_CODES = {"too_late": 0, "unknown_order": 1, "duplicate_id": 6}
_STRATEGY_AND_LEGS = "1"


def place(request: Request) -> None:
    body = request.body
    name = body["ClOrdID"]
    earlier = request.find_order(name)
    _check_is_plain_limit(body)
    if earlier and earlier.remaining and earlier.id != name:
        raise _in_use(name)
    symbol = request.read_instrument(body)
    events = request.submit(
        "place_order",
        id=name,
        series=symbol,
        side=read_side(body, of_strategy=is_strategy(symbol)),
        quantity=require(body, "OrderQty"),
        price=require(body, "Price"),
        time_in_force=read_time_in_force(body),
        rfq=body.get("QuoteReqID"),
        post_only=read_post_only(body),
        confirm=read_flag(body, "Confirm"),
    )
    if type(events[0]) is Repeated:
        if earlier is None:
            raise Refused("duplicate_id", "this order was taken earlier today, and has ended")
        reply_status(request, earlier)


def refuse_order(request: Request, refusal: Refused) -> None:
    body, numbers = request.body, request.context.session.numbers
    report = no_order_fields(request, refusal) | {
        "ExecID": f"R{numbers.epoch}-{numbers.next_out}",
        "ExecType": REJECTED,
        "OrderQty": body.get("OrderQty"),
        "Price": body.get("Price"),
    }
    # Whatever the reason, the sender must not take the order that has this ClOrdID for rejected.
    earlier = request.cached_order(body["ClOrdID"])
    if earlier and (earlier.remaining or earlier.id == body["ClOrdID"]):
        report |= order_fields(earlier)
    request.reply("ExecutionReport", report)


def cancel(request: Request) -> None:
    if order := _order_to_change(request):
        check_describes(request.body, order)
        request.submit("cancel_order", id=order.id)
        _expect_report(request, order, is_replace=False)


def replace(request: Request) -> None:
    body = request.body
    if order := _order_to_change(request):
        _check_is_plain_limit(body)
        _check_same_terms(request, order)
        check_describes(body, order)
        request.submit(
            "amend_order",
            id=order.id,
            quantity=_venue_quantity(body.get("OrderQty"), order),
            price=body.get("Price"),
            confirm=read_flag(body, "Confirm"),
        )
        _expect_report(request, order, is_replace=True)


def refuse_change(request: Request, refusal: Refused) -> None:
    body = request.body
    order = request.cached_order(body["OrigClOrdID"])
    has_ended = refusal.reason == "unknown_order" and order and not order.remaining
    answer = {
        "OrderID": order.order if order else NO_ORDER_ID,
        "ClOrdID": body["ClOrdID"],
        "OrigClOrdID": body["OrigClOrdID"],
        "OrdStatus": status_of(order) if order else REJECTED,
        "CxlRejResponseTo": 1 if request.message.name == "OrderCancelRequest" else 2,
        "CxlRejReason": _CANCEL_CODES.get("too_late" if has_ended else refusal.reason, OTHER),
        "Text": refusal.text,
    }
    request.reply("OrderCancelReject", answer)


def _venue_quantity(order_qty: str | None, order: OrderState) -> str | int | None:
    """The venue's total counts busted fills, and FIX's does not."""
    whole, _, fraction = (order_qty or "").partition(".")
    # Anything but a whole number is left for the command to refuse.
    is_whole = whole.isdecimal() and not fraction.strip("0")
    return int(whole) + order.busted if is_whole else order_qty


def _check_is_plain_limit(body: Fields) -> None:
    if body["OrdType"] != "2":
        raise unsupported("OrdType", "must be 2: the venue takes only limit orders")
    if body.get("MultiLegRptTypeReq", _STRATEGY_AND_LEGS) != _STRATEGY_AND_LEGS:
        raise unsupported("MultiLegRptTypeReq", "must be 1: a fill is reported whole and by leg")
    forbid(body, _UNSUPPORTED)
    check_units(body)


def _check_same_terms(request: Request, order: OrderState) -> None:
    body = request.body
    is_named = read_symbol(body) or body.get("NoLegs")
    symbol = request.read_instrument(body) if is_named else order.series
    terms = symbol, read_side(body, of_strategy=is_strategy(symbol)), read_time_in_force(body)
    if terms != (order.series, order.side, "day") or read_post_only(body) > order.post_only:
        raise Refused("unsupported", "a replace can change only Price (44) and OrderQty (38)")


def _order_to_change(request: Request) -> OrderState | None:
    """The live order that a cancel or replace names. None if it is a resend, now answered."""
    name, old_name = request.body["ClOrdID"], request.body["OrigClOrdID"]
    named, order = request.cached_order(name), request.find_order(old_name)
    if request.message.header.get("PossResend") == "Y":
        moved_on = order if order and order.cl_ord_id != old_name else None
        if done := named or moved_on:
            reply_status(request, done)
            return None
    if order is None:
        raise unknown_order("OrigClOrdID")
    if not order.remaining:
        raise Refused("too_late", "the order has already filled or been cancelled")
    if named and named.remaining:
        raise _in_use(name)
    return order


def _expect_report(request: Request, order: OrderState, is_replace: bool) -> None:
    change = PendingChange(request.body["ClOrdID"], is_replace)
    request.context.order_cache.pending_changes[order.order] = change


def _in_use(name: str) -> Refused:
    return Refused("duplicate_id", f"a live order has the ClOrdID (11) '{name}'; choose a new one")
