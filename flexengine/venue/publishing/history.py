"""What has happened, read from the journal and never recomputed."""

from bisect import bisect_left, bisect_right
from collections.abc import AsyncGenerator, AsyncIterator, Collection
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from flexengine.contracts.times import DAY, at
from flexengine.core.codec import decode_events, encode
from flexengine.core.events import Event
from flexengine.journal.records import Record, microseconds, missing
from flexengine.journal.store import Journal
from flexengine.venue.publishing.audience import MARKET_EVENTS, Audience

__all__ = ["Search"]

_seq = attrgetter("seq")
_MARKET_TYPES = [str(kind.__struct_config__.tag) for kind in MARKET_EVENTS]
# Past this, looking for each name in a record's bytes costs more than decoding it.
_MOST_NAMES = 50


class Search(NamedTuple):
    """`after` and `before` are exclusive. Each word of `text` must be in the event as shown."""

    after: int = 0
    before: int | None = None
    day: date | None = None
    types: Collection[str] = ()
    text: str = ""
    newest_first: bool = False


async def scan(
    journal: Journal, head: Record, audience: Audience, search: Search
) -> AsyncGenerator[list[Event], None]:
    """The matching events up to `head`, a page of records at a time. A page may have none."""
    low = search.after
    high = head.seq if search.before is None else min(head.seq, search.before - 1)
    if low >= high:
        return
    first = await journal.find("seq", low + 1)
    last = head.number if high == head.seq else await journal.find("seq", high)
    if search.day is not None:
        day = min(max(search.day, date(1970, 1, 1)), head.time.date() + DAY)
        first = max(first, await journal.find("microseconds", microseconds(at(day))))
        last = min(last, await journal.find("microseconds", microseconds(at(day + DAY))))
    sieve = _Sieve(audience, search)
    # One record early: were that one damaged, it could have led `find` to skip events.
    async for page in _pages(journal, max(first - 1, 1), last, search.newest_first):
        found = [event for record in page for event in sieve.events(record, low, high)]
        yield sorted(found, key=_seq, reverse=True) if search.newest_first else found


class _Sieve:
    def __init__(self, audience: Audience, search: Search) -> None:
        self._audience = audience
        self._search = search
        self._words = [
            encode(word.encode(errors="replace").decode())[1:-1].lower()
            for word in search.text.split()
        ]
        names = {*audience.names, *audience.owners}
        sees_much = audience.everything or len(names) > _MOST_NAMES
        # A record with none of these in its bytes need not be decoded.
        clues = search.types or ([] if sees_much else [*names, *_MARKET_TYPES])
        self._clues = [encode(clue) for clue in clues]

    def events(self, record: Record, low: int, high: int) -> list[Event]:
        search = self._search
        if self._clues and not any(clue in record.events for clue in self._clues):
            return []
        if not self._has_words(record.events):
            return []
        found = between(decode_events(record.events), low, high)
        if search.day is not None:
            found = [event for event in found if event.time.date() == search.day]
        if search.types:
            found = [event for event in found if event.type in search.types]
        found = self._audience.events(found)
        # Words are looked for in what the audience sees, so a search gives nothing away.
        return [e for e in found if self._has_words(encode(e))] if self._words else found

    def _has_words(self, json: bytes) -> bool:
        lowered = json.lower() if self._words else json
        return all(word in lowered for word in self._words)


async def _pages(
    journal: Journal, first: int, last: int, backwards: bool
) -> AsyncIterator[list[Record]]:
    while first <= last:
        page = await journal.read(first, last, backwards=backwards)
        if not page:
            raise missing(first)
        for record in page:
            expected = last if backwards else first
            if record.number != expected:
                raise missing(expected)
            record.check()
            first, last = (first, last - 1) if backwards else (first + 1, last)
        yield page


def between(events: list[Event], low: int, high: int) -> list[Event]:
    """Those after the `seq` low, up to and including high."""
    return events[bisect_left(events, low + 1, key=_seq) : bisect_right(events, high, key=_seq)]
