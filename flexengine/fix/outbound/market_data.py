"""Depth and trades. A subscription lasts for one connection, and moves on once for each commit."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from flexengine.core.events import Trade, TradeBusted
from flexengine.core.queries import Queries
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.filters import InstrumentFilter
from flexengine.fix.session.state import Session

# MDEntryType (269).
_BID, _OFFER, _TRADE, OPENING = "0", "1", "2", "4"
ENTRY_TYPES = frozenset((_BID, _OFFER, _TRADE, OPENING))
# OpenCloseSettlFlag (286): nothing has traded at an indicative opening price.
THEORETICAL = "5"
# MDUpdateAction (279).
_NEW, _CHANGE, _DELETE = 0, 1, 2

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
                levels[OPENING, book.indicative_price] = book.indicative_quantity
            self._read[series, depth] = levels
        return self._read[series, depth]


@dataclass(slots=True)
class Subscription:
    """What one MarketDataRequest asked for, and the books as it was last shown them."""

    session: Session
    id: str
    # It covers these instruments, and any that matches one of the filters.
    symbols: frozenset[str]
    filters: list[InstrumentFilter]
    types: frozenset[str]
    depth: int
    incremental: bool
    shown: dict[str, Levels] = field(default_factory=dict)

    def covers(self, series: str) -> bool:
        return series in self.symbols or any(each.matches(series) for each in self.filters)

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
    entry = {"MDEntryType": kind, "MDEntryPx": price, "MDEntrySize": quantity}
    return entry | {"OpenCloseSettlFlag": THEORETICAL} if kind == OPENING else entry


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
