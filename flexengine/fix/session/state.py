"""A FIX session: the two numbered streams of messages that outlive any one connection.

It has no I/O. What it numbers collects in `unsaved`, and in its connection's outbox.
Whoever drives it must store the first, with `numbers`, before writing out the second.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from flexengine.fix.codec.decoding import Message
from flexengine.fix.codec.encoding import encode_body, encode_header
from flexengine.fix.codec.framing import add_framing
from flexengine.fix.codec.layouts import MESSAGE_TYPES
from flexengine.fix.codec.timestamps import format_seconds
from flexengine.fix.stored import SentMessage, SequenceNumbers

KEPT_MESSAGES = 250_000
MAX_UNDELIVERED_MESSAGES = 10_000

# Seconds since 1970, by the wall clock. A peer checks SendingTime against its own.
Clock = Callable[[], float]

_DAY_SECONDS = 86_400
# A stale one of these is worthless, so a resend skips it with a gap fill.
_NEVER_RESENT = frozenset(("0", "1", "2", "4", "5", "A", "W", "X"))
# ExecutionReport and TradeCaptureReport.
_REPORTS = frozenset(("8", "AE"))


class Resend(NamedTuple):
    """An outbox entry that stands for stored messages. `Session.replay` makes their bytes."""

    epoch: int
    first: int
    last: int


Outbox = list[bytes | Resend]


class Session:
    def __init__(self, ours: str, theirs: str, clock: Clock, reset_on_logon: bool = False) -> None:
        self.ours, self.theirs = ours, theirs
        self.clock = clock
        self.reset_on_logon = reset_on_logon
        self.numbers = SequenceNumbers(began_at=int(self.clock()))
        self.unsaved: deque[SentMessage] = deque(maxlen=KEPT_MESSAGES)
        # Kept at hand because a peer that resets the numbers cannot ask for these.
        self.undelivered: deque[SentMessage] = deque(maxlen=MAX_UNDELIVERED_MESSAGES)
        self.outbox: Outbox | None = None
        self.last_sent_at = 0.0

    @property
    def is_connected(self) -> bool:
        return self.outbox is not None

    @property
    def owes_reports(self) -> bool:
        return any(sent.code in _REPORTS for sent in self.undelivered)

    def send(
        self, name: str, body: Mapping[str, Any], header: dict[str, str] | None = None
    ) -> None:
        self._send(MESSAGE_TYPES[name].code, header or {}, encode_body(name, body))

    def reply(self, message: Message, name: str, body: Mapping[str, Any]) -> None:
        self.send(name, body, message.reply_route())

    def refuse(self, message: Message, reason: int, text: str) -> None:
        """A BusinessMessageReject, for a message that has no refusal of its own."""
        body = {"RefSeqNum": message.seq, "RefMsgType": message.code, "Text": text}
        self.reply(message, "BusinessMessageReject", body | {"BusinessRejectReason": reason})

    def reset(self) -> None:
        self.numbers = SequenceNumbers(epoch=self.numbers.epoch + 1, began_at=int(self.clock()))

    def starts_afresh(self, logon_seq: int) -> bool:
        """With no flag, an engine starts from 1 each day or week, and under a new CompID."""
        numbers = self.numbers
        is_new_day = numbers.began_at // _DAY_SECONDS < self.clock() // _DAY_SECONDS
        is_renamed = numbers.comp_ids != (self.ours, self.theirs)
        return logon_seq == 1 < numbers.next_in and (is_new_day or is_renamed)

    def catch_up(self, after_reset: bool) -> None:
        """At a logon. Unless it reset the numbers, the peer sees a gap and asks for itself."""
        if after_reset:
            for sent in self.undelivered:
                self._send(sent.code, sent.header, sent.body)
        self.undelivered.clear()
        self.numbers.unseen_from = None

    def replay(self, first: int, last: int, stored: Iterable[SentMessage]) -> Iterator[bytes]:
        """The messages from `first` to `last` again, with gap fills for those not stored."""
        now = self._timestamp()
        for sent in stored:
            if sent.seq > first:
                yield self._gap_fill(first, sent.seq, now)
            header = {**sent.header, "PossDupFlag": "Y", "OrigSendingTime": min(sent.time, now)}
            yield self.frame(sent.code, sent.seq, now, header, sent.body)
            first = sent.seq + 1
        if first <= last:
            yield self._gap_fill(first, last + 1, now)

    def frame(self, code: str, seq: int, time: str, header: dict[str, str], body: bytes) -> bytes:
        if header:
            names = {"SenderCompID": self.ours, "TargetCompID": self.theirs}
            rest = encode_header({**header, **names, "MsgSeqNum": seq, "SendingTime": time})
        else:  # Nearly every message.
            rest = f"34={seq}\x0149={self.ours}\x0152={time}\x0156={self.theirs}\x01".encode()
        return add_framing(b"35=%b\x01%b%b" % (code.encode(), rest, body))

    def unnumbered_logout(self, text: str) -> bytes:
        """For a peer that has not proved who it is, and so must not move the numbers."""
        return self.frame("5", 1, self._timestamp(), {}, encode_body("Logout", {"Text": text}))

    def _send(self, code: str, header: dict[str, str], body: bytes) -> None:
        numbers, now = self.numbers, self.clock()
        sent = SentMessage(numbers.epoch, numbers.next_out, code, format_seconds(now), header, body)
        numbers.next_out += 1
        if code not in _NEVER_RESENT:
            self.unsaved.append(sent)
        if self.outbox is None:
            self.undelivered.append(sent)
            numbers.unseen_from = self.undelivered[0].seq
        else:
            self.outbox.append(self.frame(code, sent.seq, sent.time, header, body))
            self.last_sent_at = now

    def _gap_fill(self, seq: int, new_seq: int, now: str) -> bytes:
        body = encode_body("SequenceReset", {"GapFillFlag": True, "NewSeqNo": new_seq})
        return self.frame("4", seq, now, {"PossDupFlag": "Y", "OrigSendingTime": now}, body)

    def _timestamp(self) -> str:
        return format_seconds(self.clock())
