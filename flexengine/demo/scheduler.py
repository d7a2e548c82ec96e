"""Runs the demo's days. It goes by the venue's clock, so an official can pause or hurry it."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from random import Random

from flexengine.client import Client, ClientError
from flexengine.client.symbols import future_of
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.times import DAY, at
from flexengine.core.queries import Queries
from flexengine.demo.clearing_house import ClearingHouse
from flexengine.demo.customers import Customers
from flexengine.simulation.requests import Shape
from flexengine.venue.venue import Venue

# Before the open, so that each day's first RFQs share first rank.
EARLY = time(8, 15)

_TICK_SECONDS = 0.2
# Real seconds from the start of a day to its first opening.
_FIRST_OPENING_SECONDS = 7
# An RFQ is left in the queue this long, in case a person wants to accept it.
_QUEUE_WAIT = timedelta(minutes=3)
_FIRST_RFQS: tuple[tuple[str, Shape], ...] = (
    ("LE", "option"),
    ("LE", "fence"),
    ("HE", "option"),
    ("HE", "hedged"),
    ("LBS", "option"),
)


def trading_day(schedules: Sequence[Schedule], earliest: date) -> date:
    """The first on which flexible options trade."""
    return min(s.days.on_or_after(earliest) for s in schedules if s.product.flexible.permitted)


class Scheduler:
    """Gives the customers, the deputy official and the Clearing House their turns."""

    def __init__(
        self,
        venue: Venue,
        schedules: Sequence[Schedule],
        random: Random,
        *,
        deputy: Client,
        clearing: Client,
        customers: Sequence[Client],
        visitor: str,
    ) -> None:
        self._venue = venue
        self._schedules = schedules
        self._random = random
        self._deputy = deputy
        self._visitor = visitor
        self._clients = [deputy, clearing, *customers]
        self._house = ClearingHouse(clearing, schedules, random, venue.now().date())
        self._customers = people = Customers(venue, customers, random)
        # The mean minutes between one and the next.
        self._actions: dict[Callable[[], Awaitable[None]], float] = {
            self._move_a_future: 1,
            people.trade: 1.5,
            people.request_any: 5,
            people.bid_for_a_standard_option: 25,
            people.trade_by_voice: 30,
        }
        self._due: dict[Callable[[], Awaitable[None]], datetime] = {}

    async def run(self) -> None:
        await self._start_day(self._venue.now().date())
        while True:
            await asyncio.sleep(_TICK_SECONDS)
            # A person may halt a product or suspend a customer, and the demo must go on.
            with suppress(ClientError):
                if not self._venue.clock.paused:
                    await self._tick(self._venue.now())

    async def _tick(self, now: datetime) -> None:
        await self._house.settle(now)
        trading = [each.days for each in self._schedules if now.date() in each.days]
        if now.time() < EARLY:
            await self._start_day(trading_day(self._schedules, now.date()))
        elif all(now >= days.closes(now.date()) for days in trading):
            await self._start_day(trading_day(self._schedules, now.date() + DAY))
        else:
            await self._accept(submitted_by=now - _QUEUE_WAIT)
            for action, minutes in self._actions.items():
                if now >= self._due.get(action, now):
                    self._due[action] = now + timedelta(minutes=minutes) * self._random.uniform(
                        0.5, 1.5
                    )
                    await action()

    async def _move_a_future(self) -> None:
        """Not during the visitor's interval, which is over too soon to chase a moving price."""
        await self._house.move_a_future(but_not=await self._venue.read(self._visitors_futures))

    def _visitors_futures(self, view: Queries) -> set[str]:
        accepted = [rfq for rfq in view.rfqs() if rfq.state == "accepted"]
        asked = {rfq.series for rfq in accepted if rfq.account == self._visitor}
        return {future_of(each) for each in asked if view.book(each, 1).phase == "interval"}

    async def _start_day(self, day: date) -> None:
        """Skips the night, and most of the wait for the first opening."""
        await self._go_to(at(day, EARLY))
        await self._house.settle(self._venue.now())
        await asyncio.gather(*(client.sync() for client in self._clients))
        for product, shape in _FIRST_RFQS:
            with suppress(ClientError):
                await self._customers.request(product, shape)
        first = self._deputy.products[_FIRST_RFQS[0][0]]
        if first.window_opens is not None:
            await self._go_to(first.window_opens)
            await self._accept(submitted_by=first.window_opens)
            opening = first.window_opens + timedelta(seconds=first.interval_seconds)
            wait = timedelta(seconds=_FIRST_OPENING_SECONDS) * self._venue.clock.speed
            await self._go_to(opening - wait)
            # The day's first trades are those of an opening.
            self._due = dict.fromkeys(self._actions, opening)

    async def _go_to(self, moment: datetime) -> None:
        await self._venue.advance(max(moment - self._venue.now(), timedelta()))
        await self._deputy.sync()

    async def _accept(self, *, submitted_by: datetime) -> None:
        deputy = self._deputy
        for rfq in await self._venue.read(lambda view: view.rfqs()):
            product = deputy.products[rfq.product]
            waited = rfq.state == "queued" and rfq.submitted_at <= submitted_by
            if waited and product.window == "open" and not product.halted:
                assert rfq.account is not None
                assert rfq.id is not None
                with suppress(ClientError):
                    await deputy.accept_rfq(account=rfq.account, id=rfq.id)
