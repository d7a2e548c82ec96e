"""The interface that both stores implement: records, snapshots and a table of keyed rows."""

from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Awaitable, Iterable, Sequence
from typing import ClassVar, Final, Literal, Self

from flexengine.journal.records import ORIGIN, JournalError, Record, Snapshot, missing

# A read returns about this much, so that decoding it never holds up the event loop for long.
PAGE_BYTES: Final = 512 * 1024
PAGE_RECORDS: Final = 500
SNAPSHOTS_KEPT: Final = 2
# Above every key.
LAST_KEY: Final = "\U0010ffff"
# Rows whose keys start with this can be made again from the records. They sort after all others.
DERIVED: Final = "~"
# The key of a row that says why a journal must not be served.
BARRED: Final = "journal/barred"
ANY_RECORD: Final = 2**62


class Interrupted(JournalError):
    """The store failed, or another process leads. A write in progress may or may not be there."""


class Changes:
    """Changes to the keyed rows, such as a FIX session's, which commit with a record."""

    def __init__(self) -> None:
        # Every key with one of these prefixes is deleted, and then `rows` are written.
        self.prefixes: list[str] = []
        self.rows: dict[str, bytes] = {}

    def __bool__(self) -> bool:
        return bool(self.rows or self.prefixes)

    def put(self, key: str, value: bytes) -> None:
        self.rows[key] = value

    def delete(self, prefix: str) -> None:
        self.rows = {key: row for key, row in self.rows.items() if not key.startswith(prefix)}
        self.prefixes.append(prefix)


class Journal(ABC):
    """An append-only log of records. Any number of processes may read it, and the leader writes."""

    # Whether a process that does not lead waits as a standby, rather than being refused.
    has_standbys: ClassVar[bool]
    # Where it is, fit for a log.
    name: str

    @abstractmethod
    async def open(self, *, create: bool = False) -> None: ...

    @abstractmethod
    async def close(self) -> None: ...

    @abstractmethod
    async def lead(self) -> bool:
        """Tries to become the only writer. Once it has, no earlier leader can append."""

    @abstractmethod
    async def hold(self) -> None:
        """Keeps the lead until cancelled. Raises Interrupted if it is lost."""

    @abstractmethod
    async def resign(self) -> None: ...

    @abstractmethod
    def append(self, records: Sequence[Record], changes: Changes) -> Awaitable[None]:
        """All or nothing, and durable on return. After a failure, every later one fails too."""

    @abstractmethod
    async def head(self) -> Record:
        """The last record, or ORIGIN."""

    @abstractmethod
    async def read(self, first: int, last: int, *, backwards: bool = False) -> list[Record]:
        """One page of the records in this range, unchecked."""

    @abstractmethod
    async def find(self, column: Literal["seq", "microseconds"], least: int) -> int:
        """The number of the first record with at least this value, or one past the last."""

    @abstractmethod
    async def state(self, first: str = "", last: str = LAST_KEY) -> tuple[int, dict[str, bytes]]:
        """The last record's number, and the keyed rows in this range as it left them."""

    @abstractmethod
    async def save_snapshot(self, snapshot: Snapshot) -> None:
        """It holds up no append for long, and then drops old ones that were not `at_stop`."""

    @abstractmethod
    async def snapshot(self, before: int) -> Snapshot | None:
        """The newest whole one at a record numbered below `before`."""

    async def snapshots(self, *, before: int = ANY_RECORD) -> AsyncIterator[Snapshot]:
        """Newest first."""
        while (snapshot := await self.snapshot(before)) is not None:
            yield snapshot
            before = snapshot.record

    async def row(self, key: str) -> bytes | None:
        return (await self.state(key, key))[1].get(key)

    async def check_not_barred(self) -> None:
        if cause := await self.row(BARRED):
            raise JournalError(f"the journal in {self.name} {cause.decode()}")

    def in_use(self) -> JournalError:
        return JournalError(f"{self.name} is in use by a running venue; stop that first")

    async def record(self, number: int) -> Record:
        if number == 0:
            return ORIGIN
        found = await self.read(number, number)
        if not found:
            raise missing(number)
        found[0].check()
        return found[0]

    async def checked_page(self, first: int, last: int, *, backwards: bool = False) -> list[Record]:
        """One page of a range, with no gap, and each record checked against its own hash."""
        page = await self.read(first, last, backwards=backwards)
        numbers = range(last, first - 1, -1) if backwards else range(first, last + 1)
        if not page:
            raise missing(numbers[0])
        for number, record in zip(numbers, page, strict=False):
            if record.number != number:
                raise missing(number)
            record.check()
        return page

    async def checked_pages(
        self, first: int, last: int, *, backwards: bool = False
    ) -> AsyncIterator[list[Record]]:
        while first <= last:
            page = await self.checked_page(first, last, backwards=backwards)
            yield page
            first, last = (first, last - len(page)) if backwards else (first + len(page), last)

    async def pages(self, after: Record, last: int) -> AsyncIterator[list[Record]]:
        """The records that follow one, each checked against its hash and the chain."""
        while after.number < last:
            page = await self.read(after.number + 1, last)
            if not page:
                raise missing(after.number + 1)
            for record in page:
                record.check_follows(after)
                after = record
            yield page

    async def __aenter__(self) -> Self:
        await self.open()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()


def one_page(rows: Iterable[Iterable[object]]) -> list[Record]:
    """Decompresses a store's rows until they fill a page."""
    page, size = [], 0
    for record in map(Record.from_row, rows):
        page.append(record)
        size += record.json_bytes
        if size >= PAGE_BYTES:
            break
    return page
