"""What the commands that talk to a running venue share: where it is, who asks, and the errors."""

from collections.abc import Callable, Coroutine, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    import httpx

    from flexengine.client import Client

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

    @cached_property
    def url(self) -> str:
        """Of several, the one that is ready to trade."""
        return next(filter(_is_ready, self.urls[:-1]), self.urls[-1])

    def get(self, path: str, **params: str | int | None) -> Any:
        """The answer as plain data, with no binary floats."""
        from flexengine.core.codec import decode_json

        return decode_json(self.request("GET", path, params=params).content)

    def request(
        self,
        method: str,
        path: str,
        *,
        params: Mapping[str, str | int | None] | None = None,
        content: bytes | None = None,
        content_type: str = "application/json",
    ) -> "httpx.Response":
        """A successful response. Parameters that are None are left out."""
        import httpx

        from flexengine.client.address import http_options
        from flexengine.inputs.problems import InputError

        try:
            response = httpx.request(
                method,
                self.url + path,
                params={name: value for name, value in (params or {}).items() if value is not None},
                content=content,
                headers={"Authorization": f"Bearer {self.token}", "Content-Type": content_type},
                timeout=_TIMEOUT_SECONDS,
                **http_options(self.url),
            )
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            raise InputError(
                f"no venue answers at {self.url} ({error}); start one with `flexengine serve` "
                "or `flexengine demo`, or give --url"
            ) from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            cause = str(error) or type(error).__name__
            raise InputError(f"the venue at {self.url} did not answer in full: {cause}") from None
        if not response.is_success:
            raise InputError(*self._failure(response))
        return response

    def _failure(self, response: "httpx.Response") -> list[str]:
        from flexengine.inputs.problems import printable

        if response.status_code == 401:
            return [f"the venue at {self.url} does not know this token; check --token"]
        try:
            lines = str(response.json()["message"]).splitlines()
        except (ValueError, LookupError, TypeError):
            return [f"{self.url} answered {response.status_code}; is it a flexengine venue?"]
        return [printable(line) for line in lines]

    def stay_connected(
        self,
        job: "Callable[[Client], Coroutine[Any, Any, None]]",
        *,
        cancel_on_disconnect: bool | None = None,
    ) -> None:
        """Runs a job until it ends or Ctrl-C is pressed, waiting out any loss of the venue."""
        import asyncio
        import logging
        from contextlib import suppress

        from flexengine.client import Client, ClientError, InputError
        from flexengine.inputs.problems import printable

        async def run() -> None:
            async with Client(
                self.urls,
                self.token,
                cancel_on_disconnect=cancel_on_disconnect,
                reconnect_seconds=None,
            ) as client:
                await job(client)

        logging.basicConfig(format="%(message)s")
        logging.getLogger("flexengine.client").setLevel(logging.INFO)
        try:
            with suppress(KeyboardInterrupt):
                asyncio.run(run())
        except ClientError as error:
            raise InputError(printable(str(error))) from None


def _is_ready(url: str) -> bool:
    import httpx

    from flexengine.client.address import http_options

    try:
        answer = httpx.get(f"{url}/healthz", timeout=_HEALTH_TIMEOUT_SECONDS, **http_options(url))
    except (httpx.HTTPError, httpx.InvalidURL):
        return False
    return answer.is_success
