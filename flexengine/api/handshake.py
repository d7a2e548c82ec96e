"""How a stream begins: its origin, its token and its options."""

import asyncio
from collections.abc import Coroutine
from typing import Annotated, Any

from pydantic import Field, ValidationError
from starlette.datastructures import QueryParams
from websockets.http11 import Request

from flexengine.api.access import check_parameters
from flexengine.api.errors import EXPECTED, ApiError, as_api_error, unauthorized
from flexengine.api.gateway import Gateway
from flexengine.api.peer import Peer
from flexengine.api.stream import Stream, hang_up
from flexengine.contracts.product import Data
from flexengine.core.codec import decode_json
from flexengine.inputs.problems import InputError, Problem, explain, shorten

STREAM_PATH = "/v1/stream"

_LONGEST_SIGN_IN = 4_096


class _Options(Data):
    after: Annotated[int, Field(ge=0)] | None = None
    events: bool = True


def greet(gateway: Gateway, peer: Peer, request: Request) -> Coroutine[Any, Any, None]:
    """What is to run once the handshake is answered. Raises ApiError to refuse it."""
    path, _, query = request.path.partition("?")
    headers = {name.lower(): value for name, value in request.headers.raw_items()}
    try:
        if path != STREAM_PATH:
            raise ApiError("not_found", f"the WebSocket is at {STREAM_PATH}")
        _check_origin(headers, gateway.settings.allowed_origins)
        token = _bearer(headers["authorization"]) if "authorization" in headers else None
        if token is not None:
            gateway.sign_in(token)
    except ApiError as error:
        gateway.errors.labels(error.body.error).inc()
        raise
    return _begin(gateway, peer, token, QueryParams(query))


async def _begin(gateway: Gateway, peer: Peer, token: str | None, query: QueryParams) -> None:
    try:
        if token is None:
            token = await _first_frame_token(peer, gateway.settings.limits.sign_in_seconds)
        account = gateway.sign_in(token)
        options = _options(query, gateway)
        _admit(gateway, account)
    except EXPECTED as error:
        hang_up(gateway, peer, as_api_error(error))
        return
    peer.signed_in = True
    await Stream(gateway, peer, account).run(options.after, with_events=options.events)


def _check_origin(headers: dict[str, str], allowed: tuple[str, ...]) -> None:
    """Only a browser sends an origin, and it lets any page open a WebSocket to any host."""
    origin, host = headers.get("origin"), headers.get("host", "").lower()
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}", *allowed):
        message = f"pages from '{shorten(origin)}' may not connect; see allowed_origins"
        raise ApiError("forbidden", message)


def _bearer(credentials: str) -> str:
    scheme, _, token = credentials.partition(" ")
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
        return _bearer(text) or text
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


def _options(query: QueryParams, gateway: Gateway) -> _Options:
    check_parameters(query, list(_Options.model_fields))
    try:
        options = _Options.model_validate(dict(query))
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
