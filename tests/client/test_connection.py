import asyncio
import random
import shutil
import ssl
import time
from contextlib import suppress
from decimal import Decimal
from math import inf

import pytest
import trustme

from flexengine.client import (
    Client,
    ClientError,
    HistoryChanged,
    InputError,
    Refused,
    Unauthorized,
    Unavailable,
)
from flexengine.core.commands import Quote
from flexengine.server import Server
from flexengine.venue.publishing.history import Search
from flexengine.venue.tokens import hash_token
from tests.client.proxy import Proxy
from tests.support.desk import moment
from tests.support.postgres import Cluster, find_binaries
from tests.support.served import START, serve_process, token, venue_settings, write_venue_file

STANDARD = ["LEG27-20270205-230-C-A", "LEG27-20270205-232-P-A"]
BID = {"series": STANDARD[0], "side": "buy", "quantity": 5, "price": Decimal(2)}


def serve(folder, **settings):
    return Server(venue_settings(**settings), data=folder, start=moment(START), paused=True)


async def list_options(server):
    async with Client(server.url, token("clearing")) as clearing:
        await clearing.set_settlement(future="LEG27", price=230, date="2027-01-11")


@pytest.fixture
async def server(tmp_path):
    async with serve(tmp_path) as server:
        await list_options(server)
        yield server


async def collect(client, into):
    async for event in client.events():
        into.append(event)


async def until(condition):
    async with asyncio.timeout(30):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.005)


async def trade_at_random(client, pick, count):
    """Returns the ids of the orders that it placed."""
    placed = []
    for _ in range(count):
        with suppress(Refused):
            if client.orders and pick.random() < 0.3:
                order = pick.choice(client.orders)
                await client.amend_order(id=order.id, quantity=pick.randint(0, 9))
            else:
                placed.append(id := client.new_id())
                answer = await client.place_order(
                    id=id,
                    series=pick.choice(STANDARD),
                    side=pick.choice(["buy", "sell"]),
                    quantity=pick.randint(1, 9),
                    price=2 + Decimal("0.025") * pick.randint(-3, 3),
                )
                assert (answer[0].type, answer[0].id) == ("order_accepted", id)
    return placed


async def cut_at_random(proxy, client, pick):
    """In the middle of a frame, mostly; and now and then in a handshake or a catching up."""
    proxy.allowance = lambda: pick.randrange(20_000) if pick.random() < 0.25 else inf
    while True:
        await until(lambda: client.connected)
        cuts = proxy.cuts
        proxy.cut_after(pick.randrange(10_000))
        await until(lambda cuts=cuts: proxy.cuts > cuts)


async def assert_agrees_with_the_venue(client, server):
    view, audience = server.venue.engine.view, server.venue.audience(client.account)
    assert dict(client.books) == {series: view.book(series) for series in view.symbols()}
    assert client.orders == audience.orders(view)
    assert client.positions == audience.positions(view)


@pytest.mark.parametrize("seed", range(3))
async def test_a_client_cut_off_at_random_ends_as_the_venue_does(server, seed):
    pick, heard, first = random.Random(seed), [], server.venue.seq
    async with Proxy(server.url) as proxy, Client(server.url, token("b")) as steady:
        async with Client(proxy.url, token("a")) as client:
            listener = asyncio.create_task(collect(client, heard))
            cutting = asyncio.create_task(cut_at_random(proxy, client, random.Random(-seed)))
            *placed, _ = await asyncio.gather(
                *(trade_at_random(client, random.Random(pick.random()), 40) for _ in range(3)),
                trade_at_random(steady, random.Random(seed), 60),
            )
            cutting.cancel()
            await client.sync()
            await assert_agrees_with_the_venue(client, server)
            assert client.positions
        await listener
    history = await server.venue.history("a", Search(after=first), limit=10_000)
    assert heard == history
    accepted = [event.id for event in history if event.type == "order_accepted"]
    assert sorted(accepted) == sorted(id for ids in placed for id in ids)
    assert proxy.cuts >= 5


async def test_a_command_whose_answer_is_lost_gets_its_first_answer(server):
    async with Proxy(server.url) as proxy, Client(proxy.url, token("a")) as client:
        await client.place_order(id="x", **BID)
        proxy.silence(up=False)
        cancelling = asyncio.create_task(client.cancel_order(id="x"))
        await until(lambda: not server.venue.engine.view.orders())
        proxy.cut()
        # Run a second time, it would have been refused as an unknown order.
        assert [event.type for event in await cancelling] == ["order_cancelled"]
        assert client.orders == []


async def test_it_fails_over_to_a_second_address(tmp_path):
    heard = []
    async with Proxy() as first, Proxy() as second:
        leader = await serve(tmp_path).__aenter__()
        await list_options(leader)
        first.target, seq = leader.url, leader.venue.seq
        async with Client([second.url, first.url], token("a")) as client:
            listener = asyncio.create_task(collect(client, heard))
            await client.place_order(id="before", **BID)
            assert client.url == first.url
            await leader.__aexit__(None, None, None)
            waiting = asyncio.create_task(client.place_order(id="during", **BID))
            async with serve(tmp_path) as successor, Client(successor.url, token("b")) as other:
                await other.place_order(id="missed", **BID | {"side": "sell", "quantity": 3})
                second.target = successor.url
                await waiting
                await client.sync()
                assert (client.url, client.position(STANDARD[0])) == (second.url, 3)
                await assert_agrees_with_the_venue(client, successor)
                history = await successor.venue.history("a", Search(after=seq), limit=100)
        await listener
    assert heard == history
    assert [event.type for event in heard] == ["order_accepted", "trade", "order_accepted"]


@pytest.mark.skipif(find_binaries() is None, reason="PostgreSQL's binaries are not installed")
async def test_it_trades_on_through_the_killing_of_a_leader(tmp_path):
    config, heard = write_venue_file(tmp_path), []
    with Cluster() as cluster:
        journal = ("--journal", cluster.new_url())
        async with (
            serve_process(config, *journal) as leader,
            serve_process(config, *journal) as standby,
            Client([standby.url, leader.url], token("a")) as client,
            Client([leader.url, standby.url], token("b")) as other,
        ):
            await leader.settle()
            listener = asyncio.create_task(collect(client, heard))
            trading = asyncio.gather(
                trade_at_random(client, random.Random(1), 150),
                trade_at_random(other, random.Random(2), 150),
            )
            await until(lambda: len(heard) > 30)
            leader.process.kill()
            placed, _ = await trading
            await client.sync()
            async with Client(standby.url, token("a")) as fresh:
                assert (client.url, client.books) == (standby.url, fresh.books)
                assert (client.orders, client.positions) == (fresh.orders, fresh.positions)
            history = (await standby.get("a", "/v1/events", limit=10_000))["events"]
    await listener
    assert [event.seq for event in heard] == [event["seq"] for event in history]
    assert [event.id for event in heard if event.type == "order_accepted"] == placed


async def test_a_silent_line_is_given_up_and_an_idle_one_is_not(tmp_path):
    async with (
        serve(tmp_path, limits={"heartbeat_seconds": 0.05}) as server,
        Proxy(server.url) as proxy,
        Client(proxy.url, token("a"), silence_seconds=1.5) as client,
    ):
        beats = client.updates()
        for _ in range(40):
            await anext(beats)
        assert proxy.connections == 1
        proxy.silence()
        await client.cancel_all()
        assert proxy.connections == 2


async def test_it_leaves_a_frozen_leader_as_soon_as_a_standby_is_ready(server):
    async with Proxy(server.url) as leader, Proxy() as standby:
        urls = [leader.url, standby.url]
        # The test's time would run out long before this much silence had passed.
        async with Client(urls, token("a"), silence_seconds=3600) as client:
            leader.freeze()
            ordering = asyncio.create_task(client.place_order(id="x", **BID))
            reading = asyncio.create_task(client.fetch_accounts())
            standby.target = server.url
            await asyncio.gather(ordering, reading)
            assert (client.url, [order.id for order in client.orders]) == (standby.url, ["x"])
        async with Client(urls, token("b"), silence_seconds=3600) as newcomer:
            assert newcomer.url == standby.url


async def test_a_program_that_blocks_its_loop_does_not_blame_the_venue(server):
    async with (
        Proxy(server.url) as proxy,
        Client(proxy.url, token("a"), silence_seconds=1.5) as client,
    ):
        await client.sync()
        time.sleep(1.6)  # noqa: ASYNC251 - Blocking is what is tested.
        await client.cancel_all()
        assert proxy.connections == 1


async def test_reconnecting_leaves_the_programs_random_numbers_alone(server):
    async with Proxy(server.url) as proxy, Client(proxy.url, token("a")) as client:
        before = random.getstate()
        proxy.cut()
        await client.cancel_all()
        assert (proxy.connections, random.getstate()) == (2, before)


async def test_a_command_that_was_given_up_on_is_not_sent_later(server):
    async with Proxy(server.url) as proxy, Client(proxy.url, token("a")) as client:
        proxy.target = None
        proxy.cut()
        await until(lambda: not client.connected)
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(client.place_order(id="stale", **BID), 0.01)
        proxy.target = server.url
        await client.place_order(id="fresh", **BID)
        assert [order.id for order in client.orders] == ["fresh"]


async def test_it_gives_up_on_a_venue_that_stays_away(server):
    async with (
        Proxy(server.url) as proxy,
        Client(proxy.url, token("a"), reconnect_seconds=0.1) as client,
    ):
        proxy.target = None
        proxy.cut()
        with pytest.raises(Unavailable, match=r"gave up after 0.1 seconds: no venue answers"):
            await client.cancel_all()
        with pytest.raises(Unavailable):
            await anext(client.events())
        with pytest.raises(Unavailable, match=f"no venue answers at {proxy.url}"):
            await Client(proxy.url, token("a")).__aenter__()


async def test_a_revoked_token_ends_it(server):
    async with Client(server.url, token("a")) as client:
        await server.reconfigure(venue_settings({"a": {"token_sha256": hash_token("new")}}))
        with pytest.raises(Unauthorized, match="has revoked this token"):
            await anext(client.events())
        with pytest.raises(Unauthorized):
            await client.cancel_all()
    with pytest.raises(Unauthorized, match="does not know this token"):
        await Client(server.url, token("a")).__aenter__()


async def test_it_will_not_carry_on_with_a_venue_that_lacks_its_events(server, tmp_path):
    async with Proxy(server.url) as proxy, Client(proxy.url, token("a")) as client:
        await client.place_order(id="x", **BID)
        async with serve(tmp_path / "other") as other:
            proxy.target = other.url
            proxy.cut()
            with pytest.raises(ClientError, match="is not the venue that it was"):
                await client.place_order(id="y", **BID)
            assert other.venue.seq == 0


async def test_it_learns_that_a_restored_backup_is_another_history(tmp_path):
    live, backup = tmp_path / "live", tmp_path / "backup"
    async with serve(live) as server:
        await list_options(server)
    shutil.copytree(live, backup)
    async with serve(live) as server, serve(backup) as restored, Proxy(server.url) as proxy:
        async with Client(restored.url, token("a")) as other:
            for id in "pqr":
                await other.place_order(id=id, **BID)
        async with Client(proxy.url, token("a")) as client:
            await client.place_order(id="x", **BID)
            assert restored.venue.seq > server.venue.seq
            proxy.target = restored.url
            proxy.cut()
            with pytest.raises(HistoryChanged, match="restored from a backup"):
                await client.cancel_all()


async def test_commands_keep_their_order_under_a_rate_limit(tmp_path):
    async with serve(tmp_path, limits={"commands_per_second": 1000}) as server:
        await list_options(server)
        async with Client(server.url, token("a")) as client:
            ids = [str(number) for number in range(1300)]
            await asyncio.gather(*(client.place_order(id=id, **BID) for id in ids))
            assert [order.id for order in client.orders] == ids


async def test_a_command_too_large_for_the_venue_fails_alone(tmp_path):
    async with serve(tmp_path, limits={"message_bytes": 1024}) as server:
        quotes = [Quote(series=f"LEG27-20270205-{strike}-C-A") for strike in range(200, 250)]
        async with Client(server.url, token("a")) as client:
            with pytest.raises(InputError, match="too large"):
                await client.mass_quote(id="q", quotes=quotes)
            assert await client.cancel_all() == []


async def test_it_works_over_tls_with_a_certificate_that_it_trusts(tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    async with Server(venue_settings(), data=tmp_path / "data", tls=tls) as server:
        with pytest.raises(Unavailable, match="certificate verify failed"):
            await Client(server.url, token("a")).__aenter__()
        authority.cert_pem.write_to_path(tmp_path / "authority.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        async with Client(server.url, token("a")) as client:
            assert (await client.cancel_all(), await client.fetch_limits()) == ([], [])
