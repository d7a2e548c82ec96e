"""The first message of a connection."""

import pytest

from tests.fix.peer import AGAIN, LOGON, framed, kinds, order, stamp


@pytest.mark.parametrize(
    "fields",
    [
        "35=0|34=1|49=CLIENT|52=NOW|56=VENUE|",
        "35=A|34=1|49=OTHER|52=NOW|56=VENUE|98=0|108=30|",
        "35=A|34=1|49=CLIENT|52=NOW|56=OTHER|98=0|108=30|",
        "35=A|34=1|49=CLIENT|52=20010101-00:00:00|56=VENUE|98=0|108=30|",
        "35=A|49=CLIENT|52=NOW|56=VENUE|98=0|108=30|",
    ],
)
def test_a_bad_first_message_is_dropped_in_silence(acceptor, fields):
    wire = acceptor.connect()
    wire.write(framed(fields.replace("NOW", stamp(acceptor.now))))
    assert (wire.read(), wire.closed) == ([], True)
    assert kinds(acceptor.connect().send("Logon", 1, LOGON)) == [("A", 1)]


def test_a_second_connection_leaves_the_first_alone(acceptor, wire):
    second = acceptor.connect()
    assert (second.send("Logon", 1, LOGON + "141=Y"), second.closed) == ([], True)
    assert kinds(wire.send("TestRequest", 2, "112=x")) == [("0", 2)]


def test_numbers_carry_on_across_connections(acceptor, wire):
    assert kinds(wire.send("Logout", 2)) == [("5", 2)]
    assert kinds(acceptor.connect().send("Logon", 3, LOGON)) == [("A", 3)]


@pytest.mark.parametrize(
    ("seq", "fields", "cause"),
    [
        (1, LOGON, "too low, expecting 2 but received 1"),
        (2, "98=0|108=-1", "HeartBtInt"),
        (2, LOGON + "141=Y", "must be 1"),
        (2, LOGON + "789=9", "from 1 to 2"),
    ],
)
def test_an_impossible_logon_gets_a_logout_that_says_why(acceptor, wire, seq, fields, cause):
    wire.hang_up()
    wire = acceptor.connect()
    [logout] = wire.send("Logon", seq, fields)
    assert (logout["MsgType"], wire.closed) == ("5", True)
    assert cause in logout["Text"]


@pytest.mark.parametrize("report", ["ExecutionReport", "TradeCaptureReport"])
@pytest.mark.parametrize(("seq", "fields"), [(2, LOGON), (3, LOGON + "789=9")])
def test_an_impossible_logon_gets_silence_while_reports_wait(acceptor, wire, report, seq, fields):
    wire.send("Heartbeat", 2)
    wire.hang_up()
    acceptor.session.send(report, {"Symbol": "missed"})
    wire = acceptor.connect()
    assert (wire.send("Logon", seq, fields), wire.closed) == ([], True)
    assert "too low" in acceptor.connect().send("Logon", 1, LOGON)[0]["Text"]
    _, resent, _ = acceptor.connect().send("Logon", 3, LOGON + "789=2")
    assert resent.pick("MsgSeqNum", "Symbol") == ("2", "missed")


def test_a_high_logon_is_answered_and_then_the_gap_is_asked_for(acceptor):
    wire = acceptor.connect()
    logon, request = wire.send("Logon", 3, LOGON)
    assert (logon["MsgType"], request.pick("MsgType", "BeginSeqNo", "EndSeqNo")) == (
        "A",
        ("2", "1", "0"),
    )
    wire.send("NewOrderSingle", 1, AGAIN + order("a"))
    wire.send("NewOrderSingle", 2, AGAIN + order("b"))
    wire.send("NewOrderSingle", 4, order("c"))
    assert acceptor.echo.received == ["a", "b", "c"]


def test_a_second_logon_without_a_reset_ends_the_session(wire):
    assert (kinds(wire.send("Logon", 2, LOGON)), wire.closed) == ([("5", 2)], True)


@pytest.mark.parametrize("report", ["ExecutionReport", "TradeCaptureReport"])
def test_a_low_logon_gets_silence_while_a_report_may_have_been_in_flight(acceptor, wire, report):
    wire.send("Heartbeat", 2)
    acceptor.session.send(report, {"Symbol": "written, and perhaps never read"})
    wire.hang_up()
    wire = acceptor.connect()
    assert (wire.send("Logon", 2, LOGON), wire.closed) == ([], True)


def test_a_low_logon_is_told_why_if_it_shows_that_it_has_every_report(acceptor, wire):
    wire.send("Heartbeat", 2)
    acceptor.session.send("ExecutionReport", {"Symbol": "read"})
    wire.hang_up()
    [logout] = acceptor.connect().send("Logon", 2, LOGON + "789=3")
    assert "too low" in logout["Text"]


def test_numbers_stored_by_the_first_release_may_hide_a_report(acceptor, wire):
    wire.send("Heartbeat", 2)
    wire.hang_up()
    acceptor.session.numbers.last_report = None
    assert acceptor.connect().send("Logon", 2, LOGON) == []


@pytest.mark.parametrize(("has_asked", "last_words"), [(False, []), (True, [("5", 4)])])
def test_no_logout_follows_a_logon_until_the_peer_has_asked_for_its_gap(
    acceptor, wire, has_asked, last_words
):
    wire.hang_up()
    acceptor.session.send("ExecutionReport", {"Symbol": "missed"})
    wire = acceptor.connect()
    wire.send("Logon", 2, LOGON)
    if has_asked:
        wire.send("ResendRequest", 3, "7=2|16=0")
    wire.protocol.drop("The venue is stopping")
    assert (kinds(wire.read()), wire.closed) == (last_words, True)
