"""Questions about one order, or about all of an account's live orders."""

from contextlib import suppress

from flexengine.contracts.strategies import is_strategy
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.fields import label
from flexengine.fix.codec.instruments import echo_symbol, read_instrument
from flexengine.fix.codec.refusals import OTHER, SHARED_CODES, Refused, unsupported
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.codec.values import read_side
from flexengine.fix.inbound.mass_cancel import check_no_party_filter
from flexengine.fix.inbound.request import Request
from flexengine.fix.outbound.order_fields import REJECTED, order_fields
from flexengine.fix.stored import OrderState

NO_ORDER_ID = "NONE"

_UNDISCLOSED = "7"
_ALL_ORDERS, _FOR_PARTY = "7", "8"
_REJECT_CODES = SHARED_CODES | {
    "unknown_order": 5,
    "duplicate_id": 6,
    "unsupported": 11,
    "below_minimum": 13,
}


def status(request: Request) -> None:
    order = request.find_order(request.body["ClOrdID"])
    if not request.from_journal:
        request.count_reads()
    if order is None:
        raise unknown_order("ClOrdID")
    check_describes(request.body, order)
    reply_status(request, order)


def refuse_status(request: Request, refusal: Refused) -> None:
    """OrdStatus 8 would say that a live order had been rejected, so it is only for unknown ones."""
    if refusal.reason == "unknown_order":
        request.reply("ExecutionReport", no_order_fields(request, refusal) | _as_status(request))
    else:
        request.reject(refusal, request.body["ClOrdID"])


def mass_status(request: Request) -> None:
    body, context = request.body, request.context
    request.count_reads(0)
    check_no_party_filter(request)
    [wanted] = request.read_filters([body])
    kind = body["MassStatusReqType"]
    if kind == _FOR_PARTY or not (kind == _ALL_ORDERS or wanted.conditions):
        raise unsupported("MassStatusReqType", "must be 7 (all orders), or name what to list")
    side = read_side(body) if "Side" in body else None
    orders = [
        context.order_cache.orders[order.order]
        for order in (request.view.orders(request.account) if request.sees_account else ())
        if context.audience.sees_symbol(order.series)
        and wanted.matches(order.series)
        and side in (None, order.side)
    ]
    request.count_reads(len(orders) or 1)
    if not orders:
        refusal = Refused("unknown_order", "the account has no live orders that match")
        _reply_one_of(request, no_order_fields(request, refusal), 0, is_last=True)
    for order in orders:
        _reply_one_of(request, order_fields(order), len(orders), is_last=order is orders[-1])


def refuse_mass_status(request: Request, refusal: Refused) -> None:
    """A report with TotNumReports 0 would say that the account had no orders."""
    request.reject(refusal, request.body["MassStatusReqID"])


def check_describes(body: Fields, order: OrderState) -> None:
    """A request names its order by ClOrdID. Any OrderID, side or series in it must be that order's.

    Engines fill these fields with placeholders too, and one that names nothing is passed over.
    """
    stated = {}
    if body.get("OrderID", "").isdecimal() and body["OrderID"].strip("0"):
        stated["OrderID"] = body["OrderID"].lstrip("0"), str(order.order)
    with suppress(Refused):
        stated["Side"] = read_side(body, of_strategy=is_strategy(order.series)), order.side
    with suppress(Refused):
        stated["Symbol"] = read_instrument(body), order.series
    for name, (given, actual) in stated.items():
        if given != actual:
            raise Refused("invalid", f"{label(name)} is not this order's, which is {actual}")


def reply_status(request: Request, order: OrderState) -> None:
    request.reply("ExecutionReport", order_fields(order) | _as_status(request))


def no_order_fields(request: Request, refusal: Refused) -> Fields:
    """Most of an ExecutionReport for an order that does not exist."""
    body = request.body
    return {
        "OrderID": NO_ORDER_ID,
        "ClOrdID": body.get("ClOrdID"),
        "Symbol": echo_symbol(body),
        "Side": body.get("Side", _UNDISCLOSED),
        "OrdStatus": REJECTED,
        "OrdRejReason": _REJECT_CODES.get(refusal.reason, OTHER),
        "LeavesQty": 0,
        "CumQty": 0,
        "AvgPx": 0,
        "TransactTime": format_time(request.context.venue.now()),
        "Text": refusal.text,
    }


def unknown_order(field: str) -> Refused:
    message = f"{label(field)} is not the first or latest ClOrdID of a known order"
    return Refused("unknown_order", message)


def _reply_one_of(request: Request, report: Fields, total: int, is_last: bool) -> None:
    place = {
        "MassStatusReqID": request.body["MassStatusReqID"],
        "TotNumReports": total,
        "LastRptRequested": is_last,
    }
    request.reply("ExecutionReport", report | place | _as_status(request))


def _as_status(request: Request) -> Fields:
    return {"ExecID": 0, "ExecType": "I", "OrdStatusReqID": request.body.get("OrdStatusReqID")}
