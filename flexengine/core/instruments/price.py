"""A price in the three forms that the core needs, and a band of prices."""

from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from mypy_extensions import i64


class Price:
    """A lawful price: in half ticks for the book, as it is quoted, and in dollars a contract."""

    def __init__(self, half_ticks: int, value: Decimal, dollars: Decimal) -> None:
        self.half_ticks: i64 = half_ticks
        self.value = value
        self.dollars = dollars


class Band(NamedTuple):
    low: Decimal
    high: Decimal
