"""Periodic snapshots, which keep a restart short without holding up trading.

A large state is written out by a forked copy of the process, so the pause is only the fork.
"""

import asyncio
import gc
import os
import signal
import sys
import time
import warnings
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from flexengine.core.engine import Engine
from flexengine.journal.records import Record, Snapshot
from flexengine.journal.store import Journal
from flexengine.logs import get_logger
from flexengine.venue.metrics import Metrics

# In records, commands and events: replaying each costs about the same.
SNAPSHOT_EVERY = 200_000
# Larger states are saved less often, so that snapshots stay a small share of all that is written.
_LARGE_PACKED_BYTES = 32 * 1024 * 1024
# Until this many events, the state is too small to be worth a fork.
_FEW_EVENTS = 5_000
CHILD_SECONDS = 300

_log = get_logger(__name__)


class SnapshotWriter:
    """Counts what a restart would have to replay, and saves the state when that is enough."""

    def __init__(self, journal: Journal, metrics: Metrics, every: int, behind: int) -> None:
        self._journal = journal
        self._metrics = metrics
        self._every = self._due_at = every
        self._behind = behind
        self._task: asyncio.Task[None] | None = None

    def consider(self, engine: Engine, record: Record, size: int, written: Awaitable[None]) -> None:
        """The engine is as the record leaves it. The snapshot is saved once that is written."""
        self._behind += 1 + size
        if self._behind < self._due_at or not (self._task is None or self._task.done()):
            return
        self._behind, began = 0, time.monotonic()
        try:
            state = _capture(engine, record)
        except Exception as error:
            _log.error("snapshot_failed", record=record.number, cause=repr(error))
            return
        self._metrics.pause.observe(time.monotonic() - began)
        self._task = asyncio.create_task(self._save_later(record, state, written))

    async def take_last(self, engine: Engine, record: Record) -> None:
        await self.cancel()
        await self._save(await _packed(record, engine.snapshot(), at_stop=True))

    async def cancel(self) -> None:
        if self._task is not None:
            # A task that has not begun would never end its child.
            await asyncio.sleep(0)
            self._task.cancel()
            await asyncio.wait([self._task])

    async def _save_later(
        self, record: Record, state: "bytes | _Child", written: Awaitable[None]
    ) -> None:
        try:
            if isinstance(state, bytes):
                snapshot = await _packed(record, state, at_stop=False)
            else:
                snapshot = Snapshot(record.number, await state.output(), at_stop=False)
            await asyncio.shield(written)
            await self._save(snapshot)
        except Exception as error:
            # Nothing is lost: a restart replays more.
            _log.error("snapshot_failed", record=record.number, cause=str(error))

    async def _save(self, snapshot: Snapshot) -> None:
        self._due_at = self._every * max(1, len(snapshot.data) // _LARGE_PACKED_BYTES)
        await self._journal.save_snapshot(snapshot)
        _log.debug("snapshot_saved", record=snapshot.record, bytes=len(snapshot.data))


async def _packed(record: Record, state: bytes, *, at_stop: bool) -> Snapshot:
    return await asyncio.to_thread(Snapshot.pack, record, state, at_stop=at_stop)


def _capture(engine: Engine, record: Record) -> "bytes | _Child":
    # Only on Linux is it safe to fork a process with threads and carry on in the child.
    if sys.platform == "linux" and engine.seq > _FEW_EVENTS:
        try:
            return _Child(lambda: Snapshot.pack(record, engine.snapshot()).data)
        except OSError as error:
            _log.warning("fork_failed", cause=str(error))
    return engine.snapshot()


class _Child:
    def __init__(self, make: Callable[[], bytes]) -> None:
        self._pipe, writing = os.pipe()
        try:
            with warnings.catch_warnings():
                # The child takes no lock that another thread could have been holding.
                warnings.simplefilter("ignore", DeprecationWarning)
                self._pid = os.fork()
            if self._pid == 0:
                _write_and_exit(make, writing)
        except OSError:
            os.close(self._pipe)
            raise
        finally:
            os.close(writing)

    async def output(self) -> bytes:
        reading = asyncio.ensure_future(asyncio.to_thread(self._read))
        try:
            return await asyncio.shield(reading)
        except asyncio.CancelledError:
            os.kill(self._pid, signal.SIGKILL)
            await asyncio.gather(reading, return_exceptions=True)
            raise
        finally:
            os.waitpid(self._pid, 0)  # noqa: ASYNC222 (it has ended by now)

    def _read(self) -> bytes:
        with os.fdopen(self._pipe, "rb") as pipe:
            size, data = int.from_bytes(pipe.read(8)), pipe.read()
        # It is left to be reaped on the event loop, so its id is never another's when killed.
        os.waitid(os.P_PID, self._pid, os.WEXITED | os.WNOWAIT)
        if not data or len(data) != size:
            raise OSError("the process that was writing the snapshot ended early")
        return data


def _write_and_exit(make: Callable[[], bytes], pipe: int) -> NoReturn:
    try:
        gc.disable()
        # Ctrl-C reaches the whole group, and the venue's handlers would wake a loop that is gone.
        signal.pthread_sigmask(signal.SIG_SETMASK, {signal.SIGINT, signal.SIGTERM})
        # One that hung would hold up every later snapshot.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(CHILD_SECONDS)
        # If memory runs out, the system should end this process and not the venue.
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_bytes(b"1000")
        # It must not keep the venue's sockets open, should the venue die first.
        os.closerange(0, pipe)
        os.closerange(pipe + 1, os.sysconf("SC_OPEN_MAX"))
        state = make()
        with os.fdopen(pipe, "wb") as output:
            output.write(len(state).to_bytes(8))
            output.write(state)
    finally:
        os._exit(0)
