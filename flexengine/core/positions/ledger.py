"""The ledger of options and futures. Nothing else writes a position.

Every change goes through `post_options` or `post_futures`, which keep the exposures in step.
"""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.symbols import Future
from flexengine.core.book.order_book import BUY
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.instruments.series import ONE_FUTURE, Series
from flexengine.core.positions.account import Account
from flexengine.core.positions.exposure import NO_LIMIT, Exposure


class UnmarkedFutures(NamedTuple):
    """Futures from an exercise, waiting for the settlement that marks them (rule 02.B)."""

    account: str
    series: str
    quantity: int
    strike: Decimal
    day: date


class FuturePositions:
    """Every account's position in one future, and every owner's exposure in that month."""

    def __init__(self, underlying: Underlying) -> None:
        self.underlying = underlying
        self.quantities: dict[str, int] = {}
        self.unmarked: list[UnmarkedFutures] = []
        self.exposures: dict[str, Exposure] = {}

    def limit_of(self, owner: str) -> int:
        """Rule 01.H: an exemption only ever raises the limit."""
        limit = self.underlying.position_limit
        if limit is None:
            return NO_LIMIT
        return max(limit, self.underlying.product.exemptions.get(owner, 0)) * ONE_FUTURE

    def exposures_of(self, account: Account) -> list[Exposure]:
        """Rule 01.G: an account counts in full for each of its owners."""
        owners = account.owners()
        for owner in owners:
            if owner not in self.exposures:
                self.exposures[owner] = Exposure(owner, self.limit_of(owner))
        return [self.exposures[owner] for owner in owners]


class Position:
    """One account's options in one series, and its instructions to clearing about them."""

    def __init__(self, account: Account, series: Series, exposures: list[Exposure]) -> None:
        self.account = account
        self.series = series
        self.exposures = exposures
        self.quantity = 0
        self.notices: dict[date, int] = {}
        self.abandoned = 0

    def is_empty(self) -> bool:
        return not (self.quantity or self.notices or self.abandoned)

    def add_to_exposure(self, contracts: int) -> None:
        amount = contracts * self.series.factor
        for exposure in self.exposures:
            exposure.net += amount if self.series.direction == BUY else -amount


class SeriesPositions:
    """Every account's position in one series."""

    def __init__(self, series: Series, future: FuturePositions) -> None:
        self.series = series
        self.future = future
        self.by_account: dict[str, Position] = {}

    def of(self, account: Account) -> Position:
        position = self.by_account.get(account.name)
        if position is None:
            position = Position(account, self.series, self.future.exposures_of(account))
            self.by_account[account.name] = position
        return position

    def by_name(self) -> list[Position]:
        """Sorted, because the order of `by_account` is not part of a snapshot."""
        return [self.by_account[name] for name in sorted(self.by_account)]

    def open_interest(self) -> int:
        return sum(max(position.quantity, 0) for position in self.by_account.values())


class Ledger:
    """One product's positions by futures month. A series' positions are kept with its market."""

    def __init__(self) -> None:
        self.futures: dict[Future, FuturePositions] = {}

    def future(self, underlying: Underlying) -> FuturePositions:
        positions = self.futures.get(underlying.future)
        if positions is None:
            positions = self.futures[underlying.future] = FuturePositions(underlying)
        return positions

    def all_futures(self) -> list[FuturePositions]:
        return [self.futures[future] for future in sorted(self.futures)]


def post_options(position: Position, change: int) -> None:
    position.quantity += change
    position.add_to_exposure(change)


def post_futures(future: FuturePositions, account: Account, change: int) -> None:
    quantity = future.quantities.pop(account.name, 0) + change
    if quantity:
        future.quantities[account.name] = quantity
    for exposure in future.exposures_of(account):
        exposure.net += change * ONE_FUTURE
