"""The FIX 4.4 session protocol, for one logged-on connection. It has no I/O.

Frames go in through `receive`, time through `tick`, and answers collect in `outbox`:

    log_on ─► OPEN ─ our Logout ─► LOGGING_OUT ─ their Logout, or 2 seconds ─► CLOSED
               └──── their Logout, silence, or a fault that allows no reply ────┘

A message is acted on only in its turn. One that comes early waits while we ask for the gap.

QuickFIX counts any Logout as the next message that it was waiting for, whatever its number. So
while the peer may be waiting for a report, we close the connection without one.
"""

from enum import Enum, auto
from typing import Protocol

from flexengine.fix.codec.decoding import Fault, Message, RejectReason, decode
from flexengine.fix.codec.framing import BEGIN_STRING, Frame, Garbled
from flexengine.fix.session.daily_reset import TEST_REQUEST_ID, ResetHold, starts_new_session
from flexengine.fix.session.inbound_gap import InboundGap
from flexengine.fix.session.logon import fatal_fault, numbering_problem, too_low
from flexengine.fix.session.resend import requested_range
from flexengine.fix.session.state import Outbox, ResendRange, Session

LOGOUT_WAIT_SECONDS = 2
# A peer that finds a gap at our Logon asks for it at once, and so within this time.
RESEND_REQUEST_WAIT_SECONDS = 2
# A heartbeat is late after its interval and a fifth more for transmission.
_HEARTBEAT_TOLERANCE = 1.2
_UNSUPPORTED_MESSAGE_TYPE = 3


class Application(Protocol):
    """What the session layer hands application messages to."""

    @property
    def is_waiting(self) -> bool:
        """Whether a request is still to be answered, so that the next one should not be read."""

    def handles(self, name: str) -> bool: ...

    def receive(self, message: Message) -> None:
        """Called once for each valid application message, in order."""


class State(Enum):
    OPEN = auto()
    LOGGING_OUT = auto()
    CLOSED = auto()


class SessionProtocol:
    """Drives a session for the life of one connection. It starts by answering a checked Logon."""

    def __init__(self, session: Session, application: Application, logon: Message) -> None:
        self.session = session
        self.outbox: Outbox = []
        self.state = State.OPEN
        self.close_cause = ""
        self.application = application
        self._now = session.time.monotonic
        self._heartbeat_seconds = 0
        self._heard_at = self._now()
        # What to add to the monotonic clock to get the peer's time of day.
        self._peer_clock_offset = logon.sent_at() - self._heard_at
        self._tested_at: float | None = None
        self._logout_deadline = 0.0
        # From our Logon to the peer's next message, we do not know whether it has a gap.
        self._has_logon_gap = False
        self._gap = InboundGap()
        self._reset_hold = ResetHold(session, self.outbox, logon)
        session.outbox = self.outbox
        self._log_on(logon)

    def _log_on(self, logon: Message) -> None:
        session, seq = self.session, logon.seq or 0
        asks_reset = logon.body.get("ResetSeqNumFlag") == "Y"
        resets = asks_reset or session.reset_on_logon or starts_new_session(session, logon)
        if problem := numbering_problem(session, logon, resets):
            # An engine that sends 1 also expects 1, which was our first Logon and no report.
            if seq == 1 or not session.may_lack_a_report(logon):
                self._send_logout(problem)
            self.close(problem)
            return
        if resets:
            session.reset()
            self._gap = InboundGap()
        numbers = session.numbers
        if numbers.comp_ids is None:
            numbers.began_at = int(logon.sent_at())
        numbers.comp_ids = session.ours, session.theirs
        numbers.next_in += seq == numbers.next_in
        self._heartbeat_seconds = int(logon.body["HeartBtInt"])
        expected = logon.body.get("NextExpectedMsgSeqNum")
        answer = {
            "EncryptMethod": 0,
            "HeartBtInt": self._heartbeat_seconds,
            "ResetSeqNumFlag": asks_reset or None,
            "NextExpectedMsgSeqNum": numbers.next_in if expected else None,
        }
        our_seq = numbers.next_out
        session.send("Logon", answer)
        if expected and int(expected) < our_seq:
            self.outbox.append(ResendRange(numbers.epoch, int(expected), our_seq))
        if seq >= numbers.next_in:
            # With NextExpectedMsgSeqNum on both sides, each resends without being asked.
            self._keep_early(seq, None, 0, ask=not expected)
        if resets:
            session.renumber_undelivered()
        elif expected:
            session.forget_undelivered()
        else:
            self._has_logon_gap = session.may_lack_a_report(logon) or bool(session.undelivered)

    def receive(self, item: Frame | Garbled) -> None:
        if isinstance(item, Garbled) or self.state is State.CLOSED:
            return  # The next good message shows the gap.
        message = decode(item.pairs)
        if self.state is State.LOGGING_OUT:
            self._while_logging_out(message)
        elif item.begin_string != BEGIN_STRING:
            self.log_out(f"Incorrect BeginString: it must be {BEGIN_STRING}")
        elif (seq := message.seq) is None:
            self.drop("MsgSeqNum (34) is missing or is not a number")
        elif not message.fault and (fault := fatal_fault(self.session, message)):
            self._count(seq)
            self._reject(message, fault)
            self.log_out(None)
        else:
            self._heard_at, self._tested_at = self._now(), None
            self._place(message, seq, item.size_bytes)
            if self._gap.early:
                self._take_early()
            if self._has_logon_gap and self.state is State.OPEN:
                # It has asked for what it lacks, or it lacks nothing.
                self._has_logon_gap = False
                if not self.session.is_holding:
                    self.session.forget_undelivered()

    def tick(self) -> None:
        session, interval, now = self.session, self._heartbeat_seconds, self._now()
        if self.state is State.LOGGING_OUT and now >= self._logout_deadline:
            self.close("logged out")
        if self.state is not State.OPEN:
            return
        self._reset_hold.tick(self._peer_time())
        if not interval:
            return
        if self._tested_at is not None:
            if now >= self._tested_at + interval:
                self.close("no answer to a TestRequest")
        elif now >= self._heard_at + interval * _HEARTBEAT_TOLERANCE:
            self._tested_at = now
            session.send("TestRequest", {"TestReqID": "TEST"})
        elif now >= session.last_sent_at + interval:
            session.send("Heartbeat", {})

    def log_out(self, text: str | None) -> None:
        """Sends a Logout, and waits a moment for the peer's."""
        if self._has_logon_gap and self._now() < self._heard_at + RESEND_REQUEST_WAIT_SECONDS:
            self.close(text or "logged out")
        else:
            self._send_logout(text)

    def drop(self, text: str) -> None:
        """Sends a Logout, and closes at once."""
        self.log_out(text)
        self.close(text)

    def close(self, cause: str) -> None:
        if self.state is State.OPEN:
            self.session.outbox, self.session.is_holding = None, False
            self.close_cause = cause
        self.state = State.CLOSED

    def _send_logout(self, text: str | None) -> None:
        session = self.session
        if self.state is not State.OPEN:
            return
        if session.is_holding and session.undelivered:
            self.close(text or "logged out")
            return
        self._reset_hold.release(self._peer_time())
        session.send("Logout", {"Text": text})
        session.outbox = None
        self.close_cause = text or "logged out"
        self.state = State.LOGGING_OUT
        self._logout_deadline = self._now() + LOGOUT_WAIT_SECONDS

    def _peer_time(self) -> float:
        return self._now() + self._peer_clock_offset

    def _while_logging_out(self, message: Message) -> None:
        """Anything else is left uncounted, so the next logon asks for it again."""
        if message.name == "Logout":
            if not self.session.is_connected:
                self._count(message.seq)
            self.close("logged out")
        elif message.name == "ResendRequest" and not message.fault:
            wanted = requested_range(self.session, message)
            self.outbox += [wanted] if wanted else []

    def _place(self, message: Message, seq: int, size_bytes: int) -> None:
        next_in = self.session.numbers.next_in
        if not message.fault:
            self._peer_clock_offset = message.sent_at() - self._heard_at
            if self._take_out_of_turn(message, seq):
                return
        if seq > next_in:
            self._keep_early(seq, message, size_bytes)
        elif seq == next_in:
            self._take(message)
        elif message.header.get("PossDupFlag") != "Y":
            self.drop(too_low(next_in, seq))
        elif fault := _duplicate_fault(message):
            self._reject(message, fault)

    def _take_out_of_turn(self, message: Message, seq: int) -> bool:
        """Acts on the messages that must not wait for a gap to fill."""
        if message.name == "Logout":
            self._count(seq)
            self._send_logout(None)
            self.close("logged out")
        elif message.name == "ResendRequest":
            self._resend(message)
            if seq > self.session.numbers.next_in:
                self._keep_early(seq, None, 0)
            self._count(seq)
        elif message.name == "SequenceReset" and message.body.get("GapFillFlag") != "Y":
            self._skip_to(message)
        elif message.name == "Logon" and message.body.get("ResetSeqNumFlag") == "Y":
            self._reset_hold.release(self._peer_time())
            self._log_on(message)
        else:
            return False
        return True

    def _take(self, message: Message) -> None:
        self._count(message.seq)
        if fault := message.fault or _duplicate_fault(message):
            self._reject(message, fault)
        elif self.application.handles(message.name):
            self.application.receive(message)
        elif message.name == "Heartbeat":
            if message.body.get("TestReqID") == TEST_REQUEST_ID:
                self._reset_hold.release(self._peer_time())
        elif message.name == "TestRequest":
            self.session.send("Heartbeat", message.body)
        elif message.name == "SequenceReset":
            self._skip_to(message)
        elif message.name == "Logon":
            self.drop("The session is already logged on")
        elif message.name not in ("Reject", "BusinessMessageReject"):
            answer = {
                "RefSeqNum": message.seq,
                "RefMsgType": message.code,
                "BusinessRejectReason": _UNSUPPORTED_MESSAGE_TYPE,
                "Text": "Unsupported message type",
            }
            self.session.reply(message, "BusinessMessageReject", answer)

    def _keep_early(
        self, seq: int, message: Message | None, size_bytes: int, ask: bool = True
    ) -> None:
        self._gap.keep(seq, message, size_bytes)
        next_in = self.session.numbers.next_in
        if self._gap.should_ask(next_in, seq, self._now()) and ask:
            self.session.send("ResendRequest", {"BeginSeqNo": next_in, "EndSeqNo": 0})

    def _take_early(self) -> None:
        while self.state is State.OPEN and (seq := self.session.numbers.next_in) in self._gap.early:
            if message := self._gap.early[seq]:
                self._take(message)
            else:
                self._count(seq)

    def _count(self, seq: int | None) -> None:
        if seq is not None and seq == self.session.numbers.next_in:
            self._move_to(seq + 1)

    def _move_to(self, next_in: int) -> None:
        self._gap.move(self.session.numbers.next_in, next_in, self._heard_at)
        self.session.numbers.next_in = next_in

    def _skip_to(self, message: Message) -> None:
        new_seq, next_in = int(message.body["NewSeqNo"]), self.session.numbers.next_in
        if new_seq >= next_in:
            self._move_to(new_seq)
        else:
            text = f"NewSeqNo (36) must be at least {next_in}"
            self._reject(message, Fault(RejectReason.WRONG_VALUE, text))

    def _resend(self, request: Message) -> None:
        session = self.session
        if wanted := requested_range(session, request):
            # The session's outbox, since a resend too must wait out the daily reset.
            assert session.outbox is not None
            session.outbox.append(wanted)
        else:
            last = session.numbers.next_out - 1
            text = f"BeginSeqNo (7) must be from 1 to {last}, and not above EndSeqNo (16)"
            self._reject(request, Fault(RejectReason.WRONG_VALUE, text, 7))

    def _reject(self, message: Message, fault: Fault) -> None:
        about = {"RefSeqNum": message.seq, "RefMsgType": message.code, "RefTagID": fault.tag}
        why = {"SessionRejectReason": fault.reason.value, "Text": fault.text}
        self.session.reply(message, "Reject", about | why)


def _duplicate_fault(message: Message) -> Fault | None:
    header = message.header
    if header.get("PossDupFlag") != "Y" or "OrigSendingTime" in header:
        return None
    if message.name == "SequenceReset":
        return None  # A gap fill had no original.
    text = "OrigSendingTime (122) is required with PossDupFlag (43)"
    return Fault(RejectReason.REQUIRED_TAG_MISSING, text, 122)
