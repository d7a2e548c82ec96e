"""Two-sided quotes: placing one or many, and cancelling them."""

from decimal import Decimal

from flexengine.contracts.strategies import is_strategy, product_code
from flexengine.contracts.symbols import parse_series
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.filters import InstrumentFilter, read_filter
from flexengine.fix.codec.instruments import echo_symbol, read_underlying
from flexengine.fix.codec.refusals import (
    OTHER,
    SHARED_CODES,
    Refused,
    forbid,
    require,
    unsupported,
)
from flexengine.fix.codec.values import check_units, read_flag, read_post_only
from flexengine.fix.inbound.mass_cancel import cancel_matching
from flexengine.fix.inbound.request import Request
from flexengine.fix.outbound.announcements import QUOTE_ACCEPTED, QUOTE_REJECTED

_UNSUPPORTED = frozenset(("ValidUntilTime", "QuoteSetValidUntilTime", "MinBidSize", "MinOfferSize"))
_REJECT_CODES = SHARED_CODES | {
    "duplicate_id": 6,
    "invalid_price": 8,
    "needs_confirmation": 8,
    "not_permitted": 9,
}
# QuoteCancelType (298).
_FOR_SYMBOLS, _FOR_UNDERLYING, _FOR_QUOTE_ID, _QUOTE_REQUEST = "1", "3", "5", "100"
# QuoteCancelType to the QuoteStatus that confirms it.
_CANCELLED = {"1": 1, "2": 2, "3": 3, "4": 4, "5": 1}


def place(request: Request) -> None:
    body = request.body
    size = body.get("OrderQty")
    quote = _read_quote(request, body, "", size, size)
    request.submit("place_quote", **_prepare(request, [quote]), **quote)
    if _wants_acknowledgement(body):
        sides = {name: body.get(name) for name in ("BidPx", "OfferPx", "BidSize", "OfferSize")}
        _reply_status(request, sides | {"Symbol": quote["series"], "QuoteStatus": QUOTE_ACCEPTED})


def refuse(request: Request, refusal: Refused) -> None:
    _reply_status(request, {"QuoteStatus": QUOTE_REJECTED, "Text": refusal.text})


def place_in_mass(request: Request) -> None:
    body = request.body
    sizes = body.get("DefBidSize"), body.get("DefOfferSize")
    quotes = []
    for quote_set in body["NoQuoteSets"]:
        forbid(quote_set, _UNSUPPORTED)
        underlying = read_underlying(quote_set)
        entries = quote_set["NoQuoteEntries"]
        quotes += [_read_quote(request, entry, underlying, *sizes) for entry in entries]
    request.submit("mass_quote", quotes=quotes, **_prepare(request, quotes))
    if _wants_acknowledgement(body):
        _acknowledge(request, {"QuoteStatus": QUOTE_ACCEPTED})


def refuse_in_mass(request: Request, refusal: Refused) -> None:
    why = {"QuoteRejectReason": _REJECT_CODES.get(refusal.reason, OTHER), "Text": refusal.text}
    _acknowledge(request, {"QuoteStatus": QUOTE_REJECTED} | why)


def cancel(request: Request) -> None:
    body = request.body
    kind = body["QuoteCancelType"]
    if kind == _QUOTE_REQUEST:
        # The event is the answer.
        request.submit("cancel_rfq", id=body["QuoteID"])
        return
    session = read_filter(body)
    request.check_exists(session)
    filters = request.read_filters(body.get("NoQuoteEntries") or [{}])
    if kind in (_FOR_SYMBOLS, _FOR_UNDERLYING) and not all(each.conditions for each in filters):
        raise Refused("invalid", "NoQuoteEntries (295) must name what to cancel")
    if kind == _FOR_UNDERLYING:
        filters = list(map(_whole_future, filters))
    filters = [each.also(session) for each in filters]
    if kind == _FOR_QUOTE_ID:
        _cancel_by_id(request, filters)
    else:
        cancel_matching(request, filters, quotes_only=True)
    if _wants_acknowledgement(body):
        _reply_status(request, {"QuoteStatus": _CANCELLED[kind]})


def _whole_future(wanted: InstrumentFilter) -> InstrumentFilter:
    """In a cancel by underlying, a series stands for its future."""
    for symbol in wanted.named("symbol"):
        if not is_strategy(symbol):
            return InstrumentFilter(frozenset([("future", str(parse_series(symbol).future))]))
    return wanted


def _cancel_by_id(request: Request, filters: list[InstrumentFilter]) -> None:
    """A mass quote has sides in many series, and the request may ask for only some of them."""
    name = request.body["QuoteID"]
    is_narrowed = all(each.conditions for each in filters) and request.sees_account
    orders = request.view.orders(request.account) if is_narrowed else []
    if any(o.id == name and not any(each.matches(o.series) for each in filters) for o in orders):
        raise unsupported("QuoteCancelType", "5 cancels the whole quote; use 1 for a part of it")
    request.submit("cancel_order", id=name)


def _read_quote(
    request: Request, entry: Fields, future: str, bid_size: str | None, ask_size: str | None
) -> Fields:
    forbid(entry, _UNSUPPORTED)
    check_units(entry)
    quote: Fields = {"series": request.read_instrument(entry, future)}
    for side, prefix, default in (("bid", "Bid", bid_size), ("ask", "Offer", ask_size)):
        size = entry.get(f"{prefix}Size", default if f"{prefix}Px" in entry else "0")
        # A size of zero is how FIX pulls a side. A price of zero is a price, for a strategy.
        if size is None or Decimal(size):
            quote[side] = require(entry, f"{prefix}Px")
            quote[f"{side}_quantity"] = size or require(entry, f"{prefix}Size")
    return quote


def _prepare(request: Request, quotes: list[Fields]) -> Fields:
    """Acts on what applies to the whole message, and returns that part of the command."""
    body = request.body
    if body.get("QuoteType", "1") != "1":
        raise unsupported("QuoteType", "must be 1: every quote is firm")
    command = {
        "id": body["QuoteID"],
        "post_only": read_post_only(body),
        "confirm": read_flag(body, "Confirm"),
        "in_place": read_flag(body, "InPlace"),
    }
    if body.get("ProtectionReset") == "Y":
        for product in sorted({product_code(quote["series"]) for quote in quotes}):
            request.submit("reset_protection", product=product)
    return command


def _wants_acknowledgement(body: Fields) -> bool:
    return body.get("QuoteResponseLevel") not in ("0", "1")


def _about(body: Fields) -> Fields:
    return {"QuoteID": body["QuoteID"], "QuoteReqID": body.get("QuoteReqID")}


def _reply_status(request: Request, answer: Fields) -> None:
    about = _about(request.body) | {"Symbol": echo_symbol(request.body)}
    request.reply("QuoteStatusReport", about | answer)


def _acknowledge(request: Request, answer: Fields) -> None:
    request.reply("MassQuoteAcknowledgement", _about(request.body) | answer)
