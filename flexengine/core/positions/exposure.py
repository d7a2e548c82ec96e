"""The running totals that position limits are checked against."""

from decimal import Decimal
from typing import Final

from flexengine.contracts.prices import EXACT, plain
from flexengine.core.book.order_book import BUY, SELL
from flexengine.core.instruments.series import ONE_FUTURE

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


def in_futures(parts: int) -> Decimal:
    return plain(EXACT.divide(parts, ONE_FUTURE))
