"""Applies each change to the venue file while the venue runs, once the file has stopped changing.

A file that is half written is often valid, and would remove every account below the cut. So a
change waits while a process is known to have the file open for writing, and one that could be
such a cut must first stand for `REMOVAL_SECONDS`.
"""

import asyncio
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from flexengine.inputs.problems import InputError
from flexengine.journal.settings_files import SettingsFiles
from flexengine.journal.store import Interrupted
from flexengine.logs import get_logger
from flexengine.server.server import Server
from flexengine.venue.errors import CommandFailed, Unavailable
from flexengine.venue.settings import VenueFile, VenueSettings

POLL_SECONDS = 0.1
REMOVAL_SECONDS = 5.0
# Some programs never close the file, and NFS can report a writer when there is none.
WRITER_SECONDS = 120.0

_log = get_logger(__name__)


class Reloader:
    """It also keeps a copy of the settings in force in the journal, for backups."""

    def __init__(self, server: Server, file: VenueFile) -> None:
        self._server = server
        self._path = file.path
        self._copy = SettingsFiles.read(file.path)
        # The copy that this term as leader has put in the journal.
        self._stored: SettingsFiles | None = None
        # The file's stamp when it was last applied or refused, and at the last look.
        self._handled = self._seen = file.stamp
        self._changed_at = time.monotonic()
        # When a change that is waiting may be applied.
        self._due: float | None = None
        self._is_requested = False

    def request(self) -> None:
        """The operator says that the venue file and its product files are whole: read them now."""
        self._is_requested = True

    async def run(self) -> None:
        """Until it is cancelled."""
        while True:
            await self._store_copy()
            await asyncio.sleep(POLL_SECONDS)
            if not self._is_due():
                continue
            try:
                if not await self._reload():
                    continue
            except (InputError, CommandFailed) as error:
                _log.error("settings_refused", cause=str(error))
            except Unavailable:
                continue
            except Exception:
                # Whatever is in the file, it must not stop trading.
                _log.exception("settings_refused", cause="the venue met a fault of its own")
            self._handled, self._is_requested = self._seen, False

    def _is_due(self) -> bool:
        now, stamp = time.monotonic(), VenueFile.stamp_of(self._path)
        if stamp != self._seen:
            self._seen, self._changed_at, self._due = stamp, now, None
            return False
        if self._is_requested:
            return True
        if stamp == self._handled or now < (self._due or now):
            return False
        return now > self._changed_at + WRITER_SECONDS or not _is_open_for_writing(self._path)

    async def _reload(self) -> bool:
        """False if the change has to wait."""
        settings, copy = await asyncio.to_thread(_read, self._path)
        if VenueFile.stamp_of(self._path) != self._seen:
            return False
        if not (self._due or self._is_requested) and self._could_be_cut_short(settings):
            self._due = time.monotonic() + REMOVAL_SECONDS
            cause = "the file removes an account or a setting, so it may be half written"
            _log.info("settings_waiting", seconds=REMOVAL_SECONDS, cause=cause)
            return False
        await self._server.reconfigure(settings)
        self._copy = copy
        await self._store_copy()
        _log.info("settings_changed", accounts=len(settings.accounts))
        return True

    def _could_be_cut_short(self, new: VenueSettings) -> bool:
        old = self._server.settings
        if old.accounts.keys() - new.accounts.keys():
            return True
        # `flexengine token revoke` renames a whole file into place, and must not be kept waiting.
        is_same_inode = self._seen[:1] == self._handled[:1]
        return is_same_inode and not _keys_set_in(old) <= _keys_set_in(new)

    async def _store_copy(self) -> None:
        if not self._server.venue.ready:
            self._stored = None
        elif self._stored != self._copy:
            with suppress(Interrupted):
                # On PostgreSQL, cancelling a write would give up the lead before a clean stop.
                await asyncio.shield(self._copy.store(self._server.journal))
                self._stored = self._copy


def _read(path: Path) -> tuple[VenueSettings, SettingsFiles]:
    return VenueFile(path).settings_to_serve(), SettingsFiles.read(path)


def _keys_set_in(settings: VenueSettings) -> set[tuple[object, ...]]:
    def paths(table: object) -> Iterator[tuple[object, ...]]:
        for key, value in table.items() if isinstance(table, dict) else ():
            yield (key,)
            yield from ((key, *path) for path in paths(value))

    return set(paths(settings.model_dump(exclude_unset=True, exclude_none=True)))


def _is_open_for_writing(path: Path) -> bool:
    """Linux tells the file's owner, by refusing a read lease. Elsewhere this is always False."""
    if sys.platform != "linux":
        return False
    import fcntl

    try:
        descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    except OSError:
        return False
    try:
        # A writer that came during the lease would otherwise end this process with SIGIO.
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        # A forked snapshot writer may share the descriptor, so closing it is not enough.
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_UNLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    finally:
        os.close(descriptor)
    return False
