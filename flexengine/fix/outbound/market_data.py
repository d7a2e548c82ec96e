"""Depth, trades and marks. A subscription lasts for one connection, and moves on at each commit."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from flexengine.core.events import SeriesMarked
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.views import MarkView
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.filters import InstrumentFilter
from flexengine.fix.outbound.fills import Fill
from flexengine.fix.session.state import Session

# MDEntryType (269).
_BID, _OFFER, _TRADE, OPENING, _SETTLEMENT = "0", "1", "2", "4", "6"
DEFAULT_ENTRY_TYPES = frozenset((_BID, _OFFER, _TRADE, OPENING))
ENTRY_TYPES = DEFAULT_ENTRY_TYPES | {_SETTLEMENT}
# OpenCloseSettlFlag (286): an indicative opening price, or a mark that comes from the model.
THEORETICAL = "5"
# MDUpdateAction (279).
_NEW, _CHANGE, _DELETE = 0, 1, 2

# Entry type and price, to quantity.
Levels = dict[tuple[str, Decimal], int]
# What has happened to one instrument since the last commit, besides changes to its book.
Tape = list[Fill | SeriesMarked]


class Books:
    """The books at one moment, each read once however many subscribe to it."""

    def __init__(self, view: Queries) -> None:
        self._view = view
        self._read: dict[tuple[str, int], Levels] = {}

    @cached_property
    def marks(self) -> dict[str, MarkView]:
        return {mark.series: mark for mark in self._view.marks()}

    def levels(self, series: str, depth: int) -> Levels:
        if (series, depth) not in self._read:
            self._read[series, depth] = self._read_levels(series, depth)
        return self._read[series, depth]

    def _read_levels(self, series: str, depth: int) -> Levels:
        try:
            book = self._view.book(series, depth) if depth else self._view.book(series)
        except Refusal:
            # Its product has been removed, or its hedge's future has expired.
            return {}
        levels = {(_BID, price): quantity for price, quantity in book.bids}
        levels |= {(_OFFER, price): quantity for price, quantity in book.asks}
        if book.indicative_price is not None:
            levels[OPENING, book.indicative_price] = book.indicative_quantity
        return levels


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
    # Each series' latest mark, which a full refresh repeats.
    marks: dict[str, MarkView | SeriesMarked] = field(default_factory=dict)

    def covers(self, series: str) -> bool:
        return series in self.symbols or any(each.matches(series) for each in self.filters)

    def send_snapshot(self, books: Books, series: str) -> None:
        if _SETTLEMENT in self.types and series in books.marks:
            self.marks[series] = books.marks[series]
        self._show(books, series)
        self._refresh(series, [])

    def send_changes(self, books: Books, changed: dict[str, Tape]) -> None:
        entries: list[Fields] = []
        for series in filter(self.covers, changed):
            tape = [each for each in changed[series] if _entry_type(each) in self.types]
            before = self.shown.get(series, {})
            after = self._show(books, series)
            if self.incremental:
                entries += map(_increment, tape)
                entries += _differences(series, before, after)
            elif tape or before != after:
                self._refresh(series, tape)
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

    def _refresh(self, series: str, tape: Tape) -> None:
        levels = self.shown.get(series, {})
        entries = [_entry(kind, price, quantity) for (kind, price), quantity in levels.items()]
        for each in tape:
            if isinstance(each, Fill):
                if not each.busted_trade_time:
                    entries.append(_entry(_TRADE, each.price, each.quantity))
            elif series not in self.marks or each.date >= self.marks[series].date:
                self.marks[series] = each
        if series in self.marks:
            entries.append(_mark_entry(self.marks[series]))
        body = {"MDReqID": self.id, "Symbol": series, "NoMDEntries": entries}
        self.session.send("MarketDataSnapshotFullRefresh", body)


def _entry_type(item: Fill | SeriesMarked) -> str:
    return _TRADE if isinstance(item, Fill) else _SETTLEMENT


def _entry(kind: str, price: Decimal, quantity: int | None) -> Fields:
    entry = {"MDEntryType": kind, "MDEntryPx": price, "MDEntrySize": quantity}
    return entry | {"OpenCloseSettlFlag": THEORETICAL} if kind == OPENING else entry


def _mark_entry(mark: MarkView | SeriesMarked) -> Fields:
    return _entry(_SETTLEMENT, mark.price, None) | {
        "MDEntryDate": f"{mark.date:%Y%m%d}",
        "OpenCloseSettlFlag": THEORETICAL if mark.source == "model" else None,
    }


def _increment(item: Fill | SeriesMarked) -> Fields:
    if isinstance(item, SeriesMarked):
        action = _CHANGE if item.correction else _NEW
        return {"MDUpdateAction": action, "Symbol": item.series} | _mark_entry(item)
    action = _DELETE if item.busted_trade_time else _NEW
    # A strategy's fill has the number of its first leg, which has an entry too.
    name = item.name if item.reporting_type else item.trade
    about = {"MDUpdateAction": action, "MDEntryID": name, "Symbol": item.symbol}
    return about | _entry(_TRADE, item.price, item.quantity)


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
