"""The frames that go down a stream. The frequent ones are joined from encoded bytes."""

from msgspec.structs import asdict

from flexengine.api.decoding import Ref
from flexengine.api.errors import Error
from flexengine.api.gateway import Clock, Me
from flexengine.core.codec import encode
from flexengine.venue.audience import Snapshot

_LATEST_TRADES = 500


def snapshot(state: Snapshot, clock: Clock, me: Me) -> bytes:
    latest = {"trades": state.trades[-_LATEST_TRADES:], "clock": clock, "me": me}
    return encode({"type": "snapshot"} | asdict(state) | latest)


def events(seq: int, clock: Clock, events_json: bytes, books_json: bytes) -> bytes:
    parts = (seq, encode(clock), events_json, books_json)
    return b'{"type":"events","seq":%d,"clock":%b,"events":%b,"books":%b}' % parts


def answer(ref: Ref, fields: bytes) -> bytes:
    return b'{"type":"answer","ref":%b,%b}' % (encode(ref), fields)


def error(ref: Ref, cause: Error) -> bytes:
    return b'{"type":"error","ref":%b,%b' % (encode(ref), encode(cause)[1:])


def farewell(cause: Error) -> bytes:
    return b'{"type":"error",%b' % encode(cause)[1:]


def heartbeat(clock: Clock) -> bytes:
    return encode({"type": "heartbeat", "clock": clock})
