"""Sessions across crashes, restarts and takeovers."""

import asyncio
from copy import copy

import msgspec
import pytest

from flexengine.inputs.problems import InputError
from tests.fix.market import Client, Market, make_settings, order, picks, token
from tests.support.desk import CALL
from tests.support.postgres import Cluster, find_binaries
from tests.support.venues import MemoryJournal, history, turns, until

SENT = "fix/sent/"


def keys(journal, prefix):
    return [key for key in journal.rows if key.startswith(prefix)]


@pytest.fixture
def journal():
    return MemoryJournal()


@pytest.fixture
async def market(start, journal):
    market = await start(place=journal)
    await market.open()
    return market


async def recover(client):
    """Logs on and mends gaps as an engine does. Returns every report that it has had."""
    missed, unanswered = client.next_in, dict(client.sent)
    await client.log_on()
    logon_at = client.next_out - 1
    if int(client.logon["MsgSeqNum"]) > missed:
        client.send("ResendRequest", f"7={missed}|16=0")
    marker, resume_at = client.frame("TestRequest", "112=end"), client.next_out
    client.writer.write(marker)
    while (message := await client.read()).get("TestReqID") != "end":
        for seq in range(int(message["BeginSeqNo"]), logon_at) if message["MsgType"] == "2" else ():
            client.next_out, (code, fields) = seq, unanswered[seq]
            if code in ("A", "1"):
                code, fields = "4", f"123=Y|36={seq + 1}"
            client.send(code, f"43=Y|122=NOW|{fields}")
        client.next_out = resume_at
    by_number = {}
    for message in client.heard:
        if message["MsgType"] == "8":
            assert (
                by_number.setdefault(int(message["MsgSeqNum"]), message)["ExecID"]
                == message["ExecID"]
            )
    return [by_number[seq] for seq in sorted(by_number)]


async def test_a_crash_at_any_write_neither_loses_nor_doubles_anything(start, market, journal):
    maker, crashes = await market.client("maker", "8013=Y"), []

    def note_crash(side):
        client = copy(maker)
        client.sent, client.heard = dict(maker.sent), list(maker.heard)
        crashes.append((journal.copy(), client))

    journal.at_boundary = note_crash
    await maker.ask("NewOrderSingle", order("a", quantity=40))
    await market.order("ranch", "s", "sell", 10, "2.5")
    maker.send("OrderCancelReplaceRequest", "41=a|" + order("b", quantity=50))
    await maker.ask("NewOrderSingle", order("c", side=2, price=3))
    await market.order("ranch", "t", "sell", 20, "2.5")
    await maker.ask("OrderCancelRequest", "41=b|11=d")
    journal.at_boundary = lambda side: None

    assert len(crashes) >= 10
    for left, client in crashes:
        client.market = await start(place=left)
        reports = await recover(client)
        kinds = {"order_accepted": "0", "order_amended": "5", "order_cancelled": "4", "trade": "F"}
        happened = [kinds[e.type] for e in await history(client.market.venue, "maker", types=kinds)]
        assert [report["ExecType"] for report in reports] == happened
        requests = [fields for code, fields in client.sent.values() if code in "DFG"]
        answered = {m["ClOrdID"] for m in client.heard if m["MsgType"] in ("8", "9")}
        assert {fields.split("11=")[1][0] for fields in requests} == answered
        assert happened.count("0") == len(answered & {"a", "c"})


async def test_nothing_is_sent_before_it_is_durable_nor_after_a_failed_write(
    market, journal, maker
):
    journal.gate.clear()
    maker.send("NewOrderSingle", order("a"))
    await until(lambda: market.venue.engine.view.orders())
    journal.fail("before")
    await turns()
    journal.gate.set()
    assert await maker.until_closed() == []
    late = await Client(market, "ranch").connect()
    late.send("Logon", f"98=0|108=30|554={token('ranch')}")
    assert await late.until_closed() == []
    with pytest.raises(InputError, match="disk full"):
        await market.venue.wait_stopped()


async def test_an_order_keeps_its_name_and_fills_through_a_run_without_fix(market, maker):
    await maker.ask("NewOrderSingle", order("a", quantity=40))
    await market.order("ranch", "s", "sell", 10, "2.5")
    await maker.ask("OrderCancelReplaceRequest", "41=a|" + order("b", quantity=40, price="2.7"))
    await market.restart(fix=False)
    await market.order("ranch", "t", "sell", 10, "2.5")
    await market.restart()
    await market.restart()
    reports = await recover(maker)
    assert picks(reports[3:], "ExecType", "ClOrdID", "CumQty", "AvgPx", "PossDupFlag") == [
        ("F", "b", "20", "2.6", "Y")
    ]
    await market.do("official", "bust_trade", trade=1)
    assert picks(
        await maker.ask("OrderCancelRequest", "41=b|11=c"), "ExecType", "CumQty", "AvgPx"
    ) == [
        ("H", "10", "2.7"),
        ("4", "10", "2.7"),
    ]


async def test_a_peer_that_resets_gets_what_it_missed_once(market, journal, maker):
    await maker.ask("NewOrderSingle", order("a"))
    await maker.hang_up()
    await market.order("ranch", "s", "sell", 10, "2.5")
    await market.restart()
    await maker.log_on("141=Y")
    assert picks(await maker.unread(), "MsgSeqNum", "ExecType", "PossDupFlag") == [("2", "F", None)]
    assert len(keys(journal, SENT)) == 1
    await market.restart()
    await maker.log_on("141=Y")
    assert await maker.unread() == []


async def test_a_comp_id_given_to_another_account_brings_none_of_its_messages(market, maker):
    await maker.ask("NewOrderSingle", order("a"))
    await market.reconfigure(
        make_settings({"maker": {"fix": None}, "ranch": {"fix": {"comp_id": "MAKER"}}})
    )
    ranch = Client(market, "ranch")
    ranch.comp_id = "MAKER"
    await ranch.log_on()
    assert (ranch.logon["MsgSeqNum"], await ranch.resend(1)) == ("1", [])


async def test_a_new_comp_id_starts_from_1_and_gets_what_its_account_missed(market, maker):
    await maker.ask("NewOrderSingle", order("a"))
    await maker.hang_up()
    await market.order("ranch", "s", "sell", 10, "2.5")
    market.settings = make_settings({"maker": {"fix": {"comp_id": "NEW"}}})
    await market.restart()
    renamed = Client(market, "maker")
    renamed.comp_id = "NEW"
    await renamed.log_on()
    assert picks(await renamed.unread(), "MsgSeqNum", "TargetCompID", "ExecType") == [
        ("2", "NEW", "F")
    ]


async def test_reports_go_back_the_way_that_the_order_came(market, maker):
    house = await market.client("house")
    await maker.ask("NewOrderSingle", "50=desk|115=FIRM|" + order("a"))
    await maker.ask("Quote", f"50=robot|117=q|55={CALL}|132=2.5|134=10")
    await maker.ask("NewOrderSingle", order("b"))
    await market.restart()
    await market.order("ranch", "s", "sell", 30, "2.5")
    assert picks(await recover(maker), "ClOrdID", "ExecType", "TargetSubID", "DeliverToCompID") == [
        ("a", "0", "desk", "FIRM"),
        ("b", "0", None, None),
        ("a", "F", "desk", "FIRM"),
        ("q", "F", "robot", None),
        ("b", "F", None, None),
    ]
    assert set(picks(await recover(house), "TargetSubID", "DeliverToCompID")) == {(None, None)}


async def test_rows_do_not_grow_without_bound(market, journal, maker, monkeypatch):
    monkeypatch.setattr("flexengine.fix.store.KEPT_MESSAGES", 600)
    monkeypatch.setattr("flexengine.fix.outbound.order_cache.MAX_ENDED_ORDERS", 50)
    await maker.ask("NewOrderSingle", order("filled"))
    await market.order("ranch", "s", "sell", 10, "2.5")
    for n in range(900):
        maker.send("NewOrderSingle", order(n))
        maker.send("OrderCancelRequest", f"41={n}|11=x")
    last = int((await maker.unread())[-1]["MsgSeqNum"])
    assert (len(keys(journal, SENT)), len(keys(journal, "fix/order"))) == (last - 999, 51)
    assert [int(message["MsgSeqNum"]) for message in await maker.resend(1)] == list(
        range(1000, last + 1)
    )
    await market.wait(hours=12)
    assert keys(journal, "fix/order") == []


async def test_nothing_is_stored_until_a_session_has_logged_on(market, journal):
    await market.order("maker", "a", "buy", 10, "2.5")
    assert keys(journal, "fix/") == []


async def test_rows_of_format_1_are_read(market, journal):
    await market.order("maker", "a", "buy", 20, "2.5")
    await market.stop()
    maker = b"maker".hex()
    ticket = [1, "maker", "a", "b", CALL, "buy", "2.5", 20, 20, "day", False, 0, "0", "4", False]
    ticket.append({"TargetSubID": "desk"})
    news = [3, 6, "B", "20270112-15:00:00.000", {}, b"33=1\x0158=x\x01148=old\x01"]
    numbers = {"epoch": 3, "next_in": 1, "next_out": 7, "unseen_from": 6, "began_at": 1_800_000_000}
    numbers["comp_ids"] = ["FLEX", "MAKER"]
    rows = {
        "fix/head": {"format": 1, "seq": (await journal.head()).seq},
        f"fix/numbers/{maker}": numbers,
        "fix/order/0000000000000001": ticket,
        f"fix/sent/{maker}/000000000006": news,
    }
    journal.rows |= {key: msgspec.msgpack.encode(row) for key, row in rows.items()}
    await market.start()
    client = await market.client("maker")
    assert picks(await client.resend(1), "MsgSeqNum", "Headline") == [("6", "old")]
    assert picks(
        await client.ask("OrderCancelRequest", "41=b|11=c"), "ExecType", "OrderID", "TargetSubID"
    ) == [("4", "1", "desk")]


@pytest.mark.parametrize(
    ("head", "cause"), [({"format": 2, "seq": 0}, "later release"), ("noise", "damaged")]
)
async def test_rows_that_cannot_be_read_stop_the_start(market, journal, head, cause):
    await market.stop()
    journal.rows["fix/head"] = msgspec.msgpack.encode(head)
    with pytest.raises(InputError, match=cause):
        await market.start()


async def test_a_standby_carries_a_session_on():
    pytest.importorskip("asyncpg")
    if find_binaries() is None:
        pytest.skip("PostgreSQL's binaries are not installed")
    with Cluster() as cluster:
        url = cluster.new_url()
        leader, standby = await Market(url).start(), await Market(url).start()
        try:
            await _take_over(cluster, leader, standby)
        finally:
            await asyncio.gather(leader.stop(), standby.stop())


async def _take_over(cluster, leader, standby):
    await leader.open()
    maker = await leader.client("maker")
    await maker.ask("NewOrderSingle", order("a", quantity=50))
    assert await (await Client(standby, "maker").connect()).until_closed() == []
    await maker.hang_up()
    await leader.order("ranch", "s", "sell", 10, "2.5")
    await leader.stop()

    await standby.venue.wait_ready()
    await standby.order("ranch", "t", "sell", 10, "2.5")
    maker.market = standby
    await until(lambda: standby.acceptor.is_open)
    assert picks(await recover(maker), "CumQty") == [("0",), ("10",), ("20",)]

    # The same process steps down, and leads again.
    await asyncio.to_thread(cluster.crash)
    assert await maker.until_closed() == []
    await asyncio.to_thread(cluster.start)
    await until(lambda: standby.acceptor.is_open)
    await standby.order("ranch", "u", "sell", 10, "2.5")
    assert picks(await recover(maker), "CumQty") == [("0",), ("10",), ("20",), ("30",)]
