"""The client's own copy of the venue's state, which a program reads with no request."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from types import MappingProxyType

from msgspec.structs import replace

from flexengine.client.account_state import AccountState
from flexengine.client.errors import ClientError
from flexengine.client.frames import Frame
from flexengine.client.symbols import future_of, normalize, product_of
from flexengine.contracts.strategies import is_strategy
from flexengine.core import events
from flexengine.core.setup import Role
from flexengine.core.views import BookView, FutureView, OrderView, PositionView, ProductView
from flexengine.inputs.problems import InputError, shorten, suggest

# What these do to a product is for the venue to say, so the products are read again.
_CHANGE_PRODUCTS = (events.SessionChanged, events.Halted, events.Resumed, events.SettlementSet)


class Replica:
    """The state itself: a snapshot, and every frame since."""

    # The first snapshot sets these.
    account: str
    role: Role
    now: datetime

    def __init__(self) -> None:
        self.books: dict[str, BookView] = {}
        self.products: dict[str, ProductView] = {}
        self.products_stale = False
        self.accounts = AccountState()

    def load(self, snapshot: Frame) -> list[BookView]:
        """Replaces the state, and returns every book, with those that have closed since."""
        assert snapshot.me is not None
        assert snapshot.clock is not None
        self.account, self.role = snapshot.me.account, snapshot.me.role
        self.now = snapshot.clock.now
        self.accounts = AccountState(snapshot.orders, snapshot.positions)
        self.set_products(snapshot.products)
        books = {series: _closed_book(series) for series in self.books}
        books.update((book.series, book) for book in snapshot.books)
        self._set_books(list(books.values()))
        return list(books.values())

    def apply(self, frame: Frame, new_events: list[events.Event]) -> None:
        assert frame.clock is not None
        self.products_stale |= frame.clock.now.date() != self.now.date()
        self.now = frame.clock.now
        self._set_books(frame.books)
        for event in self.accounts.apply(new_events):
            if isinstance(event, events.FuturesPriceRecorded):
                self._set_price(event.future, event.price)
            elif isinstance(event, _CHANGE_PRODUCTS):
                self.products_stale = True

    def set_products(self, products: list[ProductView]) -> None:
        self.products.clear()
        self.products.update((each.product, each) for each in products)
        self.products_stale = False

    def _set_books(self, books: list[BookView]) -> None:
        for book in books:
            if book.phase == "closed":
                self.books.pop(book.series, None)
            else:
                self.books[book.series] = book

    def _set_price(self, future: str, price: Decimal) -> None:
        if product := self.products.get(product_of(future)):
            futures = [
                replace(each, price=price) if each.future == future else each
                for each in product.futures
            ]
            self.products[product.product] = replace(product, futures=futures)


class LocalState:
    """The part of `Client` that reads its local state.

    The state is as of the latest frame, so it may be ahead of the event that a program is reading.
    Before a client has connected, each read raises ClientError. After it has closed, the last
    state stays.
    """

    _replica: Replica | None = None

    @property
    def account(self) -> str:
        """The name of the account whose token the client has."""
        return self._state().account

    @property
    def role(self) -> Role:
        return self._state().role

    @property
    def now(self) -> datetime:
        """The venue's time."""
        return self._state().now

    @property
    def products(self) -> Mapping[str, ProductView]:
        """Each product's terms, session and futures, by its code."""
        return MappingProxyType(self._state().products)

    @property
    def books(self) -> Mapping[str, BookView]:
        """The books that are open or in an interval, by symbol."""
        return MappingProxyType(self._state().books)

    @property
    def orders(self) -> list[OrderView]:
        """The live orders and quote sides that this account may see, oldest first."""
        return self._state().accounts.order_views()

    @property
    def positions(self) -> list[PositionView]:
        """The positions that this account may see, in series and in futures."""
        return self._state().accounts.position_views()

    def position(self, symbol: str, *, account: str | None = None) -> int:
        """The position in a series or a future: this account's, or another's that it may see."""
        state, symbol = self._state(), normalize(symbol)
        if is_strategy(symbol):
            raise InputError("a strategy has no position of its own; ask for each leg's")
        return state.accounts.positions.get((account or state.account, symbol), 0)

    def book(self, series: str) -> BookView | None:
        """The book of a series or a strategy, or None unless it is open or in an interval."""
        return self._state().books.get(normalize(series))

    def product(self, symbol: str) -> ProductView:
        """A product by its code, or the product of a future, a series or a strategy."""
        products, code = self._state().products, symbol.strip().upper()
        if code not in products and not code.isalpha():
            code = product_of(symbol)
        if code not in products:
            raise InputError(f"no product {shorten(code)} here; {suggest(code, products)}")
        return products[code]

    def future(self, symbol: str) -> FutureView | None:
        """A future, or the one under a series, with its latest price. None unless it trades.

        For a strategy, it is the future under the first leg.
        """
        name = future_of(symbol)
        return next((each for each in self.product(name).futures if each.future == name), None)

    def _state(self) -> Replica:
        if self._replica is None:
            raise not_connected()
        return self._replica


def not_connected() -> ClientError:
    return ClientError("the client is not connected; use it in a `with` or `async with` block")


def _closed_book(series: str) -> BookView:
    return BookView(
        series=series,
        phase="closed",
        bids=[],
        asks=[],
        responses=0,
        indicative_price=None,
        indicative_quantity=0,
    )
