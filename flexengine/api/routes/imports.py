"""Settlement files coming in. They are read off the event loop."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from msgspec.structs import asdict

from flexengine.api.errors import ApiError
from flexengine.api.routes.caller import Caller, Reader, read_body
from flexengine.api.routes.responses import json_response, returns
from flexengine.contracts.product import Day
from flexengine.core.codec import AnyEvent
from flexengine.core.commands import ImportSettlements
from flexengine.core.events import Rejected
from flexengine.files.settlements import (
    ChoiceNeeded,
    DateOrder,
    SettlementFile,
    Summary,
    read_settlements,
    with_previous,
)
from flexengine.inputs.problems import InputError, Problem, shorten

__all__ = ["router"]

router = APIRouter(tags=["files"])

_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}

# One thread: more would take the interpreter from the venue.
_READER = ThreadPoolExecutor(1, "flexengine-import")


class Imported(Summary, frozen=True):
    """`applied` is false for a dry run, which has no events. `question` is a safeguard's."""

    applied: bool
    events: list[AnyEvent]
    question: str | None = None


@router.post(
    "/v1/imports",
    responses=returns(Imported, "forbidden", "timed_out", "too_large", "command_failed"),
    openapi_extra={"requestBody": {"required": True, "content": _BYTES}},
)
async def import_file(
    request: Request,
    caller: Reader,
    dry_run: bool = False,
    confirm: bool = False,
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

    command = replace(file.command, request_id=request_id, confirm=confirm)
    if dry_run:
        return json_response(await _preview(caller, file, command))
    events = (await venue.submit(caller.account, [command])).events
    _check(file, next((event for event in events if isinstance(event, Rejected)), None))
    return json_response(Imported(**asdict(file.summary), applied=True, events=events))


async def _preview(caller: Caller, file: SettlementFile, command: ImportSettlements) -> Imported:
    rejected, question = (await caller.venue.preview(caller.account, command)).rejected, None
    if rejected is not None and rejected.reason == "needs_confirmation":
        question = file.locate(rejected)
        # A later row may be one that no confirmation would let in.
        confirmed = replace(command, confirm=True)
        rejected = (await caller.venue.preview(caller.account, confirmed)).rejected
    _check(file, rejected)
    futures = {row.future for row in command.settlements}
    known, _ = await caller.read(lambda view: {each: view.settlements(each) for each in futures})
    taken = await asyncio.get_running_loop().run_in_executor(
        _READER, with_previous, file.summary.settlements, known
    )
    summary = asdict(file.summary)
    summary["settlements"] = taken
    return Imported(**summary, applied=False, events=[], question=question)


def _check(file: SettlementFile, rejected: Rejected | None) -> None:
    if rejected is None:
        return
    message = file.locate(rejected)
    if rejected.reason == "needs_confirmation":
        raise ApiError("invalid", message, problems=[Problem(("confirm",), message)])
    raise InputError(message)
