"""The frames that come down the stream. Whatever a later venue adds to them is passed over."""

from datetime import datetime
from itertools import accumulate, pairwise

import msgspec

from flexengine.core.codec import EVENTS, decode_events
from flexengine.core.events import Event
from flexengine.core.setup import Role
from flexengine.core.views import BookView, OrderView, PositionView, ProductView

_NO_EVENTS = msgspec.Raw(b"[]")
_ANSWER = b'{"type":"answer"'
_EVENTS_KEY = b'"events":'


class _VenueTime(msgspec.Struct):
    now: datetime


class _Me(msgspec.Struct):
    account: str
    role: Role


class _Tagged(msgspec.Struct):
    type: str


class Frame(msgspec.Struct):
    """Any frame. Each `type` fills some of the fields."""

    type: str
    seq: int = 0
    history: str | None = None
    ref: int | None = None
    clock: _VenueTime | None = None
    events: msgspec.Raw = _NO_EVENTS
    counts: list[int] = []
    books: list[BookView] = []
    me: _Me | None = None
    products: list[ProductView] = []
    orders: list[OrderView] = []
    positions: list[PositionView] = []
    error: str = ""
    message: str = ""
    retry_after: float = 1


_decode_frame = msgspec.json.Decoder(Frame).decode
_decode_list = msgspec.json.Decoder(list[msgspec.Raw]).decode
_decode_tag = msgspec.json.Decoder(_Tagged).decode


class FrameDecoder:
    """Decodes one connection's frames, and their events.

    An answer usually repeats the events of the frame before it, and they are not read again.
    """

    def __init__(self) -> None:
        self._encoded = _NO_EVENTS
        self._decoded: list[Event] = []

    def frame(self, data: bytes) -> Frame:
        if data.startswith(_ANSWER):
            start = data.find(_EVENTS_KEY) + len(_EVENTS_KEY)
            if data.startswith(self._encoded, start):
                frame = _decode_frame(data[:start] + b"[]" + data[start + len(self._encoded) :])
                frame.events = self._encoded
                return frame
        return _decode_frame(data)

    def events(self, frame: Frame) -> list[Event]:
        if frame.events == _NO_EVENTS:
            return []
        if frame.events != self._encoded:
            self._encoded, self._decoded = frame.events, decode_known_events(frame.events)
        return self._decoded

    def answers(self, frame: Frame) -> list[list[Event]]:
        """Each command's events."""
        events = self.events(frame)
        spans = pairwise(accumulate(frame.counts, initial=0))
        if len(events) == sum(frame.counts):
            return [events[start:end] for start, end in spans]
        encoded = _decode_list(frame.events)
        return [_known(encoded[start:end]) for start, end in spans]


def decode_known_events(encoded: msgspec.Raw) -> list[Event]:
    """A list of events, less those of any type that this release does not know."""
    try:
        events: list[Event] = decode_events(encoded)
    except msgspec.ValidationError:
        return _known(_decode_list(encoded))
    return events


def _known(events: list[msgspec.Raw]) -> list[Event]:
    classes = ((EVENTS.get(_decode_tag(event).type), event) for event in events)
    return [msgspec.json.decode(event, type=cls) for cls, event in classes if cls]
