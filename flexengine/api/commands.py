"""Commands over HTTP, and the form of an answer on either transport."""

from typing import Annotated

import msgspec
from fastapi import APIRouter, Depends, Request, Response

from flexengine.api.access import Caller, SignedIn, read_body, signed_in
from flexengine.api.decoding import parse_commands
from flexengine.api.responses import JSON, SCHEMAS, json_response, returns, takes
from flexengine.core.codec import AnyEvent, decode_json, encode, parse_command
from flexengine.core.views import Preview
from flexengine.venue import batch
from flexengine.venue.settings import MAX_COMMANDS

router = APIRouter(tags=["commands"])

_COMMAND = {"$ref": SCHEMAS + "Command"}
_LIST = {"type": "array", "items": _COMMAND, "maxItems": MAX_COMMANDS}

NO_EVENTS = b'"events":[],"counts":[]'


class Answer(msgspec.Struct):
    """`counts` says how many of the events belong to each command."""

    events: list[AnyEvent]
    counts: list[int]


def answer_fields(answer: batch.Answer) -> bytes:
    """An Answer without its braces, joined from bytes that the venue has already encoded."""
    return b'"events":%b,"counts":%b' % (answer.encoded, encode(answer.counts))


@router.post(
    "/v1/commands",
    responses=returns(Answer, "timed_out", "too_large", "command_failed"),
    openapi_extra=takes({"oneOf": [_COMMAND, _LIST]}),
)
async def send_commands(
    request: Request, caller: Annotated[SignedIn, Depends(signed_in)]
) -> Response:
    """Runs one command or a list, and answers once durable. A rule's refusal is an event."""
    commands = parse_commands(decode_json(await read_body(request, caller.limits.message_bytes)))
    if not commands:
        caller.gateway.check_ready()
        return Response(b"{%b}" % NO_EVENTS, media_type=JSON)
    answer = await caller.venue.submit(caller.account, commands)
    return Response(b"{%b}" % answer_fields(answer), media_type=JSON)


@router.post(
    "/v1/dry-run",
    responses=returns(Preview, "timed_out", "too_large"),
    openapi_extra=takes(_COMMAND),
)
async def dry_run(request: Request, caller: Caller) -> Response:
    """Says what a `submit_rfq` or an `import_settlements` would do, and changes nothing."""
    command = parse_command(decode_json(await read_body(request, caller.limits.message_bytes)))
    return json_response(await caller.venue.preview(caller.account, command))
