"""The WebSocket protocol's own corners, and the port's."""

import asyncio

import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed, InvalidStatus

from flexengine.api.stream.session import StreamSession
from tests.support.served import WAIT_SECONDS, bearer, eventually, serving, token

NOTHING = b'{"type": "cancel_all"}'


async def close_code(socket):
    await asyncio.wait_for(socket.connection.wait_closed(), WAIT_SECONDS)
    return socket.connection.close_code


async def test_a_binary_frame_is_taken_and_a_ping_is_answered(served):
    async with served.stream("a", "?events=false") as socket:
        await socket.connection.send(NOTHING)
        assert (await socket.next())["counts"] == [0]
        await asyncio.wait_for(await socket.connection.ping(), WAIT_SECONDS)
    assert socket.connection.close_code == 1000


async def test_a_character_may_span_fragments_but_text_must_be_utf8(served):
    frame = '{"ref": "é", "commands": []}'.encode()
    async with served.stream("a", "?events=false") as socket:
        await socket.connection.send([frame[:10], frame[10:]], text=True)
        assert (await socket.next())["ref"] == "é"
        await socket.connection.send(b"\xff", text=True)
        assert await close_code(socket) == 1007


async def test_what_is_sent_just_before_closing_still_runs(served):
    async def all_ran():
        return len((await served.get("a", "/v1/events", type="rejected"))["events"]) == 50

    async with served.stream("a", "?events=false") as socket:
        for number in range(50):
            await socket.send({"type": "cancel_order", "id": str(number)})
    await eventually(all_ran)


async def test_a_refused_handshake_says_why_in_json(served):
    for path, account, status, cause in [
        ("/stream", "a", 404, b"the WebSocket is at /v1/stream"),
        ("/v1/stream", "nobody", 401, b'"error":"unauthorized"'),
    ]:
        url = served.url.replace("http", "ws") + path
        with pytest.raises(InvalidStatus) as refused:
            await connect(url, additional_headers=bearer(account), proxy=None)
        response = refused.value.response
        assert (response.status_code, cause in response.body) == (status, True)
        assert response.headers["Content-Type"] == "application/json"


async def test_a_fault_of_ours_closes_only_that_stream(served, monkeypatch):
    async def fail(*_, **__):
        raise RuntimeError("a fault")

    async with served.stream("a") as sound:
        await sound.next("snapshot")
        monkeypatch.setattr(StreamSession, "run", fail)
        async with served.stream("b") as broken:
            assert await close_code(broken) == 1011
        assert (await sound.ask([]))["type"] == "answer"


async def test_every_kind_of_connection_is_forgotten_when_it_ends(served):
    async def none_left():
        registry = served.server.venue.metrics.registry
        return registry.get_sample_value("flexengine_api_connections") == 0

    await served.http.get("/healthz", headers={"Connection": "close"})
    async with served.stream("a"), served.stream("b") as cut:
        assert not await none_left()
        cut.connection.transport.abort()
    with pytest.raises(InvalidStatus):
        async with served.stream("nobody"):
            pass
    await eventually(none_left)


async def test_a_request_in_hand_at_a_stop_is_answered(tmp_path):
    async def finish():
        await served.server.venue.wait_stopped()
        await asyncio.sleep(0.05)
        writer.write(NOTHING)
        return await reader.read()

    head = f"POST /v1/commands HTTP/1.1\r\nHost: venue\r\nContent-Length: {len(NOTHING)}\r\n"
    head += f"Authorization: Bearer {token('a')}\r\nExpect: 100-continue\r\n\r\n"
    async with serving(tmp_path) as served:
        reader, writer = await asyncio.open_connection("127.0.0.1", served.server.port)
        writer.write(head.encode())
        assert b" 100 " in await reader.readuntil(b"\r\n\r\n")
        answer = asyncio.create_task(finish())
    assert (await answer).startswith(b"HTTP/1.1 503")
    writer.close()


async def test_a_frame_far_over_the_limit_is_refused_while_it_is_still_being_sent(served):
    async with served.stream("a") as socket:
        with pytest.raises(ConnectionClosed):
            await socket.ask(" " * 8_000_000)
    async with served.stream("a") as again:
        assert (await again.next())["type"] == "snapshot"
