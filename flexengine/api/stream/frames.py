"""The frames that go down a stream. The frequent ones are joined from encoded bytes."""

import asyncio

from msgspec.structs import asdict

from flexengine.api.context import ClockState, Me
from flexengine.api.errors import Error
from flexengine.api.stream.requests import Ref
from flexengine.core.codec import encode
from flexengine.core.events import Event
from flexengine.venue.publishing.audience import Snapshot

# Encoding this many rows of a snapshot takes about a millisecond.
_ROWS_AT_ONCE = 1_000


async def snapshot(state: Snapshot, clock: ClockState, me: Me, history: str) -> bytes:
    """It is encoded in slices, so that a large one does not hold up trading."""
    parts = [encode({"type": "snapshot", "history": history, "clock": clock, "me": me})[:-1]]
    for name, value in asdict(state).items():
        encoded = await _encode_rows(value) if isinstance(value, list) else encode(value)
        parts += b',"%b":' % name.encode(), encoded
    return b"".join([*parts, b"}"])


async def _encode_rows(rows: list[object]) -> bytes:
    slices = []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        if start:
            await asyncio.sleep(0)
        slices.append(encode(rows[start : start + _ROWS_AT_ONCE])[1:-1])
    return b"[%b]" % b",".join(slices)


def missed_events(missed: list[Event], clock: ClockState, history: str) -> bytes:
    fields = {"seq": missed[-1].seq, "history": history, "clock": clock, "events": missed}
    return encode({"type": "events", **fields, "books": []})


def events(seq: int, clock: ClockState, events_json: bytes, books_json: bytes) -> bytes:
    parts = (seq, encode(clock), events_json, books_json)
    return b'{"type":"events","seq":%d,"clock":%b,"events":%b,"books":%b}' % parts


def answer(ref: Ref, fields: bytes) -> bytes:
    return b'{"type":"answer","ref":%b,%b}' % (encode(ref), fields)


def error(ref: Ref, cause: Error) -> bytes:
    return b'{"type":"error","ref":%b,%b' % (encode(ref), encode(cause)[1:])


def close_frame(cause: Error) -> bytes:
    return b'{"type":"error",%b' % encode(cause)[1:]


def heartbeat(clock: ClockState) -> bytes:
    return encode({"type": "heartbeat", "clock": clock})
