"""The demo's hedgers. They ask for quotes, trade on the books, and now and then by voice."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from random import Random

from flexengine.client import Client, fair_value, on_tick
from flexengine.contracts.symbols import Right, Style, Terms, parse_future
from flexengine.core.commands import Side
from flexengine.core.views import FutureView

_SIDES: tuple[Side, Side] = ("buy", "sell")
_RIGHTS: tuple[Right, Right] = ("C", "P")
_SIZES = (10, 10, 20, 20, 30, 50)
# In business days: soon enough that a long run shows expiries and exercise.
_EXPIRIES = slice(2, 25)
# As shares of an option's value: what a keen customer gives up, and a patient one holds out for.
_KEEN = 0.1
_PATIENT = -0.02


class Customers:
    """Each method is one customer's move. It does nothing if the market offers no chance."""

    def __init__(self, clients: Sequence[Client], random: Random) -> None:
        self._clients = clients
        self._random = random

    async def request(self, product: str) -> None:
        """A European option, which is never standard, with a limit that is sure to be met."""
        client = self._random.choice(self._clients)
        await self._submit(client, await self._new_terms(client, product, "E"), with_limit=True)

    async def request_any(self) -> None:
        client = self._random.choice(self._clients)
        products = [each.product for each in client.products.values() if each.window != "shut"]
        if products:
            style: Style = "A" if self._random.random() < 0.3 else "E"
            series = await self._new_terms(client, self._random.choice(products), style)
            await self._submit(client, series, with_limit=self._random.random() < 0.7)

    async def trade(self) -> None:
        client = self._random.choice(self._clients)
        if series := self._open_series(client):
            keen = self._random.random() < 0.75
            await self._order(client, series, keen=keen)

    async def bid_for_a_standard_option(self) -> None:
        client = self._random.choice(self._clients)
        products = [each.product for each in client.products.values() if each.session == "open"]
        listings = await client.fetch_listings(self._random.choice(products)) if products else []
        for month in listings:
            future = client.future(month.future)
            if month.strikes and month.expiry > client.now.date() and future and future.price:
                _, strike = min((abs(each - future.price), each) for each in month.strikes)
                await self._order(client, self._series(future, month.expiry, strike, "A"))
                return

    async def trade_by_voice(self) -> None:
        buyer, seller = self._random.sample(self._clients, 2)
        series = self._open_series(buyer)
        if not series or not (price := _price(buyer, series, "buy", 0)):
            return
        quantity = self._random.choice(_SIZES)
        for client, other, side in zip((buyer, seller), (seller, buyer), _SIDES, strict=True):
            await client.report_trade(
                id=client.new_id(),
                series=series,
                side=side,
                counterparty=other.account,
                quantity=quantity,
                price=price,
            )

    async def _submit(self, client: Client, series: str | None, *, with_limit: bool) -> None:
        if series:
            side = self._random.choice(_SIDES)
            await client.submit_rfq(
                id=client.new_id(),
                series=series,
                quantity=self._random.choice(_SIZES),
                side=side if with_limit else None,
                limit=_price(client, series, side, _KEEN) if with_limit else None,
            )

    async def _order(self, client: Client, series: str, *, keen: bool = False) -> None:
        side = self._random.choice(_SIDES)
        if price := _price(client, series, side, _KEEN if keen else _PATIENT):
            await client.place_order(
                id=client.new_id(),
                series=series,
                side=side,
                quantity=self._random.choice(_SIZES[:4]),
                price=price,
                time_in_force="ioc" if keen else "day",
            )

    def _open_series(self, client: Client) -> str | None:
        found = sorted(series for series, book in client.books.items() if book.phase == "open")
        return self._random.choice(found) if found else None

    async def _new_terms(self, client: Client, product: str, style: Style) -> str | None:
        """Near the money, on the nearest future that leaves a choice of expiries."""
        view = client.products[product]
        for future in view.futures:
            expiries = (await client.fetch_expiries(future.future))[_EXPIRIES]
            if len(expiries) >= 5 and future.price:
                near = float(future.price) * self._random.uniform(0.985, 1.015)
                strike = on_tick(near, view.strike_step, "buy")
                return self._series(future, self._random.choice(expiries), strike, style)
        return None

    def _series(self, future: FutureView, expiry: date, strike: Decimal, style: Style) -> str:
        right = self._random.choice(_RIGHTS)
        return str(Terms(parse_future(future.future), expiry, strike, right, style))


def _price(client: Client, series: str, side: Side, edge: float) -> Decimal | None:
    valued, tick = fair_value(client, series), client.product(series).tick
    if valued is None:
        return None
    given_up = valued.value * edge + (2 * float(tick) if edge > 0 else 0)
    return max(on_tick(valued.value + (given_up if side == "buy" else -given_up), tick, side), tick)
