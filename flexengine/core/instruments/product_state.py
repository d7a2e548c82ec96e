"""A product and its futures months, as they stand today."""

from __future__ import annotations

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from flexengine.contracts.calendar import Calendar
from flexengine.contracts.product import Product
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future, Terms
from flexengine.core.events import SessionState, WindowState
from flexengine.core.instruments.price import Band, Price
from flexengine.pricing.surface import Surface

if TYPE_CHECKING:
    from mypy_extensions import i64


class ProductState:
    """One product's terms (`spec`), its session, and what clearing and officials have set in it."""

    def __init__(self, spec: Product, calendar: Calendar, cleared_through: date) -> None:
        self.code = spec.code
        self.spec = spec
        self.schedule = Schedule(spec, calendar)
        # The premiums that have been found lawful.
        self.prices: dict[Decimal, Price] = {}
        self.underlyings: dict[Future, Underlying] = {}
        self.risk_factors: dict[str, dict[date, Decimal]] = {}
        self.exemptions: dict[str, int] = {}
        self.closures: set[date] = set()
        # The closures on which the market failed to open, rather than shut early.
        self.unopened: set[date] = set()
        self.halted = False
        # Halted by an official, or by the venue's downtime.
        self.paused = False
        # The times today at which `halted` changed.
        self.halt_changes: list[datetime] = []
        # Bounds that instruments have cached hold while these stay the same: see `valuation.bands`.
        self.band_version: i64 = 0
        self.inner_band_version: i64 = 0
        self.session: SessionState = "closed"
        self.window: WindowState = "shut"
        self.cleared_through = cleared_through
        # After downtime, no series is finished before this time.
        self.expiry_delayed_until: datetime | None = None

    def trades_on(self, day: date) -> bool:
        return day in self.schedule.days and day not in self.closures

    def last_day(self, expiry: date) -> date:
        """Rules 201A01.I and 201A31.I: lumber options outlive an expiry day that fails to open."""
        if self.spec.options.extended_by_closure:
            while expiry in self.unopened:
                expiry = self.schedule.days.add(expiry, 1)
        return expiry

    def window_opens(self, day: date) -> datetime:
        """Rule 34."""
        wait = timedelta(minutes=self.spec.flexible.minutes_after_open)
        return self.schedule.days.opens(day) + wait

    def window_shuts(self, closes: datetime) -> datetime:
        """Rule 34."""
        return closes - timedelta(minutes=self.spec.flexible.minutes_before_close)

    def position_limit(self, future: Future, now: datetime) -> int | None:
        """Rule 01.F."""
        limits = self.spec.limits
        steps_down = self.schedule.step_down(future)
        if limits.expiring is None or steps_down is None or now < steps_down:
            return limits.contracts
        return min(limits.expiring.contracts, limits.contracts or limits.expiring.contracts)

    def underlying(self, future: Future, now: datetime) -> Underlying:
        if future not in self.underlyings:
            self.underlyings[future] = Underlying(future, self, self.position_limit(future, now))
        return self.underlyings[future]

    def all_underlyings(self) -> list[Underlying]:
        return [self.underlyings[future] for future in sorted(self.underlyings)]


class PriceRange(NamedTuple):
    """The extremes that a band of strikes has followed since the settlement it began from."""

    since: date
    low: Decimal
    high: Decimal


class OptionMonth:
    """The standard options with one expiry. Each strike is a put and a call."""

    def __init__(self) -> None:
        self.strikes: set[Decimal] = set()
        # By the band's place in the product file.
        self.ranges: dict[int, PriceRange] = {}


class Underlying:
    """One futures month: its prices, and the options that are listed on it."""

    def __init__(self, future: Future, product: ProductState, position_limit: int | None) -> None:
        self.future = future
        self.symbol = str(future)
        self.product = product
        self.position_limit = position_limit
        self.settlements: dict[date, Decimal] = {}
        self.final_price: Decimal | None = None
        self.final_day: date | None = None
        self.last_price: Decimal | None = None
        self.last_price_day: date | None = None
        self.option_settlements: dict[date, dict[str, Decimal]] = {}
        # These four follow from the rest, and are worked out when first needed.
        self.surfaces: dict[date, Surface] = {}
        self.inner_band_price: Decimal | None = None
        self.inner_bands: dict[str, Band | None] = {}
        self.bands_to_prepare: list[Terms] | None = None
        # What the strikes have yet to follow, by day.
        self.new_settlements: set[date] = set()
        self.new_sales: dict[date, tuple[Decimal, Decimal]] = {}
        self.corrected_days: set[date] = set()
        self.months: dict[date, OptionMonth] = {}

    def settled_before(self, day: date) -> date | None:
        earlier = [each for each in self.settlements if each < day]
        return max(earlier) if earlier else None

    def latest_settlement(self) -> Decimal | None:
        return self.settlements[max(self.settlements)] if self.settlements else None

    def closing_price(self) -> Decimal | None:
        return self.final_price or self.latest_settlement()

    def record_price(self, day: date, price: Decimal) -> None:
        low, high = self.new_sales.get(day, (price, price))
        self.new_sales[day] = (min(low, price), max(high, price))

    def lists(self, expiry: date, strike: Decimal) -> bool:
        month = self.months.get(expiry)
        return month is not None and strike in month.strikes

    def month(self, expiry: date) -> OptionMonth:
        if expiry not in self.months:
            self.months[expiry] = OptionMonth()
        return self.months[expiry]
