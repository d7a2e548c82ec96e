"""The ledger of options and futures. Nothing else writes a position.

Every change goes through `post_options` or `post_futures`, which keep the exposures in step.
"""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.symbols import Future
from flexengine.core.book.order_book import BUY
from flexengine.core.events import MarkSource, NoticeKind
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.instruments.series import ONE_FUTURE, Series
from flexengine.core.positions.account import Account
from flexengine.core.positions.exposure import NO_LIMIT, Exposure


class Notice(NamedTuple):
    """An exercise notice for the run of `day`, or a contrary instruction given on that day.

    One that clearing set, as a correction, has no `id`.
    """

    id: str | None
    kind: NoticeKind
    day: date
    quantity: int


class ExercisedFutures(NamedTuple):
    """Futures from an exercise, which the settlement of `day` marks (rule 02.B)."""

    account: str
    series: str
    quantity: int
    strike: Decimal
    day: date


class MarkedFutures(NamedTuple):
    futures: ExercisedFutures
    settlement: Decimal


class ClosedFutures(NamedTuple):
    """A position that was closed when its future expired."""

    account: str
    quantity: int
    price: Decimal | None


class Mark(NamedTuple):
    """A series' settlement price for one day."""

    price: Decimal
    source: MarkSource


class FuturePositions:
    """Every account's position in one future, and every owner's exposure in that month.

    It also remembers what clearing has done at that future's prices, in case one is corrected.
    """

    def __init__(self, underlying: Underlying) -> None:
        self.underlying = underlying
        self.quantities: dict[str, int] = {}
        self.unmarked: list[ExercisedFutures] = []
        self.marked: list[MarkedFutures] = []
        self.closed: list[ClosedFutures] = []
        # The days whose settlement has been reported missing.
        self.missing: set[date] = set()
        # Each day's marks by series. None is a mark that still waits for a price.
        self.marks: dict[date, dict[str, Mark | None]] = {}
        # The price that decided each expiry, by series.
        self.expiry_prices: dict[str, Decimal] = {}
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
        self.quantity = 0
        # Oldest first.
        self.notices: list[Notice] = []
        # One for each owner. Few accounts have a second, and a list costs cache misses.
        self._exposure = exposures[0]
        self._further_exposures = exposures[1:] or None

    def set_exposures(self, exposures: list[Exposure]) -> None:
        self._exposure, self._further_exposures = exposures[0], exposures[1:] or None

    def noticed(self, kind: NoticeKind) -> int:
        return sum([notice.quantity for notice in self.notices if notice.kind == kind])

    def is_empty(self) -> bool:
        return not (self.quantity or self.notices)

    def add_to_exposure(self, contracts: int) -> None:
        # Compiled code multiplies quickly only when both numbers are positive.
        amount = abs(contracts) * self.series.factor
        is_long = (contracts > 0) == (self.series.direction == BUY)
        change = amount if is_long else -amount
        self._exposure.net += change
        if self._further_exposures is not None:
            for exposure in self._further_exposures:
                exposure.net += change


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
