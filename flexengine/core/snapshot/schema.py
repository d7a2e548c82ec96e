"""The format of a snapshot: versioned plain data.

Stored snapshots must open in every later release. Add a field only at the end of its record, with
a default; for any other change, raise FORMAT and convert the older ones in `decode_snapshot`.
Field names are stored keys, so they stay when a name in the code changes.

Timers, running totals and risk factors are not here, because they follow from what is. Nor is a
random state: each random choice is a hash of the seed and the thing being decided.
"""

import datetime as dt
import sys
from array import array
from decimal import Decimal
from typing import Annotated

import msgspec

from flexengine.core.commands import Side
from flexengine.core.events import (
    MarkSource,
    NoticeKind,
    SessionState,
    StrategyTrade,
    Trade,
    WindowState,
)
from flexengine.core.setup import Role

# Format 2 only adds fields to format 1. It keeps release 1.0 from reading a snapshot in part.
FORMAT = 2


class Row(msgspec.Struct, array_like=True, gc=False):
    pass


class SavedTrade(Trade, array_like=True, tag="t"):
    """The day's trades are half of a busy snapshot, and field names would be half of them."""


class SavedOrder(Row):
    number: int
    account: str
    id: str
    sign: int
    price: Decimal
    quantity: int
    remaining: int
    quote: bool
    post_only: bool


class SavedRfq(Row):
    number: int
    account: str
    id: str
    series: str
    quantity: int
    side: Side | None
    price: Decimal | None
    submitted_at: dt.datetime
    before_open: bool
    official: str | None
    orders: list[int]
    # The side, the price, and whether it is all or none.
    limit: tuple[Side, Decimal, bool] | None = None
    executed: bool = False


class SavedPosition(Row):
    """`notices` and `abandoned` are the totals that have no id, and `named` has the rest."""

    account: str
    position: int
    notices: dict[dt.date, int]
    abandoned: int
    named: list[tuple[str, NoticeKind, dt.date, int]] = []


class SavedVoiceReport(Row):
    seq: int
    account: str
    id: str
    side: Side
    traded_at: dt.datetime
    deal: tuple[str, str, str, int, Decimal]
    reported_at: dt.datetime | None = None


class SavedMarket(msgspec.Struct):
    """Orders are in queue order, and RFQs in order of acceptance."""

    symbol: str
    phase: int
    ends_at: dt.datetime | None
    time_left: dt.timedelta | None
    interval_seq: int
    opened_at: dt.datetime | None
    last_price: Decimal | None
    last_cleared_price: Decimal | None
    volume: int
    orders: list[SavedOrder]
    rfqs: list[SavedRfq]
    was_opened_at: dt.datetime | None = None


class SavedSeries(SavedMarket, kw_only=True):
    standard: bool
    first_opened: dt.date | None
    awaiting_settlement: bool
    holdings: list[SavedPosition]
    delayed: bool = False


class SavedMonth(msgspec.Struct):
    strikes: list[Decimal]
    reaches: dict[int, tuple[dt.date, Decimal, Decimal]]


class SavedUnderlying(msgspec.Struct):
    symbol: str
    settlements: dict[dt.date, Decimal]
    final_price: Decimal | None
    last_price: Decimal | None
    fresh_settlements: list[dt.date]
    fresh_sales: dict[dt.date, tuple[Decimal, Decimal]]
    months: dict[dt.date, SavedMonth]
    positions: dict[str, int]
    marks: list[tuple[str, str, int, Decimal, dt.date]]
    final_day: dt.date | None = None
    last_price_day: dt.date | None = None
    corrected_days: list[dt.date] = []
    option_settlements: dict[dt.date, dict[str, Decimal]] = {}
    marked: list[tuple[tuple[str, str, int, Decimal, dt.date], Decimal]] = []
    closed: list[tuple[str, int, Decimal | None]] = []
    missing: list[dt.date] = []
    series_marks: dict[dt.date, dict[str, tuple[Decimal, MarkSource] | None]] = {}
    expiry_prices: dict[str, Decimal] = {}


class SavedProduct(msgspec.Struct):
    code: str
    halted: bool
    session: SessionState
    window: WindowState
    cleared_through: dt.date
    closures: list[dt.date]
    unopened: list[dt.date]
    exemptions: dict[str, int]
    risk_factors: dict[str, dict[dt.date, Decimal]]
    underlyings: list[SavedUnderlying]
    series: list[SavedSeries]
    queue: list[SavedRfq]
    reports: list[SavedVoiceReport]
    trades: list[SavedTrade]
    strategies: list[SavedMarket] = []
    strategy_trades: list[StrategyTrade] = []
    halt_changes: list[dt.datetime] = []
    expiry_delayed_until: dt.datetime | None = None


class SavedProtection(msgspec.Struct):
    window_seconds: Decimal
    max_quantity: int | None
    max_delta: Decimal | None
    tripped: bool
    fills: list[tuple[dt.datetime, int, int]]


class SavedIdempotency(msgspec.Struct):
    """Columns from row `oldest` on: each command's fingerprint in 32 bits, the `seq` of the
    first event of its answer in 64, and how many events that had."""

    oldest: int
    day_starts: dict[dt.date, int]
    fingerprints: bytes
    firsts: bytes
    counts: list[int]


class SavedAccount(msgspec.Struct):
    name: str
    role: Role
    owners: tuple[str, ...]
    member: str | None
    suspended: bool
    cancel_on_disconnect: bool
    protections: dict[str, SavedProtection]
    # Each gives a row of the idempotency table for each id. They are large, so they stay as JSON.
    ids: Annotated[msgspec.Raw, dict[str, int]]
    requests: Annotated[msgspec.Raw, dict[str, int]]
    new_markets: int = 0
    suspension_changes: list[dt.datetime] = []


class Versioned(msgspec.Struct):
    format: int


class SavedState(Versioned):
    setup: msgspec.Raw
    now: dt.datetime
    stopped: bool
    seq: int
    last_rfq: int
    last_order: int
    last_trade: int
    accounts: list[SavedAccount]
    pits: list[SavedProduct]
    receipts: SavedIdempotency


def pack(column: "array[int]") -> bytes:
    """Little-endian on any machine."""
    return _little_endian(column[:]).tobytes()


def unpack(data: bytes, typecode: str) -> "array[int]":
    return _little_endian(array(typecode, data))


def _little_endian(column: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        column.byteswap()
    return column


def decode_snapshot(data: bytes) -> SavedState:
    """Raises ValueError, saying why, if this release cannot read it."""
    try:
        whole = msgspec.json.decode(data, type=SavedState)
    except msgspec.ValidationError:
        _check_format(msgspec.json.decode(data, type=Versioned))
        raise
    _check_format(whole)
    return whole


def _check_format(saved: Versioned) -> None:
    if not 1 <= saved.format <= FORMAT:
        message = f"the snapshot has format {saved.format}, and this release reads 1 to {FORMAT}"
        raise ValueError(message)
