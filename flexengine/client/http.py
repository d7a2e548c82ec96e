"""The HTTP client that `Client` and the command line share."""

import asyncio
import ssl
from collections.abc import Mapping, Sequence
from typing import Self
from urllib.parse import quote

import httpx
import msgspec

from flexengine.client.errors import (
    ClientError,
    HistoryChanged,
    NotFound,
    Unauthorized,
    Unavailable,
    Unreachable,
)
from flexengine.client.proxies import describe_route, proxy_for
from flexengine.inputs.problems import InputError, printable

Parameters = Mapping[str, str | int | Sequence[str] | None]

# Of two addresses that both answer, this head start makes the earlier one win.
_HEAD_START_SECONDS = 0.25
_RATE_LIMITED_ATTEMPTS = 5
_INPUT_STATUSES = (403, 404, 413, 422)


class _ErrorBody(msgspec.Struct):
    message: str
    error: str = ""
    retry_after: float = 1


class HttpClient:
    """Requests as one account, to any of a venue's addresses.

    A failure is an InputError if the request is at fault, and otherwise a ClientError.
    """

    def __init__(self, token: str, timeout_seconds: float) -> None:
        self.authorization = {"Authorization": f"Bearer {token}"}
        self._timeout_seconds = timeout_seconds
        self._pools: dict[str, httpx.AsyncClient] = {}

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        while self._pools:
            await self._pools.popitem()[1].aclose()

    async def request(
        self,
        method: str,
        url: str,
        path: str,
        *,
        params: Parameters | None = None,
        content: bytes | None = None,
        content_type: str = "application/json",
    ) -> httpx.Response:
        """A successful response. Parameters that are None are left out."""
        pool = self._pool(url)
        given = {name: value for name, value in (params or {}).items() if value is not None}
        headers = self.authorization | {"Content-Type": content_type}
        for attempt in range(1, _RATE_LIMITED_ATTEMPTS + 1):
            try:
                response = await pool.request(
                    method, url + path, params=given, content=content, headers=headers
                )
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                raise _transport_error(url, error) from None
            body = None if response.is_success else _error_body(response)
            if body is None or body.error != "rate_limited" or attempt == _RATE_LIMITED_ATTEMPTS:
                break
            # Nothing ran, so any request may be sent again.
            await asyncio.sleep(min(body.retry_after, self._timeout_seconds))
        if not response.is_success:
            raise _status_error(url, response.status_code, body)
        return response

    async def find_leader(self, urls: Sequence[str], seconds: float) -> str | None:
        """The first address that says within `seconds` that it is ready to trade."""

        async def probe(url: str, delay: float) -> str | None:
            await asyncio.sleep(delay)
            try:
                response = await self._pool(url).get(f"{url}/healthz")
            except (httpx.HTTPError, httpx.InvalidURL, ClientError):
                return None
            return url if response.is_success else None

        probes = [
            asyncio.create_task(probe(url, _HEAD_START_SECONDS if index else 0))
            for index, url in enumerate(urls)
        ]
        try:
            for finished in asyncio.as_completed(probes, timeout=seconds):
                if leader := await finished:
                    return leader
        except TimeoutError:
            pass
        finally:
            for each in probes:
                each.cancel()
        return None

    def _pool(self, url: str) -> httpx.AsyncClient:
        if url not in self._pools:
            proxy = proxy_for(url)
            self._pools[url] = httpx.AsyncClient(
                timeout=self._timeout_seconds,
                # The system's certificates, which the stream trusts too.
                verify=url.startswith("https") and ssl.create_default_context(),
                proxy=proxy.url if proxy else None,
                trust_env=False,
            )
        return self._pools[url]


def path_segment(text: str) -> str:
    """A user's text as one segment of a URL's path. Dots are escaped, since `..` means up."""
    return quote(text, safe="", errors="replace").replace(".", "%2E")


def describe_failure(error: BaseException) -> str:
    """Why a connection failed, in the same words for HTTP and for the stream."""
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, ConnectionRefusedError):
            return "nothing is listening there"
        if isinstance(cause, TimeoutError | httpx.TimeoutException):
            return "it is silent"
        if isinstance(cause, BaseExceptionGroup):
            cause = cause.exceptions[0]
        else:
            cause = cause.__cause__ or cause.__context__
    return printable(str(error)) or type(error).__name__


def _transport_error(url: str, error: Exception) -> Unavailable:
    proxy = proxy_for(url)
    route, cause = describe_route(url, proxy), describe_failure(error)
    if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
        # Behind a proxy, the venue may well be running.
        return (Unavailable if proxy else Unreachable)(f"no venue answers at {route} ({cause})")
    return Unavailable(f"the venue at {route} did not answer in full ({cause})")


def _error_body(response: httpx.Response) -> _ErrorBody | None:
    try:
        return msgspec.json.decode(response.content, type=_ErrorBody)
    except msgspec.DecodeError:
        return None


def _status_error(url: str, status: int, body: _ErrorBody | None) -> Exception:
    if body is None or not body.error:
        route = describe_route(url, proxy_for(url))
        return Unavailable(f"no venue answers at {route} (the answer was HTTP {status})")
    if status == 401:
        return Unauthorized(f"the venue at {url} does not know this token")
    lines = [printable(line) for line in body.message.splitlines()]
    if status in _INPUT_STATUSES:
        return (NotFound if status == 404 else InputError)(*lines)
    return (HistoryChanged if body.error == "another_history" else Unavailable)("\n".join(lines))
