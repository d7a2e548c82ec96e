"""A SQLite connection and the one thread that uses it.

An executor would do, but its locks and second future cost about as much as a small commit.
"""

import asyncio
import os
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from flexengine.journal.store import Interrupted

_BUSY_SECONDS = 5
_NO_LOCKS = "win32-none" if os.name == "nt" else "unix-none"

_T = TypeVar("_T")
# With no function, it is the last: the connection is closed.
_Job = tuple[Callable[..., Any] | None, tuple[object, ...], "asyncio.Future[Any]"]


def connect(path: Path, *, durable: bool = True) -> sqlite3.Connection:
    """Each statement commits by itself, unless a transaction is begun."""
    flags = "" if is_writable(path) else _read_only_flags(path)
    uri = f"{path.absolute().as_uri()}?{flags}"
    db = sqlite3.connect(uri, uri=True, timeout=_BUSY_SECONDS, isolation_level=None)
    try:
        if _NO_LOCKS in flags:
            # SQLite then indexes the write-ahead log in memory, and needs no `-shm` file.
            db.execute("PRAGMA locking_mode = EXCLUSIVE")
        db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
        # On macOS, a plain fsync leaves the data in the drive's cache.
        db.execute("PRAGMA fullfsync = ON")
    except sqlite3.Error:
        db.close()
        raise
    return db


def is_writable(path: Path) -> bool:
    """SQLite makes files beside a database even to read it, so the folder counts too."""
    return os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)


def _read_only_flags(path: Path) -> str:
    if not Path(f"{path}-wal").exists():
        return "immutable=1"
    # With both files there, a venue may be running, and its locks must be respected.
    return "mode=ro" if Path(f"{path}-shm").exists() else f"mode=ro&vfs={_NO_LOCKS}"


class ConnectionThread:
    """Runs jobs on one connection, in order, off the event loop."""

    def __init__(self, path: Path, *, durable: bool = True) -> None:
        self._path = path
        self._durable = durable
        self._db: sqlite3.Connection | None = None
        self._loop = asyncio.get_running_loop()
        self._jobs: SimpleQueue[_Job] = SimpleQueue()
        Thread(target=self._serve, name="journal", daemon=True).start()

    def run(self, job: Callable[..., _T], *arguments: object) -> "asyncio.Future[_T]":
        """The job is given the connection first. Jobs run in order, even if cancelled."""
        future: asyncio.Future[_T] = self._loop.create_future()
        self._jobs.put((job, arguments, future))
        return future

    async def close(self) -> None:
        closed: asyncio.Future[None] = self._loop.create_future()
        self._jobs.put((None, (), closed))
        await closed

    def _serve(self) -> None:
        while self._do(*self._jobs.get()):
            pass

    def _do(
        self,
        job: Callable[..., Any] | None,
        arguments: tuple[object, ...],
        future: "asyncio.Future[Any]",
    ) -> bool:
        result = None
        failure: Exception | None = None
        try:
            if job is not None:
                self._db = self._db or connect(self._path, durable=self._durable)
                result = job(self._db, *arguments)
            elif self._db is not None:
                self._db.close()
        except (sqlite3.Error, OSError) as error:
            failure = Interrupted(f"{self._path}: {error}")
        except Exception as error:
            failure = error
        # The loop may have been closed under it.
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(_finish, future, result, failure)
        return job is not None


def _finish(future: "asyncio.Future[Any]", result: object, failure: Exception | None) -> None:
    if future.cancelled():
        return
    if failure is None:
        future.set_result(result)
    else:
        future.set_exception(failure)
