"""A product is data. This is the shape of the files in `products/`."""

import re
from calendar import FRIDAY
from datetime import date, time
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from flexengine.contracts.prices import EXACT, Positive
from flexengine.contracts.symbols import MONTH_CODES, ProductCode
from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR
from flexengine.inputs.problems import InputError, Problem


def _chicago_time(clock: time) -> time:
    if clock.tzinfo:
        raise ValueError("should be a Chicago time with no offset, such as 08:30")
    return clock


def _two_digit_hour(value: object) -> object:
    return f"0{value}" if isinstance(value, str) and value[1:2] == ":" else value


def _month_codes(text: str) -> str:
    if not re.fullmatch(f"[{MONTH_CODES}]{{1,12}}", text):
        raise ValueError(f"should be month codes from {MONTH_CODES}, with nothing between them")
    return text


def _contract_key(text: str) -> str:
    try:
        day = date.fromisoformat(text if len(text) > len("2027-02") else f"{text}-01")
    except ValueError:
        day = None
    if day is None or text not in (f"{day:%Y-%m}", str(day) if day.weekday() == FRIDAY else None):
        raise ValueError("should be a month such as 2027-02, or a weekly's Friday")
    return text


TimeOfDay = Annotated[time, BeforeValidator(_two_digit_hour), AfterValidator(_chicago_time)]
# Its name in release 1.0.0.
Clock = TimeOfDay
Day = Annotated[date, Field(ge=date(FIRST_YEAR, 1, 1), le=date(LAST_YEAR, 12, 31))]
Kind = Literal["future", "regular", "serial", "weekly"]
Count = Annotated[int, Field(ge=1, le=1_000_000_000)]
Minutes = Annotated[int, Field(ge=0, le=720)]
BusinessDayCount = Annotated[int, Field(ge=0, le=5)]
ContractKey = Annotated[str, AfterValidator(_contract_key)]

ExpiryRule = Literal[
    "last_business_day",
    "tenth_business_day",
    "business_day_before_the_16th",
    "day_before_usda_price",
    "first_friday_or_day_before",
    "first_open_friday",
    "end_of_month_before",
]


class Data(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class ShortDay(Data):
    """A yearly early close or, with no `closes`, a yearly closure. The last that applies wins."""

    day: Literal["day_after_thanksgiving", "christmas_eve"]
    closes: TimeOfDay | None = None
    since: int = FIRST_YEAR


class Hours(Data):
    rule: str | None = None
    opens: TimeOfDay
    closes: TimeOfDay
    short_days: tuple[ShortDay, ...] = ()
    closed: tuple[Day, ...] = ()
    open: tuple[Day, ...] = ()
    early_closes: dict[Day, TimeOfDay] = {}

    @model_validator(mode="after")
    def _opens_first(self) -> Self:
        if self.opens >= self.closes:
            raise ValueError(f"opens ({self.opens}) should be before closes ({self.closes})")
        return self


class Premium(Data):
    rule: str | None = None
    # The bound keeps every price, counted in half ticks, within 60 bits.
    tick: Annotated[Positive, Field(ge=Decimal("0.000000001"))]

    @property
    def half_tick(self) -> Decimal:
        return EXACT.divide(self.tick, 2)


class Futures(Data):
    months: Annotated[str, AfterValidator(_month_codes)]
    listed: Annotated[int, Field(ge=1, le=120)]
    last_day: ExpiryRule
    last_time: TimeOfDay
    tick: Positive
    lowest_price: Positive
    highest_price: Positive

    @model_validator(mode="after")
    def _lowest_first(self) -> Self:
        if self.lowest_price >= self.highest_price:
            message = f"should be below highest_price ({self.highest_price})"
            raise InputError(Problem(("lowest_price",), message))
        return self


class Options(Data):
    rule: str | None = None
    expiry: ExpiryRule | Literal["with_future"]
    serial_expiry: ExpiryRule | None = None
    weeklies: Annotated[int, Field(ge=0, le=26)] = 0
    last_time: TimeOfDay
    extended_by_closure: bool = False
    volatility: Annotated[Positive, Field(le=10)] | None = None


class Band(Data):
    """Strikes every `step`, kept `width` beyond the future's prices.

    `follow` tracks sales, bids, offers and settlements. `follow_sales` starts at the nearest
    strike and ignores settlements. `percent` is each day's range, `width` percent round the
    at-the-money strike. `fill` covers whatever range the bands before it have listed.
    """

    method: Literal["follow", "follow_sales", "percent", "fill"] = "follow"
    step: Positive
    width: Positive | None = None
    nearest: Count | None = None

    @model_validator(mode="after")
    def _has_width(self) -> Self:
        if (self.width is None) != (self.method == "fill"):
            raise ValueError("width is needed by every method but 'fill', which takes none")
        return self


class Strikes(Data):
    rule: str | None = None
    regular: Annotated[tuple[Band, ...], Field(min_length=1)]
    weekly: tuple[Band, ...] = ()

    @property
    def finest_step(self) -> Decimal:
        return min(band.step for band in self.regular + self.weekly)


class StepDown(Data):
    """The lower limit of the expiring month, and when it starts."""

    contracts: Count
    starts: Literal["after_business_day", "first_day_of_month", "before_last_trading_days"]
    days: Annotated[int, Field(ge=1, le=15)] = 5


class Limits(Data):
    rule: str | None = None
    contracts: Count | None = None
    expiring: StepDown | None = None


class Exercise(Data):
    rule: str | None = None
    deadline: TimeOfDay = time(19)
    on_expiry_day: bool = True
    contrary_days: BusinessDayCount = 0
    corrections: bool = True
    against: Literal["expiry_settlement", "final_settlement"] = "expiry_settlement"
    marked_after_days: BusinessDayCount = 0


class Flexible(Data):
    permitted: bool = False
    strike_step: Positive
    highest_strike: Positive
    minimum: Count = 10
    interval_seconds: Annotated[int, Field(ge=1, le=14_400)] = 300
    minutes_after_open: Minutes = 10
    minutes_before_close: Minutes = 30
    contrary_days: BusinessDayCount = 0


class Product(Data):
    code: ProductCode
    name: Annotated[str, Field(min_length=1, max_length=100)]
    chapter: str
    size: str
    unit: str
    dollars_per_point: Positive
    terms_rule: str | None = None
    hours: Hours
    premium: Premium
    futures: Futures
    options: Options
    strikes: Strikes
    limits: Limits = Field(default_factory=Limits)
    exercise: Exercise = Field(default_factory=Exercise)
    flexible: Flexible
    # By contract month ("2027-02") or, for a weekly, by its Friday ("2027-01-15").
    last_trading_days: dict[Kind, dict[ContractKey, Day]] = {}

    @model_validator(mode="after")
    def _strikes_are_countable(self) -> Self:
        if EXACT.divide(self.futures.highest_price, self.strikes.finest_step) > 100_000:
            raise ValueError("the finest strike step is too small for futures.highest_price")
        for band in self.strikes.regular + self.strikes.weekly:
            widest = 100 if band.method == "percent" else self.futures.highest_price
            if band.width is not None and band.width > widest:
                raise InputError(Problem(("strikes",), f"a band's width may be at most {widest}"))
        return self

    @model_validator(mode="after")
    def _weeklies_have_strikes(self) -> Self:
        if self.options.weeklies and not self.strikes.weekly:
            raise InputError(Problem(("options", "weeklies"), "needs a band in strikes.weekly"))
        return self

    def rule(self, number: str) -> str:
        """A flexible rule's full number; those are numbered alike in every chapter."""
        return self.chapter + number
