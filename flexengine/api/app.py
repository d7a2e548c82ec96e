"""The routes put together, with the console's files, the errors and the headers."""

import mimetypes
from email.utils import formatdate
from functools import cache, partial
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.responses import HTMLResponse
from starlette.staticfiles import StaticFiles
from starlette.types import Message, Receive, Scope, Send

from flexengine.api.context import ApiContext
from flexengine.api.errors import EXPECTED, ApiError, as_api_error
from flexengine.api.reference.writers import as_html
from flexengine.api.routes import (
    commands,
    history,
    imports,
    market,
    operations,
    reports,
    strategies,
    values,
)
from flexengine.api.routes.openapi import document
from flexengine.api.routes.responses import error_response, fails
from flexengine.api.stream import handshake
from flexengine.api.stream.session import StreamOptions
from flexengine.api.transport.listener import Handlers
from flexengine.inputs.problems import InputError, Problem, shorten, suggest

_CONSOLE = Path(__file__).parent.parent / "console"
_HEADERS = {
    b"content-security-policy": (
        b"default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    b"x-content-type-options": b"nosniff",
    b"referrer-policy": b"no-referrer",
}
# The reference has its style in the page, and loads nothing.
_DOCS_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def serving(context: ApiContext) -> Handlers:
    """What serves one venue. A process may hold several, and they share the routes."""
    app = routes()

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        scope["context"] = context
        await app(scope, receive, partial(_with_headers, scope, send))

    return Handlers(serve, partial(handshake.accept, context))


@cache
def routes() -> FastAPI:
    # FastAPI's own documentation pages load their scripts from other hosts.
    app = FastAPI(
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        default_response_class=Response,
        generate_unique_id_function=lambda route: route.name,
    )
    common = fails("unauthorized", "invalid", "rate_limited", "unavailable")
    for module in (commands, market, strategies, values, history, imports, reports, operations):
        app.include_router(module.router, responses=common)
    app.include_router(operations.public)
    app.add_api_route("/docs", _docs, include_in_schema=False)
    app.router.default = _Console(directory=_CONSOLE, html=True)
    for kind in (*EXPECTED, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _answer_error)
    app.openapi = cache(partial(document, app))  # type: ignore[method-assign]
    return app


def _docs() -> Response:
    """The reference. FastAPI runs a plain function in a thread, so trading does not wait for it."""
    return HTMLResponse(_docs_page(), headers={"content-security-policy": _DOCS_POLICY})


@cache
def _docs_page() -> str:
    return as_html(routes().openapi(), StreamOptions.model_json_schema())


class _Console(StaticFiles):
    """Whatever no route has matched."""

    # Windows may have another type in its registry, and a browser runs modules only with this.
    mimetypes.add_type("text/javascript", ".js")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # An older Starlette raises at a zero byte.
        if scope["method"] not in ("GET", "HEAD") or "\0" in scope["path"]:
            raise HTTPException(404)
        await super().__call__(scope, receive, send)


async def _with_headers(scope: Scope, send: Send, message: Message) -> None:
    if message["type"] == "http.response.start":
        caching = b"no-store" if scope["path"].startswith("/v1/") else b"no-cache"
        fresh = {b"cache-control": caching, b"date": formatdate(usegmt=True).encode()}
        message["headers"] = list((_HEADERS | fresh | dict(message["headers"])).items())
    await send(message)


async def _answer_error(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = InputError(*(_problem(each["loc"], each["msg"]) for each in error.errors()))
    cause = _unrouted(request, error) if isinstance(error, HTTPException) else as_api_error(error)
    request.scope["context"].errors.labels(cause.body.error).inc()
    response = error_response(cause)
    if cause.body.error == "wrong_method":
        response.headers["Allow"] = _methods(request)
    return response


def _problem(location: tuple[str | int, ...], message: str) -> Problem:
    """The location starts with `query` or `path`."""
    plain = message.removeprefix("Value error, ").removeprefix("Input ")
    return Problem(location[1:], plain.replace("Field required", "this parameter is required"))


def _unrouted(request: Request, error: HTTPException) -> ApiError:
    if error.status_code == 405:
        return ApiError("wrong_method", f"this path takes {_methods(request)}")
    path, paths = request.scope["path"], routes().openapi()["paths"]
    return ApiError("not_found", f"there is nothing at '{shorten(path)}'; {suggest(path, paths)}")


def _methods(request: Request) -> str:
    """A path's methods are each a route of their own, and the router reports only the first."""
    template = getattr(request.scope.get("route"), "path_format", "")
    return ", ".join(routes().openapi()["paths"].get(template, ["get"])).upper()
