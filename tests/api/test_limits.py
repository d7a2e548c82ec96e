import asyncio
import socket
from contextlib import AsyncExitStack, asynccontextmanager, suppress

import pytest
from websockets.exceptions import ConnectionClosed

from tests.support.desk import CALL
from tests.support.served import (
    WAIT_SECONDS,
    bearer,
    events_in,
    eventually,
    order,
    serving,
    token,
    venue_settings,
)

NOTHING = {"type": "cancel_all"}


def limited(tmp_path, **limits):
    return serving(tmp_path, venue_settings(limits=limits))


@asynccontextmanager
async def tcp(served, data=b""):
    reader, writer = await asyncio.open_connection("127.0.0.1", served.server.port)
    try:
        writer.write(data)
        yield reader
    finally:
        writer.close()


async def until_closed(reader):
    try:
        return await asyncio.wait_for(reader.read(), WAIT_SECONDS)
    except ConnectionResetError:
        return b""


async def test_the_size_of_a_body_and_of_a_frame(tmp_path):
    async def chunked():
        yield fits.encode()
        yield b" "

    fits = '{"type": "cancel_all"}'.ljust(2048)
    async with limited(tmp_path, message_bytes=2048, upload_bytes=4096) as served:
        assert (await served.post("a", fits)).status_code == 200
        assert (await served.post("a", fits + " ")).json()["error"] == "too_large"
        response = await served.http.post("/v1/commands", content=chunked(), headers=bearer("a"))
        assert response.status_code == 413
        assert (await served.post("clearing", "x" * 4096, "/v1/imports")).status_code == 422
        assert (await served.post("clearing", "x" * 4097, "/v1/imports")).status_code == 413
        async with served.stream("a") as stream:
            assert (await stream.ask(fits))["type"] == "answer"
            with pytest.raises(ConnectionClosed) as closed:
                await stream.ask(fits + " ")
            assert closed.value.rcvd.code == 1009


async def test_a_frame_may_come_in_many_fragments(served):
    async with served.stream("a") as stream:
        await stream.connection.send(['{"type":', *[" ", ""] * 2_500, '"cancel_all"}'])
        assert (await stream.next("answer", "error"))["counts"] == [0]


async def test_the_shape_of_a_command(served):
    assert (await served.post("a", [NOTHING] * 1000)).status_code == 200
    for body, message in [
        ([NOTHING] * 1001, "a list may hold 1,000 commands"),
        ("[" * 200_000 + "]" * 200_000, "not valid JSON"),
        (order("x" * 65), "id: String should have at most 64 characters"),
        (order("x", quantity=1_000_001), "quantity: should be less than or equal to 1000000"),
        (order("x", price="12345678"), "price: may have at most 7 digits"),
        ('{"type": "bust_trade", "trade": %s}' % ("9" * 50_000), ""),
        (NOTHING | {f"field{n}": n for n in range(20_000)}, "field0: unknown field"),
    ]:
        response = await served.post("a", body)
        assert response.status_code == 422
        assert response.json()["message"].startswith(message)
        assert len(response.content) < 10_000


async def test_live_orders_and_rfqs(tmp_path):
    rfqs = [{"type": "submit_rfq", "id": id, "series": CALL, "quantity": 10} for id in "qr"]
    async with serving(tmp_path, venue_settings(max_live_orders=1, max_live_rfqs=1)) as served:
        await served.open()
        events = (await served.post("a", [order("x"), order("y"), *rfqs])).json()["events"]
    assert [each.get("reason") for each in events] == [
        None,
        "too_many_orders",
        None,
        "too_many_rfqs",
    ]


async def test_an_accounts_command_rate_holds_over_all_its_connections(tmp_path):
    async with limited(tmp_path, commands_per_second=1) as served:
        assert (await served.post("a", [NOTHING] * 500)).status_code == 200
        response = await served.post("a", NOTHING)
        assert response.status_code == 429
        assert int(response.headers["retry-after"]) >= response.json()["retry_after"] > 400
        async with served.stream("a") as stream:
            error = await stream.ask({"ref": 1, "commands": [NOTHING]})
        assert (error["error"], error["ref"]) == ("rate_limited", 1)
        assert (await served.post("b", NOTHING)).status_code == 200


async def test_an_accounts_read_rate(tmp_path):
    async def status(account):
        return (await served.http.get("/v1/me", headers=bearer(account))).status_code

    async with limited(tmp_path, reads_per_second=2) as served:
        statuses = [await status("a") for _ in range(20)]
        assert statuses[:2] == [200, 200]
        assert 429 in statuses
        assert await status("b") == 200


async def test_a_flood_does_not_keep_another_account_waiting(served):
    async with served.stream("a", "?events=false") as flood, served.stream("b") as other:
        await other.next("snapshot")
        refused = [{"type": "cancel_order", "id": "none"}] * 100
        for _ in range(100):
            await flood.send(refused)
        turn = (await other.ask(refused[0]))["events"][0]["seq"]
        assert len(await flood.so_far()) == 100
    assert turn < 4_000


async def test_an_accounts_streams(tmp_path):
    async with limited(tmp_path, connections_per_account=1) as served:
        async with served.stream("a") as first, served.stream("b") as other:
            assert (await first.next())["type"] == (await other.next())["type"] == "snapshot"
            async with served.stream("a") as second:
                assert await second.ending() == ("too_many_connections", 4429)

        async def admitted():
            async with served.stream("a") as again:
                return (await again.next())["type"] == "snapshot"

        await eventually(admitted)


async def test_all_connections(tmp_path):
    async with limited(tmp_path, connections=2) as served, AsyncExitStack() as stack:
        held = [await stack.enter_async_context(served.stream(name)) for name in "ab"]
        async with tcp(served) as reader:
            assert b"at most 2 connections" in await until_closed(reader)
        assert (await held[0].ask(NOTHING))["type"] == "answer"


async def test_strangers_cannot_fill_the_port(tmp_path):
    health = b"GET /healthz HTTP/1.1\r\nHost: venue\r\n\r\n"
    limits = {"connections": 4, "sign_in_seconds": 60}
    async with limited(tmp_path, **limits) as served, AsyncExitStack() as stack:
        first = await stack.enter_async_context(served.stream("a"))
        silent = await stack.enter_async_context(tcp(served))
        idle = await stack.enter_async_context(tcp(served, health))
        await idle.readuntil(b"}")
        await stack.enter_async_context(served.stream(None))
        later = [await stack.enter_async_context(served.stream("b")) for _ in range(3)]
        assert await until_closed(silent) == await until_closed(idle) == b""
        for stream in (first, *later):
            assert (await stream.ask(NOTHING))["type"] == "answer"


async def test_the_time_to_sign_in_or_finish_a_request(tmp_path):
    head = b"POST /v1/commands HTTP/1.1\r\nHost: venue\r\nContent-Length: 9\r\n"
    signed = head + b"Authorization: Bearer %b\r\n\r\n{" % token("a").encode()
    async with limited(tmp_path, sign_in_seconds=0.5) as served, served.stream("a") as signed_in:
        async with (
            tcp(served) as silent,
            tcp(served, head) as half_a_head,
            tcp(served, signed) as half_a_body,
            served.stream(None) as no_token,
        ):
            assert await until_closed(silent) == await until_closed(half_a_head) == b""
            assert (await until_closed(half_a_body)).startswith(b"HTTP/1.1 408")
            assert await no_token.ending() == ("timed_out", 4408)
        assert (await signed_in.ask(NOTHING))["type"] == "answer"


async def test_the_size_of_headers(served):
    async with tcp(served, b"GET / HTTP/1.1\r\nCookie: " + b"x" * 17_000) as reader:
        assert (await until_closed(reader)).startswith(b"HTTP/1.1 400")


async def test_a_slow_reader_is_dropped_and_can_resume(tmp_path):
    async def dropped():
        await served.post("a", [{"type": "cancel_order", "id": "x" * 64}] * 1000)
        return served.server.venue.metrics.registry.get_sample_value(
            "flexengine_slow_readers_total"
        )

    async with limited(tmp_path, backlog_bytes=100_000) as served:
        narrow = socket.socket()
        narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65_536)
        narrow.connect(("127.0.0.1", served.server.port))
        async with served.stream("official", sock=narrow) as slow:
            await slow.next("snapshot")
            slow.connection.transport.pause_reading()
            await eventually(dropped)
            slow.connection.transport.resume_reading()
            before = []
            # The venue lingers only briefly, so on a busy machine the reason may be cut off.
            with suppress(ConnectionClosed):
                while (frame := await slow.next())["type"] == "events":
                    before.append(frame)
                assert frame["error"] == "slow_reader"
        async with served.stream("official", f"?after={before[-1]['seq']}") as again:
            seqs = [event["seq"] for event in events_in(before + await again.so_far())]
        assert seqs == list(range(1, served.server.venue.seq + 1))
