"""A central limit order book.

Prices are whole numbers. An order's key is its price, negated for a sell. So on either side a
larger key is better, and two orders cross when their keys sum to zero or more.

The book keeps orders in price and time priority. It knows nothing of who owns an order: its user
subclasses `BookOrder` to say that.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, Literal

from sortedcontainers import SortedList

if TYPE_CHECKING:
    from mypy_extensions import i64

Side = Literal["buy", "sell"]

BUY: Final = 1
SELL: Final = -1
BEYOND_ANY_KEY: Final = 1 << 60

# Prices come back, so an emptied level stays in the book unless it makes a walk this long.
_LONGEST_WALK: Final = 64


def sign_of(side: Side) -> int:
    return BUY if side == "buy" else SELL


def side_of(sign: int) -> Side:
    return "buy" if sign == BUY else "sell"


class BookOrder:
    """An order as the book sees it. It is resting while it has a `level`."""

    def __init__(self, key: i64, remaining: i64) -> None:
        self.key: i64 = key
        self.remaining: i64 = remaining
        self.level: Level | None = None
        self.ahead: BookOrder | None = None
        self.behind: BookOrder | None = None


class Level:
    """The queue at one price."""

    def __init__(self, key: int) -> None:
        self.key: i64 = key
        self.quantity: i64 = 0
        self.first: BookOrder | None = None
        self.last: BookOrder | None = None
        self.better: Level | None = None
        self.worse: Level | None = None

    def requeue(self, orders: list[BookOrder]) -> None:
        """Puts the same orders in another order."""
        self.first, self.last = orders[0], orders[-1]
        for index, order in enumerate(orders):
            order.ahead = None if order is self.first else orders[index - 1]
            order.behind = None if order is self.last else orders[index + 1]

    def orders(self) -> list[BookOrder]:
        found = []
        order = self.first
        while order is not None:
            found.append(order)
            order = order.behind
        return found


class BookSide:
    """The bids or the asks of a book, as a linked list of price levels."""

    def __init__(self, side: Side) -> None:
        self.side: Side = side
        self.best: Level | None = None
        self._levels: dict[int, Level] = {}
        self._keys: SortedList[int] = SortedList()
        # Sorted only when asked for, since a short side is quicker to walk.
        self._new_keys: list[int] = []
        self._worst: Level | None = None
        # A running total at `_pivot` or better spares the indicative price a walk of the book.
        self._pivot: i64 = BEYOND_ANY_KEY
        self._from_pivot: i64 = 0

    def add(self, order: BookOrder) -> None:
        """At the back of the queue at its price."""
        key = order.key
        level = self._levels.get(key)
        if level is None:
            level = self._new_level(key)
        last = level.last
        if last is None:
            level.first = order
            if self.best is None or key > self.best.key:
                self.best = level
        else:
            last.behind = order
            order.ahead = last
        level.last = order
        order.level = level
        level.quantity += order.remaining
        if key >= self._pivot:
            self._from_pivot += order.remaining

    def remove(self, order: BookOrder, level: Level) -> None:
        ahead, behind = order.ahead, order.behind
        if ahead is None:
            level.first = behind
        else:
            ahead.behind = behind
            order.ahead = None
        if behind is None:
            level.last = ahead
        else:
            behind.ahead = ahead
            order.behind = None
        order.level = None
        level.quantity -= order.remaining
        if level.key >= self._pivot:
            self._from_pivot -= order.remaining
        if level.first is None and level is self.best:
            self._find_best(level)

    def resize(self, level: Level, change: int) -> None:
        level.quantity += change
        if level.key >= self._pivot:
            self._from_pivot += change

    def levels(self, most: int = BEYOND_ANY_KEY) -> list[Level]:
        """The occupied levels, best first."""
        found: list[Level] = []
        level = self.best
        while level is not None and len(found) < most:
            if level.first is not None:
                found.append(level)
            level = level.worse
        return found

    def crosses(self, key: i64) -> bool:
        """Whether an order from the other side with this key would trade."""
        return self.best is not None and self.best.key + key >= 0

    def first_order(self) -> BookOrder | None:
        return None if self.best is None else self.best.first

    def quantity_from(self, key: int) -> int:
        """The total at `key` or better."""
        low, high = min(key, self._pivot), max(key, self._pivot)
        between = 0
        for each in self._sorted_keys().irange(low, high - 1):
            between += self._levels[each].quantity
        self._from_pivot += between if key < self._pivot else -between
        self._pivot = key
        return self._from_pivot

    def next_key(self, key: int, direction: int) -> int:
        """The nearest occupied key above (1) or below (-1), or else one beyond any."""
        if direction > 0:
            keys = self._sorted_keys().irange(minimum=key + 1)
        else:
            keys = self._sorted_keys().irange(maximum=key - 1, reverse=True)
        for each in keys:
            if self._levels[each].quantity:
                return each
        return direction * BEYOND_ANY_KEY

    def first_at(self, key: int) -> BookOrder | None:
        level = self._levels.get(key)
        return None if level is None else level.first

    def _new_level(self, key: int) -> Level:
        worse = self._level_below(key)
        level = self._levels[key] = Level(key)
        self._link(self._worst if worse is None else worse.better, level)
        self._link(level, worse)
        self._new_keys.append(key)
        return level

    def _level_below(self, key: i64) -> Level | None:
        if len(self._levels) > _LONGEST_WALK:
            below = next(self._sorted_keys().irange(maximum=key, reverse=True), None)
            return None if below is None else self._levels[below]
        found, level = None, self._worst
        while level is not None and level.key < key:
            found, level = level, level.better
        return found

    def _sorted_keys(self) -> SortedList[int]:
        while self._new_keys:
            self._keys.add(self._new_keys.pop())
        return self._keys

    def _link(self, better: Level | None, worse: Level | None) -> None:
        if better is not None:
            better.worse = worse
        if worse is None:
            self._worst = better
        else:
            worse.better = better

    def _find_best(self, emptied: Level) -> None:
        walked = 0
        level = emptied.worse
        while level is not None and level.first is None:
            worse = level.worse
            walked += 1
            if walked > _LONGEST_WALK:
                self._link(level.better, worse)
                self._sorted_keys().remove(level.key)
                del self._levels[level.key]
            level = worse
        self.best = level


def next_in_line(order: BookOrder) -> BookOrder | None:
    """The resting order that would trade after this one."""
    if order.behind is not None or order.level is None:
        return order.behind
    level = order.level.worse
    while level is not None and level.first is None:
        level = level.worse
    return None if level is None else level.first


class OrderBook:
    """The bids and asks of one instrument."""

    def __init__(self) -> None:
        self.bids = BookSide("buy")
        self.asks = BookSide("sell")
        # Where the last search for an auction price ended. The next starts there.
        self.balance = 0

    def is_empty(self) -> bool:
        return self.bids.best is None and self.asks.best is None

    def side(self, sign: int) -> BookSide:
        return self.bids if sign == BUY else self.asks

    def orders(self) -> list[BookOrder]:
        """Bids and then asks, each in the order in which they would trade."""
        levels = self.bids.levels() + self.asks.levels()
        return [order for level in levels for order in level.orders()]
