"""Typed reads over HTTP, from whichever venue the stream is connected to."""

from typing import TypeVar

import httpx
import msgspec

from flexengine.client.address import http_options
from flexengine.client.errors import Unavailable
from flexengine.client.link import Link
from flexengine.inputs.problems import InputError

_T = TypeVar("_T")

_decode_fields = msgspec.json.Decoder(dict[str, msgspec.Raw]).decode


class _Failure(msgspec.Struct):
    message: str


class Reader:
    def __init__(self, link: Link, timeout_seconds: float) -> None:
        self._link = link
        self._timeout_seconds = timeout_seconds
        self._by_url: dict[str, httpx.AsyncClient] = {}

    async def one(self, kind: type[_T], path: str, *, body: bytes | None = None) -> _T:
        return msgspec.json.decode(await self._request(path, body, {}), type=kind)

    async def many(self, kind: type[list[_T]], name: str, **params: str) -> list[_T]:
        fields = _decode_fields(await self._request(name, None, params))
        return msgspec.json.decode(fields[name], type=kind)

    async def close(self) -> None:
        while self._by_url:
            await self._by_url.popitem()[1].aclose()

    async def _request(self, path: str, body: bytes | None, params: dict[str, str]) -> bytes:
        url = self._link.url
        if url not in self._by_url:
            self._by_url[url] = httpx.AsyncClient(
                headers={**self._link.headers, "Content-Type": "application/json"},
                timeout=self._timeout_seconds,
                **http_options(url),
            )
        try:
            response = await self._by_url[url].request(
                "POST" if body else "GET", f"{url}/v1/{path}", content=body, params=params
            )
        except httpx.HTTPError as error:
            raise Unavailable(f"{url} did not answer: {str(error) or 'it is silent'}") from None
        if response.is_success:
            return response.content
        if response.status_code == 401:
            raise self._link.unauthorized()
        try:
            message = msgspec.json.decode(response.content, type=_Failure).message
        except msgspec.DecodeError:
            raise Unavailable(f"{url} answered HTTP {response.status_code}") from None
        raise (InputError if response.status_code in (404, 422) else Unavailable)(message)
