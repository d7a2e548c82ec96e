"""The one describer of events: it says any event in a line of plain words."""

import re
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import Any

import msgspec

from flexengine.core import events
from flexengine.core.events import Event
from flexengine.inputs.problems import printable

__all__ = ["describe"]

# A part in square brackets is dropped when its first field is empty, as in a trader's view.
# A name after a colon is one of `_FORMATS`.
SENTENCES = {
    "rejected": "Refused {sender}'s {command}[ {id}]: {message} ({reason}[, rule {rule}])",
    "rfq_queued": "RFQ {rfq}[ from {account}] queued:[ {side}] {quantity} {series}",
    "rfq_accepted": "RFQ {rfq}[ from {account}] accepted:[ {side}] {quantity} {series}",
    "rfq_cancelled": (
        "RFQ {rfq}[ from {account}] in {series} cancelled[: {reason:words}][ ({note})]"
    ),
    "rfq_limit_set": (
        "{account} set a private limit on RFQ {rfq}: {side} {series} at {limit} or better"
        "[{all_or_none:flag}, all or none]"
    ),
    "interval_started": "Interval started in {series}; nothing trades until {ends_at}",
    "interval_paused": "Interval paused in {series}, with {milliseconds_left:minutes} left",
    "interval_resumed": "Interval resumed in {series}; nothing trades until {ends_at}",
    "interval_lapsed": "Interval lapsed in {series}, which did not open",
    "interval_ended": "Interval ended[ for {rfqs}]; {series} is open",
    "order_accepted": "{account} {bids} {quantity} {series} at {price} ({id}[, {terms}])",
    "order_amended": (
        "{account} amended {id}: {side} {quantity} {series} at {price}, {remaining} left"
    ),
    "order_cancelled": (
        "{account}'s {id} cancelled: {side} {quantity} {series} at {price} ({reason:words})"
    ),
    "trade": (
        "Trade {trade}: {quantity} {series} at {price}[, bought by {buyer}][, sold by {seller}]"
        ", premium {premium:dollars}[ ({how})]"
    ),
    "trade_busted": (
        "Trade {trade} busted[ by {official}]: {quantity} {series} at {price}[ ({note})]"
    ),
    "strategy_trade": (
        "Strategy trade: {quantity} {series} at {price}[, bought by {buyer}][, sold by {seller}]"
        ", premium {premium:dollars}[, hedged with {futures} {future} at {futures_price}]"
    ),
    "strategy_trade_busted": (
        "Strategy trade busted[ by {official}]: {quantity} {series} at {price}[ ({note})]"
    ),
    "trade_flagged": "Trade {trade} in {series} flagged: {buyer} and {seller} share an owner",
    "report_cancelled": (
        "{account} withdrew report {id}: {side} {quantity} {series} at {price} with {counterparty}"
    ),
    "report_accepted": (
        "{account} reported {id}: {side} {quantity} {series} at {price} with {counterparty}"
    ),
    "report_flagged": (
        "{account}'s report {id} flagged {flag:hyphenated}: {quantity} {series} at {price}"
    ),
    "session_changed": "{product} {session}[; {window}]",
    "halted": "{product} halted[ by {official}][ ({note})]",
    "resumed": "{product} resumed[ by {official}]",
    "day_closed": "{product} is closed on {date}",
    "series_listed": "{series} listed",
    "series_delisted": "{series} delisted",
    "series_converted": "{series} is now a standard series",
    "settlement_set": "{future} settled at {price} on {date}[{final:flag}, its final price]",
    "option_settlement_set": "{series} settled at {price} on {date}",
    "series_marked": (
        "{series} marked at {price} for {date} ({source})[{correction:flag}, a correction]"
    ),
    "settlements_imported": (
        "Imported settlements: {settlements}, options: {options}, risk factors: {risk_factors}"
        "[, option prices: {option_prices}]"
    ),
    "settlement_missing": "Clearing is waiting for {future}'s settlement of {date}",
    "futures_price_recorded": "{future} seen at {price}",
    "risk_factor_set": "{series} has a risk factor of {factor} for {date}",
    "futures_position_set": (
        "{account}'s position in {future} set to {quantity}[, by a hedge of {change:+}]"
        "[ at {price}]"
    ),
    "exemption_granted": "{owner}'s {product} exemption {exemption}",
    "limit_breached": "{owner} is over the limit of {limit} in {future}, at {net} net",
    "notice_accepted": "{account} gave notice to {notice} {quantity} {series} ({id})",
    "notice_cancelled": (
        "{account}'s notice[ {id}] to {notice} {quantity} {series} cancelled ({reason:words})"
    ),
    "exercise_flagged": (
        "{series} would have expired the other way: its future's settlement of {date} is now "
        "{settlement}, not {previous_settlement}"
    ),
    "expiry_delayed": "{product} expiries wait until {until}, because the venue was down",
    "exercise_corrected": (
        "{account}'s exercise of {series} corrected to {quantity}: {reason:words}"
    ),
    "exercised": "{account} exercised {quantity} {series}: {futures:held} {future} at {price}",
    "assigned": "{account} was assigned {quantity} {series}: {futures:held} {future} at {price}",
    "expired": "{account}'s {quantity:held} {series} expired",
    "marked_to_market": (
        "{account}'s {quantity:held} {future} marked from {price} to {settlement} on {marked_on}: "
        "{amount:dollars}[{correction:flag} (a correction)]"
    ),
    "future_closed": (
        "{account}'s {quantity:held} {future} closed[ at {price}][{correction:flag} (a correction)]"
    ),
    "clearing_finished": "{product} clearing finished for {date}",
    "protection_set": (
        "{account}'s {product} protection {switched}[, at {max_quantity} contracts]"
        "[, at a delta of {max_delta}][, within {window_seconds} s]"
    ),
    "protection_tripped": (
        "{account}'s {product} protection tripped at {quantity} contracts and a delta of {delta}"
    ),
    "protection_reset": "{account}'s {product} protection reset",
    "cancel_on_disconnect_set": "{account} turned cancel on disconnect {enabled:switch}",
    "account_suspended": "{account} suspended[ by {official}][ ({note})]",
    "account_reinstated": "{account} reinstated[ by {official}]",
}
_SESSIONS = {"before_open": "has yet to open", "open": "is open", "closed": "is closed"}
_WINDOWS = {"not_open": "RFQs queue", "open": "RFQs are accepted", "shut": "no RFQs are accepted"}
_SOURCES = {"book": None, "opening": "at the opening", "report": "reported"}


def describe(event: Event) -> str:
    """One line, without the time, for any audience's view. Safe to print, but not as markup."""
    try:
        return printable(sentence(event))
    except KeyError:
        # A test fails on an event that has no sentence. A replay or a tape must still go on.
        return printable(_listed(event))


def sentence(event: Event) -> str:
    """Raises KeyError if the event has no sentence, or lacks a field that its sentence needs."""
    values = msgspec.structs.asdict(event) | _phrases(event)
    fields = {name: _Field(value) for name, value in values.items()}
    return "".join(
        text.format_map(fields)
        for condition, text in _parts(event.type)
        if not condition or not _is_empty(values.get(condition))
    )


def time_of_day(moment: datetime) -> str:
    text = moment.time().isoformat()
    return text.rstrip("0") if moment.microsecond else text


def dollars(amount: Decimal) -> str:
    return f"{'-' if amount < 0 else ''}${amount.copy_abs():,f}"


def _listed(event: Event) -> str:
    fields = [
        f"{name}={_text(value)}"
        for name, value in msgspec.structs.asdict(event).items()
        if name not in ("seq", "time") and not _is_empty(value)
    ]
    return " ".join([event.type, *fields])


@cache
def _parts(event_type: str) -> list[tuple[str, str]]:
    """Each part of a sentence, with the field that it depends on, if any."""
    pieces = re.split(r"[\[\]]", SENTENCES[event_type])
    return [
        (re.findall(r"{(\w+)", piece)[0] if index % 2 else "", piece)
        for index, piece in enumerate(pieces)
    ]


def _is_empty(value: object) -> bool:
    """A count of zero is not worth a mention, but a price of zero is."""
    return not value and not isinstance(value, Decimal)


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return time_of_day(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)


_FORMATS: dict[str, Callable[[Any], str]] = {
    "": _text,
    "+": "{:+}".format,
    "dollars": dollars,
    "flag": lambda _: "",
    "held": lambda quantity: f"long {quantity}" if quantity > 0 else f"short {-quantity}",
    "hyphenated": lambda name: name.replace("_", "-"),
    "minutes": lambda milliseconds: "{}:{:02}".format(*divmod(milliseconds // 1000, 60)),
    "switch": lambda enabled: "on" if enabled else "off",
    "words": lambda name: name.replace("_", " "),
}


class _Field:
    def __init__(self, value: object) -> None:
        self._value = value

    def __format__(self, name: str) -> str:
        return "" if self._value is None else _FORMATS[name](self._value)


def _phrases(event: Event) -> dict[str, object]:
    """The words that a sentence needs besides the event's own values."""
    match event:
        case events.OrderAccepted():
            terms = "quote" if event.quote else event.time_in_force.replace("day", "").upper()
            return {"bids": "bids for" if event.side == "buy" else "offers", "terms": terms}
        case events.Trade():
            return {"how": _SOURCES[event.source]}
        case events.IntervalEnded():
            return {"rfqs": ", ".join(map(_signalled, event.rfqs))}
        case events.SessionChanged():
            window = _WINDOWS[event.window] if event.session == "open" else None
            return {"session": _SESSIONS[event.session], "window": window}
        case events.ExemptionGranted():
            return {"exemption": f"set at {event.limit}" if event.limit else "withdrawn"}
        case events.ProtectionSet():
            return {"switched": "on" if event.max_quantity or event.max_delta else "off"}
    return {}


def _signalled(each: events.Signalled) -> str:
    return f"RFQ {each.rfq} ({each.official})" if each.official else f"RFQ {each.rfq}"
