import asyncio
import inspect
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from flexengine.client import Client, ClientError, Refused, SyncClient, Unauthorized, fair_value

STANDARD = "LEG27-20270205-230-C-A"


def public(cls):
    return {name: member for name, member in inspect.getmembers(cls) if not name.startswith("_")}


def test_it_has_all_that_the_asyncio_client_has():
    assert public(SyncClient).keys() == public(Client).keys()
    assert inspect.signature(SyncClient) == inspect.signature(Client)
    for name, member in public(Client).items():
        if inspect.isfunction(member) and name not in ("events", "updates"):
            assert inspect.signature(getattr(SyncClient, name)) == inspect.signature(member), name


def script(url, token):
    with SyncClient(url, token) as client:
        with pytest.raises(Refused, match="unknown_order"):
            client.cancel_order(id="none")
        client.place_order(id=client.new_id(), series=STANDARD, side="buy", quantity=3, price="2.5")
        assert client.book(STANDARD).asks[0][1] == 2
        assert client.fetch_series(STANDARD).volume == 3
        assert fair_value(client, STANDARD).value > 0
        heard = [event.type for event in client.events(timeout=0)]
        assert heard == ["rejected", "order_accepted", "trade"]
        assert list(client.events(timeout=0.01)) == []
    with pytest.raises(ClientError, match="closed"):
        client.cancel_all()
    return client.position(STANDARD)


async def notebook_cell(url, token):
    return script(url, token)


@pytest.mark.parametrize(
    "run",
    [script, lambda *access: asyncio.run(notebook_cell(*access))],
    ids=["in a script", "inside a running event loop"],
)
async def test_it_trades_and_reads(venue, run):
    maker = await venue.connect("mm1")
    await maker.place_order(id="a", series=STANDARD, side="sell", quantity=5, price="2.5")
    assert await asyncio.to_thread(run, venue.url, await venue.token("ranch")) == 3


async def test_closing_ends_a_reader_on_another_thread_and_leaves_no_thread(venue):
    def read_until_closed(url, token):
        client = SyncClient(url, token).connect()
        updates = client.updates()
        next(updates)
        with ThreadPoolExecutor() as pool:
            reading = pool.submit(list, updates)
            client.sync()
            client.close()
            reading.result()
        with pytest.raises(Unauthorized):
            SyncClient(url, "wrong").connect()

    await asyncio.to_thread(read_until_closed, venue.url, await venue.token("ranch"))
    assert "flexengine-client" not in [thread.name for thread in threading.enumerate()]


def test_before_it_connects_it_says_so():
    client = SyncClient("http://127.0.0.1:1", "token")
    for use in (client.cancel_all, lambda: client.positions, lambda: next(client.events())):
        with pytest.raises(ClientError, match="not connected"):
            use()
