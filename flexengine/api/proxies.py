"""Checks a browser's origin, and names the faults of a reverse proxy that break a WebSocket."""

from contextlib import suppress

from flexengine.api.context import ApiContext
from flexengine.api.errors import ApiError
from flexengine.inputs.problems import shorten
from flexengine.logs import get_logger
from flexengine.venue.errors import RateLimited

STREAM_PATH = "/v1/stream"

_log = get_logger(__name__)


def check_origin(context: ApiContext, origin: str | None, host: str) -> None:
    """Only a browser sends an origin, and it lets any page open a WebSocket to any host."""
    host = host.lower()
    own = (f"http://{host}", f"https://{host}")
    if origin is None or origin.lower() in (*own, *context.settings.allowed_origins):
        return
    if origin.lower().rpartition(":")[0] in own:
        cause = "which lacks the page's port. A reverse proxy must pass Host on with its port"
    else:
        cause = "which is another host. A reverse proxy must pass Host on unchanged"
    message = (
        f"pages from '{shorten(origin)}' may not connect: the request came with the Host header "
        f"'{shorten(host)}', {cause} (in nginx, `proxy_set_header Host $http_host`), "
        "or the page must be in allowed_origins"
    )
    _warn(context, "origin_refused", message)
    raise ApiError("forbidden", message)


def upgrade_missing(context: ApiContext, *, is_handshake: bool) -> ApiError:
    """For a request that reached the stream's path as plain HTTP."""
    message = (
        f"{STREAM_PATH} is a WebSocket, and this request came with no Upgrade header; connect "
        "with ws:// or wss://, and have any reverse proxy pass on Upgrade and Connection"
    )
    if is_handshake:
        _warn(context, "upgrade_dropped", message)
    return ApiError("upgrade_required", message)


def _warn(context: ApiContext, event: str, cause: str) -> None:
    """At most once a second, since a caller needs no token to get here."""
    with suppress(RateLimited):
        context.proxy_warnings.charge(event, 1)
        _log.warning(event, cause=cause)
