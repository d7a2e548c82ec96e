"""A series: all the options with the same terms."""

import sys
from datetime import date, datetime
from typing import Final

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

    def last_day(self) -> date:
        return self.product.last_day(self.terms.expiry)

    def closes(self, day: date) -> datetime:
        closes = self.product.schedule.future_closes(self.terms.future, day)
        if self.standard and day == self.last_day():
            return min(closes, at(day, self.product.spec.options.last_time))
        return closes
