"""Says any event in a line of plain words."""

import re
from datetime import datetime
from decimal import Decimal
from functools import cache

from flexengine.core import events
from flexengine.core.events import Event
from flexengine.inputs.problems import printable

__all__ = ["describe"]

# A part in square brackets is dropped when its first field is empty, as in a trader's view.
_SENTENCES = {
    "rejected": "Refused {sender}'s {command}[ {id}]: {message} ({reason}[, rule {rule}])",
    "rfq_queued": "RFQ {rfq}[ from {account}] queued:[ {side}] {quantity} {series}",
    "rfq_accepted": "RFQ {rfq}[ from {account}] accepted:[ {side}] {quantity} {series}",
    "rfq_cancelled": "RFQ {rfq}[ from {account}] in {series} cancelled[: {reason}][ ({note})]",
    "interval_started": "Interval started in {series}; nothing trades until {ends_at}",
    "interval_paused": "Interval paused in {series}, with {milliseconds_left} left",
    "interval_resumed": "Interval resumed in {series}; nothing trades until {ends_at}",
    "interval_lapsed": "Interval lapsed in {series}, which did not open",
    "interval_ended": "Interval ended[ for {rfqs}]; {series} is open",
    "order_accepted": "{account} {bids} {quantity} {series} at {price} ({id}[, {terms}])",
    "order_amended": (
        "{account} amended {id}: {side} {quantity} {series} at {price}, {remaining} left"
    ),
    "order_cancelled": (
        "{account}'s {id} cancelled: {side} {quantity} {series} at {price} ({reason})"
    ),
    "trade": (
        "Trade {trade}: {quantity} {series} at {price}[, bought by {buyer}][, sold by {seller}]"
        ", premium {premium}[ ({how})]"
    ),
    "trade_busted": (
        "Trade {trade} busted[ by {official}]: {quantity} {series} at {price}[ ({note})]"
    ),
    "report_accepted": (
        "{account} reported {id}: {side} {quantity} {series} at {price} with {counterparty}"
    ),
    "report_flagged": "{account}'s report {id} flagged {flag}: {quantity} {series} at {price}",
    "session_changed": "{product} {session}[; {window}]",
    "halted": "{product} halted[ by {official}][ ({note})]",
    "resumed": "{product} resumed[ by {official}]",
    "day_closed": "{product} is closed on {date}",
    "series_listed": "{series} listed",
    "series_delisted": "{series} delisted",
    "series_converted": "{series} is now a standard series",
    "settlement_set": "{future} settled at {price} on {date}[, {final}]",
    "settlements_imported": (
        "Imported settlements: {settlements}, options: {options}, risk factors: {risk_factors}"
    ),
    "settlement_missing": "Expiry is waiting for {future}'s settlement of {date}",
    "futures_price_recorded": "{future} seen at {price}",
    "risk_factor_set": "{series} has a risk factor of {factor} for {date}",
    "futures_position_set": "{account}'s position in {future} set to {quantity}",
    "exemption_granted": "{owner}'s {product} exemption {exemption}",
    "limit_breached": "{owner} is over the limit of {limit} in {future}, at {net} net",
    "notice_accepted": "{account} gave notice to {notice} {quantity} {series} ({id})",
    "exercise_corrected": "{account}'s exercise of {series} corrected to {quantity}: {reason}",
    "exercised": "{account} exercised {quantity} {series}: {futures} {future} at {price}",
    "assigned": "{account} was assigned {quantity} {series}: {futures} {future} at {price}",
    "expired": "{account}'s {held} {series} expired",
    "marked_to_market": (
        "{account}'s {held} {future} marked from {price} to {settlement} on {marked_on}: {amount}"
    ),
    "future_closed": "{account}'s {held} {future} closed[ at {price}]",
    "clearing_finished": "{product} clearing finished for {date}",
    "protection_set": (
        "{account}'s {product} protection {switched}[, at {max_quantity} contracts]"
        "[, at a delta of {max_delta}][, within {window_seconds} s]"
    ),
    "protection_tripped": (
        "{account}'s {product} protection tripped at {quantity} contracts and a delta of {delta}"
    ),
    "protection_reset": "{account}'s {product} protection reset",
    "cancel_on_disconnect_set": "{account} turned cancel on disconnect {switched}",
    "account_suspended": "{account} suspended[ by {official}][ ({note})]",
    "account_reinstated": "{account} reinstated[ by {official}]",
}
_SESSIONS = {"before_open": "has yet to open", "open": "is open", "closed": "is closed"}
_WINDOWS = {"not_open": "RFQs queue", "open": "RFQs are accepted", "shut": "no RFQs are accepted"}
_SOURCES = {"book": None, "opening": "at the opening", "report": "reported"}


def describe(event: Event) -> str:
    """One line, without the time, for any audience's view. Safe to print, but not as markup."""
    fields = {name: getattr(event, name) for name in event.__struct_fields__} | _phrases(event)
    shown = {name: _text(value) for name, value in fields.items()}
    parts = _parts(event.type)
    return printable("".join(text.format_map(shown) for key, text in parts if shown.get(key, True)))


def clock(moment: datetime) -> str:
    text = moment.time().isoformat()
    return text.rstrip("0") if moment.microsecond else text


@cache
def _parts(event_type: str) -> list[tuple[str, str]]:
    """Each part of a sentence, with the field that it depends on, if any."""
    pieces = re.split(r"[\[\]]", _SENTENCES[event_type])
    return [
        (re.findall(r"{(\w+)}", piece)[0] if index % 2 else "", piece)
        for index, piece in enumerate(pieces)
    ]


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return clock(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)


def _phrases(event: Event) -> dict[str, object]:
    """The words that a sentence needs besides the event's own values."""
    match event:
        case events.OrderAccepted():
            terms = "quote" if event.quote else event.time_in_force.replace("day", "").upper()
            return {"bids": "bids for" if event.side == "buy" else "offers", "terms": terms}
        case events.Trade():
            return {"premium": _dollars(event.premium), "how": _SOURCES[event.source]}
        case events.OrderCancelled() | events.RfqCancelled() | events.ExerciseCorrected():
            return {"reason": (event.reason or "").replace("_", " ")}
        case events.ReportFlagged():
            return {"flag": event.flag.replace("_", "-")}
        case events.IntervalPaused():
            minutes, seconds = divmod(event.milliseconds_left // 1000, 60)
            return {"milliseconds_left": f"{minutes}:{seconds:02}"}
        case events.IntervalEnded():
            return {"rfqs": ", ".join(map(_signalled, event.rfqs))}
        case events.SessionChanged():
            window = _WINDOWS[event.window] if event.session == "open" else None
            return {"session": _SESSIONS[event.session], "window": window}
        case events.SettlementSet():
            return {"final": "its final price" if event.final else None}
        case events.ExemptionGranted():
            return {"exemption": f"set at {event.limit}" if event.limit else "withdrawn"}
        case events.Delivery():
            return {"futures": _held(event.futures)}
        case events.Expired() | events.FutureClosed():
            return {"held": _held(event.quantity)}
        case events.MarkedToMarket():
            return {"held": _held(event.quantity), "amount": _dollars(event.amount)}
        case events.ProtectionSet():
            return {"switched": "on" if event.max_quantity or event.max_delta else "off"}
        case events.CancelOnDisconnectSet():
            return {"switched": "on" if event.enabled else "off"}
    return {}


def _signalled(each: events.Signalled) -> str:
    return f"RFQ {each.rfq} ({each.official})" if each.official else f"RFQ {each.rfq}"


def _held(quantity: int) -> str:
    return f"long {quantity}" if quantity > 0 else f"short {-quantity}"


def _dollars(amount: Decimal) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,f}"
