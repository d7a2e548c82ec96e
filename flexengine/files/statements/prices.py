"""The price at which a statement values each series and future on each day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from sortedcontainers import SortedDict

Source = Literal["supplied", "model", "settlement", "last_trade"]


class Mark(NamedTuple):
    """A price, the day that it is for, and where it came from."""

    price: Decimal
    date: dt.date
    source: Source


def is_future(symbol: str) -> bool:
    return "-" not in symbol


class PriceHistory:
    """Marks, settlements and trade prices by day, each as it stands after any correction."""

    def __init__(self) -> None:
        self._marks: defaultdict[str, SortedDict[dt.date, Mark]] = defaultdict(SortedDict)
        # Each day's standing trades, by number, since a bust brings back the price before it.
        self._trades: defaultdict[str, SortedDict[dt.date, dict[int, Decimal]]] = defaultdict(
            SortedDict
        )
        # The price at which each future was first dealt, by exercise or as a hedge.
        self._first_dealt: dict[str, Mark] = {}

    def set_mark(self, symbol: str, mark: Mark) -> None:
        self._marks[symbol][mark.date] = mark

    def add_trade(self, series: str, day: dt.date, number: int, price: Decimal) -> None:
        self._trades[series].setdefault(day, {})[number] = price

    def remove_trade(self, series: str, day: dt.date, number: int) -> None:
        trades = self._trades[series].get(day, {})
        if trades.pop(number, None) is not None and not trades:
            del self._trades[series][day]

    def add_futures_deal(self, future: str, day: dt.date, price: Decimal) -> None:
        self._first_dealt.setdefault(future, Mark(price, day, "last_trade"))

    def published(self, symbol: str, day: dt.date) -> Mark | None:
        """The latest mark or settlement that is for this day or an earlier one."""
        marks = self._marks.get(symbol)
        place = marks.bisect_right(day) if marks else 0
        return marks.peekitem(place - 1)[1] if marks and place else None

    def on(self, symbol: str, day: dt.date) -> Mark | None:
        """What a position is valued at. A trade counts only until its day has a mark."""
        mark = self.published(symbol, day)
        if is_future(symbol):
            return mark or self._before_any_settlement(symbol)
        trades = self._trades.get(symbol)
        place = trades.bisect_right(day) if trades else 0
        if trades and place:
            traded_on, prices = trades.peekitem(place - 1)
            if mark is None or mark.date < traded_on:
                return Mark(next(reversed(prices.values())), traded_on, "last_trade")
        return mark

    def _before_any_settlement(self, future: str) -> Mark | None:
        marks = self._marks.get(future)
        return marks.peekitem(0)[1] if marks else self._first_dealt.get(future)

    def forget_before(self, day: dt.date, in_use: Collection[str]) -> None:
        """Keeps all that `on` needs for the day before `day`, and for later days."""
        tables: list[dict[str, SortedDict[dt.date, Any]]] = [self._marks, self._trades]
        for table in tables:
            for symbol, days in list(table.items()):
                if not is_future(symbol) and symbol not in in_use:
                    del table[symbol]
                # The cost of a future that was set by clearing may rest on any of its days.
                elif not (is_future(symbol) and symbol in in_use):
                    for old in list(days.irange(maximum=day, inclusive=(True, False)))[:-1]:
                        del days[old]

    def copy_before(self, day: dt.date) -> "PriceHistory":
        copy = PriceHistory()
        copy._first_dealt = dict(self._first_dealt)
        for symbol, marks in self._marks.items():
            copy._marks[symbol].update({d: mark for d, mark in marks.items() if d < day})
        for symbol, trades in self._trades.items():
            for traded_on in trades.irange(maximum=day, inclusive=(True, False)):
                copy._trades[symbol][traded_on] = dict([next(reversed(trades[traded_on].items()))])
        return copy
