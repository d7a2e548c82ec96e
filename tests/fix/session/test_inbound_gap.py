"""Messages that come ahead of their turn."""

from hypothesis import given, settings
from hypothesis import strategies as st

from flexengine.fix.session import inbound_gap
from tests.fix.peer import AGAIN, LOGON, Acceptor, framed, kinds, order


def test_a_gap_is_asked_for_once_and_again_only_if_the_resend_stalls(acceptor, wire):
    assert kinds(wire.send("NewOrderSingle", 4, order("c"))) == [("2", 2)]
    assert wire.send("NewOrderSingle", 5, order("d")) == []
    wire.wait(inbound_gap.RESEND_WAIT_SECONDS + 1)
    assert kinds(wire.send("Heartbeat", 6)) == [("2", 3)]
    wire.send("SequenceReset", 2, "43=Y|123=Y|36=3")
    wire.send("NewOrderSingle", 3, AGAIN + order("b"))
    wire.send("NewOrderSingle", 4, AGAIN + order("c"))
    assert acceptor.echo.received == ["b", "c", "d"]


def test_early_messages_past_the_bound_come_back_in_the_resend(acceptor, wire, monkeypatch):
    monkeypatch.setattr(inbound_gap, "MAX_EARLY_BYTES", 300)
    for seq in range(3, 13):
        wire.send("NewOrderSingle", seq, order(seq))
    wire.send("NewOrderSingle", 2, AGAIN + order(2))
    assert acceptor.echo.received == ["2", "3", "4"]
    for seq in range(3, 13):
        wire.send("NewOrderSingle", seq, AGAIN + order(seq))
    assert acceptor.echo.received == [str(seq) for seq in range(2, 13)]


def test_a_faulty_early_message_is_rejected_in_its_turn(wire):
    assert kinds(wire.send("TestRequest", 3)) == [("2", 2)]
    [reject] = wire.send("Heartbeat", 2)
    assert reject.pick("MsgType", "RefSeqNum", "SessionRejectReason") == ("3", "3", "1")
    assert kinds(wire.send("TestRequest", 4, "112=x")) == [("0", 4)]


def test_a_low_gap_fill_is_ignored_only_as_a_duplicate(wire):
    assert wire.send("SequenceReset", 1, "43=Y|123=Y|36=20") == []
    [logout] = wire.send("SequenceReset", 1, "123=Y|36=20")
    assert (logout["MsgType"], wire.closed) == ("5", True)


def test_a_gap_fill_cannot_lower_the_number(wire):
    assert wire.send("SequenceReset", 2, "123=Y|36=2")[0].pick(
        "MsgType", "SessionRejectReason"
    ) == ("3", "5")
    assert kinds(wire.send("TestRequest", 3, "112=x")) == [("0", 3)]


def test_a_huge_sequence_reset_takes_no_time(wire):
    wire.send("SequenceReset", 2, f"36={10**17}")
    assert kinds(wire.send("TestRequest", 10**17, "112=x")) == [("0", 2)]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.sampled_from(["sent", "lost", "damaged", "twice", "cut"]), max_size=25))
def test_every_order_arrives_once_and_in_order_over_a_bad_line(fates):
    acceptor, orders, last = Acceptor(), {}, 1
    wire = acceptor.connect()
    wire.send("Logon", 1, LOGON)

    def answer(messages):
        for request in [message for message in messages if message["MsgType"] == "2"]:
            for seq in range(int(request["BeginSeqNo"]), last + 1):
                fields = order(seq) if seq in orders else f"123=Y|36={seq + 1}"
                wire.send("D" if seq in orders else "4", seq, AGAIN + fields)

    for fate in [*fates, "sent"]:
        last += 1
        if fate == "cut":
            wire.hang_up()
            wire = acceptor.connect()
            answer(wire.send("Logon", last, LOGON))
            continue
        orders[last] = str(last)
        if fate == "damaged":
            wire.write(framed(f"35=D|34={last}|11={last}").replace(b"11=", b"12="))
        elif fate != "lost":
            answer(wire.send("NewOrderSingle", last, order(last)))
        if fate == "twice":
            answer(wire.send("NewOrderSingle", last, AGAIN + order(last)))
    assert acceptor.echo.received == list(orders.values())
