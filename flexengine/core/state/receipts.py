"""What an account has already sent, so that a retry gets the first answer."""

import dataclasses
from datetime import date
from functools import cache
from hashlib import blake2b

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


class Receipt:
    """A command that was carried out, and the `seq` of its first and last events."""

    def __init__(self, command: Command | None, digest: int, first: int, last: int) -> None:
        self._command = command
        self._digest = digest
        self.first = first
        self.last = last

    def digest(self, account: str) -> int:
        """Worked out only for a retry or a snapshot: most commands meet neither in a hurry."""
        if self._command is not None:
            self._digest = fingerprint(self._command, account)
            self._command = None
        return self._digest


class Receipts:
    def __init__(self) -> None:
        self.by_id: dict[str, Receipt] = {}
        # By the day on which each was sent.
        self.by_request: dict[date, dict[str, Receipt]] = {}

    def find_request(self, request_id: str) -> Receipt | None:
        for day in self.by_request.values():
            receipt = day.get(request_id)
            if receipt is not None:
                return receipt
        return None

    def keep_request(self, request_id: str, today: date, receipt: Receipt) -> None:
        day = self.by_request.get(today)
        if day is None:
            day = self.by_request[today] = {}
        day[request_id] = receipt
