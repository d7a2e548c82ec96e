"""What has happened, from the journal: pages of events, and what became of an order."""

from contextlib import aclosing
from typing import Annotated

import msgspec
from fastapi import APIRouter, Query, Response

from flexengine.api.errors import ApiError
from flexengine.api.routes.caller import Caller, Reader
from flexengine.api.routes.quote_filter import QuoteFilter
from flexengine.api.routes.responses import json_response, returns
from flexengine.contracts.product import Day
from flexengine.contracts.strategies import InstrumentSymbol
from flexengine.core.codec import EVENTS, AnyEvent
from flexengine.core.events import Event
from flexengine.core.setup import Name
from flexengine.inputs.problems import InputError, Problem, suggest
from flexengine.venue.publishing.history import Search
from flexengine.venue.publishing.order_status import OrderStatus

router = APIRouter(tags=["history"])

Seq = Annotated[int, Query(ge=0, le=2**53)]
_TYPES = Query(alias="type", json_schema_extra={"items": {"type": "string", "enum": [*EVENTS]}})


class EventPage(msgspec.Struct):
    """`next` is the next page's `after`, or its `before` if newest first. The last has none."""

    events: list[AnyEvent]
    next: int | None
    history: str


class OrderWithSides(OrderStatus, kw_only=True):
    """A quote's id stands for several orders. `sides` lists them, and is empty for an order."""

    sides: list[OrderStatus]


@router.get("/v1/events", responses=returns(EventPage, "another_history"))
async def events(
    caller: Reader,
    types: Annotated[list[str], _TYPES] = [],  # noqa: B006 - FastAPI copies it
    after: Seq = 0,
    before: Seq | None = None,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 1_000,
    newest_first: bool = False,
    date: Day | None = None,
    series: InstrumentSymbol | None = None,
    search: Annotated[str, Query(max_length=200)] = "",
    account: Name | None = None,
    quotes: bool = True,
    history: Annotated[str | None, Query(max_length=64)] = None,
) -> Response:
    """A page of the events that the account may see."""
    for name in types:
        if name not in EVENTS:
            raise InputError(Problem(("type",), f"unknown event; {suggest(name, EVENTS)}"))
    caller.context.check_history(history, after)
    wanted = Search(
        after=after,
        before=before,
        day=date,
        types=set(types),
        text=f"{search} {series or ''}",
        newest_first=newest_first,
        strategies=caller.naming(series).strategies,
        accounts=[account] if account else (),
    )
    history = caller.venue.lineage.id
    async with caller.context.history_turns[caller.account]:
        found = await _find(caller, wanted, limit + 1, with_quotes=quotes)
    more = len(found) > limit
    return json_response(EventPage(found[:limit], found[limit - 1].seq if more else None, history))


async def _find(caller: Caller, search: Search, count: int, *, with_quotes: bool) -> list[Event]:
    quote_filter = QuoteFilter(caller.venue, caller.account, search)
    found: list[Event] = []
    async with aclosing(caller.venue.scan(caller.account, search)) as pages:
        async for page in pages:
            found += page if with_quotes else await quote_filter.without_quotes(page)
            if len(found) >= count:
                break
    return found


@router.get("/v1/orders/{id:path}", responses=returns(OrderWithSides, "not_found"))
async def order_status(caller: Reader, id: Name, account: Name | None = None) -> Response:
    """One of the account's orders of today, live or not."""
    account = account or caller.account
    found = []
    if caller.audience.sees(account):
        async with caller.context.history_turns[caller.account]:
            found = await caller.venue.order_status(account, id)
    if not found:
        raise ApiError("not_found", "the account has had no order with this id today")
    first = next((each for each in found if each.state == "live"), found[0])
    fields = msgspec.structs.asdict(first)
    return json_response(OrderWithSides(**fields, sides=found if first.quote else []))
