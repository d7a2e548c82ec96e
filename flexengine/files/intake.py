"""Gathers what a file's rows say, whatever its layout, and keeps account of every row."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.prices import plain
from flexengine.contracts.product import Product
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future, Terms
from flexengine.core.clearing.retention import PRICES_KEPT
from flexengine.core.commands import MAX_IMPORT_ROWS, OptionRow, SettlementRow
from flexengine.core.setup import Setup
from flexengine.files.dates import AmbiguousDate, DateOrder
from flexengine.files.numbers import Numbers, is_blank, on_grid, without_noise
from flexengine.files.sheets import Row
from flexengine.inputs.problems import InputError

AS_WRITTEN = (Decimal(1),)
OTHER_PRODUCT = "a product that this venue does not trade"
NOT_DATA = "a title, heading or note"
NO_PRICE = "no settlement price"
EXPIRED = "an option that has expired"

_PROBLEMS_SHOWN = 10
# A cabinet price, which is half a tick.
_CABINET = ("CAB", "CABINET")
_FINAL_COMES_WITHIN = dt.timedelta(days=14)
_FACTOR_PLACES = Decimal("1e-6")


class ChoiceNeeded(InputError):
    """The file could be read if the caller gave `parameter`."""

    def __init__(self, parameter: str, message: str) -> None:
        super().__init__(message)
        self.parameter = parameter


class Skip(Exception):
    """The row is not for this venue. The argument is the reason."""


class Choices(NamedTuple):
    """What the caller says about the file. A history, for a back-test, has no `today`."""

    today: dt.date | None
    contract: Future | None
    date_order: DateOrder | None
    date: dt.date | None
    undated: dt.date | None
    # For a history: the product whose front month the file follows.
    product: str | None = None


class Prices(NamedTuple):
    """A future's cells. `scales` are the factors that may turn them into the product's unit."""

    settle: str
    highs: Sequence[str] = ()
    lows: Sequence[str] = ()
    scales: Sequence[Decimal] = AS_WRITTEN


class Intake:
    """What has been taken from one file so far, what has been skipped, and why."""

    def __init__(self, setup: Setup, choices: Choices) -> None:
        self.choices = choices
        self.schedules = {each.code: Schedule(each, setup.calendar) for each in setup.products}
        self.numbers = Numbers((), "")
        # Each with its row's number.
        self.settlements: dict[tuple[Future, dt.date], tuple[int, SettlementRow]] = {}
        self.options: dict[tuple[Terms, dt.date], tuple[int, OptionRow]] = {}
        self.skipped: dict[str, list[int]] = {}
        self.notes: list[str] = []
        # The rows and cells of options whose settlement could not be a price.
        self.unpriced: list[tuple[int, str]] = []
        self._row = 0

    def read(self, rows: Iterable[Row], read_row: Callable[[Row], None]) -> None:
        """`read_row` raises Skip, or a ValueError with the cause. All bad rows are told at once."""
        problems: list[str] = []
        for row in rows:
            self._row = row.number
            try:
                read_row(row)
            except Skip as skip:
                self.skipped.setdefault(str(skip), []).append(row.number)
            except AmbiguousDate as error:
                raise ChoiceNeeded("date_order", f"row {row.number}: {error}") from None
            except ChoiceNeeded:
                raise
            except ValueError as error:
                problems.append(f"row {row.number}: {error}")
        if len(problems) > _PROBLEMS_SHOWN:
            problems[_PROBLEMS_SHOWN:] = [f"bad rows in all: {len(problems):,}"]
        if problems:
            raise InputError(*problems)
        if max(len(self.settlements), len(self.options)) > MAX_IMPORT_ROWS:
            raise InputError(f"the limit is {MAX_IMPORT_ROWS:,} settlements, and as many options")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def settle(self, future: Future, day: dt.date, prices: Prices, final: bool | None) -> None:
        """Unless `final` says otherwise, a price soon after the last trading day is the final."""
        self._check_wanted(future, day)
        schedule = self.schedules[future.product]
        product, tick = schedule.product, schedule.product.futures.tick
        if final is None:
            if day > schedule.last_day(future) + _FINAL_COMES_WITHIN:
                raise Skip(f"{future} had stopped trading on {schedule.last_day(future)}")
            final = day > schedule.last_day(future)
        written = self._price(product, "settlement", prices.settle, prices.scales)
        price = on_grid(written, tick)
        # A cash settlement is an index's value, and keeps to no tick.
        if price is None and not final:
            raise ValueError(
                f"the settlement {plain(written):f} is off the tick: {future} moves in steps "
                f"of {tick}; only a final settlement may lie between them"
            )
        row = SettlementRow(
            future=str(future),
            date=day,
            price=price or without_noise(written),
            high=max(self._extremes(product, "high", prices.highs, prices.scales), default=None),
            low=min(self._extremes(product, "low", prices.lows, prices.scales), default=None),
            final=final,
        )
        first, earlier = self.settlements.setdefault((future, day), (self._row, row))
        if (earlier.price, earlier.final) != (row.price, row.final):
            raise ValueError(
                f"{future} settles at {row.price} on {day}, but row {first} has {earlier.price}"
                + ("" if earlier.final == row.final else ", and only one of them is final")
            )
        if earlier is not row:
            raise Skip("a repeat of an earlier row")

    def list_option(
        self, terms: Terms, day: dt.date, delta: str, settle: str, scale: Decimal = Decimal(1)
    ) -> None:
        """`scale` turns the settlement into the product's unit."""
        self._check_wanted(terms.future, day)
        price, today = self._option_price(terms, settle, scale), self.choices.today or day
        may_mark = price is not None and today - PRICES_KEPT <= day <= terms.expiry
        if terms.expiry < today and not may_mark:
            raise Skip(EXPIRED)
        row = OptionRow(series=str(terms), date=day, factor=self._factor(delta), price=price)
        first, earlier = self.options.setdefault((terms, day), (self._row, row))
        if earlier.factor != row.factor:
            raise ValueError(f"{terms} has a different risk factor for {day} in row {first}")
        if earlier.price is None and price is not None:
            self.options[terms, day] = self._row, row
        elif price not in (None, earlier.price):
            self.note(f"{terms} has two prices for {day}; that in row {first} was taken")
        if earlier is not row:
            raise Skip("a repeat of an earlier row")

    def in_range(
        self, product: Product, readings: list[Decimal], scales: Sequence[Decimal]
    ) -> Decimal | None:
        """The first reading that is a plausible price for the product."""
        lowest, highest = product.futures.lowest_price, product.futures.highest_price
        for number, scale in ((number, scale) for number in readings for scale in scales):
            if lowest <= number * scale <= highest:
                if scale != 1:
                    self.note(f"{product.name} was converted to {product.unit}")
                return number * scale
        return None

    def _check_wanted(self, future: Future, day: dt.date) -> None:
        if self.choices.contract not in (None, future):
            raise Skip(f"a contract other than {self.choices.contract}")
        if self.choices.date not in (None, day):
            raise Skip(f"a day other than {self.choices.date}")

    def _price(self, product: Product, what: str, text: str, scales: Sequence[Decimal]) -> Decimal:
        try:
            price = self.in_range(product, self.numbers.readings(text), scales)
        except ValueError as error:
            raise ValueError(f"the {what} {error}") from None
        if price is None:
            raise ValueError(
                f"the {what} {text} is in the wrong unit, or mistyped: {product.name} is quoted "
                f"in {product.unit}, from {product.futures.lowest_price} "
                f"to {product.futures.highest_price}"
            )
        return price

    def _extremes(
        self, product: Product, what: str, cells: Sequence[str], scales: Sequence[Decimal]
    ) -> list[Decimal]:
        """Vendors write 0 for a day with no trades."""
        given = [text for text in cells if not is_blank(text) and text.strip("0.,")]
        prices = [self._price(product, what, text, scales) for text in given]
        return [on_grid(price, product.futures.tick) or without_noise(price) for price in prices]

    def _option_price(self, terms: Terms, text: str, scale: Decimal) -> Decimal | None:
        """A cell that is no price stops nothing: the row still lists its strike, and is noted."""
        product = self.schedules[terms.future.product].product
        if text.upper() in _CABINET:
            return plain(product.premium.half_tick)
        if is_blank(text):
            return None
        try:
            readings = [each * scale for each in self.numbers.readings(text)]
        except ValueError:
            readings = []
        most = terms.strike if terms.right == "P" else product.futures.highest_price
        price = next((each for each in readings if 0 <= each <= most), None)
        if price is None:
            self.unpriced.append((self._row, text))
            return None
        return on_grid(price, product.premium.half_tick) or without_noise(price)

    def _factor(self, delta: str) -> Decimal | None:
        """A put's delta is negative, and its risk factor is not."""
        if is_blank(delta):
            return None
        try:
            factor = without_noise(min(map(abs, self.numbers.readings(delta))))
        except ValueError as error:
            raise ValueError(f"the risk factor {error}") from None
        if factor > 1:
            raise ValueError(f"the risk factor {delta} should be from 0 to 1, or a delta")
        return plain(factor.quantize(_FACTOR_PLACES))


def check_month(schedule: Schedule, future: Future) -> None:
    if not schedule.has_future(future):
        months = " ".join(schedule.product.futures.months)
        raise ValueError(f"there is no future {future}; {future.product}'s months are {months}")
