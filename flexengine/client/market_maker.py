"""The reference market maker: it quotes both sides of every series that takes orders."""

import logging
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal
from math import inf

from flexengine.client.client import Client
from flexengine.client.feed import Update
from flexengine.client.pricing import Valuation, on_tick, value_option
from flexengine.contracts.symbols import parse_series
from flexengine.contracts.times import at
from flexengine.core import events
from flexengine.core.commands import MAX_QUANTITY, PlaceQuote, Side
from flexengine.inputs.problems import InputError, shorten, suggest
from flexengine.venue.settings import MAX_COMMANDS

_log = logging.getLogger("flexengine.client")

_YEAR = timedelta(days=365)
_RATE = 0.04
# Time wears an option's value away, so every quote is looked at this often.
_REVIEW = timedelta(minutes=1)
# The venue weighs options by yesterday's risk factors, not by these deltas, so room is left.
_SHARE_OF_LIMIT = 0.9
_PROTECTION_WINDOW_SECONDS = Decimal(10)
_RANGES = {
    "size": (1, MAX_QUANTITY),
    "spread": (0, 2),
    "skew": (0, 10),
    "max_position": (1, MAX_QUANTITY),
    "volatility": (0, 5),
    "rate": (-0.1, 0.5),
    "max_quantity": (0, MAX_QUANTITY),
    "cool_off_seconds": (0, 86_400),
}

# Price and quantity, for each side that is shown.
_Sides = dict[Side, tuple[Decimal, int]]


def fair_value(
    client: Client, series: str, *, volatility: float | None = None, rate: float = _RATE
) -> Valuation | None:
    """At the venue's time and latest futures price, and by default the product's volatility.

    None if the future has no price, or there is no volatility to use.
    """
    product, future, terms = client.product(series), client.future(series), parse_series(series)
    chosen = product.volatility if volatility is None else volatility
    if future is None or future.price is None or chosen is None:
        return None
    expires = at(terms.expiry, product.closes.time() if product.closes else time(12))
    return value_option(
        terms.right,
        terms.style,
        future=float(future.price),
        strike=float(terms.strike),
        years=(expires - client.now) / _YEAR,
        volatility=float(chosen),
        rate=rate,
    )


@dataclass(frozen=True, kw_only=True)
class MarketMaker:
    """`await MarketMaker().run(client)`. Its times are on the venue's clock."""

    # Contracts on each side, and never fewer than the product's minimum.
    size: int = 25
    # From bid to ask, as a share of the option's value, and at least two ticks.
    spread: float = 0.06
    # The spreads by which prices lean against a position of `max_position`.
    skew: float = 1.0
    # Contracts, long or short, in one series.
    max_position: int = 200
    # Default: each product's.
    volatility: float | None = None
    rate: float = _RATE
    # Default: all of them.
    products: tuple[str, ...] = ()
    # Contracts traded in a product within ten seconds that make the venue pull the quotes.
    # With 0, the account's protection is left as it is.
    max_quantity: int = 200
    cool_off_seconds: float = 30

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                raise InputError(f"{name}: should be from {least:,} to {most:,}, not {value}")

    async def run(
        self, client: Client, *, on_event: Callable[[events.Event], object] | None = None
    ) -> None:
        """Quotes until the client is closed. It reads the client's events, and passes them on."""
        quoter = _Quoter(self, client)
        await quoter.start()
        async for update in client.updates():
            await quoter.react(update)
            if on_event:
                for event in update.events:
                    on_event(event)


class _Quoter:
    def __init__(self, settings: MarketMaker, client: Client) -> None:
        self._settings = settings
        self._client = client
        self._products = [code.upper() for code in settings.products or client.products]
        self._cooling_until: dict[str, datetime] = {}
        self._reviewed_at = client.now
        self._unpriced: set[str] = set()

    async def start(self) -> None:
        for code in self._products:
            if code not in self._client.products:
                hint = suggest(code, self._client.products)
                raise InputError(f"unknown product '{shorten(code)}'; {hint}")
        if self._client.role != "trader":
            raise InputError(f"a market maker needs a trader's token; this is {self._client.role}")
        if self._settings.max_quantity:
            for product in self._products:
                await self._client.set_protection(
                    product=product,
                    window_seconds=_PROTECTION_WINDOW_SECONDS,
                    max_quantity=self._settings.max_quantity,
                )
        await self._requote(None)

    async def react(self, update: Update) -> None:
        await self._requote(await self._affected(update))

    async def _affected(self, update: Update) -> set[str] | None:
        """The futures whose quotes may need to change, or None for all."""
        client = self._client
        symbols = [book.series for book in update.books]
        everything = client.now >= self._reviewed_at + _REVIEW
        for event in update.events:
            match event:
                case events.FuturesPriceRecorded() | events.SettlementSet():
                    symbols.append(event.future)
                case events.Trade() | events.TradeBusted():
                    symbols.append(event.series)
                case events.Resumed() | events.AccountReinstated() | events.FuturesPositionSet():
                    everything = True
                case events.ProtectionTripped():
                    self._cool_off(event.product, event.time)
        for product, until in list(self._cooling_until.items()):
            if client.now >= until:
                del self._cooling_until[product]
                await client.reset_protection(product=product)
                everything = True
        return None if everything else set(map(_future_of, symbols))

    def _cool_off(self, product: str, since: datetime) -> None:
        until = since + timedelta(seconds=self._settings.cool_off_seconds)
        self._cooling_until.setdefault(product, until)

    async def _requote(self, futures: set[str] | None) -> None:
        client = self._client
        if futures is None:
            self._reviewed_at = client.now
        by_future = defaultdict(list)
        for series in sorted(client.books):
            if (futures is None or _future_of(series) in futures) and self._may_quote(series):
                by_future[_future_of(series)].append(series)
        live: dict[str, _Sides] = defaultdict(dict)
        for order in client.orders:
            if order.quote:
                live[order.series][order.side] = (order.price, order.remaining)
        changes = [
            (series, sides)
            for future, symbols in by_future.items()
            for series, sides in self._wanted(future, symbols).items()
            if sides != live[series]
        ]
        for start in range(0, len(changes), MAX_COMMANDS):
            await self._send(changes[start : start + MAX_COMMANDS], live)

    def _may_quote(self, series: str) -> bool:
        product = self._client.product(series)
        paused = product.halted or product.product in self._cooling_until
        return product.product in self._products and product.session == "open" and not paused

    def _value(self, series: str) -> Valuation | None:
        settings = self._settings
        return fair_value(self._client, series, volatility=settings.volatility, rate=settings.rate)

    def _room(self, future: str) -> dict[bool, float]:
        """The futures equivalents left under the position limit: long (True) and short."""
        net = 0.0
        for held in self._client.positions:
            if held.symbol == future:
                net += held.quantity
            elif _future_of(held.symbol) == future and (valued := self._value(held.symbol)):
                net += held.quantity * valued.delta
        view = self._client.future(future)
        limit = view.limit * _SHARE_OF_LIMIT if view and view.limit else inf
        return {True: limit - net, False: limit + net}

    def _wanted(self, future: str, symbols: list[str]) -> dict[str, _Sides]:
        """Working quotes count towards the limit, so each series uses up some of the room."""
        if future not in self._unpriced and self._value(symbols[0]) is None:
            self._unpriced.add(future)
            _log.warning("no quotes on %s until it has a price and a volatility", future)
        room = self._room(future)
        return {series: self._sides(series, room) for series in symbols}

    def _sides(self, series: str, room: dict[bool, float]) -> _Sides:
        sides: _Sides = {}
        if valued := self._value(series):
            for side, price in self._prices(series, valued.value).items():
                delta = valued.delta * _sign(side)
                most = max(room[delta > 0], 0) / abs(delta) if delta else inf
                if price > 0 and (quantity := self._quantity(series, side, most)):
                    room[delta > 0] -= quantity * abs(delta)
                    sides[side] = (price, quantity)
        return sides

    def _prices(self, series: str, value: float) -> dict[Side, Decimal]:
        settings, tick = self._settings, self._client.product(series).tick
        spread = max(value * settings.spread, 2 * float(tick))
        lean = settings.skew * self._client.position(series) / settings.max_position
        middle = value - lean * spread
        bid = on_tick(middle - spread / 2, tick, "buy")
        return {"buy": bid, "sell": max(on_tick(middle + spread / 2, tick, "sell"), tick)}

    def _quantity(self, series: str, side: Side, most: float) -> int:
        """Rule 31.B: the minimum or more, or else exactly what closes the position."""
        product = self._client.product(series)
        minimum = product.minimum if product.flexible else 1
        held = self._client.position(series) * _sign(side)
        size = max(self._settings.size, minimum)
        quantity = int(min(size, self._settings.max_position - held, most))
        if quantity >= minimum:
            return quantity
        return -held if 0 < -held <= quantity else 0

    async def _send(self, changes: list[tuple[str, _Sides]], live: dict[str, _Sides]) -> None:
        answers = await self._client.send_all([self._quote(*change) for change in changes])
        for (series, sides), answer in zip(changes, answers, strict=True):
            if not (answer and isinstance(refusal := answer[0], events.Rejected)):
                continue
            _log.info("no quote in %s: %s", series, refusal.message)
            if refusal.reason == "protection_tripped":
                self._cool_off(self._client.product(series).product, refusal.time)
            elif refusal.reason == "position_limit":
                await self._quote_less(series, sides, live[series])

    async def _quote_less(self, series: str, sides: _Sides, live: _Sides) -> None:
        """The owner's other accounts count too, unseen. Better one side, or none, than stale."""
        for fewer in [*({side: sides[side]} for side in sides), {}]:
            if fewer == live:
                return
            (answer,) = await self._client.send_all([self._quote(series, fewer)])
            if not (answer and isinstance(answer[0], events.Rejected)):
                return

    def _quote(self, series: str, sides: _Sides) -> PlaceQuote:
        bid, bid_quantity = sides.get("buy", (None, None))
        ask, ask_quantity = sides.get("sell", (None, None))
        return PlaceQuote(
            id=self._client.new_id(),
            series=series,
            bid=bid,
            bid_quantity=bid_quantity,
            ask=ask,
            ask_quantity=ask_quantity,
        )


def _future_of(symbol: str) -> str:
    return symbol.partition("-")[0]


def _sign(side: Side) -> int:
    return 1 if side == "buy" else -1
