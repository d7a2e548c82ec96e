"""Whose messages a connection carries: checked at its first, and again at each one."""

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


def refusal(session: Session, logon: Message, cause: str) -> LogonRefusedError:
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
        raise refusal(session, logon, logon.fault.text)
    if fault := fatal_fault(session, logon):
        raise LogonRefusedError(fault.text)
    if session.is_connected:
        raise LogonRefusedError("the session is already logged on")
    return session, logon


def fatal_fault(session: Session, message: Message) -> Fault | None:
    """One that ends the session: the message is from somebody else, or from another time."""
    header = message.header
    if header["SenderCompID"] != session.theirs or header["TargetCompID"] != session.ours:
        text = f"SenderCompID (49) must be {session.theirs}, and TargetCompID (56) {session.ours}"
        return Fault(RejectReason.COMP_ID, text)
    sent_at = parse_seconds(header["SendingTime"])
    if abs(sent_at - session.clock()) > MAX_CLOCK_SKEW_SECONDS:
        text = f"SendingTime (52) must be within {MAX_CLOCK_SKEW_SECONDS} seconds of now, in UTC"
        return Fault(RejectReason.SENDING_TIME, text)
    original = header.get("OrigSendingTime") if header.get("PossDupFlag") == "Y" else None
    if original and parse_seconds(original) > sent_at:
        return Fault(RejectReason.SENDING_TIME, "OrigSendingTime (122) is after SendingTime (52)")
    return None
