"""Requests for market data: a snapshot, a subscription, or the end of one."""

from flexengine.fix.codec.filters import InstrumentFilter, read_filter
from flexengine.fix.codec.instruments import NO_SYMBOL
from flexengine.fix.codec.refusals import Refused, unsupported
from flexengine.fix.inbound.request import Request
from flexengine.fix.outbound.market_data import (
    DEFAULT_ENTRY_TYPES,
    ENTRY_TYPES,
    OPENING,
    THEORETICAL,
    Books,
    Subscription,
)

MAX_SUBSCRIPTIONS = 1_000
MAX_SYMBOLS = 1_000
# Each change of a book is worked out again for each subscription to it.
MAX_ALIKE = 10

_SUBSCRIBE, _UNSUBSCRIBE = "1", "2"
_FULL_REFRESH = "0"
_UNKNOWN_SYMBOL = 0
_REJECT_CODES = {
    "duplicate_id": 1,
    "too_many_subscriptions": 2,
    "rate_limited": 2,
    "invalid_depth": 5,
}


def subscribe(request: Request) -> None:
    subscriptions = request.context.subscriptions
    name, kind = request.body["MDReqID"], request.body["SubscriptionRequestType"]
    if kind == _UNSUBSCRIBE:
        if subscriptions.pop(name, None) is None:
            raise Refused("unknown_subscription", "no subscription has this MDReqID (262)")
        return
    subscription = _read_subscription(request)
    if kind == _SUBSCRIBE:
        _check_room(subscriptions, subscription)
    in_use = request.instruments_in_use() if subscription.filters else []
    found = sorted(subscription.symbols.union(filter(subscription.covers, in_use)))
    request.count_reads(len(found) or 1)
    books = Books(request.view)
    for symbol in found:
        subscription.send_snapshot(books, symbol)
    if not found:
        answer = {"MDReqID": name, "Symbol": NO_SYMBOL, "NoMDEntries": []}
        request.context.session.send("MarketDataSnapshotFullRefresh", answer)
    if kind == _SUBSCRIBE:
        subscriptions[name] = subscription


def refuse(request: Request, refusal: Refused) -> None:
    code = _UNKNOWN_SYMBOL if refusal.is_about_series else _REJECT_CODES.get(refusal.reason)
    answer = {"MDReqID": request.body["MDReqID"], "MDReqRejReason": code, "Text": refusal.text}
    request.reply("MarketDataRequestReject", answer)


def _check_room(held: dict[str, Subscription], new: Subscription) -> None:
    if new.id in held:
        raise Refused("duplicate_id", "a subscription has this MDReqID (262); choose a new one")
    alike = sum(not _subjects(each).isdisjoint(_subjects(new)) for each in held.values())
    if len(held) >= MAX_SUBSCRIPTIONS or alike >= MAX_ALIKE:
        message = f"a session may have {MAX_SUBSCRIPTIONS:,}, and {MAX_ALIKE} for one symbol"
        raise Refused("too_many_subscriptions", message)


def _subjects(subscription: Subscription) -> frozenset[str]:
    """The instruments, futures and products that it names. The empty string stands for all."""
    return subscription.symbols.union(
        (each.named("future") or each.named("product") or [""])[0] for each in subscription.filters
    )


def _read_subscription(request: Request) -> Subscription:
    body = request.body
    depth = int(body["MarketDepth"])
    if depth < 0:
        raise Refused("invalid_depth", "MarketDepth (264) is a number of levels, or 0 for all")
    if body.get("AggregatedBook") == "N":
        raise unsupported("AggregatedBook", "must be Y: depth is by price, not by order")
    types = {entry["MDEntryType"] for entry in body.get("NoMDEntryTypes", ())}
    types = types or set(DEFAULT_ENTRY_TYPES)
    if THEORETICAL not in body.get("OpenCloseSettlFlag", THEORETICAL).split():
        types.discard(OPENING)
    if ENTRY_TYPES.isdisjoint(types):
        raise unsupported(
            "MDEntryType", "must be 0 (bid), 1 (offer), 2 (trade), 4 (opening) or 6 (settlement)"
        )
    symbols: set[str] = set()
    filters = []
    for each in _read_filters(request):
        if not each.named("symbol"):
            filters.append(each)
        symbols.update(filter(each.matches, each.named("symbol")))
    return Subscription(
        request.context.session,
        body["MDReqID"],
        frozenset(symbols),
        filters,
        frozenset(types),
        depth,
        incremental=body.get("MDUpdateType") != _FULL_REFRESH,
    )


def _read_filters(request: Request) -> list[InstrumentFilter]:
    entries = request.body.get("NoRelatedSym") or [{}]
    sessions = request.body.get("NoTradingSessions") or [{}]
    if len(entries) * len(sessions) > MAX_SYMBOLS:
        raise unsupported("NoRelatedSym", f"may be at most {MAX_SYMBOLS:,}")
    products = list(dict.fromkeys(map(read_filter, sessions)))
    for product in products:
        request.check_exists(product)
    return [each.also(product) for each in request.read_filters(entries) for product in products]
