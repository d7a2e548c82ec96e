"""Engines that start their numbers again each day."""

from datetime import UTC, datetime, time

import pytest

from flexengine.fix.session.daily_reset import TEST_WAIT_SECONDS, next_reset
from tests.fix.peer import LOGON, START, kinds

HOUR = 3600
MIDNIGHT_UTC = START + 16 * HOUR
FIVE_PM_IN_CHICAGO = START + 15 * HOUR


def report(acceptor, name):
    acceptor.session.send("ExecutionReport", {"ClOrdID": name})


def leave_expecting(number, wire):
    wire.send("SequenceReset", 2, f"36={number}")
    wire.hang_up()


@pytest.fixture
def before_midnight(acceptor):
    """A connection that logs on three seconds before the reset."""
    acceptor.now = MIDNIGHT_UTC - 3
    wire = acceptor.connect()
    wire.send("Logon", 1, LOGON)
    return wire


@pytest.mark.parametrize(
    ("after", "reset_at", "expected"),
    [
        ("2027-01-15 23:59:59", None, "2027-01-16 00:00"),
        ("2027-01-16 00:00:00", None, "2027-01-17 00:00"),
        ("2027-01-15 22:59:59", time(17), "2027-01-15 23:00"),
        # Chicago's clocks go forward on 14 March.
        ("2027-03-13 23:00:00", time(17), "2027-03-14 22:00"),
    ],
)
def test_the_next_reset_in_utc(after, reset_at, expected):
    def seconds(text):
        return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()

    assert next_reset(seconds(after), reset_at) == seconds(expected)


@pytest.mark.parametrize("seq", [1, 2, 40])
def test_a_small_logon_after_midnight_starts_a_new_session(acceptor, wire, seq):
    leave_expecting(5000, wire)
    report(acceptor, "missed")
    acceptor.now = MIDNIGHT_UTC
    logon, *rest = acceptor.connect().send("Logon", seq, LOGON)
    assert logon.pick("MsgType", "MsgSeqNum") == ("A", "1")
    assert [message["ClOrdID"] for message in rest if message["MsgType"] == "8"] == ["missed"]


def test_a_session_starts_again_only_once_in_a_day(acceptor, wire):
    leave_expecting(5000, wire)
    acceptor.now = MIDNIGHT_UTC
    wire = acceptor.connect()
    wire.send("Logon", 1, LOGON)
    wire.hang_up()
    assert "too low" in acceptor.connect().send("Logon", 1, LOGON)[0]["Text"]


@pytest.mark.parametrize(
    ("seq", "fields", "answer"), [(5000, "", "A"), (4999, "", "5"), (2, "789=2", "5")]
)
def test_an_engine_that_carries_on_keeps_its_session(acceptor, wire, seq, fields, answer):
    leave_expecting(5000, wire)
    acceptor.now = MIDNIGHT_UTC
    assert kinds(acceptor.connect().send("Logon", seq, LOGON + fields)) == [(answer, 2)]


@pytest.mark.parametrize(("seconds_late", "answer"), [(-1, ("5", 2)), (0, ("A", 1))])
def test_an_account_may_reset_at_its_own_time(acceptor, wire, seconds_late, answer):
    acceptor.session.reset_at = time(17)
    leave_expecting(5000, wire)
    acceptor.now = FIVE_PM_IN_CHICAGO + seconds_late
    assert kinds(acceptor.connect().send("Logon", 1, LOGON)) == [answer]


def test_with_its_own_time_a_small_number_is_new_even_if_it_was_the_next_one(acceptor, wire):
    acceptor.session.reset_at = time(17)
    wire.hang_up()
    acceptor.now = FIVE_PM_IN_CHICAGO
    assert kinds(acceptor.connect().send("Logon", 2, LOGON)) == [("A", 1), ("2", 2)]


def test_the_reset_time_is_read_from_the_engines_clock(acceptor, wire):
    leave_expecting(5000, wire)
    acceptor.now, acceptor.jump = MIDNIGHT_UTC, -30
    assert kinds(acceptor.connect().send("Logon", 1, LOGON)) == [("A", 1)]


def test_reports_around_the_reset_go_once_to_the_new_session(acceptor, before_midnight):
    report(acceptor, "before")
    assert kinds(before_midnight.wait(2)) == [("8", 2), ("0", 3)]
    report(acceptor, "during")
    assert kinds(before_midnight.wait(2)) == [("1", 4)]
    assert before_midnight.send("Logout", 2) == []
    report(acceptor, "after")
    _, _, *reports = acceptor.connect().send("Logon", 2, LOGON)
    assert [each["ClOrdID"] for each in reports] == ["during", "after"]


@pytest.mark.parametrize("answers", [True, False])
def test_an_engine_that_does_not_reset_gets_the_held_reports(acceptor, before_midnight, answers):
    before_midnight.wait(2)
    report(acceptor, "during")
    [test_request] = before_midnight.wait(2)
    if answers:
        held = before_midnight.send("Heartbeat", 2, f"112={test_request['TestReqID']}")
    else:
        held = before_midnight.wait(TEST_WAIT_SECONDS)
    assert kinds(held) == [("8", 4)]
    report(acceptor, "after")
    assert kinds(before_midnight.wait(1)) == [("8", 5)]
    before_midnight.hang_up()
    assert kinds(acceptor.connect().send("Logon", 1, LOGON)) == [("A", 1)]


def test_an_engine_that_starts_again_each_day_needs_no_flag(acceptor, wire):
    wire.hang_up()
    acceptor.now += 86_400
    wire = acceptor.connect()
    assert kinds(wire.send("Logon", 2, LOGON)) == [("A", 2)]
    wire.hang_up()
    acceptor.session.send("NewOrderSingle", {"ClOrdID": "missed"})
    wire = acceptor.connect()
    assert kinds(wire.send("Logon", 1, LOGON)) == [("A", 1), ("D", 2)]
    wire.hang_up()
    assert "too low" in acceptor.connect().send("Logon", 1, LOGON)[0]["Text"]
