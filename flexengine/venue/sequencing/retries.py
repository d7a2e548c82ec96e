"""A retry gets its first answer, which is looked up in the journal.

Each account's look-ups run one at a time and count against its queue, so a flood of retries
holds up nobody else.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from itertools import chain

from msgspec import DecodeError

from flexengine.core.codec import decode_events
from flexengine.core.events import Event, Repeated
from flexengine.journal.records import JournalError
from flexengine.journal.store import Journal
from flexengine.logs import get_logger
from flexengine.venue.errors import Unavailable
from flexengine.venue.publishing.history import between
from flexengine.venue.sequencing.submission import Submission, settle

_NOT_FOUND = "the first answer could not be read from the journal; try again"

_log = get_logger(__name__)


class Retries:
    """Owns the submissions that have run, but hold a retry whose first answer is still to find."""

    def __init__(self, journal: Journal, count_waiting: Callable[[str, int], None]) -> None:
        self._journal = journal
        self._count_waiting = count_waiting
        self._queues: dict[str, deque[Submission]] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        # The events of the record last read: retries mostly come in their first order.
        self._known: list[Event] = []

    def answer(self, submission: Submission) -> None:
        """Its batch must be durable."""
        account = submission.sender
        if account not in self._queues:
            self._queues[account] = deque()
            task = asyncio.create_task(self._work_through(account))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
        self._queues[account].append(submission)
        self._count_waiting(account, len(submission.commands))

    async def finish(self) -> None:
        await asyncio.gather(*self._tasks, return_exceptions=True)

    def abandon(self) -> None:
        for submission in chain(*self._queues.values()):
            settle(submission.future, Unavailable(_NOT_FOUND))
        for task in self._tasks:
            task.cancel()

    async def _work_through(self, account: str) -> None:
        queue = self._queues[account]
        while queue:
            submission = queue[0]
            try:
                submission.answer(await self._first_answers(submission.results))
            except (JournalError, DecodeError) as error:
                _log.error("history_failed", cause=str(error))
                settle(submission.future, Unavailable(_NOT_FOUND))
            queue.popleft()
            self._count_waiting(account, -len(submission.commands))
            await asyncio.sleep(0)
        del self._queues[account]

    async def _first_answers(self, results: list[list[Event]]) -> list[list[Event]]:
        found = list(results)
        retries = [(r[0], n) for n, r in enumerate(results) if r and isinstance(r[0], Repeated)]
        for retry, place in sorted(retries, key=lambda pair: pair[0].first):
            found[place] = await self._events(retry.first, retry.last)
        return found

    async def _events(self, first: int, last: int) -> list[Event]:
        known = self._known
        if first <= last and not (known and known[0].seq <= first <= known[-1].seq):
            # A command's events are all in one record.
            record = await self._journal.record(await self._journal.find("seq", first))
            known = self._known = decode_events(record.events)
        found = between(known, first - 1, last)
        if len(found) < last + 1 - first:
            raise JournalError(
                f"the events from seq {first} to {last} are not where they should be"
            )
        return found
