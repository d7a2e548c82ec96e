"""What the journal stores: one record for each batch, and snapshots of the engine."""

import struct
import zlib
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from typing import Any, Final, NamedTuple

import msgspec

from flexengine.contracts.times import in_chicago
from flexengine.core.codec import ALL_COMMANDS, decode_commands, decode_json, encode, parse_command
from flexengine.core.commands import (
    AmendOrder,
    CancelOrder,
    Command,
    ExecuteRfq,
    MassQuote,
    PlaceOrder,
    PlaceQuote,
    SubmitRfq,
)
from flexengine.inputs.problems import InputError
from flexengine.journal.compression import compress, decompress

# Format 2 compresses records and snapshots with zstd. Hashes are made as in format 1.
FORMAT: Final = 2

_HEADER = struct.Struct(">5q")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
# Nearly all the traffic. Their fields read back as they are, so it is not worth checking each.
_PLAIN = frozenset(
    {PlaceOrder, AmendOrder, CancelOrder, PlaceQuote, MassQuote, SubmitRfq, ExecuteRfq}
)
_decode_steps = msgspec.json.Decoder(list[tuple[str, str, msgspec.Raw]]).decode


class JournalError(InputError):
    """The journal cannot be used. The text says why, and holds no password."""


class Step(NamedTuple):
    """The clock moves to `time`, and then the sender's commands, if any, are handled."""

    time: datetime
    sender: str
    commands: Sequence[Command]


class Record(NamedTuple):
    """One commit: the commands that went into the engine, and the events that came out.

    `seq` is that of the latest event so far. `steps` and `events` are JSON arrays.
    """

    number: int
    format: int
    seq: int
    microseconds: int
    previous: bytes
    hash: bytes
    steps: bytes
    events: bytes

    @staticmethod
    def from_row(row: Iterable[Any]) -> "Record":
        record = Record(*row)
        return record._replace(steps=decompress(record.steps), events=decompress(record.events))

    def as_row(self) -> tuple[Any, ...]:
        """Its columns as they are stored. A copy of a record in format 1 stays in format 1."""
        if self.format == 1:
            return self
        return *self[:6], compress(self.steps), compress(self.events)

    @property
    def json_bytes(self) -> int:
        return len(self.steps) + len(self.events)

    @property
    def time(self) -> datetime:
        return in_chicago(_EPOCH + self.microseconds * _MICROSECOND)

    def followed_by(self, seq: int, time: datetime, steps: bytes, events: bytes) -> "Record":
        header = self.number + 1, FORMAT, seq, microseconds(time)
        return Record(*header, self.hash, _hash(header, self.hash, steps, events), steps, events)

    def check(self) -> None:
        check_format(self.format)
        try:
            intact = self.hash == _hash(self[:4], self.previous, self.steps, self.events)
        except (TypeError, struct.error):
            intact = False
        if not intact:
            raise JournalError(f"record {self.number} is damaged: it does not match its hash")

    def check_follows(self, earlier: "Record") -> None:
        if self.number != earlier.number + 1:
            raise missing(earlier.number + 1)
        self.check()
        if self.previous != earlier.hash:
            message = f"the hash chain breaks between records {earlier.number} and {self.number}"
            raise JournalError(message)

    def read_steps(self) -> list[Step]:
        try:
            return decode_steps(self.steps)
        except InputError as error:
            message = f"record {self.number} holds a command that this release cannot read"
            raise JournalError(f"{message}: {error}") from None


# What comes before the first record.
ORIGIN: Final = Record(0, FORMAT, 0, 0, b"", bytes(32), b"[]", b"[]")


class Snapshot(NamedTuple):
    """The engine's state after a record. `data` is tied to that record's hash."""

    record: int
    data: bytes
    # One from a clean stop is kept for good: the next release to run may replay differently.
    at_stop: bool

    @staticmethod
    def pack(record: Record, state: bytes, *, at_stop: bool = False) -> "Snapshot":
        packed = zlib.compress(state, 1) if record.format == 1 else compress(state)
        return Snapshot(record.number, sha256(record.hash + packed).digest() + packed, at_stop)

    def unpack(self, record: Record) -> bytes:
        digest, packed = self.data[:32], self.data[32:]
        if digest != sha256(record.hash + packed).digest():
            raise JournalError(f"the snapshot at record {self.record} is damaged")
        return zlib.decompress(packed) if record.format == 1 else decompress(packed)


def encode_step(time: datetime, sender: str, commands: Sequence[Command]) -> bytes:
    return encode((time, sender, commands))


def decode_steps(json: bytes) -> list[Step]:
    try:
        steps = _decode_steps(json)
    except msgspec.DecodeError as error:
        raise InputError(f"not a list of steps: {error}") from None
    return [Step(datetime.fromisoformat(time), who, _commands(raw)) for time, who, raw in steps]


def _commands(json: msgspec.Raw) -> list[Command]:
    return decode_commands(json) or [
        parse_command(each, ALL_COMMANDS) for each in decode_json(bytes(json))
    ]


def as_recorded(commands: Sequence[Command]) -> Sequence[Command]:
    """Commands as recovery will read them. Raises InputError for one that it could not."""
    if _PLAIN.issuperset(map(type, commands)):
        return commands
    return [
        each if type(each) in _PLAIN else parse_command(decode_json(encode(each)), ALL_COMMANDS)
        for each in commands
    ]


def as_array(items: Iterable[bytes]) -> bytes:
    return b"[%b]" % b",".join(items)


def microseconds(time: datetime) -> int:
    return (time - _EPOCH) // _MICROSECOND


def check_format(found: object) -> None:
    if isinstance(found, int) and found > FORMAT:
        raise JournalError(
            f"the journal has format {found}, from a later release; "
            f"this one reads up to format {FORMAT}, so upgrade flexengine"
        )


def missing(number: int) -> JournalError:
    return JournalError(f"the journal has a gap: record {number} is missing")


def _hash(header: Sequence[object], previous: bytes, steps: bytes, events: bytes) -> bytes:
    digest = sha256(previous + _HEADER.pack(*header, len(steps)))
    digest.update(steps)
    digest.update(events)
    return digest.digest()
