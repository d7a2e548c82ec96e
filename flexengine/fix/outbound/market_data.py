"""Depth and trades. A subscription lasts for one connection, and moves on once for each commit."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING

from flexengine.core.events import Trade, TradeBusted
from flexengine.core.queries import Queries
from flexengine.fix.codec.decoding import Fields, Message
from flexengine.fix.codec.refusals import Refused, unsupported
from flexengine.fix.codec.values import NO_SYMBOL, read_scope, scopes
from flexengine.fix.session.state import Session

if TYPE_CHECKING:
    from flexengine.fix.outbound.context import SessionContext

MAX_SUBSCRIPTIONS = 1_000
MAX_SYMBOLS = 1_000
# Each change of a book is worked out again for each subscription to it.
MAX_ALIKE = 10

_BID, _OFFER, _TRADE, _OPENING = "0", "1", "2", "4"
_NEW, _CHANGE, _DELETE = 0, 1, 2
_SUBSCRIBE, _UNSUBSCRIBE = "1", "2"
_TYPES = frozenset((_BID, _OFFER, _TRADE, _OPENING))
_CODES = {"duplicate_id": 1, "too_many_subscriptions": 2, "rate_limited": 2, "invalid_depth": 5}

# Entry type and price, to quantity.
Levels = dict[tuple[str, Decimal], int]
Tape = list[Trade | TradeBusted]


class Books:
    """The books at one moment, each read once however many subscribe to it."""

    def __init__(self, view: Queries) -> None:
        self._view = view
        self._read: dict[tuple[str, int], Levels] = {}

    def levels(self, series: str, depth: int) -> Levels:
        if (series, depth) not in self._read:
            book = self._view.book(series, depth) if depth else self._view.book(series)
            levels = {(_BID, price): quantity for price, quantity in book.bids}
            levels |= {(_OFFER, price): quantity for price, quantity in book.asks}
            if book.indicative_price is not None:
                levels[_OPENING, book.indicative_price] = book.indicative_quantity
            self._read[series, depth] = levels
        return self._read[series, depth]


@dataclass(slots=True)
class Subscription:
    session: Session
    id: str
    # Series, futures and products. With none, it is for everything.
    symbols: frozenset[str]
    types: frozenset[str]
    depth: int
    incremental: bool
    shown: dict[str, Levels] = field(default_factory=dict)

    def covers(self, series: str) -> bool:
        return not self.symbols or not self.symbols.isdisjoint(scopes(series))

    def send_snapshot(self, books: Books, series: str) -> None:
        self._show(books, series)
        self._refresh(series, ())

    def send_changes(self, books: Books, changed: dict[str, Tape]) -> None:
        entries: list[Fields] = []
        for series in filter(self.covers, changed):
            tape = changed[series] if _TRADE in self.types else []
            before = self.shown.get(series, {})
            after = self._show(books, series)
            if self.incremental:
                entries += map(_trade_entry, tape)
                entries += _differences(series, before, after)
            elif tape or before != after:
                self._refresh(series, (each for each in tape if type(each) is Trade))
        if entries:
            body = {"MDReqID": self.id, "NoMDEntries": entries}
            self.session.send("MarketDataIncrementalRefresh", body)

    def _show(self, books: Books, series: str) -> Levels:
        levels = books.levels(series, self.depth)
        wanted = {key: quantity for key, quantity in levels.items() if key[0] in self.types}
        if wanted:
            self.shown[series] = wanted
        else:
            self.shown.pop(series, None)
        return wanted

    def _refresh(self, series: str, trades: Iterable[Trade | TradeBusted]) -> None:
        levels = self.shown.get(series, {})
        entries = [_entry(kind, price, quantity) for (kind, price), quantity in levels.items()]
        entries += [_entry(_TRADE, trade.price, trade.quantity) for trade in trades]
        body = {"MDReqID": self.id, "Symbol": series, "NoMDEntries": entries}
        self.session.send("MarketDataSnapshotFullRefresh", body)


def _entry(kind: str, price: Decimal, quantity: int | None) -> Fields:
    return {"MDEntryType": kind, "MDEntryPx": price, "MDEntrySize": quantity}


def _trade_entry(trade: Trade | TradeBusted) -> Fields:
    action = _NEW if type(trade) is Trade else _DELETE
    about = {"MDUpdateAction": action, "MDEntryID": trade.trade, "Symbol": trade.series}
    return about | _entry(_TRADE, trade.price, trade.quantity)


def _differences(series: str, before: Levels, after: Levels) -> list[Fields]:
    """Deletions come first, so that a book built from them is never deeper than was asked."""
    changes = [(_DELETE, key) for key in before if key not in after]
    changes += [
        (_CHANGE if key in before else _NEW, key)
        for key, quantity in after.items()
        if before.get(key) != quantity
    ]
    return [
        {"MDUpdateAction": action, "Symbol": series} | _entry(*key, after.get(key))
        for action, key in changes
    ]


def request(context: "SessionContext", message: Message) -> None:
    body, subscriptions = message.body, context.subscriptions
    name, kind = body["MDReqID"], body["SubscriptionRequestType"]
    if kind == _UNSUBSCRIBE:
        if subscriptions.pop(name, None) is None:
            raise Refused("unknown_subscription", "no subscription has this MDReqID (262)")
        return
    subscription, view = _subscription(context, body), context.engine.view
    if kind == _SUBSCRIBE:
        _check_room(subscriptions, subscription)
    books, named = Books(view), {symbol for symbol in subscription.symbols if "-" in symbol}
    in_use = view.symbols() if not named or named != subscription.symbols else []
    found = sorted(named.union(filter(subscription.covers, in_use)))
    context.count_reads(len(found) or 1)
    for series in found:
        subscription.send_snapshot(books, series)
    if not found:
        answer = {"MDReqID": name, "Symbol": NO_SYMBOL, "NoMDEntries": []}
        context.session.send("MarketDataSnapshotFullRefresh", answer)
    if kind == _SUBSCRIBE:
        subscriptions[name] = subscription


def refuse(context: "SessionContext", message: Message, refusal: Refused) -> None:
    code = 0 if refusal.is_about_series else _CODES.get(refusal.reason)
    answer = {"MDReqID": message.body["MDReqID"], "MDReqRejReason": code, "Text": refusal.text}
    context.session.reply(message, "MarketDataRequestReject", answer)


def _check_room(held: dict[str, Subscription], new: Subscription) -> None:
    if new.id in held:
        raise Refused("duplicate_id", "a subscription has this MDReqID (262); choose a new one")
    alike = sum(
        each.symbols == new.symbols or bool(each.symbols & new.symbols) for each in held.values()
    )
    if len(held) >= MAX_SUBSCRIPTIONS or alike >= MAX_ALIKE:
        message = f"a session may have {MAX_SUBSCRIPTIONS:,}, and {MAX_ALIKE} for one symbol"
        raise Refused("too_many_subscriptions", message)


def _subscription(context: "SessionContext", body: Fields) -> Subscription:
    depth = int(body["MarketDepth"])
    if depth < 0:
        raise Refused("invalid_depth", "MarketDepth (264) is a number of levels, or 0 for all")
    if body.get("AggregatedBook") == "N":
        raise unsupported("AggregatedBook", "must be Y: depth is by price, not by order")
    types = {entry["MDEntryType"] for entry in body.get("NoMDEntryTypes", ())} or _TYPES
    if _TYPES.isdisjoint(types):
        raise unsupported("MDEntryType", "must be 0 (bid), 1 (offer), 2 (trade) or 4 (opening)")
    entries = body.get("NoRelatedSym", ())
    if len(entries) > MAX_SYMBOLS:
        raise unsupported("NoRelatedSym", f"may be at most {MAX_SYMBOLS:,}")
    symbols = frozenset(map(read_scope, entries))
    for symbol in sorted(symbols - {""}):
        context.check_exists(symbol)
    return Subscription(
        context.session,
        body["MDReqID"],
        frozenset() if "" in symbols else symbols,
        frozenset(types),
        depth,
        incremental=body.get("MDUpdateType") != "0",
    )
