"""How one account's position in one symbol has changed, and what it cost on average."""

import datetime as dt
from bisect import bisect_left, insort
from collections.abc import Iterable
from decimal import Decimal
from operator import attrgetter
from typing import Literal, NamedTuple

from flexengine.files.statements.prices import PriceHistory

Kind = Literal["trade", "exercised", "assigned", "expired", "transferred"]

_day = attrgetter("day")


class Change(NamedTuple):
    """A signed change of a position. With no `price`, it is at the mark for `priced_on`."""

    day: dt.date
    kind: Kind
    quantity: int
    price: Decimal | None
    priced_on: dt.date | None = None
    # The number of the trade whose bust would undo it.
    trade: int | None = None


class PositionAtCost(NamedTuple):
    """A position, and the average price of the contracts in it if they all have one."""

    quantity: int = 0
    average_cost: Decimal | None = None

    def after(self, quantity: int, price: Decimal | None) -> "PositionAtCost":
        """Adding moves the average, reducing leaves it, and going through zero starts it again."""
        total = self.quantity + quantity
        if total * self.quantity <= 0:
            return PositionAtCost(total, price if total else None)
        if quantity * self.quantity < 0:
            return PositionAtCost(total, self.average_cost)
        if price is None or self.average_cost is None:
            return PositionAtCost(total, None)
        return PositionAtCost(total, (self.average_cost * self.quantity + price * quantity) / total)


class PositionHistory:
    """A holding, and the changes since then in order of day."""

    def __init__(self, symbol: str, start: PositionAtCost, changes: Iterable[Change] = ()) -> None:
        self.symbol = symbol
        self.start = start
        self.changes = list(changes)
        self.quantity = start.quantity + sum(change.quantity for change in self.changes)

    def add(self, change: Change) -> None:
        insort(self.changes, change, key=_day)
        self.quantity += change.quantity

    def remove_trade(self, number: int) -> None:
        for index in reversed(range(len(self.changes))):
            if self.changes[index].trade == number:
                self.quantity -= self.changes.pop(index).quantity
                return

    def reprice_closing(self, price: Decimal | None) -> None:
        self.changes = [
            change._replace(price=price) if change.kind == "expired" else change
            for change in self.changes
        ]

    def before(self, day: dt.date) -> list[Change]:
        return self.changes[: bisect_left(self.changes, day, key=_day)]

    def price_of(self, change: Change, prices: PriceHistory) -> Decimal | None:
        if change.price is not None:
            return change.price
        mark = prices.on(self.symbol, change.priced_on or change.day)
        return None if mark is None else mark.price

    def apply(
        self, holding: PositionAtCost, changes: Iterable[Change], prices: PriceHistory
    ) -> PositionAtCost:
        for change in changes:
            holding = holding.after(change.quantity, self.price_of(change, prices))
        return holding

    def forget_before(self, day: dt.date, prices: PriceHistory) -> None:
        """Folds old changes into `start`, up to any whose price a correction could still move."""
        quantity, is_fixed, count = self.start.quantity, True, 0
        for index, change in enumerate(self.before(day), 1):
            quantity += change.quantity
            is_fixed = quantity == 0 or (is_fixed and change.price is not None)
            if is_fixed:
                count = index
        self.start = self.apply(self.start, self.changes[:count], prices)
        del self.changes[:count]
