"""A FIX session: the two numbered streams of messages that outlive any one connection."""

from collections import deque
from collections.abc import Callable, Mapping
from datetime import time
from typing import Any, NamedTuple

from flexengine.fix.codec.decoding import Message
from flexengine.fix.codec.encoding import encode_body, encode_header
from flexengine.fix.codec.framing import add_framing
from flexengine.fix.codec.layouts import MESSAGE_TYPES
from flexengine.fix.codec.timestamps import format_seconds
from flexengine.fix.stored import SentMessage, SequenceNumbers

KEPT_MESSAGES = 250_000
MAX_UNDELIVERED_MESSAGES = 10_000

# A stale one of these is worthless, so a resend skips it with a gap fill.
_NEVER_RESENT = frozenset(("0", "1", "2", "4", "5", "A", "W", "X"))
# ExecutionReport and TradeCaptureReport.
_REPORTS = frozenset(("8", "AE"))


class TimeSource(NamedTuple):
    """Both give seconds. Only SendingTime uses `wall`; every time-out uses `monotonic`."""

    wall: Callable[[], float]
    monotonic: Callable[[], float]


class ResendRange(NamedTuple):
    """An outbox entry that stands for stored messages, from `first` to `last` inclusive."""

    epoch: int
    first: int
    last: int


Outbox = list[bytes | ResendRange]


class Session:
    """One account's sequence numbers, and the messages that it has been sent.

    What it numbers collects in `unsaved`, and in the connection's `outbox` if there is one.
    Whoever drives it must store the first, with `numbers`, before writing out the second.
    """

    def __init__(self, ours: str, theirs: str, time_source: TimeSource) -> None:
        self.ours, self.theirs = ours, theirs
        self.time = time_source
        self.reset_on_logon = False
        # In Chicago. None stands for midnight UTC.
        self.reset_at: time | None = None
        self.numbers = SequenceNumbers(last_report=0)
        self.unsaved: deque[SentMessage] = deque(maxlen=KEPT_MESSAGES)
        # Numbered but never written. A peer that resets the numbers cannot ask for these.
        self.undelivered: deque[SentMessage] = deque(maxlen=MAX_UNDELIVERED_MESSAGES)
        self.outbox: Outbox | None = None
        # The outbox is being held back, so what goes into it may never be written.
        self.is_holding = False
        self.last_sent_at = 0.0

    @property
    def is_connected(self) -> bool:
        return self.outbox is not None

    def may_lack_a_report(self, logon: Message) -> bool:
        """Whether the sender of this Logon may have missed a report, even one that was written."""
        numbers = self.numbers
        last_report = numbers.next_out - 1 if numbers.last_report is None else numbers.last_report
        expected = int(logon.body.get("NextExpectedMsgSeqNum", 1))
        return last_report >= (expected if 1 <= expected <= numbers.next_out else 1)

    def send(
        self, name: str, body: Mapping[str, Any], header: dict[str, str] | None = None
    ) -> None:
        self._send(MESSAGE_TYPES[name].code, header or {}, encode_body(name, body))

    def reply(self, message: Message, name: str, body: Mapping[str, Any]) -> None:
        self.send(name, body, message.reply_route())

    def reset(self) -> None:
        self.numbers = SequenceNumbers(epoch=self.numbers.epoch + 1, last_report=0)

    def renumber_undelivered(self) -> None:
        """After a reset, what the peer never got is sent under new numbers."""
        waiting = list(self.undelivered)
        self.forget_undelivered()
        for sent in waiting:
            self._send(sent.code, sent.header, sent.body)

    def forget_undelivered(self) -> None:
        self.undelivered.clear()
        self.numbers.unseen_from = None

    def frame(self, code: str, seq: int, time: str, header: dict[str, str], body: bytes) -> bytes:
        if header:
            names = {"SenderCompID": self.ours, "TargetCompID": self.theirs}
            rest = encode_header({**header, **names, "MsgSeqNum": seq, "SendingTime": time})
        else:  # Nearly every message.
            rest = f"34={seq}\x0149={self.ours}\x0152={time}\x0156={self.theirs}\x01".encode()
        return add_framing(b"35=%b\x01%b%b" % (code.encode(), rest, body))

    def unnumbered_logout(self, text: str) -> bytes:
        """For a peer that has not proved who it is, and so must not move the numbers."""
        return self.frame("5", 1, self.sending_time(), {}, encode_body("Logout", {"Text": text}))

    def sending_time(self) -> str:
        return format_seconds(self.time.wall())

    def _send(self, code: str, header: dict[str, str], body: bytes) -> None:
        numbers = self.numbers
        sent = SentMessage(numbers.epoch, numbers.next_out, code, self.sending_time(), header, body)
        numbers.next_out += 1
        if code in _REPORTS:
            numbers.last_report = sent.seq
        if code not in _NEVER_RESENT:
            self.unsaved.append(sent)
            if self.outbox is None or self.is_holding:
                self.undelivered.append(sent)
                numbers.unseen_from = self.undelivered[0].seq
        if self.outbox is not None:
            self.outbox.append(self.frame(code, sent.seq, sent.time, header, body))
            self.last_sent_at = self.time.monotonic()
