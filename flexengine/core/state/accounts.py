"""Accounts, what they hold, and the running totals that position limits are checked against."""

from __future__ import annotations

from collections import deque
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Final

from flexengine.core.setup import AccountSetup, Role
from flexengine.core.state.book import BEYOND_ANY_KEY, BUY, SELL, Order

if TYPE_CHECKING:
    from mypy_extensions import i64

    from flexengine.core.state.series import Rfq, Series

# Futures equivalents are whole numbers of these parts of one future.
ONE_FUTURE: Final = 100_000_000
NO_LIMIT: Final = 1 << 61


class Exposure:
    """One owner's futures equivalents in one futures month (rules 01.F and 01.G)."""

    def __init__(self, owner: str, limit: int) -> None:
        self.owner = owner
        self.limit = limit
        self.net = 0
        self.working_long = 0
        self.working_short = 0
        # The side on which a breach has been raised, or 0.
        self.breach = 0

    def side_over_limit(self) -> int:
        return BUY if self.net > self.limit else SELL if -self.net > self.limit else 0


class Protection:
    """A market maker's bounds on what its quotes in one product may trade within a window."""

    def __init__(
        self, window_seconds: Decimal, max_quantity: int | None, max_delta: Decimal | None
    ) -> None:
        self.window_seconds = window_seconds
        self.window = timedelta(microseconds=int(window_seconds * 1_000_000))
        self.max_quantity = max_quantity
        self.max_delta = max_delta
        self.fills: deque[tuple[datetime, int, int]] = deque()
        self.quantity = 0
        self.delta = 0
        self.tripped = False

    def count(self, moment: datetime, quantity: int, delta: int) -> None:
        self.fills.append((moment, quantity, delta))
        self.quantity += quantity
        self.delta += delta

    def is_reached(self) -> bool:
        if self.max_quantity is not None and self.quantity >= self.max_quantity:
            return True
        return self.max_delta is not None and abs(self.delta) >= self.max_delta * ONE_FUTURE

    def forget_through(self, moment: datetime) -> None:
        while self.fills and self.fills[0][0] <= moment:
            _, quantity, delta = self.fills.popleft()
            self.quantity -= quantity
            self.delta -= delta


class Account:
    def __init__(self, name: str, setup: AccountSetup) -> None:
        self.name = name
        self.setup = setup
        self.role: Role = setup.role
        # An account dropped from the settings keeps its positions, and can do nothing.
        self.removed = False
        self.suspended = False
        self.cancel_on_disconnect = False
        self.holdings: dict[str, Holding] = {}
        self.orders: dict[str, Order] = {}
        self.quotes: dict[str, dict[int, Order]] = {}
        self.live_count: i64 = 0
        self.rfqs: dict[str, Rfq] = {}
        self.protections: dict[str, Protection] = {}
        # The rows of the floor's receipts, by id and by request id.
        self.ids: dict[str, int] = {}
        self.requests: dict[str, int] = {}

    def owners(self) -> list[str]:
        named = self.setup.owners
        return sorted(set(named)) if named else [self.name]

    def all_rfqs(self) -> list[Rfq]:
        by_number = {rfq.number: rfq for rfq in self.rfqs.values()}
        return [by_number[number] for number in sorted(by_number)]

    def quote_sides(self) -> list[Order]:
        return [order for sides in self.quotes.values() for order in sides.values()]

    def live_orders(self) -> list[Order]:
        return list(self.orders.values()) + self.quote_sides()


class Holding:
    """One account in one series."""

    def __init__(self, account: Account, series: Series) -> None:
        self.account = account
        self.series = series
        self.exposures = series.underlying.exposures_of(account)
        self.position = 0
        self.buying = 0
        self.selling = 0
        self.quote: list[Order] = []
        # Live orders under the minimum, which stand only while they close the position.
        self.small: list[Order] = []
        # During an interval, no bid or ask of this holding has a larger key than these.
        self.top_bid = -BEYOND_ANY_KEY
        self.top_ask = -BEYOND_ANY_KEY
        self.notices: dict[date, int] = {}
        self.abandoned = 0

    def enrol(self, order: Order) -> None:
        account = self.account
        account.live_count += 1
        if order.quote:
            account.quotes.setdefault(order.id, {})[order.number] = order
            self.quote.append(order)
        else:
            account.orders[order.id] = order
        if order.rfq is not None:
            order.rfq.orders.append(order)
        self._count(order, 0)

    def resize(self, order: Order, remaining: i64) -> None:
        """Sets what is left of a live order. At zero it leaves the book and the account."""
        before = order.remaining
        level = order.level
        if level is not None:
            if remaining == 0:
                order.ladder.remove(order, level)
            else:
                order.ladder.resize(level, remaining - before)
        order.remaining = remaining
        self._count(order, before)
        if remaining == 0:
            self.account.live_count -= 1
            if order.quote:
                self._retire_quote(order)
            else:
                del self.account.orders[order.id]
            if order.rfq is not None:
                order.rfq.release(order)

    def note_size(self, order: Order) -> None:
        if 0 < order.remaining < self.series.minimum:
            if order not in self.small:
                self.small.append(order)
        elif self.small and order in self.small:
            self.small.remove(order)

    def move(self, change: int) -> None:
        self.position += change
        amount = change * self.series.factor
        for exposure in self.exposures:
            exposure.net += amount if self.series.direction == BUY else -amount

    def weigh(self, times: int) -> None:
        """Adds the whole holding to its owners' totals (1), or takes it out of them (-1)."""
        series = self.series
        is_call = series.direction == BUY
        weight = times * series.factor
        for exposure in self.exposures:
            exposure.net += weight * series.direction * self.position
            exposure.working_long += weight * (self.buying if is_call else self.selling)
            exposure.working_short += weight * (self.selling if is_call else self.buying)

    def is_empty(self) -> bool:
        return not (self.position or self.buying or self.selling or self.notices or self.abandoned)

    def _count(self, order: Order, before: i64) -> None:
        """Brings the running totals up to date with what is left of an order."""
        series, remaining = self.series, order.remaining
        if order.sign == BUY:
            self.buying += remaining - before
        else:
            self.selling += remaining - before
        amount = int((remaining - before) * series.factor)
        for exposure in self.exposures:
            if order.sign == series.direction:
                exposure.working_long += amount
            else:
                exposure.working_short += amount
        if 0 < remaining < series.minimum or 0 < before < series.minimum:
            self.note_size(order)

    def _retire_quote(self, order: Order) -> None:
        self.quote.remove(order)
        sides = self.account.quotes[order.id]
        del sides[order.number]
        if not sides:
            del self.account.quotes[order.id]
