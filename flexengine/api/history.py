"""The events that an account may see, from the journal."""

from typing import Annotated

import msgspec
from fastapi import APIRouter, Query, Response

from flexengine.api.access import Caller
from flexengine.api.responses import json_response, returns
from flexengine.contracts.product import Day
from flexengine.contracts.symbols import SeriesSymbol
from flexengine.core.codec import EVENTS, AnyEvent
from flexengine.inputs.problems import InputError, Problem, suggest
from flexengine.venue.history import Search

router = APIRouter(tags=["history"])

Seq = Annotated[int, Query(ge=0, le=2**53)]
_TYPES = Query(alias="type", json_schema_extra={"items": {"type": "string", "enum": [*EVENTS]}})


class EventPage(msgspec.Struct):
    """`next` is the next page's `after`, or its `before` if newest first. The last has none."""

    events: list[AnyEvent]
    next: int | None


@router.get("/v1/events", responses=returns(EventPage))
async def events(
    caller: Caller,
    types: Annotated[list[str], _TYPES] = [],  # noqa: B006 - FastAPI copies it
    after: Seq = 0,
    before: Seq | None = None,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 1_000,
    newest_first: bool = False,
    date: Day | None = None,
    series: SeriesSymbol | None = None,
    search: Annotated[str, Query(max_length=200, description="Words, in any letter case.")] = "",
) -> Response:
    """A page of history."""
    for name in types:
        if name not in EVENTS:
            raise InputError(Problem(("type",), f"unknown event; {suggest(name, EVENTS)}"))
    wanted = Search(after, before, date, set(types), f"{search} {series or ''}", newest_first)
    async with caller.gateway.history_turns[caller.account]:
        found = await caller.venue.history(caller.account, wanted, limit=limit + 1)
    more = len(found) > limit
    return json_response(EventPage(found[:limit], found[limit - 1].seq if more else None))
