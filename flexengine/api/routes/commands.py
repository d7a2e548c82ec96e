"""Commands over HTTP, and their dry run."""

from typing import Annotated

import msgspec
from fastapi import APIRouter, Depends, Request, Response

from flexengine.api.command_json import NO_EVENTS, answer_fields, read_commands
from flexengine.api.routes.caller import Caller, Reader, read_body, signed_in
from flexengine.api.routes.responses import JSON, SCHEMAS, json_response, returns, takes
from flexengine.core.codec import AnyEvent, decode_json, parse_command
from flexengine.core.views import Preview
from flexengine.venue.settings import MAX_COMMANDS

router = APIRouter(tags=["commands"])

_COMMAND = {"$ref": SCHEMAS + "Command"}
_LIST = {"type": "array", "items": _COMMAND, "maxItems": MAX_COMMANDS}


class Answer(msgspec.Struct):
    """`counts` says how many of the events belong to each command."""

    events: list[AnyEvent]
    counts: list[int]


@router.post(
    "/v1/commands",
    responses=returns(Answer, "timed_out", "too_large", "command_failed"),
    openapi_extra=takes({"oneOf": [_COMMAND, _LIST]}),
)
async def send_commands(
    request: Request, caller: Annotated[Caller, Depends(signed_in)]
) -> Response:
    """Runs one command or a list, and answers once durable. A rule's refusal is an event."""
    commands = await read_commands(await read_body(request, caller.limits.message_bytes))
    if not commands:
        caller.context.check_ready()
        return Response(b"{%b}" % NO_EVENTS, media_type=JSON)
    answer = await caller.venue.submit(caller.account, commands, strategies=caller.strategies)
    return Response(b"{%b}" % answer_fields(answer), media_type=JSON)


@router.post(
    "/v1/dry-run",
    responses=returns(Preview, "timed_out", "too_large"),
    openapi_extra=takes(_COMMAND),
)
async def dry_run(request: Request, caller: Reader) -> Response:
    """Says what an RFQ, a limit, an order or an import would do now, and changes nothing."""
    command = parse_command(decode_json(await read_body(request, caller.limits.message_bytes)))
    return json_response(await caller.venue.preview(caller.account, command))
