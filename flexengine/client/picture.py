"""The client's own picture of the venue, and the reads that come from it at no cost."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from types import MappingProxyType

from msgspec.structs import replace

from flexengine.client.frames import Frame
from flexengine.client.ledger import Ledger
from flexengine.contracts.symbols import future_symbol, parse_future, series_symbol
from flexengine.core import events
from flexengine.core.setup import Role
from flexengine.core.views import BookView, FutureView, OrderView, PositionView, ProductView
from flexengine.inputs.problems import InputError, shorten, suggest

# What these do to a product is for the venue to say, so the products are read again.
_CHANGE_PRODUCTS = (events.SessionChanged, events.Halted, events.Resumed, events.SettlementSet)


class Picture:
    """It is as of the latest frame, so it may be ahead of the event that a program is reading."""

    # These three are known once connected. `now` is the venue's time.
    account: str
    role: Role
    now: datetime

    def __init__(self) -> None:
        self._ledger = Ledger()
        self._books: dict[str, BookView] = {}
        self._products: dict[str, ProductView] = {}
        self._products_stale = False

    @property
    def products(self) -> Mapping[str, ProductView]:
        return MappingProxyType(self._products)

    @property
    def books(self) -> Mapping[str, BookView]:
        """By series, for those that are open or in an interval."""
        return MappingProxyType(self._books)

    @property
    def orders(self) -> list[OrderView]:
        """The live orders and quote sides that this account may see, oldest first."""
        return list(self._ledger.orders.values())

    @property
    def positions(self) -> list[PositionView]:
        """Those that this account may see, in series and futures."""
        return self._ledger.position_views()

    def position(self, symbol: str, *, account: str | None = None) -> int:
        """In a series or a future: this account's, or that of another which it may see."""
        symbol = spelled(symbol)
        return self._ledger.positions.get((account or self.account, symbol), 0)

    def book(self, series: str) -> BookView | None:
        return self._books.get(spelled(series))

    def product(self, symbol: str) -> ProductView:
        """The product of a series or a future."""
        code = parse_future(spelled(symbol).partition("-")[0]).product
        if code not in self._products:
            raise InputError(f"no product {shorten(code)} here; {suggest(code, self._products)}")
        return self._products[code]

    def future(self, symbol: str) -> FutureView | None:
        """A future, or the one under a series, with its latest price. None unless it trades."""
        name = spelled(symbol).partition("-")[0]
        return next((each for each in self.product(name).futures if each.future == name), None)

    def _start_from(self, snapshot: Frame) -> list[BookView]:
        """Returns every book, those that have gone included."""
        assert snapshot.me is not None
        assert snapshot.clock is not None
        self.account, self.role = snapshot.me.account, snapshot.me.role
        self.now = snapshot.clock.now
        self._ledger = Ledger(snapshot.orders, snapshot.positions)
        self._set_products(snapshot.products)
        books = {series: _closed(book) for series, book in self._books.items()}
        books.update((book.series, book) for book in snapshot.books)
        self._set_books(list(books.values()))
        return list(books.values())

    def _follow(self, frame: Frame, news: list[events.Event]) -> None:
        assert frame.clock is not None
        self._products_stale |= frame.clock.now.date() != self.now.date()
        self.now = frame.clock.now
        self._set_books(frame.books)
        for event in news:
            self._ledger.apply(event)
            if isinstance(event, events.FuturesPriceRecorded):
                self._set_price(event.future, event.price)
            elif isinstance(event, _CHANGE_PRODUCTS):
                self._products_stale = True

    def _set_books(self, books: list[BookView]) -> None:
        for book in books:
            if book.phase == "closed":
                self._books.pop(book.series, None)
            else:
                self._books[book.series] = book

    def _set_products(self, products: list[ProductView]) -> None:
        self._products.clear()
        self._products.update((each.product, each) for each in products)
        self._products_stale = False

    def _set_price(self, future: str, price: Decimal) -> None:
        if product := self._products.get(parse_future(future).product):
            futures = [
                replace(f, price=price) if f.future == future else f for f in product.futures
            ]
            self._products[product.product] = replace(product, futures=futures)


def _closed(book: BookView) -> BookView:
    return BookView(
        series=book.series,
        phase="closed",
        bids=[],
        asks=[],
        responses=0,
        indicative_price=None,
        indicative_quantity=0,
    )


def spelled(symbol: str) -> str:
    try:
        return series_symbol(symbol) if "-" in symbol else future_symbol(symbol)
    except ValueError as error:
        raise InputError(str(error)) from None
