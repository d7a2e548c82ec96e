"""Idempotency: a command that is sent again gets its first answer, and changes nothing.

Nearly every command leaves a row in the table, so rows are kept in columns and not as objects.
That keeps memory, garbage collection, snapshots and restarts small.
"""

import dataclasses
import sys
from array import array
from datetime import date
from typing import Any, Final, NamedTuple
from zlib import crc32

import msgspec

from flexengine.core.command_fields import quote_fields
from flexengine.core.commands import Command
from flexengine.core.refusal import Refusal
from flexengine.inputs.problems import shorten

_pack: Final = msgspec.msgpack.Encoder().encode
_checksum: Final = crc32

_LEFT_OUT: Final = ("request_id", "account", "type")
# Each class's fields by name, with their defaults. A required one has None, which it never holds.
_FIELDS: Final[dict[type, list[tuple[str, object]]]] = {}


def fingerprint(command: Command, account: str) -> int:
    """Tells a retry from another command under the same id.

    A checksum is enough: whoever forged a match would only get its own first answer again.
    """
    parts = _add_fields([command.type, getattr(command, "account", None) or account], command)
    return _checksum(_pack(parts))


def _add_fields(parts: list[object], model: object) -> list[object]:
    """Fields at their defaults are left out, so a field added later changes no fingerprint."""
    kind: type = type(model)
    fields = _FIELDS.get(kind)
    if fields is None:
        fields = _FIELDS[kind] = _fields_of(kind)
    for name, default in fields:
        value = getattr(model, name)
        if value is not default and (default is None or value != default):
            if isinstance(value, tuple):
                value = _rows(model, value)
            parts.append(name)
            parts.append(value)
    return parts


def _rows(command: object, rows: Any) -> object:
    """Leaving out the fields' names is quicker, but release 1.0 stored fingerprints with them."""
    if getattr(command, "in_place", False):
        return quote_fields(rows)
    return [_add_fields([], row) for row in rows]


def _fields_of(kind: type) -> list[tuple[str, object]]:
    return sorted(
        (field.name, None if field.default is dataclasses.MISSING else field.default)
        for field in dataclasses.fields(kind)
        if field.name not in _LEFT_OUT
    )


class FirstAnswer(NamedTuple):
    """A command that was carried out, and the `seq` of the first and last events of its answer."""

    fingerprint: int
    first: int
    last: int


class IdempotencyTable:
    """One row for each command, oldest first. An account's `ids` and `requests` give the rows."""

    def __init__(self) -> None:
        # Rows keep their numbers when older ones are forgotten.
        self.oldest = 0
        self.next_row = 0
        # From this row on, the table is over half of its budget.
        self.crowded_from = 0
        self._budget = 0
        self.day_starts: dict[date, int] = {}
        self.firsts = array("Q")
        self.counts = array("I")
        self.fingerprints = array("I")
        # The newest rows, with their commands and the accounts that they acted for. Only a retry
        # or a snapshot needs a fingerprint, so an answer does not wait for it.
        self._commands: list[Command] = []
        self._accounts: list[str] = []
        self._firsts: list[int] = []
        self._counts: list[int] = []

    def size(self) -> int:
        return self.next_row - self.oldest

    def set_budget(self, rows: int) -> None:
        self._budget = rows
        self.crowded_from = self.oldest + rows // 2

    def add(self, command: Command, account: str, first: int, last: int) -> int:
        self._firsts.append(first)
        self._counts.append(last + 1 - first)
        self._commands.append(command)
        self._accounts.append(account)
        row = self.next_row
        self.next_row = row + 1
        return row

    def first_answer(self, row: int, command: Command, account: str, field: str) -> FirstAnswer:
        """Refuses a command that is not the one which took this row. `field` is its id's name."""
        answer = self.at(row)
        if answer.fingerprint != fingerprint(command, account):
            name = shorten(getattr(command, field))
            message = f"the {field} '{name}' was used for a different command; choose a new one"
            raise Refusal("duplicate_id", message, field=field)
        return answer

    def at(self, row: int) -> FirstAnswer:
        index = row - self.oldest
        waiting = index - len(self.fingerprints)
        if waiting < 0:
            known, first, count = self.fingerprints[index], self.firsts[index], self.counts[index]
        else:
            known = fingerprint(self._commands[waiting], self._accounts[waiting])
            first, count = self._firsts[waiting], self._counts[waiting]
        return FirstAnswer(known, first, first + count - 1)

    def compute_fingerprints(self, most: int = sys.maxsize) -> bool:
        """Lets go of up to `most` commands for their fingerprints. Says whether none is left."""
        self.fingerprints.extend(map(fingerprint, self._commands[:most], self._accounts[:most]))
        self.firsts.extend(self._firsts[:most])
        self.counts.extend(self._counts[:most])
        del self._commands[:most], self._accounts[:most], self._firsts[:most], self._counts[:most]
        return not self._commands

    def start_day(self, today: date, keep_from: date) -> None:
        self.compute_fingerprints()
        self.day_starts[today] = self.next_row
        if keep_from in self.day_starts:
            count = self.day_starts[keep_from] - self.oldest
            del self.firsts[:count], self.counts[:count], self.fingerprints[:count]
            self.oldest += count
            self.set_budget(self._budget)
        self.day_starts = {day: row for day, row in self.day_starts.items() if day >= keep_from}
