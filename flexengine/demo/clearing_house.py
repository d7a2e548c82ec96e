"""The demo's futures market and Clearing House: made-up prices, and each day's settlements."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from random import Random

from flexengine.client import Client, commands, on_tick
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future
from flexengine.contracts.times import DAY

# The level that each product's prices wander round.
_LEVELS = {"LE": 230, "HE": 85, "LBS": 550, "CSC": 170, "DY": 60}
# As shares of the price: one move in the day, and the move to a settlement.
_STEP = 0.0004
_DAILY_STEP = 0.005
# The share of its distance from the level that a price gives back each day.
_PULL = 0.1


class ClearingHouse:
    def __init__(
        self, client: Client, schedules: Sequence[Schedule], random: Random, first_day: date
    ) -> None:
        self._client = client
        self._schedules = {each.product.code: each for each in schedules}
        self._random = random
        self._prices: dict[Future, float] = {}
        days = [each.days.add(first_day, -1) for each in schedules]
        self._next_day = min(days)

    async def move_a_future(self) -> None:
        """One of those that the options in use are on."""
        futures = sorted({series.partition("-")[0] for series in self._client.books})
        moving = [each for each in self._prices if str(each) in futures]
        if moving:
            future = self._random.choice(moving)
            self._prices[future] *= self._random.gauss(1, _STEP)
            await self._client.record_futures_price(future=str(future), price=self._price(future))

    async def settle(self, now: datetime) -> None:
        """Every day that has closed, however far an official has moved the clock."""
        while self._is_over(self._next_day, now):
            if rows := tuple(self._settlements(self._next_day)):
                await self._client.import_settlements(settlements=rows)
            self._next_day += DAY

    def _is_over(self, day: date, now: datetime) -> bool:
        return all(now >= each.days.closes(day) for each in self._schedules.values())

    def _settlements(self, day: date) -> Iterator[commands.SettlementRow]:
        for code, schedule in self._schedules.items():
            move = self._random.gauss(1, _DAILY_STEP)
            for future in schedule.futures_trading(day) if day in schedule.days else ():
                price = self._prices.get(future) or _LEVELS[code] * self._random.gauss(1, 0.01)
                self._prices[future] = (price + _PULL * (_LEVELS[code] - price)) * move
                final = day == schedule.last_day(future)
                yield commands.SettlementRow(
                    future=str(future), date=day, price=self._price(future), final=final
                )
                if final:
                    del self._prices[future]

    def _price(self, future: Future) -> Decimal:
        tick = self._schedules[future.product].product.futures.tick
        return on_tick(self._prices[future], tick, "buy")
