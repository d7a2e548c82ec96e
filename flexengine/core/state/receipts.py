"""What has been sent already, so that a retry gets the first answer.

Nearly every command leaves a receipt, so they are kept in columns and not as objects. That keeps
memory, garbage collection, snapshots and restarts small.
"""

import dataclasses
import sys
from array import array
from datetime import date
from functools import cache
from hashlib import blake2b
from typing import NamedTuple

import msgspec

from flexengine.core.commands import Command

_pack = msgspec.msgpack.Encoder().encode


@cache
def _defaults(cls: type) -> list[tuple[str, object]]:
    fields = (f for f in dataclasses.fields(cls) if f.name not in ("request_id", "account", "type"))
    return sorted((field.name, field.default) for field in fields)


def fingerprint(command: Command, account: str) -> int:
    parts = _add_fields([command.type, getattr(command, "account", None) or account], command)
    return int.from_bytes(blake2b(_pack(parts), digest_size=8).digest(), "big") >> 2


def _add_fields(parts: list[object], model: object) -> list[object]:
    """Fields at their defaults are left out, so a field added later changes no stored print."""
    kind: type = type(model)
    for name, default in _defaults(kind):
        value = getattr(model, name)
        if value != default:
            if isinstance(value, tuple):
                value = [_add_fields([], row) for row in value]
            parts.append(name)
            parts.append(value)
    return parts


class Receipt(NamedTuple):
    """A command that was carried out, and the `seq` of the first and last events of its answer."""

    fingerprint: int
    first: int
    last: int


class Receipts:
    """One row for each command, oldest first. An account's `ids` and `requests` give the rows."""

    def __init__(self) -> None:
        # Rows keep their numbers when older ones are forgotten.
        self.oldest = 0
        self.next_row = 0
        self.day_starts: dict[date, int] = {}
        self.firsts = array("Q")
        self.counts: list[int] = []
        self.fingerprints = array("Q")
        # The newest rows' commands, and the accounts that they acted for. A fingerprint costs
        # more than matching an order, and only a retry or a snapshot needs it.
        self._commands: list[Command] = []
        self._accounts: list[str] = []

    def add(self, command: Command, account: str, first: int, last: int) -> int:
        self.firsts.append(first)
        self.counts.append(last + 1 - first)
        self._commands.append(command)
        self._accounts.append(account)
        row = self.next_row
        self.next_row = row + 1
        return row

    def at(self, row: int) -> Receipt:
        index = row - self.oldest
        waiting = index - len(self.fingerprints)
        if waiting < 0:
            known = self.fingerprints[index]
        else:
            known = fingerprint(self._commands[waiting], self._accounts[waiting])
        first = self.firsts[index]
        return Receipt(known, first, first + self.counts[index] - 1)

    def take_prints(self, most: int = sys.maxsize) -> bool:
        """Lets go of up to `most` commands for their fingerprints. Says whether none is left."""
        self.fingerprints.extend(map(fingerprint, self._commands[:most], self._accounts[:most]))
        del self._commands[:most], self._accounts[:most]
        return not self._commands

    def start_day(self, today: date, keep_from: date) -> None:
        self.take_prints()
        self.day_starts[today] = self.next_row
        if keep_from in self.day_starts:
            count = self.day_starts[keep_from] - self.oldest
            del self.firsts[:count], self.counts[:count], self.fingerprints[:count]
            self.oldest += count
        self.day_starts = {day: row for day, row in self.day_starts.items() if day >= keep_from}
