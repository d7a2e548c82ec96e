"""Checks on a Logon, and the checks of sender and time that every later message gets too."""

from collections.abc import Callable

from flexengine.fix.codec.decoding import Fault, Message, RejectReason, decode
from flexengine.fix.codec.framing import BEGIN_STRING, Frame, Garbled
from flexengine.fix.codec.timestamps import parse_seconds
from flexengine.fix.session.state import Session

MAX_CLOCK_SKEW_SECONDS = 120


class LogonRefusedError(Exception):
    """The connection is to be dropped: with no `answer`, in silence, as the specification asks."""

    def __init__(self, cause: str, answer: bytes = b"") -> None:
        super().__init__(cause)
        self.answer = answer


def logon_refusal(session: Session, logon: Message, cause: str) -> LogonRefusedError:
    """Says why, but only to a peer that is starting from 1.

    QuickFIX counts any Logout as the message that it was waiting for. In mid-session, each refused
    attempt would make it skip one of the reports that it has missed.
    """
    return LogonRefusedError(cause, session.unnumbered_logout(cause) if logon.seq == 1 else b"")


def check_logon(
    item: Frame | Garbled, find: Callable[[str], Session | None]
) -> tuple[Session, Message]:
    """The session that a connection's first message asks for. Credentials are still to check."""
    if isinstance(item, Garbled):
        raise LogonRefusedError(item.cause)
    if item.begin_string != BEGIN_STRING:
        raise LogonRefusedError(f"BeginString (8) must be {BEGIN_STRING}")
    logon = decode(item.pairs)
    if logon.name != "Logon":
        raise LogonRefusedError("the first message must be a Logon")
    session = find(logon.header.get("SenderCompID", ""))
    if session is None:
        raise LogonRefusedError("no account has this SenderCompID (49)")
    if logon.fault:
        raise logon_refusal(session, logon, logon.fault.text)
    if fault := fatal_fault(session, logon):
        raise LogonRefusedError(fault.text)
    if session.is_connected:
        raise LogonRefusedError("the session is already logged on")
    return session, logon


def numbering_problem(session: Session, logon: Message, resets: bool) -> str | None:
    """Why the session cannot go on from this Logon, if it cannot."""
    numbers, seq = session.numbers, logon.seq or 0
    next_in, next_out = (1, 1) if resets else (numbers.next_in, numbers.next_out)
    if int(logon.body["HeartBtInt"]) < 0:
        return "HeartBtInt (108) must not be negative"
    if logon.body.get("ResetSeqNumFlag") == "Y" and seq != 1:
        return "MsgSeqNum (34) must be 1 with ResetSeqNumFlag (141)"
    if seq < next_in:
        return too_low(next_in, seq)
    if not 1 <= int(logon.body.get("NextExpectedMsgSeqNum", 1)) <= next_out:
        return f"NextExpectedMsgSeqNum (789) must be from 1 to {next_out}"
    return None


def too_low(expected: int, seq: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {seq}"


def fatal_fault(session: Session, message: Message) -> Fault | None:
    """One that ends the session: the message is from somebody else, or from another time."""
    header = message.header
    if header["SenderCompID"] != session.theirs or header["TargetCompID"] != session.ours:
        text = f"SenderCompID (49) must be {session.theirs}, and TargetCompID (56) {session.ours}"
        return Fault(RejectReason.COMP_ID, text)
    sent_at = message.sent_at()
    if abs(sent_at - session.time.wall()) > MAX_CLOCK_SKEW_SECONDS:
        text = f"SendingTime (52) must be within {MAX_CLOCK_SKEW_SECONDS} seconds of now, in UTC"
        return Fault(RejectReason.SENDING_TIME, text)
    original = header.get("OrigSendingTime") if header.get("PossDupFlag") == "Y" else None
    if original and parse_seconds(original) > sent_at:
        return Fault(RejectReason.SENDING_TIME, "OrigSendingTime (122) is after SendingTime (52)")
    return None
