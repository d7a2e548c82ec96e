"""What the commands that talk to a running venue share: where it is, who asks, and the errors."""

from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

if TYPE_CHECKING:
    import httpx

    from flexengine.client import Client
    from flexengine.client.http import Parameters

_T = TypeVar("_T")

DEFAULT_PORT = 8000
DEFAULT_URL = f"http://127.0.0.1:{DEFAULT_PORT}"
_TIMEOUT_SECONDS = 120
_HEALTH_TIMEOUT_SECONDS = 3

Url = Annotated[
    str,
    typer.Option(
        envvar="FLEXENGINE_URL", help="The venue's address. Add a standby's after a comma."
    ),
]
Token = Annotated[
    str,
    typer.Option(envvar="FLEXENGINE_TOKEN", show_default=False, help="The account's token."),
]


class Remote:
    """A venue's HTTP API. Every failure is an InputError that says what to do about it.

    A command takes `url: Url = DEFAULT_URL, token: Token = ""` and passes them here.
    """

    def __init__(self, url: str, token: str) -> None:
        from flexengine.client.address import check_token, http_urls
        from flexengine.inputs.problems import InputError

        if not token.strip():
            raise InputError("no token: give --token, or set FLEXENGINE_TOKEN")
        self.urls = http_urls(url)
        self.token = check_token(token)
        # Of several addresses, the first request finds the one that is ready to trade.
        self._url = self.urls[0] if len(self.urls) == 1 else None

    def get(self, path: str, **params: str | int | list[str] | None) -> Any:
        """The answer as plain data, with no binary floats."""
        from flexengine.core.codec import decode_json

        return decode_json(self.request("GET", path, params=params).content)

    def fetch(
        self, kind: type[_T], path: str, body: bytes | None = None, **params: str | int | None
    ) -> _T:
        """The answer as a view or another msgspec type. With a body, the request is a POST."""
        import msgspec

        response = self.request("POST" if body else "GET", path, params=params, content=body)
        return msgspec.json.decode(response.content, type=kind)

    def request(
        self,
        method: str,
        path: str,
        *,
        params: "Parameters | None" = None,
        content: bytes | None = None,
        content_type: str = "application/json",
    ) -> "httpx.Response":
        """A successful response. Parameters that are None are left out."""
        import asyncio

        from flexengine.client.http import HttpClient

        async def send() -> "httpx.Response":
            async with HttpClient(self.token, _TIMEOUT_SECONDS) as http:
                if self._url is None:
                    leader = await http.find_leader(self.urls, _HEALTH_TIMEOUT_SECONDS)
                    self._url = leader or self.urls[-1]
                return await http.request(
                    method,
                    self._url,
                    path,
                    params=params,
                    content=content,
                    content_type=content_type,
                )

        with _explaining_failures():
            return asyncio.run(send())

    def stay_connected(
        self,
        job: "Callable[[Client], Coroutine[Any, Any, None]]",
        *,
        strategies: bool = False,
        cancel_on_disconnect: bool | None = None,
    ) -> None:
        """Runs a job until it ends or Ctrl-C is pressed, waiting out any loss of the venue."""
        import asyncio
        import logging

        from flexengine.client import Client

        async def run() -> None:
            async with Client(
                self.urls,
                self.token,
                strategies=strategies,
                cancel_on_disconnect=cancel_on_disconnect,
                reconnect_seconds=None,
            ) as client:
                await job(client)

        logging.basicConfig(format="%(message)s")
        logging.getLogger("flexengine.client").setLevel(logging.INFO)
        with _explaining_failures(), suppress(KeyboardInterrupt):
            asyncio.run(run())


@contextmanager
def _explaining_failures() -> Iterator[None]:
    from flexengine.client.errors import ClientError, Unauthorized, Unreachable
    from flexengine.inputs.problems import InputError, printable

    try:
        yield
    except ClientError as error:
        hint = ""
        if isinstance(error, Unauthorized):
            hint = "; check --token"
        elif isinstance(error, Unreachable):
            hint = "; start one with `flexengine serve` or `flexengine demo`, or give --url"
        raise InputError(*map(printable, f"{error}{hint}".splitlines())) from None
