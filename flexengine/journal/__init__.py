"""The journal: a write-ahead log of every command and event, on SQLite or PostgreSQL.

`records` defines what is stored, and `store` the interface that `sqlite` and `postgres` implement.
`recovery` rebuilds an engine from it, and `index` searches it. `verifying`, `copying` and
`excerpts` are the work behind the `flexengine journal` commands.
"""

from pathlib import Path

from flexengine.journal.records import JournalError
from flexengine.journal.sqlite.store import SqliteJournal
from flexengine.journal.store import Journal

__all__ = ["Journal", "JournalError", "journal_at"]

_POSTGRES = ("postgresql://", "postgres://")


def journal_at(place: Path | str, *, durable: bool = True) -> Journal:
    """The journal in a data folder, or at a `postgresql://` URL. It is not open yet.

    A folder that is not `durable` never waits for the disk. Use that only for a throw-away venue.
    """
    if isinstance(place, Path):
        if str(place).startswith(("postgresql:", "postgres:")):
            raise JournalError("a data folder cannot be a URL; give that with --journal")
        return SqliteJournal(place, durable=durable)
    if not place.startswith(_POSTGRES):
        if "://" in place or "@" in place or "password=" in place:
            raise JournalError("a journal's URL should start with postgresql://")
        return SqliteJournal(Path(place), durable=durable)
    try:
        from flexengine.journal.postgres.store import PostgresJournal
    except ModuleNotFoundError as error:
        if error.name != "asyncpg":
            raise
        raise JournalError("PostgreSQL needs: pip install 'flexengine[postgres]'") from None
    return PostgresJournal(place)
