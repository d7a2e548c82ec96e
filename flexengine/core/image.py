"""The format of a snapshot: versioned plain data.

Stored snapshots must open in every later release. Add a field only at the end of its record, with
a default; for any other change, raise FORMAT and convert the older ones in `decode_image`.

Timers, running totals and risk factors are not here, because they follow from what is. Nor is a
random state: every lot is drawn from the seed and its own subject.
"""

import datetime as dt
import sys
from array import array
from decimal import Decimal

import msgspec

from flexengine.core.commands import Side
from flexengine.core.events import SessionState, Trade, WindowState
from flexengine.core.setup import Role

FORMAT = 1


class Row(msgspec.Struct, array_like=True, gc=False):
    pass


class TradeImage(Trade, array_like=True, tag="t"):
    """The day's trades are half of a busy snapshot, and field names would be half of them."""


class OrderImage(Row):
    number: int
    account: str
    id: str
    sign: int
    price: Decimal
    quantity: int
    remaining: int
    quote: bool
    post_only: bool


class RfqImage(Row):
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


class HoldingImage(Row):
    account: str
    position: int
    notices: dict[dt.date, int]
    abandoned: int


class ReportImage(Row):
    seq: int
    account: str
    id: str
    side: Side
    traded_at: dt.datetime
    deal: tuple[str, str, str, int, Decimal]


class SeriesImage(msgspec.Struct):
    """Orders are in queue order, and RFQs in order of acceptance."""

    symbol: str
    standard: bool
    phase: int
    ends_at: dt.datetime | None
    time_left: dt.timedelta | None
    interval_seq: int
    opened_at: dt.datetime | None
    first_opened: dt.date | None
    last_price: Decimal | None
    last_cleared_price: Decimal | None
    volume: int
    awaiting_settlement: bool
    holdings: list[HoldingImage]
    orders: list[OrderImage]
    rfqs: list[RfqImage]


class MonthImage(msgspec.Struct):
    strikes: list[Decimal]
    reaches: dict[int, tuple[dt.date, Decimal, Decimal]]


class UnderlyingImage(msgspec.Struct):
    symbol: str
    settlements: dict[dt.date, Decimal]
    final_price: Decimal | None
    last_price: Decimal | None
    fresh_settlements: list[dt.date]
    fresh_sales: dict[dt.date, tuple[Decimal, Decimal]]
    months: dict[dt.date, MonthImage]
    positions: dict[str, int]
    marks: list[tuple[str, str, int, Decimal, dt.date]]


class PitImage(msgspec.Struct):
    code: str
    halted: bool
    session: SessionState
    window: WindowState
    cleared_through: dt.date
    closures: list[dt.date]
    unopened: list[dt.date]
    exemptions: dict[str, int]
    risk_factors: dict[str, dict[dt.date, Decimal]]
    underlyings: list[UnderlyingImage]
    series: list[SeriesImage]
    queue: list[RfqImage]
    reports: list[ReportImage]
    trades: list[TradeImage]


class ProtectionImage(msgspec.Struct):
    window_seconds: Decimal
    max_quantity: int | None
    max_delta: Decimal | None
    tripped: bool
    fills: list[tuple[dt.datetime, int, int]]


class ReceiptsImage(msgspec.Struct):
    """Columns from row `oldest` on: each command's fingerprint in 32 bits, the `seq` of the
    first event of its answer in 64, and how many events that had."""

    oldest: int
    day_starts: dict[dt.date, int]
    fingerprints: bytes
    firsts: bytes
    counts: list[int]


class AccountImage(msgspec.Struct):
    name: str
    role: Role
    owners: tuple[str, ...]
    member: str | None
    suspended: bool
    cancel_on_disconnect: bool
    protections: dict[str, ProtectionImage]
    # Each gives a row of the receipts.
    ids: dict[str, int]
    requests: dict[str, int]


class Versioned(msgspec.Struct):
    format: int


class FloorImage(Versioned):
    setup: msgspec.Raw
    now: dt.datetime
    stopped: bool
    seq: int
    last_rfq: int
    last_order: int
    last_trade: int
    accounts: list[AccountImage]
    pits: list[PitImage]
    receipts: ReceiptsImage


def pack(column: "array[int]") -> bytes:
    """Little-endian on any machine."""
    return _little_endian(column[:]).tobytes()


def unpack(data: bytes, typecode: str) -> "array[int]":
    return _little_endian(array(typecode, data))


def _little_endian(column: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        column.byteswap()
    return column


def decode_image(data: bytes) -> FloorImage:
    """Raises ValueError, saying why, if this release cannot read it."""
    try:
        whole = msgspec.json.decode(data, type=FloorImage)
    except msgspec.ValidationError:
        _check_format(msgspec.json.decode(data, type=Versioned))
        raise
    _check_format(whole)
    return whole


def _check_format(saved: Versioned) -> None:
    if saved.format != FORMAT:
        raise ValueError(f"the snapshot has format {saved.format}, and this release reads {FORMAT}")
