"""Every event, in the full view that officials, clearing and scenarios get.

`account` and `id` are the sender's own names. `rfq`, `order` and `trade` are the venue's numbers.
A field that can be None, and is not optional in the full view, is left out of other views.
"""

# Not `from datetime import date`: since Python 3.14, a field named `date` would hide that type.
import datetime as dt
from decimal import Decimal
from typing import Literal

import msgspec
from pydantic.alias_generators import to_snake

from flexengine.core.commands import CorrectionReason, Side, TimeInForce

Source = Literal["book", "opening", "report"]
Flag = Literal["late", "off_market", "unmatched"]
NoticeKind = Literal["exercise", "abandon"]
MarkSource = Literal["supplied", "model"]
SessionState = Literal["before_open", "open", "closed"]
WindowState = Literal["not_open", "open", "shut"]


class Record(msgspec.Struct, omit_defaults=True, gc=False):
    """Plain data that holds no cycle, so the garbage collector need not track it."""


class Event(Record, tag_field="type", tag=to_snake):
    seq: int
    time: dt.datetime

    @property
    def type(self) -> str:
        return str(self.__struct_config__.tag)


class Repeated(Event):
    """The engine's answer to a retry: the first answer is the events `first` to `last`.

    Nothing has happened, so it has no `seq` of its own (0) and is never stored or published.
    If the first answer had no events, `last` is below `first`.
    """

    first: int
    last: int


class Rejected(Event):
    reason: str
    message: str
    command: str
    sender: str
    account: str | None = None
    id: str | None = None
    rule: str | None = None
    # The command's field at fault, where one is.
    field: str | None = None


class RfqEvent(Event):
    rfq: int
    series: str
    quantity: int
    side: Side | None = None
    account: str | None = None
    id: str | None = None


class RfqQueued(RfqEvent):
    before_open: bool = False


class RfqAccepted(RfqEvent):
    # The accepting official's name, or "automatic".
    official: str | None = None


class RfqCancelled(RfqEvent):
    reason: str | None = None
    note: str | None = None
    # It had been accepted, so the market knows of it.
    announced: bool = False


class RfqLimitSet(Event):
    """A private limit was set or replaced. The market never sees this."""

    account: str
    id: str
    rfq: int
    series: str
    side: Side
    limit: Decimal
    all_or_none: bool = False


class IntervalStarted(Event):
    series: str
    ends_at: dt.datetime


class IntervalPaused(Event):
    series: str
    milliseconds_left: int


class IntervalResumed(Event):
    series: str
    ends_at: dt.datetime


class IntervalLapsed(Event):
    """The close, or a conversion, came first: the series did not open."""

    series: str


class Signalled(Record):
    rfq: int
    official: str | None = None


class IntervalEnded(Event):
    """The signal of rule 35. The series is open from here."""

    series: str
    rfqs: list[Signalled]


class OrderAccepted(Event):
    account: str
    id: str
    order: int
    series: str
    side: Side
    price: Decimal
    quantity: int
    time_in_force: TimeInForce
    quote: bool
    post_only: bool = False
    # The RFQ whose priority the order carries.
    rfq: int | None = None


class OrderAmended(Event):
    account: str
    id: str
    order: int
    series: str
    side: Side
    price: Decimal
    quantity: int
    remaining: int
    rfq: int | None = None


class OrderCancelled(Event):
    """`quantity` is what was left."""

    account: str
    id: str
    order: int
    series: str
    side: Side
    price: Decimal
    quantity: int
    reason: str


class Trade(Event):
    """`premium` is in dollars, for the whole trade. A reported trade has no order numbers."""

    trade: int
    series: str
    price: Decimal
    quantity: int
    premium: Decimal
    source: Source
    aggressor: Side | None = None
    buyer: str | None = None
    seller: str | None = None
    buy_id: str | None = None
    sell_id: str | None = None
    buy_order: int | None = None
    sell_order: int | None = None
    # On a leg of a strategy's fill, the trade number of that fill's first leg.
    strategy_trade: int | None = None


class StrategyFill(Event):
    """`price` and `premium` are net. `trades` are the legs' trade numbers, in leg order.

    With a hedge, each party's position in `future` moves by `futures`, at `futures_price`.
    """

    series: str
    price: Decimal
    quantity: int
    premium: Decimal
    source: Source
    trades: list[int]
    aggressor: Side | None = None
    buyer: str | None = None
    seller: str | None = None
    buy_id: str | None = None
    sell_id: str | None = None
    buy_order: int | None = None
    sell_order: int | None = None
    futures: int | None = None
    future: str | None = None
    futures_price: Decimal | None = None


class StrategyTrade(StrategyFill):
    """A fill of a strategy. A `trade` for each option leg follows it."""


class StrategyTradeBusted(StrategyFill):
    """A `trade_busted` for each option leg follows it."""

    traded_at: dt.datetime | None = None
    official: str | None = None
    note: str | None = None


class TradeBusted(Event):
    trade: int
    series: str
    price: Decimal
    quantity: int
    premium: Decimal
    traded_at: dt.datetime
    buyer: str | None = None
    seller: str | None = None
    buy_id: str | None = None
    sell_id: str | None = None
    buy_order: int | None = None
    sell_order: int | None = None
    official: str | None = None
    note: str | None = None
    strategy_trade: int | None = None


class TradeFlagged(Event):
    """An alert for officials. The trade stands, but its accounts have these `owners` in common."""

    trade: int
    series: str
    buyer: str
    seller: str
    flag: Literal["common_owner"]
    owners: list[str]


class ReportAccepted(Event):
    account: str
    id: str
    series: str
    side: Side
    counterparty: str
    quantity: int
    price: Decimal
    traded_at: dt.datetime


class ReportCancelled(Event):
    """The account has withdrawn its unmatched report of a voice trade."""

    account: str
    id: str
    series: str
    side: Side
    counterparty: str
    quantity: int
    price: Decimal


class ReportFlagged(Event):
    """For an official's record, `account` is the official. An `unmatched` report has lapsed."""

    account: str
    id: str
    series: str
    quantity: int
    price: Decimal
    flag: Flag


class SessionChanged(Event):
    product: str
    session: SessionState
    window: WindowState


class Halted(Event):
    product: str
    official: str | None = None
    note: str | None = None


class Resumed(Event):
    """With no `official`, the halt ended at midnight."""

    product: str
    official: str | None = None


class DayClosed(Event):
    product: str
    date: dt.date


class SeriesListed(Event):
    series: str


class SeriesDelisted(Event):
    series: str


class SeriesConverted(Event):
    series: str


class SettlementSet(Event):
    future: str
    price: Decimal
    date: dt.date
    final: bool


class OptionSettlementSet(Event):
    """Clearing has supplied an option's settlement price for a day."""

    series: str
    price: Decimal
    date: dt.date


class SettlementsImported(Event):
    settlements: int
    options: int
    risk_factors: int
    option_prices: int = 0


class SettlementMissing(Event):
    future: str
    date: dt.date


class FuturesPriceRecorded(Event):
    future: str
    price: Decimal


class RiskFactorSet(Event):
    series: str
    factor: Decimal
    date: dt.date


class FuturesPositionSet(Event):
    """`quantity` is the whole position. A strategy's hedge also gives `change` and `price`."""

    account: str
    future: str
    quantity: int
    change: int | None = None
    price: Decimal | None = None
    strategy_trade: int | None = None


class ExemptionGranted(Event):
    owner: str
    product: str
    limit: int


class LimitBreached(Event):
    """`net` is in futures equivalents."""

    owner: str
    future: str
    limit: int
    net: Decimal


class NoticeAccepted(Event):
    account: str
    id: str
    series: str
    quantity: int
    notice: NoticeKind


class NoticeCancelled(Event):
    """`quantity` contracts of a notice no longer count: it was withdrawn, or the position fell.

    A total that clearing set with `correct_exercise` has no `id`.
    """

    account: str
    series: str
    quantity: int
    notice: NoticeKind
    reason: str
    id: str | None = None


class ExerciseCorrected(Event):
    account: str
    series: str
    quantity: int
    reason: CorrectionReason


class ExerciseFlagged(Event):
    """An alert for clearing: a corrected price would have decided this expiry the other way.

    The expiry stands. `in_the_money` is as the corrected `settlement` has it.
    """

    series: str
    date: dt.date
    settlement: Decimal
    previous_settlement: Decimal
    in_the_money: bool


class ExpiryDelayed(Event):
    """After downtime, the product's expiring series take corrections `until` this time."""

    product: str
    until: dt.datetime


class Delivery(Event):
    """Options became futures at the strike. `futures` is the signed change of that position."""

    account: str
    series: str
    quantity: int
    future: str
    price: Decimal
    marked_on: dt.date
    futures: int


class Exercised(Delivery):
    pass


class Assigned(Delivery):
    pass


class Expired(Event):
    """`quantity` is signed: the position that lapsed."""

    account: str
    series: str
    quantity: int


class MarkedToMarket(Event):
    """Futures from an exercise, marked from the strike. `amount` is dollars due to the account.

    In a `correction`, it is the difference that the new settlement makes.
    """

    account: str
    series: str
    future: str
    quantity: int
    price: Decimal
    settlement: Decimal
    marked_on: dt.date
    amount: Decimal
    correction: bool = False


class SeriesMarked(Event):
    """A series' settlement price for a day. A `correction` replaces that day's earlier mark."""

    series: str
    date: dt.date
    price: Decimal
    source: MarkSource
    correction: bool = False


class FutureClosed(Event):
    """`quantity` is signed. There is no `price` if the future never had a settlement.

    A `correction` comes as a pair: one reverses the old closing, and one closes at the new price.
    """

    account: str
    future: str
    quantity: int
    price: Decimal | None = None
    correction: bool = False


class ClearingFinished(Event):
    """The day's run is over, and its trades can no longer be busted."""

    product: str
    date: dt.date


class ProtectionSet(Event):
    account: str
    product: str
    window_seconds: Decimal | None = None
    max_quantity: int | None = None
    max_delta: Decimal | None = None


class ProtectionTripped(Event):
    account: str
    product: str
    quantity: int
    delta: Decimal


class ProtectionReset(Event):
    account: str
    product: str


class CancelOnDisconnectSet(Event):
    account: str
    enabled: bool


class AccountSuspended(Event):
    account: str
    official: str | None = None
    note: str | None = None


class AccountReinstated(Event):
    account: str
    official: str | None = None
