"""The leader's index: it follows each commit, stores full segments, and answers searches."""

import asyncio
import time
from collections import defaultdict, deque
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from msgspec import DecodeError

from flexengine.core.codec import decode_events
from flexengine.core.events import Event
from flexengine.journal.index import segments
from flexengine.journal.index.segments import Copy, Posting, Segment, Selection
from flexengine.journal.records import JournalError, Record
from flexengine.journal.store import Changes, Journal
from flexengine.logs import get_logger

# Postings are read for this many records, then for twice as many, so a first page comes soon.
_FIRST_WINDOW = 16_384

# The first and last of a run of records.
_Run = tuple[int, int]

_log = get_logger(__name__)


class _Hits(NamedTuple):
    """What a search must look at in one segment."""

    copies: list[Copy]
    runs: list[_Run]


class EventIndex:
    """One for each term as leader. A search reads the records that it has not yet indexed."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        # The newest durable record.
        self._head = 0
        # The segments that are not stored yet, of which the last is still growing. There are none
        # until the journal has said where the stored ones end.
        self._unstored: deque[Segment] = deque()
        self._task: asyncio.Task[None] | None = None
        self._is_stopped = False

    def add(self, record: Record, events: Sequence[Event]) -> None:
        """Call it for each record, with its events, once the record is durable."""
        self._head = record.number
        if self._is_stopped:
            return
        self._extend(record, events)
        if self._task is None and not self._is_up_to_date:
            self._task = asyncio.create_task(self._maintain())

    async def wait_idle(self) -> None:
        """Returns once every record is indexed and every full segment is stored."""
        if self._task is not None:
            await asyncio.wait([self._task])

    async def close(self) -> None:
        """What is not stored is indexed again by the next leader."""
        self._is_stopped = True
        if self._task is not None:
            self._task.cancel()
        await self.wait_idle()

    async def search(
        self,
        selection: Selection,
        first: int,
        last: int,
        *,
        backwards: bool = False,
        keep: Callable[[bytes], bool] | None = None,
    ) -> AsyncGenerator[list[Event], None]:
        """Pages of the selected events in the records `first` to `last`. A page may be empty.

        `keep` may rule out a record by the JSON of its events, which saves decoding it.
        """
        async for hits in self._hits(selection, first, last, backwards):
            for part in _in_order(hits, first, last, backwards):
                if isinstance(part, list):
                    yield _select(selection, part, backwards)
                    continue
                async for page in self._journal.checked_pages(*part, backwards=backwards):
                    kept = [each for each in page if keep is None or keep(each.events)]
                    decoded = (decode_events(each.events) for each in kept)
                    yield [e for events in decoded for e in _select(selection, events, backwards)]

    async def _hits(
        self, selection: Selection, first: int, last: int, backwards: bool
    ) -> AsyncIterator[_Hits]:
        if selection.needs_every_record:
            yield _Hits([], [(first, last)])
            return
        if self._unstored:
            stored, indexed = self._unstored[0].first - 1, self._unstored[-1].last
            # Taken now, since these segments may grow, or be stored, while the search waits.
            recent = [_hits_in_memory(segment, selection) for segment in self._unstored]
        else:
            stored = indexed = await segments.read_end(self._journal)
            recent = []
        recent.append(_Hits([], [(indexed + 1, last)]))
        if backwards:
            for hits in reversed(recent):
                yield hits
        # A segment is filed under its last record, which may be later than `last`.
        for window in _windows(first, min(stored, last + segments.MAX_RECORDS), backwards):
            found: defaultdict[int, list[Posting]] = defaultdict(list)
            for term in selection.terms:
                postings = await segments.read_postings(self._journal, term, *window)
                for segment, posting in postings.items():
                    found[segment].append(posting)
            final = min((segment for segment in found if segment >= last), default=last)
            for segment in sorted((each for each in found if each <= final), reverse=backwards):
                copies = []
                for block in _blocks(found[segment]):
                    copies += await segments.read_block(self._journal, segment, block)
                yield _Hits(copies, _runs(found[segment], selection))
        if not backwards:
            for hits in recent:
                yield hits

    @property
    def _is_up_to_date(self) -> bool:
        return len(self._unstored) == 1 and self._unstored[0].last >= self._head

    def _extend(self, record: Record, events: Sequence[Event]) -> None:
        if self._unstored and (segment := self._unstored[-1]).last + 1 == record.number:
            segment.add(record, events)
            if segment.is_full:
                self._unstored.append(Segment(record.number))

    async def _maintain(self) -> None:
        try:
            if not self._unstored:
                self._unstored.append(Segment(await segments.read_end(self._journal)))
            while not self._is_up_to_date:
                if len(self._unstored) > 1:
                    await self._store_oldest()
                else:
                    await self._index_a_page()
        except (JournalError, DecodeError) as error:
            self._is_stopped = True
            _log.error("indexing_stopped", journal=self._journal.name, cause=str(error))
        finally:
            self._task = None

    async def _store_oldest(self) -> None:
        changes = Changes()
        for key, row in self._unstored[0].rows():
            changes.put(key, row)
            await asyncio.sleep(0)
        await self._journal.append([], changes)
        self._unstored.popleft()

    async def _index_a_page(self) -> None:
        """For records of earlier terms and releases. It leaves trading at least half the time."""
        page = await self._journal.checked_page(self._unstored[-1].last + 1, self._head)
        began = time.thread_time()
        for record in page:
            self._extend(record, decode_events(record.events))
        if not self._is_up_to_date:
            await asyncio.sleep(time.thread_time() - began)


def _hits_in_memory(segment: Segment, selection: Selection) -> _Hits:
    postings = [segment.postings[term] for term in selection.terms if term in segment.postings]
    copies = [copy for block in _blocks(postings) for copy in segment.block(block)]
    return _Hits(copies, _runs(postings, selection))


def _blocks(postings: Iterable[Posting]) -> list[int]:
    return sorted({block for posting in postings for block in posting.blocks})


def _runs(postings: Iterable[Posting], selection: Selection) -> list[_Run]:
    """In order, with those that touch or overlap joined."""
    joined: list[_Run] = []
    if selection.needs_records:
        for first, last in sorted(run for posting in postings for run in posting.runs):
            if joined and first <= joined[-1][1] + 1:
                joined[-1] = joined[-1][0], max(joined[-1][1], last)
            else:
                joined.append((first, last))
    return joined


def _in_order(hits: _Hits, first: int, last: int, backwards: bool) -> list[_Run | list[Event]]:
    """The runs of records to read within the range, and between them the copied events."""
    copies = deque(copy for copy in hits.copies if first <= copy[0] <= last)

    def copies_up_to(record: int) -> list[Event]:
        taken = []
        while copies and copies[0][0] <= record:
            taken.append(copies.popleft()[1])
        return taken

    parts: list[_Run | list[Event]] = []
    for low, high in hits.runs:
        if max(low, first) <= min(high, last):
            parts += copies_up_to(low - 1), (max(low, first), min(high, last))
            # The records hold these too.
            copies_up_to(high)
    parts.append(copies_up_to(last))
    return [part for part in (reversed(parts) if backwards else parts) if part]


def _select(selection: Selection, events: list[Event], backwards: bool) -> list[Event]:
    return list(filter(selection.matches, reversed(events) if backwards else events))


def _windows(low: int, high: int, backwards: bool) -> Iterator[_Run]:
    size = _FIRST_WINDOW
    while low <= high:
        if backwards:
            yield max(low, high - size + 1), high
            high -= size
        else:
            yield low, min(high, low + size - 1)
            low += size
        size *= 2
