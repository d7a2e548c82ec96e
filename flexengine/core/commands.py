"""Every command. One definition serves scenario files, HTTP, WebSocket, FIX and the client.

A command that constructs is well formed. Whether it is lawful is for the engine to say.
`confirm` answers a safeguard's `needs_confirmation`, and otherwise does nothing.
"""

from datetime import datetime
from functools import wraps
from typing import Annotated, Any, ClassVar, Literal, TypeVar, cast, dataclass_transform

import pydantic.dataclasses
from pydantic import AfterValidator, ConfigDict, Field

from flexengine.contracts.prices import Positive, Price, parse_price
from flexengine.contracts.product import Day
from flexengine.contracts.strategies import MAX_SYMBOL_LENGTH, InstrumentSymbol, instrument_symbol
from flexengine.contracts.symbols import FutureSymbol, ProductCode, SeriesSymbol
from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR, in_chicago
from flexengine.core.setup import Name, Role, Setup
from flexengine.inputs.integers import AnyInteger
from flexengine.inputs.problems import InputError, Problem

MAX_QUANTITY = 1_000_000
MAX_QUOTES = 1_000
MAX_IMPORT_ROWS = 50_000

_T = TypeVar("_T")


def _moment(moment: datetime) -> datetime:
    # Converting can overflow, and can change the year.
    if abs(moment.year - FIRST_YEAR) < 1_000:
        # Twice, so that a time which the spring change skips reads back from the journal as itself.
        moment = in_chicago(in_chicago(moment))
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"should be between {FIRST_YEAR} and {LAST_YEAR}")
    return moment


def _fraction(factor: Price) -> Price:
    if not 0 <= factor <= 1:
        raise ValueError("should be from 0 to 1, for puts too")
    return factor


Side = Literal["buy", "sell"]
TimeInForce = Literal["day", "ioc", "fok"]
CorrectionReason = Literal["clerical_error", "unreconciled_trade", "communication_failure"]
Quantity = Annotated[int, Field(strict=True, ge=1, le=MAX_QUANTITY), AnyInteger()]
Total = Annotated[int, Field(strict=True, ge=0, le=MAX_QUANTITY), AnyInteger()]
Number = Annotated[int, Field(strict=True, ge=1, le=2**53), AnyInteger()]
Flag = Annotated[bool, Field(strict=True)]
Moment = Annotated[datetime, AfterValidator(_moment)]
Factor = Annotated[Price, AfterValidator(_fraction)]
Note = Annotated[str, Field(max_length=500)]


@dataclass_transform(kw_only_default=True, frozen_default=True)
def _model(cls: type[_T]) -> type[_T]:
    config = ConfigDict(extra="forbid", defer_build=True)
    made = pydantic.dataclasses.dataclass(cls, config=config, kw_only=True, slots=True, frozen=True)
    return cast("type[_T]", made)


@_model
class Command:
    roles: ClassVar[tuple[Role, ...]] = ()
    type: str = ""
    request_id: Name | None = None


@_model
class TraderCommand(Command):
    """An official may add `account` to act for a trader."""

    roles: ClassVar[tuple[Role, ...]] = ("trader", "official")
    account: Name | None = None


@_model
class OfficialCommand(Command):
    roles: ClassVar[tuple[Role, ...]] = ("official",)


@_model
class ClearingCommand(Command):
    roles: ClassVar[tuple[Role, ...]] = ("clearing",)


@_model
class VenueCommand(Command):
    """Sent by the venue itself, so that the journal holds every input. No account may send one."""


@_model
class SubmitRfq(TraderCommand):
    """Ask for a quote.

    A `limit` is private, and trades at the responders' own prices. A `price` is a visible order.
    """

    type: Literal["submit_rfq"] = "submit_rfq"
    id: Name
    series: InstrumentSymbol
    quantity: Quantity
    side: Side | None = None
    price: Price | None = None
    limit: Price | None = None
    all_or_none: Flag = False
    confirm: Flag = False

    def __post_init__(self) -> None:
        if self.price is not None and self.side is None:
            raise InputError(Problem(("side",), "this field is required with a price"))
        if self.limit is not None and self.side is None:
            raise InputError(Problem(("side",), "this field is required with a limit"))
        if self.limit is not None and self.price is not None:
            raise InputError(
                Problem(("limit",), "give a private limit or a visible price, not both")
            )
        if self.all_or_none and self.limit is None:
            raise InputError(Problem(("limit",), "this field is required with all_or_none"))


@_model
class ExecuteRfq(TraderCommand):
    """Set or replace an RFQ's private limit. It executes as soon as the series is open."""

    type: Literal["execute_rfq"] = "execute_rfq"
    id: Name
    side: Side
    limit: Price
    all_or_none: Flag = False
    confirm: Flag = False


@_model
class CancelRfq(TraderCommand):
    """Withdraw an RFQ, and the orders that carry its priority."""

    type: Literal["cancel_rfq"] = "cancel_rfq"
    id: Name


@_model
class PlaceOrder(TraderCommand):
    """A limit order. `rfq` gives it that RFQ's priority; `post_only` forbids it to take."""

    type: Literal["place_order"] = "place_order"
    id: Name
    series: InstrumentSymbol
    side: Side
    quantity: Quantity
    price: Price
    time_in_force: TimeInForce = "day"
    rfq: Name | None = None
    post_only: Flag = False
    confirm: Flag = False


def _with_fast_path(cls: type[_T]) -> type[_T]:
    """Makes a well-formed two-sided quote in half the time, with the validators' own functions.

    A maker builds thousands a second. Anything else goes to pydantic, which explains errors.
    """
    model: Any = cls
    # A deferred build would put pydantic's own `__init__` back.
    pydantic.dataclasses.rebuild_dataclass(model)
    validate = model.__init__
    set_series, set_bid, set_bid_quantity, set_ask, set_ask_quantity = (
        getattr(cls, name).__set__ for name in model.__slots__
    )

    def initialize(self: object, /, *args: object, **fields: Any) -> None:
        if len(fields) == 5 and not args:
            try:
                series, bids, asks = (
                    fields["series"],
                    fields["bid_quantity"],
                    fields["ask_quantity"],
                )
                if (
                    type(series) is str
                    and len(series) <= MAX_SYMBOL_LENGTH
                    and type(bids) is type(asks) is int
                    and 0 < bids <= MAX_QUANTITY
                    and 0 < asks <= MAX_QUANTITY
                ):
                    set_series(self, instrument_symbol(series))
                    set_bid(self, parse_price(fields["bid"]))
                    set_bid_quantity(self, bids)
                    set_ask(self, parse_price(fields["ask"]))
                    set_ask_quantity(self, asks)
                    return
            except (KeyError, ValueError):
                pass
        validate(self, *args, **fields)

    model.__init__ = wraps(validate)(initialize)
    return cls


@_with_fast_path
@_model
class Quote:
    """A bid, an ask or both. With neither, it pulls the account's quote in the series."""

    series: InstrumentSymbol
    bid: Price | None = None
    bid_quantity: Quantity | None = None
    ask: Price | None = None
    ask_quantity: Quantity | None = None

    def __post_init__(self) -> None:
        _check_sides(self)


@_model
class PlaceQuote(TraderCommand):
    """Replace the account's quote in a series, all or nothing.

    With `in_place`, a side that is unchanged or only smaller keeps its order and its place, and
    any other side that is still quoted is amended.
    """

    type: Literal["place_quote"] = "place_quote"
    id: Name
    series: InstrumentSymbol
    bid: Price | None = None
    bid_quantity: Quantity | None = None
    ask: Price | None = None
    ask_quantity: Quantity | None = None
    post_only: Flag = False
    in_place: Flag = False
    confirm: Flag = False

    def __post_init__(self) -> None:
        _check_sides(self)


def _check_sides(quote: Quote | PlaceQuote) -> None:
    if (quote.bid is None) != (quote.bid_quantity is None):
        raise _half_a_side("bid", quote.bid)
    if (quote.ask is None) != (quote.ask_quantity is None):
        raise _half_a_side("ask", quote.ask)


def _half_a_side(side: str, price: object) -> InputError:
    missing = side if price is None else f"{side}_quantity"
    return InputError(Problem((missing,), f"{side} and {side}_quantity go together"))


@_model
class MassQuote(TraderCommand):
    """Replace the account's quotes in many series under one id, all or nothing."""

    type: Literal["mass_quote"] = "mass_quote"
    id: Name
    quotes: Annotated[tuple[Quote, ...], Field(min_length=1, max_length=MAX_QUOTES)]
    post_only: Flag = False
    in_place: Flag = False
    confirm: Flag = False

    def __post_init__(self) -> None:
        if len({quote.series for quote in self.quotes}) < len(self.quotes):
            raise InputError(Problem(("quotes",), "each series may appear only once"))


@_model
class AmendOrder(TraderCommand):
    """Change an order's price or its total quantity, fills included."""

    type: Literal["amend_order"] = "amend_order"
    id: Name
    price: Price | None = None
    quantity: Total | None = None
    confirm: Flag = False

    def __post_init__(self) -> None:
        if self.price is None and self.quantity is None:
            raise ValueError("give a price, a quantity or both")


@_model
class CancelOrder(TraderCommand):
    """Cancel an order, or every side of a quote."""

    type: Literal["cancel_order"] = "cancel_order"
    id: Name


@_model
class CancelAll(TraderCommand):
    """Cancel the account's orders, quotes and waiting limits, or those in a series or product."""

    type: Literal["cancel_all"] = "cancel_all"
    series: InstrumentSymbol | None = None
    product: ProductCode | None = None
    quotes_only: Flag = False


@_model
class ReportTrade(TraderCommand):
    """One party's report of a voice trade. It counts when the other's agrees."""

    type: Literal["report_trade"] = "report_trade"
    id: Name
    series: InstrumentSymbol
    side: Side
    counterparty: Name
    quantity: Quantity
    price: Price
    traded_at: Moment | None = None
    confirm: Flag = False


@_model
class CancelReport(TraderCommand):
    """Withdraw a report of a voice trade that the counterparty has not yet matched."""

    type: Literal["cancel_report"] = "cancel_report"
    id: Name


@_model
class Notice(TraderCommand):
    """A clearing member may add `account` to act for an account that it clears."""

    roles: ClassVar[tuple[Role, ...]] = ("trader", "official", "member")
    id: Name
    series: SeriesSymbol
    quantity: Quantity


@_model
class Exercise(Notice):
    """Give notice to exercise at today's clearing run."""

    type: Literal["exercise"] = "exercise"


@_model
class Abandon(Notice):
    """A contrary instruction: leave this many out of automatic exercise."""

    type: Literal["abandon"] = "abandon"


@_model
class CancelNotice(TraderCommand):
    """Withdraw an exercise notice or a contrary instruction, before its deadline."""

    roles: ClassVar[tuple[Role, ...]] = ("trader", "official", "member")
    type: Literal["cancel_notice"] = "cancel_notice"
    id: Name


@_model
class SetProtection(TraderCommand):
    """Pull the account's quotes in a product once they trade this much within the window.

    With neither maximum, protection is turned off.
    """

    type: Literal["set_protection"] = "set_protection"
    product: ProductCode
    window_seconds: Annotated[Positive, Field(le=86_400)] | None = None
    max_quantity: Quantity | None = None
    max_delta: Positive | None = None

    def __post_init__(self) -> None:
        if (self.max_quantity or self.max_delta) and self.window_seconds is None:
            raise InputError(Problem(("window_seconds",), "this field is required with a maximum"))


@_model
class ResetProtection(TraderCommand):
    """Let the account quote again after its protection has tripped."""

    type: Literal["reset_protection"] = "reset_protection"
    product: ProductCode


@_model
class SetCancelOnDisconnect(TraderCommand):
    """Cancel the account's orders when its last connection ends, or the venue stops."""

    type: Literal["set_cancel_on_disconnect"] = "set_cancel_on_disconnect"
    enabled: Flag


@_model
class AcceptRfq(OfficialCommand):
    """Accept a queued RFQ."""

    type: Literal["accept_rfq"] = "accept_rfq"
    account: Name
    id: Name


@_model
class RejectRfq(OfficialCommand):
    """Turn down a queued RFQ."""

    type: Literal["reject_rfq"] = "reject_rfq"
    account: Name
    id: Name
    note: Note | None = None


@_model
class RecordTrade(OfficialCommand):
    """The official's record of a voice trade."""

    type: Literal["record_trade"] = "record_trade"
    id: Name
    series: InstrumentSymbol
    buyer: Name
    seller: Name
    quantity: Quantity
    price: Price
    traded_at: Moment | None = None
    confirm: Flag = False


@_model
class BustTrade(OfficialCommand):
    """Undo a trade, named by its number, before that day's clearing run."""

    type: Literal["bust_trade"] = "bust_trade"
    trade: Number
    note: Note | None = None


@_model
class Halt(OfficialCommand):
    """Stop trading in a product until `resume` or midnight."""

    type: Literal["halt"] = "halt"
    product: ProductCode
    note: Note | None = None


@_model
class Resume(OfficialCommand):
    """End a halt."""

    type: Literal["resume"] = "resume"
    product: ProductCode


@_model
class ListSeries(OfficialCommand):
    """List a standard put and call: a serial, or an extra strike in a regular or weekly option."""

    type: Literal["list_series"] = "list_series"
    series: SeriesSymbol


@_model
class DelistSeries(OfficialCommand):
    """Delist a put and call that are out of range and have no open interest."""

    type: Literal["delist_series"] = "delist_series"
    series: SeriesSymbol


@_model
class CloseDay(OfficialCommand):
    """An unscheduled closure of a product's market."""

    type: Literal["close_day"] = "close_day"
    product: ProductCode
    date: Day


@_model
class SuspendAccount(OfficialCommand):
    """The kill switch: cancel an account's orders, RFQs and reports, and refuse new ones."""

    type: Literal["suspend_account"] = "suspend_account"
    account: Name
    note: Note | None = None


@_model
class ReinstateAccount(OfficialCommand):
    """Let a suspended account trade again."""

    type: Literal["reinstate_account"] = "reinstate_account"
    account: Name


@_model
class SetSettlement(ClearingCommand):
    """A future's settlement price, by default today's."""

    type: Literal["set_settlement"] = "set_settlement"
    future: FutureSymbol
    price: Price
    date: Day | None = None
    final: Flag = False
    confirm: Flag = False


@_model
class SetOptionSettlement(ClearingCommand):
    """An option's settlement price, by default today's. It is the mark, and feeds the values."""

    type: Literal["set_option_settlement"] = "set_option_settlement"
    series: SeriesSymbol
    price: Price
    date: Day | None = None
    confirm: Flag = False


@_model
class RecordFuturesPrice(ClearingCommand):
    """A sale, bid or offer in a future, which may list strikes tomorrow."""

    type: Literal["record_futures_price"] = "record_futures_price"
    future: FutureSymbol
    price: Price
    confirm: Flag = False


@_model
class SetRiskFactor(ClearingCommand):
    """A series' risk factor. It applies from the day after `date`, by default today."""

    type: Literal["set_risk_factor"] = "set_risk_factor"
    series: SeriesSymbol
    factor: Factor
    date: Day | None = None


@_model
class SetFuturesPosition(ClearingCommand):
    """An account's whole position in a future, for limits and reports."""

    type: Literal["set_futures_position"] = "set_futures_position"
    account: Name
    future: FutureSymbol
    quantity: Annotated[int, Field(strict=True, ge=-MAX_QUANTITY, le=MAX_QUANTITY), AnyInteger()]


@_model
class GrantExemption(ClearingCommand):
    """Raise one owner's position limit in a product. A limit of 0 withdraws the exemption."""

    type: Literal["grant_exemption"] = "grant_exemption"
    owner: Name
    product: ProductCode
    limit: Total


@_model
class CorrectExercise(ClearingCommand):
    """Set the total to exercise, after the deadline and before the exercise is carried out."""

    type: Literal["correct_exercise"] = "correct_exercise"
    account: Name
    series: SeriesSymbol
    quantity: Total
    reason: CorrectionReason


@_model
class SettlementRow:
    """A future's settlement; `high` and `low` are the day's extremes of sales, bids and offers."""

    future: FutureSymbol
    date: Day
    price: Price
    high: Price | None = None
    low: Price | None = None
    final: Flag = False


@_model
class OptionRow:
    """A standard option that the exchange lists, with any risk factor and settlement price."""

    series: SeriesSymbol
    date: Day
    factor: Factor | None = None
    price: Price | None = None


@_model
class ImportSettlements(Command):
    """The rows of a settlement file, applied whole or not at all."""

    roles: ClassVar[tuple[Role, ...]] = ("clearing", "official")
    type: Literal["import_settlements"] = "import_settlements"
    settlements: Annotated[tuple[SettlementRow, ...], Field(max_length=MAX_IMPORT_ROWS)] = ()
    options: Annotated[tuple[OptionRow, ...], Field(max_length=MAX_IMPORT_ROWS)] = ()
    confirm: Flag = False


@_model
class Configure(VenueCommand):
    """New settings, products, holidays or accounts."""

    type: Literal["configure"] = "configure"
    setup: Setup


@_model
class VenueStopped(VenueCommand):
    """Downtime is a halt. On a restart, this is sent at the time of the journal's last record."""

    type: Literal["venue_stopped"] = "venue_stopped"


@_model
class VenueStarted(VenueCommand):
    """The end of downtime."""

    type: Literal["venue_started"] = "venue_started"


@_model
class Disconnected(VenueCommand):
    """An account's last connection has ended."""

    type: Literal["disconnected"] = "disconnected"
    account: Name
