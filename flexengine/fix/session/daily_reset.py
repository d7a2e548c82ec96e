"""The daily reset: an engine drops the line at a set time, and starts its numbers again from 1.

It gives no warning, and reads nothing that arrives after that time. Nor does its next Logon say
that it has reset. All times here are by the peer's own clock, as its SendingTime shows it.
"""

from datetime import UTC, datetime, time

from flexengine.contracts.times import DAY, at, in_chicago
from flexengine.fix.codec.decoding import Message
from flexengine.fix.session.state import Outbox, Session

# QuickFIX spends a number on the connection that it is closing, and one on each failed attempt.
SMALL_LOGON_NUMBER = 10
# An engine's EndTime is often a second before its StartTime.
HOLD_BEFORE_SECONDS = 1.5
TEST_AFTER_SECONDS = 0.2
TEST_WAIT_SECONDS = 5
TEST_REQUEST_ID = "DAILY-RESET"


def next_reset(after: float, reset_at: time | None) -> float:
    """The first reset time that is later than a given time. Both are seconds since 1970."""
    if reset_at is None:
        return (after // DAY.total_seconds() + 1) * DAY.total_seconds()
    today = in_chicago(datetime.fromtimestamp(after, UTC)).date()
    todays = at(today, reset_at).timestamp()
    return todays if todays > after else at(today + DAY, reset_at).timestamp()


def starts_new_session(session: Session, logon: Message) -> bool:
    """Whether a Logon with no ResetSeqNumFlag comes from an engine that has started again."""
    numbers, seq = session.numbers, logon.seq or 0
    if numbers.comp_ids is None or int(logon.body.get("NextExpectedMsgSeqNum", 1)) > 1:
        return False
    is_renamed = numbers.comp_ids != (session.ours, session.theirs)
    is_new_day = logon.sent_at() >= next_reset(numbers.began_at, session.reset_at)
    if seq >= numbers.next_in:
        # It could be the old session's next number, unless the account says that it resets daily.
        return is_new_day and session.reset_at is not None and seq <= SMALL_LOGON_NUMBER
    # A number near the expected one is from an engine that has only fallen behind.
    is_small = seq <= max(SMALL_LOGON_NUMBER, numbers.next_in // 2)
    return is_small and (is_new_day or is_renamed)


class ResetHold:
    """Holds a connection's output back across the reset time, so that none is lost in flight.

    Just after that time it lets one TestRequest through. An engine that carries on answers it, and
    then gets the rest. An engine that resets hangs up, and gets the rest in its new session.
    """

    def __init__(self, session: Session, outbox: Outbox, logon: Message) -> None:
        self._session = session
        self._outbox = outbox
        self._resets_at = next_reset(logon.sent_at(), session.reset_at)
        self._held: Outbox = []
        self._tested_at: float | None = None

    def tick(self, peer_time: float) -> None:
        now = self._session.time.monotonic()
        if not self._session.is_holding:
            if peer_time >= self._resets_at - HOLD_BEFORE_SECONDS:
                self._start()
        elif self._tested_at is None:
            if peer_time >= self._resets_at + TEST_AFTER_SECONDS:
                self._tested_at = now
                self._outbox.append(self._held.pop(0))
        elif now >= self._tested_at + TEST_WAIT_SECONDS:
            self.release(peer_time)

    def release(self, peer_time: float) -> None:
        session = self._session
        if session.is_holding:
            self._outbox += self._held
            self._held, self._tested_at = [], None
            self._resets_at = next_reset(max(peer_time, self._resets_at), session.reset_at)
            session.outbox, session.is_holding = self._outbox, False
            session.forget_undelivered()

    def _start(self) -> None:
        session = self._session
        # So that the peer's patience with our silence is counted from here.
        session.send("Heartbeat", {})
        session.outbox, session.is_holding = self._held, True
        session.send("TestRequest", {"TestReqID": TEST_REQUEST_ID})
