"""Decides when the reference market maker's quotes need to change, and sends the changes."""

import logging
from collections import defaultdict
from datetime import datetime, timedelta
from decimal import Decimal

from flexengine.client.client import Client
from flexengine.client.event_queue import Update
from flexengine.client.market_maker.quotes import QuoteBuilder, Sides
from flexengine.client.market_maker.requests import Requests
from flexengine.client.market_maker.settings import MakerSettings
from flexengine.client.market_maker.values import Values
from flexengine.client.symbols import future_of, product_of
from flexengine.core import events
from flexengine.core.commands import PlaceQuote
from flexengine.inputs.problems import InputError, shorten, suggest
from flexengine.venue.settings import MAX_COMMANDS

_log = logging.getLogger("flexengine.client")

# Time wears an option's value away, so every quote is looked at this often.
_REVIEW = timedelta(minutes=1)
_PROTECTION_WINDOW_SECONDS = Decimal(10)
# One side of a quote may be the cause of these, and the refusal leaves the old quote standing.
_ONE_SIDED_REFUSALS = ("position_limit", "needs_confirmation", "invalid_price")


class Quoter:
    """One running maker. After each update it sends the quotes that differ from those live."""

    def __init__(self, settings: MakerSettings, client: Client) -> None:
        self._settings = settings
        self._client = client
        self._products = [code.upper() for code in settings.products or client.products]
        self._values = Values(settings, client)
        self._requests = Requests()
        self._cooling_until: dict[str, datetime] = {}
        self._reviewed_at = client.now
        self._unpriced: set[str] = set()

    async def start(self) -> None:
        client = self._client
        for code in self._products:
            if code not in client.products:
                hint = suggest(code, client.products)
                raise InputError(f"unknown product '{shorten(code)}'; {hint}")
        if client.role != "trader":
            raise InputError(f"a market maker needs a trader's token; this is {client.role}")
        if self._settings.max_quantity:
            for product in self._products:
                await client.set_protection(
                    product=product,
                    window_seconds=_PROTECTION_WINDOW_SECONDS,
                    max_quantity=self._settings.max_quantity,
                )
        for rfq in await client.fetch_rfqs():
            book = client.book(rfq.series)
            if rfq.state == "accepted" and book and book.phase == "interval":
                self._requests.add(rfq, client.now)
        await self._requote(self._products)

    async def react(self, update: Update) -> None:
        client = self._client
        changed = {product_of(book.series) for book in update.books}
        for event in update.events:
            self._requests.follow(event)
            changed.update(self._affected_by(event))
        for product, until in list(self._cooling_until.items()):
            if client.now >= until:
                del self._cooling_until[product]
                await client.reset_protection(product=product)
                changed.add(product)
        if client.now >= self._reviewed_at + _REVIEW:
            self._reviewed_at = client.now
            self._requests.drop_old(client.now)
            changed.update(self._products)
        await self._requote([product for product in self._products if product in changed])

    def _affected_by(self, event: events.Event) -> list[str]:
        """The products whose quotes may need to change."""
        match event:
            case events.FuturesPriceRecorded() | events.FuturesPositionSet():
                return [product_of(event.future)]
            case events.Trade() | events.TradeBusted() | events.RfqEvent():
                return [product_of(event.series)]
            case (
                events.SettlementSet() | events.OptionSettlementSet() | events.SettlementsImported()
            ):
                self._values.forget_volatilities()
                return self._products
            case events.SessionChanged() | events.Resumed() | events.AccountReinstated():
                return self._products
            case events.ProtectionTripped():
                self._cool_off(event.product, event.time)
        return []

    def _cool_off(self, product: str, since: datetime) -> None:
        until = since + timedelta(seconds=self._settings.cool_off_seconds)
        self._cooling_until.setdefault(product, until)

    async def _requote(self, products: list[str]) -> None:
        for product in products:
            view = self._client.products[product]
            if view.session != "open" or view.halted or product in self._cooling_until:
                continue
            wanted = await self._wanted(product)
            live = self._live_quotes()
            changes = [(symbol, sides) for symbol, sides in wanted.items() if sides != live[symbol]]
            for start in range(0, len(changes), MAX_COMMANDS):
                await self._send(changes[start : start + MAX_COMMANDS], live)

    def _live_quotes(self) -> dict[str, Sides]:
        live: dict[str, Sides] = defaultdict(dict)
        for order in self._client.orders:
            if order.quote:
                live[order.series][order.side] = (order.price, order.remaining)
        return live

    async def _wanted(self, product: str) -> dict[str, Sides]:
        symbols = sorted(each for each in self._client.books if product_of(each) == product)
        if not symbols:
            return {}
        await self._values.fetch_volatilities(symbols)
        builder = QuoteBuilder(self._settings, self._client, self._values, product)
        wanted: dict[str, Sides] = {}
        for symbol in symbols:
            worth = self._values.of(symbol)
            if worth is None and (future := future_of(symbol)) not in self._unpriced:
                self._unpriced.add(future)
                _log.warning("no quotes on %s until it has a price and a volatility", future)
            asked = self._requests.asked(symbol)
            wanted[symbol] = {} if worth is None else builder.sides(symbol, worth, asked)
        return wanted

    async def _send(self, changes: list[tuple[str, Sides]], live: dict[str, Sides]) -> None:
        answers = await self._client.send_all([self._quote(*change) for change in changes])
        for (symbol, sides), answer in zip(changes, answers, strict=True):
            if not (answer and isinstance(refusal := answer[0], events.Rejected)):
                continue
            _log.info("no quote in %s: %s", symbol, refusal.message)
            if refusal.reason == "protection_tripped":
                self._cool_off(product_of(symbol), refusal.time)
            elif refusal.reason in _ONE_SIDED_REFUSALS:
                await self._quote_less(symbol, sides, live[symbol])

    async def _quote_less(self, symbol: str, sides: Sides, live: Sides) -> None:
        """One side, or none, is better than a stale quote."""
        for fewer in [*({side: sides[side]} for side in sides), {}]:
            if fewer == live:
                return
            (answer,) = await self._client.send_all([self._quote(symbol, fewer)])
            if not (answer and isinstance(answer[0], events.Rejected)):
                return

    def _quote(self, symbol: str, sides: Sides) -> PlaceQuote:
        bid, bid_quantity = sides.get("buy", (None, None))
        ask, ask_quantity = sides.get("sell", (None, None))
        return PlaceQuote(
            id=self._client.new_id(),
            series=symbol,
            bid=bid,
            bid_quantity=bid_quantity,
            ask=ask,
            ask_quantity=ask_quantity,
            in_place=True,
        )
