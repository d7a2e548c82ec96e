"""The journal: every input and every event, hash-chained, on SQLite or PostgreSQL."""

from pathlib import Path

from flexengine.journal.records import JournalError
from flexengine.journal.sqlite import SqliteJournal
from flexengine.journal.store import Journal

__all__ = ["Journal", "JournalError", "journal_at"]

_POSTGRES = ("postgresql://", "postgres://")


def journal_at(place: Path | str) -> Journal:
    """The journal in a data folder, or at a `postgresql://` URL. It is not open yet."""
    if isinstance(place, Path):
        if str(place).startswith(("postgresql:", "postgres:")):
            raise JournalError("a data folder cannot be a URL; give that with --journal")
        return SqliteJournal(place)
    if not place.startswith(_POSTGRES):
        if "://" in place or "@" in place or "password=" in place:
            raise JournalError("a journal's URL should start with postgresql://")
        return SqliteJournal(Path(place))
    try:
        from flexengine.journal.postgres import PostgresJournal
    except ModuleNotFoundError as error:
        if error.name != "asyncpg":
            raise
        raise JournalError("PostgreSQL needs: pip install 'flexengine[postgres]'") from None
    return PostgresJournal(place)
