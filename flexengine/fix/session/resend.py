"""Sending messages again when the peer has missed them.

The peer asks with a ResendRequest, or with NextExpectedMsgSeqNum in its Logon. The answer goes in
the outbox as a `ResendRange`, and the connection later reads that range from the journal a page at
a time. A run of numbers with no stored message becomes one gap fill.
"""

from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Iterator

from flexengine.fix.codec.decoding import Message
from flexengine.fix.codec.encoding import encode_body
from flexengine.fix.session.state import KEPT_MESSAGES, ResendRange, Session
from flexengine.fix.stored import SentMessage
from flexengine.logs import get_logger

_PAGE_MESSAGES = 500

_log = get_logger(__name__)


def requested_range(session: Session, request: Message) -> ResendRange | None:
    """What a ResendRequest asks for, or None if that is impossible. EndSeqNo 0 means the latest."""
    first, last = int(request.body["BeginSeqNo"]), int(request.body["EndSeqNo"])
    latest = session.numbers.next_out - 1
    last = min(last or latest, latest)
    return ResendRange(session.numbers.epoch, first, last) if 1 <= first <= last else None


async def resend_pages(
    session: Session,
    wanted: ResendRange,
    read: Callable[[ResendRange], Awaitable[list[SentMessage]]],
) -> AsyncIterator[bytes]:
    """The bytes of a whole resend. `read` gives the stored messages in a range."""
    first = wanted.first
    oldest = session.numbers.next_out - KEPT_MESSAGES
    if first < oldest:
        _log.warning("fix_resend_too_old", comp_id=session.theirs, first=first, oldest=oldest)
    for start in range(max(first, oldest), wanted.last + 1, _PAGE_MESSAGES):
        end = min(start + _PAGE_MESSAGES - 1, wanted.last)
        # A gap that spans pages is still one gap fill, so an empty page sends nothing yet.
        if stored := await read(ResendRange(wanted.epoch, start, end)):
            yield b"".join(resend_frames(session, first, stored[-1].seq, stored))
            first = stored[-1].seq + 1
    yield b"".join(resend_frames(session, first, wanted.last, []))


def resend_frames(
    session: Session, first: int, last: int, stored: Iterable[SentMessage]
) -> Iterator[bytes]:
    """The messages from `first` to `last` again, with gap fills for those not stored."""
    now = session.sending_time()
    for sent in stored:
        if sent.seq > first:
            yield _gap_fill(session, first, sent.seq, now)
        header = {**sent.header, "PossDupFlag": "Y", "OrigSendingTime": min(sent.time, now)}
        yield session.frame(sent.code, sent.seq, now, header, sent.body)
        first = sent.seq + 1
    if first <= last:
        yield _gap_fill(session, first, last + 1, now)


def _gap_fill(session: Session, seq: int, new_seq: int, now: str) -> bytes:
    body = encode_body("SequenceReset", {"GapFillFlag": True, "NewSeqNo": new_seq})
    return session.frame("4", seq, now, {"PossDupFlag": "Y", "OrigSendingTime": now}, body)
