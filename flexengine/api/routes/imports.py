"""Settlement files coming in. They are read off the event loop."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Annotated

import msgspec
from fastapi import APIRouter, Query, Request, Response

from flexengine.api.errors import ApiError
from flexengine.api.routes.caller import Reader, read_body
from flexengine.api.routes.responses import json_response, returns
from flexengine.contracts.product import Day
from flexengine.core.codec import AnyEvent
from flexengine.core.commands import ImportSettlements
from flexengine.core.events import Event, Rejected
from flexengine.files.settlements import ChoiceNeeded, DateOrder, Summary, read_settlements
from flexengine.inputs.problems import InputError, Problem, shorten

__all__ = ["router"]

router = APIRouter(tags=["files"])

_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}

# One thread: more would take the interpreter from the venue.
_READER = ThreadPoolExecutor(1, "flexengine-import")


class Imported(Summary, frozen=True):
    """`applied` is false for a dry run, which has no events."""

    applied: bool
    events: list[AnyEvent]


@router.post(
    "/v1/imports",
    responses=returns(Imported, "forbidden", "timed_out", "too_large", "command_failed"),
    openapi_extra={"requestBody": {"required": True, "content": _BYTES}},
)
async def import_file(
    request: Request,
    caller: Reader,
    dry_run: bool = False,
    contract: Annotated[str | None, Query(max_length=80)] = None,
    date: Day | None = None,
    date_order: DateOrder | None = None,
    filename: str = "",
    request_id: Annotated[str | None, Query(min_length=1, max_length=64)] = None,
) -> Response:
    """Imports a settlement file, whole or not at all. The body is the file's bytes."""
    caller.require(*ImportSettlements.roles)
    venue = caller.venue
    reading = partial(
        read_settlements,
        await read_body(request, caller.limits.upload_bytes),
        venue.engine.setup,
        today=venue.now().date(),
        name=shorten(filename),
        contract=contract or None,
        date_order=date_order,
        date=date,
    )
    try:
        file = await asyncio.get_running_loop().run_in_executor(_READER, reading)
    except ChoiceNeeded as error:
        problem = Problem((error.parameter,), str(error))
        raise ApiError("invalid", str(error), problems=[problem]) from None

    command = replace(file.command, request_id=request_id)
    events: list[Event] = []
    if dry_run:
        rejected = (await venue.preview(caller.account, command)).rejected
    else:
        events = (await venue.submit(caller.account, [command])).events
        rejected = next((event for event in events if isinstance(event, Rejected)), None)
    if rejected is not None:
        raise InputError(file.locate(rejected))
    summary = msgspec.structs.asdict(file.summary)
    return json_response(Imported(**summary, applied=not dry_run, events=events))
