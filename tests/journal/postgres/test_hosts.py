"""A database host that goes silent, as one does that loses its power or its network."""

import asyncio
import ssl
from contextlib import suppress

import pytest

from flexengine.journal import journal_at
from flexengine.journal.postgres.urls import Url
from flexengine.journal.store import Interrupted
from tests.support.postgres import free_port
from tests.support.venues import do, make_venue, open_series, order, types, until

postgres = pytest.importorskip("flexengine.journal.postgres.store")
hosts = pytest.importorskip("flexengine.journal.postgres.hosts")


class Relay:
    """Another address for the database, which can stop passing anything on."""

    def __init__(self, port):
        self.is_silent, self._port, self._ends = False, port, []

    async def accept(self, reader, writer):
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._port)
        self._ends += writer, far_writer
        await asyncio.gather(self._pass_on(reader, far_writer), self._pass_on(far_reader, writer))

    async def _pass_on(self, reader, writer):
        with suppress(OSError):
            while data := await reader.read(65_536):
                if not self.is_silent:
                    writer.write(data)
        if not self.is_silent:
            writer.close()

    def close(self):
        for end in self._ends:
            end.close()


@pytest.fixture
async def first_host(cluster, url):
    relay = Relay(cluster.port)
    async with await asyncio.start_server(relay.accept, "127.0.0.1", 0) as server:
        relay.url = url.replace("@", f"@127.0.0.1:{server.sockets[0].getsockname()[1]},")
        yield relay
        relay.close()
        await asyncio.sleep(0.01)


async def test_a_silent_first_host_does_not_hide_the_second(first_host, monkeypatch):
    monkeypatch.setattr(hosts, "CONNECT_SECONDS", 3)
    first_host.is_silent = True
    async with make_venue(first_host.url) as venue:
        await open_series(venue)


async def test_trading_goes_on_at_the_second_host_when_the_first_goes_silent(
    first_host, monkeypatch
):
    async with make_venue(first_host.url) as first, make_venue(first_host.url) as second:
        await open_series(first)
        answer = await do(first, "a", order("bid"))
        monkeypatch.setattr(postgres, "ANSWER_SECONDS", 2)
        first_host.is_silent = True
        await until(lambda: not first.ready)
        await until(lambda: first.ready or second.ready)
        leader = first if first.ready else second
        assert await do(leader, "a", order("bid")) == answer
        assert types(await do(leader, "b", order("ask", "sell"))) == ["order_accepted", "trade"]


async def test_each_hosts_cause_is_given(url):
    closed = f"127.0.0.1:{free_port()}"
    with pytest.raises(Interrupted) as raised:
        await journal_at(url.replace("@", f"@{closed},").replace("//flex", "//nobody")).open()
    assert f"{closed}: [Errno" in str(raised.value)
    assert "password authentication failed" in str(raised.value)


def test_a_refused_certificate_is_not_taken_for_a_malformed_url():
    """Python makes it a ValueError as well as an OSError."""
    translating = hosts.Hosts(Url("postgresql://db/venue")).translating_errors()
    with pytest.raises(Interrupted, match="certificate has expired"), translating:
        raise ssl.SSLCertVerificationError("certificate has expired")


async def test_connect_timeout_sets_how_long_a_silent_host_is_given(first_host, monkeypatch):
    monkeypatch.setattr(hosts, "CONNECT_SECONDS", 3_600)
    first_host.is_silent = True
    connection = await hosts.Hosts(Url(f"{first_host.url}&connect_timeout=2")).connect()
    assert await connection.fetchval("SELECT 1") == 1
    await connection.close()
