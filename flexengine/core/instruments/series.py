"""A series: all the options with the same terms."""

import sys
from datetime import date, datetime
from decimal import Decimal
from typing import Final

from flexengine.contracts.prices import EXACT
from flexengine.contracts.symbols import Terms
from flexengine.contracts.times import at
from flexengine.core.book.order_book import BUY, SELL
from flexengine.core.instruments.product_state import ProductState, Underlying

# Futures equivalents are whole numbers of these parts of one future.
ONE_FUTURE: Final = 100_000_000


class Series:
    """An option's terms, and what follows from them. It is `standard` if it is listed."""

    def __init__(self, terms: Terms, underlying: Underlying, standard: bool) -> None:
        self.symbol = sys.intern(str(terms))
        self.terms = terms
        self.underlying = underlying
        self.product: ProductState = underlying.product
        # The side of the futures market that a long position is on.
        self.direction = BUY if terms.right == "C" else SELL
        # Today's risk factor (rule 01.F), in parts of one future.
        self.factor = ONE_FUTURE
        self.standard = standard
        self.minimum = 1 if standard else self.product.spec.flexible.minimum
        self.first_opened: date | None = None
        self.awaiting_settlement = False
        # Its clearing run has been, but left it unfinished because the venue had been down.
        self.delayed = False

    def last_day(self) -> date:
        return self.product.last_day(self.terms.expiry)

    def closes(self, day: date) -> datetime:
        closes = self.product.schedule.future_closes(self.terms.future, day)
        if self.standard and day == self.last_day():
            return min(closes, at(day, self.product.spec.options.last_time))
        return closes

    def expiry_price(self) -> Decimal | None:
        """The futures price that decides whether it expires in the money, once that is known."""
        return expiry_price(self.underlying, self.last_day())


def expiry_price(underlying: Underlying, last_day: date) -> Decimal | None:
    product = underlying.product
    with_future = last_day >= product.schedule.last_day(underlying.future)
    if product.spec.exercise.against == "final_settlement" and with_future:
        return underlying.final_price
    return underlying.settlements.get(last_day)


def exercise_value(terms: Terms, future: Decimal) -> Decimal:
    """What exercising gains at this futures price. It is zero unless the option is in the money."""
    gain = EXACT.subtract(future, terms.strike)
    return max(gain if terms.right == "C" else gain.copy_negate(), Decimal(0))
