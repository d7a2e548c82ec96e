"""What has happened, read from the journal and never recomputed."""

from bisect import bisect_left, bisect_right
from collections.abc import AsyncGenerator, Collection
from contextlib import aclosing
from datetime import date
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from flexengine.contracts.times import DAY, at
from flexengine.core.codec import EVENTS, encode
from flexengine.core.events import Event
from flexengine.journal.index import EventIndex, Selection
from flexengine.journal.records import Record, microseconds
from flexengine.journal.store import Journal
from flexengine.venue.publishing.audience import MARKET_EVENTS, Audience

__all__ = ["Search"]

_seq = attrgetter("seq")
_MARKET_TYPES = frozenset(name for name, kind in EVENTS.items() if kind in MARKET_EVENTS)


class Search(NamedTuple):
    """Which events to find. A field that is left empty narrows nothing."""

    # Both are exclusive.
    after: int = 0
    before: int | None = None
    day: date | None = None
    types: Collection[str] = ()
    # Each word must be in the event as it is shown, in any letter case.
    text: str = ""
    newest_first: bool = False
    strategies: bool = False
    # Only the events to which one of these is a party, if the reader may see its affairs.
    accounts: Collection[str] = ()


async def scan(
    journal: Journal, index: EventIndex, head: Record, audience: Audience, search: Search
) -> AsyncGenerator[list[Event], None]:
    """The matching events up to `head`, a page at a time. A page may have none."""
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
    words = [_as_json(word) for word in search.text.split()]
    pages = index.search(
        _selection(audience, search),
        # One record early: were that one damaged, it could have led `find` to skip events.
        max(first - 1, 1),
        last,
        backwards=search.newest_first,
        keep=partial(_has_words, words) if words else None,
    )
    async with aclosing(pages):
        async for page in pages:
            found = [event for event in page if low < event.seq <= high]
            if search.day is not None:
                found = [event for event in found if event.time.date() == search.day]
            found = audience.events(found)
            # Words are looked for in what the audience sees, so a search gives nothing away.
            yield [event for event in found if _has_words(words, encode(event))] if words else found


def between(events: list[Event], low: int, high: int) -> list[Event]:
    """Those after the `seq` low, up to and including high."""
    return events[bisect_left(events, low + 1, key=_seq) : bisect_right(events, high, key=_seq)]


def _selection(audience: Audience, search: Search) -> Selection:
    """No less than the audience may see of the search, so that the index reads little else."""
    types = frozenset(search.types or EVENTS)
    if search.accounts:
        return Selection(frozenset(), frozenset(filter(audience.sees, search.accounts)), types)
    if audience.everything:
        return Selection(types)
    return Selection(types & _MARKET_TYPES, audience.names | audience.owners, types)


def _as_json(word: str) -> bytes:
    return encode(word.encode(errors="replace").decode())[1:-1].lower()


def _has_words(words: list[bytes], json: bytes) -> bool:
    lowered = json.lower()
    return all(word in lowered for word in words)
