"""Which release wrote which records. Only that release is sure to replay them alike."""

from flexengine import __version__
from flexengine.journal.store import Changes, Journal

# Each row's key ends with the first record that its release wrote.
_KEY = "journal/release/"
_LAST_RECORD = 10**19 - 1


async def release_of(journal: Journal, record: int = _LAST_RECORD) -> str | None:
    _, rows = await journal.state(_KEY, _key(record))
    return rows[max(rows)].decode() if rows else None


async def note_release(journal: Journal, changes: Changes, record: int) -> None:
    """The changes must commit with that record."""
    if await release_of(journal) != __version__:
        changes.put(_key(record), __version__.encode())


def _key(record: int) -> str:
    return f"{_KEY}{record:019}"
