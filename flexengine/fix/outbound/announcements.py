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
from flexengine.fix.codec.refusals import OTHER
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.codec.values import SIDE_CODES, instrument
from flexengine.fix.inbound.quotes import RFQ_CODES
from flexengine.fix.inbound.securities import (
    HALTED,
    NOT_AVAILABLE,
    PRE_OPEN,
    READY,
    RESUMED,
    definition,
)
from flexengine.fix.outbound.context import SessionContext

_ACCEPTED, _CANCELED, _REMOVED_FROM_MARKET, _PENDING = 0, 1, 6, 10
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
    view = context.engine.view
    for rfq in context.audience.rfqs(view):
        if rfq.state == "accepted" and rfq.account != context.account:
            series = view.series(rfq.series)
            if series.phase == "interval":
                context.tell("QuoteRequest", _request(rfq, series.ends_at), {"PossResend": "Y"})


def _is_listening(context: SessionContext) -> bool:
    return context.session.is_connected and context.venue.ready


def _request(rfq: RfqEvent | RfqView, ends_at: datetime | None) -> Fields:
    entry = instrument(rfq.series) | {
        "Side": rfq.side and SIDE_CODES[rfq.side],
        "OrderQty": rfq.quantity,
        "Account": rfq.account,
        "ExpireTime": ends_at and format_time(ends_at),
    }
    return {"QuoteReqID": rfq.rfq, "NoRelatedSym": [entry]}


def _tell_requester(context: SessionContext, event: RfqEvent, status: int) -> None:
    about = {"QuoteReqID": event.id, "QuoteID": event.rfq, "Symbol": event.series}
    what = {"QuoteStatus": status, "TransactTime": format_time(event.time), "Text": event.type}
    context.tell("QuoteStatusReport", about | what)


def _rfq_queued(context: SessionContext, event: events.RfqQueued) -> None:
    if event.account == context.account:
        _tell_requester(context, event, _PENDING)


def _rfq_accepted(context: SessionContext, event: events.RfqAccepted) -> None:
    if event.account == context.account:
        _tell_requester(context, event, _ACCEPTED)
    elif _is_listening(context):
        context.tell(
            "QuoteRequest", _request(event, context.engine.view.series(event.series).ends_at)
        )


def _rfq_cancelled(context: SessionContext, event: events.RfqCancelled) -> None:
    is_own = event.account == context.account
    if is_own and event.reason == "requested":
        _tell_requester(context, event, _CANCELED)
    elif is_own or (event.announced and _is_listening(context)):
        body = {
            "QuoteReqID": event.id if is_own else event.rfq,
            "QuoteRequestRejectReason": RFQ_CODES.get(event.reason or "", OTHER),
            "NoRelatedSym": [{"Symbol": event.series}],
            "Text": _words(event.reason or event.type, event.note),
        }
        context.tell("QuoteRequestReject", body)


def _status_changed(context: SessionContext, event: Any) -> None:
    if _is_listening(context):
        ends_at = getattr(event, "ends_at", None)
        detail = f"ends at {format_time(ends_at)}" if ends_at else getattr(event, "note", None)
        body = {
            "Symbol": getattr(event, "series", None) or event.product,
            "UnsolicitedIndicator": True,
            "SecurityTradingStatus": _STATUSES[type(event)],
            "TransactTime": format_time(event.time),
            "Text": _words(event.type, detail),
        }
        context.tell("SecurityStatus", body)


def _session_changed(context: SessionContext, event: events.SessionChanged) -> None:
    if _is_listening(context):
        body = {
            "TradingSessionID": event.product,
            "UnsolicitedIndicator": True,
            "TradSesStatus": _SESSION_STATUSES[event.session],
            "Text": _words(event.type, f"RFQ window {event.window}"),
        }
        context.tell("TradingSessionStatus", body)


def _listed(context: SessionContext, event: events.SeriesListed | events.SeriesConverted) -> None:
    if _is_listening(context):
        body = definition(context.engine.view, event.series)
        context.tell("SecurityDefinition", body | {"SecurityReqID": "NONE", "Text": event.type})


def _protection_tripped(context: SessionContext, event: events.ProtectionTripped) -> None:
    if event.account == context.account:
        body = {
            "QuoteStatus": _REMOVED_FROM_MARKET,
            "NoQuoteSets": [{"QuoteSetID": event.product, "UnderlyingSymbol": event.product}],
            "Text": _words(event.type, f"{event.quantity} contracts, delta {event.delta:f}"),
        }
        context.tell("MassQuoteAcknowledgement", body)


def _report_flagged(context: SessionContext, event: events.ReportFlagged) -> None:
    if event.account == context.account:
        lapsed = event.flag == "unmatched"
        body = {
            "TradeReportID": event.id,
            "Symbol": event.series,
            "ExecType": "4" if lapsed else "F",
            "TrdRptStatus": int(lapsed),
            "Text": _words(event.type, event.flag),
        }
        context.tell("TradeCaptureReportAck", body)


def _kill_switch(
    context: SessionContext, event: events.AccountSuspended | events.AccountReinstated
) -> None:
    lines = [{"Text": line} for line in (event.account, getattr(event, "note", None)) if line]
    context.tell("News", {"Headline": event.type, "NoLinesOfText": lines})


def _words(name: str, detail: str | None) -> str:
    return f"{name}: {detail}" if detail else name


ANNOUNCERS: dict[type[Event], Callable[[SessionContext, Any], None]] = {
    **dict.fromkeys(_STATUSES, _status_changed),
    events.RfqQueued: _rfq_queued,
    events.RfqAccepted: _rfq_accepted,
    events.RfqCancelled: _rfq_cancelled,
    events.SessionChanged: _session_changed,
    events.SeriesListed: _listed,
    events.SeriesConverted: _listed,
    events.ProtectionTripped: _protection_tripped,
    events.ReportFlagged: _report_flagged,
    events.AccountSuspended: _kill_switch,
    events.AccountReinstated: _kill_switch,
}
