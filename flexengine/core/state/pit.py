"""Everything about one product. Products share nothing, not even limits."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.calendar import Calendar
from flexengine.contracts.product import Product
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future
from flexengine.core.commands import Side
from flexengine.core.events import SessionState, Trade, WindowState
from flexengine.core.state.book import Tick
from flexengine.core.state.series import Rfq, Series
from flexengine.core.state.underlying import Underlying


class Deal(NamedTuple):
    """What the two reports of a voice trade must agree on."""

    series: str
    buyer: str
    seller: str
    quantity: int
    price: Decimal


class Report(NamedTuple):
    seq: int
    account: str
    id: str
    side: Side
    traded_at: datetime
    deal: Deal


class Pit:
    def __init__(self, product: Product, calendar: Calendar, cleared_through: date) -> None:
        self.code = product.code
        self.product = product
        self.schedule = Schedule(product, calendar)
        self.ticks: dict[Decimal, Tick] = {}
        self.underlyings: dict[Future, Underlying] = {}
        self.series: dict[str, Series] = {}
        self.queue: dict[int, Rfq] = {}
        self.reports: dict[Deal, list[Report]] = {}
        # Those that can still be busted, by number.
        self.trades: dict[int, Trade] = {}
        self.risk_factors: dict[str, dict[date, Decimal]] = {}
        self.exemptions: dict[str, int] = {}
        self.closures: set[date] = set()
        # The closures on which the market failed to open, rather than shut early.
        self.unopened: set[date] = set()
        self.halted = False
        # Halted by an official, or by the venue's downtime.
        self.paused = False
        self.session: SessionState = "closed"
        self.window: WindowState = "shut"
        self.cleared_through = cleared_through

    def trades_on(self, day: date) -> bool:
        return day in self.schedule.days and day not in self.closures

    def last_day(self, expiry: date) -> date:
        """Rules 201A01.I and 201A31.I: lumber options outlive an expiry day that fails to open."""
        if self.product.options.extended_by_closure:
            while expiry in self.unopened:
                expiry = self.schedule.days.add(expiry, 1)
        return expiry

    def window_opens(self, day: date) -> datetime:
        """Rule 34."""
        wait = timedelta(minutes=self.product.flexible.minutes_after_open)
        return self.schedule.days.opens(day) + wait

    def window_shuts(self, closes: datetime) -> datetime:
        """Rule 34."""
        return closes - timedelta(minutes=self.product.flexible.minutes_before_close)

    def limit(self, future: Future, now: datetime) -> int | None:
        """Rule 01.F."""
        limits = self.product.limits
        steps_down = self.schedule.step_down(future)
        if limits.expiring is None or steps_down is None or now < steps_down:
            return limits.contracts
        return min(limits.expiring.contracts, limits.contracts or limits.expiring.contracts)

    def underlying(self, future: Future, now: datetime) -> Underlying:
        if future not in self.underlyings:
            self.underlyings[future] = Underlying(future, self, self.limit(future, now))
        return self.underlyings[future]

    def all_underlyings(self) -> list[Underlying]:
        return [self.underlyings[future] for future in sorted(self.underlyings)]

    def all_series(self) -> list[Series]:
        return [self.series[symbol] for symbol in sorted(self.series)]

    def all_reports(self) -> list[Report]:
        return sorted(report for same in self.reports.values() for report in same)
