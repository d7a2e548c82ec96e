"""Copies of a journal, from either store to either: a backup, or a move."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

from flexengine.journal.records import JournalError, Record
from flexengine.journal.store import BARRED, DERIVED, Changes, Journal

__all__ = ["back_up", "move"]

_UNFINISHED = b"is a copy that was cut short; run the same command again"
_LEAD_ATTEMPTS = 10
_LEAD_SECONDS = 0.1


async def back_up(
    source: Journal, target: Journal, finish: Callable[[Journal], Awaitable[None]] | None = None
) -> Record:
    """Safe while a venue runs: it copies the journal as it stood at the record returned.

    `finish` is given the copy, which can be served only once that has succeeded.
    """
    async with source:
        await source.check_not_barred()
        async with _sole_writer(target, create=True):
            head = await _copy(source, target)
            if finish is not None:
                await finish(target)
            await _bar(target, None)
    return head


async def move(source: Journal, target: Journal) -> Record:
    """At no moment can both be served, and a move that is cut short can be run again."""
    moved = f"was moved to {target.name}; serve that".encode()
    async with _sole_writer(source, create=False):
        if await source.row(BARRED) != moved:
            await source.check_not_barred()
        async with _sole_writer(target, create=True):
            head = await _copy(source, target)
            await _bar(source, moved)
            await _bar(target, None)
    return head


async def _copy(source: Journal, target: Journal) -> Record:
    """Leaves the target barred. Every record is checked on the way."""
    head = await target.head()
    if head.number and not await _is_unfinished_copy(source, target, head):
        raise JournalError(f"{target.name} already holds a journal; choose an empty place")
    await _bar(target, _UNFINISHED)
    # The index is left behind, and a venue that serves the copy builds it again.
    last, rows = await source.state(last=DERIVED)
    # These first: a busy venue drops them in less time than its records take to copy.
    async for snapshot in source.snapshots(before=last + 1):
        await target.save_snapshot(snapshot)
    async for page in source.pages(head, last):
        await target.append(page, Changes())
        head = page[-1]
    changes = Changes()
    changes.delete("")
    changes.rows = rows | {BARRED: _UNFINISHED}
    await target.append([], changes)
    return head


async def _is_unfinished_copy(source: Journal, target: Journal, head: Record) -> bool:
    same = await source.read(head.number, head.number) == [head]
    return same and await target.row(BARRED) == _UNFINISHED


async def _bar(journal: Journal, cause: bytes | None) -> None:
    changes = Changes()
    if cause is None:
        changes.delete(BARRED)
    else:
        changes.put(BARRED, cause)
    await journal.append([], changes)


@asynccontextmanager
async def _sole_writer(journal: Journal, *, create: bool) -> AsyncIterator[None]:
    await journal.open(create=create)
    try:
        # A database takes a moment to notice that a venue has just stopped.
        for _ in range(_LEAD_ATTEMPTS):
            if await journal.lead():
                break
            await asyncio.sleep(_LEAD_SECONDS)
        else:
            raise journal.in_use()
        holding = asyncio.create_task(journal.hold())
        try:
            yield
        finally:
            holding.cancel()
            await asyncio.gather(holding, return_exceptions=True)
    finally:
        await journal.close()
