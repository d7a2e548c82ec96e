"""How a stream begins: its origin, its token and its options."""

import asyncio
from collections.abc import Coroutine
from typing import Any

from pydantic import ValidationError
from starlette.datastructures import QueryParams
from websockets.http11 import Request

from flexengine.api.context import ApiContext
from flexengine.api.errors import EXPECTED, ApiError, as_api_error, check_parameters, unauthorized
from flexengine.api.proxies import STREAM_PATH, check_origin
from flexengine.api.stream.session import StreamOptions, StreamSession, close_with_error
from flexengine.api.transport.websocket import WebSocketConnection
from flexengine.core.codec import decode_json
from flexengine.inputs.problems import InputError, Problem, explain

_LONGEST_SIGN_IN = 4_096


def accept(
    context: ApiContext, websocket: WebSocketConnection, request: Request
) -> Coroutine[Any, Any, None]:
    """What is to run once the handshake is answered. Raises ApiError to refuse it."""
    path, _, query = request.path.partition("?")
    headers = {name.lower(): value for name, value in request.headers.raw_items()}
    try:
        if path != STREAM_PATH:
            raise ApiError("not_found", f"the WebSocket is at {STREAM_PATH}")
        check_origin(context, headers.get("origin"), headers.get("host", ""))
        token = _bearer(headers["authorization"]) if "authorization" in headers else None
        if token is not None:
            context.sign_in(token)
    except ApiError as error:
        context.errors.labels(error.body.error).inc()
        raise
    return _begin(context, websocket, token, QueryParams(query))


async def _begin(
    context: ApiContext, websocket: WebSocketConnection, token: str | None, query: QueryParams
) -> None:
    try:
        if token is None:
            token = await _first_frame_token(websocket, context.settings.limits.sign_in_seconds)
        account = context.sign_in(token)
        options = _options(query, context)
        _check_stream_limit(context, account)
    except EXPECTED as error:
        close_with_error(context, websocket, as_api_error(error))
        return
    websocket.signed_in = True
    await StreamSession(context, websocket, account, options).run()


def _bearer(credentials: str) -> str:
    scheme, _, token = credentials.partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


async def _first_frame_token(websocket: WebSocketConnection, seconds: float) -> str:
    try:
        async with asyncio.timeout(seconds):
            frame = await websocket.next_frame() or ""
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


def _options(query: QueryParams, context: ApiContext) -> StreamOptions:
    check_parameters(query, list(StreamOptions.model_fields))
    try:
        options = StreamOptions.model_validate(dict(query))
    except ValidationError as error:
        raise InputError(*explain(error, StreamOptions)) from None
    if options.after is not None and not options.events:
        raise InputError(Problem(("after",), "has no meaning with events=false"))
    context.check_ready()
    context.check_history(options.history, options.after or 0)
    if (options.after or 0) > context.venue.seq:
        message = f"should be at most {context.venue.seq}, this venue's latest seq"
        raise InputError(Problem(("after",), message))
    return options


def _check_stream_limit(context: ApiContext, account: str) -> None:
    most = context.settings.limits.connections_per_account
    if len(context.streams[account]) >= most:
        raise ApiError("too_many_connections", f"an account may have {most:,} streams open")
    context.count_read(account)
