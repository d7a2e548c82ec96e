"""What an account has already sent, so that a retry gets the first answer.

Nearly every command leaves a receipt, so they are kept in columns and not as objects. That keeps
memory, garbage collection, snapshots and restarts small.
"""

import dataclasses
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
    """Fields at their defaults are left out, so a field added later changes no stored print."""
    kind: type = type(command)
    parts: list[object] = [command.type, getattr(command, "account", None) or account]
    for name, default in _defaults(kind):
        value = getattr(command, name)
        if value != default:
            parts.append(name)
            parts.append(value)
    return int.from_bytes(blake2b(_pack(parts), digest_size=8).digest(), "big") >> 2


class Receipt(NamedTuple):
    """A command that was carried out, and the `seq` of the first and last events of its answer."""

    fingerprint: int
    first: int
    last: int


class Sheet:
    """One account's receipts from the start of a trading day until the start of the next."""

    def __init__(self, account: str, day: date) -> None:
        self.account = account
        self.day = day
        # Each gives a row of the columns below.
        self.ids: dict[str, int] = {}
        self.requests: dict[str, int] = {}
        self.rows = 0
        self.firsts = array("q")
        self.lasts = array("q")
        self.fingerprints = array("q")
        # The last rows' commands. A fingerprint costs more than matching an order, and only a
        # retry or a snapshot needs it.
        self.unprinted: list[Command] = []

    def add(
        self, command: Command, id: str | None, request_id: str | None, first: int, last: int
    ) -> None:
        if id is not None:
            self.ids[id] = self.rows
        if request_id is not None:
            self.requests[request_id] = self.rows
        self.rows += 1
        self.firsts.append(first)
        self.lasts.append(last)
        self.unprinted.append(command)

    def receipt(self, row: int) -> Receipt:
        printed = len(self.fingerprints)
        if row < printed:
            known = self.fingerprints[row]
        else:
            known = fingerprint(self.unprinted[row - printed], self.account)
        return Receipt(known, self.firsts[row], self.lasts[row])

    def take_prints(self, most: int) -> int:
        """Lets go of up to `most` commands for their fingerprints, and says how many."""
        commands = self.unprinted[:most]
        del self.unprinted[:most]
        self.fingerprints.extend([fingerprint(command, self.account) for command in commands])
        return len(commands)


class Receipts:
    def __init__(self, account: str, day: date) -> None:
        self.current = Sheet(account, day)
        self.earlier: list[Sheet] = []

    def sheets(self) -> list[Sheet]:
        return [*self.earlier, self.current]

    def find_id(self, id: str) -> Receipt | None:
        sheet = self.current
        return sheet.receipt(sheet.ids[id]) if id in sheet.ids else None

    def find_request(self, request_id: str) -> Receipt | None:
        if request_id in self.current.requests:
            return self.current.receipt(self.current.requests[request_id])
        for sheet in self.earlier:
            if request_id in sheet.requests:
                return sheet.receipt(sheet.requests[request_id])
        return None

    def turn_over(self, day: date) -> None:
        """Starts a trading day, on which every id is free again."""
        finished = self.current
        finished.ids = {}
        if finished.requests:
            self.earlier.append(finished)
        self.current = Sheet(finished.account, day)
