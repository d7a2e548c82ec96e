"""The whole venue's state, and the events of the step in progress."""

from datetime import datetime
from hashlib import blake2b
from typing import TYPE_CHECKING

from flexengine.core.events import Event
from flexengine.core.setup import Setup
from flexengine.core.state.accounts import Account
from flexengine.core.state.pit import Pit
from flexengine.core.state.receipts import Receipts
from flexengine.core.state.series import Series
from flexengine.core.state.timers import Timers

if TYPE_CHECKING:
    from mypy_extensions import i64


class Floor:
    def __init__(self, setup: Setup, now: datetime) -> None:
        self.setup = setup
        self.max_live_orders: i64 = setup.max_live_orders
        self.now = now
        self.today = now.date()
        self.stopped = False
        self.seq: i64 = 0
        self.last_rfq = 0
        self.last_order: i64 = 0
        self.last_trade = 0
        self.accounts: dict[str, Account] = {}
        self.pits: dict[str, Pit] = {}
        self.series: dict[str, Series] = {}
        self.timers = Timers()
        self.receipts = Receipts()
        self.events: list[Event] = []

    def next_seq(self) -> int:
        self.seq += 1
        return self.seq

    def emit(self, event: Event) -> None:
        self.events.append(event)

    def keep(self, series: Series) -> None:
        if not series.kept:
            series.kept = True
            self.series[series.symbol] = series.pit.series[series.symbol] = series
            for holding in series.holdings.values():
                holding.account.holdings[series.symbol] = holding

    def drop(self, series: Series) -> None:
        series.kept = False
        del self.series[series.symbol], series.pit.series[series.symbol]
        for holding in series.holdings.values():
            del holding.account.holdings[series.symbol]

    def lot(self, *names: str) -> int:
        """A random number that depends on the seed and these names alone, never on arrival."""
        text = "\0".join([str(self.setup.seed), *names])
        return int.from_bytes(
            blake2b(text.encode(errors="replace"), digest_size=16).digest(), "big"
        )
