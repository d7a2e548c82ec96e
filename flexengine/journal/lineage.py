"""Tells this journal's history from another that uses the same sequence numbers.

A venue restored from a backup issues numbers that clients have already seen. So each term as
leader gets a random id, and the journal lists every term with the `seq` at which it began. A
client that resumes names the term in which it saw its last event.
"""

import secrets
from dataclasses import dataclass

from flexengine.journal.records import Record
from flexengine.journal.store import LAST_KEY, Changes, Journal

# Each row's key ends with the term's first record. Its value is the id and the `seq` before it.
_KEY = "journal/term/"


@dataclass(frozen=True)
class Lineage:
    """`id` names the term in progress, and `ends` holds the last `seq` of each earlier one."""

    id: str
    ends: dict[str, int]

    @staticmethod
    async def begin(journal: Journal, changes: Changes, head: Record) -> "Lineage":
        """Starts a term after `head`. The changes must commit before its id is given out."""
        _, rows = await journal.state(_KEY, _KEY + LAST_KEY)
        earlier = [row.decode().split() for row in rows.values()]
        starts = [*(int(seq) for _, seq in earlier), head.seq]
        ends = {term: end for (term, _), end in zip(earlier, starts[1:], strict=True)}
        lineage = Lineage(secrets.token_hex(8), ends)
        changes.put(f"{_KEY}{head.number + 1:019}", f"{lineage.id} {head.seq}".encode())
        return lineage

    def holds(self, id: str, seq: int) -> bool:
        """Whether this journal has the same events up to `seq` as the term `id` published."""
        return id == self.id or seq <= self.ends.get(id, -1)
