"""What the engine shows of its state, in the full view. Audiences get less.

Some views are stored with each day's closing, so a field added later needs a default.
"""

import datetime as dt
from decimal import Decimal
from typing import Literal

import msgspec

from flexengine.contracts.product import Kind
from flexengine.contracts.symbols import Right, Style
from flexengine.core.commands import Side
from flexengine.core.events import MarkSource, NoticeKind, Rejected, SessionState, WindowState
from flexengine.core.setup import Role

Phase = Literal["closed", "interval", "open"]
VolatilitySource = Literal["settlements", "product"]
Outcome = Literal[
    "refused", "repeat", "new_series", "starts_interval", "joins_interval", "series_open", "valid"
]


class View(msgspec.Struct, kw_only=True, gc=False):
    pass


class FutureView(View, kw_only=True):
    future: str
    last_day: dt.date
    # The latest expiry that a flexible option may have.
    latest_expiry: dt.date
    settlement: Decimal | None
    settled_on: dt.date | None
    # The latest sale, bid, offer or settlement.
    price: Decimal | None
    limit: int | None
    window_shuts: dt.datetime | None


class ProductView(View, kw_only=True):
    """The times are today's, and None if the product does not trade today."""

    product: str
    name: str
    chapter: str
    size: str
    unit: str
    dollars_per_point: Decimal
    tick: Decimal
    half_tick: Decimal
    volatility: Decimal | None
    flexible: bool
    minimum: int
    strike_step: Decimal
    highest_strike: Decimal
    interval_seconds: int
    session: SessionState
    window: WindowState
    halted: bool
    opens: dt.datetime | None
    closes: dt.datetime | None
    window_opens: dt.datetime | None
    window_shuts: dt.datetime | None
    futures: list[FutureView]


class ListingView(View, kw_only=True):
    """A standard option month. A serial has no strikes until an official lists one."""

    future: str
    expiry: dt.date
    kind: Kind
    strikes: list[Decimal]


class BookView(View, kw_only=True):
    """Levels are price and total quantity, best first.

    In an interval, `responses` counts the accounts with an order or quote besides their RFQ's.
    """

    series: str
    phase: Phase
    bids: list[tuple[Decimal, int]]
    asks: list[tuple[Decimal, int]]
    responses: int
    indicative_price: Decimal | None
    indicative_quantity: int


class SeriesView(View, kw_only=True):
    """An interval has `ends_at` while it runs, and `milliseconds_left` while it is halted."""

    series: str
    product: str
    future: str
    expiry: dt.date
    strike: Decimal
    right: Right
    style: Style
    standard: bool
    minimum: int
    phase: Phase
    ends_at: dt.datetime | None
    milliseconds_left: int | None
    opened_at: dt.datetime | None
    last_price: Decimal | None
    volume: int
    open_interest: int
    risk_factor: Decimal
    last_day: dt.date
    exercise_until: dt.datetime
    contrary_until: dt.datetime
    awaiting_settlement: bool
    # Whether an exercise notice, and a contrary instruction, would be in time now.
    may_exercise: bool = False
    may_abandon: bool = False


class ValueView(View, kw_only=True):
    """What one contract is worth now, and what that rests on.

    `premium` is the value in dollars. `vega` is for one point of volatility, and `theta` for one
    calendar day. Safeguards ask no question about a price from `band_low` to `band_high`.

    A strategy's figures are the sums over its `legs`, and its delta includes any hedge. Each leg
    says what it rests on, for one bought contract, so the strategy leaves those fields empty.
    """

    series: str
    value: Decimal
    premium: Decimal
    delta: Decimal
    gamma: Decimal
    vega: Decimal
    theta: Decimal
    interest_rate: Decimal
    volatility_source: VolatilitySource
    volatility: Decimal | None = None
    volatility_date: dt.date | None = None
    future: str | None = None
    futures_price: Decimal | None = None
    futures_price_date: dt.date | None = None
    days: Decimal | None = None
    model: Literal["black_76", "barone_adesi_whaley"] | None = None
    band_low: Decimal | None = None
    band_high: Decimal | None = None
    legs: "list[ValueView]" = []


class SmilePoint(View, kw_only=True):
    """It is `settled` if an option with this strike and expiry has a settlement of its own."""

    strike: Decimal
    volatility: Decimal
    settled: bool


class SmileView(View, kw_only=True):
    """The volatility of one future's options with one expiry, by strike."""

    future: str
    expiry: dt.date
    futures_price: Decimal | None
    volatility_source: VolatilitySource
    volatility_date: dt.date | None
    points: list[SmilePoint]


class MarkView(View, kw_only=True):
    """The latest settlement price of a series that has open interest."""

    series: str
    date: dt.date
    price: Decimal
    source: MarkSource


class LegView(View, kw_only=True):
    """`ratio` is negative for an option that the strategy's buyer sells."""

    series: str
    ratio: int


class StrategyView(View, kw_only=True):
    """`hedge_delta` is negative if the buyer sells futures. A `flexible` one opens by RFQ."""

    series: str
    product: str
    legs: list[LegView]
    hedge_future: str | None
    hedge_delta: Decimal | None
    hedge_price: Decimal | None
    flexible: bool
    minimum: int
    phase: Phase
    ends_at: dt.datetime | None
    milliseconds_left: int | None
    opened_at: dt.datetime | None
    last_price: Decimal | None
    volume: int


class RfqView(View, kw_only=True):
    """RFQs with the same `rank` are equal."""

    rfq: int
    series: str
    product: str
    quantity: int
    side: Side | None
    state: Literal["queued", "accepted"]
    rank: int
    before_open: bool
    submitted_at: dt.datetime
    account: str | None
    id: str | None
    price: Decimal | None
    official: str | None
    # These four are private, like `price`. An RFQ that has `executed` takes no further limit.
    limit: Decimal | None = None
    limit_side: Side | None = None
    all_or_none: bool = False
    executed: bool = False


class OrderView(View, kw_only=True):
    order: int
    account: str
    id: str
    series: str
    side: Side
    price: Decimal
    quantity: int
    remaining: int
    quote: bool
    post_only: bool
    rfq: int | None


class PositionView(View, kw_only=True):
    """`symbol` is a series or a future."""

    account: str
    symbol: str
    quantity: int


class ValuedPosition(View, kw_only=True):
    """A position with its cost and its worth. Whatever has no price yet is null."""

    account: str
    symbol: str
    quantity: int
    average_cost: Decimal | None
    mark: Decimal | None
    value: Decimal | None
    profit: Decimal | None
    delta: Decimal | None
    may_exercise: bool
    may_abandon: bool


class LimitView(View, kw_only=True):
    """In futures equivalents."""

    owner: str
    future: str
    net: Decimal
    working_long: Decimal
    working_short: Decimal
    limit: int | None
    breached: bool


class ReportView(View, kw_only=True):
    """A report of a voice trade, waiting for the counterparty's."""

    account: str
    id: str
    series: str
    side: Side
    counterparty: str
    quantity: int
    price: Decimal
    traded_at: dt.datetime


class OpenNotice(View, kw_only=True):
    """A notice that `cancel_notice` can withdraw `until` its deadline."""

    id: str
    notice: NoticeKind
    quantity: int
    until: dt.datetime


class NoticeView(View, kw_only=True):
    """Instructions that a clearing run has yet to act on."""

    account: str
    series: str
    exercise: int
    abandon: int
    notices: list[OpenNotice] = []


class ProtectionView(View, kw_only=True):
    product: str
    window_seconds: Decimal
    max_quantity: int | None
    max_delta: Decimal | None
    tripped: bool


class AccountView(View, kw_only=True):
    account: str
    role: Role
    owners: list[str]
    member: str | None
    removed: bool
    suspended: bool
    cancel_on_disconnect: bool
    protections: list[ProtectionView]


class PreviewFill(View, kw_only=True):
    price: Decimal
    quantity: int


class Preview(View, kw_only=True):
    """What a command would do if it were sent now. `queued` means that an RFQ would wait.

    `fills` are what a limit or an order would get from the book as it stands, and `premium` is
    their dollars. The average is rounded to six decimal places.
    """

    outcome: Outcome
    message: str
    queued: bool = False
    rejected: Rejected | None = None
    fills: list[PreviewFill] = []
    filled: int = 0
    average_price: Decimal | None = None
    premium: Decimal | None = None
