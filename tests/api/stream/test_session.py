import asyncio

import pytest
from websockets.exceptions import InvalidStatus
from websockets.frames import Frame, Opcode

from flexengine.core.codec import encode
from tests.support.served import events_in, eventually, order, serving, token, venue_settings


async def test_from_rfq_to_trade(served):
    await served.settle()
    async with served.stream("a") as ranch, served.stream("b") as maker:
        snapshot = await maker.next()
        assert (snapshot["type"], snapshot["me"]["account"]) == ("snapshot", "b")
        await ranch.ask(order("r", price="2.6", quantity=20) | {"type": "submit_rfq"})
        heard, started = events_in(await maker.so_far())
        assert (heard["type"], heard["quantity"]) == ("rfq_accepted", 20)
        assert started["ends_at"] == "2027-01-12T09:05:00-06:00"

        await maker.ask(order("m", "sell", quantity=30))
        await served.advance(seconds=299)
        assert (await served.get("b", "/v1/trades"))["trades"] == []
        await served.advance(seconds=1)
        frames = await maker.so_far()
    (trade,) = [event for event in events_in(frames) if event["type"] == "trade"]
    assert (trade["price"], trade["quantity"], trade["seller"]) == ("2.5", 20, "b")
    assert frames[-1]["books"][0]["asks"] == [["2.5", 10]]


async def test_pipelined_frames_are_answered_in_order_after_their_events(served):
    await served.open()
    async with served.stream("a") as socket:
        for ref in range(60):
            commands = [order(f"o{ref // 2}")] if ref % 5 else [{"type": "nonsense"}]
            await socket.send({"ref": ref, "commands": commands})
        streamed, replies = [], []
        for frame in await socket.so_far():
            streamed += events_in([frame])
            if frame["type"] == "answer":
                assert frame["events"][0] in streamed
            if "ref" in frame:
                replies.append((frame["ref"], frame["type"]))
    assert replies == [(ref, "answer" if ref % 5 else "error") for ref in range(60)]
    assert len(streamed) == 30


@pytest.mark.parametrize(
    ("frame", "ref", "message"),
    [
        ("{", None, "not valid JSON"),
        ("7", None, "a command is an object"),
        ({"ref": 1}, 1, "commands: this field is required"),
        ({"ref": "x", "comands": []}, "x", "comands: unknown field; did you mean 'commands'?"),
        ({"ref": [], "commands": []}, None, "ref: should be an integer"),
        ({"ref": 2, "commands": [order("a"), order("b", "up")]}, 2, "1.side: should be 'buy'"),
    ],
)
async def test_a_malformed_frame_runs_nothing_and_the_stream_goes_on(served, frame, ref, message):
    async with served.stream("a", "?events=false") as socket:
        error = await socket.ask(frame)
        assert (error["error"], error["ref"]) == ("invalid", ref)
        assert error["message"].startswith(message)
        assert await socket.ask({"type": "cancel_all"}) == {
            "type": "answer",
            "ref": None,
            "events": [],
            "counts": [0],
        }
    assert (await served.get("a", "/v1/events", type="rejected"))["events"] == []


@pytest.mark.parametrize("lists", [1, 6])
async def test_a_resume_under_traffic_misses_and_doubles_nothing(served, lists):
    await served.open()
    await served.do("clearing", "grant_exemption", owner="a", product="LE", limit=1_000_000)
    after = (await served.get("a", "/v1/orders"))["seq"]
    for batch in range(lists):
        await served.post("a", [order(f"{batch}.{n}") for n in range(1000)])

    async def traffic():
        for n in range(20):
            await served.post("a", order(f"late {n}"))

    sending = asyncio.create_task(traffic())
    async with served.stream("a", f"?after={after}") as socket:
        await sending
        frames = await socket.so_far()
    seqs = [event["seq"] for event in events_in(frames)]
    assert seqs == list(range(after + 1, after + 1 + lists * 1000 + 20))
    (snapshot,) = [frame for frame in frames if frame["type"] == "snapshot"]
    assert len(snapshot["orders"]) == len(events_in(frames[: frames.index(snapshot)]))


@pytest.mark.parametrize("query", ["?after=999", "?after=-1", "?aftr=1", "?after=0&events=false"])
async def test_bad_options_end_the_stream(served, query):
    async with served.stream("a", query) as socket:
        assert await socket.ending() == ("invalid", 4422)


async def test_answers_only(served):
    await served.open()
    async with served.stream("a", "?events=false") as socket:
        await socket.next("heartbeat")
        await socket.send([order("x")])
        assert [frame["type"] for frame in await socket.so_far()] == ["answer"]


@pytest.mark.parametrize("first", [token("a"), f"Bearer {token('a')}", {"token": token("a")}])
async def test_the_token_may_be_the_first_frame(served, first):
    async with served.stream(None) as socket:
        await socket.send(first)
        assert (await socket.next())["me"]["account"] == "a"


@pytest.mark.parametrize("first", ["wrong", {"token": "wrong"}, {"token": 1}, "{", order("x")])
async def test_any_other_first_frame_ends_it(served, first):
    async with served.stream(None) as socket:
        await socket.send(first)
        assert await socket.ending() == ("unauthorized", 4401)


async def test_the_handshake_checks_token_and_origin(tmp_path):
    async def status(account, origin=None):
        try:
            async with served.stream(account, origin=origin):
                return 101
        except InvalidStatus as refused:
            return refused.response.status_code

    settings = venue_settings(allowed_origins=["https://Pit.example/"])
    async with serving(tmp_path, settings) as served:
        assert await status("nobody") == 401
        for origin in [served.url, "https://pit.example"]:
            assert await status("a", origin) == 101
        for origin in ["null", "http://pit.example", "http://127.0.0.1:1", f"{served.url}.example"]:
            assert await status("a", origin) == 403


async def test_heartbeats_carry_the_clock(tmp_path):
    settings = venue_settings(limits={"heartbeat_seconds": 0.05})
    async with serving(tmp_path, settings) as served, served.stream("a") as socket:
        assert (await socket.next("heartbeat"))["clock"]["now"] == "2027-01-12T09:00:00-06:00"


async def test_a_change_of_clock_is_announced_at_once(tmp_path):
    settings = venue_settings(limits={"heartbeat_seconds": 3600})
    async with serving(tmp_path, settings) as served, served.stream("a") as socket:
        await socket.next("snapshot")
        await served.clock(speed=60)
        assert (await socket.next("heartbeat"))["clock"]["speed"] == 60


async def no_orders(served, account):
    return not (await served.get(account, "/v1/orders"))["orders"]


async def test_orders_are_cancelled_when_the_last_stream_closes(served):
    await served.open()
    async with served.stream("a") as last:
        async with served.stream("a") as first:
            await first.ask([{"type": "set_cancel_on_disconnect", "enabled": True}, order("x")])
        await last.so_far()
        assert not await no_orders(served, "a")
    await eventually(lambda: no_orders(served, "a"))


async def test_a_silent_peer_is_found_out_and_its_orders_cancelled(tmp_path):
    settings = venue_settings(limits={"heartbeat_seconds": 0.05, "silence_seconds": 0.5})
    protected = {"type": "set_cancel_on_disconnect", "enabled": True}
    async with serving(tmp_path, settings) as served:
        await served.open()
        async with (
            served.stream("a") as silent,
            served.stream("b") as idle,
            served.stream("c") as unprotected,
        ):
            await idle.ask([protected, order("x")])
            await unprotected.ask(order("x"))
            await silent.ask([protected, order("x")])
            for socket in (unprotected, silent):
                socket.connection.transport.pause_reading()
            await eventually(lambda: no_orders(served, "a"))
            for socket in (unprotected, silent):
                socket.connection.transport.resume_reading()
            for socket in (idle, unprotected):
                assert (await socket.ask({"type": "cancel_all"}))["counts"] == [1]


async def test_frames_that_arrive_together_share_a_submission_and_keep_their_own_answers(
    served, monkeypatch
):
    await served.open()
    venue, sizes = served.server.venue, []
    submit = venue.submit

    def counting(sender, commands, **options):
        sizes.append(len(commands))
        return submit(sender, commands, **options)

    monkeypatch.setattr(venue, "submit", counting)
    sent = [order("x"), order("small", quantity=1), order("x"), {"type": "cancel_order", "id": "x"}]
    async with served.stream("a", "?events=false") as socket:
        await socket.next("heartbeat")
        texts = [encode({"ref": ref, "commands": [each]}) for ref, each in enumerate(sent)]
        frames = [Frame(Opcode.TEXT, text).serialize(mask=True) for text in texts]
        socket.connection.transport.write(b"".join(frames))
        answers = [await socket.next("answer") for _ in sent]
    assert sizes == [4]
    assert [(each["ref"], each["counts"], each["events"][0]["type"]) for each in answers] == [
        (0, [1], "order_accepted"),
        (1, [1], "rejected"),
        (2, [1], "order_accepted"),
        (3, [1], "order_cancelled"),
    ]
