"""The demo's hedgers. They ask for quotes, trade on the books, and now and then by voice."""

from collections.abc import Sequence
from decimal import Decimal
from random import Random

from flexengine.client import Client, strategies
from flexengine.contracts.strategies import is_strategy
from flexengine.core.commands import Side
from flexengine.simulation.requests import SIZES, Shape, draw_request, price_from_value
from flexengine.venue.venue import Venue

_SIDES: tuple[Side, Side] = ("buy", "sell")
# As shares of an option's value: what a keen customer gives up, and a patient one holds out for.
_KEEN = 0.1
_PATIENT = -0.02


class Customers:
    """Each method is one customer's move. It does nothing if the market offers no chance."""

    def __init__(self, venue: Venue, clients: Sequence[Client], random: Random) -> None:
        self._venue = venue
        self._clients = clients
        self._random = random

    async def request(self, product: str, shape: Shape | None, *, with_limit: bool = True) -> None:
        """A limit is one that the demo's makers will meet."""
        client = self._random.choice(self._clients)
        terms, today = client.products[product], client.now.date()
        request = await self._venue.read(
            lambda view: draw_request(view, self._random, today, terms, terms.futures, shape)
        )
        if request is not None:
            series, side, quantity = request
            await client.submit_rfq(
                id=client.new_id(),
                series=series,
                quantity=quantity,
                side=side if with_limit else None,
                limit=await self._price(series, side, _KEEN) if with_limit else None,
            )

    async def request_any(self) -> None:
        listed = self._clients[0].products.values()
        if products := [each.product for each in listed if each.window != "shut"]:
            with_limit = self._random.random() < 0.7
            await self.request(self._random.choice(products), None, with_limit=with_limit)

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
                call = strategies.option(month.future, month.expiry, "C", strike, style="A")
                await self._order(client, call.symbol)
                return

    async def trade_by_voice(self) -> None:
        buyer, seller = self._random.sample(self._clients, 2)
        if not (series := self._open_series(buyer)):
            return
        price, quantity = await self._price(series, "buy", 0), self._random.choice(SIZES)
        for client, other, side in zip((buyer, seller), (seller, buyer), _SIDES, strict=True):
            await client.report_trade(
                id=client.new_id(),
                series=series,
                side=side,
                counterparty=other.account,
                quantity=quantity,
                price=price,
            )

    async def _order(self, client: Client, series: str, *, keen: bool = False) -> None:
        side = self._random.choice(_SIDES)
        await client.place_order(
            id=client.new_id(),
            series=series,
            side=side,
            quantity=self._random.choice(SIZES[:4]),
            price=await self._price(series, side, _KEEN if keen else _PATIENT),
            time_in_force="ioc" if keen else "day",
        )

    def _open_series(self, client: Client) -> str | None:
        books = client.books.values()
        found = [b.series for b in books if b.phase == "open" and not is_strategy(b.series)]
        return self._random.choice(sorted(found)) if found else None

    async def _price(self, series: str, side: Side, share: float) -> Decimal:
        return await self._venue.read(lambda view: price_from_value(view, series, side, share))
