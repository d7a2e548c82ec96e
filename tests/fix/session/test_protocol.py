"""The session protocol, by the FIX session specification."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flexengine.fix.session import inbound_gap
from tests.fix.peer import Acceptor, framed, stamp

LOGON = "98=0|108=30|"
AGAIN = "43=Y|122=NOW|"


def order(name):
    return f"11={name}|55=X|54=1|40=2|60=NOW|"


def kinds(messages):
    return [(message[35], int(message[34])) for message in messages]


@pytest.fixture
def acceptor():
    return Acceptor()


@pytest.fixture
def wire(acceptor):
    wire = acceptor.connect()
    assert kinds(wire.send("A", 1, LOGON)) == [("A", 1)]
    return wire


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
    assert kinds(acceptor.connect().send("A", 1, LOGON)) == [("A", 1)]


def test_a_second_connection_leaves_the_first_alone(acceptor, wire):
    second = acceptor.connect()
    assert (second.send("A", 1, LOGON + "141=Y"), second.closed) == ([], True)
    assert kinds(wire.send("1", 2, "112=x")) == [("0", 2)]


def test_numbers_carry_on_across_connections(acceptor, wire):
    assert kinds(wire.send("5", 2)) == [("5", 2)]
    assert kinds(acceptor.connect().send("A", 3, LOGON)) == [("A", 3)]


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
    [logout] = wire.send("A", seq, fields)
    assert (logout[35], wire.closed) == ("5", True)
    assert cause in logout[58]


@pytest.mark.parametrize("report", ["ExecutionReport", "TradeCaptureReport"])
@pytest.mark.parametrize(("seq", "fields"), [(2, LOGON), (3, LOGON + "789=9")])
def test_an_impossible_logon_gets_silence_while_reports_wait(acceptor, wire, report, seq, fields):
    wire.send("0", 2)
    wire.hang_up()
    acceptor.session.send(report, {"Symbol": "missed"})
    wire = acceptor.connect()
    assert (wire.send("A", seq, fields), wire.closed) == ([], True)
    assert "too low" in acceptor.connect().send("A", 1, LOGON)[0][58]
    _, resent, _ = acceptor.connect().send("A", 3, LOGON + "789=2")
    assert resent.pick(34, 55) == ("2", "missed")


def test_a_high_logon_is_answered_and_then_the_gap_is_asked_for(acceptor):
    wire = acceptor.connect()
    logon, request = wire.send("A", 3, LOGON)
    assert (logon[35], request.pick(35, 7, 16)) == ("A", ("2", "1", "0"))
    wire.send("D", 1, AGAIN + order("a"))
    wire.send("D", 2, AGAIN + order("b"))
    wire.send("D", 4, order("c"))
    assert acceptor.echo.received == ["a", "b", "c"]


def test_next_expected_number_resends_without_a_request(acceptor, wire):
    wire.send("D", 2, order("a"))
    wire.hang_up()
    logon, resent, fill = acceptor.connect().send("A", 5, LOGON + "789=2")
    assert logon.pick(34, 789) == ("3", "3")
    assert resent.pick(34, 43, 11) == ("2", "Y", "a")
    assert fill.pick(35, 34, 36) == ("4", "3", "4")


def test_what_was_sent_while_away_is_resent_on_request(acceptor, wire):
    wire.hang_up()
    acceptor.session.send("NewOrderSingle", {"ClOrdID": "missed"})
    first_sent = stamp(acceptor.now)
    acceptor.now += 60
    wire = acceptor.connect()
    assert kinds(wire.send("A", 2, LOGON)) == [("A", 3)]
    resent, fill = wire.send("2", 3, "7=2|16=0")
    assert resent.pick(34, 43, 11, 122) == ("2", "Y", "missed", first_sent + ".000")
    assert fill.pick(34, 123, 36) == ("3", "Y", "4")


def test_what_was_sent_while_away_survives_a_reset_once(acceptor, wire):
    wire.hang_up()
    acceptor.session.send("NewOrderSingle", {"ClOrdID": "missed"})
    wire = acceptor.connect()
    logon, missed = wire.send("A", 1, LOGON + "141=Y")
    assert (logon.pick(34, 141), missed.pick(34, 43, 11)) == (("1", "Y"), ("2", None, "missed"))
    wire.hang_up()
    assert kinds(acceptor.connect().send("A", 1, LOGON + "141=Y")) == [("A", 1)]


def test_an_engine_that_starts_again_each_day_needs_no_flag(acceptor, wire):
    wire.hang_up()
    acceptor.now += 86_400
    wire = acceptor.connect()
    assert kinds(wire.send("A", 2, LOGON)) == [("A", 2)]
    wire.hang_up()
    acceptor.session.send("NewOrderSingle", {"ClOrdID": "missed"})
    wire = acceptor.connect()
    assert kinds(wire.send("A", 1, LOGON)) == [("A", 1), ("D", 2)]
    wire.hang_up()
    assert "too low" in acceptor.connect().send("A", 1, LOGON)[0][58]


def test_a_reset_in_mid_session_forgets_older_messages(wire):
    wire.send("D", 2, order("old"))
    assert kinds(wire.send("A", 1, LOGON + "141=Y")) == [("A", 1)]
    wire.send("1", 2, "112=x")
    [fill] = wire.send("2", 3, "7=1|16=0")
    assert fill.pick(35, 36) == ("4", "3")


def test_a_second_logon_without_a_reset_ends_the_session(wire):
    assert (kinds(wire.send("A", 2, LOGON)), wire.closed) == ([("5", 2)], True)


def test_a_gap_is_asked_for_once_and_again_only_if_the_resend_stalls(acceptor, wire):
    assert kinds(wire.send("D", 4, order("c"))) == [("2", 2)]
    assert wire.send("D", 5, order("d")) == []
    wire.wait(inbound_gap.RESEND_WAIT_SECONDS + 1)
    assert kinds(wire.send("0", 6)) == [("2", 3)]
    wire.send("4", 2, "43=Y|123=Y|36=3")
    wire.send("D", 3, AGAIN + order("b"))
    wire.send("D", 4, AGAIN + order("c"))
    assert acceptor.echo.received == ["b", "c", "d"]


def test_early_messages_past_the_bound_come_back_in_the_resend(acceptor, wire, monkeypatch):
    monkeypatch.setattr(inbound_gap, "MAX_EARLY_BYTES", 300)
    for seq in range(3, 13):
        wire.send("D", seq, order(seq))
    wire.send("D", 2, AGAIN + order(2))
    assert acceptor.echo.received == ["2", "3", "4"]
    for seq in range(3, 13):
        wire.send("D", seq, AGAIN + order(seq))
    assert acceptor.echo.received == [str(seq) for seq in range(2, 13)]


def test_a_faulty_early_message_is_rejected_in_its_turn(wire):
    assert kinds(wire.send("1", 3)) == [("2", 2)]
    [reject] = wire.send("0", 2)
    assert reject.pick(35, 45, 373) == ("3", "3", "1")
    assert kinds(wire.send("1", 4, "112=x")) == [("0", 4)]


def test_a_low_gap_fill_is_ignored_only_as_a_duplicate(wire):
    assert wire.send("4", 1, "43=Y|123=Y|36=20") == []
    [logout] = wire.send("4", 1, "123=Y|36=20")
    assert (logout[35], wire.closed) == ("5", True)


def test_a_gap_fill_cannot_lower_the_number(wire):
    assert wire.send("4", 2, "123=Y|36=2")[0].pick(35, 373) == ("3", "5")
    assert kinds(wire.send("1", 3, "112=x")) == [("0", 3)]


def test_a_huge_sequence_reset_takes_no_time(wire):
    wire.send("4", 2, f"36={10**17}")
    assert kinds(wire.send("1", 10**17, "112=x")) == [("0", 2)]


@pytest.mark.parametrize("span", ["7=0|16=0", "7=9|16=0", "7=2|16=1"])
def test_an_impossible_resend_is_rejected(wire, span):
    assert wire.send("2", 2, span)[0].pick(35, 371, 373) == ("3", "7", "5")


def test_a_reject_is_resent_and_other_session_messages_are_not(wire):
    wire.send("1", 2)
    wire.send("1", 3, "112=x")
    assert kinds(wire.send("2", 4, "7=1|16=999999")) == [("4", 1), ("3", 2), ("4", 3)]


def test_a_duplicate_in_its_turn_needs_its_original_time(acceptor, wire):
    assert wire.send("D", 2, "43=Y|" + order("a"))[0].pick(35, 371) == ("3", "122")
    assert acceptor.echo.received == []


def test_an_unknown_type_and_an_unsupported_one_differ(wire):
    assert wire.send("*", 2)[0].pick(35, 372, 373) == ("3", "*", "11")
    assert wire.send("AL", 3, "11=x")[0].pick(35, 372, 380) == ("j", "AL", "3")
    assert wire.send("j", 4, "372=8|380=3") == []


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
    wire.send("0", 2, f"112={request[112]}")
    assert (kinds(wire.wait(35)), wire.closed) == ([("0", 4)], False)


def test_a_heartbeat_interval_of_zero_means_none(acceptor):
    wire = acceptor.connect()
    wire.send("A", 1, "98=0|108=0")
    assert (wire.wait(100), wire.closed) == ([], False)


def test_an_order_that_crosses_our_logout_is_asked_for_next_time(acceptor, wire):
    wire.protocol.log_out("stopping")
    assert kinds(wire.send("D", 2, order("late"))) == [("5", 2)]
    assert kinds(wire.send("2", 3, "7=1|16=1")) == [("4", 1)]
    assert (wire.send("5", 4), wire.closed, acceptor.echo.received) == ([], True, [])
    assert acceptor.connect().send("A", 5, LOGON)[1].pick(35, 7) == ("2", "2")


def test_an_old_link_that_times_out_does_not_detach_a_new_one(acceptor, wire):
    wire.protocol.log_out("stopping")
    new = acceptor.connect()
    new.send("A", 2, LOGON)
    wire.wait(3)
    assert wire.closed
    assert kinds(new.send("1", 3, "112=x")) == [("0", 4)]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.sampled_from(["sent", "lost", "damaged", "twice", "cut"]), max_size=25))
def test_every_order_arrives_once_and_in_order_over_a_bad_line(fates):
    acceptor, orders, last = Acceptor(), {}, 1
    wire = acceptor.connect()
    wire.send("A", 1, LOGON)

    def answer(messages):
        for request in [message for message in messages if message[35] == "2"]:
            for seq in range(int(request[7]), last + 1):
                fields = order(seq) if seq in orders else f"123=Y|36={seq + 1}"
                wire.send("D" if seq in orders else "4", seq, AGAIN + fields)

    for fate in [*fates, "sent"]:
        last += 1
        if fate == "cut":
            wire.hang_up()
            wire = acceptor.connect()
            answer(wire.send("A", last, LOGON))
            continue
        orders[last] = str(last)
        if fate == "damaged":
            wire.write(framed(f"35=D|34={last}|11={last}").replace(b"11=", b"12="))
        elif fate != "lost":
            answer(wire.send("D", last, order(last)))
        if fate == "twice":
            answer(wire.send("D", last, AGAIN + order(last)))
    assert acceptor.echo.received == list(orders.values())
