"""Events other than those of orders and trades. Each comes here as the session's audience sees it.

News of the market goes only to a session that is logged on. An account's own waits for it.
"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from flexengine.core import events
from flexengine.core.events import Event, RfqEvent
from flexengine.core.views import RfqView
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.instruments import instrument_fields
from flexengine.fix.codec.refusals import OTHER, SHARED_CODES
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.codec.values import SIDE_CODES
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.outbound.securities import (
    HALTED,
    NOT_AVAILABLE,
    PRE_OPEN,
    READY,
    RESUMED,
    definition,
    instrument_view,
)

# QuoteStatus (297).
QUOTE_ACCEPTED, QUOTE_CANCELED, QUOTE_REJECTED, QUOTE_PENDING = 0, 1, 5, 10
_REMOVED_FROM_MARKET = 6
RFQ_REJECT_CODES = SHARED_CODES | {
    "rfq_window_closed": 4,
    "invalid_price": 5,
    "needs_confirmation": 5,
    "not_permitted": 6,
}

_SESSION_STATUSES = {"open": 2, "closed": 3, "before_open": 4}
_STATUSES: dict[type[Event], int] = {
    events.IntervalStarted: PRE_OPEN,
    events.IntervalPaused: HALTED,
    events.IntervalResumed: PRE_OPEN,
    events.IntervalEnded: READY,
    events.IntervalLapsed: NOT_AVAILABLE,
    events.SeriesDelisted: NOT_AVAILABLE,
    events.Halted: HALTED,
    events.Resumed: RESUMED,
}


def send_running_rfqs(context: SessionContext) -> None:
    """At a logon: the RFQs of others whose intervals are running. It may have had them before."""
    view = context.view
    for rfq in context.audience.rfqs(view):
        if rfq.state == "accepted" and rfq.account != context.account:
            series = instrument_view(view, rfq.series)
            if series.phase == "interval":
                context.send(
                    "QuoteRequest", _quote_request(rfq, series.ends_at), {"PossResend": "Y"}
                )


def _is_listening(context: SessionContext) -> bool:
    return context.session.is_connected and context.venue.ready


def _quote_request(rfq: RfqEvent | RfqView, ends_at: datetime | None) -> Fields:
    entry = instrument_fields(rfq.series) | {
        "Side": rfq.side and SIDE_CODES[rfq.side],
        "OrderQty": rfq.quantity,
        "Account": rfq.account,
        "ExpireTime": ends_at and format_time(ends_at),
    }
    return {"QuoteReqID": rfq.rfq, "NoRelatedSym": [entry]}


def _send_rfq_status(context: SessionContext, event: RfqEvent, status: int) -> None:
    about = {"QuoteReqID": event.id, "QuoteID": event.rfq, "Symbol": event.series}
    what = {"QuoteStatus": status, "TransactTime": format_time(event.time), "Text": event.type}
    context.send("QuoteStatusReport", about | what, context.order_cache.route_of_rfq(event.rfq))


def _rfq_queued(context: SessionContext, event: events.RfqQueued) -> None:
    if event.account == context.account:
        _send_rfq_status(context, event, QUOTE_PENDING)


def _rfq_accepted(context: SessionContext, event: events.RfqAccepted) -> None:
    if event.account == context.account:
        _send_rfq_status(context, event, QUOTE_ACCEPTED)
    elif _is_listening(context):
        context.send(
            "QuoteRequest",
            _quote_request(event, instrument_view(context.view, event.series).ends_at),
        )


def _rfq_limit_set(context: SessionContext, event: events.RfqLimitSet) -> None:
    if event.account == context.account:
        route = context.order_cache.route_of_rfq(event.rfq)
        context.send("QuoteStatusReport", limit_status(event), route)


def limit_status(event: events.RfqLimitSet) -> Fields:
    """The QuoteStatusReport that tells a requester of its private limit."""
    return {
        "QuoteReqID": event.id,
        "QuoteID": event.rfq,
        "Symbol": event.series,
        "Side": SIDE_CODES[event.side],
        "Price": event.limit,
        "TransactTime": format_time(event.time),
        "Text": _text(event.type, "all or none" if event.all_or_none else None),
    }


def _rfq_cancelled(context: SessionContext, event: events.RfqCancelled) -> None:
    is_own = event.account == context.account
    if is_own and event.reason == "requested":
        _send_rfq_status(context, event, QUOTE_CANCELED)
    elif is_own or (event.announced and _is_listening(context)):
        body = {
            "QuoteReqID": event.id if is_own else event.rfq,
            "QuoteRequestRejectReason": RFQ_REJECT_CODES.get(event.reason or "", OTHER),
            "NoRelatedSym": [{"Symbol": event.series}],
            "Text": _text(event.reason or event.type, event.note),
        }
        route = context.order_cache.route_of_rfq(event.rfq) if is_own else None
        context.send("QuoteRequestReject", body, route)


def _status_changed(context: SessionContext, event: Any) -> None:
    if _is_listening(context):
        ends_at = getattr(event, "ends_at", None)
        detail = f"ends at {format_time(ends_at)}" if ends_at else getattr(event, "note", None)
        body = {
            "Symbol": getattr(event, "series", None) or event.product,
            "UnsolicitedIndicator": True,
            "SecurityTradingStatus": _STATUSES[type(event)],
            "TransactTime": format_time(event.time),
            "Text": _text(event.type, detail),
        }
        context.send("SecurityStatus", body)


def _session_changed(context: SessionContext, event: events.SessionChanged) -> None:
    if _is_listening(context):
        body = {
            "TradingSessionID": event.product,
            "UnsolicitedIndicator": True,
            "TradSesStatus": _SESSION_STATUSES[event.session],
            "Text": _text(event.type, f"RFQ window {event.window}"),
        }
        context.send("TradingSessionStatus", body)


def _listed(context: SessionContext, event: events.SeriesListed | events.SeriesConverted) -> None:
    if _is_listening(context):
        body = definition(context.view, event.series)
        context.send("SecurityDefinition", body | {"SecurityReqID": "NONE", "Text": event.type})


def _protection_tripped(context: SessionContext, event: events.ProtectionTripped) -> None:
    if event.account == context.account:
        body = {
            "QuoteStatus": _REMOVED_FROM_MARKET,
            "NoQuoteSets": [{"QuoteSetID": event.product, "UnderlyingSymbol": event.product}],
            "Text": _text(event.type, f"{event.quantity} contracts, delta {event.delta:f}"),
        }
        context.send("MassQuoteAcknowledgement", body)


def _report_flagged(context: SessionContext, event: events.ReportFlagged) -> None:
    if event.account == context.account:
        lapsed = event.flag == "unmatched"
        body = {
            "TradeReportID": event.id,
            "Symbol": event.series,
            "ExecType": "4" if lapsed else "F",
            "TrdRptStatus": int(lapsed),
            "Text": _text(event.type, event.flag),
        }
        context.send("TradeCaptureReportAck", body)


def _report_cancelled(context: SessionContext, event: events.ReportCancelled) -> None:
    if event.account == context.account:
        about = {"TradeReportID": event.id, "Symbol": event.series, "Text": event.type}
        context.send("TradeCaptureReportAck", about | {"ExecType": "4", "TrdRptStatus": 0})


def _kill_switch(
    context: SessionContext, event: events.AccountSuspended | events.AccountReinstated
) -> None:
    lines = [{"Text": line} for line in (event.account, getattr(event, "note", None)) if line]
    context.send("News", {"Headline": event.type, "NoLinesOfText": lines})


def _text(name: str, detail: str | None) -> str:
    return f"{name}: {detail}" if detail else name


ANNOUNCERS: dict[type[Event], Callable[[SessionContext, Any], None]] = {
    **dict.fromkeys(_STATUSES, _status_changed),
    events.RfqQueued: _rfq_queued,
    events.RfqAccepted: _rfq_accepted,
    events.RfqLimitSet: _rfq_limit_set,
    events.RfqCancelled: _rfq_cancelled,
    events.SessionChanged: _session_changed,
    events.SeriesListed: _listed,
    events.SeriesConverted: _listed,
    events.ProtectionTripped: _protection_tripped,
    events.ReportFlagged: _report_flagged,
    events.ReportCancelled: _report_cancelled,
    events.AccountSuspended: _kill_switch,
    events.AccountReinstated: _kill_switch,
}
