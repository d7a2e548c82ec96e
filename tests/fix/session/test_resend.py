"""Sending again what the peer has missed."""

import pytest

from tests.fix.peer import LOGON, kinds, order, stamp


def test_next_expected_number_resends_without_a_request(acceptor, wire):
    wire.send("NewOrderSingle", 2, order("a"))
    wire.hang_up()
    logon, resent, fill = acceptor.connect().send("Logon", 5, LOGON + "789=2")
    assert logon.pick("MsgSeqNum", "NextExpectedMsgSeqNum") == ("3", "3")
    assert resent.pick("MsgSeqNum", "PossDupFlag", "ClOrdID") == ("2", "Y", "a")
    assert fill.pick("MsgType", "MsgSeqNum", "NewSeqNo") == ("4", "3", "4")


def test_what_was_sent_while_away_is_resent_on_request(acceptor, wire):
    wire.hang_up()
    acceptor.session.send("NewOrderSingle", {"ClOrdID": "missed"})
    first_sent = stamp(acceptor.now)
    acceptor.now += 60
    wire = acceptor.connect()
    assert kinds(wire.send("Logon", 2, LOGON)) == [("A", 3)]
    resent, fill = wire.send("ResendRequest", 3, "7=2|16=0")
    assert resent.pick("MsgSeqNum", "PossDupFlag", "ClOrdID", "OrigSendingTime") == (
        "2",
        "Y",
        "missed",
        first_sent + ".000",
    )
    assert fill.pick("MsgSeqNum", "GapFillFlag", "NewSeqNo") == ("3", "Y", "4")


def test_what_was_sent_while_away_survives_a_reset_once(acceptor, wire):
    wire.hang_up()
    acceptor.session.send("NewOrderSingle", {"ClOrdID": "missed"})
    wire = acceptor.connect()
    logon, missed = wire.send("Logon", 1, LOGON + "141=Y")
    assert (
        logon.pick("MsgSeqNum", "ResetSeqNumFlag"),
        missed.pick("MsgSeqNum", "PossDupFlag", "ClOrdID"),
    ) == (("1", "Y"), ("2", None, "missed"))
    wire.hang_up()
    assert kinds(acceptor.connect().send("Logon", 1, LOGON + "141=Y")) == [("A", 1)]


def test_a_reset_in_mid_session_forgets_older_messages(wire):
    wire.send("NewOrderSingle", 2, order("old"))
    assert kinds(wire.send("Logon", 1, LOGON + "141=Y")) == [("A", 1)]
    wire.send("TestRequest", 2, "112=x")
    [fill] = wire.send("ResendRequest", 3, "7=1|16=0")
    assert fill.pick("MsgType", "NewSeqNo") == ("4", "3")


@pytest.mark.parametrize("span", ["7=0|16=0", "7=9|16=0", "7=2|16=1"])
def test_an_impossible_resend_is_rejected(wire, span):
    assert wire.send("ResendRequest", 2, span)[0].pick(
        "MsgType", "RefTagID", "SessionRejectReason"
    ) == ("3", "7", "5")


def test_a_reject_is_resent_and_other_session_messages_are_not(wire):
    wire.send("TestRequest", 2)
    wire.send("TestRequest", 3, "112=x")
    assert kinds(wire.send("ResendRequest", 4, "7=1|16=999999")) == [("4", 1), ("3", 2), ("4", 3)]


def test_a_logon_that_asks_for_nothing_does_not_lose_what_was_waiting(acceptor, wire):
    wire.hang_up()
    acceptor.session.send("ExecutionReport", {"Symbol": "missed"})
    brief = acceptor.connect()
    brief.send("Logon", 2, LOGON)
    brief.hang_up()
    assert kinds(acceptor.connect().send("Logon", 1, LOGON + "141=Y")) == [("A", 1), ("8", 2)]
