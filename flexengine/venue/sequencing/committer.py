"""Writes sealed batches to the journal, one at a time, and snapshots of the engine beside them."""

import asyncio
import time
from collections.abc import Callable
from functools import partial

from flexengine.core.engine import Engine
from flexengine.journal.index import EventIndex
from flexengine.journal.records import Record
from flexengine.journal.recovery import Replica
from flexengine.journal.store import Journal
from flexengine.venue.metrics import Metrics
from flexengine.venue.sequencing.batch import Batch
from flexengine.venue.sequencing.snapshots import SnapshotWriter


class Committer:
    """Owns the journal's head, its index, and the write in progress."""

    def __init__(
        self, journal: Journal, metrics: Metrics, replica: Replica, snapshot_every: int
    ) -> None:
        # The last durable record.
        self.head = replica.head
        self.index = EventIndex(journal)
        self._journal = journal
        self._metrics = metrics
        self._snapshots = SnapshotWriter(journal, metrics, snapshot_every, replica.replayed)
        self._writing: asyncio.Future[None] | None = None

    def write(
        self, batch: Batch, engine: Engine, then: Callable[[BaseException | None], None]
    ) -> None:
        """The engine is as the batch leaves it. `then` gets None once that is durable."""
        record = batch.record_after(self.head)
        self._writing = asyncio.ensure_future(self._journal.append([record], batch.changes))
        self._writing.add_done_callback(
            partial(self._written, batch, record, time.monotonic(), then)
        )
        self._snapshots.consider(engine, record, batch.size, self._writing)

    async def settled(self) -> None:
        """Returns once no write is in progress, however the last one ended."""
        if self._writing is not None:
            await asyncio.wait([self._writing])

    async def write_last_snapshot(self, engine: Engine) -> None:
        await self._snapshots.take_last(engine, self.head)

    async def close(self) -> None:
        await self.settled()
        await self._snapshots.cancel()
        await self.index.close()

    def _written(
        self,
        batch: Batch,
        record: Record,
        began: float,
        then: Callable[[BaseException | None], None],
        writing: "asyncio.Future[None]",
    ) -> None:
        error = asyncio.CancelledError() if writing.cancelled() else writing.exception()
        if error is not None:
            then(error)
            return
        self.head = record
        then(None)
        # Behind the answers' callbacks, so that it delays none of them.
        writing.get_loop().call_soon(self._tidy, batch, record, time.monotonic() - began)

    def _tidy(self, batch: Batch, record: Record, seconds: float) -> None:
        self._metrics.committed(batch.commands, record, seconds)
        self.index.add(record, batch.events)
