"""A market, and what lives in it. These classes keep their totals straight and decide no rule.

A Market is one instrument's book and phase. A Participant has WorkingOrders in each market that it
uses, and each Order belongs to one of those. An Rfq lends its priority to the orders that name it.
"""

from __future__ import annotations

from datetime import datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Final, NamedTuple, cast

from flexengine.core.book.order_book import (
    BEYOND_ANY_KEY,
    BUY,
    BookOrder,
    BookSide,
    Level,
    OrderBook,
)
from flexengine.core.commands import Side, TimeInForce
from flexengine.core.id_index import IdIndex
from flexengine.core.instruments.instrument import Instrument, outright
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.instruments.series import Series
from flexengine.core.positions.account import Account
from flexengine.core.positions.ledger import Ledger, SeriesPositions
from flexengine.core.risk.market_maker_protection import Protection
from flexengine.core.risk.working_exposure import WorkingExposure, limit_charges
from flexengine.core.setup import AccountSetup

if TYPE_CHECKING:
    from mypy_extensions import i64

# A market's phases. Only `phases.py` moves a market from one to another.
CLOSED: Final = 0
INTERVAL: Final = 1
OPEN: Final = 2


class Market:
    """One instrument's order book, phase and RFQs."""

    def __init__(self, instrument: Instrument, ledger: Ledger) -> None:
        self.instrument = instrument
        self.symbol = instrument.symbol
        self.product: ProductState = instrument.product
        self.ledger = ledger
        # The market of each of the instrument's legs. An outright's is itself.
        self.legs: list[SeriesMarket] = []
        # A market is made before a command is checked, and kept only if the command succeeds.
        self.kept = False
        self.phase: i64 = CLOSED
        self.book = OrderBook()
        self.working: dict[str, WorkingOrders] = {}
        # Today's accepted RFQs, in order of acceptance.
        self.rfqs: list[Rfq] = []
        # An interval has an end while it runs, and time left while a halt stops it.
        self.ends_at: datetime | None = None
        self.time_left: timedelta | None = None
        self.interval_seq = 0
        self.opened_at: datetime | None = None
        # When it opened today, if it has since closed or a listing opened it.
        self.was_opened_at: datetime | None = None
        self.last_price: Decimal | None = None
        self.last_cleared_price: Decimal | None = None
        self.volume = 0

    def working_orders(self, account: Participant) -> WorkingOrders:
        working = self.working.get(account.name)
        if working is None:
            working = self.working[account.name] = WorkingOrders(account, self)
        return working

    def is_active(self) -> bool:
        return self.volume > 0 or not self.book.is_empty()

    def orders(self) -> list[Order]:
        """Bids and then asks, each in the order in which they would trade."""
        return cast("list[Order]", self.book.orders())


class SeriesMarket(Market):
    """The market of an outright. Positions are held here, in a series."""

    def __init__(self, series: Series, ledger: Ledger) -> None:
        super().__init__(outright(series), ledger)
        self.series = series
        self.positions = SeriesPositions(series, ledger.future(series.underlying))
        # The strategies in use that have this series as a leg, by symbol.
        self.strategies: dict[str, StrategyMarket] = {}
        self.legs.append(self)

    def is_active(self) -> bool:
        return super().is_active() or self.positions.open_interest() > 0

    def all_strategies(self) -> list[StrategyMarket]:
        return [self.strategies[symbol] for symbol in sorted(self.strategies)]


class StrategyMarket(Market):
    """The market of a strategy. It holds no position, so it lasts only for the day."""

    def __init__(self, instrument: Instrument, legs: list[SeriesMarket]) -> None:
        super().__init__(instrument, legs[0].ledger)
        self.legs = legs


class Participant(Account):
    """An account with all that it has live in the markets, and the ids that it has used."""

    def __init__(self, name: str, setup: AccountSetup) -> None:
        super().__init__(name, setup)
        self.cancel_on_disconnect = False
        self.orders: dict[str, Order] = {}
        self.quotes: dict[str, dict[int, Order]] = {}
        self.live_count: i64 = 0
        # Live orders under the minimum, by number. They stand only while they close a position.
        self.closing_orders: dict[int, Order] = {}
        self.rfqs: dict[str, Rfq] = {}
        self.protections: dict[str, Protection] = {}
        # How many flexible series and strategies it has brought into use today.
        self.new_markets = 0
        # Rows of the idempotency table, by id and by request id.
        self.ids = IdIndex()
        self.requests = IdIndex()

    def all_rfqs(self) -> list[Rfq]:
        by_number = {rfq.number: rfq for rfq in self.rfqs.values()}
        return [by_number[number] for number in sorted(by_number)]

    def quote_sides(self) -> list[Order]:
        return [order for sides in self.quotes.values() for order in sides.values()]

    def live_orders(self) -> list[Order]:
        return list(self.orders.values()) + self.quote_sides()


class WorkingOrders(WorkingExposure):
    """One account's live orders in one market."""

    def __init__(self, account: Participant, market: Market) -> None:
        positions = [leg.positions.of(account) for leg in market.legs]
        charges = limit_charges(market.ledger, account, market.instrument)
        super().__init__(market.instrument, positions, charges)
        self.account = account
        self.market = market
        # The sides of the account's quote.
        self.bid: Order | None = None
        self.ask: Order | None = None
        # During an interval, none of these bids or asks has a larger key than these.
        self.top_bid = -BEYOND_ANY_KEY
        self.top_ask = -BEYOND_ANY_KEY

    def add_order(self, order: Order) -> None:
        account = self.account
        account.live_count += 1
        if order.quote:
            self._add_quote_side(order)
        else:
            account.orders[order.id] = order
        if order.rfq is not None:
            order.rfq.orders.append(order)
        self._count(order, 0)

    def resize(self, order: Order, remaining: i64) -> None:
        """Sets what is left of a live order. At zero it leaves the book and the account."""
        before = order.remaining
        level = order.level
        if level is not None:
            if remaining == 0:
                order.book_side.remove(order, level)
            else:
                order.book_side.resize(level, remaining - before)
        order.remaining = remaining
        self._count(order, before)
        if remaining == 0:
            self.account.live_count -= 1
            if order.quote:
                self._remove_quote_side(order)
            else:
                del self.account.orders[order.id]
            if order.rfq is not None:
                order.rfq.release(order)

    def note_if_closing(self, order: Order) -> None:
        if 0 < order.remaining < self.instrument.minimum:
            self.account.closing_orders[order.number] = order
        else:
            self.account.closing_orders.pop(order.number, None)

    def _count(self, order: Order, before: i64) -> None:
        """Brings the running totals up to date with what is left of an order."""
        remaining, minimum = order.remaining, self.instrument.minimum
        self.add_working(order.sign, remaining - before)
        if 0 < remaining < minimum or 0 < before < minimum:
            self.note_if_closing(order)

    def _add_quote_side(self, order: Order) -> None:
        if order.sign == BUY:
            self.bid = order
        else:
            self.ask = order
        sides = self.account.quotes.get(order.id)
        if sides is None:
            sides = self.account.quotes[order.id] = {}
        sides[order.number] = order

    def _remove_quote_side(self, order: Order) -> None:
        if order.sign == BUY:
            self.bid = None
        else:
            self.ask = None
        sides = self.account.quotes[order.id]
        del sides[order.number]
        if not sides:
            del self.account.quotes[order.id]


class Order(BookOrder):
    """An order, or one side of a quote. It is live while `remaining` is above zero."""

    def __init__(
        self, number: i64, id: str, working: WorkingOrders, sign: i64, price: Price, quantity: i64
    ) -> None:
        super().__init__(sign * price.half_ticks, quantity)
        self.number: i64 = number
        self.id = id
        self.working = working
        self.sign: i64 = sign
        book = working.market.book
        self.book_side: BookSide = book.bids if sign == BUY else book.asks
        self.price = price
        self.quantity: i64 = quantity
        self.time_in_force: TimeInForce = "day"
        self.rfq: Rfq | None = None
        self.quote = False
        self.post_only = False
        # While its allocation is carried out, what is left of it may be under the minimum.
        self.allocating = False

    def reprice(self, price: Price) -> None:
        self.price = price
        self.key = self.sign * price.half_ticks


def by_number(order: Order) -> int:
    return order.number


def first_at(level: Level) -> Order:
    """The head of the queue at an occupied level."""
    return cast("Order", level.first)


class PrivateLimit(NamedTuple):
    """How far a requester will go. Nobody else in the market can learn of it."""

    side: Side
    price: Decimal
    all_or_none: bool


class Rfq:
    """A request for quotes. It is queued until it has an `official`."""

    def __init__(
        self,
        number: int,
        account: Participant,
        id: str,
        market: Market,
        quantity: int,
        side: Side | None,
        price: Decimal | None,
        submitted_at: datetime,
        before_open: bool,
    ) -> None:
        self.number = number
        self.account = account
        self.id = id
        self.market = market
        self.quantity = quantity
        self.side: Side | None = side
        self.price = price
        self.submitted_at = submitted_at
        self.before_open = before_open
        self.official: str | None = None
        # The live orders that carry its priority.
        self.orders: list[Order] = []
        self.limit: PrivateLimit | None = None
        # Its limit has been served, or an order with its priority has traded.
        self.executed = False

    def has_limit_waiting(self) -> bool:
        return self.limit is not None and not self.executed

    def rank(self) -> int:
        """Rule 36: order of submission, but all those before the open are equal."""
        return 0 if self.before_open else self.number

    def release(self, order: Order) -> None:
        self.orders.remove(order)
        order.rfq = None
