"""What falls due, and when. Timers are state: they follow from the rest of it."""

from datetime import UTC, datetime
from typing import Final

from sortedcontainers import SortedList

# Kinds, in the order in which they fire at one moment. A session change comes before an
# interval's end, so an interval that ends at the close lapses.
MIDNIGHT: Final = 0
SESSION_CHANGE: Final = 1
INTERVAL_END: Final = 2
REPORT_LAPSE: Final = 3
CLEARING_RUN: Final = 4
DELAYED_EXPIRY: Final = 5

NEVER: Final = datetime.max.replace(tzinfo=UTC)

# When, kind, a number that breaks ties, and the product or instrument.
Timer = tuple[datetime, int, int, str]


class Timers:
    """The timers that have yet to fire, soonest first."""

    def __init__(self) -> None:
        self._timers: SortedList[Timer] = SortedList()
        self.next_due = NEVER
        self.intervals = 0
        # Nothing is due by this moment. It spares the commands of one frame a comparison each.
        self.clear_at: datetime | None = None

    def add(self, timer: Timer) -> None:
        self._timers.add(timer)
        self.clear_at = None
        self._refresh(timer, 1)

    def remove(self, timer: Timer) -> None:
        self._timers.remove(timer)
        self._refresh(timer, -1)

    def pop(self) -> Timer:
        timer = self._timers.pop(0)
        self._refresh(timer, -1)
        return timer

    def _refresh(self, timer: Timer, change: int) -> None:
        if timer[1] == INTERVAL_END:
            self.intervals += change
        self.next_due = self._timers[0][0] if self._timers else NEVER
