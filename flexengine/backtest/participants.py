"""The back-test's customers and rival makers. They send their commands straight to the venue."""

from collections.abc import Collection
from datetime import date, datetime, timedelta
from itertools import count
from random import Random
from typing import NamedTuple

from flexengine.client.symbols import product_of
from flexengine.core.commands import Command, ExecuteRfq, PlaceQuote, SubmitRfq
from flexengine.core.events import Rejected, RfqAccepted
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.simulation.requests import Request, draw_request, price_from_value
from flexengine.venue.venue import Venue

CUSTOMERS = tuple(f"customer{number}" for number in range(1, 21))
RIVALS = ("rival1", "rival2")
REQUESTS_A_DAY = 6
# From a request to the customer's decision, which is within the response interval.
DECIDES_AFTER = timedelta(minutes=4)

# One request is over before the next begins.
_SPACING = timedelta(minutes=6)
_SHARE_STATING_A_SIDE = 0.7
_SHARE_RESPONDING = 0.85
# As shares of the dearest leg's value.
_CUSTOMER_GIVES_UP = (0.01, 0.08)
_RIVAL_HOLDS_OUT_FOR = (0.015, 0.05)


class Response(NamedTuple):
    rival: str
    share: float
    # An early response is in the book before the bot hears of the request.
    early: bool


class Plan(NamedTuple):
    """One request, and all that the customer and the rivals will do about it."""

    at: datetime
    customer: str
    id: str
    request: Request
    states_side: bool
    gives_up: float
    responses: list[Response]


class Participants:
    """A day's plans depend only on the seed and the prices, so every bot meets the same ones."""

    def __init__(self, venue: Venue, seed: int) -> None:
        self._venue = venue
        self._seed = seed
        self._ids = count(1)
        self._responses_to_bot = Random(f"{seed} responses")

    async def plans(self, day: date, futures: Collection[str]) -> list[Plan]:
        """The day's requests in these futures, in order of time."""
        return await self._venue.read(lambda view: self._plans(view, day, futures))

    async def ask(self, plan: Plan) -> bool:
        """False if the venue refuses the request."""
        series, side, quantity = plan.request
        rfq = SubmitRfq(
            id=plan.id, series=series, quantity=quantity, side=side if plan.states_side else None
        )
        if not await self._send(plan.customer, rfq):
            return False
        await self._respond(series, quantity, [each for each in plan.responses if each.early])
        return True

    async def decide(self, plan: Plan) -> None:
        series, side, quantity = plan.request
        await self._respond(series, quantity, [each for each in plan.responses if not each.early])
        limit = await self._venue.read(
            lambda view: price_from_value(view, series, side, plan.gives_up)
        )
        await self._send(plan.customer, ExecuteRfq(id=plan.id, side=side, limit=limit))

    async def respond_to_bot(self, rfq: RfqAccepted) -> None:
        await self._respond(rfq.series, rfq.quantity, _draw_responses(self._responses_to_bot))

    def _plans(self, view: Queries, day: date, futures: Collection[str]) -> list[Plan]:
        random = Random(f"{self._seed} {day}")
        codes = {product_of(future) for future in futures}
        products = [each for each in view.products() if each.product in codes and each.window_opens]
        if not products:
            return []
        opens = max(each.window_opens for each in products if each.window_opens)
        shuts = min(each.window_shuts for each in products if each.window_shuts)
        slots = range(1, (shuts - opens) // _SPACING)
        plans = []
        for slot in sorted(random.sample(slots, min(REQUESTS_A_DAY, len(slots)))):
            product = random.choice(products)
            priced = [each for each in product.futures if each.future in futures]
            if request := draw_request(view, random, day, product, priced):
                plan = Plan(
                    at=opens + slot * _SPACING,
                    customer=random.choice(CUSTOMERS),
                    id=f"rfq-{day}-{slot}",
                    request=request,
                    states_side=random.random() < _SHARE_STATING_A_SIDE,
                    gives_up=random.uniform(*_CUSTOMER_GIVES_UP),
                    responses=_draw_responses(random),
                )
                plans.append(plan)
        return plans

    async def _respond(self, series: str, quantity: int, responses: list[Response]) -> None:
        def quotes(view: Queries) -> list[PlaceQuote]:
            return [
                PlaceQuote(
                    id=f"quote-{next(self._ids)}",
                    series=series,
                    bid=price_from_value(view, series, "buy", -each.share),
                    bid_quantity=quantity,
                    ask=price_from_value(view, series, "sell", -each.share),
                    ask_quantity=quantity,
                )
                for each in responses
            ]

        try:
            priced = await self._venue.read(quotes) if responses else []
        except Refusal:
            # The bot has asked for an option on a future that has no price.
            return
        for response, quote in zip(responses, priced, strict=True):
            await self._send(response.rival, quote)

    async def _send(self, account: str, command: Command) -> bool:
        answer = await self._venue.submit(account, [command])
        return not any(isinstance(event, Rejected) for event in answer.events)


def _draw_responses(random: Random) -> list[Response]:
    return [
        Response(rival, random.uniform(*_RIVAL_HOLDS_OUT_FOR), early=random.random() < 0.5)
        for rival in RIVALS
        if random.random() < _SHARE_RESPONDING
    ]
