"""A price in the three forms that the core needs, and a band of prices."""

from decimal import Decimal
from typing import TYPE_CHECKING, Final, NamedTuple

from flexengine.contracts.prices import EXACT

if TYPE_CHECKING:
    from mypy_extensions import i64

_MOST_SIZES: Final = 16


class Price:
    """A lawful price: in half ticks for the book, as it is quoted, and in dollars a contract."""

    def __init__(self, half_ticks: int, value: Decimal, dollars: Decimal) -> None:
        self.half_ticks: i64 = half_ticks
        self.value = value
        self.dollars = dollars
        self._premiums: dict[int, Decimal] = {}

    def premium(self, quantity: int) -> Decimal:
        """The dollars for this many contracts. Sizes recur, and a Decimal is slow to multiply."""
        premium = self._premiums.get(quantity)
        if premium is None:
            premium = EXACT.multiply(self.dollars, quantity)
            if len(self._premiums) < _MOST_SIZES:
                self._premiums[quantity] = premium
        return premium


class Band(NamedTuple):
    low: Decimal
    high: Decimal
