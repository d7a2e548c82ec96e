"""Events other than those of orders and trades. Each comes here as the session's audience sees it.

News of the market goes only to a session that is logged on. An account's own waits for it.
"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from flexengine.core import events
from flexengine.core.events import Event, RfqEvent
from flexengine.core.views import RfqView
from flexengine.fix.desk import Desk
from flexengine.fix.messages import Fields
from flexengine.fix.quotes import RFQ_CODES
from flexengine.fix.refusals import OTHER
from flexengine.fix.securities import HALTED, NOT_AVAILABLE, PRE_OPEN, READY, RESUMED, definition
from flexengine.fix.times import format_time
from flexengine.fix.values import SIDE_CODES, instrument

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


def greet(desk: Desk) -> None:
    """At a logon: the RFQs of others whose intervals are running. It may have had them before."""
    view = desk.engine.view
    for rfq in desk.audience.rfqs(view):
        if rfq.state == "accepted" and rfq.account != desk.account:
            series = view.series(rfq.series)
            if series.phase == "interval":
                desk.tell("QuoteRequest", _request(rfq, series.ends_at), {"PossResend": "Y"})


def _is_listening(desk: Desk) -> bool:
    return desk.session.is_connected and desk.venue.ready


def _request(rfq: RfqEvent | RfqView, ends_at: datetime | None) -> Fields:
    entry = instrument(rfq.series) | {
        "Side": rfq.side and SIDE_CODES[rfq.side],
        "OrderQty": rfq.quantity,
        "Account": rfq.account,
        "ExpireTime": ends_at and format_time(ends_at),
    }
    return {"QuoteReqID": rfq.rfq, "NoRelatedSym": [entry]}


def _tell_requester(desk: Desk, event: RfqEvent, status: int) -> None:
    about = {"QuoteReqID": event.id, "QuoteID": event.rfq, "Symbol": event.series}
    what = {"QuoteStatus": status, "TransactTime": format_time(event.time), "Text": event.type}
    desk.tell("QuoteStatusReport", about | what)


def _rfq_queued(desk: Desk, event: events.RfqQueued) -> None:
    if event.account == desk.account:
        _tell_requester(desk, event, _PENDING)


def _rfq_accepted(desk: Desk, event: events.RfqAccepted) -> None:
    if event.account == desk.account:
        _tell_requester(desk, event, _ACCEPTED)
    elif _is_listening(desk):
        desk.tell("QuoteRequest", _request(event, desk.engine.view.series(event.series).ends_at))


def _rfq_cancelled(desk: Desk, event: events.RfqCancelled) -> None:
    is_own = event.account == desk.account
    if is_own and event.reason == "requested":
        _tell_requester(desk, event, _CANCELED)
    elif is_own or (event.announced and _is_listening(desk)):
        body = {
            "QuoteReqID": event.id if is_own else event.rfq,
            "QuoteRequestRejectReason": RFQ_CODES.get(event.reason or "", OTHER),
            "NoRelatedSym": [{"Symbol": event.series}],
            "Text": _words(event.reason or event.type, event.note),
        }
        desk.tell("QuoteRequestReject", body)


def _status_changed(desk: Desk, event: Any) -> None:
    if _is_listening(desk):
        ends_at = getattr(event, "ends_at", None)
        detail = f"ends at {format_time(ends_at)}" if ends_at else getattr(event, "note", None)
        body = {
            "Symbol": getattr(event, "series", None) or event.product,
            "UnsolicitedIndicator": True,
            "SecurityTradingStatus": _STATUSES[type(event)],
            "TransactTime": format_time(event.time),
            "Text": _words(event.type, detail),
        }
        desk.tell("SecurityStatus", body)


def _session_changed(desk: Desk, event: events.SessionChanged) -> None:
    if _is_listening(desk):
        body = {
            "TradingSessionID": event.product,
            "UnsolicitedIndicator": True,
            "TradSesStatus": _SESSION_STATUSES[event.session],
            "Text": _words(event.type, f"RFQ window {event.window}"),
        }
        desk.tell("TradingSessionStatus", body)


def _listed(desk: Desk, event: events.SeriesListed | events.SeriesConverted) -> None:
    if _is_listening(desk):
        body = definition(desk.engine.view, event.series)
        desk.tell("SecurityDefinition", body | {"SecurityReqID": "NONE", "Text": event.type})


def _protection_tripped(desk: Desk, event: events.ProtectionTripped) -> None:
    if event.account == desk.account:
        body = {
            "QuoteStatus": _REMOVED_FROM_MARKET,
            "NoQuoteSets": [{"QuoteSetID": event.product, "UnderlyingSymbol": event.product}],
            "Text": _words(event.type, f"{event.quantity} contracts, delta {event.delta:f}"),
        }
        desk.tell("MassQuoteAcknowledgement", body)


def _report_flagged(desk: Desk, event: events.ReportFlagged) -> None:
    if event.account == desk.account:
        lapsed = event.flag == "unmatched"
        body = {
            "TradeReportID": event.id,
            "Symbol": event.series,
            "ExecType": "4" if lapsed else "F",
            "TrdRptStatus": int(lapsed),
            "Text": _words(event.type, event.flag),
        }
        desk.tell("TradeCaptureReportAck", body)


def _kill_switch(desk: Desk, event: events.AccountSuspended | events.AccountReinstated) -> None:
    lines = [{"Text": line} for line in (event.account, getattr(event, "note", None)) if line]
    desk.tell("News", {"Headline": event.type, "NoLinesOfText": lines})


def _words(name: str, detail: str | None) -> str:
    return f"{name}: {detail}" if detail else name


ANNOUNCERS: dict[type[Event], Callable[[Desk, Any], None]] = {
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
