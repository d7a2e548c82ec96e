"""The stream, HTTP and the command line all follow one rule about proxies."""

import asyncio
import os
from contextlib import asynccontextmanager, suppress
from urllib.parse import urlsplit

import pytest

from flexengine.client import Client, Unavailable, proxies
from flexengine.client.proxies import proxy_for
from tests.client.proxy import Proxy
from tests.support import cli

# Only the test's own proxy is ever asked for this name.
FAR_AWAY = "http://venue.test:8000"


@pytest.fixture(autouse=True)
def no_inherited_proxy(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)


@asynccontextmanager
async def http_proxy(venue_url, *, demands_password=False):
    """Passes whatever it is asked for to one venue. Yields its address, and the request lines."""
    requests, handlers = [], []

    async def copy(reader, writer):
        with suppress(OSError):
            while data := await reader.read(65536):
                writer.write(data)
        writer.close()

    async def serve(reader, writer):
        handlers.append(asyncio.current_task())
        head = await reader.readuntil(b"\r\n\r\n")
        requests.append(" ".join(head.decode().split()[:2]))
        if demands_password:
            writer.write(b"HTTP/1.1 407 Proxy Authentication Required\r\nContent-Length: 0\r\n\r\n")
            writer.close()
            return
        far_reader, far_writer = await asyncio.open_connection(
            "127.0.0.1", urlsplit(venue_url).port
        )
        if head.startswith(b"CONNECT"):
            writer.write(b"HTTP/1.1 200 OK\r\n\r\n")
        else:
            far_writer.write(head.replace(FAR_AWAY.encode(), b"", 1))
        await asyncio.gather(copy(reader, far_writer), copy(far_reader, writer))

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
        yield f"127.0.0.1:{server.sockets[0].getsockname()[1]}", requests
        await asyncio.gather(*handlers)


@pytest.mark.parametrize(
    ("url", "environment", "chosen"),
    [
        ("https://pit.test", {"HTTPS_PROXY": "http://a:1", "ALL_PROXY": "b:2"}, "http://a:1"),
        ("https://pit.test", {"HTTP_PROXY": "http://a:1", "all_proxy": "b:2"}, "http://b:2"),
        ("http://pit.test", {"HTTPS_PROXY": "http://a:1"}, None),
        ("http://pit.test:80", {"ALL_PROXY": "b:2", "NO_PROXY": "x,.test"}, None),
        ("http://localhost:8000", {"ALL_PROXY": "b:2"}, None),
        ("http://[::1]:8000", {"ALL_PROXY": "b:2"}, None),
        ("http://127.pit.test", {"ALL_PROXY": "b:2"}, "http://b:2"),
    ],
)
def test_the_rule(url, environment, chosen, monkeypatch):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    proxy = proxy_for(url)
    assert (proxy and proxy.url) == chosen


async def test_the_stream_http_and_the_command_line_all_use_the_proxy(venue, monkeypatch):
    token = await venue.token("ranch")
    async with http_proxy(venue.url) as (address, requests):
        monkeypatch.setenv("ALL_PROXY", address)
        async with Client(FAR_AWAY, token) as client:
            assert await client.fetch_limits() == []
        shown = await asyncio.to_thread(cli.run, "positions", "--url", FAR_AWAY, "--token", token)
    assert shown.stdout == "No positions.\n"
    assert requests == [
        "CONNECT venue.test:8000",
        f"GET {FAR_AWAY}/v1/limits",
        f"GET {FAR_AWAY}/v1/positions",
    ]


async def errors_through(address, monkeypatch):
    """What the client says, and what the command line says."""
    monkeypatch.setenv("HTTP_PROXY", address)
    with pytest.raises(Unavailable) as error:
        await Client(FAR_AWAY, "token").connect()
    access = ["--url", FAR_AWAY, "--token", "token"]
    return str(error.value), await asyncio.to_thread(cli.refusal, "positions", *access)


async def test_a_proxy_that_refuses_is_named_without_its_password(monkeypatch):
    async with http_proxy(None, demands_password=True) as (address, _):
        for error in await errors_through(f"http://me:secret@{address}", monkeypatch):
            assert f"through the proxy http://{address}, which HTTP_PROXY names" in error
            assert "407" in error
            assert "secret" not in error


async def test_a_proxy_that_drops_connections_is_named(monkeypatch):
    async with Proxy() as broken:
        for error in await errors_through(broken.url, monkeypatch):
            assert f"through the proxy {broken.url}" in error
            assert "flexengine serve" not in error


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("socks5://127.0.0.1:1", "needs `pip install socksio python-socks`"),
        ("ftp://127.0.0.1:1", "only http, https and socks5 proxies"),
        ("http://127.0.0.1:port", "its address is malformed"),
    ],
)
async def test_a_proxy_that_cannot_be_used_is_named(address, cause, monkeypatch):
    monkeypatch.setattr(proxies, "find_spec", lambda name: None)
    for error in await errors_through(address, monkeypatch):
        assert f"the proxy {address}, which HTTP_PROXY names" in error
        assert cause in error
