"""What comes down the stream. Whatever a later venue adds to it is passed over."""

from datetime import datetime

import msgspec

from flexengine.core.codec import EVENTS, decode_events
from flexengine.core.events import Event
from flexengine.core.setup import Role
from flexengine.core.views import BookView, OrderView, PositionView, ProductView

_NO_EVENTS = msgspec.Raw(b"[]")


class _Clock(msgspec.Struct):
    now: datetime


class _Me(msgspec.Struct):
    account: str
    role: Role


class _Tagged(msgspec.Struct):
    type: str


class Frame(msgspec.Struct):
    """Each `type` fills some of the fields."""

    type: str
    seq: int = 0
    ref: int | None = None
    clock: _Clock | None = None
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

    def all_events(self) -> list[Event]:
        try:
            events: list[Event] = decode_events(self.events)
        except msgspec.ValidationError:
            return _known(_decode_list(self.events))
        return events

    def answers(self) -> list[list[Event]]:
        """Each command's events."""
        events, start, answers = _decode_list(self.events), 0, []
        for count in self.counts:
            answers.append(_known(events[start : start + count]))
            start += count
        return answers


decode_frame = msgspec.json.Decoder(Frame).decode
_decode_list = msgspec.json.Decoder(list[msgspec.Raw]).decode
_decode_tag = msgspec.json.Decoder(_Tagged).decode


def _known(events: list[msgspec.Raw]) -> list[Event]:
    classes = ((EVENTS.get(_decode_tag(event).type), event) for event in events)
    return [msgspec.json.decode(event, type=cls) for cls, event in classes if cls]
