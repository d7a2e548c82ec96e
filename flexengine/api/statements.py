"""Keeps a venue's statements up with its journal, so that a request reads only what is new.

The last few days are in memory. An earlier day is worked out again from the checkpoint before it.
Nothing here is stored: after a start, the first request reads the trades and marks once.
"""

import asyncio
import datetime as dt
from collections.abc import AsyncIterator, Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing
from itertools import groupby
from typing import TypeVar

from sortedcontainers import SortedDict

from flexengine.core.events import Event
from flexengine.core.setup import VENUE
from flexengine.files.statements import CORRECTION_TYPES, EVENT_TYPES, Statements
from flexengine.venue.publishing.history import Search
from flexengine.venue.venue import Venue

# A trade can be busted until its clearing run, which may be the next morning.
_OPEN_TO_BUSTS = dt.timedelta(days=2)
# The engine corrects a day's marks for 45 days.
_OPEN_TO_MARKS = dt.timedelta(days=50)
_CHECKPOINT_EVERY = dt.timedelta(days=7)
_MAX_CHECKPOINTS = 60

# One thread: more would take the interpreter from the venue.
_WORKER = ThreadPoolExecutor(1, "flexengine-statement")

_T = TypeVar("_T")


class StatementCache:
    """One venue's recent statements, and the checkpoints from which older ones are made."""

    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._lock = asyncio.Lock()
        self._recent = Statements(())
        self._recent_from = dt.date.min
        self._seq = 0
        # For each day with events, the `seq` of the last event that was taken before it.
        self._day_starts: SortedDict[dt.date, int] = SortedDict()
        self._checkpoints = SortedDict({dt.date.min: Statements(())})

    async def read(self, first: dt.date, last: dt.date, look: Callable[[Statements], _T]) -> _T:
        """Runs `look`, off the event loop, on statements that cover these days."""
        async with self._lock:
            # The worker changes the cache, so a caller that gives up must not cut it short.
            await _uncancelled(asyncio.create_task(self._catch_up()))
            if first >= self._recent_from:
                return await _in_worker(look, self._recent)
            day, checkpoint = self._checkpoints.peekitem(self._checkpoints.bisect_right(first) - 1)
            searches = self._searches(day, last)
        statements = await _in_worker(checkpoint.copy_before, day)
        statements.add_products(self._venue.engine.setup.products)
        for search in searches:
            async for page in self._pages(search):
                await _in_worker(_add_from, statements, page, first)
        return await _in_worker(look, statements)

    async def _catch_up(self) -> None:
        self._recent.add_products(self._venue.engine.setup.products)
        head = self._venue.seq
        async for page in self._pages(_search(EVENT_TYPES, self._seq, head)):
            await _in_worker(self._add, page)
        self._seq = max(self._seq, head)

    def _add(self, page: list[Event]) -> None:
        for day, events in groupby(page, lambda event: event.time.date()):
            if day not in self._day_starts:
                self._day_starts[day] = self._seq
                self._forget_before(day - _OPEN_TO_BUSTS)
            taken = list(events)
            self._recent.add(taken)
            self._seq = taken[-1].seq

    def _forget_before(self, day: dt.date) -> None:
        self._recent.forget_before(day)
        self._recent_from = day
        if day - self._checkpoints.keys()[-1] >= _CHECKPOINT_EVERY:
            self._checkpoints[day] = self._recent.copy_before(day)
        if len(self._checkpoints) > _MAX_CHECKPOINTS:
            # The older half is thinned, since old days are seldom asked for.
            for old in self._checkpoints.keys()[1 : _MAX_CHECKPOINTS // 2 : 2]:
                del self._checkpoints[old]

    def _searches(self, first: dt.date, last: dt.date) -> list[Search]:
        """The events of these days, and then the later ones that can restate them."""
        days = (first, last + _OPEN_TO_BUSTS, last + _OPEN_TO_MARKS)
        start, busts_end, marks_end = map(self._seq_before, days)
        return [
            _search(EVENT_TYPES, start, busts_end),
            _search(CORRECTION_TYPES, busts_end, marks_end),
            _search(set(CORRECTION_TYPES) - {"series_marked"}, marks_end, self._seq),
        ]

    def _seq_before(self, day: dt.date) -> int:
        later = next(self._day_starts.irange(day), None)
        return self._seq if later is None else self._day_starts[later]

    async def _pages(self, search: Search) -> AsyncIterator[list[Event]]:
        async with aclosing(self._venue.scan(VENUE, search)) as pages:
            async for page in pages:
                if page:
                    yield page


def _search(types: Collection[str], after: int, last: int) -> Search:
    return Search(after=after, before=last + 1, types=types)


def _add_from(statements: Statements, page: list[Event], first: dt.date) -> None:
    """Forgets as it goes whatever is before `first`, so that a long replay stays small."""
    statements.add(page)
    if page[0].time.date() < min(page[-1].time.date(), first):
        statements.forget_before(min(page[-1].time.date() - _OPEN_TO_BUSTS, first))


async def _in_worker(work: Callable[..., _T], *arguments: object) -> _T:
    return await asyncio.get_running_loop().run_in_executor(_WORKER, work, *arguments)


async def _uncancelled(task: "asyncio.Task[None]") -> None:
    try:
        await asyncio.shield(task)
    finally:
        await asyncio.wait([task])
