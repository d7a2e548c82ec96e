"""Who may log on, and the limits of a connection."""

import asyncio
import socket
import ssl
import time

import pytest
import trustme
from structlog.testing import capture_logs

from flexengine.fix import connection
from flexengine.venue.tokens import hash_token
from tests.fix.cases import CASES, assert_matches, completed, steps
from tests.fix.market import Client, make_settings, order, picks, reason, token
from tests.fix.peer import stamp
from tests.support.desk import CALL

LOGON = "98=0|108=30|"


async def refused(market, fields, account="maker"):
    client = await Client(market, account).connect()
    client.send("Logon", LOGON + fields)
    return await client.until_closed()


@pytest.mark.parametrize("password", ["", "554=wrong", f"554={token('ranch')}"])
async def test_a_logon_needs_the_accounts_own_token(market, maker, password):
    await maker.hang_up()
    [logout] = await refused(market, f"141=Y|{password}")
    assert logout.pick("MsgType", "Text") == ("5", "Password (554) must be the account's token")
    await maker.log_on()
    assert maker.logon["MsgSeqNum"] == "2"


@pytest.mark.parametrize(
    ("fields", "tag"), [("98=1|108=30", 98), ("98=0", 108), (LOGON + "5001=x", 5001)]
)
async def test_a_malformed_first_logon_is_told_why(market, fields, tag):
    client = await Client(market, "maker").connect()
    client.send("Logon", fields)
    [logout] = await client.until_closed()
    assert (logout["MsgType"], str(tag) in logout["Text"]) == ("5", True)


@pytest.mark.parametrize("fields", ["554=wrong", "5001=x"])
async def test_a_logon_refused_in_mid_session_gets_nothing_that_an_engine_could_count(
    maker, fields
):
    await maker.hang_up()
    await maker.connect()
    maker.send("Logon", LOGON + fields)
    assert await maker.until_closed() == []


async def test_a_drop_copy_may_decline_cancel_on_disconnect_but_not_ask_for_it(market):
    house = await market.client("house", "8013=N")
    assert await house.unread() == []
    clearing = await market.client("clearing", "8013=Y")
    assert "not_permitted" in (await clearing.until_closed())[0]["Text"]


async def test_an_unknown_or_busy_comp_id_is_dropped_in_silence(market, maker):
    assert await refused(market, "554=x", "nobody") == []
    assert await refused(market, f"141=Y|554={token('maker')}") == []
    assert picks(await maker.ask("NewOrderSingle", order("a")), "MsgSeqNum", "ExecType") == [
        ("2", "0")
    ]


@pytest.mark.parametrize(("network", "answer"), [("127.0.0.0/8", "A"), ("192.0.2.1", "5")])
async def test_an_allowed_address_needs_no_password(start, network, answer):
    fix = {"comp_id": "MAKER", "allow_from": [network]}
    market = await start({"maker": {"fix": fix, "token_sha256": None}})
    client = await Client(market, "maker").connect()
    client.send("Logon", LOGON)
    await client.expect(answer)


async def test_no_password_reaches_the_logs_or_the_journal(market):
    with capture_logs() as logs:
        await refused(market, "554=mistyped-secret")
        await refused(market, f"554={token('maker')}|554={token('maker')}")
        maker = await market.client("maker")
        await maker.ask("Heartbeat", f"554={token('maker')}")
        await maker.hang_up()
    assert [log["event"] for log in logs] == [*["fix_logon_refused"] * 2, "fix_logon", "fix_logout"]
    stored = b"".join(path.read_bytes() for path in market.place.iterdir())
    assert b"fix/sent" in stored
    assert b"secret" not in stored + str(logs).encode()


@pytest.mark.parametrize("change", [{"token_sha256": hash_token("new")}, {"fix": None}, None])
async def test_a_change_of_access_ends_that_session_only(market, maker, change):
    ranch = await market.client("ranch")
    await market.reconfigure(make_settings({"maker": change}))
    assert picks(await maker.until_closed(), "MsgType", "Text") == [("5", "Access has changed")]
    assert "A" not in [each["MsgType"] for each in await refused(market, f"554={token('maker')}")]
    assert await ranch.unread() == []


async def test_an_account_and_a_comp_id_change_without_a_restart(market, maker):
    await market.reconfigure(make_settings({"new": {}}, fix={"comp_id": "PIT"}))
    assert picks(await maker.until_closed(), "MsgType", "SenderCompID") == [("5", "FLEX")]
    new = await market.client("new")
    assert picks(await new.ask("NewOrderSingle", order("a")), "SenderCompID", "ExecType") == [
        ("PIT", "0")
    ]


async def test_a_stop_logs_sessions_out(market, maker):
    stopping = asyncio.create_task(market.acceptor.stop())
    assert (await maker.expect("Logout"))["Text"] == "The venue is stopping"
    maker.send("Logout")
    assert await maker.until_closed() == []
    await stopping


async def test_tls(start):
    authority = trustme.CA()
    server, client = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.create_default_context()
    authority.issue_cert("127.0.0.1").configure_cert(server)
    authority.configure_trust(client)
    market = await start(ssl=server)
    assert await refused(market, f"554={token('maker')}") == []
    maker = await market.client("maker", ssl=client)
    maker.writer.write(b"".join(maker.frame("TestRequest", "112=x") for _ in range(250)))
    assert len(await maker.unread()) == 250


async def test_a_connection_that_does_not_log_on_is_dropped(start):
    market = await start(limits={"sign_in_seconds": 0.05})
    idle = await Client(market, "maker").connect()
    idle.writer.write(b"8=FIX.4.4\x019=70\x01")
    assert await idle.until_closed() == []


async def test_connections_are_limited(start):
    market = await start(limits={"connections": 1})
    maker = await market.client("maker")
    assert await refused(market, f"554={token('ranch')}", "ranch") == []
    await maker.hang_up()
    await market.client("ranch")


async def test_strangers_cannot_fill_the_port(start):
    market = await start(limits={"connections": 2, "sign_in_seconds": 60})
    maker = await market.client("maker")
    stranger = await Client(market, "ranch").connect()
    await market.client("ranch")
    assert await stranger.until_closed() == []
    assert picks(await maker.ask("NewOrderSingle", order("a")), "MsgType") == [("8",)]


async def test_a_message_over_the_limit_ends_the_session(start):
    market = await start(limits={"message_bytes": 20_000, "sign_in_seconds": 60})
    stranger = await Client(market, "ranch").connect()
    stranger.writer.write(b"8=FIX.4.4\x019=10000\x01")
    assert await stranger.until_closed() == []
    maker = await market.client("maker")
    long_text = await maker.ask("NewOrderSingle", order("a", more=f"58={'x' * 10_000}"))
    assert picks(long_text, "MsgType", "RefTagID") == [("3", "58")]
    maker.writer.write(b"8=FIX.4.4\x019=20001\x01")
    assert picks(await maker.until_closed(), "Text") == [
        ("A message may hold at most 20000 bytes",)
    ]


async def test_commands_and_questions_over_the_rate_are_refused(start):
    market = await start(limits={"commands_per_second": 2, "reads_per_second": 2})
    maker = await market.client("maker")
    for code, fields in [("q", "11=a|530=7"), ("e", f"324=a|263=0|55={CALL}")]:
        maker.writer.write(b"".join(maker.frame(code, fields) for _ in range(50)))
        limited = [
            answer.get("Text", "").startswith("rate_limited") for answer in await maker.unread()
        ]
        assert (len(limited), limited[:2], sum(limited) > 25) == (50, [False, False], True)


async def test_a_flood_is_answered_in_order_and_others_take_their_turn_in_it(market, maker):
    ranch = await market.client("ranch")
    maker.writer.write(
        b"".join(maker.frame("NewOrderSingle", order(n, price=2)) for n in range(1000))
    )
    await maker.expect("ExecutionReport")
    [other] = await ranch.ask("NewOrderSingle", order("r", price=2))
    assert [int(report["ClOrdID"]) for report in await maker.unread()] == list(range(1, 1000))
    assert int(other["OrderID"]) < 1000


async def test_a_few_costly_messages_do_not_make_others_wait_for_them_all(
    market, maker, monkeypatch
):
    monkeypatch.setattr(connection, "SECONDS_PER_TURN", 0)
    ranch = await market.client("ranch")
    maker.writer.write(b"".join(maker.frame("NewOrderSingle", order(n)) for n in range(50)))
    await maker.expect("ExecutionReport")
    [other] = await ranch.ask("NewOrderSingle", order("r"))
    assert len(await maker.unread()) == 49
    assert int(other["OrderID"]) < 50


async def test_mass_quotes_that_fill_a_batch_wait_and_are_not_refused(market, maker):
    series = [f"LEG27-20270205-{strike}-{right}-A" for strike in range(210, 250) for right in "CP"]
    entries = "".join(f"299=1|55={symbol}|132=1|133=2|" for symbol in series)
    fields = f"293=1|294=1|296=1|302=s|295={len(series)}|{entries}"
    maker.writer.write(b"".join(maker.frame("MassQuote", f"117={n}|{fields}") for n in range(40)))
    assert picks(await maker.unread(), "QuoteStatus") == [("0",)] * 40


async def test_a_slow_reader_is_dropped_and_can_ask_for_what_it_missed(start):
    market = await start(limits={"backlog_bytes": 10_000})
    await market.open()
    maker = await market.client("maker", "8013=Y")
    await maker.ask("NewOrderSingle", order("a"))
    maker.writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    maker.writer.transport.pause_reading()
    for _ in range(300):
        maker.writer.write(
            b"".join(maker.frame("TestRequest", f"112={'x' * 1000}") for _ in range(100))
        )
        if not await market.orders():
            break
    assert await market.orders() == []
    missed = maker.next_in
    await maker.log_on()
    maker.send("SequenceReset", f"36={maker.next_out + 1}")
    cancels = [message for message in await maker.resend(missed) if message["MsgType"] == "8"]
    assert [reason(message) for message in cancels] == ["disconnected"]


def _needs_echo_or_patience(path):
    lines = [text for action, _, text in steps(path) if action == "E"]
    return path.stem.startswith("4a") or any("\x0135=D" in t or "\x0135=d" in t for t in lines)


@pytest.mark.parametrize(
    "path",
    [case for case in CASES if not (case.values[0] and _needs_echo_or_patience(*case.values))],
)
async def test_acceptance_case_over_a_socket(start, path, monkeypatch):
    monkeypatch.setattr("flexengine.fix.session.protocol.LOGOUT_WAIT_SECONDS", 0)
    monkeypatch.setattr("tests.fix.market.validate", lambda message: None)
    fix = {"comp_id": "TW44", "allow_from": ["127.0.0.1"], "reset_on_logon": True}
    market, clients = await start({"maker": {"fix": fix}}, fix={"comp_id": "ISLD"}), {}
    for action, name, text in steps(path):
        if text == "CONNECT":
            clients[name] = await Client(market, "maker").connect()
        elif action == "i":
            await clients[name].hang_up()
        elif action == "I":
            clients[name].writer.write(completed(text, time.time()))
        elif action == "e":
            assert await clients[name].until_closed() == []
        else:
            assert_matches(await clients[name].read(), text)


async def test_a_jump_of_the_hosts_clock_does_not_end_a_session(maker, monkeypatch):
    request, true_time = maker.frame("TestRequest", "112=x"), time.time()
    monkeypatch.setattr(time, "time", lambda: true_time + 6 * 3600)
    monkeypatch.setattr(time, "time_ns", lambda: int(time.time() * 1e9))
    maker.writer.write(request)
    heartbeat = await maker.expect("Heartbeat")
    assert stamp(true_time - 1) <= heartbeat["SendingTime"] <= stamp(true_time + 60)
