"""Requests about RFQs, quotes, and the protection of quotes."""

from decimal import Decimal

from flexengine.core.events import Repeated
from flexengine.fix.codec.decoding import Fields, Message
from flexengine.fix.codec.refusals import OTHER, SHARED_CODES, Refused, forbid, need, unsupported
from flexengine.fix.codec.values import (
    check_units,
    echo_symbol,
    read_post_only,
    read_scope,
    read_series,
    read_side,
    scopes,
)
from flexengine.fix.outbound.context import SessionContext

_ACCEPTED, _REJECTED = 0, 5
_UNDISCLOSED = "7"
_UNSUPPORTED = frozenset(
    (
        "NoLegs",
        "ValidUntilTime",
        "QuoteSetValidUntilTime",
        "ExpireTime",
        "MinBidSize",
        "MinOfferSize",
    )
)
RFQ_CODES = SHARED_CODES | {"rfq_window_closed": 4, "invalid_price": 5, "not_permitted": 6}
_QUOTE_CODES = SHARED_CODES | {"duplicate_id": 6, "invalid_price": 8, "not_permitted": 9}
# QuoteCancelType to the QuoteStatus that confirms it.
_CANCELLED = {"1": 1, "2": 2, "3": 3, "4": 4, "5": 1}
_QUOTE_REQUEST = "100"


def request(context: SessionContext, message: Message) -> None:
    entries = message.body["NoRelatedSym"]
    if len(entries) != 1:
        raise unsupported("NoRelatedSym", "must be 1: an RFQ is for one series")
    entry, name = entries[0], message.body["QuoteReqID"]
    forbid(entry, _UNSUPPORTED)
    check_units(entry)
    series = read_series(entry)
    events = context.submit(
        "submit_rfq",
        entry,
        id=name,
        series=series,
        quantity=need(entry, "OrderQty"),
        side=None if entry.get("Side", _UNDISCLOSED) == _UNDISCLOSED else read_side(entry),
        price=entry.get("Price"),
    )
    if type(events[0]) is Repeated:
        # Its number is in the first answer. To refuse it would say that it is no longer live.
        answer = {"QuoteReqID": name, "QuoteID": "NONE", "Symbol": series, "Text": "repeated"}
        context.session.reply(message, "QuoteStatusReport", answer)


def refuse_request(context: SessionContext, message: Message, refusal: Refused) -> None:
    entries = message.body["NoRelatedSym"][:1] or [{}]
    answer = {
        "QuoteReqID": message.body["QuoteReqID"],
        "QuoteRequestRejectReason": RFQ_CODES.get(refusal.reason, OTHER),
        "NoRelatedSym": [{"Symbol": echo_symbol(entries[0])}],
        "Text": refusal.text,
    }
    context.session.reply(message, "QuoteRequestReject", answer)


def place(context: SessionContext, message: Message) -> None:
    body = message.body
    size = body.get("OrderQty")
    quote = _quote(body, None, size, size)
    post_only = _prepare(context, body, [quote])
    context.submit("place_quote", body, id=body["QuoteID"], post_only=post_only, **quote)
    if _wants_acknowledgement(body):
        sides = {name: body.get(name) for name in ("BidPx", "OfferPx", "BidSize", "OfferSize")}
        _report(context, message, sides | {"Symbol": quote["series"], "QuoteStatus": _ACCEPTED})


def refuse(context: SessionContext, message: Message, refusal: Refused) -> None:
    _report(context, message, {"QuoteStatus": _REJECTED, "Text": refusal.text})


def place_in_mass(context: SessionContext, message: Message) -> None:
    body = message.body
    sizes = body.get("DefBidSize"), body.get("DefOfferSize")
    quotes = []
    for quote_set in body["NoQuoteSets"]:
        forbid(quote_set, _UNSUPPORTED)
        underlying = quote_set.get("UnderlyingSymbol")
        quotes += [_quote(entry, underlying, *sizes) for entry in quote_set["NoQuoteEntries"]]
    post_only = _prepare(context, body, quotes)
    context.submit("mass_quote", body, id=body["QuoteID"], quotes=quotes, post_only=post_only)
    if _wants_acknowledgement(body):
        _acknowledge(context, message, {"QuoteStatus": _ACCEPTED})


def refuse_in_mass(context: SessionContext, message: Message, refusal: Refused) -> None:
    why = {"QuoteRejectReason": _QUOTE_CODES.get(refusal.reason, OTHER), "Text": refusal.text}
    _acknowledge(context, message, {"QuoteStatus": _REJECTED} | why)


def cancel(context: SessionContext, message: Message) -> None:
    body = message.body
    kind = body["QuoteCancelType"]
    if kind == _QUOTE_REQUEST:
        context.submit("cancel_rfq", body, id=body["QuoteID"])
        return
    if kind in ("1", "3"):
        wanted = [read_scope(entry) for entry in body.get("NoQuoteEntries", ())]
        if not wanted or not all(wanted):
            raise Refused("invalid", "NoQuoteEntries (295) must name what to cancel")
        if kind == "3":
            wanted = [scopes(scope)[1] if "-" in scope else scope for scope in wanted]
        context.cancel_all(body, wanted, quotes_only=True)
    elif kind == "5":
        context.submit("cancel_order", body, id=body["QuoteID"])
    else:
        context.submit("cancel_all", body, quotes_only=True)
    if _wants_acknowledgement(body):
        _report(context, message, {"QuoteStatus": _CANCELLED[kind]})


def protect(context: SessionContext, message: Message) -> None:
    body = message.body
    bounds = {
        "window_seconds": body.get("ProtectionWindowSeconds"),
        "max_quantity": body.get("ProtectionMaxQty"),
        "max_delta": body.get("ProtectionMaxDelta"),
    }
    # New bounds start a new count, so they are a reset too.
    only_resets = body.get("ProtectionReset") == "Y" and not any(bounds.values())
    if only_resets:
        context.submit("reset_protection", body, product=body["Symbol"])
    else:
        context.submit("set_protection", body, product=body["Symbol"], **bounds)
    answer = {"Symbol": body["Symbol"], "ProtectionState": int(only_resets)}
    context.session.reply(message, "ProtectionReport", answer)


def refuse_protection(context: SessionContext, message: Message, refusal: Refused) -> None:
    answer = {"Symbol": message.body["Symbol"], "ProtectionState": 2, "Text": refusal.text}
    context.session.reply(message, "ProtectionReport", answer)


def _quote(entry: Fields, future: str | None, bid_size: str | None, ask_size: str | None) -> Fields:
    forbid(entry, _UNSUPPORTED)
    check_units(entry)
    quote: Fields = {"series": read_series(entry, future)}
    for side, prefix, default in (("bid", "Bid", bid_size), ("ask", "Offer", ask_size)):
        size = entry.get(f"{prefix}Size", default if f"{prefix}Px" in entry else "0")
        # A size of zero is how FIX pulls a side.
        if size is None or Decimal(size):
            quote[side] = need(entry, f"{prefix}Px")
            quote[f"{side}_quantity"] = size or need(entry, f"{prefix}Size")
    return quote


def _prepare(context: SessionContext, body: Fields, quotes: list[Fields]) -> bool:
    """Acts on what applies to the whole message, and says whether it is post-only."""
    if body.get("QuoteType", "1") != "1":
        raise unsupported("QuoteType", "must be 1: every quote is firm")
    post_only = read_post_only(body)
    if body.get("ProtectionReset") == "Y":
        for product in sorted({scopes(quote["series"])[2] for quote in quotes}):
            context.submit("reset_protection", body, product=product)
    return post_only


def _wants_acknowledgement(body: Fields) -> bool:
    return body.get("QuoteResponseLevel") not in ("0", "1")


def _about(body: Fields) -> Fields:
    return {"QuoteID": body["QuoteID"], "QuoteReqID": body.get("QuoteReqID")}


def _report(context: SessionContext, message: Message, answer: Fields) -> None:
    about = _about(message.body) | {"Symbol": echo_symbol(message.body)}
    context.session.reply(message, "QuoteStatusReport", about | answer)


def _acknowledge(context: SessionContext, message: Message, answer: Fields) -> None:
    context.session.reply(message, "MassQuoteAcknowledgement", _about(message.body) | answer)
