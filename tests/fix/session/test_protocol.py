"""The session protocol, by the FIX session specification."""

import pytest

from tests.fix.peer import LOGON, framed, kinds, order, stamp


def test_a_duplicate_in_its_turn_needs_its_original_time(acceptor, wire):
    assert wire.send("NewOrderSingle", 2, "43=Y|" + order("a"))[0].pick("MsgType", "RefTagID") == (
        "3",
        "122",
    )
    assert acceptor.echo.received == []


def test_an_unknown_type_and_an_unsupported_one_differ(wire):
    assert wire.send("*", 2)[0].pick("MsgType", "RefMsgType", "SessionRejectReason") == (
        "3",
        "*",
        "11",
    )
    assert wire.send("AL", 3, "11=x")[0].pick("MsgType", "RefMsgType", "BusinessRejectReason") == (
        "j",
        "AL",
        "3",
    )
    assert wire.send("BusinessMessageReject", 4, "372=8|380=3") == []


def test_a_message_with_no_number_ends_the_session(acceptor, wire):
    wire.write(framed(f"35=0|49=CLIENT|52={stamp(acceptor.now)}|56=VENUE"))
    assert (kinds(wire.read()), wire.closed) == ([("5", 2)], True)


def test_silence_brings_a_heartbeat_then_a_test_request_then_the_end(wire):
    assert wire.wait(29) == []
    assert kinds(wire.wait(2)) == [("0", 2)]
    assert kinds(wire.wait(6)) == [("1", 3)]
    assert (wire.wait(28), wire.closed) == ([], False)
    assert (wire.wait(2), wire.closed) == ([], True)


def test_an_answered_test_request_keeps_the_session(wire):
    request = wire.wait(37)[-1]
    wire.send("Heartbeat", 2, f"112={request['TestReqID']}")
    assert (kinds(wire.wait(35)), wire.closed) == ([("0", 4)], False)


def test_a_heartbeat_interval_of_zero_means_none(acceptor):
    wire = acceptor.connect()
    wire.send("Logon", 1, "98=0|108=0")
    assert (wire.wait(100), wire.closed) == ([], False)


def test_an_order_that_crosses_our_logout_is_asked_for_next_time(acceptor, wire):
    wire.protocol.log_out("stopping")
    assert kinds(wire.send("NewOrderSingle", 2, order("late"))) == [("5", 2)]
    assert kinds(wire.send("ResendRequest", 3, "7=1|16=1")) == [("4", 1)]
    assert (wire.send("Logout", 4), wire.closed, acceptor.echo.received) == ([], True, [])
    assert acceptor.connect().send("Logon", 5, LOGON)[1].pick("MsgType", "BeginSeqNo") == ("2", "2")


def test_an_old_link_that_times_out_does_not_detach_a_new_one(acceptor, wire):
    wire.protocol.log_out("stopping")
    new = acceptor.connect()
    new.send("Logon", 2, LOGON)
    wire.wait(3)
    assert wire.closed
    assert kinds(new.send("TestRequest", 3, "112=x")) == [("0", 4)]


@pytest.mark.parametrize("hours", [6, -6])
def test_heartbeats_and_time_outs_ignore_the_wall_clock(acceptor, wire, hours):
    acceptor.jump = hours * 3600
    assert (wire.wait(29), wire.closed) == ([], False)
    assert kinds(wire.wait(2)) == [("0", 2)]
