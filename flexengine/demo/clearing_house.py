"""The demo's futures market and Clearing House: made-up prices, and each day's settlements."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from random import Random

from flexengine.client import Client, commands, on_tick
from flexengine.client.symbols import future_of
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future
from flexengine.contracts.times import DAY
from flexengine.simulation.prices import LEVELS, option_settlements

# As shares of the price: one move in the day, and the move to a settlement.
_STEP = 0.0004
_DAILY_STEP = 0.005
# The share of its distance from the level that a price gives back each day.
_PULL = 0.1
# Options settle on this many of a product's futures, nearest first.
_FUTURES_WITH_OPTIONS = 3


class ClearingHouse:
    """Each product's prices wander round its level."""

    def __init__(
        self, client: Client, schedules: Sequence[Schedule], random: Random, first_day: date
    ) -> None:
        self._client = client
        self._schedules = {each.product.code: each for each in schedules}
        self._random = random
        self._prices: dict[Future, float] = {}
        days = [each.days.add(first_day, -1) for each in schedules]
        self._next_day = min(days)

    async def move_a_future(self, *, but_not: Collection[str]) -> None:
        """One of those that the options in use are on."""
        futures = {future_of(series) for series in self._client.books}.difference(but_not)
        moving = [each for each in self._prices if str(each) in futures]
        if moving:
            future = self._random.choice(moving)
            self._prices[future] *= self._random.gauss(1, _STEP)
            price = self._price(future)
            await self._client.record_futures_price(future=str(future), price=price, confirm=True)

    async def settle(self, now: datetime) -> None:
        """Every day that has closed, however far an official has moved the clock."""
        settled: dict[str, commands.SettlementRow] = {}
        while self._is_over(self._next_day, now):
            if rows := tuple(self._settlements(self._next_day)):
                # A person may have entered prices far from these, or closed the day.
                await self._client.import_settlements(settlements=rows, confirm=True)
                settled |= {row.future: row for row in rows}
            self._next_day += DAY
        if settled:
            await self._settle_options(settled)

    async def _settle_options(self, settled: dict[str, commands.SettlementRow]) -> None:
        """Only for each future's latest day, and in the strikes that are listed by now."""
        rows: list[commands.OptionRow] = []
        for code, schedule in self._schedules.items():
            months = await self._client.fetch_listings(code)
            nearest = list(dict.fromkeys(each.future for each in months))[:_FUTURES_WITH_OPTIONS]
            for month in months:
                if month.future in nearest and (row := settled.get(month.future)):
                    rows += option_settlements(schedule.product, month, row.date, row.price)
        if rows:
            await self._client.import_settlements(options=tuple(rows), confirm=True)

    def _is_over(self, day: date, now: datetime) -> bool:
        return all(now >= each.days.closes(day) for each in self._schedules.values())

    def _settlements(self, day: date) -> Iterator[commands.SettlementRow]:
        for code, schedule in self._schedules.items():
            move = self._random.gauss(1, _DAILY_STEP)
            for future in schedule.futures_trading(day) if day in schedule.days else ():
                price = self._prices.get(future) or LEVELS[code] * self._random.gauss(1, 0.01)
                self._prices[future] = (price + _PULL * (LEVELS[code] - price)) * move
                final = day == schedule.last_day(future)
                yield commands.SettlementRow(
                    future=str(future), date=day, price=self._price(future), final=final
                )
                if final:
                    del self._prices[future]

    def _price(self, future: Future) -> Decimal:
        tick = self._schedules[future.product].product.futures.tick
        return on_tick(self._prices[future], tick, "buy")
