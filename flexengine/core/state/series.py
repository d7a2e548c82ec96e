"""A series and its RFQs.

A flexible series goes through these phases each day. A standard one is OPEN during its hours.

    CLOSED    -- the day's first RFQ is accepted --> GATHERING
    GATHERING -- the interval ends ----------------> OPEN
    GATHERING -- the close comes first ------------> CLOSED
    OPEN      -- the close ------------------------> CLOSED
"""

from __future__ import annotations

import sys
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Final

from flexengine.contracts.symbols import Terms
from flexengine.contracts.times import at
from flexengine.core.commands import Side
from flexengine.core.state.accounts import ONE_FUTURE, Account, Holding
from flexengine.core.state.book import BUY, SELL, Book, Order

if TYPE_CHECKING:
    from mypy_extensions import i64

    from flexengine.core.state.pit import Pit
    from flexengine.core.state.underlying import Underlying

CLOSED: Final = 0
GATHERING: Final = 1
OPEN: Final = 2


class Rfq:
    """Queued until it has an `official`."""

    def __init__(
        self,
        number: int,
        account: Account,
        id: str,
        series: Series,
        quantity: int,
        side: Side | None,
        price: Decimal | None,
        submitted_at: datetime,
        before_open: bool,
    ) -> None:
        self.number = number
        self.account = account
        self.id = id
        self.series = series
        self.quantity = quantity
        self.side: Side | None = side
        self.price = price
        self.submitted_at = submitted_at
        self.before_open = before_open
        self.official: str | None = None
        # The live orders that carry its priority.
        self.orders: list[Order] = []

    def rank(self) -> int:
        """Rule 36: order of submission, but all those before the open are equal."""
        return 0 if self.before_open else self.number

    def release(self, order: Order) -> None:
        self.orders.remove(order)
        order.rfq = None


class Series:
    def __init__(self, terms: Terms, underlying: Underlying, standard: bool) -> None:
        self.symbol = sys.intern(str(terms))
        self.terms = terms
        self.underlying = underlying
        self.pit: Pit = underlying.pit
        # The side of the futures market that a long position is on.
        self.direction = BUY if terms.right == "C" else SELL
        self.factor = ONE_FUTURE
        self.standard = standard
        self.minimum: i64 = 1 if standard else self.pit.product.flexible.minimum
        # A series is looked at before a command is checked, and kept only if that succeeds.
        self.kept = False
        self.phase: i64 = CLOSED
        self.book = Book()
        self.holdings: dict[str, Holding] = {}
        self.rfqs: list[Rfq] = []
        # An interval has an end while it runs, and time left while a halt stops it.
        self.ends_at: datetime | None = None
        self.time_left: timedelta | None = None
        self.interval_seq = 0
        self.opened_at: datetime | None = None
        self.first_opened: date | None = None
        self.last_price: Decimal | None = None
        self.last_cleared_price: Decimal | None = None
        self.volume = 0
        self.awaiting_settlement = False

    def last_day(self) -> date:
        return self.pit.last_day(self.terms.expiry)

    def closes(self, day: date) -> datetime:
        closes = self.pit.schedule.future_closes(self.terms.future, day)
        if self.standard and day == self.last_day():
            return min(closes, at(day, self.pit.product.options.last_time))
        return closes

    def holding(self, account: Account) -> Holding:
        holding = self.holdings.get(account.name)
        if holding is None:
            holding = self.holdings[account.name] = Holding(account, self)
            if self.kept:
                account.holdings[self.symbol] = holding
        return holding

    def holders(self) -> list[Holding]:
        """By name, because the order of `holdings` is not part of a snapshot."""
        return [self.holdings[name] for name in sorted(self.holdings)]

    def open_interest(self) -> int:
        return sum(max(holding.position, 0) for holding in self.holdings.values())

    def set_factor(self, factor: int) -> None:
        for holding in self.holdings.values():
            holding.weigh(-1)
        self.factor = factor
        for holding in self.holdings.values():
            holding.weigh(1)
