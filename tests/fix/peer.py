"""The client's side of FIX, written without the product's encoder. `|` stands for the delimiter."""

import re
from datetime import UTC, datetime

from flexengine.fix.codec.fields import FIELDS
from flexengine.fix.codec.framing import FrameReader
from flexengine.fix.codec.layouts import MESSAGE_TYPES
from flexengine.fix.session.logon import LogonRefusedError, check_logon
from flexengine.fix.session.protocol import SessionProtocol, State
from flexengine.fix.session.resend import resend_frames
from flexengine.fix.session.state import ResendRange, Session, TimeSource

# 2027-01-15 08:00:00 UTC, which is 02:00 in Chicago.
START = 1_800_000_000.0
LOGON = "98=0|108=30|"
# The header fields of a message that is sent again.
AGAIN = "43=Y|122=NOW|"

_FRAME = re.compile(rb"8=FIX\.4\.4\x019=(\d+)\x01")


def stamp(seconds):
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d-%H:%M:%S}"


def framed(fields, begin="FIX.4.4"):
    body = (fields.rstrip("|") + "|").replace("|", "\x01").encode("latin-1")
    signed = f"8={begin}\x019={len(body)}\x01".encode() + body
    return signed + b"10=%03d\x01" % (sum(signed) % 256)


def order(name):
    return f"11={name}|55=X|54=1|40=2|60=NOW|"


def kinds(messages):
    """Each message's type and number."""
    return [(message["MsgType"], int(message["MsgSeqNum"])) for message in messages]


def type_code(name):
    """A message's MsgType, from its name. Anything else is taken to be a code already."""
    return MESSAGE_TYPES[name].code if name in MESSAGE_TYPES else name


class Received:
    """A message from the venue. A field may be asked for by its name or by its tag."""

    def __init__(self, pairs):
        self.pairs = pairs

    def __repr__(self):
        return "|".join(f"{tag}={value}" for tag, value in self.pairs)

    def __getitem__(self, field):
        return self.all(field)[0]

    def get(self, field, default=None):
        return next(iter(self.all(field)), default)

    def all(self, field):
        wanted = FIELDS[field].tag if isinstance(field, str) else field
        return [value for tag, value in self.pairs if tag == wanted]

    def pick(self, *fields):
        return tuple(self.get(field) for field in fields)

    def shows(self, **expected):
        """Asserts that these fields have these values. None stands for a field that is absent."""
        assert {name: self.get(name) for name in expected} == expected, self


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
    """One connection to an Acceptor, with no socket."""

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

    def send(self, name, seq, fields=""):
        """Sends a message, with any extra header fields first, and returns the answers."""
        session, now = self.acceptor.session, stamp(self.acceptor.now)
        header = f"35={type_code(name)}|34={seq}|49={session.theirs}|52={now}|56={session.ours}|"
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
