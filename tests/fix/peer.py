"""The client's side of FIX, written without the product's encoder. `|` stands for the delimiter."""

import re
from datetime import UTC, datetime

from flexengine.fix.codec.framing import FrameReader
from flexengine.fix.session.logon import LogonRefusedError, check_logon
from flexengine.fix.session.protocol import SessionProtocol, State
from flexengine.fix.session.resend import resend_frames
from flexengine.fix.session.state import ResendRange, Session, TimeSource

# 2027-01-15 08:00:00 UTC, which is 02:00 in Chicago.
START = 1_800_000_000.0

_FRAME = re.compile(rb"8=FIX\.4\.4\x019=(\d+)\x01")


def stamp(seconds):
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d-%H:%M:%S}"


def framed(fields, begin="FIX.4.4"):
    body = (fields.rstrip("|") + "|").replace("|", "\x01").encode("latin-1")
    signed = f"8={begin}\x019={len(body)}\x01".encode() + body
    return signed + b"10=%03d\x01" % (sum(signed) % 256)


class Received(dict):
    """Tag to first value, with every pair in `pairs`."""

    def __init__(self, pairs):
        super().__init__(reversed(pairs))
        self.pairs = pairs

    def all(self, tag):
        return [value for found, value in self.pairs if found == tag]

    def pick(self, *tags):
        return tuple(self.get(tag) for tag in tags)


def pairs_of(text):
    return [(int(tag), value) for tag, value in re.findall(r"(-?\d+)=([^\x01]*)\x01", text)]


def take_frame(buffer):
    """Removes the first whole message from a bytearray, checking its length and checksum."""
    start = _FRAME.match(buffer)
    if not start or len(buffer) < (end := start.end() + int(start[1])) + 7:
        return None
    assert buffer[end : end + 7] == b"10=%03d\x01" % (sum(buffer[:end]) % 256)
    message = Received(pairs_of(buffer[: end + 7].decode("latin-1")))
    del buffer[: end + 7]
    return message


class Echo:
    """Sends orders and security definitions back, once for each ClOrdID if PossResend is set."""

    is_waiting = False

    def __init__(self, session):
        self.session = session
        self.received = []

    def handles(self, name):
        return name in ("NewOrderSingle", "SecurityDefinition")

    def receive(self, message):
        resent = message.header.get("PossResend") == "Y"
        name = message.body.get("ClOrdID")
        if not (resent and name in self.received):
            self.received.append(name)
            self.session.send(message.name, message.body, {"PossResend": "Y"} if resent else {})


class Acceptor:
    """The session layer with an echo behind it, on a clock that the test moves."""

    def __init__(self, ours="VENUE", theirs="CLIENT", reset_on_logon=False):
        self.now = START
        # How far the venue's wall clock has jumped from the client's.
        self.jump = 0.0
        clocks = TimeSource(wall=lambda: self.now + self.jump, monotonic=lambda: self.now - START)
        self.session = Session(ours, theirs, clocks)
        self.session.reset_on_logon = reset_on_logon
        self.echo = Echo(self.session)

    def connect(self):
        return Wire(self)


class Wire:
    def __init__(self, acceptor):
        self.acceptor = acceptor
        self.protocol = None
        self._refused = False
        self._reader = FrameReader(4096)
        self._unread = bytearray()

    @property
    def closed(self):
        return self._refused or (self.protocol is not None and self.protocol.state is State.CLOSED)

    def write(self, data):
        session = self.acceptor.session
        for item in self._reader.feed(data):
            if self.protocol:
                self.protocol.receive(item)
            elif not self._refused:
                try:
                    _, logon = check_logon(item, {session.theirs: session}.get)
                except LogonRefusedError:
                    self._refused = True
                else:
                    self.protocol = SessionProtocol(session, self.acceptor.echo, logon)

    def send(self, code, seq, fields=""):
        """Sends a message, with any extra header fields first, and returns the answers."""
        session, now = self.acceptor.session, stamp(self.acceptor.now)
        header = f"35={code}|34={seq}|49={session.theirs}|52={now}|56={session.ours}|"
        self.write(framed(header + fields.replace("NOW", now)))
        return self.read()

    def wait(self, seconds):
        for _ in range(round(seconds * 10)):
            self.acceptor.now += 0.1
            self.protocol.tick()
        return self.read()

    def read(self):
        session = self.acceptor.session
        for entry in self.protocol.outbox if self.protocol else ():
            if isinstance(entry, ResendRange):
                stored = [
                    sent
                    for sent in session.unsaved
                    if sent.epoch == entry.epoch and entry.first <= sent.seq <= entry.last
                ]
                self._unread += b"".join(resend_frames(session, entry.first, entry.last, stored))
            else:
                self._unread += entry
        if self.protocol:
            self.protocol.outbox.clear()
        messages = list(iter(lambda: take_frame(self._unread), None))
        assert not self._unread
        return messages

    def hang_up(self):
        if self.protocol:
            self.protocol.close("hung up")
