"""One futures month: its prices, the options listed on it, and positions in it."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from flexengine.contracts.symbols import Future
from flexengine.core.state.accounts import NO_LIMIT, ONE_FUTURE, Account, Exposure

if TYPE_CHECKING:
    from flexengine.core.state.pit import Pit


class Reach(NamedTuple):
    """The extremes that a band of strikes has followed since the settlement it began from."""

    since: date
    low: Decimal
    high: Decimal


class Mark(NamedTuple):
    """Futures from an exercise, waiting for the settlement that marks them (rule 02.B)."""

    account: str
    series: str
    quantity: int
    strike: Decimal
    day: date


class OptionMonth:
    """The standard options with one expiry. Each strike is a put and a call."""

    def __init__(self) -> None:
        self.strikes: set[Decimal] = set()
        # By the band's place in the product file.
        self.reaches: dict[int, Reach] = {}


class Underlying:
    def __init__(self, future: Future, pit: Pit, limit: int | None) -> None:
        self.future = future
        self.symbol = str(future)
        self.pit = pit
        self.limit = limit
        self.settlements: dict[date, Decimal] = {}
        self.final_price: Decimal | None = None
        self.last_price: Decimal | None = None
        # What the strikes have yet to follow, by day.
        self.fresh_settlements: set[date] = set()
        self.fresh_sales: dict[date, tuple[Decimal, Decimal]] = {}
        self.months: dict[date, OptionMonth] = {}
        self.positions: dict[str, int] = {}
        self.marks: list[Mark] = []
        self.exposures: dict[str, Exposure] = {}

    def settled_before(self, day: date) -> date | None:
        earlier = [each for each in self.settlements if each < day]
        return max(earlier) if earlier else None

    def latest_settlement(self) -> Decimal | None:
        return self.settlements[max(self.settlements)] if self.settlements else None

    def saw(self, day: date, price: Decimal) -> None:
        low, high = self.fresh_sales.get(day, (price, price))
        self.fresh_sales[day] = (min(low, price), max(high, price))

    def lists(self, expiry: date, strike: Decimal) -> bool:
        month = self.months.get(expiry)
        return month is not None and strike in month.strikes

    def month(self, expiry: date) -> OptionMonth:
        if expiry not in self.months:
            self.months[expiry] = OptionMonth()
        return self.months[expiry]

    def limit_of(self, owner: str) -> int:
        """Rule 01.H: an exemption only ever raises the limit."""
        if self.limit is None:
            return NO_LIMIT
        return max(self.limit, self.pit.exemptions.get(owner, 0)) * ONE_FUTURE

    def exposures_of(self, account: Account) -> tuple[Exposure, ...]:
        """Rule 01.G: an account counts in full for each of its owners."""
        owners = account.owners()
        for owner in owners:
            if owner not in self.exposures:
                self.exposures[owner] = Exposure(owner, self.limit_of(owner))
        return tuple([self.exposures[owner] for owner in owners])

    def move(self, account: Account, change: int) -> None:
        position = self.positions.pop(account.name, 0) + change
        if position:
            self.positions[account.name] = position
        for exposure in self.exposures_of(account):
            exposure.net += change * ONE_FUTURE
