"""How a stream begins: its origin, its token and its options."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, WebSocket
from pydantic import Field, ValidationError

from flexengine.api.access import check_parameters
from flexengine.api.errors import EXPECTED, ApiError, as_api_error, unauthorized
from flexengine.api.gateway import Gateway
from flexengine.api.listener import Peer
from flexengine.api.responses import error_response
from flexengine.api.stream import Stream, hang_up
from flexengine.contracts.product import Data
from flexengine.core.codec import decode_json
from flexengine.inputs.problems import InputError, Problem, explain, shorten

router = APIRouter()

_LONGEST_SIGN_IN = 4_096


class _Options(Data):
    after: Annotated[int, Field(ge=0)] | None = None
    events: bool = True


@router.websocket("/v1/stream")
async def stream(socket: WebSocket) -> None:
    gateway: Gateway = socket.scope["gateway"]
    peer: Peer = socket.scope["state"]["peer"]
    try:
        _check_origin(socket, gateway.settings.allowed_origins)
        token = _header_token(socket)
        if token is not None:
            gateway.sign_in(token)
    except ApiError as error:
        gateway.errors.labels(error.body.error).inc()
        await socket.send_denial_response(error_response(error))
        return
    await socket.accept()
    try:
        if token is None:
            token = await _first_frame_token(peer, gateway.settings.limits.sign_in_seconds)
        account = gateway.sign_in(token)
        options = _options(socket, gateway)
        _admit(gateway, account)
    except EXPECTED as error:
        hang_up(gateway, peer, as_api_error(error))
        return
    await Stream(gateway, peer, account).run(options.after, with_events=options.events)


def _check_origin(socket: WebSocket, allowed: tuple[str, ...]) -> None:
    """Only a browser sends an origin, and it lets any page open a WebSocket to any host."""
    origin, host = socket.headers.get("origin"), socket.headers.get("host", "").lower()
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}", *allowed):
        message = f"pages from '{shorten(origin)}' may not connect; see allowed_origins"
        raise ApiError("forbidden", message)


def _header_token(socket: WebSocket) -> str | None:
    if "authorization" not in socket.headers:
        return None
    scheme, _, token = socket.headers["authorization"].partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


async def _first_frame_token(peer: Peer, seconds: float) -> str:
    try:
        async with asyncio.timeout(seconds):
            frame = await peer.next_frame() or ""
    except TimeoutError:
        raise ApiError("timed_out", f"no token came within {seconds:g} seconds") from None
    if len(frame) > _LONGEST_SIGN_IN:
        raise unauthorized()
    text = (frame if isinstance(frame, str) else frame.decode(errors="replace")).strip()
    if not text.startswith("{"):
        return text
    try:
        fields = decode_json(text)
    except InputError:
        fields = {}
    if not isinstance(fields.get("token"), str):
        raise ApiError("unauthorized", 'the first frame should be {"token": "…"}')
    if extra := fields.keys() - {"token", "type"}:
        raise InputError(Problem((min(extra),), "unknown field; options go in the URL's query"))
    token: str = fields["token"]
    return token


def _options(socket: WebSocket, gateway: Gateway) -> _Options:
    check_parameters(socket.query_params, list(_Options.model_fields))
    try:
        options = _Options.model_validate(dict(socket.query_params))
    except ValidationError as error:
        raise InputError(*explain(error, _Options)) from None
    if options.after is not None and not options.events:
        raise InputError(Problem(("after",), "has no meaning with events=false"))
    gateway.check_ready()
    if (options.after or 0) > gateway.venue.seq:
        message = f"should be at most {gateway.venue.seq}, this venue's latest seq"
        raise InputError(Problem(("after",), message))
    return options


def _admit(gateway: Gateway, account: str) -> None:
    most = gateway.settings.limits.connections_per_account
    if len(gateway.streams[account]) >= most:
        raise ApiError("too_many_connections", f"an account may have {most:,} streams open")
    gateway.count_read(account)
