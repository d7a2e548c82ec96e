"""The clock, health, metrics, and a check on a reverse proxy."""

from datetime import timedelta
from typing import Annotated, Self

import msgspec
from fastapi import APIRouter, Depends, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BeforeValidator, Field, StrictBool, ValidationError, model_validator

from flexengine.api.context import ApiContext, ClockState
from flexengine.api.errors import ApiError
from flexengine.api.proxies import STREAM_PATH, check_origin, upgrade_missing
from flexengine.api.routes.caller import Caller, Reader, read_body, signed_in
from flexengine.api.routes.responses import SCHEMAS, fails, json_response, returns, takes
from flexengine.contracts.product import Data
from flexengine.core.codec import decode_json
from flexengine.inputs.problems import InputError, explain
from flexengine.venue.clocks import MAX_SPEED

router = APIRouter(tags=["operations"])
public = APIRouter(tags=["operations"])

_YEAR_SECONDS = 366 * 86_400


def _number(value: object) -> object:
    if isinstance(value, bool | str):
        raise ValueError("should be a number")
    return value


class ClockChange(Data):
    """`skip` jumps to the next timer."""

    paused: StrictBool | None = None
    speed: Annotated[float, Field(ge=0.001, le=MAX_SPEED), BeforeValidator(_number)] | None = None
    advance_seconds: (
        Annotated[float, Field(ge=0, le=_YEAR_SECONDS), BeforeValidator(_number)] | None
    ) = None
    skip: StrictBool = False

    @model_validator(mode="after")
    def _one_jump(self) -> Self:
        if self.skip and self.advance_seconds is not None:
            raise ValueError("give skip or advance_seconds, not both")
        return self


class Health(msgspec.Struct):
    ready: bool


@router.get("/v1/clock", responses=returns(ClockState))
async def clock(caller: Reader) -> Response:
    """The venue's time."""
    return json_response(caller.context.clock())


@router.post(
    "/v1/clock",
    responses=returns(ClockState, "forbidden", "timed_out", "too_large"),
    openapi_extra=takes({"$ref": SCHEMAS + "ClockChange"}),
)
async def change_clock(request: Request, caller: Reader) -> Response:
    """For an official, on a sandbox. It answers once whatever fell due has happened."""
    caller.require("official")
    venue = caller.venue
    if not venue.clock.sandbox:
        raise ApiError("forbidden", "this venue runs on the real clock, which cannot be changed")
    body = decode_json(await read_body(request, caller.limits.message_bytes))
    try:
        change = ClockChange.model_validate(body)
    except ValidationError as error:
        raise InputError(*explain(error, ClockChange)) from None
    if change.speed is not None or change.paused is not None:
        await venue.set_clock(speed=change.speed, paused=change.paused)
    if change.advance_seconds is not None:
        await venue.advance(timedelta(seconds=change.advance_seconds))
    if change.skip:
        await venue.skip()
    caller.context.announce_clock()
    return json_response(caller.context.clock())


@router.get(
    "/metrics",
    responses={200: {"description": "Done.", "content": {"text/plain": {}}}, **fails("forbidden")},
)
async def metrics(caller: Annotated[Caller, Depends(signed_in)]) -> Response:
    """For Prometheus, on a standby too. Any role but a trader may read them."""
    caller.require("official", "clearing", "member")
    caller.context.count_read(caller.account)
    return Response(generate_latest(caller.venue.metrics.registry), media_type=CONTENT_TYPE_LATEST)


@public.head("/healthz", include_in_schema=False)
@public.get("/healthz", responses=returns(Health, "unavailable"))
async def health(request: Request) -> Response:
    """Whether this process is ready to trade. A standby is not."""
    context: ApiContext = request.scope["context"]
    context.check_ready()
    return json_response(Health(ready=True))


@public.get(STREAM_PATH, include_in_schema=False)
async def stream_without_upgrade(request: Request, origin: str | None = None) -> Response:
    """A page cannot read why its WebSocket was refused, so it asks again here, in plain HTTP."""
    context: ApiContext = request.scope["context"]
    check_origin(context, origin, request.headers.get("host", ""))
    raise upgrade_missing(context, is_handshake="sec-websocket-key" in request.headers)
