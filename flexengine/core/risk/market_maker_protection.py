"""Market-maker protection: an account's quotes are pulled once they trade too much too fast."""

from collections import deque
from datetime import datetime, timedelta
from decimal import Decimal

from flexengine.contracts.prices import EXACT
from flexengine.core.instruments.series import ONE_FUTURE


class Protection:
    """A market maker's bounds on what its quotes in one product may trade within a window."""

    def __init__(
        self, window_seconds: Decimal, max_quantity: int | None, max_delta: Decimal | None
    ) -> None:
        self.window_seconds = window_seconds
        self.window = timedelta(microseconds=int(EXACT.multiply(window_seconds, 1_000_000)))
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
        most = self.max_delta
        return most is not None and abs(self.delta) >= EXACT.multiply(most, ONE_FUTURE)

    def times_below_bounds(self, quantity: int, delta: int, most: int) -> int:
        """How often, up to `most`, this much more can trade either way and reach no bound."""
        if self.max_quantity is not None:
            most = min(most, (self.max_quantity - 1 - self.quantity) // quantity)
        if self.max_delta is not None and delta:
            bound = int(EXACT.multiply(self.max_delta, ONE_FUTURE))
            most = min(most, (bound - 1 - abs(self.delta)) // delta)
        return most

    def forget_through(self, moment: datetime) -> None:
        while self.fills and self.fills[0][0] <= moment:
            _, quantity, delta = self.fills.popleft()
            self.quantity -= quantity
            self.delta -= delta
