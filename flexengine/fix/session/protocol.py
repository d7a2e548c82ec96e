"""The FIX 4.4 session protocol, for one logged-on connection. It has no I/O.

Frames go in through `receive`, time through `tick`, and answers collect in `outbox`:

    check_logon() ─► OPEN ─ our Logout ─► LOGGING_OUT ─ their Logout, or 2 seconds ─► CLOSED
                └──── their Logout, silence, or a fault that allows no reply ────┘

A message is acted on only in its turn. One that comes early waits while we ask for the gap.
"""

from enum import Enum, auto
from typing import Protocol

from flexengine.fix.codec.decoding import Fault, Message, RejectReason, decode
from flexengine.fix.codec.framing import BEGIN_STRING, Frame, Garbled
from flexengine.fix.session.logon import fatal_fault
from flexengine.fix.session.state import Outbox, Resend, Session

LOGOUT_WAIT_SECONDS = 2
# Beyond this, early messages are dropped: the open-ended resend brings them again.
MAX_EARLY_BYTES = 1 << 20
RESEND_WAIT_SECONDS = 10
# A heartbeat is late after its interval and a fifth more for transmission.
_PATIENCE = 1.2
_UNSUPPORTED_MESSAGE_TYPE = 3


class Application(Protocol):
    def handles(self, name: str) -> bool: ...

    def receive(self, message: Message) -> None:
        """Called once for each valid application message, in order."""


class State(Enum):
    OPEN = auto()
    LOGGING_OUT = auto()
    CLOSED = auto()


class SessionProtocol:
    def __init__(self, session: Session, application: Application) -> None:
        self.session = session
        self.outbox: Outbox = []
        self.state = State.OPEN
        self.close_cause = ""
        self._application = application
        self._heartbeat_seconds = 0
        self._heard_at = session.clock()
        self._tested_at: float | None = None
        self._logout_deadline = 0.0
        # Early messages by number, with their sizes. None stands for one already acted on.
        self._early: dict[int, tuple[Message | None, int]] = {}
        self._early_bytes = 0
        self._gap_ends_at = 0
        self._gap_moved_at = 0.0

    def log_on(self, logon: Message) -> None:
        """Answer an admitted and authenticated Logon."""
        session, seq = self.session, logon.seq or 0
        session.outbox = self.outbox
        asks_reset = logon.body.get("ResetSeqNumFlag") == "Y"
        resets = asks_reset or session.reset_on_logon or session.starts_afresh(seq)
        if problem := self._logon_problem(logon, asks_reset, resets):
            if seq > 1 and session.owes_reports:
                self.close(problem)  # QuickFIX would count a Logout in place of one of them.
            else:
                self.drop(problem)
            return
        if resets:
            session.reset()
            self._early, self._early_bytes, self._gap_ends_at = {}, 0, 0
        numbers = session.numbers
        numbers.comp_ids = session.ours, session.theirs
        self._heartbeat_seconds = int(logon.body["HeartBtInt"])
        numbers.next_in += seq == numbers.next_in
        expected = logon.body.get("NextExpectedMsgSeqNum")
        last_missed = numbers.next_out - 1
        answer = {"EncryptMethod": 0, "HeartBtInt": self._heartbeat_seconds}
        answer |= {"ResetSeqNumFlag": True} if asks_reset else {}
        answer |= {"NextExpectedMsgSeqNum": numbers.next_in} if expected else {}
        session.send("Logon", answer)
        if expected and int(expected) <= last_missed:
            self.outbox.append(Resend(numbers.epoch, int(expected), last_missed + 1))
        if seq >= numbers.next_in:
            # With NextExpectedMsgSeqNum on both sides, each resends without being asked.
            self._hold(seq, None, 0, ask=not expected)
        session.catch_up(after_reset=resets)

    def _logon_problem(self, logon: Message, asks_reset: bool, resets: bool) -> str | None:
        numbers, seq = self.session.numbers, logon.seq or 0
        next_in, next_out = (1, 1) if resets else (numbers.next_in, numbers.next_out)
        if int(logon.body["HeartBtInt"]) < 0:
            return "HeartBtInt (108) must not be negative"
        if asks_reset and seq != 1:
            return "MsgSeqNum (34) must be 1 with ResetSeqNumFlag (141)"
        if seq < next_in:
            return _too_low(next_in, seq)
        if not 1 <= int(logon.body.get("NextExpectedMsgSeqNum", 1)) <= next_out:
            return f"NextExpectedMsgSeqNum (789) must be from 1 to {next_out}"
        return None

    def receive(self, item: Frame | Garbled) -> None:
        if isinstance(item, Garbled) or self.state is State.CLOSED:
            return  # The next good message shows the gap.
        self._heard_at, self._tested_at = self.session.clock(), None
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
            self._place(message, seq, item.size_bytes)
            if self._early:
                self._take_early()

    def tick(self) -> None:
        session, interval = self.session, self._heartbeat_seconds
        now = session.clock()
        if self.state is State.LOGGING_OUT and now >= self._logout_deadline:
            self.close("logged out")
        if self.state is not State.OPEN or not interval:
            return
        if self._tested_at is not None:
            if now >= self._tested_at + interval:
                self.close("no answer to a TestRequest")
        elif now >= self._heard_at + interval * _PATIENCE:
            self._tested_at = now
            session.send("TestRequest", {"TestReqID": "TEST"})
        elif now >= session.last_sent_at + interval:
            session.send("Heartbeat", {})

    def log_out(self, text: str | None) -> None:
        """Send a Logout, and wait a moment for the peer's."""
        if self.state is State.OPEN:
            self.session.send("Logout", {"Text": text})
            self.close_cause = text or "logged out"
            self.state = State.LOGGING_OUT
            self._logout_deadline = self.session.clock() + LOGOUT_WAIT_SECONDS
            self.session.outbox = None

    def drop(self, text: str) -> None:
        """Send a Logout, and close at once."""
        self.log_out(text)
        self.close(text)

    def close(self, cause: str) -> None:
        if self.state is State.OPEN:
            self.session.outbox, self.close_cause = None, cause
        self.state = State.CLOSED

    def _while_logging_out(self, message: Message) -> None:
        """Anything else is left uncounted, so the next logon asks for it again."""
        if message.name == "Logout":
            if not self.session.is_connected:
                self._count(message.seq)
            self.close("logged out")
        elif (
            message.name == "ResendRequest" and not message.fault and (span := self._span(message))
        ):
            self.outbox.append(span)

    def _place(self, message: Message, seq: int, size_bytes: int) -> None:
        next_in = self.session.numbers.next_in
        if not message.fault and self._out_of_turn(message, seq):
            return
        if seq > next_in:
            self._hold(seq, message, size_bytes)
        elif seq == next_in:
            self._take(message)
        elif message.header.get("PossDupFlag") != "Y":
            self.drop(_too_low(next_in, seq))
        elif fault := _duplicate_fault(message):
            self._reject(message, fault)

    def _out_of_turn(self, message: Message, seq: int) -> bool:
        """Acts on the messages that must not wait for a gap to fill."""
        if message.name == "Logout":
            self._count(seq)
            self.log_out(None)
            self.close("logged out")
        elif message.name == "ResendRequest":
            self._resend(message)
            if seq > self.session.numbers.next_in:
                self._hold(seq, None, 0)
            self._count(seq)
        elif message.name == "SequenceReset" and message.body.get("GapFillFlag") != "Y":
            self._skip_to(message)
        elif message.name == "Logon" and message.body.get("ResetSeqNumFlag") == "Y":
            self.log_on(message)
        else:
            return False
        return True

    def _take(self, message: Message) -> None:
        session = self.session
        self._count(message.seq)
        if fault := message.fault or _duplicate_fault(message):
            self._reject(message, fault)
        elif message.name == "TestRequest":
            session.send("Heartbeat", message.body)
        elif message.name == "SequenceReset":
            self._skip_to(message)
        elif message.name == "Logon":
            self.drop("The session is already logged on")
        elif self._application.handles(message.name):
            self._application.receive(message)
        elif message.name not in ("Heartbeat", "Reject", "BusinessMessageReject"):
            session.refuse(message, _UNSUPPORTED_MESSAGE_TYPE, "Unsupported message type")

    def _hold(self, seq: int, message: Message | None, size_bytes: int, ask: bool = True) -> None:
        size_bytes = max(size_bytes, 64)
        if seq not in self._early and self._early_bytes + size_bytes <= MAX_EARLY_BYTES:
            self._early[seq] = (message, size_bytes)
            self._early_bytes += size_bytes
        next_in, now = self.session.numbers.next_in, self.session.clock()
        # Ask once for each gap, and again only if the resend has stalled.
        if next_in >= self._gap_ends_at or now >= self._gap_moved_at + RESEND_WAIT_SECONDS:
            self._gap_ends_at, self._gap_moved_at = seq, now
            if ask:
                self.session.send("ResendRequest", {"BeginSeqNo": next_in, "EndSeqNo": 0})

    def _take_early(self) -> None:
        while self.state is State.OPEN and (seq := self.session.numbers.next_in) in self._early:
            message, _ = self._early[seq]
            if message is None:
                self._count(seq)
            else:
                self._take(message)

    def _count(self, seq: int | None) -> None:
        if seq is not None and seq == self.session.numbers.next_in:
            self._move_to(seq + 1)

    def _move_to(self, next_in: int) -> None:
        if self._early:
            passed = range(self.session.numbers.next_in, next_in)
            for seq in passed if len(passed) <= len(self._early) else list(self._early):
                if seq < next_in and seq in self._early:
                    self._early_bytes -= self._early.pop(seq)[1]
        self.session.numbers.next_in = next_in
        self._gap_moved_at = self._heard_at

    def _skip_to(self, message: Message) -> None:
        new_seq, next_in = int(message.body["NewSeqNo"]), self.session.numbers.next_in
        if new_seq >= next_in:
            self._move_to(new_seq)
        else:
            text = f"NewSeqNo (36) must be at least {next_in}"
            self._reject(message, Fault(RejectReason.WRONG_VALUE, text))

    def _resend(self, message: Message) -> None:
        if span := self._span(message):
            self.outbox.append(span)
        else:
            last = self.session.numbers.next_out - 1
            text = f"BeginSeqNo (7) must be from 1 to {last}, and not above EndSeqNo (16)"
            self._reject(message, Fault(RejectReason.WRONG_VALUE, text, 7))

    def _span(self, request: Message) -> Resend | None:
        numbers = self.session.numbers
        first, last = int(request.body["BeginSeqNo"]), int(request.body["EndSeqNo"])
        last = min(last or numbers.next_out, numbers.next_out - 1)
        return Resend(numbers.epoch, first, last) if 1 <= first <= last else None

    def _reject(self, message: Message, fault: Fault) -> None:
        about = {"RefSeqNum": message.seq, "RefMsgType": message.code, "RefTagID": fault.tag}
        why = {"SessionRejectReason": fault.reason.value, "Text": fault.text}
        self.session.reply(message, "Reject", about | why)


def _too_low(expected: int, seq: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {seq}"


def _duplicate_fault(message: Message) -> Fault | None:
    header = message.header
    if header.get("PossDupFlag") != "Y" or "OrigSendingTime" in header:
        return None
    if message.name == "SequenceReset":
        return None  # A gap fill had no original.
    text = "OrigSendingTime (122) is required with PossDupFlag (43)"
    return Fault(RejectReason.REQUIRED_TAG_MISSING, text, 122)
