"""The full seeded flow, with wrong prices that are later corrected, for tests of statements."""

from datetime import time
from decimal import Decimal

from flexengine.contracts.times import DAY, at
from flexengine.core import commands
from tests.support.flow import PRICES
from tests.support.full_flow import FullFlow


class CorrectingFlow(FullFlow):
    """With `transfers`, clearing also sets futures positions, whose profit has no other side."""

    weights = FullFlow.weights | {"record_trade": 12, "bust_trade": 4, "notice": 6}

    def __init__(self, engine, seed, products=tuple(PRICES), transfers=False):
        super().__init__(engine, seed, products)
        self.transfers = transfers

    def day(self, day, count):
        yield from super().day(day, count)
        evening = at(day, time(22))
        for held in self._one_of(self.engine.view.positions()):
            future = held.symbol.split("-")[0]
            earlier = day - DAY * self.random.randint(0, 6)
            # Final settlements of dairy have four places, which makes fractions of a cent.
            price = self.prices[future[:-3]] + Decimal(self.random.randint(-9999, 9999)) / 10_000
            yield (
                commands.SetSettlement(future=future, price=price, date=earlier),
                "clearing",
                evening,
            )
            if future != held.symbol and self.random.random() < 0.5:
                mark = commands.SetOptionSettlement(
                    series=held.symbol, price=self._price(), date=day
                )
                yield mark, "clearing", evening
            if self.transfers and self.random.random() < 0.5:
                position = {"account": held.account, "quantity": self.random.randint(-9, 9)}
                yield commands.SetFuturesPosition(future=future, **position), "clearing", evening
        for future in self._one_of(self._just_expired(day)):
            last_day = self.engine.view.schedule(future.product).last_day(future)
            final = {"price": self.prices[future.product], "date": last_day, "final": True}
            yield commands.SetSettlement(future=str(future), **final), "clearing", evening

    def _just_expired(self, day):
        schedules = [self.engine.view.schedule(code) for code in self.prices]
        return [
            future
            for schedule in schedules
            for future in schedule.futures_trading(day - DAY * 8)
            if schedule.last_day(future) < day - DAY * 3
        ]


def weekdays(first, count):
    days = (first + DAY * ahead for ahead in range(count))
    return [day for day in days if day.weekday() < 5]
